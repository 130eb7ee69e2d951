"""The models that are linear by construction."""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from unsicher.core.floats import Floats
from unsicher.fitting.model.base import Model, Points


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

    def __init__(self, names: Iterable[str]) -> None:
        self.names, self.text = tuple(names), "a sum of columns"

    def design(self, x: Points, p: Floats) -> Floats:
        return np.array([column.reshape(-1) for column in x]).T

    def values(self, x: Points, p: Floats) -> Floats:
        return self.design(x, p) @ p

    def slopes(self, x: Points, p: Floats) -> list[Floats]:
        return [np.full(x[0].size, parameter) for parameter in p]


class Mean(Polynomial):
    is_mean = True
    for_counts = 'Take their plain .mean(), use weights="model", or use us.fit with likelihood="poisson".'

    def __init__(self) -> None:
        super().__init__(np.zeros(1), [0], ["the mean"], "a constant")
