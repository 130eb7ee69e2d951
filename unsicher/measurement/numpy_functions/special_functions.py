"""The ufuncs of `scipy.special`, with any number of arguments and results. Whoever calls one has loaded SciPy."""

from __future__ import annotations

import sys
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from unsicher.core.floats import Floats, Truths, all_finite
from unsicher.core.jacobian import Jacobian, combination
from unsicher.core.nonlinearity import Function, with_neglected
from unsicher.core.numerical_slopes import numerical_slope
from unsicher.core.rules import Rule, special
from unsicher.core.special_rules import ANGLE_UNITS, PARTIALS, WHOLE_ARGUMENTS
from unsicher.errors import UnitError, UnsicherError
from unsicher.measurement import access
from unsicher.measurement.classes import Measurement, wrapped
from unsicher.measurement.numpy_table import finds_ufuncs
from unsicher.measurement.records.building import chain
from unsicher.measurement.records.irregular_points import checked_array, reviewed_scalar
from unsicher.measurement.records.scalar import Record
from unsicher.measurement.records.unit_warnings import is_scaled_angle
from unsicher.units import Unit, plan, power_plan, unit_dimension
from unsicher.units.products import refuse_offset

# Any of them may have maxima and minima.
_RULE = Rule((), stationary=True)
# The ufuncs behind SciPy's Python functions.
_PUBLIC_NAMES = {"_riemann_zeta": "zeta", "_zeta": "zeta", "_lambertw": "lambertw"}
# A relative change of this size may be lost in the rounding of a special function.
_UNRESOLVED = 1e-9


@finds_ufuncs
def special_function(ufunc: np.ufunc) -> Callable[..., object] | None:
    name = _PUBLIC_NAMES.get(ufunc.__name__, ufunc.__name__)
    is_special = hasattr(sys.modules.get("scipy.special"), name) and ufunc.signature is None
    return partial(_applied, ufunc, name) if is_special else None


def _applied(ufunc: np.ufunc, name: str, *given: object) -> Measurement | tuple[Measurement, ...]:
    if not any(types.endswith("d") for types in ufunc.types):
        raise TypeError(
            f"{name} does not take measurements, as its result is complex. Wrap it, as in us.propagate({name})(…), or "
            "pass .value if the uncertainty does not matter here."
        )
    operands, unit = _in_working_units(name, given)
    call = _Call(ufunc, name, given, operands)
    results = [access.in_rows_of(call.result(output, unit), given, True) for output in range(ufunc.nout)]
    return tuple(results) if ufunc.nout > 1 else results[0]


def _in_working_units(name: str, given: Sequence[object]) -> tuple[list[Measurement], Unit | None]:
    """The arguments as the numbers that the function takes, and the unit of its result."""
    operands = [access.as_measurement(x) for x in given]
    if name == "voigt_profile":
        return _for_density(name, operands)
    for i, x in enumerate(operands):
        if access.unit_of(x) is not None:
            plan(name, access.unit_of(x))  # refuses what has a dimension
            operands[i] = x.to(ANGLE_UNITS.get(name, {}).get(i)).without_unit()
    return operands, None


def _for_density(name: str, operands: Sequence[Measurement]) -> tuple[list[Measurement], Unit | None]:
    """A place and widths, in one unit, and the inverse of that."""
    units = [access.unit_of(x) for x in operands if not access.fits_any_unit(x)]
    refuse_offset(name, *units)
    # Beside degrees, a plain width is never meant in radians.
    if None in units and any(unit_dimension(unit) or is_scaled_angle(unit) for unit in units):
        shown = ", ".join(str(access.unit_of(x) or "no unit") for x in operands)
        raise UnitError(f"{name} needs its arguments in one unit, but they have {shown}. Give each its unit.")
    operands = access.in_common_unit(operands)
    inverse = power_plan(access.unit_of(operands[0]), -1)
    numbers = [x.without_unit() for x in operands]
    return [x * inverse.first_factor for x in numbers] if inverse.converts else numbers, inverse.unit


