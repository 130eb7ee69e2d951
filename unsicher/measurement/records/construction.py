"""What `Measurement(...)` does: check the arguments and make new inputs."""

from __future__ import annotations

import numbers
from collections.abc import Callable
from typing import Any, TypeGuard

import numpy as np

from unsicher.core.floats import Floats, Numbers, times
from unsicher.core.jacobian import Jacobian
from unsicher.core.source import PLAIN, Source, Traits
from unsicher.core.traits import check_name, check_u
from unsicher.errors import ParseError, UnsicherError
from unsicher.measurement.records import operands
from unsicher.measurement.records.building import chain, constant, from_source
from unsicher.measurement.records.converting import converted, with_unit
from unsicher.measurement.records.operand_kinds import Operand, is_plain
from unsicher.measurement.records.other_packages import is_ufloat
from unsicher.measurement.records.row_labels import for_columns, in_rows_of, paired, rows_of, with_rows
from unsicher.measurement.records.scalar import Record
from unsicher.measurement.records.unit_warnings import check_pure_number
from unsicher.notation import parse_measurement
from unsicher.units import PERCENT, Unit, conversion, difference_unit
from unsicher.units.converting import refuse_level

_Rename = Callable[[Record, str], Record]


def construct(value: object, u: object, relative: object, traits: Traits, has_unit: bool, rename: _Rename) -> Record:
    """`has_unit` says that a unit was passed, even one that cancels to None. `rename` is for a finished record."""
    if _is_floats(value) and _is_floats(u) and relative is None:
        return _from_numbers(value, u, relative, traits)
    value, u, relative = paired(value, for_columns(value, u), for_columns(value, relative))
    return in_rows_of(_built(value, u, relative, traits, has_unit, rename), (value, u, relative))


def _built(value: object, u: object, relative: object, traits: Traits, has_unit: bool, rename: _Rename) -> Record:
    name = traits.name
    given = _read(value, traits, has_u=relative is not None or not _is_zero(u))
    if isinstance(given, Source):
        return from_source(given)
    if not isinstance(given, Record):
        return _from_numbers(given, u, relative, traits)
    if has_unit:
        given = with_unit(given, traits.unit) if _takes_label(value, given) else _converted(given, traits.unit)
    if relative is None and _is_zero(u):
        if traits._replace(name=None, unit=None) != PLAIN and not _is_text(value):
            raise UnsicherError("dof, systematic and distribution describe a new u, and none was given.")
        return given if name is None else rename(given, name)
    extra = _uncertainty(np.asarray(given._value), u, relative, given._unit)
    traits = traits._replace(name=given._name if name is None else name)
    if not given._jacobian().terms:
        return from_source(Source(np.asarray(given._value), extra, traits._replace(unit=given._unit)))
    # A budget shows the only error of a reading under the reading's value, and a further one as 0 ± u.
    is_further = any(np.any(source.u) for source in given._jacobian().sources)
    shown = np.zeros(given._shape) if is_further else np.asarray(given._value)
    unit = difference_unit(given._unit) if is_further else given._unit
    error = from_source(Source(shown, extra, traits._replace(unit=unit)))
    return chain(given._value, [(1.0, given), (1.0, error)], given._unit, traits.name)


def _from_numbers(value: Numbers, u: object, relative: object, traits: Traits) -> Record:
    own = np.array(value)
    return from_source(Source(own, _uncertainty(own, u, relative, traits.unit), traits))


def _converted(x: Record, unit: Unit | None) -> Record:
    if x._unit is None:
        # A column from a file is exact, or an input with a name.
        check_pure_number(unit, x._value, is_reading=is_plain(x) or bool(x._name and input_source(x)))
    return converted(x, unit)


def _is_floats(x: object) -> TypeGuard[Numbers]:
    """Whether these are plain floats, without labels or a mask."""
    return type(x) is float or (type(x) is np.ndarray and x.dtype == np.float64)


def _is_zero(u: object) -> bool:
    return type(u) is not np.ndarray and isinstance(u, numbers.Real) and u == 0


