"""Least squares: choose the weights and the scale, fit, and find how the parameters depend on the inputs."""

import math
from collections.abc import Callable

import numpy as np

from unsicher.core.jacobian import Jacobian, combination
from unsicher.core.matrices import Floats, dense, product, row_norms, triangular_root
from unsicher.core.source import Source, Traits
from unsicher.core.variance import uncertainties
from unsicher.errors import FitError, FitWarning, warn
from unsicher.fitting.data import Data, flat_errors
from unsicher.fitting.model.base import Model
from unsicher.fitting.options import FitOptions
from unsicher.fitting.solving.estimate import Estimate
from unsicher.fitting.solving.minimum import Bounds, Optimum, Squares, minimise
from unsicher.fitting.solving.projection import tail_probability
from unsicher.fitting.solving.reweighting import Reweighting, State
from unsicher.fitting.weighting.counts import TOLERATED_BIAS, count_bias, zero_counts
from unsicher.fitting.weighting.point_errors import PointErrors
from unsicher.fitting.weighting.whitening import Whitening

# Finds the first minimum, from start values or by a search.
Search = Callable[[Squares], Optimum]


def least_squares(
    model: Model, data: Data, options: FitOptions, search: Search | None = None, bounds: Bounds | None = None
) -> Estimate:
    y_errors, x_errors = flat_errors(data.y), errors_of_x(data, options)
    method = options.weights if options.weights in ("full", "diagonal") else "auto"
    errors = PointErrors([y_errors, *x_errors], method)
    follows_errors = options.weights not in ("equal", "given")
    x_matters = any(errors.own_sources[1:]) or (method != "auto" and any(each.terms for each in x_errors))
    rounds = Reweighting(model, data, errors, bounds, options.x_errors if x_matters else None)
    scale = _chosen_scale(options, errors)
    points = data.y.size if options.given_weights is None else int(np.count_nonzero(options.given_weights))
    require_points(points, len(model.names), scale)

    own_scale = errors.stated_scale() if scale == "stated" else 1.0
    squares = Squares(model, data.x_values, data.y_values, _first_weights(options, errors, x_matters, own_scale))
    optimum = search(squares) if search else minimise(squares, np.zeros(len(model.names)), None)
    state = State(optimum, data.x_values, data.y_values)
    if follows_errors and x_matters:
        state = rounds.settled(state, own_scale)
    _check_constraints(state)
    if state.optimum.projection.absorbs_redundant:
        errors.constrains = True
        state = rounds.settled(state, own_scale)
    dof = state.optimum.projection.dof - (data.y.size - points)
    chi2 = _chi2(state, rounds, follows_errors) if errors.has_own else None

    if options.scale == "auto" and scale == "stated":
        _warn_of_unstated_scatter(chi2 or 0.0, dof, only_x=not errors.own_sources[0])
    elif options.scale == "auto" and any(not source.traits.systematic for source in errors.disowned):
        warn(
            f"The points at index {errors.bare[:8].tolist()} have no uncertainty of their own, as the others do. So "
            'the scatter is added to all stated ones, which may overstate u. Give them one, or use scale="stated".',
            FitWarning,
        )
    scatter_root = None
    if scale == "larger":
        scale = "scatter" if chi2 is not None and chi2 > dof > 0 else "stated"
    if scale == "scatter":
        require_points(dof + len(model.names), len(model.names), scale)
        if follows_errors and state.optimum.whitening.has_shared:
            state = rounds.with_own_errors_from_scatter(state)
        y_errors, *x_errors = errors.shared()
        y_errors = combination(y_errors.shape, [(1.0, y_errors), (1.0, _scatter_errors(state.optimum, dof, data))])
    rows = np.ascontiguousarray(state.optimum.whitening.transposed(state.optimum.projection.basis).T)
    if scale == "stated" and dof:
        scatter_root = _scatter_root(state.optimum, rows, dof)
    carried = model.carried(state.x, state.optimum.p, x_errors)
    noise = combination(y_errors.shape, [(1.0, y_errors), (-1.0, carried)]).mapped(rows, (len(rows),))
    if follows_errors:
        _warn_of_count_bias(model, data, state, rows, noise)
    return Estimate(
        optimum=state.optimum,
        noise=noise,
        x=state.x,
        target=state.target,
        y_errors=y_errors,
        x_errors=x_errors,
        options=options,
        dof=dof,
        chi2=chi2,
        p_value=None if chi2 is None else tail_probability(chi2, dof),
        scale=scale,
        scatter_root=scatter_root,
        x_sets_weights=follows_errors and x_matters,
        has_unweighted=errors.has_unweighted or (bool(carried.terms) and not x_matters),
    )


def errors_of_x(data: Data, options: FitOptions) -> list[Jacobian]:
    ignored = options.x_errors == "ignore"
    return [Jacobian((x.size,)) if ignored else flat_errors(x) for x in data.predictors]


def require_points(points: int, parameters: int, scale: str) -> None:
    if points < parameters:
        raise FitError(f"Too few points: {points} cannot determine {parameters} parameters.")
    if points == parameters and scale == "scatter":
        raise FitError(
            f"Too few points: {points} points leave no scatter about a model with {parameters} parameters. Give y an "
            "uncertainty, or measure more."
        )


def _chosen_scale(options: FitOptions, errors: PointErrors) -> str:
    if options.scale == "stated" and not any(uncertainties(series).any() for series in errors.series):
        raise FitError('scale="stated" needs uncertainties, and these points have none. Pass Measurement(y, u).')
    if not errors.has_own and options.scale != "stated":
        return "scatter"
    if options.scale != "auto":
        return options.scale
    return "stated" if errors.states_noise else "larger"


