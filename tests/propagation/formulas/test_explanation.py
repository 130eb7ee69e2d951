import math

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import unsicher as us
from tests.checks import assert_is, shown
from tests.latex import compile_latex, page_text
from unsicher import Measurement
from unsicher.propagation.formulas.parser import parse_formula
from unsicher.propagation.formulas.sympy_adapter import from_sympy
from unsicher.propagation.formulas.syntax_tree import evaluator

OHM = us.Formula("R = U/I")
U, I = Measurement(12, 0.3, "V"), Measurement(2, 0.1, "A")


def test_every_step():
    # 1/2 = 0.5, 12/4 = 3, and √(0.15² + 0.3²) = 0.33541.
    assert str(OHM.explain(U=U, I=I)).splitlines() == [
        "R = U/I = (12 V)/(2 A) = 6 V/A",
        "",
        "∂R/∂U = 1/I = 1/(2 A) = 0.5 1/A",
        "∂R/∂I = -U/I² = -(12 V)/(2 A)² = -3 V/A²",
        "",
        "u_U = 0.3 V",
        "u_I = 0.1 A",
        "",
        "u_R = √((∂R/∂U·u_U)² + (∂R/∂I·u_I)²)",
        "    = √((1/I·u_U)² + (-U/I²·u_I)²)",
        "    = √(((0.5 1/A)·(0.3 V))² + (-3 V/A²·(0.1 A))²)",
        "    = √((0.15 V/A)² + (0.3 V/A)²)",
        "    = 0.3354 V/A",
        "",
        "R = (6.0 ± 0.4) V/A",
    ]


def test_correlated_inputs_add_their_covariance():
    steps = OHM.explain(*us.correlate([Measurement(238.46, 7.34), Measurement(0.9239, 0.0081)], -0.5))
    assert_is(steps.result, "258.1015", "9.285147")
    for part in ("+ 2·∂R/∂U·∂R/∂I·cov(U, I)", "= -0.02973", "√(7.945² + 2.263² + 17.98)", "= 9.285"):
        assert part in str(steps)


def test_derivatives_are_partial_where_one_variable_comes_from_another():
    a = Measurement(3, 0.1)
    text = str(us.Formula("a*b").explain(a=a, b=2 * a))
    for part in ("∂f/∂a = b = 6", "∂f/∂b = a = 3", "√(0.6² + 0.6² + 0.72)", "f = 18.0 ± 1.2"):
        assert part in text


def test_worst_case():
    steps = us.Formula("rho = m/a^3").explain_worst_case(m=Measurement(21.6, 0.1), a=Measurement(2, 0.01))
    assert steps.result.limit == shown("0.053")
    for part in ("|∂rho/∂m|·Δm + |∂rho/∂a|·Δa", "0.0125 + 0.0405", "rho = 2.70 ± 0.06"):
        assert part in str(steps)


def test_worst_case_takes_half_widths_and_no_covariances():
    assert "Δx = 1.5" in str(us.Formula("2*x").explain_worst_case(us.from_limits(9, 12)))
    steps = OHM.explain_worst_case(*us.correlate([U, I], 0.9))
    assert steps.result.limit == pytest.approx(0.45)
    assert "cov" not in str(steps)


@pytest.mark.parametrize(
    ("formula", "values", "parts"),
    [
        ("sin(a)", ["(60 ± 1) °"], ["cos(60 °) = 0.5\n", "u_a = 1 ° = 0.01745 rad", "= 0.008727\n"]),
        ("2*a", ["(60 ± 1) °"], ["∂f/∂a = 2\n", "u_a = 1 °\n", "= 2 °\n"]),
        ("a + b", ["(1 ± 0.03) m", "(20 ± 4) cm"], ["∂f/∂b = 1\n", "(0.03 m)² + (0.04 m)²"]),
        ("a - b", ["(30 ± 0.3) °C", "(20 ± 0.4) °C"], ["u_a = 0.3 K", "f = (10.0 ± 0.5) K"]),
        ("a^n", ["(2 ± 0.1) m", 3], ["(2 m)³ = 8 m³", "= 12 m²"]),
        ("a*b", [2, 3], ["u_f = 0\n", "f = 6 ± 0"]),
        ("a - b", ["1700000000.25 ± 0.03", 1.7e9], ["1.70000000025 × 10⁹"]),
    ],
)
def test_units_and_exact_values(formula, values, parts):
    text = str(us.Formula(formula).explain(*values))
    assert [part for part in parts if part not in text] == []


