"""Accounting for every row of a block: nothing is left out or shifted without a word."""

import re
from collections import Counter

from unsicher.io.tables.blocks import Block
from unsicher.io.tables.cells import NUMBER, SUMMARY, TEXT
from unsicher.io.tables.header import Header, has_units
from unsicher.io.tables.headings import is_surely_unit
from unsicher.io.tables.report import Report, quoted
from unsicher.io.tables.rows import IrregularRun, Row
from unsicher.io.tables.splitting import SPACES, TABS

# Units, but under a spelled-out name just as well the symbols of height, force, temperature…
_LIKELY_SYMBOLS = set("hFTldaLHC")
_SPLIT = re.compile(r"[-\d,]*\d,0\d[-\d,]*")


def check_widths(block: Block, header: Header, separator: str | None, report: Report) -> None:
    """Rows with more or fewer cells than the rest, and a header with fewer."""
    if separator is None:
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
            raise report.error(
                f"{quoted(row)} has {len(row.cells)} cells and other rows have {block.width}, so it is unclear which "
                "belongs to which column. Write nan for a missing value and put quotes around text with spaces, "
                "or pass the separator= if it is not white space.",
                row.line,
            )


def account_for_rows(block: Block, header: Header, separator: str | None, report: Report) -> None:
    """Note the rows that are neither header nor data, and warn of those that might be."""
    rest = [row for row in block.above + block.left_out if row.kinds and row not in header.rows]
    if any(row.run is not None for row in rest):
        raise IrregularRun
    start = header.rows[-1].line if header.rows else 0
    doubtful = [row for row in rest if not row.comment_mark and _might_be_data(row, block, start, separator)]
    if doubtful:
        report.doubt(
            f"{quoted(doubtful[0])} does not look like the rows of data, and was left out. "
            "Correct it, or put a # in front if it is a remark.",
            [row.line for row in doubtful],
        )
    warned = set(doubtful)
    _check_titles([row for row in rest if not row.comment_mark and row not in warned], block, start, report)
    first, last = block.rows[0].line, block.rows[-1].line
    if empty := [row.line for row in block.left_out if not row.kinds and first < row.line < last]:
        report.notes.append(f"Skipped as empty: {report.lines(empty)}.")
    if remarks := sorted({row.line for row in rest} - {row.line for row in doubtful}):
        report.notes.append(f"Skipped as titles, settings or comments: {report.lines(remarks)}.")


def _check_titles(titles: list[Row], block: Block, start: int, report: Report) -> None:
    """Warn of text between rows of data that may begin something else."""
    first, last = block.rows[0].line, block.rows[-1].line
    has_first_title = any(0 < start < row.line < first and row.filled == 1 for row in titles)
    empty = {row.line for row in block.left_out if not row.kinds}
    inner = [row for row in titles if first < row.line < last]
    if breaks := [row for row in inner if has_first_title or row.line - 1 in empty or _changes_meaning(row)]:
        report.doubt(
            f"{quoted(breaks[0])} was skipped, and the rows below it were read like those above. If they are another "
            "series or in another unit, repeat the header there; if not, put a # in front.",
            [row.line for row in breaks],
        )


def _changes_meaning(row: Row) -> bool:
    """Whether a remark between rows of data gives a unit or a setting, or announces statistics."""
    cells = [str(row.cells[place]) for place in row.places(TEXT)]
    return has_units(cells) or any(is_surely_unit(cell) or re.search(rf"=|\d|\b{SUMMARY}\b", cell) for cell in cells)


def check_header(block: Block, header: Header, separator: str | None, report: Report) -> None:
    """Headers that may be something else, and the reverse."""
    if not header.rows:
        _check_missing_header(block, separator, report)
        return
    last = header.rows[-1]
    if last.has_numbers and any(
        not str(last.cells[place])[-1].isalpha() for place in last.places(NUMBER) & block.numeric
    ):
        report.doubt(
            f"{quoted(last)} was read as the header, although it has numbers. "
            "If it is a row of data, put a header above it.",
            [last.line],
        )
    units = [heading.unit for heading in header.headings if heading.name]
    is_letters = len(header.rows) > 1 and all(len(str(cell)) < 2 for cell in last.cells)
    if is_letters and _LIKELY_SYMBOLS & set(units) and all(len(name) > 3 for name, unit in header.headings if unit):
        report.doubt(
            f"{quoted(last)} was read as units. Put units in brackets to confirm that, "
            "or remove the row if these are symbols.",
            [last.line],
        )


def _check_missing_header(block: Block, separator: str | None, report: Report) -> None:
    last = next((row for row in reversed(block.above) if row.kinds), None)
    if last and separator == SPACES and re.search(r"\[.+\]|\w ?\(.+\)|\w ?/ ?\w", str(last)):
        report.doubt(
            f"{quoted(last)} does not split into {block.width} headings, so the columns have no names and no units. "
            "Put tabs or two spaces between the headings.",
            [last.line],
        )
    is_labelled = len(block.numeric) > 1 and all(row.kind(0) == TEXT for row in block.rows)
    if is_labelled and has_units([str(row.cells[0]) for row in block.rows]):
        report.doubt(
            "Each quantity seems to fill a row, but tables are read by columns, so the numbers have no units. "
            "Transpose the table.",
            [row.line for row in block.rows],
        )


def _might_be_failed_reading(row: Row, block: Block, start: int, separator: str | None) -> bool:
    """For a row without numbers. `start` is the header's last line."""
    first, last = block.rows[0].line, block.rows[-1].line
    if block.width == 1:
        return 0 < start < row.line <= last + 1
    if row.line <= start or not first - 1 <= row.line <= last + 1:
        return False
    if TEXT in row.kinds and re.fullmatch(r"\W*\d(?!.*[^\W\d]{3}).*", str(row)):
        return True
    if separator == SPACES:
        return first < row.line < last and row.filled >= block.width
    # "Cu;not measured", but not a row of remarks below the header.
    is_full = row.filled > 1 and block.numeric <= row.places(TEXT)
    return start > 0 and is_full and (row.line > first or 0 not in block.numeric)


def _might_be_data(row: Row, block: Block, start: int, separator: str | None) -> bool:
    if not row.has_numbers:
        return _might_be_failed_reading(row, block, start, separator)
    if row.line < start:
        return TEXT not in row.kinds and len(row.kinds) == block.width and row.kinds.count(NUMBER) == len(block.numeric)
    if separator == SPACES and row.kinds[0] == TEXT:
        is_apart = row.line > block.rows[-1].line + 1
        if is_apart or len(row.kinds) != block.width:
            return row.kinds.count(NUMBER) > row.kinds.count(TEXT)
    is_setting = row.line < block.rows[0].line and (row.kinds.strip()[0] == TEXT and (start == 0 or "=" in str(row)))
    return bool(row.places(NUMBER) & block.numeric) and not is_setting
