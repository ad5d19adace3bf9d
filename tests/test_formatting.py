import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine import Estimate, formatting


@pytest.mark.parametrize(
    ("estimate", "figure", "interval"),
    [
        (Estimate(1463.8123, 1449.2, 1478.4), "1,464", "1,449 to 1,478"),
        (Estimate(95934.2, 93778.0, 98090.0), "95,900", "93,800 to 98,100"),
        (Estimate(0.99799712, 0.9979932, 0.998001), "0.997997", "0.997993 to 0.998001"),
        (Estimate(0.99999987654, 0.99999987654, 0.99999987654), "0.9999998765", ""),
        (Estimate(1463.8123, 1463.8122, 1463.8124), "1,463.8", ""),
        (Estimate(None, 2.92e9), "over 2,920,000,000", ""),
        (Estimate(None), "–", ""),
    ],
)
def test_a_figure_shows_the_digits_that_its_interval_supports(estimate, figure, interval):
    assert (formatting.figure(estimate), formatting.interval(estimate)) == (figure, interval)


@given(st.floats(1e-9, 1e14), st.floats(1e-4, 0.5))
def test_rounding_stays_within_the_interval_and_tables_agree_with_figures(value, width):
    estimate = Estimate(value, value * (1 - width), value * (1 + width))
    shown = float(formatting.figure(estimate).replace(",", ""))
    assert estimate.low <= shown <= estimate.high
    assert formatting.supported(estimate)[0] == pytest.approx(shown, rel=1e-12)


def test_spans_are_said_as_people_say_them():
    assert [formatting.duration(h) for h in (8760, 87600, 4380, 1008, 720, 0.5, 240_000)] == [
        "1 year", "10 years", "6 months", "6 weeks", "30 days", "30 min", "240,000 h",
    ]  # fmt: skip


@pytest.mark.parametrize(
    ("share", "text"), [(2.0343e-8, "under 0.001%"), (0, "about 0%"), (0.95833, "about 95.8%")]
)
def test_a_chance_is_never_written_with_an_exponent(share, text):
    assert formatting.chance(share, 3, is_rough=True) == text
