import pickle

import numpy as np
import pytest
from matplotlib import pyplot as plt
from matplotlib.figure import Figure
from numpy.testing import assert_allclose

import unsicher as us
from tests.plot.looking import band, bars, curve, legend, points
from unsicher import Measurement

# The line is 2x + 1, and it misses the points by MISSES.
X, Y, MISSES = np.arange(4.0), np.array([1.1, 2.9, 4.9, 7.1]), np.array([0.1, -0.1, -0.1, 0.1])


def line(u=0.5, **options):
    return us.fit_line(Measurement(X, unit="s", name="t"), Measurement(Y, u, "V", name="U"), **options)


def panel_of(ax):
    return ax.figure.axes[-1]


def test_curve_band_and_residuals():
    ax = us.plot.fit(line())
    x, y = curve(ax)
    assert (x.min(), x.max()) == (0, 3)
    assert_allclose(y, 2 * x + 1)
    for axes, middle in ((ax, lambda x: 2 * x + 1), (panel_of(ax), np.zeros_like)):
        x, y = band(axes)
        assert_allclose(np.abs(y - middle(x)), 0.5 * np.sqrt(1 / 4 + (x - 1.5) ** 2 / 5))
        assert_allclose(bars(axes)["y"], 0.5)
    assert_allclose(points(panel_of(ax))[:, 1], MISSES)
    assert [(a.get_xlabel(), a.get_ylabel()) for a in ax.figure.axes] == [("", "U / V"), ("t / s", "residual / V")]
    assert plt.gca() is ax


def test_the_legend_follows_the_options_but_not_the_markup():
    with us.options(decimal=",", notation="concise", markup="latex"):
        assert legend(us.plot.fit(line()))[2:5] == ["slope = 2,00(23) V/s", "intercept = 1,0(5) V", "χ²/dof = 0,160/2"]


@pytest.mark.parametrize(("u", "words"), [(0, "from the scatter"), (0.5, "scaled to the scatter")])
def test_bars_from_the_scatter_are_called_so(u, words):
    ax = us.plot.fit(line(u, scale="scatter"))
    assert_allclose([bars(ax)["y"], bars(panel_of(ax))["y"]], np.sqrt(0.04 / 2))
    assert legend(ax)[0] == f"data, bars {words}"


def test_errors_of_x_reach_the_residuals_through_the_slope():
    ax = us.plot.fit(us.fit_line(Measurement(X, 0.2), Measurement(2 * X + 1, 0.3)))
    assert_allclose([bars(ax)["x"], bars(ax)["y"], bars(panel_of(ax))["y"]], np.repeat([[0.2], [0.3], [0.5]], 4, 1))


def test_ignored_errors_of_x_still_show_on_the_data():
    ax = us.plot.fit(us.fit_line(Measurement(X, 0.2), Measurement(Y, 0.3), x_errors="ignore"))
    assert_allclose([bars(ax)["x"], bars(panel_of(ax))["y"]], np.repeat([[0.2], [0.3]], 4, 1))


def test_counts_have_the_bars_of_the_expected_count():
    ax = us.plot.fit(us.fit("a + 0*x", X, [0, 5, 3, 8], likelihood="poisson"))
    assert_allclose(bars(ax)["y"], 2)
    assert legend(ax)[0] == "data, bars √fit"
    assert legend(ax)[3].startswith("deviance/dof")


def test_a_log_axis_has_a_fine_curve_and_residuals_in_units_of_u():
    x = np.array([1e-3, 1, 10, 1e3])
    ax = us.plot.fit(us.fit_line(x, Measurement(x * [1.1, 0.9, 0.9, 1.1], x / 20), through_origin=True), yscale="log")
    assert np.diff(np.log10(curve(ax)[0])).max() < 0.02
    assert_allclose(points(panel_of(ax))[:, 1], [2, -2, -2, 2])
    assert panel_of(ax).get_ylabel() == "residual / σ"


def test_span_extrapolates():
    x, y = curve(us.plot.fit(line(), span=("-500 ms", 10)))
    assert_allclose([x[0], y[0], x[-1], y[-1]], [-0.5, 0, 10, 21], atol=1e-12)


@pytest.mark.parametrize("span", [3, (1, 1), (0, np.inf), (0, 1, 2)])
def test_a_bad_span(span):
    with pytest.raises(us.UnsicherError, match="span must be"):
        us.plot.fit(line(), span=span)


def test_a_pole_between_the_points_does_not_set_the_limits():
    x = np.array([-2, -1, 1, 2.0])
    assert np.abs(us.plot.fit(us.fit("a/x", x, Measurement(1 / x, 0.1))).get_ylim()).max() < 10


@pytest.mark.parametrize("model", [lambda x, a: a * np.cumsum(x), lambda x, a: a * np.array([0, 1, 3, 6]) + 0 * x])
def test_a_model_that_is_tied_to_its_points_is_drawn_only_there(model):
    fit = us.fit(model, X, Measurement([0.0, 2, 6, 12], 0.1))
    assert_allclose(curve(us.plot.fit(fit)), [X, [0, 2, 6, 12]], atol=1e-9)
    with pytest.raises(us.FitError, match="span"):
        us.plot.fit(fit, span=(0, 9))


def test_a_fit_that_lost_its_model_in_a_pickle():
    fit = pickle.loads(pickle.dumps(us.fit(lambda x, a, b: a * x + b, X, Measurement(Y, 0.5))))
    assert_allclose(curve(us.plot.fit(fit)), [X, 2 * X + 1])


