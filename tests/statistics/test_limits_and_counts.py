import math

import numpy as np
import pytest
from scipy import stats

import unsicher as us
from tests.checks import assert_is
from unsicher import Measurement
from unsicher.measurement.access import jacobian_of


def test_limits():
    x = us.from_limits(9, 12, "mm", name="x", dof=8)
    assert_is(x, 10.5, "0.866025")
    assert (str(x.unit), x.name, x.dof, x.u_systematic) == ("mm", "x", 8, 0)
    assert us.from_limits(9, 12, systematic=True).u_random == 0


@pytest.mark.parametrize(
    ("distribution", "frozen"),
    [("rectangular", stats.uniform(9, 3)), ("triangular", stats.triang(0.5, 9, 3)), ("arcsine", stats.arcsine(9, 3))],
)
def test_distributions(distribution, frozen):
    x = us.from_limits(9, 12, distribution=distribution)
    assert_is(x, frozen.mean(), frozen.std())
    assert us.worst_case(x).limit == pytest.approx(1.5)


def test_limits_as_arrays_and_with_units():
    assert_is(us.from_limits(0, [2, 6]), [1, 3], np.array([1, 3]) / math.sqrt(3))
    assert_is(us.from_limits("1 m", "300 cm"), 2, 1 / math.sqrt(3))
    assert_is(us.from_limits("20 °C", "295.15 K"), 21, 1 / math.sqrt(3))
    assert_is(us.from_limits(5, 5), 5, 0)


@pytest.mark.parametrize(
    ("low", "high", "options", "message"),
    [
        (12, 9, {}, "reversed.*lower limit first"),
        ([1, 5], [2, 4], {}, r"5 at index \[1\], above high, 4"),
        (0, math.inf, {}, "finite"),
        (math.nan, 1, {}, "finite"),
        ([1, 2], [3, 4, 5], {}, "shapes"),
        ("1 m", "2 s", {}, "one dimension"),
        (Measurement(1, 0.1), 2, {}, r"\.value"),
        (1, 2, {"distribution": "normal"}, "rectangular"),
        (1, 2, {"dof": 0}, "dof"),
    ],
)
def test_bad_limits(low, high, options, message):
    with pytest.raises(us.UnsicherError, match=message):
        us.from_limits(low, high, **options)


def test_counts():
    z = us.from_counts(100, name="z")
    assert_is(us.from_counts(95) + us.from_counts(105), 200, math.sqrt(200))
    assert_is(z + z, 200, 20)
    assert z.name == "z"
    assert jacobian_of(z).sources[0].traits.counts


def test_counts_do_not_follow_later_changes_of_the_array():
    numbers = np.array([0.0, 4, 9])
    counts = us.from_counts(numbers)
    numbers[:] = 1
    assert_is(counts, [0, 4, 9], [0, 2, 3])


@pytest.mark.parametrize("counts", [-1, 2.5, [3, 4.2], math.nan, math.inf, "5 Hz", "5 %"])
def test_bad_counts_point_to_rates(counts):
    with pytest.raises(us.UnsicherError, match=r"from_counts\(N\) / t"):
        us.from_counts(counts)
