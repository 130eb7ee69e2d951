"""A finished least-squares fit, as the checks on it need it."""

from dataclasses import dataclass
from functools import cached_property

from unsicher.core.floats import Floats
from unsicher.core.jacobian import Jacobian
from unsicher.core.variance import uncertainties
from unsicher.fitting.data import Data
from unsicher.fitting.model.base import Model
from unsicher.fitting.solving.goodness import Goodness
from unsicher.fitting.solving.minimum import Optimum
from unsicher.fitting.weighting.weights import Tangent, Weighting


@dataclass
class Solution:
    """`errors` and `scale` are as in `Estimate`."""

    model: Model
    data: Data
    optimum: Optimum
    weighting: Weighting
    tangent: Tangent
    goodness: Goodness | None
    errors: Jacobian
    scale: str

    @cached_property
    def factor(self) -> Floats:
        return self.model.reported() @ self.optimum.projection.factor

    @cached_property
    def influence(self) -> Floats:
        """How each parameter that the user sees moves with each point, in units of its uncertainty."""
        u = uncertainties(self.errors.mapped(self.factor, self.errors.shape))
        u[u == 0] = float("inf")
        influence: Floats = (self.factor / u[:, None]) @ self.optimum.rows
        return influence

    @cached_property
    def shared_misses(self) -> Floats | float:
        """The likeliest effect of the shared errors on the residuals."""
        root = self.weighting.whole
        if not root.has_shared:
            return 0.0
        whitening = self.optimum.whitening if self.weighting.options.moves_gains else root.whitening()
        multipliers = whitening.transposed(whitening.apply(self.tangent.residuals))
        return root.with_own_scaled(0.0).times(multipliers)
