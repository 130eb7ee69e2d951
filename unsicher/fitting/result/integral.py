"""The area under a fitted curve, as a weighted sum of its values, which carries all their errors along.

SciPy's routines give the sum but not the weights, and know nothing of where the data show narrow peaks.
"""

import math
from collections.abc import Callable

import numpy as np

from unsicher.core.floats import Floats
from unsicher.core.jacobian import Jacobian, combination
from unsicher.core.matrices import assemble
from unsicher.core.variance import uncertainties
from unsicher.errors import FitError, UnitError
from unsicher.fitting.data import flat_errors, paired_points
from unsicher.fitting.result.curve import Curve
from unsicher.measurement import Measurement, access
from unsicher.units import difference_unit, has_offset

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(12)
# Errors as shares of the integral of |f|: the one that is aimed for, one that never matters, and the most that passes
# if it is also small beside the uncertainty.
_AIM, _HARMLESS, _ACCEPTED = 1e-11, 1e-7, 1e-4
_MOST_ROUNDS, _MOST_PANELS = 300, 50_000
# So many integrals share their panels.
_BLOCK = 400
# Distances beyond the data, in their spans, as far as squares stay within floats.
_LADDER = 2.0 ** np.arange(-6, 460)

Window = Callable[[Floats], Floats]


@np.errstate(all="ignore")
def integral(curve: Curve, a: object, b: object) -> Measurement:
    if has_offset(curve.y_unit):
        raise UnitError(
            f"An integral of values in {curve.y_unit} depends on the scale's arbitrary zero. Convert y to a unit "
            'without one, as with y.to("K"), or subtract a reference, and fit again.'
        )
    ends = [curve.place(end, "limit") for end in paired_points(a, b)]
    try:
        shape = np.broadcast_shapes(*(end.shape for end in ends))
    except ValueError:
        raise FitError(f"The limits have the shapes {ends[0].shape} and {ends[1].shape}, which do not match.") from None
    flat = [access.rearranged(end, lambda numbers: np.broadcast_to(numbers, shape).reshape(-1)) for end in ends]
    limits = np.array([end.value for end in flat])
    blocks = [_areas(curve, limits[:, i : i + _BLOCK]) for i in range(0, limits.shape[1], _BLOCK)]
    areas = access.as_measurement(np.concatenate(blocks) if blocks else np.zeros(0))  # type: ignore[arg-type]
    parts: list[tuple[Floats | float, Jacobian]] = [(1.0, access.jacobian_of(areas))]
    for sign, end, x in zip((-1, 1), flat, limits, strict=True):
        if (errors := flat_errors(end)).terms:
            parts.append((sign * np.where(np.isinf(x), 0.0, curve.values(x)), errors))
    errors = combination(areas.shape, parts).rearranged(lambda numbers: numbers.reshape(shape), shape)
    result = access.from_parts(access.values_of(areas).reshape(shape), errors, curve.y_unit)
    if curve.x_unit is not None:
        result = result * access.constant(1.0, difference_unit(curve.x_unit))
    return access.in_rows_of(result, [end for end in ends if end.shape == shape])


def _areas(curve: Curve, limits: Floats) -> Measurement:
    """For exact limits in two rows."""
    known = np.concatenate([curve.measured[[0, -1]], limits[np.isfinite(limits)]])
    first, last = known.min(), known.max()
    low, high = (
        edge + side * (_tail_length(curve, edge, side) if (limits == side * np.inf).any() else 0.0)
        for edge, side in ((first, -1), (last, 1))
    )
    try:
        return _between(curve, np.clip(limits, low, high), np.ones_like)[0]
    except FitError:
        if not np.isinf(limits).any():
            raise
        # A tail may swing for ever, as that of a slit's pattern does. Fade it out, and see if it matters where.
        reach = 500 * (last - first or curve.span)
        (near, _), (far, sizes) = (_faded(curve, limits, first, last, length) for length in (reach, 2 * reach))
        if not _is_small(np.abs(access.values_of(far - near)), far, far - near, sizes).all():
            raise
        return far


def _tail_length(curve: Curve, edge: float, side: int) -> float:
    """How far beyond `edge` the curve, or its uncertainty, still adds to the integral; maybe for ever."""
    distances = curve.span * _LADDER
    x = edge + side * distances
    values = np.abs(curve.values(x))
    areas = (values + uncertainties(curve.errors(x))) * distances
    # Parts of a formula may overflow long after the whole has vanished.
    is_sound = np.logical_and.accumulate(np.isfinite(areas))
    values, areas = values[is_sound], areas[is_sound]
    needed = np.flatnonzero(areas > 1e-14 * areas.max(initial=0)).max(initial=0) + 1
    if needed < areas.size:
        return float(distances[needed])
    if not values[-5:].max(initial=0) < 1e-14 * values.max(initial=0):
        raise FitError(
            f"The integral to {side * math.inf} diverges, as the model does not fall to zero there, or is not defined. "
            "Give a finite limit, or leave out a constant background."
        )
    return math.inf


