"""How a model is built, as far as trial values show: a sum of terms, most of them times a linear parameter."""

import itertools
import math
from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from unsicher.core.floats import Floats
from unsicher.fitting.start_values.sample import Sample

# With an amplitude this large, a term stands alone, whatever the size of the rest.
HUGE = 2.0**170
_STRAIGHT = 1e-12
_PERIODS = (math.pi / 2, math.pi, 2 * math.pi, 0.5, 1.0, 90.0, 180.0, 360.0)


class Term(NamedTuple):
    """All by position. The one term without an amplitude is what remains with all of them at zero."""

    amplitude: int | None
    parameters: frozenset[int]


def curves_of(terms: Sequence[Term], linear: Sequence[int], sample: Sample, rows: Floats) -> Floats:
    """For each row of parameters, the whitened curve of each term, with its amplitude at 1."""
    stack = np.repeat(rows[:, None], len(terms), axis=1)
    stack[..., linear] = 0.0
    scales = np.ones((len(terms), 1))
    for index, term in enumerate(terms):
        if term.amplitude is not None:
            stack[:, index, term.amplitude], scales[index] = HUGE, 1 / HUGE
    curves = sample.whitened(stack)
    curves *= scales
    return curves


def terms_of(sample: Sample, probes: Floats) -> list[Term]:
    """In `B*(1 - a*peak)` either B or a is linear. The choice that splits the model into the smaller terms wins."""
    choices = [_terms(sample, linear, probes) for linear in _linear_sets(sample, probes)]
    return min(choices, key=lambda terms: (max(len(term.parameters) for term in terms), terms[0].amplitude is None))


def _linear_sets(sample: Sample, probes: Floats) -> list[list[int]]:
    alone = [i for i in range(sample.size) if _is_straight(sample, probes, [i])]
    if _is_straight(sample, probes, alone):
        return [alone]
    clashes = {frozenset(pair) for pair in itertools.combinations(alone, 2) if not _is_straight(sample, probes, pair)}
    found = []
    for first in alone:
        chosen = [first]
        for other in alone:
            if other != first and not any(frozenset((other, each)) in clashes for each in chosen):
                chosen.append(other)
        found.append(tuple(sorted(chosen)))
    return [list(each) for each in dict.fromkeys(found)]


def _is_straight(sample: Sample, probes: Floats, positions: Collection[int]) -> bool:
    direction = np.zeros(probes.shape)
    factors = np.random.default_rng(0).uniform(1.3, 2.9, (len(probes), len(positions)))
    direction[:, list(positions)] = probes[:, list(positions)] * factors
    below, middle, above = sample.whitened(np.array([probes - direction, probes, probes + direction]))
    bends, sizes = np.abs(below + above - 2 * middle).max(axis=1), np.abs([below, above]).max(axis=(0, 2))
    # Near the end of the range of floats, a linear parameter too leads to infinity.
    return bool(np.all((bends <= _STRAIGHT * sizes + 1e-300) & (sizes < np.inf) | (np.abs(middle).max(axis=1) > 1e250)))


def _terms(sample: Sample, linear: list[int], probes: Floats) -> list[Term]:
    terms = [Term(amplitude, frozenset()) for amplitude in (None, *linear)]
    curves = curves_of(terms, linear, sample, probes)
    # What is left of the term without an amplitude, beside a huge one, counts for nothing.
    least = np.abs(curves).max(axis=2) * 1e-9 + np.abs(curves[:, :1]).max(axis=2) * (1e3 / HUGE)
    for position in (i for i in range(sample.size) if i not in linear):
        changed = probes.copy()
        changed[:, position] = np.roll(probes[:, position], 1)
        moves = ~(np.abs(curves_of(terms, linear, sample, changed) - curves).max(axis=2) <= least)
        moves &= np.isfinite(curves).all(axis=2) & np.isfinite(sample.whitened(changed)).all(axis=1, keepdims=True)
        terms = [Term(a, own | {position} if m else own) for (a, own), m in zip(terms, moves.any(axis=0), strict=True)]
    return terms if curves[:, 0].any() or not linear else terms[1:]


def periods_of(sample: Sample, probes: Floats, positions: Sequence[int]) -> dict[int, float]:
    """Of those parameters that are phases: in radians, degrees or turns, and also in a square of a sine."""
    # Not round, or x0 in sin(k*(x - x0)) would pass for a phase where k is 1.
    probes, found = probes[:24] * (1 + 1e-4 * math.e), {}
    for position in positions:
        rows = np.tile(probes, (1 + len(_PERIODS), 2, 1, 1))
        rows[..., position] = np.add.outer([0.0, *_PERIODS], [0.3, 0.437])[..., None]
        values = np.nan_to_num(sample.anywhere(rows.reshape(-1, sample.size))).reshape(*rows.shape[:3], -1)
        stirred = np.abs(values[0, 1] - values[0, 0]).max(axis=1)
        # Beside a huge trial value a phase drowns in rounding, so one probe that shows a period is enough.
        repeats = np.abs(values[1:] - values[0]).max(axis=(1, 3)) < 1e-8 * stirred
        repeats &= stirred > 1e-6 * np.abs(values[0, 0]).max(axis=1)
        for index in np.flatnonzero(repeats.any(axis=1))[:1]:
            found[position] = _PERIODS[index]
    return found
