import datetime
import io
import sys
import zipfile
from math import nan

import pytest

import unsicher as us
from tests.io.tables.helpers import assert_rows, labels, read, xlsx


def ods(rows):
    def cell(value):
        if isinstance(value, str):
            return f'<table:table-cell office:value-type="string"><text:p>{value}</text:p></table:table-cell>'
        return f'<table:table-cell office:value-type="float" office:value="{value}"/>'

    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    spaces = " ".join(f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table", "text"))
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f'<office:document-content {spaces}><office:body><office:spreadsheet><table:table table:name="A">{body}'
            "</table:table></office:spreadsheet></office:body></office:document-content>",
        )
    return file.getvalue()


def test_ods():
    table = read(ods([["Titel"], ["t [s]", "U [V]"], [1, 1.234], [2, 2.345]]))
    assert labels(table) == ["t|s", "U|V"]
    assert_rows(table, [[1, 1.234], [2, 2.345]])


def test_cells_of_every_type():
    rows = [
        ["Versuch 3"],
        [],
        [None, "Tag", "Dauer", "ok", "U\n[V]", None, "x"],
        [None, datetime.datetime(2024, 2, 1, 9, 30), datetime.timedelta(hours=26, seconds=5), True, 1.234, None, "1,5"],
        [None, datetime.date(2024, 2, 2), datetime.time(0, 1, 2), False, None, None, 2],
    ]
    table = read(xlsx(A=rows))
    assert labels(table) == ["Tag", "Dauer", "ok", "U|V", "x"]
    assert_rows(
        table, [["2024-02-01 09:30:00", "26:00:05", "True", 1.234, 1.5], ["2024-02-02", "00:01:02", "False", nan, 2]]
    )


def test_a_number_that_excel_made_a_date():
    with pytest.warns(us.TableWarning, match="Row 3: '2024-05-01' is not a number"):
        table = read(xlsx(A=[["n", "x"], [1, 0.5], [2, datetime.date(2024, 5, 1)], [3, 2]]))
    assert_rows(table, [[1, 0.5], [2, nan], [3, 2]])


def test_several_sheets():
    book = xlsx(Deckblatt=[["Praktikum"]], Eins=[["x"], [1]], Zwei=[["y"], [2]], Leer=[])
    with pytest.warns(us.TableWarning, match=r"'Eins' was read, and there are more: 'Zwei'\. .*sheet="):
        assert read(book).columns == ["x"]
    assert read(book, sheet=1).columns == ["x"]
    assert read(book, sheet="Zwei").columns == ["y"]
    for sheet in ("Drei", 4):
        with pytest.raises(us.ParseError, match=r"no sheet .*'Deckblatt', 'Eins'"):
            read(book, sheet=sheet)
    with pytest.raises(us.ParseError, match="empty"):
        read(book, sheet="Leer")


@pytest.mark.parametrize("start", [b"PK\x03\x04", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"])
def test_a_damaged_workbook(start):
    with pytest.raises(us.ParseError, match="cannot be opened as a workbook"):
        read(start + bytes(100))


def test_only_workbooks_need_the_extra(monkeypatch):
    book = xlsx(A=[[1]])
    monkeypatch.setitem(sys.modules, "python_calamine", None)
    monkeypatch.setitem(sys.modules, "pandas", None)
    table = read("x\n1")
    for action in (lambda: read(book), table.to_pandas):
        with pytest.raises(ModuleNotFoundError, match=r"\.\[tables\]"):
            action()
