"""NIST's Statistical Reference Datasets, with default settings."""

import re

import numpy as np
import pytest

import unsicher as us

POLYNOMIALS = {"Norris": 1, "Pontius": 2, "Filip": 10, **{f"Wampler{i}": 5 for i in range(1, 6)}}
NONLINEAR = """Bennett5 BoxBOD Chwirut1 Chwirut2 DanWood ENSO Eckerle4 Gauss1 Gauss2 Gauss3 Hahn1 Kirby2 Lanczos1
Lanczos2 Lanczos3 MGH09 MGH10 MGH17 Misra1a Misra1b Misra1c Misra1d Nelson Rat42 Rat43 Roszman1 Thurber"""


def read(path):
    """The text above the data, each parameter's row of figures, y and the predictors."""
    head = "\n".join(path.read_text().splitlines()[:60])
    rows = re.findall(r"^\s*([bB]\d+)\s+=?\s*([-\d][-+\d.E ]*)$", head, re.M)
    y, *x = np.loadtxt(path, skiprows=60, unpack=True)
    return head, {name: [float(figure) for figure in figures.split()] for name, figures in rows}, y, x


def nonlinear_problem(reference, name):
    head, rows, y, x = read(reference / "nist" / "nonlinear" / f"{name}.dat")
    formula = re.search(r"^\s*(?:y|log\[y\])\s+=(.*?)\+\s+e\s*$", head, re.M | re.S)[1]
    formula = " ".join(formula.replace("[", "(").replace("]", ")").split())
    return formula, x[0] if len(x) == 1 else tuple(x), np.log(y) if name == "Nelson" else y, rows


def assert_certified(fit, rows, u_digits=6):
    for name, (*_, value, deviation) in rows.items():
        assert fit[name].value == pytest.approx(value, rel=1e-7, abs=0)
        assert fit[name].u == pytest.approx(deviation, rel=10.0**-u_digits, abs=0)


@pytest.mark.parametrize("start", [0, 1])
@pytest.mark.parametrize("name", NONLINEAR.split())
def test_nonlinear(reference, name, start):
    formula, x, y, rows = nonlinear_problem(reference, name)
    fit = us.fit(formula, x, y, {parameter: row[start] for parameter, row in rows.items()})
    # The residuals of Lanczos1 are rounding noise.
    assert_certified(fit, rows, 2.7 if name == "Lanczos1" else 6)


@pytest.mark.parametrize("name", NONLINEAR.split())
def test_nonlinear_without_start_values(reference, name):
    formula, x, y, rows = nonlinear_problem(reference, name)
    if name == "ENSO":  # its two cycles can change places, and come with the shorter one first
        rows |= {f"b{i}": rows[f"b{j}"] for k in (4, 5, 6) for i, j in ((k, k + 3), (k + 3, k))}
    assert_certified(us.fit(formula, x, y), rows, 2.7 if name == "Lanczos1" else 6)


@pytest.mark.parametrize("as_design", [False, True])
@pytest.mark.parametrize("name", [*POLYNOMIALS, "NoInt1", "NoInt2", "Longley"])
def test_linear(reference, name, as_design):
    _, rows, y, x = read(reference / "nist" / "linear" / f"{name}.dat")
    if name == "Longley":
        params = us.fit_linear(np.column_stack([np.ones(y.size), *x]) if as_design else (1, *x), y).params
    elif name in POLYNOMIALS:
        degree = POLYNOMIALS[name]
        fit = us.fit_linear(np.vander(x[0], degree + 1), y) if as_design else us.fit_polynomial(x[0], y, degree)
        params = fit.params[::-1]
    else:
        params = (us.fit_linear(x[0][:, None], y) if as_design else us.fit_line(x[0], y, through_origin=True)).params
    values, deviations = np.array(list(rows.values())).T
    np.testing.assert_allclose(params.value, values, rtol=1e-7)
    np.testing.assert_allclose(params.u, deviations, rtol=1e-7, atol=0 if deviations.any() else 1e-9)
