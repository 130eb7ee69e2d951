"""Separators, headers, comments and blocks."""

from math import nan

import pytest

import unsicher as us
from tests.io.tables.helpers import assert_rows, labels, read, read_doubting

ROWS = [[1, 2.5], [2, 3.5], [3, 4.5]]
BODY = "1;2,5\n2;3,5\n3;4,5\n"
SPACED = "1 2.5\n2 3.5\n3 4.5\n"


@pytest.mark.parametrize(
    "text",
    [
        "t [s];U [V]\n" + BODY,
        "sep=;\nt [s];U [V]\n" + BODY,
        "sep=:\nt [s]:U [V]\n1:2.5\n2:3.5\n3:4.5",
        "t;U\ns;V\n" + BODY,
        "t;U\n[s];[V]\n\n" + BODY,
        "(in s);(in V)\nt;U\n" + BODY,
        "t;U\ns;V\nStoppuhr;Multimeter\n" + BODY,
        "Zeit;Spannung\nt / s;U / V\n" + BODY,
        "Versuch 3, Gruppe 12\nDatum;12.03.2024\nTemperatur;23,5\n\nt [s];U [V]\n" + BODY,
        "Rate;100\nPunkte;3\nt [s];U [V]\n" + BODY,
        "3\nt [s];U [V]\n" + BODY,
        "Entladung;\n;\nt [s];U [V]\n" + BODY + ";\nEnde der Messung;\n",
        "# Entladung\n# t [s];U [V]\n#0;1,5\n" + BODY + "# Ende\n",
        "% t [s]  U [V]\n" + SPACED,
        "// t/s U/V\n" + SPACED,
        "# t [s], U [V]\n" + SPACED,
        "# t [s] U [V]\n# von Hand gemessen\n" + SPACED,
        "Freier Fall\n# t/s U/V\n" + SPACED,
        "Freier Fall\nt/s U/V\n" + SPACED,
        "t in s U in V\n" + SPACED,
        "t / s U / V\n----- -----\n" + SPACED,
        "t U\ns V\n" + SPACED + "Das war Messung 1 von 3\n",
        "t [s];U [V]\n# eins; zwei\n1;2,5 # gut\n\n2;3,5\nnach der Pause\n3;4,5\n",
        ";;;\n;t [s];;U [V];\n;1;;2,5;\n;;;;\n;2;;3,5;\n;3;;4,5;\n",
        't [s],U [V]\n1,"2,5"\n2,"3,5"\n3,"4,5"\n',
        '"t\n[s]";"U\n[V]"\n"1";"2,5"\n"2" ; "3,5"\n3;4,5',
        "t [s], U [V]\n1, 2,5\n2, 3,5\n3, 4,5\n",
        "t [s],\tU [V]\n1,\t2.5\n2,\t3.5\n3,\t4.5\n",
        "t [s]\tU [V]\n1\t\t2.5\n2\t3.5\n3\t\t\t4.5\n",
        "t [s]\t\tU [V]\n1\t2.5\n2\t3.5\n3\t4.5\n",
        "t [s]\tU [V]\n1\t2.5\n2 3.5\n  3 \t 4.5\n",
        "| t / s | U / V |\n|---|--:|\n| 1 | 2.5 |\n| 2 | 3.5 |\n| 3 | 4.5 |\n",
        "Parameter 1 ist 5\n" * 150 + "t [s];U [V]\n" + BODY * 1,
    ],
)
def test_one_table_in_many_layouts(text):
    table = read(text)
    assert labels(table) == ["t|s", "U|V"]
    assert_rows(table, ROWS)


@pytest.mark.parametrize(
    "text", [BODY, SPACED, "Titel\n" + BODY, "# drei lange Wörter\n" + SPACED, "a;1\nb;2\n" + BODY]
)
def test_no_header(text):
    table = read(text)
    assert table.columns == [None, None]
    assert_rows(table, ROWS)


