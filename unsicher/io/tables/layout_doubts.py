"""Doubts about a table's header and about the widths of its rows: no cell shifts without a word."""

import re
from collections import Counter
from itertools import pairwise

from unsicher.io.tables.blocks import Block
from unsicher.io.tables.cells import EMPTY, NUMBER, TEXT, text_of
from unsicher.io.tables.header_rows import Header, has_units
from unsicher.io.tables.notes_and_doubts import Report, quoted
from unsicher.io.tables.rows import Row
from unsicher.io.tables.splitting import SPACES, TABS
from unsicher.io.tables.stray_rows import shape_of
from unsicher.notation import try_number

_REMARKS = re.compile("notiz|bemerkung|kommentar|note|comment|remark|annotation|marker|event", re.I)
_MARKED_UNIT = re.compile(r"\[.+\]|\w ?\(.+\)|\w ?/ ?\w")
_CHECKED_ROWS = 20
_SPLIT = re.compile(r"[-\d,]*\d,0\d[-\d,]*")


def check_widths(block: Block, header: Header, report: Report) -> None:
    """Rows with more or fewer cells than the rest, and a header with more or fewer."""
    if (separator := block.separator) is None:
        return
    usual = Counter(len(row.cells) for row in block.rows).most_common(1)[0][0]
    named = len(header.headings)
    if separator == ",":
        _refuse_split_numbers(block, named if named > 1 else usual, report)
        if not named and (padded := next((row for row in block.rows[:100] if _SPLIT.fullmatch(row.text)), None)):
            report.doubt(
                f"{quoted(padded)} was read as whole numbers, but its leading zero suggests decimal commas. "
                "If so, save the file with semicolons; if not, put a header above it.",
                [padded.line],
            )
    if separator in (SPACES, TABS):
        _refuse_shifted_rows(block, report)
    needed = min(usual, max(block.numeric) + 1) if separator == "\t" else usual
    expected = min(needed, max(block.width, named))
    if short := [row for row in block.rows if len(row.cells) < expected]:
        report.doubt(
            f"{quoted(short[0])} has {len(short[0].cells)} of {expected} cells. The last ones were taken to be "
            "missing; check that no other was left out, and that the file is not cut off.",
            [row.line for row in short],
        )
    if long := [row for row in block.rows if NUMBER in row.kinds[max(usual, named) :]]:
        report.doubt(
            f"{quoted(long[0])} has more numbers than the other rows. They are in a column of their own; "
            "check that the cells have not shifted.",
            [row.line for row in long],
        )
    if 1 < named <= max(block.numeric):
        report.doubt(
            f"The header has {named} cells and the data have {block.width}. The names went to the first columns; "
            "if that is wrong, give each column a name.",
            [header.rows[0].line],
        )
    _check_spare_names(block, header, report)


def _check_spare_names(block: Block, header: Header, report: Report) -> None:
    width = max(len(row.cells) for row in block.rows)
    spare = [name for name, unit in header.headings[width:] if unit or (name and not _REMARKS.search(name))]
    if spare:
        report.doubt(
            f"The header has more cells than the data, so {quoted(spare[0])} has no numbers. Check that the other "
            "names stand over their own columns. If not, correct the header or pass header_line=False.",
            [header.rows[0].line],
        )


def _refuse_split_numbers(block: Block, width: int, report: Report) -> None:
    for row in block.rows:
        if NUMBER in row.kinds[width:] and "." not in row.text and re.search(r"\d,\d", row.text):
            raise report.error(
                f"{quoted(row)} has {len(row.kinds)} cells where {width} are expected. If commas serve as separators "
                "and as decimal signs, they cannot be told apart: save the file with semicolons. Otherwise give each "
                "column a name.",
                row.line,
            )


def _refuse_shifted_rows(block: Block, report: Report) -> None:
    for row in block.rows:
        is_short = len(row.cells) <= max(block.numeric) and row is not block.rows[-1]
        if is_short or row.kind(block.width) == NUMBER:
            usual = max(block.width, max(block.numeric) + 1)
            raise report.error(
                f"{quoted(row)} has {len(row.cells)} cells and other rows have {usual}, so it is unclear which "
                "belongs to which column. Write nan for a missing value and put quotes around text with spaces, "
                "or pass the separator= if it is not white space.",
                row.line,
            )


