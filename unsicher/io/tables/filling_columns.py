"""From the cells of a block to columns of numbers or texts."""

import re
from collections import Counter

import numpy as np
from numpy.typing import NDArray

from unsicher.errors import UnsicherError
from unsicher.io.tables.blocks import Block
from unsicher.io.tables.cells import (
    DATE,
    EMPTY,
    MISSING,
    NUMBER,
    OVERLOAD,
    PLAIN_NUMBER,
    PLAIN_PAIR,
    TEXT,
    Cell,
    Percentage,
    is_uncertain,
    kind_of,
    respelled,
    text_of,
)
from unsicher.io.tables.column import Column
from unsicher.io.tables.column_units import check_usual, set_unit
from unsicher.io.tables.decimals import OTHER_SIGN, decimal_signs
from unsicher.io.tables.header_rows import Header
from unsicher.io.tables.headings import Heading
from unsicher.io.tables.lab_units import is_unit_of, known_unit
from unsicher.io.tables.notes_and_doubts import Report, quoted
from unsicher.io.tables.rows import IrregularRun, Row
from unsicher.notation import Parsed, parse_measurement, try_number
from unsicher.notation.escaping import unescaped
from unsicher.units import conversion, si_factor, terms_of

# What SCPI instruments send for infinity and for NaN.
_OVERLOADS = (9.9e37, 9.91e37)


def read_columns(
    block: Block, header: Header, headings: dict[int, Heading], decimal: str | None, report: Report
) -> list[Column]:
    """A column for each heading's place, but for those with neither a name nor any content."""
    rows = block.rows
    shapes: Counter[str] = Counter()
    for row in rows:
        shapes[row.kinds] += row.count
    numeric = [place for place in headings if _holds_numbers(shapes, place) or _is_overloaded(rows, place)]
    signs = decimal_signs(rows, numeric, block.separator, decimal, report, block.whole.rows if block.whole else [])
    columns = []
    for place, heading in headings.items():
        if place in signs:
            column = Column(heading.name or None, np.full(block.count, np.nan))
            # In "σ [b]" and "Δσ [b]" the first shows that b is a unit.
            is_meant = any(unit == heading.unit and is_unit_of(name, unit) for name, unit in header.headings)
            set_unit(column, heading.unit, report, trusts_letters=is_meant or header.may_hold_symbols)
            _fill(column, rows, place, signs[place], report)
            is_empty = not any(kinds[place : place + 1].strip() for kinds in shapes) and np.isnan(column.values).all()
            if not heading.name and is_empty:
                continue
        else:
            column = Column(heading.name or None, _texts(rows, place))
            if known_unit(heading.unit) and (example := next((row for row in rows if row.kind(place) == TEXT), None)):
                report.doubt(
                    f"{quoted(example.cells[place])} is not a number, nor are most cells of {column.label}, "
                    "so it is kept as text in spite of its unit. Write plain numbers into it.",
                    [example.line],
                )
        column.aliases = header.aliases(place)
        columns.append(column)
    return columns


def _holds_numbers(shapes: Counter[str], place: int) -> bool:
    counts: Counter[str] = Counter()
    for kinds, count in shapes.items():
        counts[kinds[place : place + 1]] += count
    return counts[NUMBER] >= counts[TEXT] + counts[DATE]


def _is_overloaded(rows: list[Row], place: int) -> bool:
    """Whether all text in a column is a meter's "OL", which may well outnumber its readings."""
    return all(re.fullmatch(OVERLOAD, str(row.cells[place])) for row in rows if row.kind(place) in (TEXT, DATE))


def _texts(rows: list[Row], place: int) -> NDArray[np.object_]:
    texts: list[str] = []
    for row in rows:
        cell = row.cell(place)
        texts.append(text_of(cell))
        if row.run is not None:
            part = row.run.column(place)
            if part.dtype != object and not (np.isnan(part).all() and row.kind(place) == EMPTY):
                raise IrregularRun
            texts += map(str.strip, part.tolist()) if part.dtype == object else [""] * len(part)
    if "'" in "".join(texts):
        texts = list(map(unescaped, texts))
    return np.fromiter(texts, dtype=object, count=len(texts))


