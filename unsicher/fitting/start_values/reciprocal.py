"""A complex fit turned upside down, as an impedance into an admittance.

A resonance that is a needle in y is a wide valley in 1/y, and elements in parallel become a sum of terms.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from unsicher.fitting.model.differentiating import FunctionModel
from unsicher.fitting.solving.minimum import Squares
from unsicher.fitting.start_values.problem import Problem
from unsicher.fitting.units.products import product_unit
from unsicher.fitting.weighting.whitening import Whitening


def reciprocal(problem: Problem) -> Problem | None:
    """None if some y is 0."""
    sample, model = problem.sample, problem.sample.curves.model
    real, imaginary = sample.squares.target.reshape(2, -1)
    if not (sizes := np.hypot(real, imaginary)).all():
        return None

    def call(x: object, parameters: Mapping[str, object]) -> object:
        result: Any = model.signature.call(x, parameters)
        return 1 / result

    unit = product_unit([(model.y_unit, -1)])
    inverted = FunctionModel(replace(model.signature, call=call), model.fixed, model.layout, unit, model.units)
    target = np.ravel(np.array([real, -imaginary]) / sizes / sizes)
    sigma = np.hypot(*sample.squares.whitening_to_start.sigma.reshape(2, -1)) / sizes / sizes
    squares = Squares(inverted, sample.squares.x, target, Whitening(np.tile(sigma, 2)))
    return Problem(inverted, squares, problem.known, sample.bounds)
