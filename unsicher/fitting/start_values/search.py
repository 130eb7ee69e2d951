"""The search for the best minimum, which goes the same way each time.

The terms of the model are placed one at a time, each on what the others leave. Then, for as long as that promises
something, some are taken out and placed again.
"""

import math
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from unsicher.core.floats import Floats
from unsicher.errors import FitError
from unsicher.fitting.model.differentiating import FunctionModel
from unsicher.fitting.solving.minimum import Bounds, Squares
from unsicher.fitting.start_values.candidates import Candidates, within_period
from unsicher.fitting.start_values.curve_features import pattern
from unsicher.fitting.start_values.landscape import ROUNDING, Landscape, Trials
from unsicher.fitting.start_values.line_scan import Line, scanned
from unsicher.fitting.start_values.sample import Sample
from unsicher.fitting.start_values.terms import Term, periods_of, terms_of

_PROBES = 32
# In values of the model; a few seconds.
_MOST_WORK = 3.5e7
# What it counts in χ², with uncertainties from the scatter, if a curve goes e times as far between the points.
_DETOUR = 3.0


class Minimum(NamedTuple):
    """Differences of `misfit` are those of χ², with uncertainties from the scatter. `score` adds what breaks a tie."""

    score: float
    misfit: float
    p: Floats


