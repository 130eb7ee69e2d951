import math
import pickle
import subprocess
import sys

import numpy as np
import pytest
import scipy.special
import sympy

import unsicher as us
from tests.checks import assert_is, assert_same
from unsicher import Measurement
from unsicher.propagation.formulas.syntax_tree import FUNCTIONS, argument_count

l, T, u_l, u_T, x, y = sympy.symbols("l T u_l u_T x y")


def pendulum(l, T):
    return 4 * np.pi**2 * l / T**2


@pytest.fixture(params=["g = 4*pi^2*l/T^2", pendulum, 4 * sympy.pi**2 * l / T**2], ids=["text", "function", "sympy"])
def g(request):
    return us.Formula(request.param)


def test_calling_with_units(g):
    result = g(l=Measurement(99.5, 0.2, "cm"), T="2,001(3) s").to("m/s^2")
    value = 4 * math.pi**2 * 0.995 / 2.001**2
    assert_is(result, value, value * math.hypot(0.2 / 99.5, 2 * 0.003 / 2.001))


def test_calling_with_arrays_keeps_correlations(g):
    lengths, period = Measurement([1.0, 2.0], 0.01, "m"), Measurement(2, 0.1, "s")
    assert_same(pickle.loads(pickle.dumps(g))(l=lengths, T=period), pendulum(lengths, period))


def test_plain_numbers_give_an_exact_measurement(g):
    assert_is(g(l=1, T=2), math.pi**2, 0)
    assert g(l=[1, 2], T=2).shape == (2,)


def test_symbolic_forms(g):
    assert g.gradient == {"l": 4 * sympy.pi**2 / T**2, "T": -8 * sympy.pi**2 * l / T**3}
    at = {l: 1, T: 2, u_l: 0.03, u_T: 0.04}
    assert float(g.uncertainty.subs(at)) == pytest.approx(0.05 * math.pi**2)
    assert float(g.worst_case.subs(at)) == pytest.approx(0.07 * math.pi**2)


def assert_agrees_with_automatic_derivatives(formula, a, b):
    inputs = {"x": Measurement(a, 0.001), "y": Measurement(b, 0.002)}
    result = formula(**inputs)
    at = {"x": a, "y": b, "u_x": 0.001, "u_y": 0.002}
    assert float(formula.expression.subs(at)) == pytest.approx(result.value)
    assert float(formula.uncertainty.subs(at)) == pytest.approx(result.u)
    assert float(formula.worst_case.subs(at)) == pytest.approx(us.worst_case(result).limit)
    for name, derivative in formula.gradient.items():
        assert float(derivative.subs(at)) == pytest.approx(result.sensitivity(inputs[name]))
    assert formula.explain(**inputs).format("latex")


@pytest.mark.parametrize("name", {rule: name for name, rule in FUNCTIONS.items()}.values())
def test_each_listed_function(name):
    arguments = "x, y" if argument_count(FUNCTIONS[name]) == 2 else "y/x" if "cosh" in name else "x*y"
    assert_agrees_with_automatic_derivatives(us.Formula(f"{name}({arguments})"), 0.4, 1.7)


@pytest.mark.parametrize(
    "given",
    [
        "abs(ln(x))*y",
        "cbrt(x - y)",
        "sqrt((x - y)^2)",
        "x^y/(2.4 + x)^(1/3)",
        "299792458*x - y*1e-3",
        lambda x, y: us.sin(x) * us.log(y, 2) + us.hypot(x, y, 1) + us.atan2(x, y),
        lambda x, y: us.gamma(x) + us.lgamma(y) + us.erf(x) + us.ldexp(y, 3),
        lambda x, y: us.floor(y) * x + us.fmod(-y, x) + y % x + us.copysign(x, -1) + us.ceil(x),
        lambda x, y: np.maximum(x, y) + np.square(x) + np.exp2(y) + np.logaddexp(x, y) + np.deg2rad(x) + np.rint(y),
        lambda x, y: np.mean([x, y]) + np.sqrt([x, y]).sum() + np.float64(2) * x,
        lambda x, y: scipy.special.j0(x) * scipy.special.expit(y) + scipy.special.ndtr(x),
        sympy.cot(x) * sympy.E**y - sympy.Rational(2, 3) / sympy.sqrt(y) + sympy.Max(x, y, 1) + sympy.Abs(x - y),
    ],
)
def test_mixed_formulas(given):
    assert_agrees_with_automatic_derivatives(us.Formula(given), 0.4, 1.7)


