"""What a fitting method hands to the result."""

import math
from collections.abc import Callable
from typing import NamedTuple

from unsicher.core.floats import Floats
from unsicher.core.jacobian import Jacobian
from unsicher.core.source import Source
from unsicher.fitting.model.base import Model
from unsicher.fitting.options import FitOptions
from unsicher.fitting.solving.goodness import Goodness
from unsicher.fitting.solving.minimum import Bounds, Optimum, Squares


class Scatter(NamedTuple):
    """One part of the error that each point's y has of its own, and the sources that it comes from."""

    u: Floats
    sources: list[Source]


class Estimate(NamedTuple):
    """The parameters deviate by `optimum.projection.factor` times `errors`, whose elements are nearly uncorrelated."""

    optimum: Optimum
    errors: Jacobian
    # The points at which the model was linearised, and the y that it was to meet there.
    x: list[Floats]
    target: Floats
    # The errors of y and of each predictor, as the fit took them.
    y_errors: Jacobian
    x_errors: list[Jacobian]
    options: FitOptions
    dof: int
    goodness: Goodness | None
    # "stated"; "scatter" if that replaced the points' own errors; or "added" if noise was added to the stated ones.
    scale: str
    # Whether the whitened residuals have the uncertainty 1.
    is_normalised: bool
    # Those of "random", "systematic" and "found" from the scatter that y has.
    own_errors: dict[str, Scatter]
    # A root of the covariance of `errors` if it came from the scatter alone; None where that is no news.
    scatter_root: Floats | None = None
    # Whether y had no stated noise, so that the fit looked for some.
    lacked_noise: bool = False
    x_sets_weights: bool = False
    shared_set_weights: bool = False
    # The part of the residuals that the shared errors explain.
    shared_misses: Floats | float = 0.0
    # The cost that the result minimises, for any model of the same points, and the bounds within which it does.
    objective: Callable[[Model], Squares] | None = None
    bounds: Bounds | None = None
    # What the user was warned of, beside too much scatter.
    doubts: tuple[str, ...] = ()

    @property
    def own_root(self) -> Floats:
        """A root of the covariance that the errors in the weights give the parameters."""
        projection = self.optimum.projection
        size = math.sqrt(self.optimum.chi2 / max(self.dof, 1))
        return projection.factor[:, projection.constraints :] * (1.0 if self.is_normalised else size)
