"""xlsx. calamine drops errors and number formats, and loads a sheet as a full rectangle.

So it gets a copy in which errors and percentages are texts, and the cells of a sparse sheet are moved together.
"""

import io
import re
import zipfile
from dataclasses import replace
from typing import NamedTuple
from xml.etree import ElementTree

from unsicher.extras import require
from unsicher.io.tables.cells import Cell, Percentage
from unsicher.io.tables.formats import check_cells
from unsicher.io.tables.notes_and_doubts import Report
from unsicher.io.tables.options import column_letters, column_number
from unsicher.io.tables.workbooks.calamine import calamine_book
from unsicher.io.tables.workbooks.sheet import ERROR, UNCALCULATED, Book, Sheet

# From Unicode's private use area, so that no text of a user ends in it.
_PERCENT_MARK = "\uf8f0"
_BUILT_IN_PERCENTAGES = {"9", "10"}
_SMALL_SHEET = 10**5
_TAG = rb"(?:\w+:)?"
_CELL = rb"<(?P<tag>%sc)(?=\s)%%s(?P<attributes>[^>]*+)(?<!/)>(?P<content>%%s.*?)</(?P=tag)>" % _TAG
_ADDRESS = re.compile(rb"(<%sc\s(?:[^>]*\s)?r=[\"'])([A-Z]{1,3})([0-9]{1,9})(?=[^>]*+(?<!/)>)" % _TAG)
_EMPTY_CELL = re.compile(rb"<%sc\s[^>]*/>" % _TAG)
_FORMULA = rb"\s*<%sf\b[^>]*+(?:(?<=/)>|>[^<]*+</%sf>)" % (_TAG, _TAG)
_NO_RESULT = rb"(?=%s\s*(?:<%sv\s*(?:/>|></%sv>)\s*)?</)" % (_FORMULA, _TAG, _TAG)
_VALUE = re.compile(rb"<%sv>([^<]+)" % _TAG)
_TYPE = re.compile(rb"\st=[\"']\w*[\"']")
_IS_NUMBER = rb"(?![^>]*\st=[\"'](?!n[\"']))"


class _Places(NamedTuple):
    """Where the rows and columns were before they were moved together."""

    lines: list[int]
    columns: list[int]


def is_percent_format(code: str) -> bool:
    """A % in quotes or after a backslash is only text, and scales nothing."""
    return "%" in re.sub(r'"[^"]*"|[\\_*].|\[[^]]*\]', "", code)


def xlsx_book(content: bytes, report: Report) -> Book:
    require("python_calamine", "tables")
    places: dict[str, _Places] = {}
    copy = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as archive, zipfile.ZipFile(copy, "w") as target:
        parts = {name.lower(): name for name in archive.namelist()}
        sheets = _sheet_names(archive, parts)
        styles = _percent_styles(archive.read(parts["xl/styles.xml"])) if "xl/styles.xml" in parts else []
        for key, name in parts.items():
            xml = archive.read(name) if key.endswith((".xml", ".rels")) else b""
            if key in sheets:
                xml, moved = _moved_together(_with_texts(xml, styles), report)
                places |= {sheets[key]: moved} if moved else {}
            target.writestr(name, xml)
    book = calamine_book(copy.getvalue(), report, _from_text)
    return Book(book.names, book.preferred, lambda name: _moved_back(book.sheet(name), places.get(name)))


def _sheet_names(archive: zipfile.ZipFile, parts: dict[str, str]) -> dict[str, str]:
    """For each part of the archive that is a sheet, its name."""
    book, links = (
        ElementTree.fromstring(archive.read(parts.get(part, part)))
        for part in ("xl/workbook.xml", "xl/_rels/workbook.xml.rels")
    )
    targets = {link.get("Id"): "xl/" + re.sub("^/?xl/", "", link.get("Target", "").lower()) for link in links}
    return {
        targets[link]: sheet.get("name", "")
        for sheet in book.iterfind(".//{*}sheet")
        for attribute, link in sheet.items()
        if attribute.endswith("}id") and link in targets
    }


def _percent_styles(xml: bytes) -> list[int]:
    root = ElementTree.fromstring(xml)
    own = {entry.get("numFmtId"): entry.get("formatCode", "") for entry in root.iterfind("{*}numFmts/{*}numFmt")}
    formats = (_BUILT_IN_PERCENTAGES - set(own)) | {number for number, code in own.items() if is_percent_format(code)}
    return [style for style, entry in enumerate(root.iterfind("{*}cellXfs/{*}xf")) if entry.get("numFmtId") in formats]


def _with_texts(xml: bytes, percent_styles: list[int]) -> bytes:
    def as_text(xml: bytes, attributes: bytes, content: bytes, template: str) -> bytes:
        def rewritten(cell: re.Match[bytes]) -> bytes:
            value = _VALUE.search(cell["content"])
            tag, text = cell["tag"], template.format(value[1].decode() if value else "").encode()
            kept, v = _TYPE.sub(b"", cell["attributes"]), tag[:-1] + b"v"
            return b'<%s%s t="str"><%s>%s</%s></%s>' % (tag, kept, v, text, v, tag)

        return re.sub(_CELL % (attributes, content), rewritten, xml, flags=re.S)

    if re.search(rb"t=[\"']e[\"']", xml):
        xml = as_text(xml, rb"(?=[^>]*\st=[\"']e[\"'])", b"", ERROR)
    if b"f>" in xml:
        xml = as_text(xml, _IS_NUMBER, _NO_RESULT, UNCALCULATED)
    if percent_styles:
        style = rb"(?=[^>]*\ss=[\"'](?:%s)[\"'])" % "|".join(map(str, percent_styles)).encode()
        xml = as_text(xml, style + _IS_NUMBER, b"", "{}" + _PERCENT_MARK)
    return xml


def _from_text(text: str) -> Cell:
    if not text.endswith(_PERCENT_MARK):
        return text.strip()
    try:
        return Percentage(text[:-1])
    except ValueError:
        return text[:-1].strip()


def _moved_together(xml: bytes, report: Report) -> tuple[bytes, _Places | None]:
    addresses = _ADDRESS.findall(xml)
    lines = sorted(map(int, {line for _, _, line in addresses}))
    columns = sorted(column_number(letters.decode()) for letters in {letters for _, letters, _ in addresses})
    check_cells(len(lines) * len(columns), report)
    if not addresses or lines[-1] * columns[-1] < _SMALL_SHEET + 2 * len(lines) * len(columns):
        return xml, None
    new_lines = {line: b"%d" % new for new, line in enumerate(lines, 1)}
    new_columns = {column_letters(old).encode(): column_letters(new).encode() for new, old in enumerate(columns, 1)}
    xml = _ADDRESS.sub(lambda cell: cell[1] + new_columns[cell[2]] + new_lines[int(cell[3])], _EMPTY_CELL.sub(b"", xml))
    return xml, _Places(lines, columns)


def _moved_back(sheet: Sheet, places: _Places | None) -> Sheet:
    if places is None:
        return sheet
    lines = [places.lines[line - 1] for line in sheet.lines]
    return replace(sheet, lines=lines, columns=places.columns[: len(sheet.columns)])
