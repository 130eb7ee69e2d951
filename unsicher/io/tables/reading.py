"""`read_table`: from a file to a table."""

import numbers
import os
from typing import IO, Any, NamedTuple

from unsicher.errors import LimitError, TableWarning, UnsicherError, warn
from unsicher.io.tables import oscilloscopes
from unsicher.io.tables.blocks import Block, find_blocks
from unsicher.io.tables.checking import account_for_rows, check_header, check_widths
from unsicher.io.tables.columns import Column, read_columns
from unsicher.io.tables.decoding import clean, decode
from unsicher.io.tables.header import find_header
from unsicher.io.tables.headings import Heading
from unsicher.io.tables.pairing import pair_columns
from unsicher.io.tables.report import Report, quoted
from unsicher.io.tables.rows import IrregularRun, Row
from unsicher.io.tables.sniffing import declared_separator
from unsicher.io.tables.splitting import COMMA_SPACE, ONE_COLUMN, SPACES, TABS
from unsicher.io.tables.summaries import check_summaries
from unsicher.io.tables.table import Table
from unsicher.io.tables.text import text_rows
from unsicher.io.tables.unit_columns import apply_unit_columns
from unsicher.io.tables.workbook import is_workbook, sheet_rows
from unsicher.io.tables.wrappers import with_stamps_as_column, without_spectrum_settings

MAX_BYTES = 10**9

_SEPARATOR_NAMES = {
    ",": "commas",
    COMMA_SPACE: "commas",
    ";": "semicolons",
    "\t": "tabs",
    TABS: "tabs",
    SPACES: "white space",
}


class _Choices(NamedTuple):
    pair: bool
    block: int | None
    decimal: str | None


def read_table(
    path: str | os.PathLike[str] | IO[Any],
    *,
    pair: bool = True,
    sheet: int | str | None = None,
    block: int | None = None,
    decimal: str | None = None,
    separator: str | None = None,
    encoding: str | None = None,
) -> Table:
    """Read a table as a spreadsheet or an instrument saved it: delimited text, xlsx, xls or ods.

    `path` may also be an open file. A column of numbers becomes a `MeasurementArray` with its name and unit; others
    stay text. What is doubtful gives a `TableWarning` or a `ParseError` that names the line and what to do.

    - `pair`: take columns such as `dU` and `U_err` as the uncertainty of `U`.
    - `sheet`: a sheet's name, or its position from 0. `block`: which of several tables, from 0.
    - `decimal`: "." or ",". `separator`: one character, or " " for any white space. `encoding`: as for `open`.

    >>> import io
    >>> t = us.read_table(io.StringIO("U in V;dU in mV;I in mA\\n0,50;30;145,7\\n1,02;30;301,8"))
    >>> t.columns
    ['U', 'I']
    >>> t["U"]
    [0.50 ± 0.03, 1.02 ± 0.03] V
    """
    _check_options(sheet, block, decimal, separator)
    content, origin = _content(path)
    report = Report(origin)
    choices = _Choices(pair, block, decimal)
    if isinstance(content, bytes) and is_workbook(content):
        report.line_word = "row"
        rows, name = sheet_rows(content, sheet, report)
        table = _table(rows, None, f"sheet {name!r}", choices, report)
    else:
        if sheet not in (None, 0):
            raise report.error(f"This is a text file, so it has no sheet {sheet!r}. For a later table, use block=.")
        content, form = decode(content, encoding, report) if isinstance(content, bytes) else (content, "text")
        declared, content = declared_separator(clean(content, report))
        content = without_spectrum_settings(content, report)
        content, separator = with_stamps_as_column(content, separator or declared, decimal, report)
        table = _text_table(content, separator, form, choices, report)
    for doubt in report.doubts:
        warn(f"{origin}: {doubt}", TableWarning)
    return table


def _check_options(sheet: object, block: object, decimal: object, separator: object) -> None:
    if not isinstance(sheet, numbers.Integral | str | None):
        raise TypeError(f"sheet is a name or a position from 0, not {sheet!r}.")
    if not isinstance(block, numbers.Integral | None):
        raise TypeError(f"block is a position from 0, not {block!r}.")
    if decimal not in (None, ".", ","):
        raise UnsicherError(f"decimal must be '.' or ',', not {decimal!r}.")
    is_character = isinstance(separator, str) and len(separator) == 1 and not separator.isalnum()
    if separator is not None and (not is_character or separator in ('"', ".", "\n", "\r")):
        raise UnsicherError(
            f"separator must be one character such as ';', ',' or '\\t', or ' ' for white space, not {separator!r}."
        )