class _Call:
    """One call of a function on pure numbers. Its arrays are flat."""

    def __init__(self, ufunc: np.ufunc, name: str, given: Sequence[object], operands: Sequence[Measurement]) -> None:
        self.ufunc, self.name = ufunc, name
        whole = range(WHOLE_ARGUMENTS.get(name, 0))
        for i in whole:
            if np.any(access.quiet_u(operands[i])):
                raise TypeError(
                    f"Argument {i + 1} of {name} is a whole number, so it cannot have an uncertainty. Pass an int."
                )
        self.varying = {i: x for i, x in enumerate(operands) if access.jacobian_of(x).terms and i not in whole}
        try:
            arrays = np.broadcast_arrays(*map(access.values_of, operands))
        except ValueError:
            shapes = " and ".join(str(x.shape) for x in operands if x.shape)
            raise UnsicherError(f"The shapes {shapes} do not match, and cannot be broadcast.") from None
        self.shape, self.arguments = arrays[0].shape, [each.ravel() for each in arrays]
        # SciPy has other algorithms for integers, and for some functions no others.
        self.integers = [
            i
            for i, x in enumerate(self.arguments)
            if (i in whole or _is_integer(given[i])) and np.all((x == np.floor(x)) & (np.abs(x) < 2**31))
        ]
        self.values = self.outputs(*self.arguments)
        self.exact_slopes = {i: self._by_rule(i) for i in self.varying}

    def outputs(self, *arguments: Floats) -> tuple[Floats, ...]:
        found = self.ufunc(*(x.astype("l") if i in self.integers else x for i, x in enumerate(arguments)))
        return found if self.ufunc.nout > 1 else (found,)

    @np.errstate(all="ignore")
    def _by_rule(self, by: int) -> Sequence[Floats]:
        """The slope of each result, and NaN where there is no rule or it comes to 0/0."""
        rule = dict(enumerate(PARTIALS.get(self.name, ()))).get(by)
        if rule is None:
            return [np.full(value.shape, np.nan) for value in self.values]
        if self.ufunc.nout == 1:
            return [rule(special(), *self.arguments, self.values[0])]
        return list(rule(special(), *self.arguments, self.values))

    def _slope(self, function: Function, output: int, by: int) -> Floats:
        slope, value = np.array(self.exact_slopes[by][output]), self.values[output]
        if (missing := np.isnan(slope)).any():
            arguments = [x[missing] for x in self.arguments]
            slope[missing] = numerical_slope(function.evaluate, arguments, by, value[missing])
        return slope

    def result(self, output: int, unit: Unit | None) -> Measurement:
        function = Function(self.name, _RULE, lambda *arguments: self.outputs(*arguments)[output])
        slopes = {i: self._slope(function, output, i) for i in self.varying}
        value = self.values[output]
        suspect = _suspects(value, [(slope, self.arguments[i]) for i, slope in slopes.items()])
        if self.shape:
            return access.from_parts(value.reshape(self.shape), self._jacobian(function, slopes, suspect), unit)
        point, partials = [x.item() for x in self.arguments], {i: slope.item() for i, slope in slopes.items()}
        u = [self._scalar_u(i) if i in slopes else 0.0 for i in range(len(point))]
        is_resolved = any(s > _UNRESOLVED * abs(x) for x, s in zip(point, u, strict=True))
        stand_in: list[tuple[float, Record]] = []
        if is_resolved or suspect.item():
            partials, stand_in = reviewed_scalar(function, self.varying, point, u, partials)
        chained = [(slope, self.varying[i]) for i, slope in partials.items() if slope != 0]
        return wrapped(chain(value.item(), [*chained, *stand_in], unit))

    def _scalar_u(self, argument: int) -> float:
        return float(access.quiet_u(self.varying[argument]) or with_neglected(self._jacobian_of(argument)))

    def _jacobian_of(self, argument: int) -> Jacobian:
        return access.jacobian_of(self.varying[argument]) if argument in self.varying else Jacobian(())

    def _jacobian(self, function: Function, slopes: dict[int, Floats], suspect: Truths) -> Jacobian:
        shaped = {i: slope.reshape(self.shape) for i, slope in slopes.items()}
        if not suspect.any():
            return combination(self.shape, [(slope, self._jacobian_of(i)) for i, slope in shaped.items()])
        positions = range(len(self.arguments))
        jacobians, arguments = list(map(self._jacobian_of, positions)), [x.reshape(self.shape) for x in self.arguments]
        return checked_array(
            function, jacobians, arguments, list(map(shaped.get, positions)), suspect.reshape(self.shape)
        )


def _is_integer(x: object) -> bool:
    return isinstance(x, int | list | tuple | range | np.integer | np.ndarray) and np.asarray(x).dtype.kind in "iu"


@np.errstate(all="ignore")
def _suspects(value: Floats, slopes_and_arguments: Sequence[tuple[Floats, Floats]]) -> Truths:
    """Where a slope is not finite, or all are zero but for rounding."""
    is_flat, is_steep = np.full(value.shape, bool(slopes_and_arguments)), np.zeros(value.shape, dtype=bool)
    for slope, x in slopes_and_arguments:
        is_flat &= np.abs(slope) * np.maximum(np.abs(x), 1) <= _UNRESOLVED * np.abs(value)
        if not all_finite(slope):
            is_steep |= ~np.isfinite(slope)
    suspect: Truths = (is_flat | is_steep) & np.isfinite(value)
    return suspect
