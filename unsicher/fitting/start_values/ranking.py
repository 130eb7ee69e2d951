"""Which minimum is the better. Of two that fit equally well, it is the one that varies less between the points."""

from typing import NamedTuple

import numpy as np

from unsicher.core.floats import Floats
from unsicher.fitting.start_values.landscape import Landscape

# What a factor of e counts in χ²: in the way that a curve goes between the points, and in the size of a phase.
_DETOUR, _SHARPNESS = 3.0, 0.05
# Terms that cancel each other, as a dip inside a peak does, must gain up to this much.
_MOST_FOR_CANCELLING = 9.0


class Minimum(NamedTuple):
    """Differences of `misfit` are those of χ², with uncertainties from the scatter. `score` adds what breaks a tie."""

    score: float
    misfit: float
    p: Floats
    cancelling: float


def minima_below(landscape: Landscape, rows: Floats, steps: int) -> list[Minimum]:
    """Where these rows of parameters get in so many steps downhill, the best first."""
    trials, sample = landscape.descended(rows, steps), landscape.sample
    changes = landscape.derivatives(trials.p, 1e-10 * trials.p[:, landscape.varied])
    sharpness = np.log1p(1e10 * np.linalg.norm(changes, axis=2) / sample.length).sum(axis=1)
    misfits = landscape.dof * np.log(trials.costs)
    scores = misfits + _DETOUR * np.log(sample.detours(trials.p)) + _SHARPNESS * sharpness
    scores += np.minimum(6 * (trials.cancelling - 1), _MOST_FOR_CANCELLING)
    return distinct(list(map(Minimum, scores, misfits, trials.p, trials.cancelling)))


def distinct(minima: list[Minimum]) -> list[Minimum]:
    kept: list[Minimum] = []
    for each in sorted(minima, key=lambda each: each.score):
        if all(abs(each.misfit - other.misfit) > 0.02 for other in kept):
            kept.append(each)
    return kept
