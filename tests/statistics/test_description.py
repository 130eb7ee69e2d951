import math

import numpy as np
import pytest
from scipy import stats

import unsicher as us
from tests.checks import shown
from unsicher import Measurement

TEMPERATURES = [38.6, 38.8, 38.9, 38.9, 39.1, 38.8, 38.7, 38.4]
NORMAL = np.random.default_rng(2).normal(10, 2, 200)


def test_figures():
    summary = us.describe(TEMPERATURES, "°C")
    assert (summary.n, summary.minimum, summary.maximum, str(summary.unit)) == (8, 38.4, 39.1, "°C")
    assert (summary.mean, summary.std, summary.standard_error) == pytest.approx((38.775, math.sqrt(0.045), 0.075))
    assert us.describe(Measurement([1, 3], 0.5, "m"), "cm").mean == 200


def test_rules_for_the_classes():
    scott = math.ceil(np.ptp(NORMAL) / (3.49 * NORMAL.std(ddof=1) / 200 ** (1 / 3)))
    for bins, count in (("sturges", 9), ("log", 12), ("scott", scott), (4, 4)):
        summary = us.describe(NORMAL, bins=bins)
        counts, edges = np.histogram(NORMAL, count)
        np.testing.assert_allclose(summary.edges, edges)
        np.testing.assert_array_equal(summary.counts, counts)


def test_frequencies():
    summary = us.describe([1, 2, 2, 3, 6], bins=[0, 2, 4, 6])
    assert summary.frequencies.tolist() == [0.2, 0.6, 0.2]
    assert summary.cumulative.tolist() == [0.2, 0.8, 1]


@pytest.mark.parametrize("start", [0.1, 38.4, -1000.3])
def test_readings_on_edges_do_not_follow_rounding(start):
    readings = np.round(start + 0.1 * np.arange(30), 1)
    assert us.describe(readings, bins=np.arange(start, start + 3.05, 0.1)).counts.tolist() == [1] * 30
    assert us.describe(readings, bins=29).counts.tolist() == [1] * 28 + [2]


def test_an_outlier_leaves_the_digits_of_the_smallest_reading():
    assert "1.234" in str(us.describe([1.234, 1.3, 1e6]))


def test_the_line_on_probability_paper():
    ideal = stats.norm(1e9, 3).ppf((np.arange(4000) + 0.5) / 4000)
    paper = us.describe(ideal).paper
    assert (paper.mean - 1e9, paper.std) == pytest.approx((0, 3), abs=0.005)
    paper = us.describe([0, 1.5, 1.5, 3], bins=3).paper
    assert (paper.mean, paper.std) == pytest.approx((1.5, 0.5 / 0.67448975))
    assert paper.values.tolist() == [1, 2]
    assert us.describe([1, 2]).paper is None


@pytest.mark.parametrize(
    ("readings", "reference", "expected"),
    [
        (TEMPERATURES, None, (5, 3, True)),
        (TEMPERATURES, 38.8, (3, 3, True)),
        (TEMPERATURES, 38.5, (7, 1, False)),
        ([1, 2, 3, -1], 0, (3, 1, False)),
        ([0.1, 0.2, 0.3], None, (1, 1, True)),
        ([-0.3, 0, 0.1, 0.2], None, (2, 1, True)),
        (["1 m", "2 m", "3 m"], "300 cm", (0, 2, False)),
    ],
)
def test_sign_test(readings, reference, expected):
    test = us.describe(readings, reference=reference).sign_test
    assert (test.above, test.below, test.passed) == expected


@pytest.mark.parametrize("scale", [1e-200, 1, 1e200])
def test_normality(scale):
    assert us.describe(NORMAL * scale).normality.p_value == pytest.approx(stats.shapiro(NORMAL).pvalue, rel=1e-5)
    skewed = us.describe(np.random.default_rng(1).exponential(scale, 6000))
    assert skewed.normality.p_value < 1e-10
    assert "D'Agostino-Pearson test" in str(skewed)
    assert us.describe([1, 2]).normality is None


def test_equal_readings():
    with pytest.warns(us.FitWarning, match="resolution"):
        summary = us.describe([0.1] * 3, bins="scott")
    assert (summary.std, summary.counts.tolist()) == (0, [3])
    assert summary.paper is summary.sign_test is summary.normality is None
    assert "0.1 ± 0" in str(summary)


@pytest.mark.parametrize("markup", ["unicode", "ascii", "markdown", "html", "latex", "siunitx", "csv"])
def test_the_summary(markup):
    text = us.describe(TEMPERATURES, "°C").format(markup)
    assert all(part in text for part in ("38.78", "0.212", "0.0750", "39.1"))
    assert markup == "csv" or "5 above, 3 below, passed" in text


@pytest.mark.parametrize(
    ("readings", "options", "message"),
    [
        ([], {}, "no readings"),
        ([1], {}, "at least two"),
        ([1, math.nan], {}, "NaN"),
        ([[1, 2], [3, 4]], {}, "one column"),
        ([1, 2], {"bins": "rice"}, "sturges"),
        ([1, 2], {"bins": 0}, "number of classes"),
        ([1, 2], {"bins": [3, 0]}, "rising"),
        ([1, 2], {"bins": [0, 1.5]}, "Widen"),
        ([1, 2], {"reference": math.nan}, "finite"),
        ([1, 2], {"reference": "1 m"}, "no unit"),
        (["1 m", "2 m"], {"reference": "1 s"}, "one dimension"),
    ],
)
def test_bad_input(readings, options, message):
    with pytest.raises(us.UnsicherError, match=message):
        us.describe(readings, **options)


def test_pearson():
    sheets, thickness = np.arange(10, 101, 10), [3.2, 4.2, 5.1, 5.8, 6.8, 7.7, 8.8, 9.7, 10.8, 11.7]
    assert us.pearson(sheets, thickness) == shown("0.999263")
    assert us.pearson(1.7e9 - sheets, Measurement(thickness, 0.1, "mm") * 1e-200) == shown("-0.999263")


@pytest.mark.parametrize(
    ("x", "y", "message"),
    [([1, 2], [1, 2, 3], "one y for each x"), ([1, 2, 3], [0.1] * 3, "y are equal"), ([1, 2], [1, math.nan], "NaN")],
)
def test_pearson_refuses(x, y, message):
    with pytest.raises(us.UnsicherError, match=message):
        us.pearson(x, y)


def test_a_sign_test_is_true_if_it_passed():
    assert us.describe([1, 2, 3, 4, 5, 6]).sign_test
    assert not us.describe([1, 2, 3, 4, 5, 6], reference=2).sign_test
