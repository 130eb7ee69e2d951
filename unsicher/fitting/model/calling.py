"""Call a model that the user wrote: with or without units, on all points at once or on one at a time."""

import copy
import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, partial
from typing import Any, Self

import numpy as np

from unsicher.core.floats import Floats, Numbers, all_finite
from unsicher.core.jacobian import Jacobian
from unsicher.core.nonlinearity import unchecked
from unsicher.core.source import Source
from unsicher.errors import FitError, UnitError
from unsicher.fitting.complex_parts import parts_of
from unsicher.fitting.data import ComplexDataError, Layout
from unsicher.fitting.model.base import Model, Points
from unsicher.fitting.model.gaps import Gaps, could_be_gaps, shows_gaps
from unsicher.fitting.model.signature import Signature
from unsicher.measurement import Measurement, access
from unsicher.units import Unit

Units = Mapping[str, Unit | None]
_Parts = Sequence[Measurement | Numbers]


class UserFunction(Model):
    """With `units`, those of its parameters, the function gets measurements with units, and otherwise plain numbers.

    For complex y, the first axis of x runs over the two parts, and the function never sees it. Flat x, such as a search
    lays between the points, give the real part.
    """

    # The only part of a complex function that is wanted, at x of any shape.
    _part: int | None = None

    def __init__(
        self,
        signature: Signature,
        fixed: Mapping[str, object],
        layout: Layout,
        y_unit: Unit | None,
        units: Units | None,
    ) -> None:
        self.signature, self.fixed, self.layout, self.y_unit, self.units = signature, fixed, layout, y_unit, units
        self.names = tuple(name for name in signature.names if name not in fixed)
        self.text = signature.text
        self._nominal = {
            name: self._exact(x.value, x.unit) if isinstance(x, Measurement) else x for name, x in fixed.items()
        }
        # None until it has been tried. A later failure, at wild values, does not unsettle it.
        self._takes_arrays: bool | None = None
        self._gaps = Gaps(layout.measured)
        # Whether to check for numbers that a gap nearby has spoilt. The first derivatives settle it, so that a model
        # without gaps is spared the cost.
        self._looks_beside = False
        # While it `remembers`: the x and the p of the last call, and the result.
        self._remembers = False
        self._last: tuple[Points, bytes, Measurement | Numbers] | None = None

    def remembers(self, on: bool) -> None:
        """Several steps of a fit ask for the same values. Afterwards, the variables that the model reads may change."""
        self._remembers, self._last = on, None

    @property
    def drops_units(self) -> bool:
        return self.units is None

    @property
    def takes_arrays(self) -> bool:
        return self._takes_arrays is not False

    def on_plain_numbers(self) -> Self:
        return type(self)(self.signature, self.fixed, self.layout, self.y_unit, None)

    def holding(self, numbers: Mapping[str, float]) -> Self:
        """The model with these parameters fixed."""
        held = {name: self._exact(number, (self.units or {}).get(name)) for name, number in numbers.items()}
        return type(self)(self.signature, {**self.fixed, **held}, self.layout, self.y_unit, self.units)

    def real_parts(self) -> Sequence[Self]:
        if not self.layout.is_complex:
            return [self]
        real, imaginary = copy.copy(self), copy.copy(self)
        real._part, imaginary._part = 0, 1
        return [real, imaginary]

    def index(self, point: int) -> int | str:
        return self.layout.index(point)

    def _exact(self, numbers: Numbers, unit: Unit | None) -> Measurement | Numbers:
        if self.units is None or unit is None:
            return numbers
        if isinstance(numbers, float):
            return access.from_sensitivities(float(numbers), {}, unit)
        return access.from_parts(numbers.view(), Jacobian(numbers.shape), unit)

    def _predictors(self, x: Points) -> Sequence[Measurement | Numbers]:
        return x if self.units is None else list(map(self._exact, x, self.layout.units))

    def _parameters(self, p: Floats) -> dict[str, object]:
        numbers = p.flat if self.units is None else map(self._exact, p.flat, map(self.units.get, self.names))
        return dict(zip(self.names, numbers, strict=True), **self._nominal)

    def raw(self, x: Points, p: Floats) -> Measurement | Numbers:
        """What the function returns, in whatever unit."""
        if (last := self._last) and last[0] is x and last[1] == p.tobytes():
            return last[2]
        result = self._called(self._predictors(x), self._parameters(p))
        if self._remembers:
            self._last = x, p.tobytes(), result
        return result

    @np.errstate(all="ignore")
    def _called(self, predictors: Sequence[Any], parameters: Mapping[str, object]) -> Measurement | Numbers:
        with unchecked():
            if not self.layout.is_complex or self._part is not None or predictors[0].ndim < 2:
                return self._at_all_points(predictors, parameters)[self._part or 0]
            first, second = ([each[part] for each in predictors] for part in (0, 1))
            real, imaginary = self._at_all_points(first, parameters)
            if not all(map(_is_one_exact, first, second)):
                imaginary = self._at_all_points(second, parameters)[1]
            return access.stack([_for_each_point(part, first[0].shape) for part in (real, imaginary)])

    def _at_once(self, predictors: Sequence[Any], parameters: Mapping[str, object]) -> _Parts:
        return self._like_y(self.signature.call(self.layout.packed(predictors), parameters))

    def _like_y(self, result: object) -> _Parts:
        if len(parts := parts_of(result)) == 1 + self.layout.is_complex:
            return parts
        if len(parts) > 1:
            raise ComplexDataError(
                "The model gives complex values, but y is real. Let it end in what was measured, such as abs(z), "
                "abs(z)**2, np.angle(z) or z.real, or give y as complex values."
            )
        if np.isnan(access.value_of(parts[0])).all():
            return [parts[0], parts[0]]
        raise ComplexDataError(
            "y is complex, but the model gives real values. Write its imaginary part with 1j, or fit y.real, y.imag, "
            "abs(y) or np.angle(y)."
        )

    def _at_all_points(self, predictors: Sequence[Any], parameters: Mapping[str, object]) -> _Parts:
        if self._takes_arrays is not False:
            try:
                parts = self._at_once(predictors, parameters)
                self._takes_arrays = True
                return parts
            except (TypeError, ValueError) as error:
                if isinstance(error, UnitError | ComplexDataError) or not self._takes_single_points(
                    predictors, parameters
                ):
                    raise
        self._takes_arrays = bool(self._takes_arrays)
        points = zip(*(each.reshape(-1) for each in predictors), strict=True)
        parts = self._like_y([self._at_point(point, parameters) for point in points])
        return [part.reshape(predictors[0].shape) for part in parts]  # type: ignore[union-attr]  # a list gives arrays

    def _takes_single_points(self, predictors: Sequence[Any], parameters: Mapping[str, object]) -> bool:
        if any(isinstance(x, Measurement) and access.jacobian_of(x).terms for x in (*predictors, *parameters.values())):
            return False  # whether it takes arrays is settled with plain numbers
        try:
            result = parts_of(self._at_point([each.reshape(-1)[0] for each in predictors], parameters))[0]
            return not np.ndim(access.value_of(result))
        except Exception:
            return False

    def _at_point(self, point: Sequence[object], parameters: Mapping[str, object]) -> object:
        try:
            return self.signature.call(self.layout.packed(point), parameters)
        except (ArithmeticError, ValueError) as error:
            if isinstance(error, ArithmeticError) or "domain" in str(error) or str(error).startswith("expected a"):
                return np.nan  # where NumPy gives NaN, `math` raises
            raise

    def _in_unit_of_y(self, result: Measurement | Numbers) -> Measurement | Numbers:
        if isinstance(result, Measurement) and (self.units is not None or result.unit is not None):
            return access.converted(result, self.y_unit)
        return result

    def _result(self, result: Measurement | Numbers, shape: tuple[int, ...]) -> Measurement | Numbers:
        """The result in the unit of y, with one value for each point."""
        result = self._in_unit_of_y(result)
        _require_shape(getattr(result, "shape", ()), shape)
        return result

    @cached_property
    def _shows_gaps(self) -> bool:
        last, found = self._last, shows_gaps(self._values_at_ones, self.layout.measured)
        self._last = last
        return found

    def _values_at_ones(self, x: Points) -> Floats:
        ones = np.ones(len(self.names))
        if self.units is not None:
            with suppress(Exception):  # that is quicker, but the model may hold constants with units
                return self.on_plain_numbers().unfilled_values(x, ones)
        return self.unfilled_values(x, ones)

    def values(self, x: Points, p: Floats) -> Floats:
        values = self.unfilled_values(x, p)
        if self._looks_beside:
            return self._gaps.filled(partial(self.unfilled_values, p=p), x, values, looks_beside=True)
        if all_finite(values) or not could_be_gaps(x, ~np.isfinite(values)):
            return values
        return self._gaps.filled(partial(self.unfilled_values, p=p), x, values, looks_beside=False)

    def unfilled_values(self, x: Points, p: Floats) -> Floats:
        """With NaN in removable gaps."""
        try:
            result = self._result(self.raw(x, p), x[0].shape)
        except ArithmeticError:
            return np.full(x[0].size, np.nan)
        return spread(access.value_of(result), x[0].size)

    def components(self, x: Points, p: Floats) -> list[Floats]:
        signatures = (replace(self.signature, call=call) for call in self.signature.components)
        return [type(self)(each, self.fixed, self.layout, self.y_unit, self.units).values(x, p) for each in signatures]

    def values_for_rows(self, x: Points, rows: Floats) -> Floats:
        """One row of values for each row of parameters, in one call. That suits only a function that broadcasts."""
        has_parts = self.layout.is_complex and x[0].ndim > 1
        columns = rows.T.reshape(-1, len(rows), *[1] * (x[0].ndim - has_parts)).copy()
        numbers = map(self._exact, columns, map((self.units or {}).get, self.names))
        parameters = dict(zip(self.names, numbers, strict=True), **self._nominal)
        with unchecked():
            parts = self._at_once(self._predictors([each[0] for each in x] if has_parts else x), parameters)
        values = [np.reshape(access.value_of(self._in_unit_of_y(part)), (len(rows), -1)) for part in parts]
        return np.hstack(values) if has_parts else values[0]

    def outside(self, x: Points, p: Floats) -> tuple[Floats, set[Source]] | None:
        if self.signature.is_closed:
            return None
        result = self._result(self.raw(x, p), x[0].shape)
        sources = access.jacobian_of(result).sources if isinstance(result, Measurement) else []
        return self.values(x, p), {source for source in sources if np.any(source.u)}


def _require_shape(found: tuple[int, ...], shape: tuple[int, ...]) -> None:
    if found not in (shape, (), (1,)) and (len(found) != 1 or found[0] != np.prod(shape)):
        raise FitError(f"The model returns the shape {found}, but there are points of the shape {shape}.")


def _for_each_point(result: Measurement | Numbers, shape: tuple[int, ...]) -> Measurement | Numbers:
    def shaped(numbers: Numbers) -> Floats:
        return spread(numbers, math.prod(shape)).reshape(shape)

    _require_shape(found := getattr(result, "shape", ()), shape)
    if found == shape:
        return result
    return access.rearranged(result, shaped) if isinstance(result, Measurement) else shaped(result)


def _is_one_exact(first: Measurement | Floats, second: Measurement | Floats) -> bool:
    """Whether both parts have the same x, so that one call serves them."""
    is_exact = not isinstance(first, Measurement) or not access.jacobian_of(first).terms
    return is_exact and np.array_equal(access.value_of(first), access.value_of(second))


def spread(numbers: Any, size: int) -> Floats:
    """One number, or one for each point, as a flat array."""
    return numbers if getattr(numbers, "shape", ()) == (size,) else np.broadcast_to(np.reshape(numbers, -1), size)
