import io

import numpy as np
import pandas as pd
import pytest
from matplotlib import pyplot as plt
from numpy.testing import assert_allclose

import unsicher as us
from tests.plot.looking import bars, legend, points
from unsicher import Measurement

I = Measurement([10, 20, 30], [1, 2, 3], "mA", name="I")
U = Measurement([1, 2, 4], 0.5, "V", name="U")


def test_points_bars_and_labels():
    ax = us.plot.errorbar(I, U)
    assert_allclose(points(ax), [[10, 1], [20, 2], [30, 4]])
    assert_allclose(bars(ax)["x"], [1, 2, 3])
    assert_allclose(bars(ax)["y"], 0.5)
    assert (ax.get_xlabel(), ax.get_ylabel(), ax.get_legend()) == ("I / mA", "U / V", None)


def test_exact_values_have_no_bars_and_unnamed_ones_are_x_and_y():
    ax = us.plot.errorbar([1, 2, 3], U / I)
    assert list(bars(ax)) == ["y"]
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("x", "y / (V/mA)")


def test_texts_columns_and_single_values():
    ax = us.plot.errorbar(pd.Series([1, 2], name="run"), ["1,0(2) m", "150(10) cm"])
    us.plot.errorbar(3, Measurement(2, 0.3, "m"), ax=ax)
    assert ax.get_xlabel() == "run"
    assert_allclose(bars(ax)["y"], [0.2, 0.1])
    assert_allclose(points(ax, 1), [[3, 2]])


def test_a_second_series_is_converted_to_the_units_of_the_axes():
    ax = us.plot.errorbar(Measurement([20, 30], 1, "°C"), U[:2])
    us.plot.errorbar(Measurement([32, 212], 9, "°F"), Measurement([500, 1500], 100, "mV"), ax=ax)
    assert_allclose(points(ax, 1), [[0, 0.5], [100, 1.5]], atol=1e-12)
    assert_allclose([bars(ax, 1)["x"], bars(ax, 1)["y"]], [[5, 5], [0.1, 0.1]])


def test_shared_axes_share_their_unit():
    _, (upper, lower) = plt.subplots(2, sharex=True)
    us.plot.errorbar(I, U, ax=upper)
    us.plot.errorbar(I.to("A"), I, ax=lower)
    assert_allclose(points(lower)[:, 0], [10, 20, 30])
    assert lower.get_xlabel() == "I / mA"


def test_another_dimension_needs_another_axis():
    ax = us.plot.errorbar(I, U)
    with pytest.raises(us.UnitError, match="twinx"):
        us.plot.errorbar(I, I, ax=ax)
    assert us.plot.errorbar(I, I, ax=ax.twinx()).get_ylabel() == "I / mA"


@pytest.mark.parametrize("style", [{"marker": "s"}, {"fmt": "s-"}, {"marker": "s", "ms": 9, "ls": ":"}])
def test_styles_go_to_matplotlib(style):
    ax = us.plot.errorbar(I, U, color="red", label="copper", **style)
    markers = ax.containers[0].lines[0]
    assert (markers.get_marker(), markers.get_color(), legend(ax)) == ("s", "red", ["copper"])


def test_missing_values_leave_a_gap():
    ax = us.plot.errorbar([1, 2, 3], Measurement([1, np.nan, 3], 0.1), label="a")
    assert_allclose(ax.dataLim.intervaly, [0.9, 3.1])


@pytest.mark.parametrize("scale", ["linear", "log"])
def test_a_cloud_shows_every_point_and_some_bars(scale):
    x = np.linspace(1, 1000, 100_000)
    ax = us.plot.errorbar(x, Measurement(np.sin(x), x / 1000), xscale=scale, label="cloud")
    assert max(len(line.get_xdata()) for line in ax.lines) == x.size
    shown = points(ax)[:, 0]
    assert 20 <= shown.size <= 40
    assert_allclose(bars(ax)["y"], shown / 1000)
    steps = np.diff(np.log(shown) if scale == "log" else shown)
    assert_allclose(steps, steps.mean(), rtol=0.1)
    ax.figure.savefig(pdf := io.BytesIO(), format="pdf")
    assert len(pdf.getvalue()) < 500_000


@pytest.mark.parametrize(
    ("arguments", "options", "error", "words"),
    [
        ((I, U[:2]), {}, us.UnsicherError, "one length"),
        ((np.ones((2, 2)), np.ones((2, 2))), {}, us.UnsicherError, "own call"),
        ((I, U), {"yerr": 1}, TypeError, "Measurement"),
        ((I, U), {"ax": [1, 2]}, TypeError, "one Matplotlib Axes"),
    ],
)
def test_mistakes_leave_no_figure(arguments, options, error, words):
    with pytest.raises(error, match=words):
        us.plot.errorbar(*arguments, **options)
    assert not plt.get_fignums()
