"""`read_table`: from a file to a table."""

import os
from typing import IO, Literal

import numpy as np

from unsicher.errors import LimitError, ParseError, TableWarning, UnsicherError, warn
from unsicher.io.tables import formats
from unsicher.io.tables.assembling import finished_table, table_from_rows
from unsicher.io.tables.cassy import cassy_columns
from unsicher.io.tables.data_table import DataTable
from unsicher.io.tables.decoding import clean, decode
from unsicher.io.tables.notes_and_doubts import Report
from unsicher.io.tables.options import Choices, check_sheet_and_separator, checked_choices
from unsicher.io.tables.program_quirks import with_stamps_as_column, without_spectrum_settings
from unsicher.io.tables.rows import IrregularRun
from unsicher.io.tables.separators import declared_separator, sniff_separator
from unsicher.io.tables.splitting import ONE_COLUMN
from unsicher.io.tables.text_rows import start_of_line, text_rows
from unsicher.io.tables.workbooks.book import sheet_rows

MAX_BYTES = 10**9


def read_table(
    path: str | os.PathLike[str] | IO[str] | IO[bytes],
    *,
    pair: bool = True,
    sheet: int | str | None = None,
    block: int | None = None,
    decimal: str | None = None,
    separator: str | None = None,
    encoding: str | None = None,
    header_line: int | Literal[False] | None = None,
    lines: tuple[int | None, int | None] | None = None,
    cells: str | None = None,
) -> DataTable:
    """Read a table as a spreadsheet or an instrument saved it: delimited text, xlsx, xls, ods or CASSY's labx.

    `path` may also be an open file. A column of numbers becomes a `MeasurementArray` with its name and unit; others
    stay text. What is doubtful gives a `TableWarning` or a `ParseError` that names the line and what to do.

    - `pair`: take columns such as `dU` and `U_err` as the uncertainty of `U`.
    - `sheet`: a sheet's name, or its position from 0. `block`: which of several tables, from 0.
    - `decimal`: "." or ",". `separator`: one character, or " " for any white space. `encoding`: as for `open`.
    - `header_line`: the line with the names, from 1, or `False`. `lines`: the table's first and last line.
    - `cells`: a workbook's range, such as "B3:D20".

    >>> import io
    >>> t = us.read_table(io.StringIO("U in V;dU in mV;I in mA\\n0,50;30;145,7\\n1,02;30;301,8"))
    >>> t.columns
    ['U', 'I']
    >>> t["U"]
    [0.50 ± 0.03, 1.02 ± 0.03] V
    """
    check_sheet_and_separator(sheet, separator)
    choices = checked_choices(pair, block, decimal, header_line, lines, cells)
    content, origin = _content(path)
    report = Report(origin)
    kind = formats.kind_of_file(content, report) if isinstance(content, bytes) else formats.TEXT
    if kind in (formats.TEXT, formats.LABX) and (sheet not in (None, 0) or cells is not None):
        lacking = "cells. Use lines=" if cells else f"sheet {sheet!r}. For a later table, use block="
        raise report.error(f"This is a {kind} file, so it has no {lacking}.")
    if isinstance(content, str) or kind == formats.TEXT:
        # Under one name, so that a long file is held only once.
        content, form = decode(content, encoding, report) if isinstance(content, bytes) else (content, "text")
        content = clean(content, report)
        table = _text_table(content, separator, form, choices, report)
    elif kind == formats.LABX:
        table = _cassy_table(content, choices, report)
    else:
        report.line_word = "row"
        name, rows, shows_percentages = sheet_rows(content, kind, sheet, choices, report)
        table = table_from_rows(rows, None, f"sheet {name!r}", choices, report, shows_percentages)
    for doubt in report.doubts:
        warn(f"{origin}: {doubt}", TableWarning)
    return table


def _content(path: object) -> tuple[bytes | str, str]:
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


def _text_table(text: str, separator: str | None, form: str, choices: Choices, report: Report) -> DataTable:
    """Numbers between the tags of another format are read if they make a table, but not without a word."""
    markup = None if choices.lines or choices.header_line else formats.markup_of(text)
    if markup is None:
        return _delimited_table(text, separator, form, choices, report)
    report.doubt(f"This is {markup}, so its layout was not understood. Check the numbers, and pass their lines=.")
    try:
        table = _delimited_table(text, separator, form, choices, report)
    except ParseError:
        raise formats.unreadable(markup, report) from None
    if len(table) < 2 or any(isinstance(column, np.ndarray) or np.isnan(column.value).any() for column in table):
        raise formats.unreadable(markup, report)
    return table


def _delimited_table(text: str, given: str | None, form: str, choices: Choices, report: Report) -> DataTable:
    declared, text = declared_separator(text)
    if not (choices.lines or choices.header_line):
        text = without_spectrum_settings(text, report)
    text, separator = with_stamps_as_column(text, lambda text: given or declared or _sniffed(text, choices, report))
    ends = (choices.lines.start, choices.lines.stop) if choices.lines else ()
    cuts = [line for line in (choices.header_line, *ends) if line]
    said = len(report.notes), len(report.doubts)
    try:
        rows = text_rows(text, separator, choices.decimal, in_bulk=True, cuts=cuts)
        return table_from_rows(rows, separator, form, choices, report)
    except IrregularRun:
        del report.notes[said[0] :], report.doubts[said[1] :]
    return table_from_rows(text_rows(text, separator, choices.decimal, in_bulk=False), separator, form, choices, report)


def _sniffed(text: str, choices: Choices, report: Report) -> str:
    """The separator of the header and the lines that were chosen."""
    named = choices.header_line
    first = max(choices.lines.start if choices.lines else 1, named + 1 if named else 1)
    header = text[start_of_line(text, named) : start_of_line(text, named + 1)] if named else ""
    end = start_of_line(text, choices.lines.stop) if choices.lines else len(text)
    own, outer = Report(""), Report("")
    chosen = header + text[start_of_line(text, first) : end]
    separator = sniff_separator(chosen or "\n", choices.decimal, own, first - bool(header))
    # Whether 1,5 is one number or two may show in a header above the chosen lines.
    if own.doubts and choices.lines and not named:
        of_file = sniff_separator(text[:end], choices.decimal, outer)
        if of_file in (ONE_COLUMN, ",") and not outer.doubts:
            return of_file
    report.doubts += own.doubts
    return separator


def _cassy_table(content: bytes, choices: Choices, report: Report) -> DataTable:
    if choices.lines or choices.header_line is not None:
        raise report.error("A file of CASSY Lab has no lines. Choose a run with block=, and index its columns.")
    columns = cassy_columns(content, choices.block, report)
    return finished_table(columns, {}, "CASSY Lab", "", report)
