import math

import pytest
from scipy import stats

pytestmark = pytest.mark.usefixtures("line_file")
LINE = "fit line.csv --x t --y U --uy 0.5"
LOOSE = 'fit line.csv --x t --y U --uy 15 --model "x/R"'


def test_all_parameters_or_the_named(figures):
    slope, intercept = figures(f"{LINE} --profile")["profiles"]
    reach = stats.norm.ppf(0.5 + 0.6827 / 2) * math.sqrt(0.05)
    assert [slope[key] for key in ("value", "low", "high", "p")] == pytest.approx([2, 2 - reach, 2 + reach, 0.6827])
    assert (slope["name"], slope["unit"], slope["text"]) == ("slope", "V/s", "(2.00 +0.23 −0.23) V/s")
    assert figures(f"{LINE} --profile intercept")["profiles"] == [intercept]
    assert "profiles" not in figures(LINE)


def test_an_open_side(run, figures):
    assert figures(f"{LOOSE} --profile R")["profiles"][0]["high"] is None
    assert "+inf" in run(f"{LOOSE} --profile R").out
    assert "see --profile R." in run(LOOSE).out


def test_markups(run):
    assert r"slope = $(2.00^{+0.23}_{-0.23})" in run(f"{LINE} --profile --markup latex").out
    assert "parameter,value,low,high,unit\nslope,2,1.776" in run(f"{LINE} --profile --markup csv").out


def test_an_unknown_name(run):
    code, _, err = run(f"{LINE} --profile tau")
    assert code == 2 and "slope, intercept" in err
