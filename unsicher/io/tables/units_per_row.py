"""Columns that give the unit of each number on their left, as multimeters with automatic ranges write them."""

import re

import numpy as np

from unsicher.errors import UnitError
from unsicher.io.tables.column import Column
from unsicher.io.tables.lab_units import is_surely_unit
from unsicher.io.tables.notes_and_doubts import Report
from unsicher.units import as_unit, conversion
from unsicher.units.converting import quiet_conversion

_NAME = re.compile(r"(units?|einheit(en)?)\b.*|.*[ _](unit|einheit)", re.I)
_COUPLING = re.compile(r"(?<=[VA]) ?[AD]C$")


def apply_unit_columns(columns: list[Column], report: Report) -> list[Column]:
    """The columns that remain. The numbers are converted to the first unit that is given."""
    remaining = []
    for left, column in zip([None, *columns], columns, strict=False):
        is_named = column.is_text and bool(_NAME.fullmatch(column.name or ""))
        changes = column.is_text and _has_changing_units(column)
        has_target = left is not None and not (left.is_text or left.unit or left.unknown_unit)
        if left and has_target and (is_named or (changes and not column.name)) and _convert(left, column):
            report.notes.append(f"The units of {left.label} are from the column on its right.")
            continue
        if changes or (is_named and has_target):
            texts = ", ".join(map(repr, list(dict.fromkeys(column.values))[:5]))
            report.doubt(
                f"The units in {column.label} ({texts}) were not applied to any numbers. For that they must be known "
                "and of one kind, in a column 'Unit' right after numbers whose heading has no unit."
            )
        remaining.append(column)
    return remaining


def _has_changing_units(column: Column) -> bool:
    """Without a heading, only a change such as from mV to V shows that letters are no labels."""
    first = next(filter(None, column.values), "")
    if not is_surely_unit(_COUPLING.sub("", first)):
        return False
    texts = {_COUPLING.sub("", text) for text in set(column.values)} - {""}
    return len(texts) > 1 and max(map(len, texts)) > 1 and _are_of_one_kind(list(texts))


def _are_of_one_kind(texts: list[str]) -> bool:
    try:
        return bool([quiet_conversion(as_unit(text), as_unit(texts[0])) for text in texts]) and "" not in texts
    except UnitError:
        return False


def _convert(column: Column, units: Column) -> bool:
    texts = list(dict.fromkeys(units.values[~np.isnan(column.values)]))
    if not _are_of_one_kind(texts):
        return False
    column.unit = as_unit(texts[0])
    for text in texts:
        factor, offset = conversion(as_unit(text), column.unit)
        rows = units.values == text
        column.values[rows] = column.values[rows] * factor + offset
        if column.u is not None:
            column.u[rows] *= factor
    return True
