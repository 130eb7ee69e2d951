"""What a fit leaves out or remembers to be quick must change no result."""

import math
import subprocess
import sys
from fractions import Fraction

import numpy as np
import pytest
from scipy import special

import unsicher as us
from unsicher import Measurement
from unsicher.fitting.solving.chances import chi2_tail, student_tail
from unsicher.fitting.weighting.factoring import column_products, quick_inverse

X = np.linspace(0, 10, 50)


@pytest.mark.parametrize("dof", [1, 2, 3, 4, 7, 48, 399, 400, 401, 2.5])
def test_tail_of_chi2(dof):
    for chi2 in (0.0, 1e-9, 0.3, dof, 3 * dof, 900.0, 1399.0, 1401.0, math.inf):
        assert chi2_tail(chi2, dof) == pytest.approx(special.chdtrc(dof, chi2), rel=1e-12, abs=1e-300)


@pytest.mark.parametrize("dof", [1, 2, 3, 4, 5, 30, 399, 400, 401])
def test_tail_of_t(dof):
    for t in (-math.inf, -2.0, 0.0, 0.5, 3.0, 6.0, 1e4, math.inf):
        assert student_tail(t, dof) == pytest.approx(special.stdtr(dof, -t), rel=1e-9, abs=1e-13)


@pytest.mark.parametrize("points", [40, 2000])
@pytest.mark.parametrize("order", "CF")
def test_inverse_of_the_triangle_from_products(points, order):
    matrix = np.array(np.random.default_rng(0).normal(size=(points, 4)) * [1e-120, 1, 1e3, 1e120], order=order)
    inverse = quick_inverse(column_products(matrix), 0.05)
    basis = matrix @ inverse
    np.testing.assert_allclose(basis.T @ basis, np.eye(4), atol=1e-13)
    assert not np.tril(inverse, -1).any()
    matrix[:, 2] = matrix[:, 1] + 1e-6 * matrix[:, 2]
    assert quick_inverse(column_products(matrix), 0.05) is None


def test_slope_keeps_its_digits_beside_large_residuals():
    x = np.arange(2000.0)
    y = 1e-3 * x + 1e6 * np.tile([1, -1, -1, 1], 500)
    centred = [Fraction(each) - Fraction(1999, 2) for each in x]
    exact = sum(c * Fraction(each) for c, each in zip(centred, y, strict=True)) / sum(c * c for c in centred)
    assert us.fit_line(x, y).slope.value == pytest.approx(float(exact), rel=1e-15, abs=0)


@pytest.mark.parametrize("points", [50, 2000, 10_000])
def test_uncertainties_are_those_at_the_minimum(points):
    x = np.linspace(0, 10, points)
    y = np.random.default_rng(2).normal(5 * np.exp(-x / 2), 0.05)
    fit = us.fit("a*exp(-x/tau)", x, Measurement(y, 0.05), [4, 1.5])
    a, tau = fit.params.value
    design = np.column_stack([np.exp(-x / tau), a * x / tau**2 * np.exp(-x / tau)]) / 0.05
    u = np.sqrt(np.linalg.inv(design.T @ design).diagonal())
    np.testing.assert_allclose(fit.params.u, u, rtol=1e-7)
    assert np.abs(np.linalg.lstsq(design, (y - a * np.exp(-x / tau)) / 0.05)[0] / u).max() < 1e-7


def test_a_function_that_is_changed_in_place_is_read_again():
    """As IPython's autoreload changes it."""

    def model(x, a):
        return a * x

    assert us.fit(model, X, Measurement(2 * X, 0.1), [1]).names == ("a",)
    model.__code__ = (lambda x, m, b: m * x + b).__code__
    assert us.fit(model, X, Measurement(2 * X, 0.1), [1, 1]).names == ("m", "b")
    model.__defaults__ = (True,)
    assert us.fit(model, X, Measurement(2 * X + 1, 0.1), [1]).names == ("m",)


def test_a_printed_line_loads_nothing_heavy():
    unwanted = {"scipy", "sympy", "unsicher.propagation", "unsicher.fitting.start_values"}
    script = (
        "import sys, unsicher as us; v = [1.1, 2.9, 4.9, 7.1, 9.2, 10.8]; M = us.Measurement;"
        "[str(us.fit_line(x, y)) for x in (range(6), M(range(6), 0.1)) for y in (v, M(v, 0.2), M(v, 0.07))];"
        f"print(*{unwanted} & set(sys.modules))"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout == "\n"


def test_the_last_steps_allow_for_the_curvature():
    """Large residuals make plain Gauss-Newton steps gain little: here they take more than 9 runs."""
    runs = []

    def model(x, a, tau):
        runs.append(isinstance(a, Measurement))
        return a * np.exp(-x / tau)

    y = 5 * np.exp(-X / 2) + 0.5
    a, tau = us.fit(model, X, y, [5, 3]).params.value
    misses, decay = y - a * np.exp(-X / tau), np.exp(-X / tau)
    assert abs(misses @ decay) < 1e-7 and abs(misses @ (X * decay)) < 1e-7
    assert sum(runs) <= 6