class Search:
    """`known` holds start values by position. They stay as they are until all else is placed."""

    def __init__(
        self, model: FunctionModel, squares: Squares, known: Mapping[int, float], bounds: Bounds | None
    ) -> None:
        self.known, self._random = known, np.random.default_rng(0)
        self._candidates = Candidates(squares.x, squares.target, squares.target, far=True)
        self.sample = Sample(model, squares, bounds, self._drawn(_PROBES, len(model.names), 0.05))
        probes = self._finite_probes(model)
        self.terms = terms_of(self.sample, probes)
        self.linear = [term.amplitude for term in self.terms if term.amplitude is not None]
        self.nonlinear = [i for i in range(self.sample.size) if i not in self.linear]
        # A parameter that no probe could stir may still matter to any term.
        idle = frozenset(self.nonlinear).difference(*(term.parameters for term in self.terms))
        self.terms = [Term(amplitude, parameters | idle) for amplitude, parameters in self.terms]
        self.periods = periods_of(self.sample, probes, self.nonlinear)
        self._anchor = self._with_known(probes[0])
        self._lines: dict[int, Line] = {}
        # A model that takes one trial at a time gets fewer, and meets extreme values only if the likely ones fail.
        self._looks_far = True
        self._effort = 1.0 if self.sample.curves.broadcasts else 0.4
        # The best first.
        self.minima: list[Minimum] = []

    def _drawn(self, count: int, size: int, share_of_decades: float) -> Floats:
        return self._candidates.drawn(self._random, (count, size), share_of_decades)

    def _with_known(self, p: Floats) -> Floats:
        p = p.copy()
        p[..., list(self.known)] = list(self.known.values())
        return p

    def _finite_probes(self, model: FunctionModel) -> Floats:
        sample, found = self.sample, []
        for count, share_of_decades in ((2 * _PROBES, 0.1), (8 * _PROBES, 0.3), (32 * _PROBES, 0.7)):
            rows = self._drawn(count, sample.size, share_of_decades)
            if count > 2 * _PROBES:
                rows[::2] = self._with_known(rows[::2])
            if not found and count > 2 * _PROBES:
                sample.leave_out_gaps(rows)
            found += list(rows[np.abs(sample.whitened(rows)).max(axis=1) < 1e200])
            if len(found) >= _PROBES:
                break
        if not found:
            raise sample.curves.failure or FitError(
                "The model is not finite at any start that was tried. Check the formula, or give start values for "
                f"{', '.join(model.names)}."
            )
        return np.array(found[: 2 * _PROBES])

    def landscape(self, p: Floats, varied: Collection[int], active: Sequence[Term] | None = None) -> Landscape:
        return Landscape(self.sample, self.linear, active or self.terms, p, varied)

    def try_guesses(self, guesses: Sequence[Mapping[int, float]]) -> None:
        rows = self._with_known(np.array([[guess.get(i, 1.0) for i in range(self.sample.size)] for guess in guesses]))
        trials = self.landscape(rows[0], self.nonlinear).at(rows)
        self._note(trials.p[np.argsort(trials.costs, kind="stable")[:6]])

    def run(self) -> None:
        unknown = [i for i in self.nonlinear if i not in self.known]
        if not unknown:
            self._note(self._anchor[None])
        stale, rounds = 0, 0
        coarse, fine = self.sample.spacings
        while unknown and self.sample.curves.work < _MOST_WORK and stale < self._patience(len(unknown)):
            best = self.minima[0].score if self.minima else math.inf
            self._looks_far = self.sample.curves.broadcasts or rounds > 0
            self.sample.resolve(fine if rounds % 2 else coarse)
            self._note(self._round(rounds))
            stale = 0 if self.minima and self.minima[0].score < best - 1 else stale + 1
            rounds += 1
            if rounds in (1, 4) and self.sample.is_part and self.minima and not self.leaves_only_noise():
                self.sample.attend_to(self.sample.misses(self.minima[0].p))
                rows, self.minima = np.array([each.p for each in self.minima]), []
                self._note(rows)

    def leaves_only_noise(self) -> bool:
        share, sigmas = self._left() if self.minima else (1.0, math.inf)
        return share < 1e4 * ROUNDING or (sigmas < 3 and share < 0.5)

    def _left(self) -> tuple[float, float]:
        """The share of the signal that the best minimum leaves, and how plain a pattern that has."""
        sample = self.sample
        y, weights = sample.squares.target, sample.all_weights
        misses, signal = sample.misses(self.minima[0].p) * weights, (y - np.average(y, weights=weights**2)) * weights
        return float(misses @ misses / (signal @ signal)), pattern(sample.squares.x[0].reshape(-1), misses)[1]

    def _patience(self, unknown: int) -> int:
        """How many rounds in a row may bring nothing."""
        share, sigmas = self._left() if self.minima else (1.0, math.inf)
        if share < 1e4 * ROUNDING:
            return 0
        if sigmas > 3:
            return max(unknown**2 if share > 0.01 else unknown, 2)
        # Among few or noisy points, a wrong minimum shows no pattern.
        if share > 0.3 or (share > 0.01 and self.sample.target.size < 50):
            return min(unknown + 1, 4)
        return int(unknown > 1 and (self.sample.curves.broadcasts or len(self.terms) > 2))

    def _round(self, number: int) -> Floats:
        """Rows of parameters at or near minima."""
        p = self._with_known(self.minima[0].p) if self.minima else self._anchor
        free = [term for term in self.terms if not term.parameters <= self.known.keys()]
        taken = sorted(free, key=lambda term: len(term.parameters - self.known.keys()))
        if self.minima and len(free) > 1:
            if number % 3 == 1:
                for term in taken:
                    rows = self._placed_again([term], p, keeps=True)
                    p = rows[0]
                return rows
            count = (len(free), 0, 2)[number % 3]
            taken = [free[i] for i in self._random.permutation(len(free))[:count]]
        return self._placed_again(taken, p, keeps=False)

    def _placed_again(self, taken: list[Term], p: Floats, keeps: bool) -> Floats:
        """With `keeps`, the place that a term had is among those that it may get."""
        taken = sorted(taken, key=lambda term: term.amplitude is not None)
        active = [term for term in self.terms if term not in taken]
        rows = p[None]
        for term in taken:
            settled = self._free_in(active)
            active = [each for each in self.terms if each in active or each is term]
            own = sorted(term.parameters - settled - self.known.keys())
            if own:
                self._look_at_rest(rows[0], [each for each in active if each is not term])
            rows = self._placed(rows[0], active, own, sorted(term.parameters - self.known.keys()), keeps)
        return rows

    def _free_in(self, terms: Sequence[Term]) -> set[int]:
        return {i for term in terms for i in term.parameters} - self.known.keys()

    def _look_at_rest(self, p: Floats, others: list[Term]) -> None:
        sample = self.sample
        left = sample.squares.target
        if others and (self.terms[0] in others or self.terms[0].amplitude is not None):
            left = np.nan_to_num(sample.misses(self.landscape(p, [], others).at(p[None]).p[0]))
        self._candidates = Candidates(sample.squares.x, sample.squares.target, left, self._looks_far)

    def _placed(self, p: Floats, active: list[Term], own: list[int], scanned_too: list[int], keeps: bool) -> Floats:
        together = self.landscape(p, self._free_in(active), active)
        starts = [p[None]] if keeps or not own else []
        if len(own) > 1:
            starts.append(self._best_drawn(self.landscape(p, own, active), p))
        rows = self._descended(together, np.concatenate(starts), 10) if starts else p[None]
        for _ in range(3):
            before = together.at(rows[:1]).costs[0]
            for position in scanned_too if keeps or not own else own:
                along, period = self.landscape(rows[0], [position], active), self.periods.get(position)
                self._lines[position] = line = scanned(along, rows[0], self._candidates, period, self._count(400))
                rows = self._descended(together, np.concatenate([rows[:2], line.dips[:4]]), 10)
            if len(own) < 2 or not together.at(rows[:1]).costs[0] < 0.9 * before:
                break
        return rows

    def _count(self, usual: int) -> int:
        return int(usual * self._effort)

    def _best_drawn(self, landscape: Landscape, p: Floats) -> Floats:
        random, shape = self._random, (self._count(200) * len(landscape.varied), len(landscape.varied))
        drawn = self._drawn(*shape, 0.1)
        for column, position in zip(drawn.T, landscape.varied, strict=True):
            if line := self._lines.get(position):
                for values, share in ((line.telling, 0.9), (line.from_spectrum, 0.6), (p[[position]], 0.2)):
                    if values.size:
                        column[:] = np.where(random.random(shape[0]) < share, random.choice(values, shape[0]), column)
        drawn[::4] = self._candidates.for_a_peak(random, drawn[::4].shape)
        rows = np.repeat(p[None], shape[0], axis=0)
        rows[:, landscape.varied] = drawn
        for position in self.periods.keys() & landscape.varied:
            period = self.periods[position]
            rows[:, position] = within_period(rows[:, position], period)
            rows[1::2, position] = period * random.uniform(-0.5, 0.5, shape[0] // 2)
        trials = landscape.at(rows)
        rows = trials.p[np.unique(trials.costs, return_index=True)[1][:60]]
        rows = rows[np.argsort(self.sample.are_too_fast(rows), kind="stable")]
        return np.concatenate([rows[:5], rows[5::10]])

    def _descended(self, landscape: Landscape, rows: Floats, steps: int) -> Floats:
        """The best first."""
        found = self._ranked(landscape, landscape.descended(rows, steps))
        return np.array([each.p for each in found]) if found else rows

    def _ranked(self, landscape: Landscape, trials: Trials) -> list[Minimum]:
        """Of minima that fit equally well, the better varies less between the points, or has the smaller phase."""
        p = trials.p
        changes = landscape.derivatives(p, 1e-10 * p[:, landscape.varied])
        sharpness = np.log1p(1e10 * np.linalg.norm(changes, axis=2) / self.sample.length).sum(axis=1)
        misfits = landscape.dof * np.log(trials.costs)
        scores = misfits + _DETOUR * np.log(self.sample.detours(p)) + 0.05 * sharpness
        return _distinct(list(map(Minimum, scores, misfits, p)))

    def _note(self, rows: Floats) -> None:
        landscape = self.landscape(rows[0], self.nonlinear)
        found = self._ranked(landscape, landscape.descended(rows[:6], 60))
        self.minima = _distinct([*self.minima, *found])[:6]


def _distinct(minima: list[Minimum]) -> list[Minimum]:
    kept: list[Minimum] = []
    for each in sorted(minima, key=lambda each: each.score):
        if all(abs(each.misfit - other.misfit) > 0.02 for other in kept):
            kept.append(each)
    return kept
