"""The rows of a sheet in an xlsx, xls or ods workbook."""

import datetime
import io
import re
import zipfile
import zlib
from typing import Any

from unsicher.errors import LimitError
from unsicher.extras import require
from unsicher.io.tables.cells import Cell
from unsicher.io.tables.report import Report
from unsicher.io.tables.rows import Row

MAX_UNPACKED_BYTES = 2 * 10**9
MAX_CELLS = 10**8

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_EXTENT = re.compile(rb'<dimension ref="[A-Z]+\d+:([A-Z]{1,3})(\d{1,8})"')


def is_workbook(content: bytes) -> bool:
    """Judged by content, since instruments call their text files .xls."""
    return content.startswith((_ZIP, _OLE))


def sheet_rows(content: bytes, sheet: int | str | None, report: Report) -> tuple[list[Row], str]:
    """The rows and the name of the chosen sheet, or else of the first visible one that has numbers."""
    calamine = require("python_calamine", "tables")
    try:
        _check_size(content, report)
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(content))
        if sheet is not None:
            name = _sheet_name(book.sheet_names, sheet, report)
            return _rows(book, name), name
        sheets = [about for about in book.sheets_metadata if about.typ == calamine.SheetTypeEnum.WorkSheet]
        sheets.sort(key=lambda about: about.visible != calamine.SheetVisibleEnum.Visible)
        return _first_sheet(book, [about.name for about in sheets], report)
    except (calamine.CalamineError, zipfile.BadZipFile, zlib.error) as error:
        raise report.error(
            f"This cannot be opened as a workbook ({error}). It may be damaged, locked by a password, or an archive "
            "that has to be unpacked first."
        ) from None


def _check_size(content: bytes, report: Report) -> None:
    if not content.startswith(_ZIP):
        return
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise LimitError(f"{report.origin} unpacks to more than {MAX_UNPACKED_BYTES / 1e9:g} GB. Split it up.")
        for name in archive.namelist():
            if not name.startswith("xl/worksheets/"):
                continue
            with archive.open(name) as part:
                extent = _EXTENT.search(part.read(4096))
            # A sheet is loaded as a full rectangle, so one stray cell can ask for all memory.
            if extent and _column_number(extent[1]) * int(extent[2]) > MAX_CELLS:
                raise LimitError(
                    f"A sheet of {report.origin} reaches to cell {(extent[1] + extent[2]).decode()}, which makes more "
                    f"than {MAX_CELLS:,} cells. Delete the unused rows and columns, or save the table as CSV."
                )


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters)))


def _sheet_name(names: list[str], sheet: int | str, report: Report) -> str:
    if sheet in names:
        return str(sheet)
    if isinstance(sheet, str) or not -len(names) <= sheet < len(names):
        raise report.error(f"There is no sheet {sheet!r}. Choose from {_listed(names)}, by name or counting from 0.")
    return names[sheet]


def _first_sheet(book: Any, names: list[str], report: Report) -> tuple[list[Row], str]:
    for position, name in enumerate(names):
        rows = _rows(book, name)
        if any(row.has_numbers for row in rows):
            if others := [other for other in names[position + 1 :] if book.get_sheet_by_name(other).height]:
                report.doubt(
                    f"The sheet {name!r} was read, and there are more: {_listed(others)}. "
                    f"Choose one with sheet=, as in sheet={name!r}."
                )
            return rows, name
    raise report.error(f"No sheet has numbers (looked at {_listed(names)}). Formulas count once they were calculated.")


def _listed(names: list[str]) -> str:
    return ", ".join(map(repr, names))


def _rows(book: Any, name: str) -> list[Row]:
    rows = []
    for line, values in enumerate(book.get_sheet_by_name(name).to_python(skip_empty_area=False), 1):
        cells = [_cell(value) for value in values]
        is_comment = bool(cells) and str(cells[0]).startswith("# ")
        rows.append(Row(line, [str(cells[0])[2:], *cells[1:]], "", "#") if is_comment else Row(line, cells))
    return rows


def _cell(value: Any) -> Cell:
    if type(value) in (float, int):
        return float(value)
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ")
    if isinstance(value, datetime.timedelta):
        hours, rest = divmod(value, datetime.timedelta(hours=1))
        return f"{hours}{str(rest)[1:]}"
    return str(value).strip()
