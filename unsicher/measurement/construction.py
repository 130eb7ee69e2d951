"""What `Measurement(...)` does: check the arguments and make new inputs."""

from __future__ import annotations

import math
import numbers
from typing import Any

import numpy as np

from unsicher.core.jacobian import Jacobian
from unsicher.core.matrices import times
from unsicher.core.source import PLAIN, Source, Traits
from unsicher.core.traits import check_name, checked_traits
from unsicher.errors import ParseError, UnsicherError
from unsicher.measurement import operands, parts
from unsicher.measurement.other_packages import is_ufloat
from unsicher.measurement.row_labels import for_columns, in_rows_of, paired, rows_of, with_rows
from unsicher.measurement.scalar import Measurement, from_source
from unsicher.measurement.slips import check_pure_number
from unsicher.notation import parse_measurement
from unsicher.units import PERCENT, Unit, as_unit, conversion, difference_unit
from unsicher.units.converting import refuse_level

_NUMBERS = {float, int, np.float64, np.int64}


def construct(
    value: Any, u: Any, unit: Any, relative: Any, name: str | None, dof: float, systematic: bool, distribution: str
) -> Measurement:
    traits = PLAIN
    if unit is not None or name is not None or dof is not math.inf or systematic or distribution != "normal":
        traits = checked_traits(name, as_unit(unit), dof, systematic, distribution)
    if type(u) in _NUMBERS and u >= 0 and relative is None and type(value) in _NUMBERS:
        return from_source(Source(float(value), u, traits))
    value, u, relative = paired(value, for_columns(value, u), for_columns(value, relative))
    return in_rows_of(_built(value, u, unit, relative, traits), (value, u, relative))


def _built(value: Any, u: Any, unit: Any, relative: Any, traits: Traits) -> Measurement:
    name = traits.name
    given = _read(value, traits, has_u=relative is not None or not _is_zero(u))
    if isinstance(given, Source):
        return from_source(given)
    if not isinstance(given, Measurement):
        given = np.array(given)
        return from_source(Source(given, _uncertainty(given, u, relative, traits.unit), traits))
    if unit is not None:
        given = given.with_unit(traits.unit) if _takes_label(value, given) else _converted(given, traits.unit)
    if relative is None and _is_zero(u):
        if traits._replace(name=None, unit=None) != PLAIN and not _is_text(value):
            raise UnsicherError("dof, systematic and distribution describe a new u, and none was given.")
        return given if name is None else given.named(name)
    extra = _uncertainty(np.asarray(given._value), u, relative, given._unit)
    traits = traits._replace(name=given._name if name is None else name)
    if not given._jacobian().terms:
        return from_source(Source(np.asarray(given._value), extra, traits._replace(unit=given._unit)))
    # A budget shows the only error of a reading under the reading's value, and a further one as 0 ± u.
    is_further = any(np.any(source.u) for source in given._jacobian().sources)
    shown = np.zeros(given.shape) if is_further else np.asarray(given._value)
    unit = difference_unit(given._unit) if is_further else given._unit
    error = from_source(Source(shown, extra, traits._replace(unit=unit)))
    result = parts.chain(given._value, [(1.0, given), (1.0, error)], given._unit)
    result._name = traits.name
    return result


def _converted(x: Measurement, unit: Unit | None) -> Measurement:
    if x._unit is None:
        # A column from a file is exact, or an input with a name.
        check_pure_number(unit, x._value, is_reading=operands.is_plain(x) or bool(x._name and input_source(x)))
    return x._converted(unit)


def _is_zero(u: Any) -> bool:
    return isinstance(u, numbers.Real) and u == 0


def _is_text(value: Any) -> bool:
    """Whether this is a text, or a list or an array of nothing else."""
    if isinstance(value, np.matrix):
        value = np.asarray(value)  # its rows are matrices again
    if isinstance(value, list | tuple) or (isinstance(value, np.ndarray) and value.ndim and value.dtype.kind in "OU"):
        return len(value) > 0 and all(map(_is_text, value))
    return isinstance(value, str)