@pytest.mark.parametrize(
    ("text", "names", "rows"),
    [
        ("n,N,\n1,1200,\n2,870,", ["n", "N"], [[1, 1200], [2, 870]]),
        ('T\n""\n#DIV/0!\n1.5\n""\n2.5', ["T"], [[nan], [nan], [1.5], [nan], [2.5]]),
        ("Titel;\n;\n1;2", [None, None], [[1, 2]]),
        ("x;\n# Quelle: A\n1;2", ["x", None], [[1, 2]]),
        ("(cm),(Skala A, in mm),Notiz\nl,d,x\n1,2,3", ["l|cm", "d|mm", "x"], [[1, 2, 3]]),
        ("[Daten]\nx;y\n1;2", ["x", "y"], [[1, 2]]),
        ("! a b c\n! f S\n1 2", ["f", "S"], [[1, 2]]),
        ("x;Nr\n1;1a\n2;2a", ["x", "Nr"], [[1, "1a"], [2, "2a"]]),
        ("x;;\n1;;\n2;Mittelwert;4", ["x", None, None], [[1, "", nan], [2, "Mittelwert", 4]]),
        ("```csv\nT\n1.5\n```", ["T"], [[1.5]]),
        ("t;s\n1;2", ["t", "s"], [[1, 2]]),
        ("Freier Fall\nt s\n1 2", ["t", "s"], [[1, 2]]),
        ("Name;Max\nU;I\n1;2", ["U", "I"], [[1, 2]]),
        ("#;U\n1;2", ["#", "U"], [[1, 2]]),
        ("#\tt\tU\n1\t2", ["t", "U"], [[1, 2]]),
        (",U\n0,2.5\n1,3.5", [None, "U"], [[0, 2.5], [1, 3.5]]),
        ("Nr;x;y\n;%;mm\n1;2;3", ["Nr", "x|%", "y|mm"], [[1, 2, 3]]),
        ("l;10T\n1;2\n3;4", ["l", "10T"], [[1, 2], [3, 4]]),
        ("T [s]\n2,01\n2\n1,98", ["T|s"], [[2.01], [2], [1.98]]),
        ("T\ns\n2,1\n2,3", ["T|s"], [[2.1], [2.3]]),
        ("2,01\n2,13", [None], [[2.01], [2.13]]),
        ("t,N\n1,15\n2,17", ["t", "N"], [[1, 15], [2, 17]]),
        ("1,15\n2,-17", [None, None], [[1, 15], [2, -17]]),
        ("Probe,N\nA 1,5\nB 2,7", ["Probe", "N"], [["A 1", 5], ["B 2", 7]]),
        ("Probe\tm\nA 1\t5,5\nB 2\t7,5", ["Probe", "m"], [["A 1", 5.5], ["B 2", 7.5]]),
        ("Probe;m\nA;\nB;2\nC;\nD;3\nE;", ["Probe", "m"], [["A", nan], ["B", 2], ["C", nan], ["D", 3], ["E", nan]]),
        ('Probe m\n"A B" 1.5\nC 2', ["Probe", "m"], [["A B", 1.5], ["C", 2]]),
        ('x;Notiz\n1;ok\n2;"\n3;"\n4;5" Rohr', ["x", "Notiz"], [[1, "ok"], [2, '"'], [3, '"'], [4, '5" Rohr']]),
        ('x;Notiz\n1;"a;\nb"\n2;"""c"""', ["x", "Notiz"], [[1, "a;\nb"], [2, '"c"']]),
        ("Tag;x\n01.02.2024;1,5\n02.02.2024;\n", ["Tag", "x"], [["01.02.2024", 1.5], ["02.02.2024", nan]]),
        ("Zeit,x\n2024-02-01 10:00:00,1.5", ["Zeit", "x"], [["2024-02-01 10:00:00", 1.5]]),
        ("x;y\n;1\n2;\n-;n/a\n#DIV/0!;4\nnan;nan", ["x", "y"], [[nan, 1], [2, nan], [nan, nan], [nan, 4], [nan, nan]]),
        ("x\ty\n\t1\n2\t\n3\t4", ["x", "y"], [[nan, 1], [2, nan], [3, 4]]),
        ("x;y\n1;\n2;", ["x", "y"], [[1, nan], [2, nan]]),
        ("x y\n1 2\n3 4 # gut\n5 6", ["x", "y"], [[1, 2], [3, 4], [5, 6]]),
        ("x;Nr;y\n1;#1;2\n3;#2;4", ["x", "Nr", "y"], [[1, "#1", 2], [3, "#2", 4]]),
    ],
)
def test_other_tables(text, names, rows):
    table = read(text)
    assert labels(table) == names
    assert_rows(table, rows)


