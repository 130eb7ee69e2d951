"""What a workbook's cell is besides its value, in each format: a percentage, an error, merged, or far away."""

import io
import sys
import zipfile
from math import nan
from typing import NamedTuple

import openpyxl
import pytest
import xlwt

import unsicher as us
from tests.io.tables.helpers import assert_rows, labels, read, read_doubting


class Shown(NamedTuple):
    value: float | None
    format: str = "0.0%"


class Merged(NamedTuple):
    text: str
    width: int


ERROR = "#DIV/0!"


def saved(book):
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def xlsx(cells):
    book = openpyxl.Workbook()
    for (line, column), cell in cells.items():
        target = book.active.cell(line, column, cell[0] if isinstance(cell, tuple) else cell)
        if isinstance(cell, Shown):
            target.number_format = cell.format
        elif isinstance(cell, Merged):
            book.active.merge_cells(None, line, column, line, column + cell.width - 1)
    return saved(book)


def xls(cells):
    book = xlwt.Workbook()
    sheet = book.add_sheet("A")
    for (line, column), cell in cells.items():
        row, place = min(line, 65536) - 1, min(column, 256) - 1
        if isinstance(cell, Shown):
            sheet.write(row, place, cell.value, xlwt.easyxf(num_format_str=cell.format))
        elif isinstance(cell, Merged):
            sheet.write_merge(row, row, place, place + cell.width - 1, cell.text)
        elif cell == ERROR:
            sheet.row(row).set_cell_error(place, cell)
        else:
            sheet.write(row, place, cell)
    return saved(book)