def test_names_that_sympy_or_python_reserve_are_variables():
    formula = us.Formula("I*E + S*N + Q*e + gamma*beta + lambda*µ")
    assert formula.gradient["I"] == sympy.Symbol("E")
    assert formula.gradient["μ"] == sympy.Symbol("lambda")
    assert formula(1, 2, 3, 4, 5, 6, 7, 8, lambda_=9, µ=10).value == 2 + 12 + 30 + 56 + 90
    assert us.Formula("lambda*self")(**{"lambda": 2, "self": 3}).value == 6


def test_an_uncertainty_symbol_never_takes_a_variables_name():
    at = {"x": 3, "u_x": 4, "u_x_": 0.1, "u_u_x": 0}
    assert float(us.Formula("x*u_x").uncertainty.subs(at)) == pytest.approx(0.4)


def test_a_sympy_equation_keeps_its_name_and_symbols():
    r = sympy.Symbol("r", positive=True)
    formula = us.Formula(sympy.Eq(sympy.Symbol("A"), sympy.pi * r**2))
    assert formula.gradient == {"r": 2 * sympy.pi * r}
    assert formula(r=1).name == "A"


def test_defaults_and_keyword_only_parameters():
    def height(t, /, *, g=Measurement(9.8, 0.1)):  # noqa: B008
        return g * t**2 / 2

    assert_is(us.Formula(height)(2), 19.6, 0.2)
    assert repr(us.Formula(height)) == "height = g·t²/2"


def test_derivatives_are_tidy():
    assert us.Formula("x*y/(x + y)").gradient["x"] == y**2 / (x + y) ** 2
    assert us.Formula("0.5*x^2").gradient["x"] == x
    assert us.Formula(lambda x: 4 / 3 * np.pi * x**3).gradient["x"] == 4 * sympy.pi * x**2


@pytest.mark.parametrize(
    ("positional", "keywords", "message"),
    [
        ((), {"l": 1}, "needs a value for T"),
        ((), {"l": 1, "T": 2, "pi": 3}, "no variable pi"),
        ((1,), {"l": 1}, "two values for l"),
        ((1, 2, 3), {}, "3 values"),
    ],
)
def test_wrong_variables_are_named(positional, keywords, message):
    with pytest.raises(us.UnsicherError, match=message):
        us.Formula(pendulum)(*positional, **keywords)


K = Measurement(2, 0.1)


@pytest.mark.parametrize(
    "function", [lambda x: x if x > 0 else -x, lambda x: K * x, lambda x: np.multiply(K, x), lambda x: x * [1, 2]]
)
def test_a_function_without_a_formula_can_be_called_but_not_explained(function):
    formula, value = us.Formula(function), Measurement(3, 0.1)
    assert_same(formula(value), function(value))
    assert repr(formula).startswith("Formula(")
    with pytest.raises(us.UnsicherError, match="cannot be written as a formula"):
        formula.explain(value)


def test_a_loop_that_doubles_the_formula_is_refused():
    def logistic(x):
        for _ in range(100):
            x = x * (1 - x)
        return x

    with pytest.raises(us.LimitError):
        _ = us.Formula(logistic).gradient


@pytest.mark.parametrize("text", ["10^(x - x + 999999999)", "exp(1e300*ln(2*x))", "x/(y - y)", "9^9^(x/x*9)"])
def test_numbers_that_only_sympy_finds_are_refused(text):
    with pytest.raises(us.UnsicherError, match=r"range of floats|no real value"):
        _ = us.Formula(text).gradient


@pytest.mark.parametrize(
    "given",
    [sympy.I * x, sympy.zeta(x), sympy.Function("sin")(x), sympy.Integral(x, x), x > 1, sympy.oo * x, np.sin, max],
)
def test_what_is_no_formula(given):
    with pytest.raises(us.UnsicherError):
        us.Formula(given)


def test_calling_a_text_formula_loads_nothing_heavy():
    script = (
        "import sys, unsicher as us; print(us.Formula('sqrt(x)*pi')(x=us.Measurement(4, 0.1)).value > 6,"
        "*{'scipy', 'sympy', 'pint', 'tqdm'} & set(sys.modules))"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout == "True\n"
