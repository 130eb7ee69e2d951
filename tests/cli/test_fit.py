import math
from pathlib import Path

import numpy as np
import pytest

import unsicher as us
from tests.checks import shown

pytestmark = pytest.mark.usefixtures("line_file")
LINE = "fit line.csv --x t --y U"
STATED = [2, math.sqrt(0.05), 1, math.sqrt(0.175)]
DECAY = "t/ms,U/V\n0,8\n1,4\n2,2\n3,1\n4,0.5\n"


def numbers(results):
    return [result[key] for result in results for key in ("value", "u")]


@pytest.mark.parametrize("u", ["0,5", "0.5", '"500 mV"', "w", "[2]"])
def test_each_way_to_state_the_uncertainty(figures, u):
    found = figures(f"{LINE} --uy {u}")
    assert numbers(found["params"]) == pytest.approx(STATED)
    assert [(p["name"], p["unit"]) for p in found["params"]] == [("slope", "V/s"), ("intercept", "V")]
    assert (found["chi2"], found["dof"], found["n"], found["warnings"]) == (pytest.approx(0.16), 2, 4, [])


@pytest.mark.parametrize("options", ["", "--uy 0.5 --scale scatter", "--model line", "--degree 1"])
def test_uncertainties_from_the_scatter(figures, options):
    assert numbers(figures(f"{LINE} {options}")["params"]) == [*map(shown, ["2.000", "0.0632456", "1.000", "0.118322"])]


def test_percentage(figures):
    y = np.array([1.1, 2.9, 4.9, 7.1])
    line, covariance = np.polyfit(range(4), y, 1, w=1 / (0.025 * y), cov="unscaled")
    found = figures(f"{LINE} --uy 2,5%")
    assert [p["value"] for p in found["params"]] == pytest.approx(line)
    np.testing.assert_allclose(found["covariance"], covariance)


@pytest.mark.parametrize(("option", "u"), [("", 0.1), ("--uy dU", 0.1), ("--uy 0.5", 0.5), ("--no-pair --uy dU", 0.1)])
def test_a_stated_uncertainty_replaces_the_files_and_never_adds(figures, option, u):
    found = figures(f"fit - --x t --y U {option}", "t,U,dU\n0,1.1,0.1\n1,2.9,0.1\n2,4.9,0.1\n3,7.1,0.1\n")
    assert found["params"][0]["u"] == pytest.approx(u / math.sqrt(5))


def test_uncertainty_in_x(figures):
    found = figures("fit - --x 0 --y 1 --ux 0.2 --uy 0.3", "0 1\n1 3\n2 5\n3 7\n")
    assert numbers(found["params"]) == pytest.approx(STATED)


def test_a_number_that_could_be_a_position_is_doubted(figures):
    data = "0 1.1 0.5\n1 2.9 0.5\n2 4.9 0.5\n3 7.1 0.5\n"
    assert '"[2]" for the column' in figures("fit - --x 0 --y 1 --uy 2", data)["warnings"][0]
    assert not figures("fit - --x 0 --y 1 --uy 2.0", data)["warnings"]


def test_the_uncertainty_belongs_to_the_column_before_its_formula(figures):
    found = figures('fit line.csv --x t --y "U/U0" "U0=0.5 V" --uy 0.5')
    assert numbers(found["params"]) == pytest.approx(2 * np.array(STATED))


@pytest.mark.parametrize("row", ["4;;500;e", ";9;500;e", "4;9;;e"])
def test_rows_with_a_gap_are_left_out_with_a_warning(figures, line_file, row):
    found = figures("fit - --x t --y U --uy w", line_file.read_text() + row + "\n")
    assert numbers(found["params"]) == pytest.approx(STATED)
    assert "Left out 1 of 5 rows" in found["warnings"][-1]


def test_through_origin(figures):
    slope = figures(f"{LINE} --uy 0.5 --through-origin")["params"]
    assert numbers(slope) == pytest.approx([34 / 14, 0.5 / math.sqrt(14)])


@pytest.mark.parametrize(
    "model",
    [
        "exponential",
        "a*exp(-x/tau)",
        'a*exp(-t/tau) --start a=7,5 "tau=1,2 ms"',
        "a*exp(-x/tau) --start a=7,5,tau=1,2",
        "a*exp(-x/tau) --start 7,5 1,2",
        "exponential_offset --fixed offset=0 --bounds tau 0,5 inf",
    ],
)
def test_models(figures, model):
    amplitude, tau = figures(f"fit - --x t --y U --uy 0.1 --model {model}", DECAY)["params"]
    assert (amplitude["value"], tau["value"], tau["unit"]) == (pytest.approx(8), pytest.approx(1 / math.log(2)), "ms")


def test_a_prior_counts_as_one_more_measurement(figures):
    (mean,) = figures('fit - --x t --y U --uy 0,3 --model "m + 0*x" --prior "m=3000+-400 mV"', "t;U / V\n1;4\n")[
        "params"
    ]
    assert (mean["value"], mean["u"], mean["unit"]) == (pytest.approx(3640), pytest.approx(240), "mV")


def test_counts(figures):
    found = figures('fit - --x t --y N --model "c + 0*x" --likelihood poisson', "t,N\n0,90\n1,110\n")
    assert numbers(found["params"]) == pytest.approx([100, math.sqrt(50)])


def test_derived_results_are_correlated_converted_and_saved(figures):
    found = figures(
        f'{LINE} --uy 0.5 "T=1.5 s" --derive "mid = slope*T + intercept" --to mV --derive 2*mid --save out.json'
    )
    assert numbers(found["derived"]) == pytest.approx([4000, 250, 8000, 500])
    saved = us.load("out.json")
    assert us.covariance(saved["slope"], saved["intercept"]) == pytest.approx(-0.075)
    assert us.correlation(saved["mid"], saved["slope"]) == pytest.approx(0, abs=1e-12)


def test_the_text_says_what_was_fitted_and_advises_flags(run):
    out = run(f"{LINE} --uy 0,01 --explain").out
    assert out.startswith("x: t / s, without uncertainties\ny: U / V, with u(U) = 0,01\n")
    assert "--scale scatter" in out
    assert "Sxy" in out


def test_plot_follows_the_number_options_but_not_the_markup(run):
    assert run(f"{LINE} --uy 0.5 --plot fit.svg --decimal , --markup latex").code == 0
    drawn = Path("fit.svg").read_text(encoding="utf-8")
    assert "U / V" in drawn
    assert "2,00 ± 0,23" in drawn


def test_reading_options(figures):
    data = "d|N\n1|1.000\n2|2.000\n3|3.000\n"
    found = figures('fit - --x d --y N --uy 0.5 --file-decimal comma --separator "|" --block 0', data)
    assert found["params"][0]["value"] == pytest.approx(1000)
