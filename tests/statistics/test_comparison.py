import math

import pytest

import unsicher as us
from tests.checks import assert_is, shown
from unsicher import Measurement


def test_against_a_plain_value():
    result = us.compare(Measurement(32, 2), 35)
    assert_is(result.difference, -3, 2)
    assert (result.sigmas, result.p_value) == (1.5, shown("0.133614"))


@pytest.mark.parametrize(
    ("sigmas", "verdict"),
    [(0, "consistent"), (2, "consistent"), (2.1, "in tension"), (3, "in tension"), (3.1, "significantly different")],
)
def test_verdicts(sigmas, verdict):
    result = us.compare(Measurement(0.7 + 0.1 * sigmas, 0.1), 0.7)
    assert result.verdict == verdict
    assert verdict in str(result)


def test_a_shared_error_does_not_excuse_a_difference():
    offset = Measurement(0, 10)
    assert us.compare(Measurement(1, 0.3) + offset, Measurement(3, 0.4) + offset).sigmas == pytest.approx(4)


@pytest.mark.parametrize("method", ["standard_error", "student", "max_deviation"])
def test_few_readings_take_students_t(method):
    result = us.compare(us.from_readings([1, 2, 3], method=method), 0)
    t = 2 * math.sqrt(3)
    assert (result.sigmas, result.p_value) == pytest.approx((t, 1 - t / math.sqrt(2 + t**2)))
    assert result.verdict == "consistent"
    assert "at 2 degrees of freedom" in str(result)
    assert ("without widening" in str(result)) == (method != "standard_error")


@pytest.mark.parametrize(
    ("a", "b"),
    [
        ("(1.00 ± 0.01) m", "102 cm"),
        ("(1.00 ± 0.01) m", 1.02),
        (1.02, "(1.00 ± 0.01) m"),
        ("(20 ± 1) °C", "295.15 K"),
        ("295.15 K", "(20 ± 1) °C"),
    ],
)
def test_units(a, b):
    assert us.compare(a, b).sigmas == pytest.approx(2)


def test_differences_without_uncertainty():
    x = Measurement(0.7, 0.1)
    for same in (x, x * 0.1 * 3 / 0.3):
        assert (us.compare(x, same).sigmas, us.compare(x, same).p_value) == (0, 1)
    assert (us.compare(x, x + 1).sigmas, us.compare(x, x + 1).p_value) == (math.inf, 0)


@pytest.mark.parametrize(
    ("a", "b", "message"),
    [
        ("(1 ± 1) m", "1 s", "dimensions differ"),
        ("(1 ± 1) m", Measurement(1, 1), "dimensions differ"),
        (Measurement([1, 2], 1), 1, "one element"),
        (Measurement(1, 1), math.nan, "finite"),
    ],
)
def test_bad_input(a, b, message):
    with pytest.raises(us.UnsicherError, match=message):
        us.compare(a, b)
