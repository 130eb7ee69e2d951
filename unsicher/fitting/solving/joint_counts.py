"""Maximum likelihood for a joint fit of counts: the estimate of the whole, and that of each part."""

import math
from functools import partial

import numpy as np

from unsicher.core.jacobian import Jacobian
from unsicher.core.source import Source, Traits
from unsicher.errors import FitError, FitWarning, warn
from unsicher.fitting.data import Data
from unsicher.fitting.model.joint import JointModel, blaming
from unsicher.fitting.options import FitOptions
from unsicher.fitting.solving import poisson
from unsicher.fitting.solving.estimate import Estimate
from unsicher.fitting.solving.final_errors import FinalErrors
from unsicher.fitting.solving.goodness import Goodness
from unsicher.fitting.solving.joint_points import estimate_of_part, misses_of, stacked_errors
from unsicher.fitting.solving.least_squares import Search, errors_of_x
from unsicher.fitting.solving.part_shares import (
    disagreement,
    shares_of,
)


def joint_likelihood(
    model: JointModel, data: Data, options: FitOptions, search: Search
) -> tuple[Estimate, list[Estimate]]:
    for part in model.parts:
        with blaming(part.label):
            poisson.checked_counts(part.data)
    objective = partial(poisson.Deviance, x=data.x_values, counts=data.y_values, priors=model.priors.target.size)
    squares = objective(model)
    optimum, counted = search(squares), squares.counted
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
    deviance = squares.cost(optimum)
    p_value = poisson.p_value_of(
        deviance, np.append(optimum.values[counted], np.full(model.priors.target.size, np.inf)), dof
    )
    roots = [None] * len(model.parts)
    shares = shares_of(model, optimum, data.y_values - optimum.values, roots, np.ones(data.y.size, dtype=bool))
    misses = misses_of(model, data.x_values, optimum.p, finals)
    found = [doubt] if (doubt := disagreement(model, optimum, shares, misses)) else []
    for message in found:
        warn(message, FitWarning)
    y_errors, *x_errors = stacked_errors([*(final.series for final in finals), [model.priors.errors]])
    estimate = Estimate(
        optimum=optimum,
        errors=misses.mapped(optimum.rows, optimum.p.shape),
        x=data.x_values,
        target=data.y_values,
        y_errors=y_errors,
        x_errors=x_errors,
        options=options,
        dof=dof,
        goodness=Goodness(deviance, deviance, p_value, p_value),
        scale="scatter" if is_scaled else "stated",
        is_normalised=not is_scaled,
        own_errors={},
        objective=objective,
        doubts=tuple(found),
    )
    parts = []
    for part, share, final in zip(model.parts, shares, finals, strict=False):
        test = poisson.goodness_of_counts(optimum.values[part.rows], part.data.y_values, share.dof)
        parts.append(estimate_of_part(estimate, part, share, final, None)._replace(goodness=test))
    return estimate, parts
