"""What a fitting method hands to the result."""

import math
from dataclasses import dataclass

from unsicher.core.jacobian import Jacobian
from unsicher.core.matrices import Floats
from unsicher.fitting.options import FitOptions
from unsicher.fitting.solving.minimum import Optimum


@dataclass(frozen=True)
class Estimate:
    """The parameters deviate by `optimum.projection.factor` times `noise`, whose elements are nearly uncorrelated."""

    optimum: Optimum
    noise: Jacobian
    # The points at which the model was linearised, and the y that it was to meet there.
    x: list[Floats]
    target: Floats
    # The errors of y and of each predictor, as the fit took them.
    y_errors: Jacobian
    x_errors: list[Jacobian]
    options: FitOptions
    dof: int
    chi2: float | None
    p_value: float | None
    # "stated" or "scatter".
    scale: str
    # A root of the covariance of `noise` if it came from the scatter alone; None where that is no news.
    scatter_root: Floats | None = None
    x_sets_weights: bool = False
    has_unweighted: bool = False

    @property
    def has_stated_weights(self) -> bool:
        """Whether the whitened residuals have the stated uncertainty 1."""
        return self.chi2 is not None and self.options.weights not in ("equal", "given")

    @property
    def own_root(self) -> Floats:
        """A root of the covariance that the noise of the points gives the parameters."""
        projection = self.optimum.projection
        size = math.sqrt(projection.chi2(self.optimum.residuals) / max(self.dof, 1))
        is_stated = self.has_stated_weights and self.scale == "stated"
        return projection.factor[:, projection.constraints :] * (1.0 if is_stated else size)