def ods(cells):
    def written(cell):
        span = f' table:number-columns-spanned="{cell.width}"' if isinstance(cell, Merged) else ""
        value = cell[0] if isinstance(cell, tuple) else cell
        if value is None:
            return '<table:table-cell table:style-name="a"/>'
        if isinstance(value, str):
            kind = f'office:value-type="string" calcext:value-type="{"error" if value == ERROR else "string"}"'
            return f"<table:table-cell {kind}{span}><text:p>{value}</text:p></table:table-cell>"
        kind = "percentage" if isinstance(cell, Shown) and cell.format.endswith("0%") else "float"
        return f'<table:table-cell office:value-type="{kind}" office:value="{value}"/>'

    def with_gaps(items, tag, what):
        text, before = "", 0
        for place, item in sorted(items.items()):
            text += f'<table:{tag} table:number-{what}-repeated="{place - before - 1}"/>' * (place > before + 1) + item
            before = place
        return text

    rows = {line: {c: written(cell) for (n, c), cell in cells.items() if n == line} for line, _ in cells}
    rows = {
        n: f"<table:table-row>{with_gaps(row, 'table-cell', 'columns')}</table:table-row>" for n, row in rows.items()
    }
    spaces = " ".join(f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table", "text"))
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr(
            "content.xml",
            f'<office:document-content {spaces} xmlns:calcext="urn:calcext"><table:table table:name="A">'
            f"{with_gaps(rows, 'table-row', 'rows')}</table:table></office:document-content>",
        )
    return file.getvalue()


def placed(rows):
    return {(n, c): cell for n, row in enumerate(rows, 1) for c, cell in enumerate(row, 1) if cell is not None}


@pytest.fixture(params=[xlsx, xls, ods])
def write(request):
    return lambda rows, more=(): request.param(placed(rows) | dict(more))


@pytest.mark.parametrize(
    ("header", "row", "value", "u"),
    [
        (["U / V", "dU / %"], [5, Shown(0.02)], 5, 0.1),
        (["U / V", "dU / %"], [5, Shown(0.02, "0%")], 5, 0.1),
        (["U / V", "dU / %"], [5, 2], 5, 0.1),
        (["U / V", "dU / %"], [5, Shown(2, '0" %"')], 5, 0.1),
        (["U / V", "dU / ‰"], [5, Shown(0.02)], 5, 0.1),
        (["U / V", "dU"], [5, Shown(0.02)], 5, 0.1),
        (["p / %", "dp / %"], [Shown(0.07), Shown(0.02)], 7, 2),
        (["p / %", "dp"], [7, Shown(0.02)], 7, 2),
        (["p", "dp"], [Shown(0.07), Shown(0.02)], 0.07, 0.02),
        (["p", "dp / %"], [Shown(0.07), 2], 0.07, 0.02),
    ],
)
def test_percentages(write, header, row, value, u):
    (column,) = read(write([header, row]))
    assert (column.value[0], column.u[0]) == (value, pytest.approx(u))


def test_a_percentage_under_another_unit(write):
    with pytest.warns(us.TableWarning, match="shows 2%.*0.02"):
        assert_rows(read(write([["U / V"], [Shown(0.02)], [0.03]])), [[0.02], [0.03]])


def test_formats_that_cannot_be_seen(monkeypatch):
    monkeypatch.setitem(sys.modules, "xlrd", None)
    with pytest.warns(us.TableWarning, match="100 times too small"):
        read(xls(placed([["U / V", "dU / %"], [5, Shown(0.02)]])))


@pytest.mark.parametrize("width", [1, 2])
@pytest.mark.parametrize("place", [0, 1, 2])
def test_a_row_of_errors(write, width, place):
    rows = [[1.5] * width, [2.5] * width]
    table = read(write([["a", "b"][:width], *rows[:place], [ERROR] * width, *rows[place:]]))
    assert_rows(table, [*rows[:place], [nan] * width, *rows[place:]])


def test_a_formula_that_was_never_calculated():
    with pytest.warns(us.TableWarning, match="Row 3: Formulas without a result"):
        assert_rows(read(xlsx(placed([["a"], [1], ["=2*A2"], [3]]))), [[1], [nan], [3]])


@pytest.mark.parametrize(
    ("header", "names"),
    [
        ([["n", "U1", "U2", "U3"], [None, Merged("mV", 3)]], ["n", "U1|mV", "U2|mV", "U3|mV"]),
        ([["t", "U1", "U2", "I"], ["[s]", Merged("[V]", 2), None, "[A]"]], ["t|s", "U1|V", "U2|V", "I|A"]),
        ([[None, Merged("Spannung in V", 3)], ["n", "U1", "U2", "U3"]], ["n", "U1|V", "U2|V", "U3|V"]),
        ([[Merged("s", 2), None, Merged("V", 2)], ["t1", "t2", "U1", "U2"]], ["t1|s", "t2|s", "U1|V", "U2|V"]),
        ([["n", Merged("T [s]", 3)]], ["n", "T|s", "None|s", "None|s"]),
        ([[Merged("Messung bei 20 °C", 4)], ["a", "b", "c", "n"]], ["a", "b", "c", "n"]),
        ([[Merged("Messung in Luft", 4)], ["a", "b", "c", "n"]], ["a", "b", "c", "n"]),
        ([[Merged("Dauer in s", 4)], ["n", "l", "T", "x"]], ["n", "l", "T", "x"]),
        ([[Merged("Pendel, l in cm", 2)], ["n", "l", "T", "x"]], ["n", "l", "T", "x"]),
        ([[Merged("Dauer in s", 4)], ["T1", "T2", "T3", "T4"]], ["T1|s", "T2|s", "T3|s", "T4|s"]),
        ([[Merged("Weg in m", 4)], ["t [s]", "b", "c", "n"]], ["t|s", "b", "c", "n"]),
    ],
)
def test_a_merged_unit_covers_its_columns(write, header, names):
    assert labels(read(write([*header, [5, 2.5, 3.5, 4.5], [6, 2.6, 3.6, 4.6]]))) == names


TABLE = [["t [s]", "U [V]"], [1, 2.5], [2, 3.5]]


@pytest.mark.parametrize("place", [(1048576, 1), (1, 16384), (2, 16384), (20000, 16384)])
@pytest.mark.parametrize("stray", [Shown(None), " ", "x", 7])
def test_a_cell_far_away(write, place, stray):
    table, doubts = read_doubting(write(TABLE, {place: stray}))
    assert labels(table) == ["t|s", "U|V"]
    assert_rows(table, TABLE[1:])
    assert ("lies far from the others" in doubts) == bool(doubts) == (stray == 7)


@pytest.mark.parametrize("writer", [xlsx, ods])
def test_a_table_far_away_keeps_its_address(writer):
    far = {(line + 900000, column + 702): cell for (line, column), cell in placed(TABLE).items()}
    content = writer(placed([["a"], [8], [9], [7]]) | far)
    assert "block=1 in rows 900002-900003" in read_doubting(content)[1]
    assert_rows(read(content, cells="AAB900001:AAB900002"), [[2.5]])


def test_cells_from_the_middle_of_a_merged_unit(write):
    content = write([["n", "U1", "U2"], [None, Merged("mV", 2)], [1, 2.5, 3.5], [2, 4.5, 5.5]])
    assert labels(read(content, cells="C3:C4")) == ["U2|mV"]


def test_a_small_table_far_below_its_title(write):
    assert_rows(read(write([["Titel"]], {(200, 1): "T / s", (201, 1): 1.5, (202, 1): 1.6})), [[1.5], [1.6]])
