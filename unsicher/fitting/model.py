"""What a fit needs from its model, and the two models that are linear by construction.

Models work on the numbers that stand before the units of the data. `x` is a list of predictors of one shape, and
results are flat.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence

import numpy as np

from unsicher.core.jacobian import Jacobian, combination
from unsicher.core.matrices import Floats
from unsicher.core.source import Source

Points = Sequence[Floats]


class Model(ABC):
    names: tuple[str, ...]
    text: str
    # The values are `values(x, 0) + design(x, 0) @ p`.
    is_linear = False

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

    def reported(self) -> Floats:
        """The matrix from the parameters that are fitted to those that the user sees."""
        return np.eye(len(self.names))


class Polynomial(Model):
    """Fitted in powers of x about the middle of the data, since powers of a large x are nearly parallel."""

    is_linear = True

    def __init__(self, x: Floats, powers: Sequence[int], names: Sequence[str], text: str) -> None:
        self.names, self.text = tuple(names), text
        self.powers = np.array(powers)
        self.centre = 0.0
        # Both are short in binary, so that whole numbers stay exact.
        self.width = _power_of_two(np.ptp(x) / 2 if 0 in powers else np.abs(x).max())
        if 0 in powers:
            self.centre = float(np.round((x.min() / 2 + x.max() / 2) / self.width * 16) * self.width / 16)

    def _reduced(self, x: Points) -> Floats:
        return (x[0].reshape(-1) - self.centre) / self.width

    def design(self, x: Points, p: Floats) -> Floats:
        reduced = self._reduced(x)
        return np.array([reduced**power for power in self.powers.tolist()]).T

    def values(self, x: Points, p: Floats) -> Floats:
        return self.design(x, p) @ p

    def slopes(self, x: Points, p: Floats) -> list[Floats]:
        return [self._reduced(x)[:, None] ** np.maximum(self.powers - 1, 0) @ (self.powers * p) / self.width]

    def reported(self) -> Floats:
        shift, powers = -self.centre / self.width, self.powers.tolist()
        return np.array(
            [[math.comb(n, k) * shift ** max(n - k, 0) / self.width**k for n in powers] for k in powers], dtype=float
        )


def _power_of_two(size: float) -> float:
    return math.ldexp(1.0, math.frexp(size)[1])


class ColumnSum(Model):
    """Each predictor times its parameter."""

    is_linear = True

    def __init__(self, names: Sequence[str]) -> None:
        self.names, self.text = tuple(names), "a sum of columns"

    def design(self, x: Points, p: Floats) -> Floats:
        return np.array([column.reshape(-1) for column in x]).T

    def values(self, x: Points, p: Floats) -> Floats:
        return self.design(x, p) @ p

    def slopes(self, x: Points, p: Floats) -> list[Floats]:
        return [np.full(x[0].size, parameter) for parameter in p]
