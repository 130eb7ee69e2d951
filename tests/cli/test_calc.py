import math

import pytest

from tests.checks import shown

OHM = 'calc "R = U/I" "U=238,46±7,34 V" "I=923.9(8.1) mA" --to ohm'


@pytest.mark.parametrize(
    ("line", "text"),
    [
        (OHM, "R = (258 ± 9) Ω"),
        (OHM.replace("ohm", "SI"), "R = (258 ± 9) Ω"),
        (f"{OHM} --rounding nearest --digits 3 --decimal ,", "R = (258,10 ± 8,26) Ω"),
        (f"{OHM} --markup ascii --notation concise", "R = 258(9) Ohm"),
        ('--decimal comma calc "2*x" --rounding pdg x=1+-0,15', "2,00 ± 0,30"),
        ("calc -x^2 x=-3+-0,1", "-9.0 ± 0.6"),
        ('calc h*c/lambda h=h c=c "lambda=620+-20 nm" --to eV', "(2.00 ± 0.07) eV"),
        ('calc a+b "a=1,5+-0,3, b=2+-0,4"', "3.5 ± 0.5"),
        ("calc 2*µ µ=1+-0.2", "2.0 ± 0.4"),
        ('calc y=2*x "x=1+-0.2 m" --markup latex', r"y = $(2.0 \pm 0.4)\,\mathrm{m}$"),
        ('calc 2*x "x=3+-0.2 Kaestchen" --define-unit "Kaestchen=5 mm" --to mm', "(30.0 ± 2.0) mm"),
        ("round -12.25+-0.4", "-12.3 ± 0.4"),
        ("round -,5e1 ± 0,3 m/s^2", "(-5.0 ± 0.3) m/s²"),
        ('round "-(0.0929 ± 0.0035) 1/s"', "(-0.093 ± 0.004) 1/s"),
        ('round "25 ± 0.5 °C" --to °F', "(77.0 ± 0.9) °F"),
        ("round 6.3279+-0.057 --markup latex", r"6.33 \pm 0.06"),
        ("round 6.3279+-0.057 --markup csv", "quantity,value,u(value)\n,6.33,0.06"),
    ],
)
def test_printed_result(run, line, text):
    assert run(line) == (0, text + "\n", "")


@pytest.mark.parametrize(("option", "u"), [("", "8.260555"), ("--correlation U I -0,5", "9.285147")])
def test_json_is_unrounded(figures, option, u):
    result = figures(f"{OHM} {option}")["result"]
    assert (result["value"], result["u"], result["unit"], result["dof"]) == (shown("258.1015"), shown(u), "Ω", None)


def test_each_pair_keeps_its_own_correlation(figures):
    result = figures("calc a+b+c+d a=0+-1 b=0+-2 c=0+-3 d=0+-4 --correlation c a 0.5 --correlation b c -0.25")["result"]
    assert result["u"] == pytest.approx(math.sqrt(30 + 2 * 0.5 * 3 - 2 * 0.25 * 6))


def test_worst_case_and_budget(figures):
    found = figures("calc m/a^3 m=21.6+-0.1 a=2.00+-0.01 --worst-case --budget")
    assert found["worst_case"]["limit"] == pytest.approx(0.053)
    contributions = {row["name"]: row["contribution"] for row in found["budget"]}
    assert contributions == pytest.approx({"a": 0.0405, "m": 0.0125})


def test_explain_shows_both_derivations(run):
    out = run("calc A=a*b a=3+-0.1 b=4+-0.1 --explain --worst-case").out
    assert out.startswith("A = 12.0 ± 0.5\nA (worst case) = 12.0 ± 0.7\n")
    assert "∂A/∂a = b" in out
    assert "ΔA = " in out


def test_monte_carlo_is_converted_correlated_and_repeatable(figures):
    line = 'calc seed+samples "seed=1+-0.3 m" "samples=2+-0.4 m" --correlation seed samples 1 --to cm --monte-carlo'
    first, second = (figures(f"{line} --samples 1e5 --seed 1")["monte_carlo"] for _ in range(2))
    assert first == second
    assert (first["unit"], first["samples"]) == ("cm", 100_000)
    assert (first["value"], first["u"]) == pytest.approx((300, 70), abs=1)


def test_a_warning_is_one_line_and_also_in_the_json(run, figures):
    code, out, err = run("calc x^2 x=0+-3 --budget --worst-case")
    assert (code, out.splitlines()[0], err.count("\n")) == (0, "0 ± 0", 1)
    assert err.startswith("unsicher: warning: ")
    assert "--monte-carlo" in err
    found = figures("calc x^2 x=0+-3 --monte-carlo --seed 1 --samples 1e5")
    assert "slope zero" in found["warnings"][0]
    assert (found["monte_carlo"]["value"], found["monte_carlo"]["linear_ok"]) == (pytest.approx(9, abs=0.2), False)


def test_json_has_null_for_what_is_not_finite(figures):
    result = figures("round nan+-inf")["result"]
    assert (result["value"], result["u"]) == (None, None)
