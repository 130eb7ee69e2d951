import math

import numpy as np
import pytest
import scipy.special
import sympy as sp

import unsicher as us
from unsicher import Measurement
from unsicher.core.rules import RULES, function

x, y = sp.symbols("x y", real=True)
# Steps and remainders are written for the points below, between their jumps.
EXPRESSIONS = {
    "add": x + y, "subtract": x - y, "multiply": x * y, "divide": x / y, "power": x**y, "float_power": x**y,
    "positive": x, "conjugate": x, "negative": -x, "absolute": sp.Abs(x), "fabs": sp.Abs(x), "reciprocal": 1 / x,
    "square": x**2, "sqrt": sp.sqrt(x), "cbrt": sp.sign(x) * sp.Abs(x) ** sp.Rational(1, 3),
    "hypot": sp.sqrt(x**2 + y**2), "exp": sp.exp(x), "exp2": 2**x, "expm1": sp.exp(x) - 1, "log": sp.log(x),
    "log2": sp.log(x, 2), "log10": sp.log(x, 10), "log1p": sp.log(1 + x), "logaddexp": sp.log(sp.exp(x) + sp.exp(y)),
    "logaddexp2": sp.log(2**x + 2**y, 2), "ldexp": x * 2**y, "sin": sp.sin(x), "cos": sp.cos(x), "tan": sp.tan(x),
    "arcsin": sp.asin(x), "arccos": sp.acos(x), "arctan": sp.atan(x), "arctan2": sp.atan2(x, y), "sinh": sp.sinh(x),
    "cosh": sp.cosh(x), "tanh": sp.tanh(x), "arcsinh": sp.asinh(x), "arccosh": sp.acosh(x), "arctanh": sp.atanh(x),
    "deg2rad": x * sp.pi / 180, "radians": x * sp.pi / 180, "rad2deg": x * 180 / sp.pi, "degrees": x * 180 / sp.pi,
    "maximum": sp.Max(x, y), "fmax": sp.Max(x, y), "minimum": sp.Min(x, y), "fmin": sp.Min(x, y),
    "copysign": sp.Abs(x) * sp.sign(y), "nextafter": x, "erf": sp.erf(x), "erfc": sp.erfc(x), "gamma": sp.gamma(x),
    "gammaln": sp.loggamma(x), "expit": 1 / (1 + sp.exp(-x)), "ndtr": sp.erfc(-x / sp.sqrt(2)) / 2,
    "j0": sp.besselj(0, x), "j1": sp.besselj(1, x),
    "remainder": lambda a, b: x - math.floor(a / b) * y, "fmod": lambda a, b: x - math.trunc(a / b) * y,
    "floor_divide": lambda a, b: sp.floor(a / b), "floor": sp.floor, "ceil": sp.ceiling, "sign": sp.sign,
    "trunc": lambda a: sp.Integer(int(a)), "rint": lambda a: sp.Integer(round(a)),
    "heaviside": lambda a, b: sp.Heaviside(a), "spacing": lambda a: sp.Float(math.copysign(math.ulp(a), a)),
}  # fmt: skip
POINTS = [(0.3, 2.0), (-0.7, 3.0), (1.7, -2.0), (5.3, 2.0), (-23.4, -4.0), (0.9, 0.4)]


def regular_points(name):
    count = len(RULES[name].partials)
    for point in POINTS:
        outside = (name in ("power", "float_power", "gammaln") and point[0] < 0) or (name == "ldexp" and point[1] % 1)
        with np.errstate(all="ignore"):
            if not outside and np.isfinite(function(name)(*point[:count])):
                yield point[:count]


def test_every_rule_has_an_expression():
    assert set(EXPRESSIONS) == set(RULES)


@pytest.mark.parametrize("name", RULES)
def test_rule_agrees_with_sympy(name):
    ufunc = getattr(np, name, None) or getattr(scipy.special, name)
    points = list(regular_points(name))
    assert len(points) >= 2
    for point in points:
        expression = EXPRESSIONS[name] if isinstance(EXPRESSIONS[name], sp.Expr) else EXPRESSIONS[name](*point)
        at = {symbol: sp.Rational(number) for symbol, number in zip((x, y), point, strict=False)}
        for shape in [(), (2,)]:
            inputs = [Measurement(np.full(shape, number), 1e-6) for number in point]
            result = ufunc(*inputs)
            assert result.value == pytest.approx(float(expression.subs(at).evalf(40)), rel=1e-12, abs=0)
            for symbol, input in zip(at, inputs, strict=True):
                slope = float(expression.diff(symbol).subs(at).evalf(40))
                assert np.ravel(result.sensitivity(input))[0] == pytest.approx(slope, rel=1e-12, abs=0)


def test_every_real_ufunc_takes_measurements():
    ufuncs = {f for f in vars(np).values() if isinstance(f, np.ufunc) and f.signature is None}
    real = [f for f in ufuncs if any(types.startswith("d") for types in f.types)]
    assert len(real) > 70
    for ufunc in real:
        numbers = (np.array([1.3, 1.6]) if ufunc is np.arccosh else np.array([0.3, 0.6]), np.array([2, 3]))[: ufunc.nin]
        found, expected = ufunc(Measurement(numbers[0], 1e-3), *numbers[1:]), ufunc(*numbers)
        for one, other in zip(*((found, expected) if ufunc.nout == 2 else ([found], [expected])), strict=True):
            np.testing.assert_array_equal(getattr(one, "value", one), other, err_msg=ufunc.__name__)


SIBLINGS = {name.replace("arc", "a").replace("gammaln", "lgamma").replace("power", "pow"): name for name in RULES}


@pytest.mark.parametrize("name", [name for name in SIBLINGS if hasattr(math, name) and name != "nextafter"])
def test_math_sibling_agrees_with_the_ufunc(name):
    if name == "remainder":  # math rounds the quotient to the nearest, unlike % and NumPy
        assert not hasattr(us, name)
        return
    for point in regular_points(SIBLINGS[name]):
        inputs = [Measurement(number, 1e-6) for number in point]
        found = getattr(us, name)(*inputs)
        expected = (getattr(np, SIBLINGS[name], None) or getattr(scipy.special, SIBLINGS[name]))(*inputs)
        assert found.value == pytest.approx(expected.value, rel=1e-13)
        assert (found - expected).u <= 1e-13 * expected.u
        assert getattr(us, name)(*point) == pytest.approx(expected.value, rel=1e-13)
        assert getattr(us, name)(*np.array(point)[:, None]) == pytest.approx([expected.value], rel=1e-13)
