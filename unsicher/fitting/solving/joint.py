"""A joint fit: the one solver on all points and the priors, and the share of each part in the result."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple, TypeVar

import numpy as np

from unsicher.core.floats import Floats
from unsicher.core.jacobian import Jacobian, combination
from unsicher.core.joining import concatenated
from unsicher.core.matrices import nonzeros
from unsicher.core.source import Source, Traits
from unsicher.errors import FitError, FitWarning, warn
from unsicher.fitting.data import Data, Layout, flat_errors
from unsicher.fitting.model.joint import JointModel, Part, blaming
from unsicher.fitting.options import FitOptions
from unsicher.fitting.solving import doubts, final_errors, poisson
from unsicher.fitting.solving.chances import chi2_tail
from unsicher.fitting.solving.estimate import Estimate
from unsicher.fitting.solving.final_errors import FinalErrors
from unsicher.fitting.solving.goodness import Goodness, goodness, tested_root
from unsicher.fitting.solving.least_squares import Search, errors_of_x, objective_of, require_points, settled
from unsicher.fitting.solving.minimum import Bounds, Squares
from unsicher.fitting.solving.part_shares import (
    Share,
    disagreement,
    few_points,
    repeated_point,
    shares_of,
    too_much_scatter,
)
from unsicher.fitting.solving.reweighting import Reweighting, State
from unsicher.fitting.solving.solution import Solution
from unsicher.fitting.weighting.joint import Block, JointWeighting
from unsicher.fitting.weighting.part_errors import StackedErrors
from unsicher.fitting.weighting.weights import Tangent, Weighting
from unsicher.measurement import access

_Series = TypeVar("_Series", Floats, Jacobian)


class Solved(NamedTuple):
    """`data` has all points as plain numbers. `parts` has what each part has of `estimate`."""

    data: Data
    estimate: Estimate
    parts: list[Estimate]


@dataclass(frozen=True)
class _JointLayout(Layout):
    places: JointModel | None = None

    def index(self, point: int | np.integer) -> int | str:
        return int(point) if self.places is None else self.places.index(int(point))


def solved_together(model: JointModel, options: FitOptions, search: Search, bounds: Bounds | None) -> Solved:
    count, none = max(len(part.data.predictors) for part in model.parts), np.zeros(model.priors.target.size)
    x = [
        np.concatenate(
            [*(_padded(part.data.x_values, i, np.zeros(part.data.y.size)).flat for part in model.parts), none]
        )
        for i in range(count)
    ]
    y = np.concatenate([*(part.data.y_values for part in model.parts), model.priors.target])
    layout = _JointLayout("tuple", ("x",) * count, (None,) * count, x, places=model)
    *predictors, target = (access.as_array(access.constant(each)) for each in (*x, y))
    data = Data(layout, predictors, target)
    require_points(y.size, len(model.names), options.scale == "scatter")
    solve = _of_counts if options.likelihood == "poisson" else partial(_least_squares, bounds=bounds)
    estimate, parts = solve(model, data, options, search)
    return Solved(Data(replace(layout, places=None), predictors, target), estimate, parts)


def _padded(series: Sequence[_Series], which: int, missing: _Series) -> _Series:
    return series[which] if which < len(series) else missing


def _stacked(of_blocks: Sequence[Sequence[Jacobian]]) -> list[Jacobian]:
    return [
        concatenated([_padded(series, which, Jacobian(series[0].shape)) for series in of_blocks])
        for which in range(max(map(len, of_blocks)))
    ]


def _weighting(model: JointModel, data: Data, options: FitOptions) -> JointWeighting:
    blocks = [
        Block(part.rows, part.columns, [flat_errors(part.data.y), *errors_of_x(part.data, options)])
        for part in model.parts
    ]
    of_points, priors = (
        {source for block in blocks for each in block.series for source in each.sources},
        model.priors.errors,
    )
    if priors.size and of_points.isdisjoint(priors.sources):
        # To the weights they are then just independent points, however many inputs lie behind them.
        priors = Jacobian.of(Source(np.zeros(priors.size), 1.0))
    blocks.append(Block(model.prior_rows, model.priors.columns, [priors]))
    errors = StackedErrors(_stacked([block.series for block in blocks]), of_points)
    weighting = JointWeighting(errors, [data.y_values, *data.x_values], options, blocks, model.tolerance)
    for part, own in zip(model.parts, weighting.parts, strict=True):
        with blaming(part.label):
            doubts.refuse_zero_counts(part.model, part.data, own)
            if not own.used_count:
                raise FitError("All its points have the weight 0. Leave the part out.")
            if not any(own.errors.is_uncertain):
                if options.scale == "stated":
                    raise FitError('scale="stated" needs uncertainties, and these points have none.')
                if own.used_count <= part.columns.size:
                    raise FitError(
                        f"Too few points: {own.used_count} leave no scatter about a model with {part.columns.size} "
                        "parameters. Give y an uncertainty, or measure more."
                    )
    return weighting


def _least_squares(
    model: JointModel, data: Data, options: FitOptions, search: Search, bounds: Bounds | None
) -> tuple[Estimate, list[Estimate]]:
    weighting = _weighting(model, data, options)
    rounds = Reweighting(model, data, weighting, bounds)
    optimum = search(Squares(model, data.x_values, data.y_values, weighting.first()))
    state = settled(rounds, State(optimum, data.x_values, data.y_values))
    tangent = rounds.tangent(state)
    if not options.follows_errors:
        weighting.renew(tangent, 1e-6)
    constants = _constants(model, state, weighting)
    test = goodness(state.optimum, weighting, tangent, constants)
    chi2_shares = None if test is None else _chi2_shares(weighting, tangent, constants, test.chi2)
    if is_scaled := _is_scaled(weighting, tangent, test):
        weighting.adjusts = "scale"
        if options.follows_errors:
            state = rounds.settled(state)
        tangent = rounds.tangent(state)
        weighting.renew(tangent, 1e-6)

    optimum, finals = state.optimum, _final_errors(model, weighting, tangent, is_scaled)
    misses = _misses(model, state.x, optimum.p, finals)
    scale = "scatter" if is_scaled else "added" if weighting.noise else "stated"
    solution = Solution(
        model, data, optimum, weighting, tangent, test, misses.mapped(optimum.rows, optimum.p.shape), scale
    )
    roots = [root if options.uses_covariance else None for root in weighting.weighted_parts]
    shares = shares_of(model, optimum, tangent.residuals, roots, weighting.used)
    scales = [_scale_of(own, final, is_scaled) for own, final in zip(weighting.parts, finals, strict=True)]
    found = _doubts(solution, model, weighting, shares, scales, misses)
    y_errors, *x_errors = _stacked([*(final.series for final in finals), [model.priors.errors]])
    estimate = Estimate(
        optimum=optimum,
        errors=solution.errors,
        x=state.x,
        target=state.target,
        y_errors=y_errors,
        x_errors=x_errors,
        options=options,
        dof=tangent.dof,
        goodness=test,
        scale=scale,
        is_normalised=options.follows_errors,
        own_errors={f"{kind} {i}": own for i, final in enumerate(finals) for kind, own in final.own.items()},
        x_sets_weights=options.follows_errors and rounds.uses_x,
        shared_set_weights=options.follows_errors and any(map(_has_shared, weighting.parts)),
        shared_misses=solution.shared_misses,
        objective=objective_of(rounds, state, tangent),
        doubts=tuple(found),
    )
    parts = [
        _of_part(estimate, part, share, final, chi2_shares)._replace(
            options=own.options,
            scale=own_scale,
            lacked_noise=options.scale == "auto" and bool(own.lacking.all()),
            x_sets_weights=options.follows_errors and any(own.errors.is_uncertain[1:]),
            shared_set_weights=options.follows_errors and _has_shared(own),
        )
        for part, own, share, final, own_scale in zip(
            model.parts, weighting.parts, shares, finals, scales, strict=False
        )
    ]
    of_scatter: list[str | None] = [*doubts.of_scatter(solution)]
    if not of_scatter and options.scale == "auto" and len(parts) > 1:
        of_scatter = [too_much_scatter(model, parts)]
    for message in filter(None, (*of_scatter, *found)):
        warn(message, FitWarning)
    return estimate, parts


def _is_scaled(weighting: JointWeighting, tangent: Tangent, test: Goodness | None) -> bool:
    """Whether the stated errors get a factor from the scatter."""
    if weighting.options.scale not in ("scatter", "larger") or not weighting.scaled_points.any():
        return False
    root, own = weighting.of_scaled_points(tangent)
    if weighting.options.scale == "larger":
        if test is None or own.dof <= 0:
            return False
        return (test.chi2 if own is tangent else weighting.misfit(root, own).chi2(root)) > own.dof
    if own.dof <= 0:
        raise FitError(
            "Too few points: those with stated uncertainties leave no scatter about their model to find a factor "
            'from. Leave out scale="scatter", or measure more.'
        )
    return True


def _has_shared(part: Weighting) -> bool:
    """Among its own points. One x for two parts is none."""
    return any(np.bincount(nonzeros(matrix)[1]).max(initial=0) > 1 for matrix in part.weighted[2:])


def _constants(model: JointModel, state: State, weighting: JointWeighting) -> Jacobian:
    """The effect of the inputs that the models have of their own."""
    effects = [
        part.model.carried(x, part.own(state.optimum.p), [Jacobian((x[0].size,))] * len(x))
        for part, x in model.split(state.x)
    ]
    return concatenated([*effects, Jacobian(model.priors.errors.shape)])


def _chi2_shares(weighting: Weighting, tangent: Tangent, constants: Jacobian, chi2: float) -> Floats:
    """Each point's residual times C⁻¹ times all of them. These add up to χ², also where the parts are correlated."""
    whitening, residuals = tested_root(weighting, constants).whitening(), tangent.residuals * weighting.used
    if constants.terms or (weighting.noise and weighting.tested is weighting.stated):
        # This χ² has its minimum elsewhere than the fit.
        design = tangent.directions * weighting.used[:, None]
        residuals = residuals - design @ np.linalg.lstsq(whitening.apply(design), whitening.apply(residuals))[0]
    shares: Floats = residuals * whitening.transposed(whitening.apply(residuals))
    return shares * (chi2 / shares.sum() if shares.sum() else 0.0)


