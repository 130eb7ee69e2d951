"""A fit with its band, its residuals and its parameters."""

from __future__ import annotations

import re
import textwrap
from typing import TYPE_CHECKING, Any

import numpy as np

from unsicher.core.floats import Floats
from unsicher.errors import UnsicherError
from unsicher.fitting import Fit
from unsicher.fitting.access import histogram_of, method_of, parts_of, shared_names, y_name
from unsicher.measurement import access
from unsicher.plot import lettering
from unsicher.plot.canvas import axes_for, darker, label_axis, require_axes, ruler_for
from unsicher.plot.fitted import Fitted, fitted
from unsicher.plot.legends import add_legend
from unsicher.plot.panels import existing_panel, side_by_side, split_off_panel
from unsicher.plot.points import Series, draw_points, refuse_given_bars
from unsicher.units import Unit, difference_unit, unit_dimension

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.typing import ColorType

    from unsicher.fitting.hints import Values
    from unsicher.plot.canvas import GivenAxes

_LINE_LENGTH = 40
# Of a joint fit, the legend names no more parts than this, and no more parameters.
_MOST_ENTRIES = 12
_BAND = "fit ± standard uncertainty"


def fit(
    fit: Fit,
    *,
    ax: GivenAxes | None = None,
    residuals: bool | Axes = True,
    span: Values | None = None,
    xlabel: str | None = None,
    ylabel: str | None = None,
    xscale: str | None = None,
    yscale: str | None = None,
    **style: Any,
) -> GivenAxes:
    """Draw the data, the model with a band of ± u, and the residuals. The legend gives the rounded parameters.

    For `us.fit_distribution`, the data are a histogram of the samples. Of complex data, the real and the imaginary
    part are drawn as two series.

    residuals: False for no panel, or the axes to draw it in; by default it takes the lower quarter of `ax`
    span: the (low, high) of x over which the curve is drawn; by default that of the data
    The parts of a joint fit share the axes if their units allow it, and else stand side by side.
    Further keywords, such as `label` and `color`, are for the points, and go to Matplotlib.

    >>> ax = us.plot.fit(us.fit_line([0, 1, 2, 3], Measurement([1.1, 2.9, 4.9, 7.1], 0.5)))
    >>> print(ax.get_legend().get_texts()[1].get_text())
    fit: slope·x + intercept
    slope = 2.00 ± 0.23
    intercept = 1.0 ± 0.5
    χ²/dof = 0.160/2
    """
    if not isinstance(fit, Fit):
        raise TypeError(
            f"us.plot.fit takes the result of a fit, as in us.plot.fit(us.fit_line(x, y)), not a {type(fit).__name__}."
        )
    if not isinstance(residuals, bool):
        require_axes(residuals, "residuals, if not True or False,")
    refuse_given_bars(style)
    parts = [
        (" ".join(filter(None, (name, which))), part, shown)
        for name, part in parts_of(fit)
        for which, shown in fitted(part, span).items()
    ]
    kinds = [(unit_dimension(shown.x_unit), unit_dimension(part.y.unit)) for _, part, shown in parts]
    if len(set(kinds)) > 1 and not isinstance(residuals, bool):
        raise UnsicherError(
            "These parts need axes of their own, so residuals is True or False. Or draw fit.parts[key]."
        )
    ax = axes_for(ax, xscale, yscale, height=1.1 if residuals is True else 1.0)
    axes = dict(zip(dict.fromkeys(kinds), side_by_side(ax, len(set(kinds))), strict=True))
    given = style.pop("label", None)
    for index, ((name, part, shown), kind) in enumerate(zip(parts, kinds, strict=True)):
        labels = (
            _data_label(part, " ".join(filter(None, (given, name)))) if len(parts) <= _MOST_ENTRIES else None,
            None if index else _model_label(fit, given),
        )
        _draw(axes[kind], part, shown, labels, residuals, span is not None, (xlabel, ylabel), style)
    for each in axes.values():
        add_legend(each)
    return ax


def _draw(
    ax: Axes,
    fit: Fit,
    shown: Fitted,
    labels: tuple[str | None, str | None],
    residuals: bool | Axes,
    has_span: bool,
    axis_labels: tuple[str | None, str | None],
    style: dict[str, Any],
) -> None:
    """One series of points. `labels` are for these and for the curve."""
    xlabel, ylabel = axis_labels
    x_ruler, y_ruler = ruler_for(ax.xaxis, shown.x_unit), ruler_for(ax.yaxis, fit.y.unit)
    x, y, curve = shown.x.on(x_ruler), shown.y.on(y_ruler), shown.curve.on(y_ruler)
    grid = x_ruler.positions(shown.grid)

    colour = draw_points(ax, x, y, **style, label=labels[0])
    if shown.edges is not None:
        ax.stairs(y.values, x_ruler.positions(shown.edges), fill=True, color=colour, alpha=0.15, linewidth=0)
    _draw_curve(ax, grid, curve, colour, None if has_span else y, labels[1])
    for index, part in enumerate(shown.components):
        label = None if index or not labels[1] else "single peaks"
        ax.plot(grid, y_ruler.positions(part), "--", color=darker(colour), linewidth=0.8, label=label, zorder=1.8)
    label_axis(ax.yaxis, ylabel, y_name(fit), y_ruler.unit)

    panel = existing_panel(ax) if isinstance(residuals, bool) else residuals
    if residuals is True and panel is None:
        panel = split_off_panel(ax)
    if panel is not None and residuals is not False:
        if panel.get_xscale() != ax.get_xscale():
            panel.set_xscale(ax.get_xscale())
        _draw_residuals(panel, shown, fit.y.unit, ax.get_yscale() == "log", {**style, "color": colour})
        label_axis(panel.xaxis, xlabel, shown.x_name, ruler_for(panel.xaxis, shown.x_unit).unit)
    if panel is None or not ax.get_shared_x_axes().joined(ax, panel):
        label_axis(ax.xaxis, xlabel, shown.x_name, x_ruler.unit)


