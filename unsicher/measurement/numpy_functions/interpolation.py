"""Linear interpolation, in which the place, the table's places and its heights may all be uncertain."""

from typing import Any

import numpy as np

from unsicher.errors import UnsicherError
from unsicher.measurement import access
from unsicher.measurement.numpy_functions.building import in_one_unit, measured
from unsicher.measurement.numpy_table import implements


@implements("interp")
def interp(x: Any, xp: Any, fp: Any, left: Any = None, right: Any = None, period: Any = None) -> Any:
    xp, x = in_one_unit(xp, x)
    fp = measured(fp)
    if xp.ndim != 1 or xp.shape != fp.shape or not xp.size:
        raise UnsicherError(f"np.interp needs xp and fp of one length, but their shapes are {xp.shape} and {fp.shape}.")
    shape, x = x.shape, np.ravel(x)
    if period is not None:
        return _between(*_periodic(x, xp, fp, abs(measured(period)))).reshape(shape)
    if not np.all(np.diff(xp.value) >= 0):
        raise UnsicherError("np.interp needs xp in rising order and without NaN. Sort xp and fp by np.argsort(xp).")
    result = _between(x, xp, fp)
    for fill, outside in ((left, x.value < xp.value[0]), (right, x.value > xp.value[-1])):
        if fill is not None:
            result = np.where(~outside, result, fill)
    return result.reshape(shape)


def _periodic(x: Any, xp: Any, fp: Any, period: Any) -> tuple[Any, Any, Any]:
    """The places within one period, and the table with one more point at each end."""
    if period.value == 0:
        raise UnsicherError("The period must not be zero.")
    x, xp = x % period, xp % period
    order = np.argsort(xp.value)
    xp, fp = xp[order], fp[order]
    return x, np.concatenate([xp[-1:] - period, xp, xp[:1] + period]), np.concatenate([fp[-1:], fp, fp[:1]])


def _between(x: Any, xp: Any, fp: Any) -> Any:
    """On a point of the table, the slope is that of the segment to its right; on the last point, to its left."""
    places, heights = xp.value, fp.value
    low = np.clip(np.searchsorted(places, x.value, side="right") - 1, 0, max(xp.size - 2, 0))
    high = np.minimum(low + 1, xp.size - 1)
    width = places[high] - places[low]
    flat = (x.value < places[0]) | (x.value > places[-1]) | (width == 0)
    with np.errstate(all="ignore"):
        share = np.where(flat, x.value >= places[-1], (x.value - places[low]) / width)
        slope = np.where(flat, 0.0, (heights[high] - heights[low]) / width)
        chained = [(1 - share, fp[low]), (share, fp[high]), (slope, x)]
        chained += [(slope * (share - 1), xp[low]), (-slope * share, xp[high])]
    return access.chain(np.interp(x.value, places, heights), chained, access.unit_of(fp))