def _is_text(value: object) -> bool:
    """Whether this is a text, or a list or an array of nothing else."""
    if isinstance(value, np.matrix):
        value = np.asarray(value)  # its rows are matrices again
    if isinstance(value, list | tuple) or (isinstance(value, np.ndarray) and value.ndim and value.dtype.kind in "OU"):
        return len(value) > 0 and all(map(_is_text, value))
    return isinstance(value, str)


def _takes_label(value: object, given: Record) -> bool:
    """Texts without a unit and ufloats take the one that is passed; measurements are converted, never relabelled."""
    if given._unit is not None or isinstance(value, Record):
        return False
    if _is_text(value):
        return True
    items = np.asarray(value, dtype=object).ravel()
    return any(map(is_ufloat, items)) and not any(isinstance(item, Record) for item in items)


def _read(value: Any, traits: Traits, has_u: bool) -> Source | Operand:
    """The value as an operand, or as a finished source if it is one text and nothing is added to it."""
    if not _is_text(value):
        return operands.operand(value, texts=True)
    if not isinstance(value, str):
        return operands.stack([_as_input(item, traits, has_u) for item in value])
    number, u, unit = (parsed := parse_measurement(value)).value, parsed.u, parsed.unit
    if has_u and u == 0:
        return constant(number, unit)
    if unit is not None and traits.unit is not None and unit is not traits.unit:
        exact = converted(constant(number, unit), traits.unit)
        number, u, unit = exact._value, u * conversion(unit, traits.unit)[0], exact._unit
    if has_u:
        return from_source(Source(number, u, Traits(traits.name, unit or traits.unit)))
    return Source(number, u, traits._replace(unit=unit or traits.unit))


def _as_input(item: object, traits: Traits, has_u: bool) -> Operand:
    given = _read(item, traits, has_u)
    if isinstance(given, Source):
        return from_source(given)
    return with_unit(given, traits.unit) if isinstance(given, Record) and given._unit is None else given


def _uncertainty(value: Floats, u: object, relative: object, unit: Unit | None) -> Floats:
    """The checked uncertainty, in `unit`, in a shape that broadcasts to the value."""
    what = "u" if relative is None else "relative"
    if relative is not None and not _is_zero(u):
        raise UnsicherError("Give u or relative, not both. To combine them, nest two calls of Measurement.")
    if relative is not None:
        refuse_level("A share of a level is no share of its power or voltage, so give u in dB", unit)
    amount = (
        _in_unit(u, unit) if relative is None else operands.plain_numbers(operands.operand(relative, texts=True), what)
    )
    check_u(value, amount, what)
    return amount if relative is None else times(amount, np.abs(value))


def _in_unit(u: object, unit: Unit | None) -> Floats:
    if _is_floats(u):
        return np.array(u)
    try:
        amount = operands.operand(u, texts=True)
    except ParseError as error:
        raise ParseError(f"u={u!r} is no number; a unit is the third argument, or unit=. ({error})") from None
    except TypeError as error:
        raise TypeError(f"u: {error}") from None
    if isinstance(amount, Record) and amount._unit is not None:
        if amount._unit is PERCENT and unit is not PERCENT:
            raise UnsicherError('A u in % may be a share of the value or not. For a share, write relative="2 %".')
        factor = conversion(difference_unit(amount._unit), difference_unit(unit))[0]
        amount = chain(amount._value * factor, [(factor, amount)], None)
    return operands.plain_numbers(amount, "u")


def renamed(x: Record, name: str | None) -> Record:
    check_name(name)
    source = input_source(x)
    if source is not None and source.traits.name is None and source.traits.names is None:
        return with_rows(from_source(source.twin(name=name)), rows_of(x))
    return x._labelled(x._unit, name)


def input_source(x: Record) -> Source | None:
    """The source of which `x` is the whole, unchanged, or None."""
    terms = x._jacobian().terms
    source = terms[0].basis if len(terms) == 1 else None
    if not isinstance(source, Source) or source.shape != x._shape or source.traits.units is not None:
        return None
    own = Jacobian.of(source).terms[0]
    same = np.all(terms[0].coefficient == 1) and np.all(terms[0].index == own.index) and source.traits.unit is x._unit
    return source if same and np.array_equal(np.ravel(x._value), np.ravel(source.value), equal_nan=True) else None