def _draw_residuals(panel: Axes, shown: Fitted, unit: Unit | None, relative: bool, style: dict[str, Any]) -> None:
    """`relative` is for a log axis, whose points differ so much in size that the small residuals would not show."""
    misses, zero = shown.residuals, np.zeros(shown.grid.size)
    if relative:
        u = np.where(misses.u > 0, misses.u, np.nan)
        misses, band = Series(misses.values / u, u / u), Series.exact(zero)
        label_axis(panel.yaxis, None, "residual / σ")
    else:
        ruler = ruler_for(panel.yaxis, difference_unit(unit))
        misses, band = misses.on(ruler), Series(zero, shown.curve.u).on(ruler)
        label_axis(panel.yaxis, None, "residual", ruler.unit)
    along = ruler_for(panel.xaxis, shown.x_unit)
    draw_points(panel, Series.exact(shown.x.values).on(along), misses, **style)
    _draw_curve(panel, along.positions(shown.grid), band, style["color"], misses)
    panel.update_datalim([(0, -end) for end in panel.dataLim.intervaly], updatex=False)  # zero in the middle


def _draw_curve(
    ax: Axes, grid: Floats, curve: Series, colour: ColorType, near: Series | None, label: str | None = None
) -> None:
    """The axis grows only for what stays `near` the points, as a pole would squeeze them into a line."""
    limits = ax.dataLim.frozen()
    ax.plot(grid, curve.values, color=darker(colour), linewidth=1.2, label=label, zorder=1.9)
    with np.errstate(invalid="ignore"):
        edges = np.array([curve.values - curve.u, curve.values + curve.u])
    if curve.u.any():
        band_label = _BAND if label and _BAND not in ax.get_legend_handles_labels()[1] else None
        ax.fill_between(grid, *edges, color=colour, alpha=0.22, linewidth=0, label=band_label)
    if near is not None:
        low, high = np.fmin.reduce(near.values - near.u), np.fmax.reduce(near.values + near.u)
        if high > low:
            edges = np.clip(edges, low - (high - low), high + (high - low))
    if ax.get_yscale() == "log":
        edges[0] = np.maximum(edges[0], curve.values / 2)
    ax.dataLim.set(limits)
    ax.update_datalim(np.column_stack([np.tile(grid, 2), edges.ravel()]))


def _data_label(fit: Fit, given: str | None) -> str:
    """Says so if the bars are not the stated uncertainties."""
    name, method = given or "data", method_of(fit)
    if (histogram := histogram_of(fit)) is not None:
        hidden = f" ({histogram.hidden} further out)" if histogram.hidden else ""
        return f"{given or 'events'}{hidden}, bars as the fit expects"
    if method.scale == "added":
        return f"{name}, bars with the added noise"
    if method.scale == "scatter":
        return f"{name}, bars {'from' if fit.chi2 is None else 'scaled to'} the scatter"
    return f"{name}, bars √fit" if method.likelihood == "poisson" else name


def _model_label(fit: Fit, data_name: str | None) -> str:
    method = method_of(fit)
    model = method.model_text.replace("**", "^").replace("*", "·")
    if len(model) > _LINE_LENGTH - 5:
        model = re.sub(r"^(\w+)\(x(, \w+)+\)$", r"\1", model)  # the arguments follow anyway
    lines = [lettering.literal(line) for line in textwrap.wrap(model, _LINE_LENGTH, max_lines=3, placeholder=" …")]
    lines[0] = f"fit{f' to {data_name}' if data_name else ''}: {lines[0]}"
    names = fit.names if len(fit.names) <= _MOST_ENTRIES or len(fit.parts) < 2 else shared_names(fit)[:_MOST_ENTRIES]
    for name, p in ((name, fit[name]) for name in names):
        lines.append(f"{lettering.literal(name)} = {lettering.result(p.value, float(access.quiet_u(p)), p.unit)}")
    if fit.chi2 is not None and fit.dof:
        name = "deviance" if method.likelihood == "poisson" else "χ²"
        chi2 = lettering.number(fit.chi2, places=0) if 100 <= fit.chi2 < 1e7 else lettering.number(fit.chi2, 3)
        lines.append(f"{name}/dof = {chi2}/{fit.dof}")
    return "\n".join(lines)
