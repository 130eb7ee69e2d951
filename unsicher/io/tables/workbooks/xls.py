"""Excel's old format. xlrd adds the errors and percentages that calamine drops."""

import io

from unsicher.io.tables.cells import Cell, Percentage
from unsicher.io.tables.notes_and_doubts import Report
from unsicher.io.tables.workbooks.calamine import calamine_book
from unsicher.io.tables.workbooks.sheet import ERROR, Book, Sheet
from unsicher.io.tables.workbooks.xlsx import is_percent_format


def xls_book(content: bytes, report: Report) -> Book:
    book = calamine_book(content, report)
    try:
        import xlrd

        formats = xlrd.open_workbook(
            file_contents=content, logfile=io.StringIO(), formatting_info=True, ragged_rows=True
        )
    except Exception:
        # xlrd may be missing, and fails in many ways on files that calamine reads.
        return book
    codes = {key: entry.format_str or "" for key, entry in formats.format_map.items()}
    percent_styles = {style.xf_index for style in formats.xf_list if is_percent_format(codes.get(style.format_key, ""))}

    def shown(cell: "xlrd.sheet.Cell") -> Cell | None:
        if cell.ctype == xlrd.XL_CELL_NUMBER and cell.xf_index in percent_styles:
            return Percentage(cell.value)
        return ERROR if cell.ctype == xlrd.XL_CELL_ERROR else None

    def sheet(name: str) -> Sheet:
        plain = book.sheet(name)
        rows = dict(zip(plain.lines, plain.grid, strict=True))
        for line, cells in enumerate(formats.sheet_by_name(name).get_rows(), 1):
            for place, cell in enumerate(map(shown, cells)):
                if cell is not None:
                    rows.setdefault(line, [""] * len(plain.columns))[place] = cell
        return Sheet(sorted(rows), plain.columns, [rows[line] for line in sorted(rows)], plain.merged)

    return Book(book.names, book.preferred, sheet)
