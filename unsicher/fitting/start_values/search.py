"""The search for the best minimum, which goes the same way each time.

All terms of the model are placed. Then, for as long as that promises something, some are taken out and placed again.
"""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress

import numpy as np

from unsicher.core.floats import Floats
from unsicher.errors import FitError
from unsicher.fitting.model.guess import Guess
from unsicher.fitting.start_values.curve_features import pattern
from unsicher.fitting.start_values.landscape import ROUNDING
from unsicher.fitting.start_values.placing import Placer
from unsicher.fitting.start_values.problem import Problem
from unsicher.fitting.start_values.ranking import Minimum, distinct, minima_below
from unsicher.fitting.start_values.reciprocal import reciprocal

# In values of the model; a few seconds.
_MOST_WORK = 3.5e7
_KEPT, _STEPS = 6, 60
# A pattern of this many sigma is not taken for noise.
_PATTERN = 3.0


class Search:
    """`minima` has the best first."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self._placer = problem, Placer(problem)
        self.minima: list[Minimum] = []

    def find(self, guess: Guess | None, like: Floats | None = None) -> list[Minimum]:
        """The minima. The parameters of a `like` fit, or a model's own guess, may make the search needless."""
        sample = self.problem.sample
        if like is not None:
            self._try([dict(enumerate(like))])
        if guess is not None and not self._leaves_only_noise():
            names, guesses = sample.curves.model.names, guess(sample.squares.x[0].reshape(-1), sample.squares.target)
            self._try([{i: each[name] for i, name in enumerate(names) if name in each} for each in guesses])
        if not self._leaves_only_noise():
            self._run()
        if not self.minima:
            raise FitError("The fit did not converge from any start. Give start values.")
        return self.minima

    def _try(self, guesses: Sequence[Mapping[int, float]]) -> None:
        problem = self.problem
        rows = np.array([[guess.get(i, 1.0) for i in range(problem.sample.size)] for guess in guesses])
        trials = problem.landscape(rows[0], problem.nonlinear).at(problem.with_known(rows))
        self._note(trials.p[np.argsort(trials.costs, kind="stable")])

    def _run(self) -> None:
        problem, sample = self.problem, self.problem.sample
        if not problem.unknown:
            return self._note(problem.anchor[None])
        stale, rounds = 0, 0
        while stale < self._patience() and (not rounds or sample.curves.work < _MOST_WORK):
            best = self.minima[0].score if self.minima else math.inf
            sample.resolve(sample.spacings[rounds % 2])
            self._note(self._round(rounds))
            if not rounds and sample.layout.is_complex and not self._leaves_only_noise():
                self._try_reciprocal()
            stale = 0 if self.minima and self.minima[0].score < best - 1 else stale + 1
            rounds, self._placer.looks_far = rounds + 1, True
            if rounds in (1, 4) and sample.is_part and self.minima and not self._leaves_only_noise():
                sample.attend_to(sample.misses(self.minima[0].p))
                rows, self.minima = np.array([each.p for each in self.minima]), []
                self._note(rows)

    def _try_reciprocal(self) -> None:
        with suppress(FitError):
            if problem := reciprocal(self.problem):
                other = Search(problem)
                other._note(other._round(0))
                if other.minima:
                    self._note(np.array([each.p for each in other.minima]))

    def _round(self, number: int) -> Floats:
        """After the first, in turn: each term by itself, any two, and all in any order."""
        problem, placer = self.problem, self._placer
        p = problem.with_known(self.minima[0].p) if self.minima else problem.anchor
        terms = [term for term in problem.terms if term.parameters & problem.unknown]
        terms.sort(key=lambda term: (term.amplitude is not None, len(term.parameters & problem.unknown)))
        if not self.minima or len(terms) == 1:
            return placer.placed(terms, p)
        if number % 3 != 1:
            return placer.placed([terms[i] for i in problem.random.permutation(len(terms))[: number % 3 or None]], p)
        rows = p[None]
        for term in terms:
            rows = placer.placed([term], rows[0], keeps=True)
        return rows

    def _note(self, rows: Floats) -> None:
        """Here the user's start values are set free."""
        found = minima_below(self.problem.landscape(rows[0], self.problem.nonlinear), rows[:_KEPT], _STEPS)
        self.minima = distinct([*self.minima, *found])[:_KEPT]

    def _left(self) -> tuple[float, float]:
        """The share of the signal that the best minimum leaves, and how plain a pattern that has."""
        if not self.minima:
            return 1.0, math.inf
        sample = self.problem.sample
        y, weights = sample.squares.target, sample.all_weights
        misses, signal = sample.misses(self.minima[0].p) * weights, sample.layout.about_constant(y, weights.__mul__)
        share = float(misses @ misses / (signal @ signal))
        return (share, pattern(sample.order, misses)[1]) if share > 1e4 * ROUNDING else (0.0, 0.0)

    def _leaves_only_noise(self) -> bool:
        share, sigmas = self._left()
        return sigmas < _PATTERN and not self._could_hide_pattern(share)

    def _could_hide_pattern(self, share: float) -> bool:
        """Among few or noisy points, a wrong minimum shows none."""
        return share > (0.3 if self.problem.sample.target.size >= 50 else 0.01)

    def _may_be_alias(self) -> bool:
        return not self.problem.known and bool(self.problem.sample.are_too_fast(self.minima[0].p[None])[0])

    def _patience(self) -> int:
        """How many rounds in a row may bring nothing."""
        (share, sigmas), unknown = self._left(), len(self.problem.unknown)
        if sigmas >= _PATTERN or self._may_be_alias():
            return max(unknown**2 if share > 0.01 else unknown, 2)
        if self._could_hide_pattern(share) or (share > 0 and self.minima[0].cancelling > 1.5):
            return min(unknown + 1, 4)
        is_cheap = self.problem.sample.curves.broadcasts
        return int(share > 0 and unknown > 1 and (is_cheap or len(self.problem.terms) > 2))
