from pathlib import Path

import pytest

from tests.checks import shown

G = "9.81279 9.83616 9.76557 9.78496 9.84230 9.75096 9.72767 9.84866 9.74724 9.76847"


@pytest.mark.parametrize(
    ("method", "u"), [("standard_error", "0.0137948"), ("student", "0.0146049"), ("max_deviation", "0.060808")]
)
def test_mean_by_each_method(figures, method, u):
    found = figures(f"stats {G} --method {method} --unit m/s^2")
    result = found["result"]
    assert (result["value"], result["u"], result["dof"], result["unit"]) == (shown("9.788478"), shown(u), 9, "m/s²")
    assert (found["n"], found["standard_error"]) == (10, shown("0.0137948"))


@pytest.mark.parametrize(
    "readings",
    ["-1,5 -2,5 -3,5", "-1.5, -2.5, -3.5", '"-1,5; -2,5; -3,5"', '"-1.5 -2.5 -3.5"', "-15e-1 −2.5 -3.5"],
)
def test_typed_readings(figures, readings):
    found = figures(f"stats {readings}")
    assert (found["n"], found["mean"], found["std"], found["warnings"]) == (3, -2.5, pytest.approx(1), [])


def test_readings_with_units_are_converted(figures):
    found = figures('stats "1 m" "120 cm" --unit mm')
    assert (found["mean"], found["unit"]) == (pytest.approx(1100), "mm")


@pytest.mark.parametrize("column", ["U", "1", "[1]"])
def test_column_of_a_file(run, line_file, column):
    # s² = 20.04/3, so s/√4 = 1.29.
    assert run(f"stats line.csv {column}").out.endswith("\nU = (4.0 ± 1.3) V\n")


def test_a_lone_column_needs_no_name(figures):
    found = figures("stats - --bins 2 --reference 1,5", "T in s\n1.0\n2.0\n3.0\n4.0\n")
    assert (found["mean"], found["counts"], found["sign_test"]["above"]) == (2.5, [2, 2], 3)


@pytest.mark.parametrize(
    ("readings", "doubt"),
    [("1+-0.1 2+-0.1", "own uncertainties"), ("1,234 987.5", "mix points and commas"), ("1 1 1", "all equal")],
)
def test_doubts(figures, readings, doubt):
    (warning,) = figures(f"stats {readings}")["warnings"]
    assert doubt in warning
    assert "from_readings" not in warning


def test_plot(run):
    assert run(f"stats {G} --name g --unit cm --plot g.svg").code == 0
    assert "g / cm" in Path("g.svg").read_text(encoding="utf-8")
