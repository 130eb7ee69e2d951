"""Of parameters that give the same curve, the usual ones: positive sizes, small phases, and peaks in order."""

import itertools
import math
from collections.abc import Iterator, Mapping

import numpy as np

from unsicher.core.floats import Floats
from unsicher.fitting.start_values.landscape import ROUNDING, Landscape
from unsicher.fitting.start_values.problem import Problem
from unsicher.fitting.start_values.terms import Term


def usual_form(problem: Problem, p: Floats) -> Floats:
    """A parameter with a start keeps the sign of that, and is otherwise left alone."""
    if not problem.nonlinear:
        return p
    landscape = problem.landscape(p, problem.nonlinear)
    periods = {
        i: period
        for i in problem.nonlinear
        if i not in problem.known and (period := problem.periods.get(i) or _period_of_sine(landscape, p, i))
    }
    p = _with_usual_signs(problem, landscape, p, periods)
    for i, period in periods.items():
        p = _same_or_old(landscape, p, {i: _smallest(problem, i, p[i], period)})
    return _in_order(problem, landscape, p)


def with_small_phases(problem: Problem, p: Floats) -> Floats:
    free = problem.periods.keys() - problem.known.keys()
    return _changed(p, {i: _smallest(problem, i, p[i], problem.periods[i]) for i in free})


def _smallest(problem: Problem, position: int, phase: float, period: float) -> float:
    """Of the phases that differ by whole periods, the one nearest to zero that the bounds allow."""
    x, bounds = problem.sample.squares.x[0], problem.sample.bounds
    # As in sin(w*(x - x0)). Far from the points, x0 would be needlessly uncertain.
    origin = 0.0 if position in problem.periods else float(np.clip(0.0, x.min(), x.max()))
    turns = np.rint((origin - phase) / period)
    if bounds is not None:
        low, high = ((side[position] - phase) / period for side in bounds)
        turns = np.clip(turns, np.ceil(low), np.floor(high))
    return float(phase + period * turns)


def _changed(p: Floats, changes: Mapping[int, float]) -> Floats:
    other = p.copy()
    other[list(changes)] = list(changes.values())
    return other


def _alike(landscape: Landscape, p: Floats, others: list[Floats]) -> Floats:
    """`p`, and those others that give the same curve once their linear parameters follow."""
    trials = landscape.at(np.array([p, *others]))
    apart = ((trials.residuals - trials.residuals[0]) ** 2).sum(axis=1)
    return trials.rows((apart <= 1e-8 * trials.costs[0] + 1e6 * ROUNDING) & (trials.costs < np.inf)).p


def _same_or_old(landscape: Landscape, p: Floats, changes: Mapping[int, float]) -> Floats:
    alike = _alike(landscape, p, [_changed(p, changes)])
    return alike[1] if len(alike) > 1 else p


def _period_of_sine(landscape: Landscape, p: Floats, position: int) -> float | None:
    """For a sine of h, f(2h) − f(−2h) is 2·cos(ωh) times f(h) − f(−h)."""
    steps = (abs(p[position]) or 1.0) * np.geomspace(1e-8, 1e2, 21)
    rows = np.tile(p, (steps.size, 4, 1))
    rows[..., position] += steps[:, None] * [1, -1, 2, -2]
    values = landscape.sample.whitened(rows)
    near, far = values[:, 0] - values[:, 1], values[:, 2] - values[:, 3]
    cosines = (near * far).sum(axis=1) / (2 * (near * near).sum(axis=1))
    for i in np.flatnonzero(cosines < 0.99)[:1]:
        if cosines[i] > -1 and np.abs(far[i] - 2 * cosines[i] * near[i]).max() < 1e-8 * np.abs(near[i]).max():
            period = 2 * math.pi * float(steps[i]) / math.acos(cosines[i])
            # Whatever enters through one factor, as 1/p or abs(p) does, passes that test too.
            here, there = landscape.sample.whitened(np.array([p, _changed(p, {position: p[position] + period})]))
            return period if np.abs(there - here).max() < 1e-3 * np.abs(near[i]).max() else None
    return None


