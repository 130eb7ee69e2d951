"""The rows of the chosen sheet in an xlsx, xls or ods workbook."""

from typing import NamedTuple
from xml.etree import ElementTree

from unsicher.errors import UnsicherError
from unsicher.io.tables import formats
from unsicher.io.tables.notes_and_doubts import Report
from unsicher.io.tables.options import Choices
from unsicher.io.tables.rows import Row
from unsicher.io.tables.workbooks.calamine import calamine_book
from unsicher.io.tables.workbooks.ods import ods_book
from unsicher.io.tables.workbooks.sheet import UNCALCULATED, Book, rows_of, without_strays
from unsicher.io.tables.workbooks.xls import xls_book
from unsicher.io.tables.workbooks.xlsx import xlsx_book


class SheetRows(NamedTuple):
    name: str
    rows: list[Row]
    shows_percentages: bool


def sheet_rows(content: bytes, kind: str, sheet: int | str | None, choices: Choices, report: Report) -> SheetRows:
    """Without a choice, the sheet is the first visible one that has numbers."""
    book = _book(content, kind, report)
    if sheet is not None:
        name = _sheet_name(book.names, sheet, report)
        return SheetRows(name, _rows(book, name, choices, report), book.shows_percentages)
    for position, name in enumerate(book.preferred):
        own = Report(report.origin, report.line_word)
        rows = _rows(book, name, choices, own)
        if any(row.has_numbers for row in rows):
            report.notes += own.notes
            report.doubts += own.doubts
            if others := [other for other in book.preferred[position + 1 :] if book.sheet(other).lines]:
                report.doubt(
                    f"The sheet {name!r} was read, and there are more: {_listed(others)}. "
                    f"Choose one with sheet=, as in sheet={name!r}."
                )
            return SheetRows(name, rows, book.shows_percentages)
    where = " in these cells" if choices.columns else ""
    raise report.error(
        f"No sheet has numbers{where} (looked at {_listed(book.preferred)}). Formulas count once they were calculated."
    )


def _book(content: bytes, kind: str, report: Report) -> Book:
    opener = {formats.XLSX: xlsx_book, formats.XLS: xls_book, formats.ODS: ods_book}.get(kind, calamine_book)
    try:
        return opener(content, report)
    except UnsicherError:
        raise
    except (*formats.ARCHIVE_FAULTS, ElementTree.ParseError, KeyError, ValueError) as error:
        raise formats.damaged(error, report) from None


def _sheet_name(names: list[str], sheet: int | str, report: Report) -> str:
    if sheet in names:
        return str(sheet)
    if isinstance(sheet, str) or not -len(names) <= sheet < len(names):
        raise report.error(f"There is no sheet {sheet!r}. Choose from {_listed(names)}, by name or counting from 0.")
    return names[sheet]


def _listed(names: list[str]) -> str:
    return ", ".join(map(repr, names))


def _rows(book: Book, name: str, choices: Choices, report: Report) -> list[Row]:
    lines, columns = choices.lines, choices.columns
    sheet = book.sheet(name).cut_at(columns.start) if columns else book.sheet(name)
    sheet = sheet.part(bool, lambda column: columns is None or column in columns)
    rows = rows_of(sheet if columns else without_strays(sheet, report))
    if pending := [row.line for row in rows if UNCALCULATED in row.cells and (lines is None or row.line in lines)]:
        report.doubt("Formulas without a result were read as NaN. Open the file in a spreadsheet and save it.", pending)
    return rows