def _final_errors(model: JointModel, weighting: JointWeighting, whole: Tangent, is_scaled: bool) -> list[FinalErrors]:
    finals, pool = [], None
    dof = weighting.of_scaled_points(whole)[1].dof if is_scaled else 0
    for part, own, tangent in zip(model.parts, weighting.parts, weighting.tangents, strict=True):
        if is_scaled and own.adjusts is None:
            finals.append(final_errors.rescaled(own, part.data, dof, pool))
            pool = finals[-1].own["found"].sources[0].pool
        else:
            finals.append(final_errors.as_stated(own, tangent, part.data))
    return finals


def _scale_of(own: Weighting, final: FinalErrors, is_scaled: bool) -> str:
    if not any(own.errors.is_uncertain) or (is_scaled and own.adjusts is None):
        return "scatter"
    return "added" if "found" in final.own else "stated"


def _misses(model: JointModel, x: Sequence[Floats], p: Floats, finals: Sequence[FinalErrors]) -> Jacobian:
    """How y − model depends on the inputs."""
    misses = []
    for (part, own), ((y_errors, *x_errors), _) in zip(model.split(x), finals, strict=True):
        carried = part.model.carried(own, part.own(p), x_errors)
        misses.append(combination(y_errors.shape, [(1.0, y_errors), (-1.0, carried)]))
    return concatenated([*misses, model.priors.errors])


