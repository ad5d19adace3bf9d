import threading
from concurrent.futures import ThreadPoolExecutor

from dashboard.running.turns import Turns
from tests.support import eventually


def test_threads_go_in_the_order_that_they_came_and_while_another_only_waits():
    turns, order = Turns(places=1, seconds=600), []

    def go(number):
        with turns.taken():
            order.append(number)

    with ThreadPoolExecutor(5) as pool, turns.taken():
        for number in range(5):
            pool.submit(go, number)
            eventually(lambda count=number + 1: len(turns._queues[1]) == count)
        assert order == []
        with turns.given_up():
            eventually(lambda: len(order) == 5)
        assert order == [0, 1, 2, 3, 4]


def test_a_turn_that_lasts_holds_nobody_up():
    turns, through = Turns(places=1, seconds=0.05), threading.Event()

    def go():
        with turns.taken():
            through.set()

    with turns.taken():
        threading.Thread(target=go).start()
        assert through.wait(60)


def test_a_page_that_has_begun_goes_before_a_new_one():
    turns, order = Turns(places=1, seconds=600), []

    def go(begun):
        with turns.taken(begun=begun):
            order.append(begun)

    with ThreadPoolExecutor(2) as pool, turns.taken():
        pool.map(go, [False, True])
        eventually(lambda: all(turns._queues))
    assert order == [True, False]
