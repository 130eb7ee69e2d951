"""Place terms of a model one at a time, each on what the others leave: by random draws, scans and descents."""

from collections.abc import Sequence

import numpy as np

from unsicher.core.floats import Floats
from unsicher.fitting.start_values.candidates import Candidates, within_period
from unsicher.fitting.start_values.landscape import Landscape
from unsicher.fitting.start_values.line_scan import Line, scanned
from unsicher.fitting.start_values.problem import Problem
from unsicher.fitting.start_values.ranking import minima_below
from unsicher.fitting.start_values.terms import Term

# Random draws for each parameter of a term, and values that a scan may put between its first ones.
_DRAWS, _BETWEEN = 200, 400
_BEST, _MOST_SWEEPS, _STEPS = 60, 3, 10


class Placer:
    """The user's start values stay as they are. What a scan learns of a parameter guides the later draws."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self._lines: dict[int, Line] = {}
        # A model that takes one trial at a time gets fewer, and meets extreme values only if the likely ones fail.
        self.looks_far = problem.sample.curves.broadcasts
        self._effort = 1.0 if problem.sample.curves.broadcasts else 0.4

    def placed(self, taken: Sequence[Term], p: Floats, keeps: bool = False) -> Floats:
        """Rows of parameters near minima, the best first. With `keeps`, a term may also stay where it is in `p`."""
        problem, rows = self.problem, p[None]
        active = [term for term in problem.terms if term not in taken]
        for term in taken:
            settled, candidates = self._unknown_in(active), self._candidates(rows[0], active)
            active = [each for each in problem.terms if each in active or each is term]
            together = problem.landscape(rows[0], self._unknown_in(active), active)
            own = sorted(self._unknown_in([term]) - settled)
            starts = [rows[:1]] if keeps or len(own) < 2 else []
            if len(own) > 1:
                starts.append(self._best_drawn(problem.landscape(rows[0], own, active), rows[0], candidates))
            if keeps or len(own) != 1:
                rows = _descended(together, np.concatenate(starts))
            positions = sorted(self._unknown_in([term])) if keeps or not own else own
            for _ in range(_MOST_SWEEPS if len(own) > 1 else 1):
                before = together.at(rows[:1]).costs[0]
                for position in positions:
                    dips = self._dips(problem.landscape(rows[0], [position], active), rows[0], candidates)
                    rows = _descended(together, np.concatenate([rows[:2], dips]))
                if not together.at(rows[:1]).costs[0] < 0.9 * before:
                    break
        return rows

    def _unknown_in(self, terms: Sequence[Term]) -> frozenset[int]:
        return self.problem.unknown & {i for term in terms for i in term.parameters}

    def _candidates(self, p: Floats, placed: list[Term]) -> Candidates:
        problem, squares = self.problem, self.problem.sample.squares
        left = squares.target
        if placed:
            p = problem.landscape(p, [], placed).at(p[None]).p[0]
            left = problem.sample.misses(p)
            if problem.terms[0].amplitude is None and problem.terms[0] not in placed:
                # The model cannot switch this term off.
                p[problem.linear] = 0.0
                left += squares.target - problem.sample.misses(p)
        return Candidates(squares.x, squares.target, left, self.looks_far, problem.sample.layout.is_complex)

    def _dips(self, landscape: Landscape, p: Floats, candidates: Candidates) -> Floats:
        (position,) = landscape.varied
        period = self.problem.periods.get(position)
        self._lines[position] = line = scanned(landscape, p, candidates, period, int(_BETWEEN * self._effort))
        return line.dips[:4]

    def _best_drawn(self, landscape: Landscape, p: Floats, candidates: Candidates) -> Floats:
        random, periods = self.problem.random, self.problem.periods
        count = int(_DRAWS * self._effort) * len(landscape.varied)
        drawn = candidates.drawn(random, (count, len(landscape.varied)), 0.1 * self.looks_far)
        for column, position in zip(drawn.T, landscape.varied, strict=True):
            if line := self._lines.get(position):
                for values, share in ((line.telling, 0.9), (line.from_spectrum, 0.6), (p[[position]], 0.2)):
                    if values.size:
                        column[:] = np.where(random.random(count) < share, random.choice(values, count), column)
        drawn[::4] = candidates.for_a_peak(random, drawn[::4].shape)
        rows = np.tile(p, (count, 1))
        rows[:, landscape.varied] = drawn
        for position in sorted(periods.keys() & landscape.varied):
            rows[:, position] = within_period(rows[:, position], periods[position])
            rows[1::2, position] = periods[position] * random.uniform(-0.5, 0.5, count // 2)
        trials = landscape.at(rows)
        rows = trials.p[np.unique(trials.costs, return_index=True)[1]]
        if landscape.sample.are_too_fast(rows[:_BEST]).any():
            rows = rows[np.argsort(landscape.sample.are_too_fast(rows), kind="stable")]
        # The very best often lie in one valley.
        return np.concatenate([rows[:5], rows[5:_BEST:10]])


def _descended(landscape: Landscape, rows: Floats) -> Floats:
    found = minima_below(landscape, rows, _STEPS)
    return np.array([each.p for each in found]) if found else rows