def test_one_named_predictor():
    ax = us.plot.fit(us.fit("a*t + b", {"t": X}, Measurement(Y, 0.5)), residuals=False)
    assert curve(ax)[0].size > 100
    assert (ax.get_xlabel(), ax.figure.axes) == ("t", [ax])


def test_several_predictors_give_measured_against_fitted():
    ax = us.plot.fit(us.fit_linear(np.column_stack([X, np.ones(4)]), Measurement(Y, 0.5, "V", name="U")))
    assert_allclose(points(ax), np.column_stack([2 * X + 1, Y]))
    assert panel_of(ax).get_xlabel() == "fitted U / V"


def test_two_fits_share_units_and_the_panel():
    ax = us.plot.fit(line(), label="first")
    us.plot.fit(us.fit_line(Measurement(1000 * X, unit="ms"), Measurement(2000 * Y, 100, "mV")), ax=ax, label="second")
    x, y = curve(ax, "fit to second")
    assert_allclose(y, 4 * x + 2)
    assert len(ax.figure.axes) == 2
    assert_allclose(points(panel_of(ax), 1), np.column_stack([X, 2 * MISSES]))
    assert_allclose(bars(panel_of(ax), 1)["y"], 0.1)


@pytest.mark.parametrize("make", [lambda f: f.subplots(2, 2)[0, 1], lambda f: f.add_axes((0.2, 0.3, 0.6, 0.5))])
def test_the_panel_stays_in_the_room_of_given_axes(make):
    ax = make(Figure())
    room = ax.get_position().frozen()
    assert us.plot.fit(line(), ax=ax) is ax
    upper, lower = ax.get_position(), panel_of(ax).get_position()
    assert_allclose([lower.x0, lower.y0, upper.x1, upper.y1], room.extents)
    assert lower.y1 < upper.y0
    assert not plt.get_fignums()


def test_residuals_in_axes_of_their_own_keep_their_own_units():
    _, (left, right) = plt.subplots(1, 2)
    us.plot.errorbar(Measurement([1], unit="ms"), Measurement([1], unit="mV"), ax=right)
    us.plot.fit(line(), ax=left, residuals=right)
    assert_allclose(points(right, 1), 1000 * np.column_stack([X, MISSES]))
    assert (left.get_xlabel(), len(left.figure.axes)) == ("t / s", 2)


def test_wrong_arguments():
    with pytest.raises(TypeError, match="result of a fit"):
        us.plot.fit(Y)
    with pytest.raises(TypeError, match="True or False"):
        us.plot.fit(line(), residuals="yes")
    with pytest.raises(TypeError, match="bars come from"):
        us.plot.fit(line(), yerr=1)


def test_each_peak_is_drawn_on_the_background():
    x = np.linspace(0, 20, 60)
    y = 3 * np.exp(-((x - 7) ** 2) / 2) + 2 * np.exp(-((x - 11) ** 2) / 8) + 1
    fit = us.fit(us.models.peaks(2), Measurement(x, unit="nm"), Measurement(y, 0.1, "V"), fixed={"amplitude2": "2 V"})
    first, second = (line.get_xydata().T for line in us.plot.fit(fit).lines if line.get_linestyle() == "--")
    np.testing.assert_allclose(first[1], 3 * np.exp(-((first[0] - 7) ** 2) / 2) + 1, rtol=1e-6)
    np.testing.assert_allclose(second[1], 2 * np.exp(-((second[0] - 11) ** 2) / 8) + 1, rtol=1e-6)


@pytest.mark.parametrize(("unit", "count"), [("mV", 1), ("A", 2)])
def test_all_parts_of_a_joint_fit_are_drawn(unit, count):
    x = np.arange(5.0)
    parts = {"cold": ("a*x", x, Measurement(2 * x, 0.1, "V")), "warm": ("a*x", x, Measurement(3000 * x, 100, unit))}
    fit = us.fit_together(parts, separate="a")
    axes = us.plot.fit(fit, residuals=False).figure.axes
    assert len(axes) == count
    ends = [line.get_ydata()[-1] for ax in axes for line in ax.lines if len(line.get_xdata()) > 100]
    assert ends == pytest.approx([8, 12 if count == 1 else 12_000])
    texts = [text.get_text() for ax in axes for text in ax.get_legend().get_texts()]
    assert {"cold", "warm"} <= set(texts)
    assert any("a_warm = " in text for text in texts)
    assert len(us.plot.fit(fit.parts["warm"]).figure.axes) == 2


def test_complex_data_are_two_series():
    y = us.ComplexMeasurement(Measurement(Y, 0.5, "V"), Measurement(3 + MISSES, 0.25, "V"))
    ax = us.plot.fit(us.fit("a*x + b + 1j*c", X, y))
    assert legend(ax)[:2] == ["Re", "Im"] and ax.get_ylabel() == "y / V"
    for series, (values, u) in enumerate([(Y, 0.5), (3 + MISSES, 0.25)]):
        assert_allclose(points(ax, series).T, [X, values])
        assert_allclose(bars(ax, series)["y"], u)
        assert_allclose(points(panel_of(ax), series)[:, 1], MISSES)
    real, imaginary = (line.get_xydata().T for line in ax.lines if len(line.get_xdata()) > X.size)
    assert_allclose(real[1], 2 * real[0] + 1)
    assert_allclose(imaginary[1], 3)
