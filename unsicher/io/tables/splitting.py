"""From a line of text to its cells."""

import re

from unsicher.io.tables.cells import NUMBER, PLUS_MINUS, SPREADSHEET_ERROR, kind_of
from unsicher.io.tables.rows import Row

# Separators that are more than a character to split at.
ONE_COLUMN, SPACES, TABS, COMMA_SPACE = "", " ", "\t\t", ", "

# Spreadsheets write ##### for a cell that they cannot show.
_COMMENT = re.compile(rf"\s*+(?!{SPREADSHEET_ERROR}|#{{4,}}[;,\t]-?\d)(#+|%+|!|//+)")
_RULE = re.compile(r"```\w*|[-=_*+|:~─═ \t]*(?:[-=_*~─═]{4}|\|[ :]*--)[-=_*+|:~─═ \t]*[;,\t]*")
_UNCERTAIN_WORD = rf"[^ \t]*[\d)] *{PLUS_MINUS} *[\d.][^ \t]*"
_WORD = re.compile(rf'"[^"]*"(?![^ \t])|{_UNCERTAIN_WORD}|[^ \t]+')
_REMARK = re.compile(r"(.*?)\s*#(?:\s.*|\D.*|)")
_QUOTED = re.compile(r"""=?"((?:[^"]|"")*)"|'([^']*)'""", re.S)


def make_row(line: int, text: str, separator: str) -> Row:
    """The row that a line holds. A comment is split as well, since it may hold the header."""
    if comment := _COMMENT.match(text):
        rest = text[comment.end() :]
        return Row(line, list(split(rest, separator)), rest, comment[1])
    if not text[:1].isdigit() and _RULE.fullmatch(text):
        return Row(line, [])
    # This is how the writers of CSV tell an empty cell in a single column from an empty line.
    cells = ["nan"] if text == '""' else split(text, separator)
    return Row(line, list(_without_remark(cells) if "#" in text else cells), text)


def split(text: str, separator: str) -> list[str]:
    """The cells of a line, without quotes and without white space around them."""
    if separator == ONE_COLUMN:
        cells = [text]
    elif separator == SPACES:
        cells = _WORD.findall(text)
    elif separator == TABS:
        cells = [cell for cell in text.split("\t") if cell.strip()]
    elif separator == COMMA_SPACE:
        cells = re.split(r",(?:[ \t]+|$)", text)
    elif '"' in text:
        cells = _split_quoted(text, separator)
    else:
        cells = text.split(separator)
    return [_unquoted(cell) for cell in cells] if '"' in text or "'" in text else [cell.strip() for cell in cells]


def _split_quoted(text: str, separator: str) -> list[str]:
    # The csv module would take the quotes out of CASSY's "Zeit" t / s, and read on from a stray one to the end.
    mark = re.escape(separator)
    return re.findall(rf'((?: *=?"(?:[^"]|"")*")?[^{mark}]*){mark}', text + separator)


def _unquoted(cell: str) -> str:
    quoted = _QUOTED.fullmatch(cell.strip())
    return (quoted[quoted.lastindex or 0].replace('""', '"') if quoted else cell).strip()


def _without_remark(cells: list[str]) -> list[str]:
    """The cells up to a # that follows a number."""
    for position, cell in enumerate(cells):
        remark = _REMARK.fullmatch(cell)
        if remark is None or re.fullmatch(SPREADSHEET_ERROR, cell):
            continue
        if kind_of(remark[1]) == NUMBER:
            return [*cells[:position], remark[1]]
        if not remark[1] and position and kind_of(cells[position - 1]) == NUMBER and cell.strip("#") == cell[1:]:
            return cells[:position]
    return cells
