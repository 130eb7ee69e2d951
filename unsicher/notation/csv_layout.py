"""Tables for spreadsheets, which want one plain number in a cell."""

import csv
import io
import math
from collections.abc import Sequence
from dataclasses import replace

from unsicher.notation.cells import Cell, LabelCell, NumberCell, RawCell, ValueCell, write_cell
from unsicher.notation.rounding import round_result
from unsicher.notation.scaling import choose_exponent
from unsicher.notation.writing import write_decimal
from unsicher.settings import Options


def csv_table(columns: Sequence[Sequence[Cell]], has_header: bool, style: Options) -> str:
    """Uncertainties and cells' units get columns of their own. With decimal commas, the separator is a semicolon."""
    written = []
    for column in columns:
        parts = [_parts(cell, style) for cell in column]
        values, uncertainties, units = ([part[i] for part in parts] for i in range(3))
        extras = [("u({})", uncertainties), ("unit of {}", units)]
        written.append(values)
        for title, cells in extras:
            if any(cells):
                heads = [write_cell(_retitled(column[0], title), style)] if has_header else []
                written.append(heads + cells[len(heads) :])
    buffer = io.StringIO()
    separator = ";" if style.decimal == "," else ","
    plain, quoting = (
        csv.writer(buffer, delimiter=separator, lineterminator="\n", quoting=mode)
        for mode in (csv.QUOTE_MINIMAL, csv.QUOTE_ALL)
    )
    for row in zip(*written, strict=True):
        # Without quotes, a row that begins with "#1" is a comment to most readers.
        (quoting if row[0].lstrip().startswith(("#", "%", "!", "//")) else plain).writerow(row)
    return buffer.getvalue().removesuffix("\n")


def _retitled(head: Cell, title: str) -> Cell:
    if isinstance(head, LabelCell):
        return replace(head, name=title.format(head.name))
    return title.format(head.text if isinstance(head, RawCell) else head or "")


def _parts(cell: Cell, style: Options) -> tuple[str, str, str]:
    """Value, uncertainty and unit."""
    if not isinstance(cell, ValueCell | NumberCell):
        return write_cell(cell, style), "", ""
    if isinstance(cell, NumberCell):
        value, u = write_cell(replace(cell, unit=None), style), ""
    else:
        rounded = round_result(cell.value, cell.u, style)
        mode = style.exponent if choose_exponent(rounded, style.exponent) else "none"
        value, u = (write_decimal(x, None, replace(style, exponent=mode)) for x in rounded)
    if cell.value == -math.inf:
        value = write_cell(value, style)  # no number to a spreadsheet, so the minus would start a formula
    return value, u, write_cell(str(cell.unit or ""), style)
