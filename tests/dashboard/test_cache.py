from dashboard.running.store import ResultCache
from engine.model.table import digest_of, make_table, with_cells


def test_the_least_recently_used_result_goes_first():
    cache = ResultCache(most_results=2, most_rows=100)
    cache.put("a", 1, rows=1)
    cache.put("b", 2, rows=1)
    cache.get("a")
    cache.put("c", 3, rows=1)
    assert [cache.get(key) for key in "abc"] == [1, None, 3]


def test_results_of_large_objects_push_others_out():
    cache = ResultCache(most_results=10, most_rows=100)
    for key in "abc":
        cache.put(key, key, rows=45)
    assert [cache.get(key) for key in "abc"] == [None, "b", "c"]


def test_any_one_cell_of_a_large_table_changes_its_key():
    table = make_table({"id": [str(row) for row in range(60_000)]})
    edited = [with_cells(table, "id", [row], "x") for row in range(7, 60_000, 6000)]
    assert len({digest_of(each) for each in (table, *edited)}) == 11
