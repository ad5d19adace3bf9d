"""Weekly hours, as people write them."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import engine
from engine.model import ALWAYS, week_of


@pytest.mark.parametrize(
    "text",
    [
        "Mon–Fri 6:00-22:00", "monday to friday 6am - 10pm", "weekdays 0600-2200", "Пн-Пт 6-22",
        "06.00—22.00 Mo-Fr", "Mon-Fri: 06-14, 14-22", "Mon, Tue, Wed-Fri 06h-22h",
        "Mon-Thu 06-22, Fri 06-22", "Mon-Fri 06-14; Mon-Fri 10-22",
    ],
)  # fmt: skip
def test_two_shifts(text):
    assert week_of(text).stretches == tuple((24 * d + 6, 24 * d + 22) for d in range(5))


@pytest.mark.parametrize("text", ["", " ", "24/7", "24x7", "always", "daily 00-24", "06-06"])
def test_always(text):
    assert week_of(text) == ALWAYS and ALWAYS.is_always


@pytest.mark.parametrize(
    ("text", "hours"),
    [("24/5", 120), ("22-06", 56), ("Sat-Mon", 72), ("Mon-Fri 07:30-16; Sat 24 h", 66.5)],
)
def test_hours_a_week(text, hours):
    assert week_of(text).hours == hours


def test_sunday_night_ends_on_monday():
    assert week_of("Sun 22-06").stretches == ((0, 6), (166, 168))
    assert week_of("Sun 22-06").until(168 + 2) == 10


@pytest.mark.parametrize(
    ("text", "way_out"),
    [
        ("Mon-Fri 9-5", "24-hour clock"), ("1-5pm", "24-hour clock"), ("16", "Mon-Fri 06-22"),
        ("7-7", "24-hour clock"), ("8-12, 1-5", "24-hour clock"),
        ("Mon 06-25", "00 to 24"), ("two shifts", "Mon-Fri 06-22"), (";", "names no hours"),
    ],
)  # fmt: skip
def test_what_is_unclear_is_refused(text, way_out):
    with pytest.raises(engine.InputError, match=way_out) as refusal:
        engine.Settings(crew_hours=text)
    assert refusal.value.problems[0].column == "crew_hours"


@given(st.lists(st.tuples(st.integers(0, 6), st.integers(0, 23), st.integers(0, 24)), min_size=2))
def test_one_week_without_another(shifts):
    days = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
    texts = [f"{days[day]} {start:02}-{end:02}" for day, start, end in shifts[:8]]
    first, second = week_of("; ".join(texts[::2])), week_of("; ".join(texts[1::2]))
    assert first.without(second).hours + second.hours == week_of("; ".join(texts)).hours