def test_options_and_markups():
    steps = OHM.explain(U, I)
    assert steps.format("ascii").isascii()
    assert steps.format(decimal=",", rounding="nearest").endswith("R = (6,00 ± 0,34) V/A")
    assert steps.format("markdown").startswith("$$\n\\begin{aligned}")
    assert steps.format("html").startswith("<pre>R = U/I")
    assert steps._repr_latex_() == steps.format(markup="latex")
    assert OHM._repr_latex_() == r"$R = \frac{U}{I}$"
    with pytest.raises(us.UnsicherError, match="no table"):
        steps.format("csv")


def test_arrays_are_refused():
    with pytest.raises(us.UnsicherError, match=r"U\[0\]"):
        OHM.explain(Measurement([1, 2], 0.1), I)


def test_a_stationary_point_warns():
    with pytest.warns(us.NonlinearityWarning):
        us.Formula("x^2").explain(Measurement(0, 3))


@pytest.mark.parametrize("markup", ["latex", "siunitx"])
def test_latex_compiles_and_fits_the_page(markup, tmp_path):
    stokes = us.Formula("eta = 2*r^2*g*(rho_K - rho_Fl)*Δt/(9*s*(1 + 2.4*r/R))")
    values = ["1.50(1) mm", "9.81 m/s^2", "7850(20) kg/m^3", "1.26(1) g/cm^3", "4.3(1) s", "20.0(1) cm", "3.00(5) cm"]
    names = us.Formula("x_max_2 = lambda^µ^2*Höhe/abs(T0) - lg(Omega_a_b)*_a^-1 + atan2(omicron, ħ_)")
    steps = [
        OHM.explain(*us.correlate([U, I], -0.5)),
        stokes.explain(*values),
        stokes.explain_worst_case(*values),
        names.explain(*Measurement([1.5] * len(names.variables), 0.01)),
    ]
    body = "\n".join(each.format(markup, decimal=",") for each in steps)
    text = page_text(compile_latex(body, tmp_path, ["amsmath", "siunitx"] if markup == "siunitx" else ["amsmath"]))
    assert "cov(U;I)" in text
    assert "Overfull" not in (tmp_path / "page.log").read_text(errors="replace")


EXPRESSIONS = st.recursive(
    st.sampled_from(["x", "y", "2", "0.3", "pi"]),
    lambda inner: (
        st.builds("({}){}({})".format, inner, st.sampled_from("+-*/^"), inner)
        | st.builds("{}({})".format, st.sampled_from(["-", "sqrt", "sin", "ln"]), inner)
    ),
    max_leaves=6,
)


@given(EXPRESSIONS)
def test_the_written_formula_and_its_sympy_form_mean_what_was_typed(text):
    at = {"x": 1.3, "y": 0.7}
    try:
        formula, value = us.Formula(text), parse_formula(text).evaluate(at)
        rewritten = from_sympy(formula.expression, formula.variables)
    except (ValueError, ArithmeticError, RuntimeWarning):
        assume(False)
    assume(math.isfinite(value))
    assume("sin(pi)" not in text)  # exactly zero, where floats give rounding noise
    assert parse_formula(repr(formula).replace("√", "sqrt")).evaluate(at) == pytest.approx(value)
    assert evaluator(rewritten)(at) == pytest.approx(value)
