"""The values of Excel's workbooks, as python-calamine reads them."""

from __future__ import annotations

import datetime
import io
from collections.abc import Callable
from typing import TYPE_CHECKING, TypeVar

from unsicher.extras import require
from unsicher.io.tables.cells import Cell
from unsicher.io.tables.formats import damaged
from unsicher.io.tables.notes_and_doubts import Report
from unsicher.io.tables.workbooks.sheet import Book, Sheet

if TYPE_CHECKING:
    from python_calamine import CalamineSheet

_Given = TypeVar("_Given")
_Found = TypeVar("_Found")


def calamine_book(content: bytes, report: Report, from_text: Callable[[str], Cell] = str.strip) -> Book:
    """Errors are empty cells here, and nothing tells a percentage."""
    calamine = require("python_calamine", "tables")

    def guarded(action: Callable[[_Given], _Found], argument: _Given) -> _Found:
        try:
            return action(argument)
        except calamine.CalamineError as error:
            raise damaged(error, report) from None

    book = guarded(calamine.CalamineWorkbook.from_filelike, io.BytesIO(content))
    sheets = [about for about in book.sheets_metadata if about.typ == calamine.SheetTypeEnum.WorkSheet]
    sheets.sort(key=lambda about: about.visible != calamine.SheetVisibleEnum.Visible)
    return Book(
        book.sheet_names,
        [about.name for about in sheets],
        lambda name: _sheet(guarded(book.get_sheet_by_name, name), from_text),
        shows_percentages=False,
    )


def _sheet(sheet: CalamineSheet, from_text: Callable[[str], Cell]) -> Sheet:
    rows = sheet.to_python(skip_empty_area=False)
    filled = {line: row for line, row in enumerate(rows, 1) if row.count("") < len(row)}
    grid = [[x if type(x) is float else _cell(x, from_text) for x in row] for row in filled.values()]
    merged = [(top + 1, range(left + 1, right + 2)) for (top, left), (_, right) in sheet.merged_cell_ranges or ()]
    return Sheet(list(filled), list(range(1, len(rows[0]) + 1)) if rows else [], grid, merged)


def _cell(value: object, from_text: Callable[[str], Cell]) -> Cell:
    if type(value) is int:
        return float(value)
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ")
    if isinstance(value, datetime.timedelta):
        hours, rest = divmod(value, datetime.timedelta(hours=1))
        return f"{hours}{str(rest)[1:]}"
    return from_text(str(value))
