"""Find the units of parameters from derivatives alone, for a model that gets plain numbers.

If a unit of the data is halved, their numbers double, and each parameter changes by a power of two that makes up for
it. To first order that is a linear equation for the powers: Σ power·p·∂f/∂p = f for y, and −x·∂f/∂x for x.
"""

from fractions import Fraction

import numpy as np

from unsicher.core.floats import Floats
from unsicher.core.matrices import row_norms
from unsicher.fitting.data import Data
from unsicher.fitting.model.base import Model
from unsicher.fitting.units.products import product_unit
from unsicher.units import Unit, difference_unit, has_offset

_TOLERANCE = 1e-4


def scaled_units(model: Model, data: Data, p: Floats) -> list[Unit | None] | None:
    """The parameters' units, or None if the model holds numbers that have a unit themselves."""
    with np.errstate(all="ignore"):
        sizes = (np.ptp(data.y_values) or np.abs(data.y_values).max()) / np.abs(model.design(data.x_values, p)).max(
            axis=0
        )
        # Two points near the result tell a power that is a fraction from one that is a parameter, as in a·xⁿ.
        shifts = np.sqrt(np.arange(2, p.size + 2)) * np.where(p < 0, -sizes, sizes)
        first, second = (_Equations(model, data, p + share * shifts) for share in (0.011, 0.027))
        factors: list[list[tuple[Unit | None, Fraction]]] = [[] for _ in p]
        points: dict[int, Unit] = {}
        for unit in dict.fromkeys(unit for unit in (data.y.unit, *data.layout.units) if unit is not None):
            powers, again = first.powers(unit), second.powers(unit)
            if powers is None or again is None:
                return None
            for factor, one, other in zip(factors, powers, again, strict=True):
                fraction = Fraction(one).limit_denominator(6)
                if max(abs(one - fraction), abs(other - fraction)) < _TOLERANCE:
                    factor.append((unit, fraction))
            if has_offset(unit):
                shifted = first.moved_with_zero(unit)
                if shifted is None:
                    return None
                points |= dict.fromkeys(np.flatnonzero(shifted).tolist(), unit)
    units = map(product_unit, factors)
    return [points[i] if i in points and unit is difference_unit(points[i]) else unit for i, unit in enumerate(units)]


class _Equations:
    def __init__(self, model: Model, data: Data, p: Floats) -> None:
        self.data, self.p = data, p
        self.values, self.design = model.values(data.x_values, p), model.design(data.x_values, p)
        self.slopes = model.slopes(data.x_values, p)

    def _changes(self, unit: Unit, of_y: Floats, of_x: list[Floats]) -> tuple[Floats, Floats]:
        """What the parameters must make up for when the numbers in this unit change so: in y, and in x."""
        zero = np.zeros(self.values.size)
        changed = zip(self.data.layout.units, of_x, self.slopes, strict=True)
        in_x = sum((-np.where(dx == 0, 0.0, slope * dx) for own, dx, slope in changed if own is unit), zero)
        return of_y if self.data.y.unit is unit else zero, in_x

    def powers(self, unit: Unit) -> Floats | None:
        of_y, of_x = self._changes(unit, self.values, [x.reshape(-1) for x in self.data.x_values])
        moves = self._solved(of_y, of_x)
        return None if moves is None else moves / self.p

    def moved_with_zero(self, unit: Unit) -> np.ndarray | None:
        """Which parameters are temperatures rather than differences: those that follow the zero of the scale."""
        ones = np.ones(self.values.size)
        of_y, of_x = self._changes(unit, ones, [ones] * len(self.slopes))
        both, y_alone = self._solved(of_y, of_x), self._solved(of_y, 0 * of_x)
        if both is None:
            return None
        following: np.ndarray = np.abs(both - 1) < _TOLERANCE
        return following if y_alone is None else following | (np.abs(y_alone - 1) < _TOLERANCE)

    def _solved(self, of_y: Floats, of_x: Floats) -> Floats | None:
        wanted = of_y + of_x
        used = np.isfinite(wanted) & np.isfinite(self.design).all(axis=1)
        lengths = row_norms(self.design[used].T)
        if not lengths.all():
            return None
        moves, _, rank, _ = np.linalg.lstsq(self.design[used] / lengths, wanted[used], rcond=1e-9)
        misfit = np.linalg.norm(self.design[used] @ (moves / lengths) - wanted[used])
        size = np.linalg.norm(of_y[used]) + np.linalg.norm(of_x[used])
        return moves / lengths if rank == self.p.size and misfit <= 1e-6 * size else None
