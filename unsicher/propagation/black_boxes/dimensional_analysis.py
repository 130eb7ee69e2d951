"""Units for a function that takes only numbers, by dimensional analysis.

The function gets numbers in units that fit together. If it doubles when all lengths double, its result is a length.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import partial

import numpy as np

from unsicher.core.floats import Floats
from unsicher.errors import UnitError, warn
from unsicher.measurement import Measurement, access
from unsicher.propagation.black_boxes.finite_differences import FlatFunction, value_or_nan
from unsicher.propagation.function_calls import flat_values
from unsicher.units import Unit, has_offset, is_difference, si_factor, terms_of, unit_dimension
from unsicher.units.converting import doubt_about_turns, refuse_level
from unsicher.units.symbol import angle_of

_REMEDY = 'Pass x.to("mm").without_unit(), with the unit that the function expects, and use .with_unit() on the result.'
# Irregular, so that no period or table fits them by chance. The last is large, to leave any linear stretch.
_SCALINGS = (1.37, 0.41, 29.3)
_TOLERANCE = 1e-5


class UnitSystem:
    """The first independent units among some measurements, of which all the others are products."""

    def __init__(self, measurements: Sequence[Measurement]) -> None:
        self.measurements = measurements
        units = list(dict.fromkeys(x.unit for x in measurements if x.unit is not None))
        refuse_level("A function of plain numbers cannot tell a level from a gain", *units)
        for unit in units:
            if has_offset(unit):
                raise UnitError(
                    f"A function of plain numbers cannot tell a temperature in {unit} from one in K. Convert it with "
                    '.to("K"), or pass .without_unit() and use .with_unit() on the result.'
                )
        self.units = sorted(units, key=lambda unit: is_difference(unit))
        self.dimensions = list(dict.fromkeys(name for unit in units for name, _ in unit_dimension(unit)))
        self.bases: list[Unit] = []
        for unit in self.units:
            if unit_dimension(unit) and np.linalg.matrix_rank(self._exponents([*self.bases, unit])) > len(self.bases):
                self.bases.append(unit)
        for doubt in filter(None, (doubt_about_turns(a, b) for a in units for b in units if not angle_of(terms_of(a)))):
            warn(doubt, UserWarning)
        sizes = [x.size for x in measurements]
        powers = [self._powers(x.unit) for x in measurements]
        # For each element of the measurements: its powers of the bases, and the factor to their product.
        self.powers = np.repeat(np.reshape(powers, (len(sizes), len(self.bases))), sizes, axis=0)
        self.factors = np.repeat([self._factor(x.unit, p) for x, p in zip(measurements, powers, strict=True)], sizes)
        # The angles that arrive as other numbers than they show, each with a mask of its elements.
        self.angles = [
            (x.unit, np.repeat([other is x for other in measurements], sizes))
            for x in measurements
            if x.unit and not unit_dimension(x.unit) and angle_of(terms_of(x.unit)) and si_factor(x.unit) != 1
        ]

    def _exponents(self, units: Sequence[Unit]) -> Floats:
        return np.array(
            [[float(dict(unit_dimension(unit)).get(name, 0)) for unit in units] for name in self.dimensions]
        )

    def _powers(self, unit: Unit | None) -> Floats:
        if unit is None or not unit_dimension(unit):
            return np.zeros(len(self.bases))
        powers = np.linalg.lstsq(self._exponents(self.bases), self._exponents([unit]))[0]
        return _as_fractions(powers[:, 0].astype(float))

    def _factor(self, unit: Unit | None, powers: Floats) -> float:
        product = math.prod(si_factor(base) ** power for base, power in zip(self.bases, powers, strict=True))
        return 1.0 if unit is None else float(si_factor(unit) / product)

    def result_powers(self, function: FlatFunction, size: int, complex_rows: Sequence[slice] = ()) -> Floats:
        """The power of each base in each result; NaN where the result is 0 or not finite, which suits any unit.

        `function` takes the measurements' flat values, and applies `factors` itself. Each of `complex_rows` holds the
        real parts of a complex result, and then its imaginary parts.
        """
        if not (self.bases or self.angles):
            return np.zeros((size, 0))
        if complex_rows:
            function = partial(_with_parts_mixed, function, complex_rows)
        # Off the nominal point, since a zero there would not scale.
        u = np.nan_to_num(np.concatenate([np.ravel(access.quiet_u(x)) for x in self.measurements]), posinf=0.0)
        point = flat_values(self.measurements) + 0.1 * irregular(u.size) * u
        value = value_or_nan(function, point, size)
        if not np.isfinite(value).any():
            value = function(point := flat_values(self.measurements))
        for unit, elements in self.angles:
            _require_radians(function, point, value, unit, elements)
        found = [_scaling_power(function, point, value, powers) for powers in self.powers.T]
        return np.reshape(found, (len(self.bases), size)).T

    def labelled(self, result: Measurement, powers: Floats) -> Measurement:
        """A result of the function with its unit, from its rows of `result_powers`."""
        known = np.unique(powers[~np.isnan(powers).any(axis=1)], axis=0)
        if len(known) > 1:
            raise UnitError(
                "The elements of the function's result have different units. Work out one quantity at a time."
            )
        if not known.any():
            return result
        factors = [access.constant(1.0, base) ** float(n) for base, n in zip(self.bases, known[0], strict=True)]
        scaled = result * math.prod(factors[1:], start=factors[0])
        dimension = unit_dimension(scaled.unit) if scaled.unit else ()
        return scaled.to(
            next((unit for unit in self.units if dimension and unit_dimension(unit) == dimension), scaled.unit)
        )


def irregular(size: int) -> Floats:
    """Numbers between 0.5 and 1, no two alike."""
    return 0.5 + np.modf(np.arange(1, size + 1) * (math.sqrt(5) - 1) / 2)[0] / 2


def _with_parts_mixed(function: FlatFunction, complex_rows: Sequence[slice], point: Floats) -> Floats:
    """A part that is a mere rounding error, as in z·z*, does not scale. With a share of the other part it does."""
    found = np.array(function(point))
    for rows in complex_rows:
        found[rows] += irregular(1) * np.roll(found[rows], found[rows].size // 2)
    return found


def _as_fractions(powers: Floats) -> Floats:
    distinct, places = np.unique(powers, return_inverse=True)
    return np.array([float(Fraction(n).limit_denominator(12)) if math.isfinite(n) else n for n in distinct])[places]


def _require_radians(function: FlatFunction, point: Floats, value: Floats, unit: Unit, elements: Floats) -> None:
    """Only a function that repeats itself after full turns of 2π shows that it expects radians."""
    for turns in (50, -50):
        turned = value_or_nan(function, point + elements * turns * math.tau / si_factor(unit), value.size)
        if not np.allclose(turned, value, rtol=_TOLERANCE, atol=0, equal_nan=True):
            raise UnitError(
                f"It is unclear whether the function expects its angle in {unit} or in radians. Pass "
                f'angle.to("rad") for radians, or angle.without_unit() for the number in {unit}.'
            )


def _scaling_power(function: FlatFunction, point: Floats, value: Floats, powers: Floats) -> Floats:
    with np.errstate(all="ignore"):
        scaled = [value_or_nan(function, point * scaling**powers, value.size) for scaling in _SCALINGS]
        power = _as_fractions(np.log(np.abs(scaled[-1] / value)) / math.log(_SCALINGS[-1]))
        telling = np.isfinite(value) & (value != 0)
        for scaling, found in zip(_SCALINGS, scaled, strict=True):
            fits = np.isfinite(power) & (np.abs(found / scaling**power - value) <= _TOLERANCE * np.abs(value))
            if not np.where(telling, fits, (value != 0) | (found == 0)).all():
                raise UnitError(
                    "The function's result does not scale as a product of its arguments' units. Either it expects "
                    f"certain units, or it adds quantities of different dimensions. {_REMEDY}"
                )
    return np.where(telling, power, np.nan)
