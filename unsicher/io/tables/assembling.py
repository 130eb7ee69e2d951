"""From the rows of a text or a sheet to the table: its columns, their uncertainties and their names."""

import numpy as np

from unsicher.io.tables import oscilloscopes
from unsicher.io.tables.blocks import Block
from unsicher.io.tables.choosing_table import chosen_table, extent
from unsicher.io.tables.column import Column
from unsicher.io.tables.data_table import DataTable
from unsicher.io.tables.filling_columns import read_columns
from unsicher.io.tables.header_rows import Header
from unsicher.io.tables.headings import Heading
from unsicher.io.tables.layout_doubts import check_widths
from unsicher.io.tables.left_out_rows import account_for_rows
from unsicher.io.tables.notes_and_doubts import Report
from unsicher.io.tables.options import Choices
from unsicher.io.tables.pairing import pair_columns
from unsicher.io.tables.rows import Row
from unsicher.io.tables.splitting import COMMA_SPACE, ONE_COLUMN, SPACES, TABS
from unsicher.io.tables.summary_rows import check_summaries
from unsicher.io.tables.units_per_row import apply_unit_columns
from unsicher.units import PERCENT

_SEPARATOR_NAMES = {
    ",": "commas",
    COMMA_SPACE: "commas",
    ";": "semicolons",
    "\t": "tabs",
    TABS: "tabs",
    SPACES: "white space",
}


def table_from_rows(
    rows: list[Row], separator: str | None, form: str, choices: Choices, report: Report, shows_percentages: bool = True
) -> DataTable:
    block, header = chosen_table(rows, separator, choices, report)
    check_widths(block, header, report)
    account_for_rows(block, header, report)
    columns = _columns(block, header, choices.decimal, report)
    check_summaries(block.rows, columns, report)
    if not shows_percentages:
        _check_percentages(columns, report)
    columns, paired = pair_columns(columns, block.rows, report) if choices.pair else (columns, {})
    if block.separator not in (None, ONE_COLUMN):
        form += f", separated by {_SEPARATOR_NAMES.get(block.separator, repr(block.separator))}"
    return finished_table(apply_unit_columns(columns, report), paired, form, f" in {extent(block, report)}", report)


def finished_table(
    columns: list[Column], paired: dict[str, Column], form: str, where: str, report: Report
) -> DataTable:
    _make_names_unique(columns, report)
    count = len(columns[0].values)
    summary = f"{report.origin} ({form}): {count} row{'s' * (count > 1)} of data{where}."
    return DataTable(columns, paired, [summary, *report.notes, *report.doubts])


def _columns(block: Block, header: Header, decimal: str | None, report: Report) -> list[Column]:
    whole = block.whole or block
    width = max(len(header.headings), *(len(row.cells) for row in block.rows))
    if first := oscilloscopes.side_settings(whole):
        report.notes.append(f"The first {first} columns hold the instrument's settings.")
        width = block.width
    named = dict(enumerate(header.headings))
    headings = oscilloscopes.with_axis_units(
        {place: named.get(place, Heading()) for place in range(first, width)}, whole
    )
    columns = read_columns(block, header, headings, decimal, report)
    sampling = oscilloscopes.sampling(whole)
    return [*columns, oscilloscopes.time_column(columns[0], *sampling[1:], report)] if sampling else columns


def _check_percentages(columns: list[Column], report: Report) -> None:
    for column in columns:
        if column.unit is PERCENT and not np.any(np.abs(column.values) > 1):
            report.doubt(
                f"The formats of this workbook's cells cannot be read. If {column.label} shows percentages such as 2%, "
                "its numbers are 100 times too small. Save the file as xlsx."
            )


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