def _content(path: Any) -> tuple[bytes | str, str]:
    """All that is in the file, and its name for messages."""
    if hasattr(path, "read"):
        origin = os.path.basename(name) if isinstance(name := getattr(path, "name", None), str) else "<file>"
        content = path.read(MAX_BYTES + 1)
    elif isinstance(path, str) and "\n" in path:
        raise UnsicherError("read_table takes a file's path. To read a text, pass io.StringIO(text).")
    elif isinstance(path, str | os.PathLike):
        origin = os.path.basename(path)
        with open(os.path.expanduser(path), "rb") as file:
            size = os.fstat(file.fileno()).st_size
            _check_size(size, origin)
            # A pipe has no size.
            content = file.read(size or MAX_BYTES + 1)
    else:
        raise TypeError(f"read_table takes a path or an open file, not {type(path).__name__}.")
    _check_size(len(content), origin)
    return content, origin


def _check_size(size: int, origin: str) -> None:
    if size > MAX_BYTES:
        raise LimitError(f"{origin} is larger than the limit of {MAX_BYTES / 1e9:g} GB. Split it into several files.")


def _text_table(text: str, separator: str, form: str, choices: _Choices, report: Report) -> Table:
    if separator != ONE_COLUMN:
        form += f", separated by {_SEPARATOR_NAMES.get(separator, repr(separator))}"
    said = len(report.notes), len(report.doubts)
    try:
        return _table(text_rows(text, separator, choices.decimal, in_bulk=True), separator, form, choices, report)
    except IrregularRun:
        del report.notes[said[0] :], report.doubts[said[1] :]
    return _table(text_rows(text, separator, choices.decimal, in_bulk=False), separator, form, choices, report)


def _table(rows: list[Row], separator: str | None, form: str, choices: _Choices, report: Report) -> Table:
    block = _chosen_block(rows, separator, choices.block, report)
    columns = _columns(block, separator, choices.decimal, report)
    check_summaries(block.rows, columns, report)
    columns, paired = pair_columns(columns, block.rows, report) if choices.pair else (columns, {})
    columns = apply_unit_columns(columns, report)
    _make_names_unique(columns, report)
    count = len(columns[0].values)
    summary = f"{report.origin} ({form}): {count} row{'s' * (count > 1)} of data in {_extent(block, report)}."
    return Table(columns, paired, [summary, *report.notes, *report.doubts])


def _extent(block: Block, report: Report) -> str:
    return report.span(block.rows[0].line, block.rows[-1].line + block.rows[-1].count - 1)


def _chosen_block(rows: list[Row], separator: str | None, choice: int | None, report: Report) -> Block:
    blocks = find_blocks(rows, separator)
    if not blocks:
        raise _no_numbers(rows, report)
    places = "; ".join(f"block={n} in {_extent(block, report)}" for n, block in enumerate(blocks[:10]))
    if choice is not None and not -len(blocks) <= choice < len(blocks):
        raise report.error(f"There is no block {choice}. Counted from 0, the tables are: {places}.")
    if choice is None and len(blocks) > 1:
        report.doubt(f"There are {len(blocks)} tables, and the first was read. Choose one: {places}.")
    return blocks[choice or 0]


def _no_numbers(rows: list[Row], report: Report) -> UnsicherError:
    filled = [row for row in rows if row.kinds]
    if not filled:
        return report.error("There is nothing to read: it is empty.")
    last = filled[-1]
    advice = (
        f"Lines that begin with {last.comment_mark} are comments."
        if last.comment_mark
        else "If it does hold a table, pass its separator= or encoding=, or export it as CSV."
    )
    return report.error(f"There is no row of numbers, up to the last one, {quoted(last)}. {advice}", last.line)


def _columns(block: Block, separator: str | None, decimal: str | None, report: Report) -> list[Column]:
    first = oscilloscopes.side_settings(block)
    block.numeric -= set(range(first))
    sampling = oscilloscopes.sampling(block)
    header = sampling[0] if sampling else find_header(block.above, block.width, block.numeric, separator)
    check_widths(block, header, separator, report)
    check_header(block, header, separator, report)
    account_for_rows(block, header, separator, report)
    width = max(len(header.headings), *(len(row.cells) for row in block.rows))
    if first:
        report.notes.append(f"The first {first} columns hold the instrument's settings.")
        width = block.width
    named = dict(enumerate(header.headings))
    headings = {place: named.get(place, Heading()) for place in range(first, width)}
    columns = read_columns(block.rows, oscilloscopes.with_axis_units(headings, block), separator, decimal, report)
    return [*columns, oscilloscopes.time_column(columns[0], *sampling[1:], report)] if sampling else columns


def _make_names_unique(columns: list[Column], report: Report) -> None:
    taken = {column.name for column in columns}
    seen = set()
    for column in columns:
        if column.name is not None and column.name in seen:
            name = next(name for n in range(2, len(columns) + 2) if (name := f"{column.name}_{n}") not in taken)
            report.doubt(f"Several columns are named {column.name!r}, so a later one is called {name!r}.")
            column.name = name
            taken.add(name)
        seen.add(column.name)
