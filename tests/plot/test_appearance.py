"""What all figures have in common: text, ticks and the legend."""

import io
import pickle

import matplotlib
import numpy as np
import pytest
from matplotlib import pyplot as plt
from matplotlib.text import Text
from matplotlib.ticker import PercentFormatter

import unsicher as us
from tests.plot.looking import ticks
from unsicher import Measurement

NAME = r"cost $a_{$ in $"
Y = Measurement([1.1, 1.9, 2.4, 3.6], 0.25, "Ω", name=NAME)
FIGURES = {
    "errorbar": lambda **options: us.plot.errorbar(Y, Y, **options),
    "fit": lambda **options: us.plot.fit(us.fit_line([0.5, 1, 1.5, 2], Y), **options),
    "histogram": lambda **options: us.plot.histogram(Y, **options),
    "probability": lambda **options: us.plot.probability(Y, **options),
    "budget": lambda **options: us.plot.budget(Y.sum().named(NAME), **options),
    "monte_carlo": lambda **options: us.plot.monte_carlo(
        us.monte_carlo(lambda y: y.named(NAME), Y[0], samples=2000, seed=1), **options
    ),
}


@pytest.mark.parametrize("draw", FIGURES.values(), ids=FIGURES)
def test_commas_and_dollars_last_until_saving_and_the_style_is_untouched(draw):
    before = dict(matplotlib.rcParams)
    with us.options(decimal=","):
        figure = draw().figure
    assert dict(matplotlib.rcParams) == before
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        figure.savefig(svg := io.StringIO(), format="svg")
    assert NAME in svg.getvalue()
    texts = "".join(text.get_text() for text in figure.findobj(Text))
    assert "," in texts
    assert "." not in texts


@pytest.mark.parametrize("draw", FIGURES.values(), ids=FIGURES)
def test_given_axes_and_labels(draw):
    figure, ax = plt.subplots()
    assert draw(ax=ax, xlabel="$x_0$") is ax
    assert figure.axes[-1].get_xlabel() == "$x_0$"
    assert plt.get_fignums() == [figure.number]


def test_labels_and_formatters_of_the_user_stay():
    _, ax = plt.subplots(subplot_kw={"ylabel": "mine"})
    ax.yaxis.set_major_formatter(formatter := PercentFormatter())
    us.plot.errorbar(Y, Y, ax=ax)
    assert (ax.get_ylabel(), ax.yaxis.get_major_formatter()) == ("mine", formatter)


def test_a_font_without_superscripts():
    with matplotlib.rc_context({"font.family": "cmss10", "axes.unicode_minus": False}):
        ax = us.plot.fit(us.fit_line([1, 2, 3, 4], 1e-9 * Y))
        ax.figure.draw_without_rendering()  # a missing glyph would warn
    assert "10⁻¹⁰ Ω" in ax.get_legend().get_texts()[1].get_text()


def test_a_figure_can_be_pickled():
    assert pickle.loads(pickle.dumps(FIGURES["fit"]().figure)).axes[1].get_ylabel() == "residual / Ω"


@pytest.mark.parametrize(
    ("low", "high", "factor", "origin", "corner"),
    [
        (-1, 1, 1, 0, ""),
        (9.8101, 9.8109, 1, 0, ""),
        (0, 22.5, 1, 0, ""),
        (1.5e-19, 1.7e-19, 1e-19, 0, r"$\times\mathdefault{10^{-19}}$"),
        (-4e8, 1e8, 1e8, 0, r"$\times\mathdefault{10^{8}}$"),
        (1.7e9, 1.7e9 + 3, 1, 1.7e9, "+1700000000"),
    ],
)
def test_ticks_say_where_they_are(low, high, factor, origin, corner):
    with us.options(decimal=","):
        axis = us.plot.errorbar([low, high], [0, 1]).xaxis
    labels = ticks(axis)
    assert axis.get_offset_text().get_text() == corner
    assert len(labels) > 2
    for place, label in labels.items():
        read = float(label.replace(",", ".").replace("−", "-")) * factor + origin
        assert abs(read - place) < 1e-6 * (high - low)
    assert len({len(label.partition(",")[2]) for label in labels.values()}) == 1


def test_log_ticks():
    with us.options(decimal=","):
        ax = us.plot.errorbar([0.15, 6], [1e-9, 1e-7], xscale="log", yscale="log")
    assert sorted([*ticks(ax.xaxis).values(), *ticks(ax.xaxis, True).values()]) == ["0,2", "0,5", "1", "2", "5"]
    assert list(ticks(ax.yaxis).values()) == [rf"$\mathdefault{{10^{{{n}}}}}$" for n in (-9, -8, -7)]


@pytest.mark.parametrize("scale", ["linear", "log"])
@pytest.mark.parametrize("degree", [1, 3, 12])
@pytest.mark.parametrize("shape", [lambda x: 1 + x, lambda x: 3 - x, lambda x: 2 + np.sin(40 * x)])
def test_the_legend_is_in_the_figure_and_covers_no_point(shape, degree, scale):
    x = np.linspace(0, 1, 50)
    ax = us.plot.fit(us.fit_polynomial(x, Measurement(shape(x), 0.05), degree, scale="stated"), yscale=scale)
    ax.figure.draw_without_rendering()
    box = ax.get_legend().get_window_extent()
    assert box.count_contains(ax.transData.transform(np.column_stack([x, shape(x)]))) == 0
    assert ax.figure.bbox.count_contains(box.corners()) == 4
    assert ax.bbox.width > 5 * ax.figure.dpi
