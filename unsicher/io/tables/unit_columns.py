"""Columns that give the unit of each number on their left, as multimeters with automatic ranges write them."""

import re
from itertools import pairwise

import numpy as np

from unsicher.errors import UnitError
from unsicher.io.tables.columns import Column
from unsicher.io.tables.headings import is_surely_unit, known_unit
from unsicher.io.tables.report import Report
from unsicher.units import conversion

_NAME = re.compile(r"(units?|einheit(en)?)\b.*|.*[ _](unit|einheit)", re.I)


def apply_unit_columns(columns: list[Column], report: Report) -> list[Column]:
    """The columns that remain. The numbers are converted to the first unit that is given."""
    used = []
    for column, units in pairwise(columns):
        if column.is_text or column.unit or column.unknown_unit or not units.is_text:
            continue
        is_named = bool(_NAME.fullmatch(units.name or ""))
        if not is_named and (units.name or not all(map(is_surely_unit, filter(None, units.values)))):
            continue
        is_number = ~np.isnan(column.values)
        texts = list(dict.fromkeys(units.values[is_number]))
        # Without a heading, only a change of unit shows that letters such as A are no labels.
        if len(texts) < (1 if is_named else 2):
            continue
        if _convert(column, units, texts):
            report.notes.append(f"The units of {column.label} are from the column on its right.")
            used.append(units)
        elif is_named or len(max(texts, key=len)) > 1:
            report.doubt(
                f"The units beside {column.label} ({', '.join(map(repr, texts[:5]))}) are not all known and of one "
                "kind. The numbers are kept as they are, without a unit; select the rows of each unit yourself."
            )
    return [column for column in columns if column not in used]


def _convert(column: Column, units: Column, texts: list[str]) -> bool:
    found = [known_unit(text) for text in texts]
    if None in found:
        return False
    try:
        conversions = [conversion(unit, found[0]) for unit in found]
    except UnitError:
        return False
    for text, (factor, offset) in zip(texts, conversions, strict=True):
        rows = units.values == text
        column.values[rows] = column.values[rows] * factor + offset
        if column.u is not None:
            column.u[rows] *= factor
    column.unit = found[0]
    return True
