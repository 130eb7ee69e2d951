"""Every line that looks like a row of a table is in the result, in another block, or in a warning."""

import itertools
from math import nan

import pytest

import unsicher as us
from tests.io.tables.helpers import assert_rows, labels, read, read_doubting, xlsx

NARROW = ("# t (s)\n4.1\n4.3\n4.2\n4.6\n", ["t|s"], [[4.1], [4.3], [4.2], [4.6]])
TABBED = (
    "# U (V)\tI (A)\tT (K)\n1.5\t0.1\t295\n2.5\t0.2\t297\n",
    ["U|V", "I|A", "T|K"],
    [[1.5, 0.1, 295], [2.5, 0.2, 297]],
)
GERMAN = ("a [m];b [m]\n1,5;2,5\n3,5;4,5\n", ["a|m", "b|m"], [[1.5, 2.5], [3.5, 4.5]])
COMMAS = ("x,y\n0.5,7\n1.5,8\n2.5,9\n", ["x", "y"], [[0.5, 7], [1.5, 8], [2.5, 9]])
SPACED = ("p q\n0.25 1\n0.75 3\n", ["p", "q"], [[0.25, 1], [0.75, 3]])


@pytest.mark.parametrize("parts", list(itertools.permutations([NARROW, TABBED, GERMAN, COMMAS, SPACED], 2)))
def test_tables_with_different_separators(parts):
    text = "\n".join(part[0] for part in parts)
    assert "There are 2 tables" in read_doubting(text)[1]
    for block, (_, names, rows) in enumerate(parts):
        table = read(text, block=block)
        assert labels(table) == names
        assert_rows(table, rows)


@pytest.mark.parametrize(
    ("text", "lines"),
    [
        ("1 2 3\n4 5 6\n\nt;U\n1;2\n3;4\n5;6", "Lines 1-2"),
        ("t;U\n1;2\n3;4\n5;6\n\n\n1.5 2.5\n4.5 5.5", "Lines 7-8"),
        ("1;2;3;4\n\nt;U\n1;2\n3;4", "Line 1"),
        ("Probe;m\nA;1\nB;2\nC;3\nt;U\n1;2\n3;4", "Lines 2-4"),
        ("T [s]\n1.5\n2.5\n3.5\n4.5\n\nProbe\tm\nA\t1.5\nB\t2.5", "Lines 8-9"),
        ("# a;b\n1,5;2,5\n\nT [s]\n1,5\n2,5\n3,5", "Line 2"),
        ("A;1;5\nB;2;6\n\nt;U\n1;2\n3;4", "Lines 1-2"),
        (
            "# Lauf 1\nleer = 2.5\nvoll = 3.5\n\n# Lauf 2\nmit Halter = 2.6\nohne Halter = 3.6",
            "Lines 2-3",
        ),
    ],
)
def test_rows_that_are_left_out(text, lines):
    with pytest.warns(us.TableWarning, match=f"{lines}: .*left out.*lines="):
        read(text)


def test_labelled_readings_are_no_settings():
    text = "# Lauf 1\nohne Last = 2.5\nmit Last = 3.5\n\n# Lauf 2\nohne Last = 2.6\nmit Last = 3.6"
    assert "There are 2 tables" in read_doubting(text)[1]
    assert [read(text, block=block)[-1].value.tolist() for block in (0, 1)] == [[2.5, 3.5], [2.6, 3.6]]


@pytest.mark.parametrize(
    "settings", ["MIN=0\t-5\nMAX=4\t5\nSCALE=0,5\t1\nDEC=1\t3\n", "Rate\t100\nPunkte\t2\nKanal\t1\n"]
)
def test_settings_that_are_written_again(settings):
    text = f"{settings}t / s\tU / V\n0\t1,5\n1\t1,7\n{settings}t / s\tU / V\n0\t2,5\n1\t2,7\n"
    assert_rows(read(text, block=0), [[0, 1.5], [1, 1.7]])
    assert_rows(read(text, block=1), [[0, 2.5], [1, 2.7]])


@pytest.mark.parametrize(
    "preamble",
    [
        "UV ASCII 1.6\n-1\nPROBE\n0.25\n8\n#GR\nnm\n1.0\n0.0\n601\n#DATA\n",
        "Profil 1\n   Einheit x: nm\n   Einheit y: nm\n   Punkt 2: (1.5 nm, 2.5 nm)\n\n[Header end]\n",
        "Linien Profil\nEinheit x: nm\nEinheit y: nm\n",
        "Temperatur;21,5\nDruck;1013,2\nFeuchte;45,5\n\n",
        "NPOINTS\t3\nMAXY\t0.75\nTITLE\tx\nMINY\t0.25\nXYDATA\n",
        "Pixel: 2\n3\n7\n>>>>>Begin Spectral Data<<<<<\n",
    ],
)
@pytest.mark.parametrize("separator", [" ", "\t"])
def test_an_instrument_s_preamble(preamble, separator):
    table = read(preamble + "400.5 0.25\n401.5 0.5\n402.5 0.75\n".replace(" ", separator))
    assert table.columns == [None, None]
    assert_rows(table, [[400.5, 0.25], [401.5, 0.5], [402.5, 0.75]])


