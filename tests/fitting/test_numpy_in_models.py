"""NumPy's functions in a model whose constants have units. The data are simulated."""

import numpy as np
import pytest
from scipy import special

import unsicher as us
from unsicher import Measurement

X = Measurement(np.linspace(-20, 20, 41), unit="mm")
LAM, L = Measurement(633, 0, "nm"), Measurement(1.5, 0, "m")
FUNCTIONS = {
    "sinc": lambda u: np.sinc(u) ** 2,
    "j1": lambda u: (2 * special.j1(3 * u) / (3 * u)) ** 2,
    "polyval": lambda u: np.polyval([1, 2, 3], u),
    "interp": lambda u: np.interp(u, [-5, 0, 5], [0, 1, 0.5]),
    "select": lambda u: np.select([u < 0, u >= 0], [np.exp(u), np.exp(-2 * u)]),
    "like": lambda u: np.ones_like(u) + np.zeros_like(u) + np.full_like(u, 2) + np.sin(u),
    "convolve": lambda u: np.convolve(np.cos(u), [0.25, 0.5, 0.25], "same"),
    "average": lambda u: np.average(np.cos(np.outer(u, [1, 1.1])), axis=1),
    "concatenate": lambda u: np.concatenate([np.cos(u[:9]), np.sin(u[9:])]),
    "methods": lambda u: np.cos(u).T.copy() / np.cos(u).mean(),
}


@pytest.mark.parametrize("in_closure", [True, False])
@pytest.mark.parametrize("name", FUNCTIONS)
def test_the_parameters_get_their_units(name, in_closure):
    def model(x, I0, b, x0, lam, length):
        return I0 * FUNCTIONS[name](b * (x - x0) / (lam * length))

    in_mm = {"lam": 633e-6, "length": 1500.0}
    y = Measurement(model(X.value, 2, 0.1, 0.3, **in_mm) + np.random.default_rng(0).normal(0, 0.01, 41), 0.01, "V")
    start = [2, 0.11, 0.2]
    expected = us.fit(model, X.value, y.without_unit(), start, fixed=in_mm)
    if in_closure:
        found = us.fit(lambda x, I0, b, x0: model(x, I0, b, x0, LAM, L), X, y, start)
    else:
        found = us.fit(model, X, y, start, fixed={"lam": LAM, "length": L})
    assert [str(each.unit) for each in found] == ["V", "mm", "mm"]
    assert [each.value for each in found] == pytest.approx([each.value for each in expected])
    assert [each.u for each in found] == pytest.approx([each.u for each in expected], rel=1e-5)


@pytest.mark.parametrize(("value", "unit"), [(5e-4, "mm^2/(nm*m)"), (50, "%"), (0.5, "rad"), (90 / np.pi, "°")])
def test_sinc_takes_a_pure_number_in_any_unit(value, unit):
    result = np.sinc(Measurement(value, value / 50, unit))
    assert (result.value, result.u, result.unit) == (pytest.approx(2 / np.pi), pytest.approx(0.04 / np.pi), None)


def test_sinc_refuses_a_dimension():
    with pytest.raises(us.UnitError, match="sinc needs a pure number, not a value in mm"):
        np.sinc(X)


@pytest.mark.parametrize("parse", [us.Formula, lambda text: us.fit(text, X, X)])
def test_sinc_in_a_formula_offers_both_meanings(parse):
    with pytest.raises(us.ParseError, match=r"two meanings.* sin\(x\)/x.* sin\(pi\*x\)/\(pi\*x\)"):
        parse("a*sinc(x)^2")