def _takes_label(value: Any, given: Measurement) -> bool:
    """Texts without a unit and ufloats take the one that is passed; measurements are converted, never relabelled."""
    if given._unit is not None or isinstance(value, Measurement):
        return False
    if _is_text(value):
        return True
    items = np.asarray(value, dtype=object).ravel()
    return any(map(is_ufloat, items)) and not any(isinstance(item, Measurement) for item in items)


def _read(value: Any, traits: Traits, has_u: bool) -> Any:
    """The value as an operand, or as a finished source if it is one text and nothing is added to it."""
    if not _is_text(value):
        return operands.operand(value, texts=True)
    if not isinstance(value, str):
        return operands.stack([operands.operand(_as_input(item, traits, has_u)) for item in value])
    number, u, unit = (parsed := parse_measurement(value)).value, parsed.u, parsed.unit
    if has_u and u == 0:
        return parts.constant(number, unit)
    if unit is not None and traits.unit is not None and unit is not traits.unit:
        converted = parts.constant(number, unit).to(traits.unit)
        number, u, unit = converted._value, u * conversion(unit, traits.unit)[0], converted._unit
    if has_u:
        return from_source(Source(number, u, Traits(traits.name, unit or traits.unit)))
    return Source(number, u, traits._replace(unit=unit or traits.unit))


def _as_input(item: Any, traits: Traits, has_u: bool) -> Any:
    given = _read(item, traits, has_u)
    if isinstance(given, Source):
        return from_source(given)
    return given.with_unit(traits.unit) if given._unit is None else given


def _uncertainty(value: np.ndarray, u: Any, relative: Any, unit: Unit | None) -> Any:
    """The checked uncertainty, in `unit`, in a shape that broadcasts to the value."""
    what = "u" if relative is None else "relative"
    if relative is not None and not _is_zero(u):
        raise UnsicherError("Give u or relative, not both. To combine them, nest two calls of Measurement.")
    if relative is not None:
        refuse_level("A share of a level is no share of its power or voltage, so give u in dB", unit)
    amount = (
        _in_unit(u, unit) if relative is None else operands.plain_numbers(operands.operand(relative, texts=True), what)
    )
    try:
        amounts = np.broadcast_to(amount, value.shape)
    except ValueError:
        raise UnsicherError(
            f"{what} has the shape {amount.shape}, which does not match the value's {value.shape}."
        ) from None
    if amount.size and not amount.min() >= 0:
        # A missing value may well have a missing uncertainty.
        for place in np.argwhere((amounts < 0) | (np.isnan(amounts) & ~np.isnan(value)))[:1]:
            where = f" at index {place.tolist()}" if amount.ndim else ""
            raise UnsicherError(f"{what} must not be negative or NaN, but is {amounts[tuple(place)]:g}{where}.")
    return amount if relative is None else times(amount, np.abs(value))


def _in_unit(u: Any, unit: Unit | None) -> np.ndarray:
    try:
        amount = operands.operand(u, texts=True)
    except ParseError as error:
        raise ParseError(f"u={u!r} is no number; a unit is the third argument, or unit=. ({error})") from None
    except TypeError as error:
        raise TypeError(f"u: {error}") from None
    if isinstance(amount, Measurement) and amount._unit is not None:
        if amount._unit is PERCENT and unit is not PERCENT:
            raise UnsicherError('A u in % may be a share of the value or not. For a share, write relative="2 %".')
        amount = amount.without_unit() * conversion(difference_unit(amount._unit), difference_unit(unit))[0]
    return operands.plain_numbers(amount, "u")


def renamed(x: Measurement, name: str | None) -> Measurement:
    check_name(name)
    source = input_source(x)
    if source is not None and source.traits.name is None and source.traits.names is None:
        return with_rows(from_source(source.twin(name=name)), rows_of(x))
    return x._labelled(x._unit, name)


def input_source(x: Measurement) -> Source | None:
    """The source of which `x` is the whole, unchanged, or None."""
    terms = x._jacobian().terms
    source = terms[0].basis if len(terms) == 1 else None
    if not isinstance(source, Source) or source.shape != x.shape or source.traits.units is not None:
        return None
    own = Jacobian.of(source).terms[0]
    same = np.all(terms[0].coefficient == 1) and np.all(terms[0].index == own.index) and source.traits.unit is x._unit
    return source if same and np.array_equal(np.ravel(x._value), np.ravel(source.value), equal_nan=True) else None