def _fill(column: Column, rows: list[Row], place: int, sign: str | None, report: Report) -> None:
    written_out: list[tuple[int, Row, Parsed]] = []
    faults: list[tuple[Row, str]] = []
    position = 0
    for row in rows:
        if row.kind(place) not in (EMPTY, MISSING):
            try:
                content = _content(row.cells[place], sign)
                if isinstance(content, Parsed):
                    written_out.append((position, row, content))
                else:
                    column.values[position] = content
            except UnsicherError as error:
                faults.append((row, str(error)))
        if row.run is not None:
            if row.run.column(place).dtype == object:
                raise IrregularRun
            column.values[position + 1 : position + row.count] = row.run.column(place)
        position += row.count
    if np.fmax.reduce(np.abs(column.values), initial=0) >= _OVERLOADS[0]:
        _drop_overloads(column, report)
    if written_out:
        faults += _add_measurements(column, written_out, place, report)
    if Percentage in {type(row.cell(place)) for row in rows if not row.text}:
        _apply_percentages(column, [row.cell(place) for row in rows], report)
    if faults:
        report.doubt(
            f"{faults[0][1]} In {column.label}, such cells were read as NaN. Correct them, or leave them empty.",
            [row.line for row, _ in faults],
        )


def _apply_percentages(column: Column, cells: list[Cell], report: Report) -> None:
    """Under a heading in %, a cell that shows 2% is 2, as it is in a text file."""
    shown = np.array([isinstance(cell, Percentage) for cell in cells])
    if column.unit is not None and all(symbol.is_ratio for symbol, _ in terms_of(column.unit)):
        column.values[shown] = [float(f"{x / si_factor(column.unit):.15g}") for x in column.values[shown]]
    elif column.unit is None and not column.unknown_unit and np.isnan(column.values[~shown]).all():
        column.is_percentage = True
    else:
        example = column.values[shown][0]
        report.doubt(
            f"A cell of {column.label} shows {100 * example:g}%, which does not match its unit or its other cells. "
            f"It was read as the {example:g} that is stored. Give the cells one format, and the heading its unit."
        )


def _drop_overloads(column: Column, report: Report) -> None:
    overloaded = np.isin(np.abs(column.values), _OVERLOADS)
    if overloaded.any():
        report.doubt(
            f"{column.values[overloaded][0]:g} is an instrument's code for an overload or no reading. In "
            f"{column.label}, {np.count_nonzero(overloaded)} such cells were read as NaN."
        )
        column.values[overloaded] = np.nan


def _content(cell: str | float, sign: str | None) -> float | Parsed:
    if not isinstance(cell, str):
        return cell
    other = OTHER_SIGN.get(sign or "")
    # Shortcuts for the commonest forms, which are many times faster than the full parser.
    if not (other and other in cell):
        if PLAIN_NUMBER.fullmatch(cell):
            return float(cell.replace(",", "."))
        if pair := PLAIN_PAIR.fullmatch(cell.replace(",", ".")):
            return Parsed(float(pair[1]), float(pair[2]), None)
    if kind_of(cell) != NUMBER:
        raise UnsicherError(f"{quoted(cell)} is not a number.")
    text = respelled(cell)
    if not is_uncertain(text) and (number := try_number(text, sign)) is not None:
        return number
    return parse_measurement(re.sub(rf"(?<=\d)[{other}](?=\d{{3}}(?!\d))", "", text) if other else text)


def _add_measurements(
    column: Column, cells: list[tuple[int, Row, Parsed]], place: int, report: Report
) -> list[tuple[Row, str]]:
    """Fill in the cells that bring an uncertainty or a unit, and return those whose unit does not fit."""
    bare = np.count_nonzero(~np.isnan(column.values))
    units = [parsed.unit for _, _, parsed in cells if parsed.unit is not None]
    if column.unit is None and not column.unknown_unit and len(units) >= len(cells) - len(units) + bare:
        column.unit = Counter(units).most_common(1)[0][0]
        check_usual(column, report)
        if len(units) < len(cells) + bare:
            report.doubt(f"Some cells of {column.label} have no unit, and were taken to be in {column.unit}.")
    u = np.zeros_like(column.values)
    faults = []
    uncertain = 0
    for position, row, parsed in cells:
        try:
            if parsed.unit is not None and column.unit is None:
                raise UnsicherError
            factor, offset = conversion(parsed.unit or column.unit, column.unit)
        except UnsicherError:
            where = f"is in {column.unit}" if column.unit else "has no known unit"
            faults.append((row, f"{quoted(row.cells[place])} is in {parsed.unit}, but its column {where}."))
            continue
        column.values[position], u[position] = parsed.value * factor + offset, parsed.u * factor
        uncertain += parsed.u > 0 or is_uncertain(str(row.cells[place]))
    if uncertain:
        column.u = u
        if exact := np.count_nonzero(~np.isnan(column.values)) - uncertain:
            report.doubt(f"In {column.label}, {exact} of the numbers have no ± and count as exact. Add it to each.")
    return faults