def _with_usual_signs(problem: Problem, landscape: Landscape, p: Floats, periods: Mapping[int, float]) -> Floats:
    wanted = np.array([-1.0 if problem.known.get(i, 0) < 0 else 1.0 for i in range(p.size)])
    # A width comes before an amplitude.
    weights = np.zeros(p.size)
    weights[landscape.amplitudes] = 1
    weights[[i for i in problem.nonlinear if i not in periods]] = p.size
    while wrong := (p * wanted < 0) @ weights:
        flips = [{i: -p[i]} for i in problem.nonlinear if p[i] * wanted[i] < 0 and i not in periods]
        turns = [
            {i: _smallest(problem, i, each, period)}
            for i, period in periods.items()
            for each in (-p[i], p[i] + period / 2, period / 2 - p[i])
        ]
        others = [{i: -p[i]} for i in problem.nonlinear if i not in problem.known] + turns
        changes = flips + turns + [other | flip for flip in flips for other in others]
        alike = _alike(landscape, p, [_changed(p, each) for each in changes])
        counts = (alike * wanted < 0) @ weights
        if not counts.min(initial=wrong) < wrong:
            break
        p = alike[counts.argmin()]
    return p


def _in_order(problem: Problem, landscape: Landscape, p: Floats) -> Floats:
    """Terms that can change places go by their centres, or else by their first parameters."""
    for group in _interchangeable(problem, landscape, p):
        places = np.array([[term.amplitude, *_own(problem, term)] for term in group])
        centres = [slot for slot in range(1, places.shape[1]) if _shifts(problem, p, group[0], places[0, slot])]
        left = list(np.argsort(p[places[:, (centres or [1])[0]]], kind="stable"))
        # A start for an amplitude says which term is meant.
        named = {}
        for index, amplitude in enumerate(places[:, 0]):
            if amplitude in problem.known:
                named[index] = left.pop(int(np.abs(p[places[left, 0]] - problem.known[amplitude]).argmin()))
        order = [named[index] if index in named else left.pop(0) for index in range(len(group))]
        p = _same_or_old(landscape, p, dict(zip(places.flat, p[places[order]].flat, strict=True)))
    return p


def _own(problem: Problem, term: Term) -> list[int]:
    return sorted(term.parameters.difference(*(other.parameters for other in problem.terms if other is not term)))


def _interchangeable(problem: Problem, landscape: Landscape, p: Floats) -> Iterator[list[Term]]:
    def swaps(first: Term, second: Term) -> bool:
        one, other = _own(problem, first), _own(problem, second)
        if len(one) != len(other):
            return False
        swapped = _changed(p, dict(zip(one + other, p[other + one], strict=True)))
        return len(_alike(landscape, p, [swapped])) == 2

    own = {term: _own(problem, term) for term in problem.terms if term.amplitude is not None}
    left = [term for term in own if own[term] and problem.known.keys().isdisjoint(own[term])]
    while len(left) > 1:
        group = [left[0], *(term for term in left[1:] if swaps(left[0], term))]
        left = list(itertools.filterfalse(group.__contains__, left))
        if len(group) > 1:
            yield group


def _shifts(problem: Problem, p: Floats, term: Term, position: int) -> bool:
    """Whether the parameter moves its term along x."""
    sample, x = problem.sample, problem.sample.x[0]
    alone = _changed(p, {i: 0.0 for i in problem.linear if i != term.amplitude})
    shift = 0.01 * float(np.ptp(x))
    here = sample.curves(sample.x, alone[None])
    there = sample.curves([x + shift, *sample.x[1:]], _changed(alone, {position: p[position] + shift})[None])
    return bool(np.nanmax(np.abs(there - here), initial=0) < 1e-4 * (np.nanmax(here) - np.nanmin(here)))
