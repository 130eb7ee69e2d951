"""What a fitting method hands to the result."""

from dataclasses import dataclass

from unsicher.core.jacobian import Jacobian
from unsicher.core.matrices import Floats
from unsicher.fitting.options import FitOptions
from unsicher.fitting.solver import Optimum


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
