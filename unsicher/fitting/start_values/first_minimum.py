"""The first minimum of a model that the user wrote: from start values, or by a search."""

import copy
from collections.abc import Mapping
from contextlib import suppress
from functools import partial

import numpy as np

from unsicher.core.floats import Floats, all_finite
from unsicher.errors import FitError
from unsicher.fitting.model.differentiating import FunctionModel
from unsicher.fitting.model.guess import Guess
from unsicher.fitting.solving.minimum import Bounds, Optimum, Squares, minimise, require_finite, solve_linear
from unsicher.fitting.start_values.problem import Problem
from unsicher.fitting.start_values.ranking import Minimum
from unsicher.fitting.start_values.search import Search
from unsicher.fitting.start_values.usual_form import usual_form, with_small_phases
from unsicher.fitting.weighting.factoring import MANY_POINTS
from unsicher.fitting.weighting.whitening import Whitening

# In χ², with uncertainties from the scatter.
_PLAINLY_WORSE = 4
_REHEARSED_SHARE, _MOST_LEVERAGE = 20, 0.1


def first_minimum(
    model: FunctionModel, known: Mapping[int, float], bounds: Bounds | None, guess: Guess | None, squares: Squares
) -> tuple[Optimum, bool]:
    """The minimum, and whether a search found it.

    If a fit fails from the start values, a search first holds on to them and then goes without.
    """
    attempts = [partial(_searched, model, squares, kept, bounds, guess) for kept in ([known, {}] if known else [known])]
    with np.errstate(all="ignore"):
        if len(known) == len(model.names):
            start = np.array([known[position] for position in range(len(known))])
            values = model.values(squares.x, start)
            require_finite(model, start, values, np.zeros(0), "at the start,")
            attempts.insert(0, partial(minimise, squares, _rehearsed(squares, start, values, bounds), bounds))
        try:
            return attempts[0](), len(known) < len(model.names)
        except FitError:
            for attempt in attempts[1:]:
                with suppress(FitError):
                    return attempt(), True
            raise


def _rehearsed(squares: Squares, start: Floats, values: Floats, bounds: Bounds | None) -> Floats:
    """With many points, the first steps are taken on some of them. `values` are those at the start."""
    if values.size < MANY_POINTS or type(squares) is not Squares or squares.whitening_to_start.exact is not None:
        return start
    chosen = np.random.default_rng(0).integers(values.size, size=values.size // _REHEARSED_SHARE)
    x, weights = [each.reshape(-1)[chosen] for each in squares.x], Whitening(squares.whitening_to_start.scale[chosen])
    with suppress(Exception):  # the model may hold arrays of the full length
        model = copy.copy(squares.model)
        if np.array_equal(model.values(x, start), values[chosen]):
            found = minimise(Squares(model, x, squares.target[chosen], weights), start, bounds)
            # What rests on a few of the chosen points, as a narrow peak does, may have run astray.
            return found.p if found.leverages.max() < _MOST_LEVERAGE else start
    return start


def _searched(
    model: FunctionModel, squares: Squares, known: Mapping[int, float], bounds: Bounds | None, guess: Guess | None
) -> Optimum:
    problem = Problem(model, squares, known, bounds)
    if not problem.nonlinear and _is_linear(model, squares):
        model.is_linear = True
        if type(squares) is Squares:
            return minimise(squares, np.zeros(len(model.names)), bounds)
    minima = Search(problem).find(guess)
    poles = ~np.isfinite(model.values(squares.x, minima[0].p)) & (problem.sample.all_weights == 0)
    for x in squares.x[0].reshape(-1)[poles][:1]:
        raise FitError(f"The model is not finite at x = {x:g} for any start that was tried. Leave that point out.")
    optimum = _best(problem, minima)
    p = with_small_phases(problem, optimum.p)
    return optimum if np.array_equal(p, optimum.p) else minimise(squares, p, bounds)


def _best(problem: Problem, minima: list[Minimum]) -> Optimum:
    """On all points, under the true cost. A minimum that is plainly worse than one that fails is no answer."""
    squares, bounds = problem.sample.squares, problem.sample.bounds
    failures, best = [], None
    for minimum in (each for each in minima if each.score < minima[0].score + _PLAINLY_WORSE):
        try:
            found = minimise(squares, squares.feasible(usual_form(problem, minimum.p), bounds), bounds)
        except FitError as error:
            failures.append(error)
            continue
        if best is None or squares.cost(found) < squares.cost(best) * (1 - 1 / max(best.projection.dof, 2)):
            best = found
        if type(squares) is Squares and not problem.sample.is_part:
            break
    if best is None:
        raise failures[0]
    return best


def _is_linear(model: FunctionModel, squares: Squares) -> bool:
    """Whether the linear solution is what the model itself gives there."""
    if not all(map(all_finite, model.linearised(squares.x, np.zeros(len(model.names))))):
        return False
    optimum = solve_linear(Squares(model, squares.x, squares.target, squares.whitening_to_start))
    size = np.abs(model.design(squares.x, optimum.p) * optimum.p).max()
    agrees = np.abs(model.values(squares.x, optimum.p) - optimum.values).max() <= 1e-12 * size
    return bool(agrees) and model.is_differentiated_exactly