def _first_weights(options: FitOptions, errors: PointErrors, x_matters: bool, own_scale: float) -> Whitening:
    """The weights as far as they are known before the model's slope is."""
    y_errors, equal = errors.series[0], np.ones(errors.size)
    if options.weights in ("equal", "given"):
        with np.errstate(divide="ignore"):
            return Whitening(equal if options.given_weights is None else options.given_weights**-0.5)
    stated = errors.own_sources[0] or not x_matters
    whitening = errors.whitening([1.0] + [0.0] * (len(errors.series) - 1), own_scale) if stated else Whitening(equal)
    for index in zero_counts(y_errors, whitening.sigma if errors.own_sources[0] else 0 * equal)[:1]:
        raise FitError(
            f"The count at index {index} is zero, and so has no uncertainty that least squares could use. "
            'Fit counts with us.fit(model, x, counts, likelihood="poisson").'
        )
    return Whitening(equal) if x_matters and whitening.exact is not None else whitening


def _check_constraints(state: State) -> None:
    optimum = state.optimum
    if optimum.whitening.exact is None:
        return
    points = np.flatnonzero(optimum.whitening.sigma == 0).tolist()
    what = f"points without an uncertainty (index {points[:8]})" if points else "exact combinations of points"
    if optimum.projection.violates(optimum.residuals, optimum.whitening.apply(state.target)):
        raise FitError(f'There are {what}, and the model cannot meet that. Give them one, or pass weights="equal".')
    advice = " If all others were divided by such a point, leave it out." * bool(points)
    warn(f"Among the uncertain data there are {what}. The fit takes that as an exact constraint.{advice}", FitWarning)


def _warn_of_unstated_scatter(chi2: float, dof: int, only_x: bool) -> None:
    """Who states an uncertainty for x alone has often left that of y to the scatter, so that is told sooner."""
    excess = math.sqrt(chi2 / dof) if dof else 0.0
    if excess > (2 if only_x else 10) and (tail_probability(chi2, dof) or 0.0) < 1e-6:
        start, remedy = (
            ("Only x has uncertainties of its own, and the", "Give y an uncertainty")
            if only_x
            else ("The", "Check the model and the uncertainties")
        )
        warn(
            f"{start} points scatter {excess:.0f} times as much as their uncertainties explain, so those of the result "
            f'are too small. {remedy}, or use scale="scatter".',
            FitWarning,
        )


def _chi2(state: State, rounds: Reweighting, follows_errors: bool) -> float:
    optimum = state.optimum
    if follows_errors:
        return optimum.projection.chi2(optimum.residuals)
    stated = rounds.whitening(rounds.factors(state.x, optimum.p))
    used = np.isfinite(optimum.whitening.sigma)
    residuals = stated.apply(np.where(used, state.target - optimum.values, 0.0))
    return float(np.sum(residuals**2, where=True if stated.exact is None else ~stated.exact))


def _scatter_size(optimum: Optimum, dof: int) -> float:
    """The factor on the own errors that makes χ² = dof."""
    residuals = optimum.residuals if optimum.whitening.exact is None else optimum.residuals[~optimum.whitening.exact]
    return float(row_norms(residuals[None, :])[0]) / math.sqrt(dof)


def _own_u(whitening: Whitening) -> Floats:
    u: Floats = whitening.own if whitening.own.ndim == 1 else row_norms(whitening.own)
    return np.where(np.isinf(u), 0.0, u)  # a point without weight


def _scatter_errors(optimum: Optimum, dof: int, data: Data) -> Jacobian:
    """New inputs in place of the points' own errors, with the pattern of the weights and the size of the scatter."""
    size, whitening = _scatter_size(optimum, dof), optimum.whitening
    traits = Traits(data.source_name("scatter"), data.y.unit and data.y.unit._difference, float(dof), joint=True)
    if whitening.is_banded and whitening.own.ndim == 2:
        source = Source(np.zeros(whitening.own.shape[1]), size, traits._replace(unit=None))
        return Jacobian.of(source).mapped(whitening.own, (data.y.size,))
    return Jacobian.of(Source(np.zeros(data.y.size), size * _own_u(whitening), traits))


def _scatter_root(optimum: Optimum, rows: Floats, dof: int) -> Floats:
    whitening = optimum.whitening
    if not whitening.has_shared and whitening.redundant is None:
        root = np.eye(len(rows))[:, optimum.projection.constraints :]
    else:
        own = rows * _own_u(whitening) if whitening.own.ndim == 1 else dense(product(rows, whitening.own))
        root = triangular_root(own)
    return root * _scatter_size(optimum, dof)


def _warn_of_count_bias(model: Model, data: Data, state: State, rows: Floats, noise: Jacobian) -> None:
    change = count_bias(flat_errors(data.y), state.target - state.optimum.values)
    if change is None:
        return
    factor = model.reported() @ state.optimum.projection.factor
    u = uncertainties(noise.mapped(factor, noise.shape))
    shares = np.abs(factor @ (rows @ change)) / np.where(u > 0, u, np.inf)
    if shares.max() > TOLERATED_BIAS:
        warn(
            f"Weights from the counts themselves bias {model.names[shares.argmax()]} by {shares.max():.2g} of its "
            'uncertainty. Fit counts with us.fit(model, x, counts, likelihood="poisson").',
            FitWarning,
        )
