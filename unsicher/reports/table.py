"""`table`: columns of measurements as text for a report."""

import math
from collections.abc import Mapping
from dataclasses import replace
from numbers import Integral
from typing import Any, TypeGuard

import numpy as np

from unsicher.core.traits import part_names
from unsicher.errors import UnitError, UnsicherError
from unsicher.measurement import ComplexMeasurement, Measurement, NamedVector, access
from unsicher.notation.cells import Cell, LabelCell, NumberCell, ValueCell
from unsicher.notation.layout import write_table
from unsicher.notation.rounding import all_digits, as_decimal, last_place, round_result, shifted
from unsicher.notation.scaling import choose_prefix
from unsicher.settings import Options, current
from unsicher.units import Unit

_MOST_EVENED_PLACES = 6


class Table(str):
    """A table's text: a `str`, which a console shows as it is and a notebook typesets.

    Get one from `us.table`; the constructor is not public.

    >>> text = us.table({"U": Measurement([1.52, 12.07], 0.03, "V")})
    >>> isinstance(text, us.Table), isinstance(text, str)
    (True, True)
    >>> text.splitlines()[-1]
    '12.07 ± 0.03'
    """

    _content: tuple[list[Cell], list[tuple[Cell, ...]], Options]

    def __repr__(self) -> str:
        return str(self)

    def _repr_html_(self) -> str:
        header, rows, style = self._content
        return write_table(header, rows, replace(style, markup="html"))


def table(
    columns: object,
    markup: str | None = None,
    *,
    rounding: str | None = None,
    digits: int | None = None,
    notation: str | None = None,
    exponent: str | None = None,
    decimal: str | None = None,
    exact_digits: int | None = None,
) -> Table:
    """Columns as a table, with units in the header and numbers aligned on the decimal sign.

    `columns` is a dict by name, a list of named measurements, a table from `read_table` or a data frame. A column holds
    measurements, plain numbers or texts; complex measurements fill two. `markup` is "unicode", "ascii", "markdown",
    "latex", "siunitx", "html" or "csv"; `exact_digits` rounds the numbers that have no uncertainty to so many
    significant digits. The other options are those of `Measurement.format`.

    >>> U = Measurement([1.52, 12.07], [0.03, 0.14], "V")
    >>> print(us.table({"run": ["a", "b"], "U": U}))
    run  U / V
    ───  ────────────
    a     1.52 ± 0.03
    b    12.07 ± 0.14
    """
    named = [each for name, column in _named(columns) for each in _real_columns(name, column)]
    style = current(
        markup=markup, rounding=rounding, digits=digits, notation=notation, exponent=exponent, decimal=decimal
    )
    header: list[Cell] = []
    body = []
    for name, column in named:
        unit, cells = _column(name, column)
        if style.exponent == "prefix" and unit is not None:
            unit, cells = _with_prefix(unit, cells, style)
        cells = _evened(cells, style) if exact_digits is None else _shortened(cells, exact_digits)
        header.append(LabelCell(name, unit))
        body.append(cells)
    if len(set(map(len, body))) > 1:
        lengths = ", ".join(f"{name!r} has {len(cells)}" for (name, _), cells in zip(named, body, strict=True))
        raise UnsicherError(f"The columns of a table must have one length, but {lengths}.")
    if style.exponent == "prefix" and any(isinstance(head, LabelCell) and head.unit for head in header):
        style = replace(style, exponent="auto")
    rows = list(zip(*body, strict=True))
    text = Table(write_table(header, rows, style))
    text._content = header, rows, style
    return text


def _named(columns: Any) -> list[tuple[str, object]]:
    if access.is_labelled(columns) and columns.ndim == 2:
        # Not by name, which two columns may share.
        named = [(str(name), column) for name, column in columns.items()]
    elif isinstance(columns, Mapping):
        named = list(zip(map(str, columns), access.paired(*columns.values()), strict=True))
    elif hasattr(columns, "columns"):
        named = [(str(name), columns[name]) for name in columns.columns]
    elif isinstance(columns, list | tuple) and all(
        isinstance(x, Measurement | ComplexMeasurement) and x.name for x in columns
    ):
        named = [(x.name, x) for x in access.paired(*columns)]
    else:
        raise TypeError('A table needs a name for each column. Write us.table({"U": U, "I": I}).')
    if not named:
        raise UnsicherError('A table needs at least one column, as in us.table({"U": U}).')
    return named


