"""Least squares for a joint fit: the estimate of the whole, and that of each part."""

from collections.abc import Sequence

import numpy as np

from unsicher.core.floats import Floats
from unsicher.core.jacobian import Jacobian
from unsicher.core.joining import concatenated
from unsicher.core.matrices import nonzeros
from unsicher.core.source import Source
from unsicher.errors import FitError, FitWarning, warn
from unsicher.fitting.data import Data, flat_errors
from unsicher.fitting.model.joint import JointModel, blaming
from unsicher.fitting.options import FitOptions
from unsicher.fitting.solving import doubts, final_errors
from unsicher.fitting.solving.estimate import Estimate
from unsicher.fitting.solving.final_errors import FinalErrors
from unsicher.fitting.solving.goodness import Goodness, goodness, tested_root
from unsicher.fitting.solving.joint_points import estimate_of_part, misses_of, stacked_errors
from unsicher.fitting.solving.least_squares import Search, errors_of_x, estimate_of, settled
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


def joint_least_squares(
    model: JointModel, data: Data, options: FitOptions, search: Search, bounds: Bounds | None
) -> tuple[Estimate, list[Estimate]]:
    weighting = _weighting(model, data, options)
    rounds = Reweighting(model, data, weighting, bounds)
    optimum = search(Squares(model, data.x_values, data.y_values, weighting.first()))
    state = settled(rounds, State(optimum, data.x_values, data.y_values))
    tangent = rounds.tangent(state)
    if not options.follows_errors:
        weighting.renew(tangent, 1e-6)
    constants = _constants(model, state)
    test = goodness(state.optimum, weighting, tangent, constants)
    chi2_shares = None if test is None else _chi2_shares(weighting, tangent, constants, test.chi2)
    if is_scaled := _is_scaled(weighting, tangent, test):
        weighting.adjusts = "scale"
        if options.follows_errors:
            state = rounds.settled(state)
        tangent = rounds.tangent(state)
        weighting.renew(tangent, 1e-6)

    optimum, finals = state.optimum, _final_errors(model, weighting, tangent, is_scaled)
    misses = misses_of(model, state.x, optimum.p, finals)
    scale = "scatter" if is_scaled else "added" if weighting.noise else "stated"
    solution = Solution(
        model, data, optimum, weighting, tangent, test, misses.mapped(optimum.rows, optimum.p.shape), scale
    )
    roots = [root if options.uses_covariance else None for root in weighting.weighted_parts]
    shares = shares_of(model, optimum, tangent.residuals, roots, weighting.used)
    scales = [_scale_of(own, final, is_scaled) for own, final in zip(weighting.parts, finals, strict=True)]
    found = _doubts(solution, model, weighting, shares, scales, misses)
    of_all = FinalErrors(
        stacked_errors([*(final.series for final in finals), [model.priors.errors]]),
        {f"{kind} {i}": own for i, final in enumerate(finals) for kind, own in final.own.items()},
    )
    estimate = estimate_of(solution, rounds, state, of_all, found)._replace(
        shared_set_weights=options.follows_errors and any(map(_has_shared, weighting.parts))
    )
    parts = [
        estimate_of_part(estimate, part, share, final, chi2_shares)._replace(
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


def _weighting(model: JointModel, data: Data, options: FitOptions) -> JointWeighting:
    blocks = [
        Block(part.rows, part.columns, [flat_errors(part.data.y), *errors_of_x(part.data, options)])
        for part in model.parts
    ]
    of_points = {source for block in blocks for each in block.series for source in each.sources}
    priors = model.priors.errors
    if priors.size and of_points.isdisjoint(priors.sources):
        # To the weights they are then just independent points, however many inputs lie behind them.
        priors = Jacobian.of(Source(np.zeros(priors.size), 1.0))
    blocks.append(Block(model.prior_rows, model.priors.columns, [priors]))
    errors = StackedErrors(stacked_errors([block.series for block in blocks]), of_points, model.owners)
    weighting = JointWeighting(errors, [data.y_values, *data.x_values], options, blocks, model.tolerance)
    for part, own in zip(model.parts, weighting.parts, strict=True):
        with blaming(part.label):
            doubts.require_usable_errors(part.model, part.data, own)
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


def _constants(model: JointModel, state: State) -> Jacobian:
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
