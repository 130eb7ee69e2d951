"""The numbers that the figure of a fit shows: points, residuals and the curve."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from unsicher.core.floats import Floats
from unsicher.errors import FitError, UnsicherError
from unsicher.fitting import Fit
from unsicher.fitting import access as fit_access
from unsicher.measurement import access
from unsicher.plot.points import Series
from unsicher.units import Unit

_GRID = 400
# The curve also passes through this many of the data's own x, which resolves what they resolve.
_MOST_NODES = 4000


class Fitted(NamedTuple):
    """All in the units of the data. `curve.u` is the half-width of the band."""

    x_name: str
    x_unit: Unit | None
    x: Series
    y: Series
    residuals: Series
    grid: Floats
    curve: Series
    components: Sequence[Floats] = ()
    # Those of the bins, if the points are the tops of a histogram.
    edges: Floats | None = None


def fitted(fit: Fit, span: object) -> dict[str | None, Fitted]:
    """One series, or one for each part of complex points, by its name."""
    names = ["Re", "Im"] if access.is_complex(fit.y) else [None]
    return {name: _fitted(fit, span, part) for part, name in enumerate(names)}


def _fitted(fit: Fit, span: object, part: int) -> Fitted:
    """With several predictors there is no one x, so the fitted values take its place."""
    predictors, rows = fit_access.predictors_of(fit), slice(part * fit.y.size, (part + 1) * fit.y.size)
    y = Series(fit_access.y_values(fit)[rows], fit_access.y_uncertainties(fit)[rows])
    residuals = Series(fit_access.residuals_of(fit)[rows], fit_access.effective_uncertainties(fit)[rows])
    at_data = y.values - residuals.values
    if len(predictors) > 1:
        if span is not None:
            raise UnsicherError("A fit with several predictors has no one x, so leave out span=.")
        ends, name = np.array([at_data.min(), at_data.max()]), f"fitted {fit_access.y_name(fit)}"
        return Fitted(name, fit.y.unit, Series.exact(at_data), y, residuals, ends, Series.exact(ends))
    name, predictor = predictors[0]
    x = Series(np.ravel(predictor.value)[rows], fit_access.x_uncertainties(fit)[rows])
    if (histogram := fit_access.histogram_of(fit)) is not None:
        grid, curve = _density(fit, histogram.edges, histogram.is_discrete, span) or (x.values, Series.exact(at_data))
        return Fitted(name, predictor.unit, x, y, residuals, grid, curve, edges=histogram.edges)
    grid, curve = _curve(fit, x.values, at_data, span, part)
    return Fitted(name, predictor.unit, x, y, residuals, grid, curve, fit_access.components_of(fit, grid))


def _curve(fit: Fit, x: Floats, at_data: Floats, span: object, part: int) -> tuple[Floats, Series]:
    """The model on a fine grid, or only at the data if it holds nowhere else."""
    order = np.argsort(x, kind="stable")
    low, high = (x.min(), x.max()) if span is None else _checked_span(fit, span)
    nodes = order[:: 1 + x.size // _MOST_NODES]
    # Fine on a linear and on a logarithmic axis, as the user may still change the scale.
    positive = low if low > 0 else x[x > 0].min(initial=high)
    grid = np.union1d(np.linspace(low, high, _GRID), x[nodes])
    if 0 < positive < high:
        grid = np.union1d(grid, np.geomspace(positive, high, _GRID))
    curve = _predicted(fit, grid, part)
    # A model that sums or convolves over its points gives another curve on another grid.
    tolerance = 1e-6 * np.ptp(at_data) + 1e-9 * np.abs(at_data).max()
    if curve and np.allclose(curve.values[np.searchsorted(grid, x[nodes])], at_data[nodes], rtol=0, atol=tolerance):
        inside = (low <= grid) & (grid <= high)
        return grid[inside], Series(curve.values[inside], curve.u[inside])
    if span is not None:
        raise FitError("This fit's model gives values only at the points of the data, so leave out span=.")
    curve = _predicted(fit, x.reshape(fit.y.shape), part) or Series.exact(at_data)
    return x[order], Series(at_data[order], curve.u[order])


def _density(fit: Fit, edges: Floats, is_discrete: bool, span: object) -> tuple[Floats, Series] | None:
    low, high = (edges[0], edges[-1]) if span is None else _checked_span(fit, span)
    grid = np.linspace(low, high, 5 * _GRID)
    grid = np.unique(np.round(grid[1:-1])) if is_discrete else grid
    curve = _predicted(fit, grid)
    return curve and (grid, curve)


def _predicted(fit: Fit, x: Floats, part: int = 0) -> Series | None:
    try:
        with np.errstate(all="ignore"):
            y = fit_access.predicted(fit, x, part)
            return Series(np.ravel(y.value), np.ravel(access.quiet_u(y)))
    except (ValueError, ArithmeticError, LookupError, TypeError):
        return None  # the model is tied to its data, or was lost in a pickle


def _checked_span(fit: Fit, span: object) -> tuple[float, float]:
    ends = np.array([fit_access.as_x(fit, end, "span").value for end in span] if np.iterable(span) else [])
    if ends.shape != (2,) or not np.isfinite(ends).all() or ends[0] == ends[1]:
        raise UnsicherError(f"span must be two different finite values of x, such as (0, 10), not {span!r:.40}.")
    return float(ends.min()), float(ends.max())
