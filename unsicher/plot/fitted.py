"""The numbers that the figure of a fit shows: points, residuals and the curve."""

from typing import Any, NamedTuple

import numpy as np

from unsicher.core.jacobian import combination
from unsicher.core.matrices import Floats
from unsicher.core.variance import uncertainties
from unsicher.errors import FitError, UnsicherError
from unsicher.fitting.data import in_unit_of_data
from unsicher.fitting.result.fit import Fit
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


def fitted(fit: Fit, span: Any) -> Fitted:
    """With several predictors there is no one x, so the fitted values take its place."""
    data, estimate = fit._data, fit._estimate
    y = Series(data.y_values, uncertainties(estimate.y_errors))
    residuals = Series(fit._misses, _effective_u(fit))
    at_data = y.values - residuals.values
    if len(data.predictors) > 1:
        if span is not None:
            raise UnsicherError("A fit with several predictors has no one x, so leave out span=.")
        ends, name = np.array([at_data.min(), at_data.max()]), f"fitted {fit.y.name or 'y'}"
        return Fitted(name, fit.y.unit, Series.exact(at_data), y, residuals, ends, Series.exact(ends))
    predictor = data.predictors[0]
    # Errors of x that the fit ignored are still those of the data; the scatter, however, has replaced them.
    x_u = uncertainties(estimate.x_errors[0]) if estimate.scale == "scatter" else access.quiet_u(predictor)
    x = Series(np.ravel(predictor.value), np.ravel(x_u))
    grid, curve = _curve(fit, x.values, at_data, span)
    return Fitted(predictor.name or data.layout.names[0], predictor.unit, x, y, residuals, grid, curve)


def _effective_u(fit: Fit) -> Floats:
    """The error of y together with that which x causes through the slope of the model."""
    estimate = fit._estimate
    shares = [(1.0, estimate.y_errors)]
    if fit._model is not None and any(errors.terms for errors in estimate.x_errors):
        slopes = fit._model.slopes(estimate.x, estimate.optimum.p)
        shares += [(-slope, errors) for slope, errors in zip(slopes, estimate.x_errors, strict=True)]  # type: ignore[misc]
    return uncertainties(combination(estimate.y_errors.shape, shares))


def _curve(fit: Fit, x: Floats, at_data: Floats, span: Any) -> tuple[Floats, Series]:
    """The model on a fine grid, or only at the data if it holds nowhere else."""
    order = np.argsort(x, kind="stable")
    low, high = (x.min(), x.max()) if span is None else _checked_span(fit, span)
    nodes = order[:: 1 + x.size // _MOST_NODES]
    # Fine on a linear and on a logarithmic axis, as the user may still change the scale.
    positive = low if low > 0 else x[x > 0].min(initial=high)
    grid = np.union1d(np.linspace(low, high, _GRID), x[nodes])
    if 0 < positive < high:
        grid = np.union1d(grid, np.geomspace(positive, high, _GRID))
    curve = _predicted(fit, grid)
    # A model that sums or convolves over its points gives another curve on another grid.
    tolerance = 1e-6 * np.ptp(at_data) + 1e-9 * np.abs(at_data).max()
    if curve and np.allclose(curve.values[np.searchsorted(grid, x[nodes])], at_data[nodes], rtol=0, atol=tolerance):
        inside = (low <= grid) & (grid <= high)
        return grid[inside], Series(curve.values[inside], curve.u[inside])
    if span is not None:
        raise FitError("This fit's model gives values only at the points of the data, so leave out span=.")
    curve = _predicted(fit, x.reshape(fit.y.shape)) or Series.exact(at_data)
    return x[order], Series(at_data[order], curve.u[order])


def _predicted(fit: Fit, x: Floats) -> Series | None:
    try:
        with np.errstate(all="ignore"):
            y = fit(fit._data.layout.packed([x]))
            return Series(np.ravel(y.value), np.ravel(access.quiet_u(y)))
    except (ValueError, ArithmeticError, LookupError, TypeError):
        return None  # the model is tied to its data, or was lost in a pickle


def _checked_span(fit: Fit, span: Any) -> tuple[float, float]:
    unit = fit._data.layout.units[0]
    ends = np.array([in_unit_of_data(end, unit, "span").value for end in span] if np.iterable(span) else [])
    if ends.shape != (2,) or not np.isfinite(ends).all() or ends[0] == ends[1]:
        raise UnsicherError(f"span must be two different finite values of x, such as (0, 10), not {span!r:.40}.")
    return float(ends.min()), float(ends.max())
