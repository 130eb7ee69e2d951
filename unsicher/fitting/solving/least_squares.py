"""Least squares: fit under the weights, test the scatter, and find how the parameters depend on the inputs."""

from collections.abc import Callable
from functools import partial

import numpy as np

from unsicher.core.jacobian import Jacobian, combination
from unsicher.errors import FitError, FitWarning, warn
from unsicher.fitting.data import Data, flat_errors
from unsicher.fitting.model.base import Model
from unsicher.fitting.options import FitOptions
from unsicher.fitting.solving import doubts, final_errors
from unsicher.fitting.solving.estimate import Estimate
from unsicher.fitting.solving.goodness import goodness
from unsicher.fitting.solving.minimum import Bounds, Optimum, Squares, minimise
from unsicher.fitting.solving.reweighting import Reweighting, State
from unsicher.fitting.solving.solution import Solution
from unsicher.fitting.solving.true_x import SeriesErrors, TrueXSquares
from unsicher.fitting.weighting.point_errors import PointErrors
from unsicher.fitting.weighting.weights import Tangent, Weighting

# Finds the first minimum, from start values or by a search.
Search = Callable[[Squares], Optimum]


def least_squares(
    model: Model, data: Data, options: FitOptions, search: Search | None = None, bounds: Bounds | None = None
) -> Estimate:
    errors = PointErrors([flat_errors(data.y), *errors_of_x(data, options)], data.layout.owners)
    weighting = Weighting(errors, [data.y_values, *(x.reshape(-1) for x in data.x_values)], options)
    scale = _first_scale(weighting)
    needs_scatter = scale == "scatter" or not (weighting.scales_own or scale == "stated")
    require_points(weighting.used_count, len(model.names), needs_scatter)
    doubts.require_usable_errors(model, data, weighting)

    squares = Squares(model, data.x_values, data.y_values, weighting.first())
    optimum = search(squares) if search else minimise(squares, np.zeros(len(model.names)), None)
    rounds = Reweighting(model, data, weighting, bounds)
    state = settled(rounds, State(optimum, data.x_values, data.y_values))
    tangent = rounds.tangent(state)
    carried = model.carried(state.x, state.optimum.p, errors.series[1:])
    test = goodness(state.optimum, weighting, tangent, _constants(model, state, carried, errors))

    if scale == "larger":
        scale = "scatter" if test is None or test.chi2 > tangent.dof > 0 else "stated"
    if scale == "scatter":
        require_points(tangent.dof + len(model.names), len(model.names), True)
        if (
            options.uses_covariance
            and weighting.depends_on_result
            and (weighting.stated.has_shared or not weighting.scales_own)
        ):
            weighting.adjusts = "scale"
            state = rounds.settled(state)
            tangent = rounds.tangent(state)
        final = final_errors.from_scatter(state.optimum, weighting, tangent, data)
    else:
        final = final_errors.as_stated(weighting, tangent, data)
        scale = "added" if "found" in final.own else "stated"
    y_errors, *x_errors = final.series
    if scale == "scatter" or any(weighting.laws.values()):
        carried = model.carried(state.x, state.optimum.p, x_errors)

    optimum = state.optimum
    misses = combination(y_errors.shape, [(1.0, y_errors), (-1.0, carried)])
    solution = Solution(
        model, data, optimum, weighting, tangent, test, misses.mapped(optimum.rows, optimum.p.shape), scale
    )
    found = doubts.of_weights(solution)
    for message in (*doubts.of_scatter(solution), *found):
        warn(message, FitWarning)
    has_column = scale == "stated" and tangent.dof
    is_normalised = options.follows_errors and (scale == "added" or (scale == "stated" and test is not None))
    return estimate_of(solution, rounds, state, final, found)._replace(
        is_normalised=is_normalised,
        scatter_root=final_errors.scatter_root(optimum, weighting, optimum.rows, tangent.dof) if has_column else None,
        lacked_noise=options.scale == "auto" and bool(weighting.lacking.all()),
    )


def estimate_of(
    solution: Solution, rounds: Reweighting, state: State, final: final_errors.FinalErrors, found: list[str]
) -> Estimate:
    """`found` has the doubts that the user is warned of."""
    weighting, tangent, options = solution.weighting, solution.tangent, solution.weighting.options
    return Estimate(
        optimum=solution.optimum,
        errors=solution.errors,
        x=state.x,
        target=state.target,
        y_errors=final.series[0],
        x_errors=final.series[1:],
        options=options,
        dof=tangent.dof,
        goodness=solution.goodness,
        scale=solution.scale,
        is_normalised=options.follows_errors,
        own_errors=final.own,
        x_sets_weights=options.follows_errors and rounds.uses_x,
        shared_set_weights=options.follows_errors and weighting.weighted.has_shared,
        shared_misses=solution.shared_misses,
        objective=_objective(rounds, state, tangent),
        doubts=tuple(found),
    )


def _objective(rounds: Reweighting, state: State, tangent: Tangent) -> Callable[[Model], Squares]:
    weighting, optimum = rounds.weighting, state.optimum
    if not (rounds.uses_x and weighting.options.follows_errors):
        return partial(Squares, x=state.x, target=state.target, whitening=optimum.whitening)
    errors = SeriesErrors(weighting.roots, weighting.options.weights == "diagonal", weighting.constrains)
    return partial(TrueXSquares, x=state.x, target=state.target, fitted=optimum, factors=tangent.factors, errors=errors)


def errors_of_x(data: Data, options: FitOptions) -> list[Jacobian]:
    ignored = options.x_errors == "ignore"
    return [Jacobian((x.size,)) if ignored else flat_errors(x) for x in data.predictors]


def require_points(points: int, parameters: int, needs_scatter: bool) -> None:
    if points < parameters:
        raise FitError(f"Too few points: {points} cannot determine {parameters} parameters.")
    if points == parameters and needs_scatter:
        raise FitError(
            f"Too few points: {points} points leave no scatter about a model with {parameters} parameters. Give y an "
            "uncertainty, or measure more."
        )


def _first_scale(weighting: Weighting) -> str:
    scale, is_uncertain = weighting.options.scale, any(weighting.errors.is_uncertain)
    if scale == "stated" and not is_uncertain:
        raise FitError('scale="stated" needs uncertainties, and these points have none. Pass Measurement(y, u).')
    return scale if is_uncertain else "scatter"


def settled(rounds: Reweighting, state: State) -> State:
    """From the first minimum to that under the weights which the result itself gives."""
    weighting = rounds.weighting
    if weighting.depends_on_result and weighting.options.follows_errors:
        state = rounds.settled(state)
    elif weighting.depends_on_result and any(weighting.errors.is_uncertain):
        weighting.renew(rounds.tangent(state), 1e-6)
    doubts.require_constraints_met(rounds.model, rounds.data, state)
    if state.optimum.projection.absorbs_redundant:
        weighting.constrains = True
        state = rounds.settled(state)
    return state


def _constants(model: Model, state: State, carried: Jacobian, errors: PointErrors) -> Jacobian:
    """The effect of the inputs that the model has of its own. They are held fixed, so they set no weights."""
    of_x = {source for series in errors.series[1:] for source in series.sources}
    if not of_x:
        return carried
    if of_x.issuperset(carried.sources):
        return Jacobian(carried.shape)
    return model.carried(state.x, state.optimum.p, [Jacobian(carried.shape)] * len(state.x))
