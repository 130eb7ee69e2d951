import numpy as np
import pytest

import unsicher as us
from tests.latex import compile_latex, page_text
from unsicher import Measurement
from unsicher.fitting import Fit, LineFit

X, Y = np.arange(4.0), np.array([1.1, 2.9, 4.9, 7.1])


def test_the_figures():
    lines = str(us.fit_line(X, Measurement(Y, 0.5))).splitlines()
    assert lines[0] == "Fit of slope*x + intercept to 4 points"
    assert lines[3].split() == ["slope", "2.00", "±", "0.23", "0.063"]
    # The correlation is −mean(x)/√mean(x²), p = exp(−χ²/2) at two degrees of freedom, and R² = 1 − 0.04/20.04.
    assert lines[4].split() == ["intercept", "1.0", "±", "0.5", "0.12", "-0.802"]
    assert lines[5] == "χ²/dof = 0.160/2 = 0.0800, p = 0.92, R² = 0.9980"


@pytest.mark.parametrize(
    ("y", "options", "words"),
    [
        (Measurement(Y, 0.15), {}, ["own uncertainties", "as stated", "Sound"]),
        (Measurement(Y, 0.05), {}, ["Do not trust", 'scale="scatter"']),
        (Measurement(Y, 0.01), {"scale": "scatter"}, ["scaled to the scatter", "Do not trust"]),
        (Measurement(Y, 5), {}, ["scatter is too small"]),
        (Y, {}, ["equal weights", "from the scatter", "scatter = 0.141", "Unchecked"]),
        (2 * X, {}, ["no scatter"]),
        (Measurement(Y, 0.15) + Measurement(0, 1), {}, ["shared offsets"]),
        (Measurement(Y, 0.15), {"weights": "full"}, ["full covariance"]),
        (Measurement(Y, relative=0.05), {"weights": "model"}, ["at the fitted values;"]),
        # The residuals' variance is 0.02, of which 0.05² is stated.
        (Measurement(Y, 0.05, "V", systematic=True), {}, ["noise of 0.13 V", "each point", "instruments explain"]),
        (Measurement([*Y[:3], np.nan], 0.15), {"nan_policy": "omit"}, ["to 3 points (1 with NaN left out)"]),
    ],
)
def test_the_words(y, options, words):
    text = str(us.fit_line(X, y, **options))
    assert [word for word in words if word not in text] == []


def test_the_words_also_stand_where_the_scatter_warns():
    with pytest.warns(us.FitWarning, match="scatter 14 times as much"):
        text = str(us.fit_line(X, Measurement(Y, 0.01)))
    assert "Do not trust" in text and 'scale="scatter"' in text


def test_a_wrong_model_shows_without_stated_uncertainties():
    x = np.arange(30.0)
    assert "pattern" in str(us.fit_line(x, x**1.1))
    assert "pattern" not in str(us.fit_line(x, np.random.default_rng(0).normal(x)))


def test_the_method_for_x_is_named():
    x, y = Measurement(X, 0.1), Measurement(Y, 0.15)
    assert "errors in variables" in str(us.fit_line(x, y))
    assert "effective variance" in str(us.fit_line(x, y, x_errors="effective_variance"))
    assert "those of x ignored" in str(us.fit_line(x, y, x_errors="ignore"))


def test_markups():
    fit = us.fit_linear({"<b>": X, "c": 1}, Measurement(Y, 0.5))
    assert "&lt;b&gt;" in fit._repr_html_()
    assert "<b>" not in fit._repr_html_()
    assert "2,00 ± 0,23" in fit.format(decimal=",")
    line = us.fit_line(X, Measurement(Y, 0.5))
    assert line.format(markup="ascii").isascii()
    assert line.explain().format(markup="ascii").isascii()


@pytest.mark.parametrize("markup", ["latex", "siunitx"])
def test_latex_compiles(markup, tmp_path):
    fit = us.fit_line(Measurement(X, unit="mA"), Measurement(Y, [0.5, 0.4, 0.5, 0.4], "V"))
    body = "\n\n".join(report.format(markup=markup) for report in (fit, fit.explain()))
    assert page_text(compile_latex(body, tmp_path, packages=["siunitx"])).count("intercept") >= 3


def test_results_have_public_classes():
    x, y = [0.0, 1.0, 2.0, 3.0], us.Measurement([1.1, 2.9, 4.9, 7.1], 0.5)
    results = us.fit_line(x, y), us.fit("a*x + b", x, y), us.fit_polynomial(x, y, 1), us.fit_linear({"a": x, "b": 1}, y)
    assert [type(result) for result in results] == [LineFit, Fit, Fit, Fit]
    assert isinstance(results[0], Fit)
