"""The first minimum of a joint fit: the parts are searched one after the other, each holding what is known by then."""

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress

import numpy as np

from unsicher.core.floats import Floats
from unsicher.errors import FitError
from unsicher.fitting.model.differentiating import FunctionModel
from unsicher.fitting.model.guess import Guess
from unsicher.fitting.model.joint import JointModel, Part, blaming
from unsicher.fitting.solving.minimum import Bounds, Optimum, Squares, minimise, one_step, require_finite
from unsicher.fitting.start_values.aliases import may_be_alias
from unsicher.fitting.start_values.curve_features import pattern
from unsicher.fitting.start_values.problem import Problem
from unsicher.fitting.start_values.search import Search
from unsicher.fitting.start_values.second_look import MAY_BE_ALIAS, PLAINLY, UNEXPLAINED, pattern_left, poor_start
from unsicher.fitting.start_values.usual_form import usual_form
from unsicher.fitting.weighting.whitening import Whitening

# This many parts may have a turn at going first.
_LEADERS = 3
_CAREFUL_STEPS, _FEW_POINTS = 50, 30


class JointSearch:
    """As `CheckedSearch`. `known` holds the user's start values by position, and `expected` the priors' values."""

    def __init__(
        self,
        model: JointModel,
        known: Mapping[int, float],
        expected: Mapping[int, float],
        bounds: Bounds | None,
        guesses: Sequence[Guess | None],
    ) -> None:
        self.model, self.known, self.expected, self.bounds, self.guesses = model, known, expected, bounds, guesses
        self.doubts: list[str] = []
        self._chose_start = False

    @np.errstate(all="ignore")
    def __call__(self, squares: Squares) -> Optimum:
        optimum, aliased = self._first(squares), []
        for part, x in self.model.split(squares.x):
            values, design = optimum.values[part.rows], part.block(optimum.design) / part.factors
            if may_be_alias(part.model, x, part.own(optimum.p), values, design):
                aliased.append(part)
            elif self._chose_start and (
                doubt := pattern_left(self._alone(squares, part, part.model), values, part.data.layout)
            ):
                self.doubts.append(part.blamed(doubt))
        # A part with closer points, or a prior, may tell which alias is the true one.
        settled = {*self.expected, *(i for part in self.model.parts if part not in aliased for i in part.columns)}
        self.doubts += [
            part.blamed(MAY_BE_ALIAS) for part in aliased if self._frequency_is_open(part, optimum, settled)
        ][:1]
        return optimum

    def _frequency_is_open(self, part: Part, optimum: Optimum, settled: Collection[int]) -> bool:
        own, is_open = part.own(optimum.p), ~np.isin(part.columns, list(settled))
        model = _holding(part, own, ~is_open)
        return bool(is_open.any()) and may_be_alias(
            model, part.data.x_values, own[is_open], *model.linearised(part.data.x_values, own[is_open])
        )

    def _alone(self, squares: Squares, part: Part, model: FunctionModel) -> Squares:
        sigma = squares.whitening_to_start.sigma[part.rows]
        return Squares(model, part.data.x_values, part.data.y_values, Whitening(sigma))

    def _first(self, squares: Squares) -> Optimum:
        if not self.known:
            return self._searched(squares, {})
        is_whole = len(self.known) == len(self.model.names)
        if is_whole:
            start = np.array([self.known[position] for position in range(len(self.known))])
            require_finite(self.model, start, self.model.values(squares.x, start), np.zeros(0), "at the start,")
        try:
            optimum = self._minimum(squares, start) if is_whole else self._searched(squares, self.known)
        except FitError:
            with suppress(FitError):
                return self._searched(squares, {})
            raise
        if self._leaves_pattern(squares, optimum, UNEXPLAINED):
            chose_start = self._chose_start
            with suppress(FitError):
                rival = self._searched(squares, {})
                if squares.cost(rival) < squares.cost(optimum) * np.exp(-PLAINLY / max(optimum.projection.dof, 1)):
                    self.doubts.append(poor_start(self.model, rival.p))
            self._chose_start = chose_start and not self.doubts
        return optimum

    def _minimum(self, squares: Squares, p: Floats) -> Optimum:
        """With many parts, careful steps come first: the trust region that a poor start calls for is dense."""
        cost = np.inf
        with suppress(FitError):
            for _ in range(_CAREFUL_STEPS * self.model.is_sparse):
                there = one_step(squares, p, self.bounds)
                if not squares.cost(there) < 0.99 * cost:
                    break
                cost, p = squares.cost(there), there.p
        return minimise(squares, p, self.bounds)

    def _searched(self, squares: Squares, known: Mapping[int, float]) -> Optimum:
        """A narrow prior may be what determines a parameter, and a wide one is a poor start. So both are tried."""
        parts = sorted(range(len(self.model.parts)), key=lambda i: -self.model.parts[i].data.y.size)
        holds = [{**self.expected, **known}, known] if self.expected.keys() - known.keys() else [known]
        found, failures = [], []
        for leader in range(min(len(parts), _LEADERS)):
            for held in holds:
                try:
                    start = self._start(squares, parts[leader:] + parts[:leader], held)
                    found.append(self._minimum(squares, squares.feasible(start, self.bounds)))
                except FitError as error:
                    failures.append(error)
            if found and not self._leaves_pattern(squares, min(found, key=squares.cost), 0.0):
                break
        if not found:
            raise failures[0]
        # Of minima that are alike, the first stays.
        least = min(map(squares.cost, found))
        return next(each for each in found if squares.cost(each) <= least * (1 + 1e-6))

    def _start(self, squares: Squares, order: list[int], held: Mapping[int, float]) -> Floats:
        p = np.array([held.get(position, np.nan) for position in range(len(self.model.names))])
        earlier: dict[tuple[str, ...], Floats] = {}
        for part, guess in ((self.model.parts[i], self.guesses[i]) for i in order):
            own = part.own(p)
            if not (open_ := np.isnan(own)).any():
                continue
            model = _holding(part, own, ~open_)
            alone = self._alone(squares, part, model)
            with blaming(part.label):
                problem = Problem(model, alone, {}, self._bounds_of(part, open_))
                found = start_of(problem, guess, earlier.get(model.names))
            self._chose_start |= bool(problem.nonlinear)
            earlier[model.names] = found
            p[part.columns[open_]] = (found - part.offsets[open_]) / part.factors[open_]
        return p if self.bounds is None else np.clip(p, *self.bounds)

    def _bounds_of(self, part: Part, chosen: np.ndarray) -> Bounds | None:
        return self.bounds and (part.own(self.bounds[0])[chosen], part.own(self.bounds[1])[chosen])

    def _leaves_pattern(self, squares: Squares, optimum: Optimum, least_share: float) -> bool:
        """In any part, or else more than its noise could be, since a few points show no pattern."""
        plain = np.sqrt(9 + 2 * np.log(len(self.model.parts)))
        for part in self.model.parts:
            y = squares.target[part.rows]
            misses, spread = y - optimum.values[part.rows], part.data.layout.centred(y)
            share = misses @ misses / (spread @ spread)
            is_plain = y.size > 2 and pattern(part.data.layout.order(part.data.x_values[0]), misses)[1] > plain
            if share > max(least_share, 1e-20) and (is_plain or (share > 0.3 and y.size < _FEW_POINTS)):
                return True
        return False


def _holding(part: Part, own: Floats, held: np.ndarray) -> FunctionModel:
    return part.model.holding(dict(zip(np.array(part.model.names)[held].tolist(), own[held], strict=True)))


def start_of(problem: Problem, guess: Guess | None = None, like: Floats | None = None) -> Floats:
    """The best minimum of one part, which need not determine all parameters. `like` is that of a similar part."""
    return usual_form(problem, Search(problem).find(guess, like)[0].p)
