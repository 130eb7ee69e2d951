import contextlib
import math
import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import unsicher as us
from tests.checks import assert_is
from unsicher import Measurement
from unsicher.propagation.formulas.parser import parse_formula
from unsicher.propagation.formulas.syntax_tree import FUNCTIONS


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1 + x*y", 7),
        ("x - y - 1", -2),
        ("12/x/y", 2),
        ("12/x*y", 18),
        ("-x^2", -4),
        ("x^-y", 0.125),
        ("x^y^2", 512),
        ("x**y*2", 16),
        ("x - -y", 5),
        ("+x", 2),
        ("(x + y)²", 25),
        ("x⁻² · 8 − y × 2", -4),
        ("1.5e3*x + .5 + 2. + 1E-1", 3002.6),
        ("2*π - pi", math.pi),
        ("ln(exp(x)) + lg(1000) + log(1) + log2(8)", 8),
        ("sqrt(8*x) + abs(x - y) + cbrt(-8)", 3),
        ("hypot(y, 4) + atan2(x, 2)", 5 + math.pi / 4),
        ("sin(radians(30))", 0.5),
        ("arsinh(x)", math.log(2 + math.sqrt(5))),
        ("erf(x)", math.erf(2)),
        ("x" + "+x" * 499, 1000),
        ("(" * 20 + "x" + ")" * 20, 2),
        ("x^1000", 2.0**1000),
    ],
    ids=lambda case: str(case)[:30],
)
def test_values(text, value):
    assert parse_formula(text).evaluate({"x": 2.0, "y": 3.0}) == pytest.approx(value, rel=1e-14)


def test_name_and_variables():
    formula = parse_formula("r = I*E/S + N^Q - e*gamma*beta/lambda + I*α_1*Δt*pi")
    assert formula.name == "r"
    assert formula.variables == ("I", "E", "S", "N", "Q", "e", "gamma", "beta", "lambda", "α_1", "Δt")
    assert parse_formula("2*x").name is None


def test_names_are_spelled_as_keyword_arguments_are():
    assert parse_formula("\N{MICRO SIGN}*x₁").variables == ("\N{GREEK SMALL LETTER MU}", "x1")


def test_arrays_and_measurements_after_pickling():
    formula = pickle.loads(pickle.dumps(parse_formula("sqrt(x)*2")))
    assert formula.evaluate({"x": np.array([4.0, 9.0])}).tolist() == [4, 6]
    assert_is(formula.evaluate({"x": Measurement(16, 0.8, "m^2")}).to("m"), 8, 0.2)


def test_a_missing_variable_is_named():
    with pytest.raises(us.UnsicherError, match=r"value for e, tau\..*exp\(x\)"):
        parse_formula("e^(-t/tau)").evaluate({"t": 1.0})


def test_no_complex_result():
    with pytest.raises(ValueError, match="complex"):
        parse_formula("x^0.5").evaluate({"x": -4.0})


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "ends"),
        ("y =", "ends"),
        ("(x", "ends"),
        ("x)", "parentheses"),
        ("2x", "operator is missing"),
        ("2 pi", "operator is missing"),
        ("a(b + c)", r"a\*\("),
        ("0,5*x", "decimal point"),
        ("ln(2,5*x)", "decimal point"),
        ("atan2(x)", "2 arguments"),
        ("Sin(x)", "Did you mean sin"),
        ("sin x", "is a function"),
        ("sin^2(x)", "for its square"),
        ("np.sin(x)", "without a module"),
        ("x.real", "without a module"),
        ("x[0]", "round parentheses"),
        ("print(x)", "no function print"),
        ("x if y else z", "operator is missing"),
        ("'x'", "stands where"),
        ("a = b = c", "one name"),
        ("x = 2*x", "both sides"),
        ("½*x", "not a name"),
        ("1e999*x", "range"),
        ("1e-999*x", "range"),
        ("x + 1/0", "constant part"),
        ("x*sqrt(-1)", "constant part"),
        ("x*(-8)^0.5", "constant part"),
        ("x*10^400", "constant part"),
    ],
)
def test_refusals(text, message):
    with pytest.raises(us.ParseError, match=message):
        parse_formula(text)


@pytest.mark.parametrize(
    "text",
    ["x+" * 500 + "x", "(" * 21 + "x" + ")" * 21, "-" * 900 + "x", "x^" * 400 + "x", "9^9^9", "x^1001", "(x^40)^40"],
    ids=lambda text: text[:10],
)
def test_limits(text):
    with pytest.raises(us.LimitError, match=r"limit|levels"):
        parse_formula(text)


PIECES = [*"()+-*/^,=. ²⁻xyπ019", "1e308", "1e-320", "999", "**", *(f"{name}(" for name in FUNCTIONS)]
WELL_FORMED = st.recursive(
    st.sampled_from(["x", "0", "1", "-1", "0.5", "999", "1e308", "1e-320", "pi"]),
    lambda inner: (
        st.builds("({}){}({})".format, inner, st.sampled_from("+-*/^"), inner)
        | st.builds("{}({})".format, st.sampled_from(sorted(FUNCTIONS)), inner)
    ),
    max_leaves=8,
)


@settings(max_examples=600)
@given(st.text() | st.lists(st.sampled_from(PIECES), max_size=12).map("".join) | WELL_FORMED)
def test_any_text_gives_a_formula_or_one_of_our_errors(text):
    with contextlib.suppress(us.ParseError, us.LimitError):
        assert all(name.isidentifier() for name in parse_formula(text).variables)
