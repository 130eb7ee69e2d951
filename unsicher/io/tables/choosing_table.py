"""The one table that is read, and its header: as they were found, or as the user names them."""

import re
from dataclasses import replace

from unsicher.io.tables import oscilloscopes
from unsicher.io.tables.blocks import Block, as_one_group
from unsicher.io.tables.cells import TEXT, text_of
from unsicher.io.tables.finding_tables import find_blocks
from unsicher.io.tables.header_rows import NO_HEADER, Header, find_header, header_in
from unsicher.io.tables.layout_doubts import check_header
from unsicher.io.tables.left_out_rows import doubtful_rows
from unsicher.io.tables.notes_and_doubts import Report, quoted
from unsicher.io.tables.options import Choices
from unsicher.io.tables.rows import IrregularRun, Row


def chosen_table(rows: list[Row], separator: str | None, choices: Choices, report: Report) -> tuple[Block, Header]:
    names = _row_of_names(rows, choices.header_line, report) if choices.header_line else None
    if choices.lines:
        block = _within(rows, choices.lines, names, separator, report)
    else:
        block = _among_blocks(rows, names, separator, choices.block, report)
    block.numeric -= set(range(oscilloscopes.side_settings(block.whole or block)))
    if names:
        header = header_in(names, rows, block.rows[0], block.width, block.numeric, block.separator)
    else:
        header = _found_header(block)
    if choices.header_line is False:
        _add_rows(block, [row for row in header.rows if row.has_numbers])
        header = NO_HEADER
    elif block.whole and not names:
        # Lines from the middle of a table keep its names and units.
        outer = _found_header(block.whole)
        header = outer if set(header.rows) <= set(outer.rows) and outer.last_line < block.rows[0].line else header
    if choices.lines:
        _add_rows(block, [row for row in doubtful_rows(block, header) if row.line > header.last_line])
    if choices.header_line is None:
        check_header(block, header, report)
    return block, header


def _found_header(block: Block) -> Header:
    sampling = oscilloscopes.sampling(block)
    return sampling[0] if sampling else find_header(block.above, block.width, block.numeric, block.separator)


def _add_rows(block: Block, rows: list[Row]) -> None:
    if any(row.run is not None for row in rows):
        raise IrregularRun
    added = set(rows)
    block.rows = sorted([*block.rows, *rows], key=lambda row: row.line) if rows else block.rows
    block.above = [row for row in block.above if row not in added]
    block.left_out = [row for row in block.left_out if row not in added]


def _row_of_names(rows: list[Row], line: int, report: Report) -> Row:
    """The header's row, in which numbers are names too."""
    row = next((row for row in rows if row.line == line and row.kinds), None)
    if row is None:
        raise report.error(f"There is nothing in this {report.line_word}. header_line= counts from 1.", line)
    names = replace(row, cells=list(map(text_of, row.cells)))
    names.kinds = re.sub(r"\S", TEXT, row.kinds)
    return names


def _within(rows: list[Row], lines: range, names: Row | None, separator: str | None, report: Report) -> Block:
    chosen = [row for row in rows if row.line in lines and (names is None or row.line > names.line)]
    block = as_one_group([names, *chosen] if names else chosen, separator)
    if block is None:
        last = max((row.line + row.count - 1 for row in rows if row.kinds), default=0)
        if last < lines.start:
            raise report.error(f"There is nothing from {report.lines([lines.start])} on. Check lines= or cells=.")
        raise report.error(f"There are no numbers in {report.span(lines.start, min(last, lines[-1]))}.")
    tables = (table for table in find_blocks(rows, separator) if table.separator == separator and not table.where)
    block.whole = next((table for table in tables if block.rows[0] in table.rows), None)
    return block


def _among_blocks(
    rows: list[Row], names: Row | None, separator: str | None, choice: int | None, report: Report
) -> Block:
    considered = rows if names is None else [names, *(row for row in rows if row.line > names.line)]
    blocks = find_blocks(considered, separator, starts_with_table=names is not None)
    if not blocks:
        raise _no_table(considered, report)
    if names is None:
        return blocks[report.chosen_block(choice, [f"in {extent(block, report)}" for block in blocks])]
    if choice is not None:
        blocks = find_blocks([row for row in rows if row.line < names.line], separator) + blocks
        block = blocks[report.chosen_block(choice, [f"in {extent(block, report)}" for block in blocks])]
        if block.rows[0].line < names.line:
            raise report.error(f"block={choice} is in {extent(block, report)}, above header_line={names.line}.")
        if (own := _found_header(block)).last_line > names.line + 1 and str(own.rows[0]) != str(names):
            report.doubt(
                f"block={choice} has the header {quoted(own.rows[0])}, but got that of header_line={names.line}. "
                "Leave that out, or choose the block by its lines=.",
                [own.rows[0].line],
            )
        return block
    if blocks[1:]:
        report.doubt(
            f"There are {len(blocks)} tables below the header, and the first was read. The next is in "
            f"{extent(blocks[1], report)}. Name the table's lines, as in lines=({blocks[0].rows[0].line}, "
            f"{blocks[0].last_line})."
        )
    return blocks[0]


def extent(block: Block, report: Report) -> str:
    return report.span(block.rows[0].line, block.last_line) + block.where


def _no_table(rows: list[Row], report: Report) -> Exception:
    filled = [row for row in rows if row.kinds]
    if not filled:
        return report.error("There is nothing to read: it is empty.")
    if example := next((row for row in filled if row.has_numbers), None):
        return report.error(
            f"This looks like prose, not like a table: {quoted(example)}. If it is one, pass its lines=.", example.line
        )
    last = filled[-1]
    advice = (
        f"Lines that begin with {last.comment_mark} are comments."
        if last.comment_mark
        else "If it does hold a table, pass its separator= or encoding=, or export it as CSV."
    )
    return report.error(f"There is no row of numbers, up to the last one, {quoted(last)}. {advice}", last.line)