def _faded(curve: Curve, limits: Floats, first: float, last: float, length: float) -> tuple[Measurement, Floats]:
    def window(x: Floats) -> Floats:
        # What a tail of 1/x² loses falls as 1/length, so two lengths together lose nothing (Richardson).
        beyond = np.abs(x - np.clip(x, first, last)) / length
        return np.asarray(2 * np.exp(-((beyond / 2) ** 8)) - np.exp(-(beyond**8)))

    return _between(curve, np.clip(limits, first - 3.2 * length, last + 3.2 * length), window)


def _between(curve: Curve, limits: Floats, window: Window) -> tuple[Measurement, Floats]:
    """The integrals of the curve times `window`, and of its size. NaN in a limit passes through."""
    unsettled = FitError(
        "The integral diverges, or converges too slowly to be found: the model has a pole between the limits, swings "
        "too often, or falls off too slowly."
    )
    if np.isinf(limits).any():
        raise unsettled
    cuts = np.unique(limits[~np.isnan(limits)])
    # For each integral, how it counts the stretch between two neighbouring limits: 1, −1 or 0.
    signs = 1.0 * (cuts[:-1] < limits[1, :, None]) - (cuts[:-1] < limits[0, :, None])
    is_missing = np.isnan(limits).any(axis=0)
    signs[is_missing] = 0
    edges = np.union1d(cuts, _landmarks(curve))
    stretches = np.searchsorted(cuts, edges[:-1], side="right") - 1
    is_used = np.append(signs.any(axis=0), False)[stretches]
    panels, doubts = _refined(curve, np.array([edges[:-1], edges[1:]])[:, is_used], cuts, window)

    def summed(panels: Floats) -> tuple[Measurement, Floats]:
        x, weights = _rule(panels, window)
        rows = np.repeat(np.searchsorted(cuts, panels[0], side="right") - 1, _NODES.size)
        matrix = assemble(rows, np.arange(x.size), weights.reshape(-1), (signs.shape[1], x.size))
        values = curve.values(x).reshape(-1)
        errors = Jacobian(is_missing.shape)
        if x.size:
            errors = curve.errors(x).mapped(matrix, signs.shape[1:]).mapped(signs, is_missing.shape)
        areas = np.where(is_missing, np.nan, signs @ (matrix @ values))
        return access.from_parts(areas, errors, None), np.abs(signs) @ (matrix @ np.abs(values))

    (coarse, _), (fine, sizes) = summed(panels), summed(_halved(panels))
    if not (_is_small(np.abs(signs) @ doubts, fine, fine - coarse, sizes) | is_missing).all():
        raise unsettled
    return fine, sizes


def _is_small(doubts: Floats, areas: Measurement, change: Measurement, sizes: Floats) -> np.ndarray:
    """Whether the doubt about the values is, and also the change of their errors from one estimate to the next."""
    u, harmless = np.asarray(access.quiet_u(areas)), _HARMLESS * sizes
    has_value = doubts <= np.clip(0.03 * u, harmless, _ACCEPTED * sizes)
    return np.asarray(has_value & (access.quiet_u(change) <= 1e-3 * u + harmless))


def _landmarks(curve: Curve) -> Floats:
    """The first edges of panels: dense where the data are, ever wider beyond, and where a parameter may put a kink."""
    measured, distances = curve.measured, curve.span * _LADDER
    within = measured[:: min(1 + measured.size // 100, 8)]
    return np.concatenate([within, measured[0] - distances, measured[-1] + distances, curve.p, [0.0]])


def _rule(panels: Floats, window: Window) -> tuple[Floats, Floats]:
    """Gauss's nodes and weights, with a row for each panel."""
    half = (panels[1] - panels[0])[:, None] / 2
    x = panels[0][:, None] + half * (1 + _NODES)
    return x, half * _WEIGHTS * window(x)


def _halved(panels: Floats) -> Floats:
    middles = panels.mean(axis=0)
    return np.hstack([[panels[0], middles], [middles, panels[1]]])


def _refined(curve: Curve, panels: Floats, cuts: Floats, window: Window) -> tuple[Floats, Floats]:
    """Halve panels until that changes nothing. With them comes the error that is left between each two cuts."""

    def terms(panels: Floats) -> Floats:
        x, weights = _rule(panels, window)
        values = curve.values(x)
        for place in x[~np.isfinite(values)][:1]:
            raise FitError(f"The model is not finite at x = {place:.6g}, so it has no integral between these limits.")
        return weights * values

    def judged(panels: Floats) -> Floats:
        """Rows of both edges, the error, and the integral of the size."""
        fine = np.hstack(np.split(terms(_halved(panels)), 2))
        return np.array([*panels, np.abs(fine.sum(axis=1) - terms(panels).sum(axis=1)), np.abs(fine).sum(axis=1)])

    table, most = judged(panels), panels.shape[1] + _MOST_PANELS
    for rounds_left in reversed(range(_MOST_ROUNDS)):
        low, high, errors, sizes = table
        stretches = np.searchsorted(cuts, low, side="right") - 1
        allowed = _AIM * np.bincount(stretches, sizes)[stretches]
        is_rough = (errors > allowed) & (high - low > 4096 * np.spacing(np.abs(low)))
        if not rounds_left or not is_rough.any() or low.size > most:
            break
        table = np.hstack([table[:, ~is_rough], judged(_halved(table[:2, is_rough]))])
    return table[:2], np.bincount(stretches, errors, max(cuts.size - 1, 0)).astype(float)
