import math

import numpy as np
import pytest

import unsicher as us
from tests.checks import shown
from unsicher import Measurement


@pytest.mark.parametrize(
    ("dof", "sigmas", "k"),
    [(1, 1, "1.83734"), (5, 1, "1.11051"), (5, 3, "5.50708"), (9, 5, "12.4220"), (math.inf, 9, "9.000000000")],
)
def test_coverage_factor_by_sigmas(dof, sigmas, k):
    assert us.coverage_factor(dof, sigmas=sigmas) == shown(k)


@pytest.mark.parametrize("p", [0.01, 0.5, 0.95, 0.9999])
def test_coverage_factor_against_closed_forms(p):
    expected = [math.tan(math.pi * p / 2), p * math.sqrt(2 / (1 - p**2))]
    assert us.coverage_factor([1, 2], p) == pytest.approx(expected, rel=1e-8)
    assert math.erf(us.coverage_factor(math.inf, p) / math.sqrt(2)) == pytest.approx(p)


def test_the_default_is_95_percent():
    x = Measurement(10, 1, "m")
    assert us.coverage_factor(math.inf) == us.expanded(x).U == shown("1.959964")
    assert us.interval(x) == (shown("8.040036"), shown("11.959964"))


@pytest.mark.parametrize("method", ["standard_error", "student", "max_deviation"])
def test_expanded_by_k_counts_standard_uncertainties(method):
    result = us.expanded(us.from_readings([1, 3], method=method), k=2)
    assert (result.value, result.U, result.k) == pytest.approx((2, 2, 2))
    assert result.p == pytest.approx(2 / math.pi * math.atan(2))


def test_intervals_cover_as_often_as_they_claim():
    random = np.random.default_rng(5)
    ends = np.array([us.interval(us.from_readings(random.normal(size=3), method="auto"), 0.9) for _ in range(1500)])
    assert np.mean((ends[:, 0] < 0) & (ends[:, 1] > 0)) == pytest.approx(0.9, abs=3 * math.sqrt(0.09 / 1500))


def test_arrays_have_a_factor_for_each_element():
    x = Measurement([Measurement(0, 1, dof=1), Measurement(0, 2), Measurement(math.nan, math.nan, dof=3)])
    np.testing.assert_allclose(us.interval(x)[1], [12.706205, 2 * 1.959964, np.nan], rtol=1e-6)
    assert str(us.expanded(x[:2])) == "[0 ± 13, 0 ± 4] (k = 1.96 to 12.7, p = 95 %)"
    mixed = us.from_covariance([0, 0], np.diag([1, 4]), ["m", "s"])
    assert us.interval(mixed)[1] == pytest.approx([1.959964, 2 * 1.959964])


@pytest.mark.parametrize(
    ("coverage", "options", "text"),
    [
        ({"k": 2}, {}, "(9.81 ± 0.04) m (k = 2, p = 95.45 %)"),
        ({"k": 5}, {}, "(9.81 ± 0.10) m (k = 5, p = 99.999943 %)"),
        ({"p": 0.99}, {"decimal": ",", "markup": "ascii"}, "(9,81 +/- 0,06) m (k = 2,58; p = 99 %)"),
        ({}, {"markup": "latex"}, r"$(9.81 \pm 0.04)\,\mathrm{m}$ (k = $1.96$, p = $95\,\mathrm{\%}$)"),
    ],
)
def test_expanded_prints_its_k(coverage, options, text):
    assert us.expanded(Measurement(9.81, 0.02, "m"), **coverage).format(**options) == text


@pytest.mark.parametrize("p", [0, 1, 95, -0.1, math.nan, [0.9, 0.95]])
def test_a_probability_lies_between_0_and_1(p):
    for function, first in ((us.coverage_factor, 5), (us.interval, "1 ± 1"), (us.expanded, "1 ± 1")):
        with pytest.raises(us.UnsicherError, match=r"0\.95 for 95 %"):
            function(first, p)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: us.coverage_factor(0), "n - 1"),
        (lambda: us.coverage_factor(math.nan), "positive"),
        (lambda: us.coverage_factor(5, 0.9, sigmas=1), "not both"),
        (lambda: us.coverage_factor(5, sigmas=0), "positive"),
        (lambda: us.coverage_factor(5, sigmas=95), "at most 37"),
        (lambda: us.expanded(Measurement(1, 1), 0.9, k=2), "not both"),
        (lambda: us.expanded(Measurement(1, 1), k=-2), "positive"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(us.UnsicherError, match=message):
        call()