def _real_columns(name: str, column: object) -> list[tuple[str, object]]:
    """A column with complex measurements as one for each part."""
    if isinstance(column, ComplexMeasurement):
        return list(zip(part_names(name), (column.real, column.imag), strict=True))
    if access.is_complex(column) and np.iterable(column) and any(isinstance(x, ComplexMeasurement) for x in column):
        rows = [(x, x) if x is None or isinstance(x, str) else access.complex_parts(x) for x in column]
        return list(zip(part_names(name), zip(*rows, strict=True), strict=True))
    return [(name, column)]


def _column(name: str, column: object) -> tuple[Unit | None, list[Cell]]:
    """The unit for the header, and the cells."""
    if access.is_measured(column):
        return _measured(name, access.as_measurement(column))
    if isinstance(column, Mapping | set | frozenset):
        raise TypeError(f"The column {name!r} is a {type(column).__name__}. Pass a list or an array.")
    items = list(column) if np.iterable(column) and not isinstance(column, str) else [column]
    if any(map(access.is_measured, items)) and all(x is not None and not isinstance(x, str) for x in items):
        try:
            return _measured(name, access.as_measurement(items))
        except UnitError:
            pass  # quantities of different kinds: each cell keeps its unit
    return None, [_cell(name, item) for item in items]


def _measured(name: str, x: Measurement) -> tuple[Unit | None, list[Cell]]:
    if x.ndim > 1:
        raise _too_many_axes(name)
    if isinstance(x, NamedVector) and isinstance(x.unit, tuple):
        return None, [_cell(name, element) for element in x]
    values, u = np.ravel(x.value).tolist(), np.ravel(x.u).tolist()
    return x.unit, list(map(ValueCell, values, u) if any(u) else map(NumberCell, values))


def _cell(name: str, item: object) -> Cell:
    if item is None or isinstance(item, str):
        return item
    if isinstance(item, bool | np.bool_):
        return str(item)
    if isinstance(item, Integral) and not isinstance(item, np.timedelta64):
        return NumberCell(int(item))
    if isinstance(item, float | np.floating):
        return NumberCell(float(str(item)))  # by way of text, so that a 32-bit float gains no digits
    try:
        x = access.as_measurement(item)
    except TypeError:
        return str(item)  # dates, paths and the like
    if x.ndim:
        raise _too_many_axes(name)
    return ValueCell(x.value, x.u, x.unit) if x.u else NumberCell(x.value, unit=x.unit)


def _is_exact_float(cell: Cell) -> TypeGuard[NumberCell]:
    return isinstance(cell, NumberCell) and isinstance(cell.value, float) and math.isfinite(cell.value)


def _shortened(cells: list[Cell], digits: int) -> list[Cell]:
    checked = current(digits=digits).digits
    return [replace(cell, digits=checked) if _is_exact_float(cell) else cell for cell in cells]


def _evened(cells: list[Cell], style: Options) -> list[Cell]:
    """Readings such as 1.25, 1.5 and 2 with the same number of decimals, as they were taken."""
    exact = [cell for cell in cells if _is_exact_float(cell)]
    plain = all(not cell.value or 1e-3 <= abs(cell.value) < 1e6 for cell in exact)
    places = max((-last_place(all_digits(cell.value)) for cell in exact), default=0)
    if (
        not plain
        or not 0 < places <= _MOST_EVENED_PLACES
        or style.exponent not in ("auto", "none")
        or any(c.unit for c in exact)
    ):
        return cells
    return [replace(cell, places=places) if _is_exact_float(cell) else cell for cell in cells]


def _too_many_axes(name: str) -> UnsicherError:
    return UnsicherError(f"The column {name!r} has more than one axis. Pass each x[:, i] as a column of its own.")


def _with_prefix(unit: Unit, cells: list[Cell], style: Options) -> tuple[Unit | None, list[Cell]]:
    """The whole column under the prefix that suits its largest number."""
    numbers = [cell for cell in cells if isinstance(cell, ValueCell | NumberCell)]
    pairs = [(cell.value, cell.u if isinstance(cell, ValueCell) else 0.0) for cell in numbers]
    exponent, prefixed = choose_prefix(tuple(x for pair in pairs for x in round_result(*pair, style)), unit)

    def scaled(x: float) -> float:
        return float(shifted(as_decimal(x), -exponent))  # in decimal, so that ties stay ties

    return prefixed, [
        ValueCell(scaled(value), scaled(u)) if isinstance(cell, ValueCell) else NumberCell(scaled(value))
        for cell, (value, u) in zip(numbers, pairs, strict=True)
    ]