def _doubts(
    solution: Solution,
    model: JointModel,
    weighting: JointWeighting,
    shares: Sequence[Share],
    scales: Sequence[str],
    misses: Jacobian,
) -> list[str]:
    found = []
    if weighting.options.uses_covariance:
        found += [
            repeated_point(model, weighting.errors.roots[0], solution.data.y_values),
            disagreement(model, solution.optimum, shares, misses),
        ]
    if weighting.options.follows_errors:
        found += [doubts.of_constraints(solution), few_points(model, solution, weighting)]
        for part, own, scale in zip(model.parts, weighting.parts, scales, strict=True):
            if any(own.errors.is_uncertain) and (doubt := doubts.of_points(own, part.data, scale)):
                found.append(part.blamed(doubt))
        found += doubts.of_biases(solution)
    return [message for message in found if message]


def _of_part(whole: Estimate, part: Part, share: Share, final: FinalErrors, chi2_shares: Floats | None) -> Estimate:
    test = None
    if chi2_shares is not None:
        chi2 = float(chi2_shares[part.rows].sum())
        p_value = chi2_tail(max(chi2, 0.0), share.dof)
        test = Goodness(chi2, chi2, p_value, p_value)
    shared = whole.shared_misses
    return whole._replace(
        optimum=share.optimum,
        x=part.points(whole.x),
        target=whole.target[part.rows],
        y_errors=final.series[0],
        x_errors=final.series[1:],
        dof=share.dof,
        goodness=test,
        own_errors=final.own,
        shared_misses=shared[part.rows] if isinstance(shared, np.ndarray) else shared,
        objective=None,
        bounds=None,
        doubts=(),
    )


