"""The x or y of a fit: a column or a formula of columns, with the uncertainty that was asked for."""

from argparse import Namespace
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

import unsicher as us
from unsicher import Measurement
from unsicher.cli.datafile import DataFile
from unsicher.cli.parser import UsageError, chosen
from unsicher.cli.values import evaluated
from unsicher.errors import warn
from unsicher.notation import write_label
from unsicher.settings import Options
from unsicher.units import PERCENT


class Axis(NamedTuple):
    points: Measurement
    description: str
    variables: tuple[str, ...]
    columns: list[Measurement]


def axes(arguments: Namespace, file: DataFile, values: Mapping[str, Measurement]) -> tuple[Axis, Axis]:
    if missing := [f"--{letter}" for letter in "xy" if getattr(arguments, letter) is None]:
        raise UsageError(f"Choose a column for {' and for '.join(missing)}. {file.listing()}")
    x, y = _axis("x", arguments.x, arguments.ux, file, values), _axis("y", arguments.y, arguments.uy, file, values)
    shared = [column for column in x.columns if any(column is other for other in y.columns)]
    if shared and chosen(arguments, "ux", "uy"):
        raise UsageError(
            f"--x and --y both use the column {shared[0].name or arguments.x}, but --ux and --uy each reach only "
            "one. Give its uncertainties in the file instead, in a column such as u_T for T."
        )
    return x, y


def _axis(letter: str, key: str, u_text: str | None, file: DataFile, values: Mapping[str, Measurement]) -> Axis:
    """`u_text` replaces the uncertainty of the column as it stands in the file, before any formula."""
    column = file.find(key)
    formula, columns = _formula(key, file, values) if column is None else (None, {key: column})
    origin = "with the file's uncertainties" if any(np.any(x.u) for x in columns.values()) else "without uncertainties"
    as_in_file = list(columns.values())
    if u_text is not None:
        if len(columns) > 1:
            raise UsageError(
                f"--u{letter} belongs to one column, but {key!r} uses {' and '.join(columns)}. Give each its "
                f"uncertainties in the file, in a column such as u_{next(iter(columns))}."
            )
        ((name, column),) = columns.items()
        columns = {name: _with_uncertainty(column, f"--u{letter}", u_text, file)}
        origin = f"with u({column.name or letter}) = {u_text}"
        if np.any(column.u) and not np.array_equal(column.u, columns[name].u, equal_nan=True):
            origin += " in place of the file's"
    if formula is None:
        points = columns[key]
    else:
        points = evaluated(formula, {**values, **columns}).named(formula.name or str(formula))
    label = write_label(points.name or f"column {key}", points.unit, Options())
    return Axis(points, f"{letter}: {label}, {origin}", formula.variables if formula else (), as_in_file)


def _formula(
    key: str, file: DataFile, values: Mapping[str, Measurement]
) -> tuple["us.Formula", dict[str, Measurement]]:
    # The heading t/s would pass for a quotient in a file that also has a column s.
    name, _, unit = map(str.strip, key.partition("/"))
    if unit and (headed := file.find(name)) is not None and unit == str(headed.unit):
        raise UsageError(f"Name the column without its unit: {name}. For a quotient, write ({name})/{unit}.")
    try:
        formula = us.Formula(key)
    except us.ParseError:
        raise file.no_such_column(key) from None
    columns = {}
    for name in formula.variables:
        if (column := file.find(name)) is not None:
            if name in values:
                raise UsageError(f"{name} is both a column and a value. Give the value another name.")
            columns[name] = column
        elif name not in values:
            raise file.no_such_column(name)
    if not columns:
        raise file.no_such_column(key)
    return formula, columns


def _with_uncertainty(column: Measurement, flag: str, text: str, file: DataFile) -> Measurement:
    amount = _amount(flag, text, file)
    if np.any(amount.value < 0) or np.any(amount.u > 0):
        raise UsageError(f"{flag} {text} is no uncertainty, since it is negative or has an uncertainty itself.")
    if amount.unit is PERCENT and column.unit is PERCENT and not amount.shape:
        raise UsageError(f"The column is in %, so {flag} {text} can be read in two ways. For points, leave the % out.")
    # An empty cell makes its row a missing one.
    empty = np.isnan(amount.value) & bool(amount.shape)
    numbers = np.where(empty, np.nan, column.value)
    if amount.unit is PERCENT and column.unit is not PERCENT:
        return Measurement(numbers, unit=column.unit, relative=amount.value / 100, name=column.name)
    try:
        return Measurement(numbers, amount, column.unit, name=column.name)
    except us.UnitError:
        has = f"is in {column.unit}" if column.unit else "has no unit"
        raise us.UnitError(f"{flag} {text} is in {amount.unit}, but the column {has}.") from None


def _amount(flag: str, text: str, file: DataFile) -> Measurement:
    try:
        amount = Measurement(text)
    except us.ParseError:
        if (column := file.find_uncertainties(text)) is None:
            raise UsageError(
                f'{flag} takes a column, a number such as 0,05 or "5 mV", or a percentage such as 2%, not {text!r}. '
                + file.listing()
            ) from None
        return column
    if text.isdecimal() and file.table.columns[int(text) : int(text) + 1] == [None]:
        warn(
            f'{flag} {text} is taken as a number. Write {text}.0 to confirm that, or "[{text}]" for the column.',
            UserWarning,
        )
    return amount
