"""OpenDocument spreadsheets. calamine would drop errors and percentages, and fill the space up to a far cell."""

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element, iterparse

from unsicher.io.tables.cells import Cell, Percentage
from unsicher.io.tables.formats import check_cells, member
from unsicher.io.tables.notes_and_doubts import Report
from unsicher.io.tables.workbooks.sheet import ERROR, Book, Sheet

_OFFICE, _TABLE, _TEXT, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "table", "text", "style")
)
_DURATION = re.compile(r"PT(\d+)H(\d+)M(\d+)(\.\d+)?S")


def ods_book(content: bytes, report: Report) -> Book:
    sheets: dict[str, Sheet] = {}
    is_hidden: dict[str, bool] = {}
    hidden_styles = set()
    rows: dict[int, dict[int, Cell]] = {}
    merged: list[tuple[int, range]] = []
    line, count = 1, 0
    for _, element in iterparse(member(content, "content.xml")):
        if element.tag == f"{_TABLE}table-row":
            repeats = _count(element, "rows-repeated")
            cells: dict[int, Cell] = {}
            for columns, span, cell in _filled(element):
                check_cells(count := count + repeats * len(columns), report)
                cells |= dict.fromkeys(columns, cell)
                merged += [(line, range(columns.start, columns.start + span))] * (span > 1)
            rows |= dict.fromkeys(range(line, line + repeats) if cells else (), cells)
            line += repeats
            element.clear()
        elif element.tag == f"{_TABLE}table":
            name = element.get(f"{_TABLE}name", "")
            sheets[name] = _sheet(rows, merged, report)
            is_hidden[name] = element.get(f"{_TABLE}style-name") in hidden_styles
            rows, merged, line = {}, [], 1
        elif element.tag == f"{_STYLE}style" and any(part.get(f"{_TABLE}display") == "false" for part in element):
            hidden_styles.add(element.get(f"{_STYLE}name"))
    return Book(list(sheets), sorted(sheets, key=is_hidden.__getitem__), sheets.__getitem__)


def _count(element: Element, what: str) -> int:
    return max(1, int(element.get(f"{_TABLE}number-{what}", 1)))


def _filled(row: Element) -> Iterator[tuple[range, int, Cell]]:
    """The columns that have each content, and over how many it is merged."""
    column = 1
    for element in row:
        repeats = _count(element, "columns-repeated")
        if (cell := _content(element)) != "":
            yield range(column, column + repeats), _count(element, "columns-spanned"), cell
        column += repeats


def _content(cell: Element) -> Cell:
    kind = cell.get(f"{_OFFICE}value-type")
    if any(name.endswith("}value-type") and value == "error" for name, value in cell.items()):
        return ERROR
    if (number := cell.get(f"{_OFFICE}value")) is not None:
        return Percentage(number) if kind == "percentage" else float(number)
    stored = cell.get(f"{_OFFICE}{kind}-value")
    if stored is None:
        return "\n".join(map(_text, cell.iterfind(f"{_TEXT}p"))).strip()
    if kind == "time" and (time := _DURATION.fullmatch(stored)):
        return ":".join(part.zfill(2) for part in time.groups()[:3]) + (time[4].ljust(7, "0") if time[4] else "")
    return stored.replace("T", " ") if kind == "date" else stored.title() if kind == "boolean" else stored.strip()


def _text(element: Element) -> str:
    if element.tag in (f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break"):
        return " "
    return (element.text or "") + "".join(_text(part) + (part.tail or "") for part in element)


def _sheet(rows: dict[int, dict[int, Cell]], merged: list[tuple[int, range]], report: Report) -> Sheet:
    columns = sorted(set().union(*rows.values()))
    check_cells(len(rows) * len(columns), report)
    return Sheet(list(rows), columns, [[row.get(column, "") for column in columns] for row in rows.values()], merged)