def test_readings_before_a_mark_for_data():
    text = "T\n2.01\n2.03\n2.02\n[Data]\nx;y\n1;2\n2;4"
    assert_rows(read(text, block=0), [[2.01], [2.03], [2.02]])
    assert_rows(read(text, block=1), [[1, 2], [2, 4]])


@pytest.mark.parametrize(
    "text",
    [
        "1,2.5,erste Messung ohne Filter.\n2,2.7,zweite Messung mit Filter.",
        "Temperatur des Wassers: 20.5\nTemperatur des Wassers: 20.7 (kalt)",
    ],
)
def test_wordy_tables_are_no_prose(text):
    assert len(read(text)) == 2


def test_a_first_row_with_gaps_is_no_header():
    assert_rows(read("n,a,b,c\n1,***,***,***\n2,0.5,1.5,2.5"), [[1, nan, nan, nan], [2, 0.5, 1.5, 2.5]])
    table, doubts = read_doubting("n,a,b,c\n1,err,err,err\n2,0.5,1.5,2.5\n3,1,2,3")
    assert (table.columns, len(table)) == (["n", "a", "b", "c"], 3)
    assert "Line 2: 'err' is not a number" in doubts


@pytest.mark.parametrize("header", ["# t[s], U[V],, I[A]", "Nr,t,U,I"])
def test_a_header_with_more_cells_than_the_data(header):
    with pytest.warns(us.TableWarning, match="Line 1: .*'I' has no numbers"):
        read(f"{header}\n1, 2.5, 0.5\n2, 3.5, 0.7")


def test_remarks_may_be_left_empty():
    assert read("x;y;Bemerkung\n1;2\n3;4").columns == ["x", "y", "Bemerkung"]


@pytest.mark.parametrize(
    "text",
    [
        "0,1,2\n1.5,2.5,3.5\n2.5,3.5,4.5",
        ",0,1\n0,2.5,3.5\n1,3.5,4.5",
        "0\n9.81\n9.79\n9.83\n9.80",
        "1 2 3\n0.5 0.6 0.7",
    ],
)
def test_numbered_columns(text):
    with pytest.warns(us.TableWarning, match="Line 1: .*header_line=1.*header_line=False"):
        read(text)


@pytest.mark.parametrize(
    "text", ["0,1\n0.1,0.9\n0.2,0.8\n0.3,0.7", "1 2 3\n4 5 6", "0\n0.5\n1.5\n2", "a,b,c\n0,1,2\n0.5,1,2"]
)
def test_data_that_begin_with_small_whole_numbers(text):
    assert len(read(text)) == text.count("\n") + text[0].isdigit()


@pytest.mark.parametrize("lower", ["left", "right"])
@pytest.mark.parametrize("offset", [1, 2, 3])
@pytest.mark.parametrize("as_workbook", [False, True])
def test_tables_side_by_side_that_begin_in_different_rows(lower, offset, as_workbook):
    left, right = [["U [V]", "I [mA]"], [1, 2.5], [2, 4.5], [3, 6.5]], [["d", "B"], [7, 9], [8, 5], [9, 4], [10, 2]]
    shifted = [[["", ""]] * (offset * (side == lower)) + table for side, table in (("left", left), ("right", right))]
    rows = [[*a, "", *b] for a, b in itertools.zip_longest(*shifted, fillvalue=["", ""])]
    content = xlsx(A=rows) if as_workbook else "\n".join(";".join(map(str, row)) for row in rows)
    assert "There are 2 tables" in read_doubting(content)[1]
    assert (labels(read(content, block=0)), labels(read(content, block=1))) == (["U|V", "I|mA"], ["d", "B"])
    assert_rows(read(content, block=0), left[1:])
    assert_rows(read(content, block=1), right[1:])


def test_a_failed_reading_beside_a_gap_starts_no_table():
    table, _ = read_doubting("t;;R\n0;;OL\n1;;2\n2;;3")
    assert_rows(table, [[0, nan], [1, 2], [2, 3]])


@pytest.mark.parametrize(
    "text",
    [
        "We measured the period 5 times with a stopwatch.\nThe mean was about 2.01 seconds, as expected.\n",
        "Im Versuch 3 wird die Dichte bestimmt.",
        "Protokoll\n\n1. Wir bauen das Pendel auf\n2. Dann messen wir zehn Mal lang\n3. Zuletzt wird ausgewertet\n",
        "The bob hangs freely.\nIt is set swinging.\n\n1\n\nThen we time it, twice.\nThat is all.\n\n2\n",
        "We measured 5 times.\nThey counted 7 cars.\n",
        "# Praktikum\n\nHier liegen 12 Versuche, die wir 2024 gemacht haben.\nSiehe auch Seite 4 der Anleitung\n",
    ],
)
def test_prose_is_no_table(text):
    with pytest.raises(us.ParseError, match="prose"):
        read(text)