def check_header(block: Block, header: Header, report: Report) -> None:
    """Headers that may be something else, and the reverse."""
    first = block.rows[0]
    if _numbers_the_columns(block.rows[:_CHECKED_ROWS], has_header=bool(header.rows)):
        report.doubt(
            f"{quoted(first)} may name or number the columns, but was read as data. If it does, pass "
            f"header_line={first.line}; if not, header_line={header.rows[0].line if header.rows else False}.",
            [first.line],
        )
    if not header.rows:
        _check_missing_header(block, report)
        return
    last = header.rows[-1]
    numbers = [str(last.cells[place]) for place in last.places(NUMBER) & block.numeric] if last.has_numbers else []
    is_of_another_table = not last.has_numbers and shape_of(last, block.separator).numbers > 1
    if is_of_another_table or any(not cell[-1].isalpha() for cell in numbers):
        report.doubt(
            f"{quoted(last)} was read as the header, although it has numbers. "
            f"Pass header_line={last.line} to confirm that, or header_line=False if it is a row of data.",
            [last.line],
        )
    unused = [cells for cells in header.texts if sum(has_units([cell]) for cell in cells) > 1]
    if unused and not any(heading.unit for heading in header.headings):
        report.doubt(
            f"The units in {quoted(', '.join(filter(None, unused[0])))} were not applied, as the names are from "
            f"another row. Pass header_line={last.line} to confirm that, or the line with the units.",
            [last.line],
        )
    if header.may_hold_symbols:
        report.doubt(
            f"{quoted(last)} was read as units. Pass header_line={header.rows[0].line} to confirm that, "
            f"or header_line={last.line} if these are symbols.",
            [last.line],
        )


def _numbers_the_columns(rows: list[Row], *, has_header: bool) -> bool:
    """Whether the first row is the 0,1,2 that pandas writes, the axis of a grid, or the ";1;2;3" of several trials."""
    first, places = rows[0], sorted(rows[0].places(NUMBER))
    cells = [text_of(first.cells[place]) for place in places]
    if len(rows) < 2 or not cells:
        return False
    has_corner = first.kind(0) == EMPTY != rows[1].kind(0)
    if has_corner and not has_header and len(cells) > 1 and all(row.kind(0) != EMPTY for row in rows[2:]):
        return True
    if cells not in ([str(start + n) for n in range(len(cells))] for start in (0, 1)):
        return False
    if has_corner:
        return len(cells) > 2 or not has_header
    if has_header or TEXT in first.kinds:
        return False
    columns = [[try_number(text_of(row.cell(place))) for row in rows] for place in places]
    numbers = [[x for x in column if x is not None] for column in columns]
    if len(cells) > 2 and (len(cells) > 4 or any(not x.is_integer() for column in numbers for x in column)):
        return True
    # A row such as 0,1 may well be data, unless it lies far from the others.
    steps = [[abs(b - a) for a, b in pairwise(column)] for column in numbers]
    return cells[0] == "0" and any(len(step) > 2 and step[0] > 5 * max(step[1:]) > 0 for step in steps)


def _check_missing_header(block: Block, report: Report) -> None:
    last = next((row for row in reversed(block.above) if row.kinds), None)
    if last and block.separator == SPACES and _MARKED_UNIT.search(str(last)) and not last.announces_data:
        report.doubt(
            f"{quoted(last)} does not split into {block.width} headings, so the columns have no names and no units. "
            "Put tabs or two spaces between the headings, or pass header_line=False.",
            [last.line],
        )
    is_labelled = len(block.numeric) > 1 and all(row.kind(0) == TEXT for row in block.rows)
    if is_labelled and has_units([str(row.cells[0]) for row in block.rows]):
        report.doubt(
            "Each quantity seems to fill a row, but tables are read by columns, so the numbers have no units. "
            "Transpose the table.",
            [row.line for row in block.rows],
        )
