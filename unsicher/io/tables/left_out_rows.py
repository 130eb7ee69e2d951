"""Accounting for the rows around a table: whatever looks like a row of data and is not read gets a warning."""

import re

from unsicher.io.tables.blocks import Block
from unsicher.io.tables.cells import NUMBER, SUMMARY, TEXT
from unsicher.io.tables.header_rows import Header, has_units
from unsicher.io.tables.lab_units import is_surely_unit
from unsicher.io.tables.notes_and_doubts import Report, quoted
from unsicher.io.tables.rows import IrregularRun, Row
from unsicher.io.tables.splitting import SPACES
from unsicher.io.tables.stray_rows import rows_of_tables


def account_for_rows(block: Block, header: Header, report: Report) -> None:
    """Note the rows that are neither header nor data, and warn of those that might be."""
    rest = _rest(block, header)
    if any(row.run is not None for row in rest):
        raise IrregularRun
    doubtful = doubtful_rows(block, header)
    if doubtful:
        report.doubt(
            f"{quoted(doubtful[0])} does not look like the rows of data, and was left out. Correct it, put a # in "
            f"front if it is a remark, or name the table's lines, as in lines=({block.rows[0].line}, "
            f"{block.last_line}).",
            [row.line for row in doubtful],
        )
    warned = set(doubtful)
    _check_titles([row for row in rest if not row.comment_mark and row not in warned], block, header.last_line, report)
    if empty := [
        row.line for row in block.left_out if not row.kinds and block.rows[0].line < row.line < block.last_line
    ]:
        report.notes.append(f"Skipped as empty: {report.lines(empty)}.")
    if remarks := sorted({row.line for row in rest} - {row.line for row in doubtful}):
        report.notes.append(f"Skipped as titles, settings or comments: {report.lines(remarks)}.")


def _rest(block: Block, header: Header) -> list[Row]:
    lines = {row.line for row in header.rows}
    return [row for row in block.above + block.left_out if row.kinds and row.line not in lines]


def doubtful_rows(block: Block, header: Header) -> list[Row]:
    """The rows that were left out, but look like those of this table or of another."""
    rest = _rest(block, header)
    announced = max((row.line for row in block.above if row.announces_data), default=0)
    elsewhere = rows_of_tables(rest, block.separator, announced)
    return [
        row
        for row in rest
        if not row.comment_mark
        and (row in elsewhere or (row.line > announced and _might_be_data(row, block, header.last_line)))
    ]


def _check_titles(titles: list[Row], block: Block, start: int, report: Report) -> None:
    """Warn of text between rows of data that may begin something else."""
    first, last = block.rows[0].line, block.rows[-1].line
    has_first_title = any(0 < start < row.line < first and row.filled == 1 for row in titles)
    empty = {row.line for row in block.left_out if not row.kinds}
    inner = [row for row in titles if first < row.line < last]
    if breaks := [row for row in inner if has_first_title or row.line - 1 in empty or _changes_meaning(row)]:
        report.doubt(
            f"{quoted(breaks[0])} was skipped, and the rows below it were read like those above. If they are another "
            "series or in another unit, repeat the header there or pass lines=; if not, put a # in front.",
            [row.line for row in breaks],
        )


def _changes_meaning(row: Row) -> bool:
    """Whether a remark between rows of data gives a unit or a setting, or announces statistics."""
    cells = [str(row.cells[place]) for place in row.places(TEXT)]
    return has_units(cells) or any(is_surely_unit(cell) or re.search(rf"=|\d|\b{SUMMARY}\b", cell) for cell in cells)


def _might_be_failed_reading(row: Row, block: Block, start: int) -> bool:
    """For a row without numbers. `start` is the header's last line."""
    first, last = block.rows[0].line, block.rows[-1].line
    if block.width == 1:
        return 0 < start < row.line <= last + 1
    if row.line <= start or not first - 1 <= row.line <= last + 1:
        return False
    if TEXT in row.kinds and re.fullmatch(r"\W*\d(?!.*[^\W\d]{3}).*", str(row)):
        return True
    if block.separator == SPACES:
        return first < row.line < last and row.filled >= block.width
    # "Cu;not measured", but not a row of remarks below the header.
    is_full = row.filled > 1 and block.numeric <= row.places(TEXT)
    return start > 0 and is_full and (row.line > first or 0 not in block.numeric)


def _might_be_data(row: Row, block: Block, start: int) -> bool:
    if not row.has_numbers:
        return _might_be_failed_reading(row, block, start)
    if not start and all(other.kinds[0] == TEXT for other in (row, *block.rows[:9])):
        return row.kinds.lstrip(TEXT) == block.rows[0].kinds.lstrip(TEXT) or bool(row.places(NUMBER) & block.numeric)
    if row.line < start:
        return TEXT not in row.kinds and len(row.kinds) == block.width and row.kinds.count(NUMBER) == len(block.numeric)
    if block.separator == SPACES and row.kinds[0] == TEXT:
        is_apart = row.line > block.rows[-1].line + 1
        if is_apart or len(row.kinds) != block.width:
            return row.kinds.count(NUMBER) > row.kinds.count(TEXT)
    is_setting = row.line < block.rows[0].line and (row.kinds.strip()[0] == TEXT and (start == 0 or "=" in str(row)))
    return bool(row.places(NUMBER) & block.numeric) and not is_setting