@pytest.mark.parametrize(
    ("text", "message", "rows"),
    [
        ("1,5\n2,7", "Line 1: '1,5' may be one number.*separator=','", [[1.5], [2.7]]),
        ("x;y\n1;2\n3;4o\n5;6", "Line 3: '4o' is not a number", [[1, 2], [3, nan], [5, 6]]),
        ("x;y\n1;OVER\n3;4\n5;6", "Line 2: 'OVER'", [[1, nan], [3, 4], [5, 6]]),
        ("x;y\n1;2\n3;4\n5;<0,1", "Line 4: '<0,1'", [[1, 2], [3, 4], [5, nan]]),
        ("x;y\n1;2\nOVER;OVER\n5;6", "Line 3: 'OVER'", [[1, 2], [nan, nan], [5, 6]]),
        ("1..5;2\n3;4\n5;6", "Line 1: '1..5'", [[nan, 2], [3, 4], [5, 6]]),
        ("x\n1.5\nOVER\n2.5", "Line 3: 'OVER'", [[1.5], [nan], [2.5]]),
        ("x;y\n1;2\n3;1e999\n5;6", "Line 3", [[1, 2], [3, nan], [5, 6]]),
        ("P;m\nA;1\nB;kaputt\nC;3", "Line 3: 'kaputt'", [["A", 1], ["B", nan], ["C", 3]]),
        ("x;y\n1;2\n3;4\n5", "Line 4: '5' has 1 of 2 cells", [[1, 2], [3, 4], [5, nan]]),
        ("x y\n1 2\n3 4\n5", "Line 4: '5' has 1 of 2 cells", [[1, 2], [3, 4], [5, nan]]),
        ("x;y\n1;2\n3;4;5\n6;7", "Line 3: .* more numbers", [[1, 2, nan], [3, 4, 5], [6, 7, nan]]),
        ("x;y\n1;2;3\n4;5;6", "Line 1: The header has 2 cells", [[1, 2, 3], [4, 5, 6]]),
        ("x;y\n1;2\n3;4\nMittelwert;3", "Line 4: 'Mittelwert;3'.*left out", [[1, 2], [3, 4]]),
        ("P;m\nA;2\nB;4\nSumme:;6", "Line 4: .*left out", [["A", 2], ["B", 4]]),
        ("x;y\n1;2\n3;4\n;\n;3", "Line 5: .*left out", [[1, 2], [3, 4]]),
        ("x;10;20\n1;2;3\n4;5;6", "Line 1: .*read as the header", [[1, 2, 3], [4, 5, 6]]),
        ("x y\n1 2\nja gut so\n3 4", "Line 3: .*left out", [[1, 2], [3, 4]]),
        ("T\netwa 2.5\n1.5\n3.5", "Line 2: 'etwa 2.5'", [[nan], [1.5], [3.5]]),
        ("T [s]\nOVER\n1.5\n3.5", "Line 2: 'OVER'.*left out", [[1.5], [3.5]]),
        ("0,5,1,05\n1,5,2,15", "Line 1: .*leading zero", [[0, 5, 1, 5], [1, 5, 2, 15]]),
        ("x;y\n1;2\n3;4\nMittelwert;3\nFehler;1\nMax;4", "Lines 4-6: .*left out", [[1, 2], [3, 4]]),
        ("P;m\nA;2\nSumme;2\nB;4", "Line 3: .*left out", [["A", 2], ["B", 4]]),
        ("x;y\n1;2\n3;4\n5;6\n7;8\n9 10", "Line 6: .*left out", [[1, 2], [3, 4], [5, 6], [7, 8]]),
        ("Höhe;Kraft\nh;F\n1;2", "Line 2: 'h;F' was read as units", [[1, 2]]),
        ("U [V];1;2\nI [A];3;4", "Transpose", [["U [V]", 1, 2], ["I [A]", 3, 4]]),
        ("n;Winkel [°]\n1;12°30'", "Line 2: .*kept as text", [[1, "12°30'"]]),
        ("x;x\n1;2", "called 'x_2'", [[1, 2]]),
        ("Zeit [s] lange Strecke Weg [m] mehr\n1 2\n3 4", "Line 1: .*does not split into 2", [[1, 2], [3, 4]]),
    ],
)
def test_doubts_name_the_line(text, message, rows):
    with pytest.warns(us.TableWarning, match=message):
        table = read(text)
    assert_rows(table, rows)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x,y\n0,5,1,2\n1,5,2,2", "line 2: .*4 cells where 2.*semicolons"),
        ("x,y\n1,2\n1,5,2\n3,4", "line 3: .*3 cells where 2"),
        ("x y z\n1 2 3\n4 6\n7 8 9", "line 3: .*Write nan"),
        ("x y\n1 2\n1 000 3\n4 5", "line 3: .*3 cells"),
        ("P m\nEisen weich 7\nZinn 3\nBlei 4", "line 2: .*quotes around text"),
        ("", "empty"),
        ("x;y\n", "no row of numbers"),
        ("#1;2\n#2;3", "begin with # are comments"),
    ],
)
def test_refusals_name_the_line(text, message):
    with pytest.raises(us.ParseError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("text", "names", "second"),
    [
        ("t;U\n" + BODY + "\nt;U\n7;8\n9;10", ["t", "U"], [[7, 8], [9, 10]]),
        ("Reihe 1\nt;U\n" + BODY + "Reihe 2\nx;y;z\n7;8;9", ["x", "y", "z"], [[7, 8, 9]]),
        ("# t U\n" + SPACED + "# t U\n7 8\n9 10", ["t", "U"], [[7, 8], [9, 10]]),
        ("Messung 1\nt U\n" + SPACED + "\nMessung 2\nt I\n7 8\n9 10", ["t", "I"], [[7, 8], [9, 10]]),
        ("Reihe 1\n" + BODY + "Reihe 2\n7;8\n9;10", [None, None], [[7, 8], [9, 10]]),
        (SPACED + "\n\n1 8\n2 10", [None, None], [[1, 8], [2, 10]]),
        (SPACED + "\n7 8 9\n4 5 6", [None] * 3, [[7, 8, 9], [4, 5, 6]]),
        ("t;U\n" + BODY + "\nProbe;m\nA;1\nB;2", ["Probe", "m"], [["A", 1], ["B", 2]]),
    ],
)
def test_several_blocks(text, names, second):
    table, messages = read_doubting(text)
    assert_rows(table, ROWS)
    assert "There are 2 tables" in messages
    assert "block=1 in line" in messages
    assert_rows(read(text, block=0), ROWS)
    assert read(text, block=-1).columns == names
    assert_rows(read(text, block=1), second)
    with pytest.raises(us.ParseError, match="no block 2"):
        read(text, block=2)


def test_a_labelled_table_before_another_is_a_block():
    with pytest.warns(us.TableWarning, match="2 tables"):
        assert_rows(read("Probe;m\nA;1\nB;2\n\nt;U\n" + BODY), [["A", 1], ["B", 2]])


def test_options_settle_a_single_column():
    assert_rows(read("1,5\n2,7", decimal=","), [[1.5], [2.7]])
    assert_rows(read("1,5\n2,7", separator=","), [[1, 5], [2, 7]])
