"""The slope of a fitted curve, as a weighted sum of its values nearby, which carries all their errors along."""

import numpy as np

from unsicher.core.floats import Floats
from unsicher.core.jacobian import Jacobian, combination
from unsicher.errors import FitError
from unsicher.fitting.data import flat_errors
from unsicher.fitting.result.curve import Curve
from unsicher.fitting.units.products import per_degree, product_unit
from unsicher.measurement import Measurement, access

# The neighbours in steps: on both sides, and for a kink or the edge of the domain on one. They are uneven, so that no
# period can hide between them, and whole numbers, so that x plus each is exact.
_AROUND = np.array([-251, -163, -79, 0, 89, 173, 256])
_STENCILS = np.array([_AROUND, (_AROUND + 267) // 2, (_AROUND - 272) // 2])
# From the values to the coefficients of the polynomial through them, in powers of (steps / 256).
_COEFFICIENTS = np.linalg.inv((_STENCILS[:, :, None] / 256) ** np.arange(_AROUND.size))
# The polynomial describes the curve if it meets the point itself, and needs no high powers.
_MISFITS = _COEFFICIENTS[:, [0, -2, -1]]
# Their share of the curve's change that is aimed for, and that is accepted.
_AIM, _ACCEPTED = 1e-7, 1e-2
_RUNGS = 18
# A slope below this share of a typical one may be none, as that of x^1.5 at 0, which no polynomial describes.
_LEVEL = 1e-4


@np.errstate(all="ignore")
def derivative(curve: Curve, given: object) -> Measurement:
    place = curve.place(given, "x")
    x = np.ravel(place.value)
    stencils, steps = _smooth_neighbourhoods(curve, x)
    nodes, width = x + _STENCILS[stencils].T * steps, 256 * steps
    first, second = _COEFFICIENTS[stencils, 1].T / width, 2 * _COEFFICIENTS[stencils, 2].T / width
    changes = curve.values(nodes) - curve.values(x)
    slopes, bends = np.sum(first * changes, axis=0), np.sum(second * changes, axis=0) / width
    parts: list[tuple[Floats, Jacobian]] = [(bends, flat_errors(place))]
    errors = combination(x.shape, [*parts, *zip(first, map(curve.errors, nodes), strict=True)])
    if x.size:
        # The model's own slope has more digits, but at a kink or beside rounding it may be another.
        exact = curve.model.slopes([x], curve.p)[0]
        allowed = 1e-6 * np.abs(changes).max(axis=0) / width + (exact == 0) * _LEVEL * _typical_slope(curve)
        slopes = np.where(np.abs(exact - slopes) <= allowed, exact, slopes)
    unit = per_degree(product_unit([(curve.y_unit, 1), (curve.x_unit, -1)]), [curve.x_unit])
    shaped = errors.rearranged(lambda numbers: numbers.reshape(place.shape), place.shape)
    return access.in_rows_of(access.from_parts(slopes.reshape(place.shape), shaped, unit), [place])


def _typical_slope(curve: Curve) -> float:
    return float(np.ptp(curve.values(curve.measured))) / curve.span


def _smooth_neighbourhoods(curve: Curve, x: Floats) -> tuple[np.ndarray, Floats]:
    """For each x a stencil, and the longest step at which a polynomial describes the curve. NaN passes through."""
    measured, here = curve.measured, curve.values(x)
    near = measured.take(np.searchsorted(measured, x) + np.array([[-3], [3]]), mode="clip")
    outside = np.abs(x - np.clip(x, measured[0], measured[-1]))
    longest = np.clip((near[1] - near[0]) / 6, 1e-6 * curve.span, 1e-2 * curve.span) + 1e-2 * outside
    stencils, steps, best = np.zeros(x.size, dtype=int), np.full(x.size, np.nan), np.full(x.size, np.inf)
    is_defined = np.isfinite(x) & np.isfinite(here)
    for rung in range(_RUNGS):
        grain = 2 * np.spacing(np.abs(x) + longest / 3.7**rung)
        step = np.ceil(longest / 3.7**rung / 256 / grain) * grain
        for which, stencil in enumerate(_STENCILS):
            if not (todo := np.flatnonzero(is_defined & (best > _AIM))).size:
                return stencils, steps
            changes = curve.values(x[todo] + stencil[:, None] * step[todo]) - here[todo]
            # A change far below the value itself is mostly rounding.
            scale = np.abs(changes).max(axis=0) + 1e-5 * np.abs(here[todo])
            if rung == _RUNGS - 1:
                scale += _LEVEL / _ACCEPTED * _typical_slope(curve) * 256 * step[todo]
            roughness = np.abs(_MISFITS[which] @ changes).sum(axis=0) / np.where(scale == 0, 1.0, scale)
            better = todo[is_better := roughness < best[todo]]
            stencils[better], steps[better], best[better] = which, step[better], roughness[is_better]
    for index in np.flatnonzero(is_defined & (best > _ACCEPTED))[:1]:
        raise FitError(f"The model has no finite derivative at x = {x[index]:g}.")
    return stencils, steps
