"""How the points' own uncertainties follow their readings, as a percentage, √N or a logarithm makes them."""

from collections.abc import Callable, Sequence

import numpy as np

from unsicher.core.floats import Floats
from unsicher.fitting.weighting.trends import Regression, regressed

_EXACTLY = 1e-9
_SIGNIFICANT = 0.001
_SAMPLE = 200
# At a fitted value, no uncertainty falls below this share of the smallest stated one.
_FLOOR = 1e-3


# The uncertainties at fitted values.
ErrorLaw = Callable[[Floats], Floats]


def error_law(
    u: Floats,
    readings: Floats,
    fitted: Floats,
    along: Sequence[Floats],
    pulls: Floats,
    growth: Floats | None,
    only_evident: bool,
) -> ErrorLaw | None:
    """`pulls` are the residuals over their uncertainties, and `growth` is d(u²)/dy where that is known.

    A law is evident if the data show that u follows the noise of each reading, and not only the curve.
    """
    if not np.ptp(u) > _EXACTLY * u.max():
        return None
    with np.errstate(all="ignore"):
        law = _polynomial(u, readings) if growth is None else _growing(u, readings, growth)
        if law is None and u.all():
            law = _regressed(u, readings, fitted, along, pulls, only_evident)
    if law is None:
        return None
    unbounded, floor = law, _FLOOR * u.min(where=u > 0, initial=np.inf)

    def at(values: Floats) -> Floats:
        with np.errstate(all="ignore"):
            return np.clip(np.nan_to_num(unbounded(values), nan=floor), floor, u.max() / _FLOOR)

    return at


def complex_error_law(
    u: Floats,
    radial: Floats,
    readings: Floats,
    fitted: Floats,
    along: Sequence[Floats],
    pulls: Floats,
    only_evident: bool,
) -> ErrorLaw | None:
    """For the real and then the imaginary parts. Their errors follow each part's reading, or else the point's size.

    `radial` is the share of each point's uncertainty that tells how.
    """
    with np.errstate(all="ignore"):
        follows_parts = np.ptp(u) > _EXACTLY * u.max() and _polynomial(u, readings)
    if follows_parts:
        return error_law(u, readings, fitted, along, pulls, None, only_evident)
    total, sizes = _sizes(u) * radial, _sizes(readings)
    outwards = (pulls * readings).reshape(2, -1).sum(axis=0) / np.where(sizes > 0, sizes, np.inf)
    law = error_law(total, sizes, _sizes(fitted), [x[: sizes.size] for x in along], outwards, None, only_evident)
    if law is None:
        return None
    shares = np.divide(u.reshape(2, -1), total, out=np.full((2, total.size), 0.5**0.5), where=total > 0)
    return lambda values: np.ravel(shares * law(_sizes(values)))


def _sizes(parts: Floats) -> Floats:
    return np.asarray(np.hypot(*parts.reshape(2, -1)))


def _growing(u: Floats, readings: Floats, growth: Floats) -> ErrorLaw:
    return lambda values: np.sqrt(np.abs(u * u + growth * (values - readings)))


def _polynomial(u: Floats, readings: Floats) -> ErrorLaw | None:
    """Where u² is exactly a power of the reading, or a parabola in it or in its size."""
    variances, scale, middle = (u / u.max()) ** 2, np.abs(readings).max(), readings.mean()
    if not (span := np.ptp(readings)):
        return None
    forms: list[Callable[[Floats], list[Floats]]] = [
        lambda y: [np.abs(y / scale)],
        lambda y: [(y / scale) ** 2],
        lambda y: [((y - middle) / span) ** power for power in range(3)],
        lambda y: [np.abs(y / scale) ** power for power in range(3)],
    ]
    some = slice(None, None, 1 + u.size // _SAMPLE)
    sizes = np.maximum(variances, variances.min(where=variances > 0, initial=1.0))
    shares = variances[some] / sizes[some]
    for form in forms:
        columns = form(readings[some])
        design = (np.array(columns) / sizes[some]).T
        found = np.linalg.lstsq(design, shares)[0]
        # A few round numbers lie on a parabola by chance.
        if not np.abs(design @ found - shares).max() < _EXACTLY or np.unique(columns[-1]).size < 2 * len(columns):
            continue
        if np.all(np.abs(found @ form(readings) - variances) < _EXACTLY * sizes):
            return lambda values: u.max() * np.sqrt(np.abs(found @ form(values)))
    return None


def _regressed(
    u: Floats, readings: Floats, fitted: Floats, along: Sequence[Floats], pulls: Floats, only_evident: bool
) -> ErrorLaw | None:
    """log u as a line in the reading or in its logarithm, whichever follows the residuals better."""
    scale = np.abs(readings).max() or 1.0
    forms: list[Callable[[Floats], Floats]] = [lambda y: y / scale]
    if np.all(np.sign(readings) * np.sign(fitted) > 0):
        forms.append(lambda y: np.log(np.abs(y / scale)))
    logs, ones = np.log(u / u.max())[None], np.ones((1, u.size))
    causes = [(form(readings) - form(fitted))[None] for form in forms]
    *by_residual, by_pull = regressed(logs, [*causes, pulls[None]], [each[None] for each in (fitted, *along)], ones)
    # Large uncertainties have large residuals, which flatters the first test. That of the pulls is free of this.
    best = _best(by_residual)
    is_exact = by_residual[best].left < _EXACTLY * by_residual[best].response
    is_evident = bool(by_residual[best].p_value < _SIGNIFICANT and (is_exact or by_pull.p_value < 10 * _SIGNIFICANT))
    if only_evident and not is_evident:
        return None
    slope = by_residual[best].slope
    by_reading = regressed(logs, [form(readings)[None] for form in forms], [], ones)
    # The whole range of the readings tells the slope far better than their noise does, unless the two disagree.
    overall = _best(by_reading)
    if by_reading[overall].p_value < _SIGNIFICANT and _allows(by_residual[overall], by_reading[overall].slope):
        best, slope = overall, by_reading[overall].slope
    elif not is_evident:
        return None
    form = forms[best]
    return lambda values: u * np.exp(slope * (form(values) - form(readings)))


def _best(regressions: Sequence[Regression]) -> int:
    return int(np.argmin([each.left for each in regressions]))


def _allows(found: Regression, slope: Floats) -> bool:
    """Whether the slope lies within three standard errors of the one that was found."""
    return bool((slope - found.slope) ** 2 * found.cause * found.dof <= 9 * found.left)