def _of_counts(model: JointModel, data: Data, options: FitOptions, search: Search) -> tuple[Estimate, list[Estimate]]:
    for part in model.parts:
        with blaming(part.label):
            poisson.checked_counts(part.data)
    objective = partial(poisson.Deviance, x=data.x_values, counts=data.y_values, priors=model.priors.target.size)
    squares = objective(model)
    optimum, counted = search(squares), slice(model.prior_rows.start)
    poisson.warn_at_edge(model, optimum, np.where(np.arange(data.y.size) < counted.stop, data.y_values, 1.0))
    dof = optimum.projection.dof
    is_scaled = options.scale == "scatter" or (options.scale == "larger" and optimum.chi2 > dof > 0)
    if is_scaled and model.priors.target.size:
        raise FitError("Counts that are weighed against priors cannot be scaled to their scatter. Leave out scale=.")
    dispersion, finals, pool = math.sqrt(optimum.chi2 / dof) if is_scaled else 1.0, [], None
    for part in model.parts:
        traits = Traits(
            part.data.source_name("counts"), dof=float(dof) if is_scaled else math.inf, joint=True, pool=pool
        )
        source = Source(np.zeros(part.data.y.size), dispersion * optimum.whitening.sigma[part.rows], traits)
        finals.append(FinalErrors([Jacobian.of(source), *errors_of_x(part.data, options)], {}))
        pool = source.pool if is_scaled else None
    terms = squares.terms(optimum.values)
    p_value = poisson.p_value_of(
        float(terms.sum()), np.append(optimum.values[counted], np.full(model.priors.target.size, np.inf)), dof
    )
    roots = [None] * len(model.parts)
    shares = shares_of(model, optimum, data.y_values - optimum.values, roots, np.ones(data.y.size, dtype=bool))
    misses = _misses(model, data.x_values, optimum.p, finals)
    found = [doubt] if (doubt := disagreement(model, optimum, shares, misses)) else []
    for message in found:
        warn(message, FitWarning)
    y_errors, *x_errors = _stacked([*(final.series for final in finals), [model.priors.errors]])
    estimate = Estimate(
        optimum=optimum,
        errors=misses.mapped(optimum.rows, optimum.p.shape),
        x=data.x_values,
        target=data.y_values,
        y_errors=y_errors,
        x_errors=x_errors,
        options=options,
        dof=dof,
        goodness=Goodness(float(terms.sum()), float(terms.sum()), p_value, p_value),
        scale="scatter" if is_scaled else "stated",
        is_normalised=not is_scaled,
        own_errors={},
        objective=objective,
        doubts=tuple(found),
    )
    parts = []
    for part, share, final in zip(model.parts, shares, finals, strict=False):
        deviance = float(terms[part.rows].sum())
        p_value = poisson.p_value_of(deviance, optimum.values[part.rows], share.dof)
        own = _of_part(estimate, part, share, final, None)
        parts.append(own._replace(goodness=Goodness(deviance, deviance, p_value, p_value)))
    return estimate, parts
