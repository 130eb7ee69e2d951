"""What a fit needs from its model.

Models work on the numbers that stand before the units of the data. `x` is a list of predictors of one shape, and
results are flat.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence

import numpy as np

from unsicher.core.floats import Floats
from unsicher.core.jacobian import Jacobian, combination
from unsicher.core.matrices import Matrix
from unsicher.core.source import Source

Points = Sequence[Floats]


class Model(ABC):
    names: tuple[str, ...]
    text: str
    # The values are `values(x, 0) + design(x, 0) @ p`.
    is_linear = False
    # Messages about a mean speak of values, and not of points and a model.
    is_mean = False
    for_counts = 'Fit counts with us.fit(model, x, counts, likelihood="poisson"), or use weights="model".'

    def index(self, point: int) -> int | str:
        """Where the user finds a point, for messages."""
        return point

    @property
    def drops_units(self) -> bool:
        """Whether the user's formula got plain numbers, and so may hold only in the units of the data."""
        return False

    @property
    def tolerance(self) -> float:
        """Scaled columns of the design that are this close to dependent cannot be told apart."""
        return 1e-13

    @abstractmethod
    def values(self, x: Points, p: Floats) -> Floats: ...

    @abstractmethod
    def design(self, x: Points, p: Floats) -> Floats:
        """The derivatives by the parameters: one row for each point."""

    def linearised(self, x: Points, p: Floats) -> tuple[Floats, Floats]:
        """The values and the design, which some models get in one go."""
        return self.values(x, p), self.design(x, p)

    def linearised_sparsely(self, x: Points, p: Floats) -> tuple[Floats, Matrix]:
        """With a sparse design, if that is mostly zeros."""
        return self.linearised(x, p)

    @abstractmethod
    def slopes(self, x: Points, p: Floats) -> list[Floats]:
        """The derivative of each point's value by its own x, for each predictor."""

    def carried(self, x: Points, p: Floats, x_errors: Sequence[Jacobian]) -> Jacobian:
        """How the values depend on the inputs behind x, and on any uncertain constants."""
        uncertain = any(errors.terms for errors in x_errors)
        return combination((x[0].size,), zip(self.slopes(x, p), x_errors, strict=True) if uncertain else [])

    def outside(self, x: Points, p: Floats) -> tuple[Floats, set[Source]] | None:
        """The values and the inputs behind them, for a model that may read variables from outside itself."""
        return None

    def components(self, x: Points, p: Floats) -> list[Floats]:
        """The values of what a plot shows beside the whole, such as single peaks."""
        return []

    def real_parts(self) -> "Sequence[Model]":
        """Real models of x alone: itself, or the real and the imaginary part of a complex one."""
        return [self]

    def reported(self) -> Floats:
        """The matrix from the parameters that are fitted to those that the user sees."""
        return np.eye(len(self.names))
