"""The limit of a function at a point, from samples on a ladder of steps towards it from either side.

Samples have a row for each of `STEPS` and a column for each function. A limit is a weighted sum of the samples.
The first rungs that settle count, since nearer to the point rounding may be all that is left of a quotient.
"""

import numpy as np
from numpy.typing import NDArray

from unsicher.core.floats import Floats

_RATIO = 3.0
_REGULAR = 27
# The last rungs are for limits that come slowly, as that of √x·ln x does.
_RUNGS = np.concatenate([_RATIO ** -np.arange(_REGULAR), [1e-14, 1e-17, 1e-21, 1e-26, 1e-33, 1e-42, 1e-54]])
STEPS = np.concatenate([_RUNGS, -_RUNGS])
# Steps so short that a function which is defined on neither has its point outside the domain.
BESIDE = [21, 21 + _RUNGS.size]
# The shortest steps that still leave a point which is not 0. If rounding spoils a function, it does so here.
CLOSEST = np.add.outer([0, _RUNGS.size], np.arange(_REGULAR - 4, _REGULAR)).reshape(-1)

_TOLERANCE, _ROUNDING = 1e-6, 1e-13
# So many estimates from the top must bear out a limit, lest the steps have passed over a narrow peak.
_WITNESSES = 4
_LAST_TO_GROW = 6
# Stands for what is not finite, so that a weight of zero cancels it.
_HUGE = 1e200


def _extrapolation(powers: tuple[int, ...], sign: int) -> Floats:
    """Richardson's weights that rid the even or the odd part of these powers of the step: a row for each rung."""
    rows = np.eye(_REGULAR, _RUNGS.size)
    for power in powers:
        rows = rows[1:] + (rows[1:] - rows[:-1]) / (_RATIO**power - 1)
    return np.hstack([rows, sign * rows]) / 2


_EVEN, _ODD = _extrapolation((2, 4, 6), 1), _extrapolation((1, 3, 5), -1)
_COUNT = len(_EVEN) - 1
_CHANGES = np.diff(np.eye(STEPS.size), axis=0)
# What an estimate misses, the jump between the sides, and what either side changes on its last rung.
_CHECKS = np.vstack([np.diff(_EVEN, axis=0), _ODD[1:], _CHANGES[3:][:_COUNT], _CHANGES[_RUNGS.size + 3 :][:_COUNT]])
# The limits to choose from: extrapolations, single samples, and none.
WEIGHTS = np.vstack([_EVEN[1:], np.eye(STEPS.size), np.full(STEPS.size, np.nan)])
NONE = len(WEIGHTS) - 1

Choices = NDArray[np.intp]


def limits(samples: Floats, choices: Choices) -> Floats:
    found: Floats = (WEIGHTS[choices].T * np.where(np.isfinite(samples), samples, 0.0)).sum(axis=0)
    return found


def smooth(samples: Floats) -> tuple[Choices, Floats]:
    """The rows of `WEIGHTS` for functions that are smooth across the point, and the errors of their limits."""
    finite = np.isfinite(samples)
    checks = np.abs(_CHECKS @ np.where(finite, samples, _HUGE)).reshape(4, _COUNT, -1)
    sizes = np.maximum.accumulate(np.where(finite, np.abs(samples), 0.0)[:_COUNT])
    errors = np.maximum(checks[0] + checks[1], _ROUNDING * sizes)
    errors[:_WITNESSES] = np.maximum(errors[:_WITNESSES], 1e-3 * errors[_WITNESSES])
    # Next to a pole, a kink or mere rounding, extrapolating gains nothing on the samples themselves.
    settled = (errors < _TOLERANCE * sizes) & (errors < 1e-2 * np.maximum(checks[2], checks[3]))
    best = _best_of_first_run(settled, errors)
    return np.where(settled.any(axis=0), best, NONE), errors[best, np.arange(best.size)]


def from_the_sides(samples: Floats, needs_above: NDArray[np.bool_], needs_below: NDArray[np.bool_]) -> Choices:
    """The rows of `WEIGHTS` for any function. Two limits must agree, and a side that is not needed may have none."""
    (above, top), (below, bottom) = map(_from_one_side, np.split(samples, 2))
    columns = np.arange(above.size)
    jumps = np.abs(samples[above, columns] - samples[_RUNGS.size + below, columns]) > 10 * (top + bottom)
    has_above, has_below = np.isfinite(top), np.isfinite(bottom)
    exists = (has_above | has_below) & (has_above | ~needs_above) & (has_below | ~needs_below) & ~jumps
    return np.where(exists, _COUNT + np.where(top <= bottom, above, _RUNGS.size + below), NONE)


def _from_one_side(samples: Floats) -> tuple[Choices, Floats]:
    """The rung nearest to the limit, and its error, which is infinite where there is no limit."""
    samples = np.where(np.isfinite(samples), samples, np.nan)
    changes = np.abs(np.diff(samples, axis=0))
    errors, seen = np.maximum(changes[:-1], changes[1:]), np.fmax.accumulate(changes)[1:]
    rounding = _ROUNDING * np.fmax.accumulate(np.abs(samples))[2:]
    is_level = seen[-1] <= rounding[-1]
    # At a pole the changes grow, even if rounding makes them vanish in the end, as in (1 − cos x)/x³.
    fades = (errors < _TOLERANCE * seen) & (seen > rounding) & (seen <= seen[_LAST_TO_GROW])
    settled = fades | (is_level & np.isfinite(errors))
    best = _best_of_first_run(settled, errors)
    return best + 1, np.where(settled.any(axis=0), (errors + rounding)[best, np.arange(best.size)], np.inf)


def _best_of_first_run(settled: NDArray[np.bool_], errors: Floats) -> Choices:
    is_over = np.logical_or.accumulate(np.logical_or.accumulate(settled) & ~settled)
    best: Choices = np.where(settled & ~is_over, errors, np.inf).argmin(axis=0)
    return best
