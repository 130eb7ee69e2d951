"""An instrument's error, as its data sheet states it."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass, field
from typing import TYPE_CHECKING, NamedTuple, overload

import numpy as np

from unsicher.core.floats import Floats, Numbers
from unsicher.core.source import BOUNDED_DISTRIBUTIONS, Source, Traits
from unsicher.core.traits import checked_traits
from unsicher.errors import UnitError, UnsicherError
from unsicher.measurement import Measurement, MeasurementArray, access
from unsicher.statistics.argument_checks import amount
from unsicher.units import Unit, as_unit, conversion, difference_unit, has_offset, unit_dimension
from unsicher.units.converting import refuse_level
from unsicher.units.symbol import TEMPERATURE

if TYPE_CHECKING:
    from unsicher.measurement.hints import ArrayInput, ScalarOrText

_Slopes = list[tuple[float | Floats, Measurement]]
# Ends the name of the error that negative readings share.
FOR_NEGATIVE_READINGS = " (negative readings)"
# Ends the ID of the input that marks the constant part of the error with that ID.
OFFSET_MARK = "-offset"
_RECTANGULAR = BOUNDED_DISTRIBUTIONS["rectangular"]


class _Common(NamedTuple):
    """The error that readings have in common.

    Their own rounding comes off it in quadrature for u, but linearly for a worst case. So it takes two inputs:
    `error` has an uncertainty and no limit, and `limit` has a limit and no uncertainty.

    `offset` has neither. Its slope tells a fit how much of the error is constant, and how much a gain.
    """

    error: Measurement
    limit: Measurement
    offset: Measurement


@dataclass(frozen=True, eq=False, repr=False)
class Instrument:
    """An instrument whose data sheet states the error `absolute + digits·resolution + relative·|value|`.

    That sum is each reading's u, or its half-width if `distribution` is "rectangular", "triangular" or "arcsine". The
    error is systematic. If `shared`, all readings have it in common, so it does not average out, and a constant part
    cancels in a difference. Two parts never cancel: rounding to `resolution` is each reading's own, and with
    `relative`, negative readings share an error apart from the positive ones.

    Budgets show its `name`. Plain numbers, in the data sheet and in readings, are in its `unit`.

    >>> dmm = us.Instrument("DMM", "V", relative=0.005, digits=2, resolution=0.01)
    >>> dmm.read(12.00)
    (12.00 ± 0.08) V
    >>> dmm.read(12.00) - dmm.read(11.00)
    (1.000 ± 0.007) V
    """

    name: str
    unit: Unit | None = None
    _: KW_ONLY
    absolute: float = 0.0
    relative: float = 0.0
    digits: float = 0.5
    resolution: float = 0.0
    distribution: str = "normal"
    shared: bool = True
    _positive: _Common = field(init=False)
    _negative: _Common = field(init=False)
    # The unit of the first reading, if the instrument has none.
    _assumed: dict[str, Unit] = field(init=False, default_factory=dict)

    if TYPE_CHECKING:
        # It takes more than the fields hold afterwards.
        def __init__(
            self,
            name: str,
            unit: object = None,
            *,
            absolute: ScalarOrText = 0.0,
            relative: ScalarOrText = 0.0,
            digits: ScalarOrText = 0.5,
            resolution: ScalarOrText = 0.0,
            distribution: str = "normal",
            shared: bool = True,
        ) -> None: ...

    def __post_init__(self) -> None:
        if not isinstance(self.name, str):
            raise TypeError(f"An instrument's first argument is its name, which budgets show, not {self.name!r:.40}.")
        absolute, unit = amount(self.absolute, as_unit(self.unit), "absolute error")
        resolution, unit = amount(self.resolution, unit, "resolution")
        relative, digits = _pure(self.relative, "relative error"), _pure(self.digits, "number of digits")
        if relative:
            refuse_level("A share of a level is no share of its power or voltage, so give the error in dB", unit)
        if relative >= 1:
            raise UnsicherError(f"relative={relative:g} is 100 % of the reading or more. Write 1 % as 0.01 or '1 %'.")
        if digits not in (0, 0.5) and not resolution:
            raise UnsicherError(f"digits={digits:g} counts steps of the display; give their size as resolution=.")
        vars(self).update(unit=unit, absolute=absolute, relative=relative, digits=digits, resolution=resolution)
        vars(self).update(_positive=self._common(self.name), _negative=self._common(self.name + FOR_NEGATIVE_READINGS))

    def __repr__(self) -> str:
        shown = ["absolute", "relative", "digits", "resolution", "distribution", "shared"]
        given = [f"{key}={getattr(self, key)!r}" for key in shown if getattr(self, key) != getattr(Instrument, key)]
        return f"Instrument({', '.join([repr(self.name), *([repr(str(self.unit))] if self.unit else []), *given])})"

    @overload
    def read(self, values: ScalarOrText, *, name: str | None = None) -> Measurement: ...
    @overload
    def read(self, values: ArrayInput, *, name: str | None = None) -> MeasurementArray: ...
    def read(self, values: object, *, name: str | None = None) -> Measurement:
        """Readings with the instrument's error added. Numbers without a unit are in the instrument's.

        >>> ruler = us.Instrument("ruler", "mm", absolute=0.4)
        >>> ruler.read(Measurement(12.0, 0.03, "cm"))
        (12.00 ± 0.05) cm
        """
        x = access.as_measurement(values, texts=True)
        if access.unit_of(x) is None:
            # Temperatures become inputs, by which a difference of them is told from a temperature.
            is_kelvin = self.unit is not None and unit_dimension(self.unit) == TEMPERATURE and not has_offset(self.unit)
            as_input = is_kelvin and access.is_plain(x)
            x = (
                access.with_rows(Measurement(x.value, unit=self.unit), access.rows_of(x))
                if as_input
                else x.with_unit(self.unit)
            )
        name = checked_traits(x.name if name is None else name, None).name
        shown, to_reading = self._displayed(x)
        limit = self._limit(shown)
        own_name = self.name if name is None else f"{self.name} ({name})"
        if self.shared:
            slopes = self._shared_errors(shown, limit, own_name)
        else:
            slopes = [(1.0, _own(shown, self._u(limit), self._traits(own_name)))]
        return access.chain(
            x.value, [(1.0, x), *((slope * to_reading, error) for slope, error in slopes)], access.unit_of(x), name
        )

    def _displayed(self, x: Measurement) -> tuple[Floats, float]:
        """The numbers that the instrument shows, and the factor that takes its errors to the unit of `x`."""
        unit = access.unit_of(x)
        if self.unit is None:
            if unit and self._limit(0.0) and (first := self._assumed.setdefault("unit", unit)) is not unit:
                raise UnitError(
                    f"{self.name} has no unit, and was used for values in {first} and now in {unit}. "
                    "Give the instrument the unit of its data sheet."
                )
            return np.asarray(x.value), 1.0
        try:
            factor, offset = conversion(unit, self.unit)
        except UnitError:
            raise UnitError(
                f"{self.name} reads values in {self.unit}, not in {unit}. Use one instrument for each dimension."
            ) from None
        # Data sheets write "0.1 K + 1 %" for thermometers that display °C.
        if offset and self.relative and not has_offset(self.unit):
            raise UnitError(
                f"The relative error of {self.name} is a share of the reading, which differs between {self.unit} and "
                f"{unit}. Give the instrument and its readings the unit that it displays."
            )
        return np.asarray(x.value * factor + offset), 1 / factor

    def _limit(self, shown: Numbers) -> Numbers:
        """The data sheet's sum."""
        constant = self.absolute + self.digits * self.resolution
        return constant + self.relative * np.abs(shown) if self.relative else constant

    def _u(self, limit: Numbers) -> Numbers:
        return limit / BOUNDED_DISTRIBUTIONS.get(self.distribution, 1.0)

    def _traits(self, name: str) -> Traits:
        unit = difference_unit(self.unit)
        return checked_traits(name, unit, systematic=True, distribution=self.distribution)

    def _split(self, limit: Numbers) -> tuple[Numbers, Numbers, Numbers]:
        """A reading's own u from rounding, and the u and the limit that it has in common with others."""
        u = self._u(limit)
        rounding = np.minimum(self.resolution / 2 / _RECTANGULAR, u)
        common_u = np.sqrt(u - rounding) * np.sqrt(u + rounding) if self.resolution else u
        return rounding, common_u, np.maximum(limit - rounding * _RECTANGULAR, 0.0)

    def _common(self, name: str) -> _Common:
        traits = self._traits(name)
        if self.relative:
            # An error that grows with the reading has no one size, so its input is a pure number that slopes scale.
            u, traits = 1.0, traits._replace(unit=None)
        else:
            u = float(self._split(self._limit(0.0))[1])
        error = Source(0.0, u, traits._replace(limit=0.0) if self.resolution else traits)
        limit = (
            access.from_source(Source(0.0, 0.0, traits._replace(limit=1.0)))
            if self.resolution
            else access.constant(0.0)
        )
        return _Common(
            access.from_source(error), limit, access.from_source(Source(0.0, 0.0, traits, id=error.id + OFFSET_MARK))
        )

    def _shared_errors(self, shown: Floats, limit: Numbers, own_name: str) -> _Slopes:
        rounding, common_u, common_limit = self._split(limit)
        slopes: _Slopes = []
        if self.resolution:
            traits = self._traits(f"{own_name} rounding")._replace(distribution="rectangular")
            slopes.append((1.0, _own(shown, rounding, traits)))
        if not self.relative:
            return [*slopes, (1.0, self._positive.error), (common_limit, self._positive.limit)]
        offset = float(self._split(self._limit(0.0))[1])
        for common, reached in ((self._positive, ~(shown < 0)), (self._negative, shown < 0)):
            if reached.any():
                slopes.append((np.where(reached, common_u, 0.0), common.error))
                slopes.append((np.where(reached, common_limit, 0.0), common.limit))
                if offset:
                    slopes.append((offset if reached.all() else np.where(reached, offset, 0.0), common.offset))
        return slopes


def _own(shown: Floats, u: float | Floats, traits: Traits) -> Measurement:
    """An independent error for each reading."""
    return access.from_source(Source(np.zeros(shown.shape), u, traits))


def _pure(given: object, what: str) -> float:
    number, unit = amount(given, None, what)
    if unit_dimension(unit):
        raise UnitError(f"The {what} is a pure number, not a value in {unit}. For a fixed error, use absolute=.")
    return number * conversion(unit, None)[0]
