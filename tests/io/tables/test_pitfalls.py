"""Made-up files, as students and meters write them, that are easily read as plausible wrong numbers."""

import re
from math import nan

import numpy as np
import pytest

import unsicher as us
from tests.io.tables.helpers import assert_rows, labels, read, read_doubting, xlsx


@pytest.mark.parametrize(
    ("text", "line"),
    [
        ("T in s\n2,00\n2,07\n1,99\n\n2,02\n0,04", 6),
        ("Nr;T\n1;2,00\n2;2,07\n3;1,97\n;2,013", 5),
        ("T;\n2,00;\n2,07;\n1,99;\n0,04;Standardabweichung", 5),
        (";T\n;2,00\n;2,07\n;1,99\nT quer =;2,02", 5),
        ("Probe;m\nA;2,00\nB;2,07\nMW;2,04", 4),
        ("Trial,T\nTrial 1,2.00\nTrial 2,2.07\nMean time,2.04", 4),
        ("T [s]\n" + "1,5\n2,5\n" * 5000 + "\n2,0\n", 10003),
        ("Nr;m\n1;2,5\n2;3,5\n3;4,5\n;10,5", 5),
        ("Nr;T\n1;2,0\n2;2,4\n3;1,9\n;2,1\n" + "4;3,5\n" * 9, 5),
    ],
    ids=range(9),
)
def test_a_statistic_among_the_data(text, line):
    with pytest.warns(us.TableWarning, match=f"Line {line}: .*looks like a mean"):
        read(text)


def test_a_mean_in_a_workbook():
    with pytest.warns(us.TableWarning, match="Row 6: .*looks like a mean"):
        read(xlsx(A=[["T"], [1], [2], [4], [], [7 / 3]]))


@pytest.mark.parametrize(
    ("text", "count"),
    [
        ("T\n2,00\n2,07\n1,99\n2,02", 4),
        ("T\n2,00\n2,07\n1,99\n\n2,05", 4),
        ("T\n2,00\n\n2,07\n\n1,99\n\n2,02", 4),
        ("T\n5\n5\n5\n\n5", 4),
        ("Probe;c\nStd 1;1\nStd 2;2\nStd 3;4", 3),
        ("t;U;;;\n0;5;;n;3\n1;4;;Mittelwert;4\n2;3;;Stabw;1", 3),
        ("t,U\n0.0,\n1.0,0.0\n\n1.0,0.0\n0.0,0.0", 4),
        ("t U\n0 1\n\n\n1 2\n\n\n2 3", 3),
        ("U;dU\n1;±0,1\n2;±0,2", 2),
    ],
)
def test_readings_that_only_resemble_something_else(text, count):
    assert len(read(text)) == count


@pytest.mark.parametrize(
    ("text", "message", "rows"),
    [
        ("U;I in mA\n1;950\n;in A\n2;1,4", "Line 3: .*another unit", [[1, 950], [2, 1.4]]),
        ("U;I\nV;mA\n1;950\n;A\n2;1,4", "Line 4: .*another unit", [[1, 950], [2, 1.4]]),
        ("t;s\n1;2\nl = 0,5 m;\n3;4", "Line 3: .*another series", [[1, 2], [3, 4]]),
        ("U;I\nLampe;\n1;2\nDraht;\n3;4", "Line 4: .*another series", [[1, 2], [3, 4]]),
        ("a;b\n1;2\nMittelwerte:;\n3;4", "Line 3: .*was skipped", [[1, 2], [3, 4]]),
        ("l;t\n±0,1;±0,2\n1;2", "Line 2: .*like uncertainties", [[0.1, 0.2], [1, 2]]),
        ("T\n1,5\n2,5\n± 0,1", "Line 4: .*like uncertainties", [[1.5], [2.5], [0.1]]),
        ("l;t;;\n;1;2;3\n9;5;6;7", "Line 2: .*number the columns", [[nan, 1, 2, 3], [9, 5, 6, 7]]),
        ("P;m\nAl;2\nFe;7\nCu;nicht gemessen", "Line 4: .*left out", [["Al", 2], ["Fe", 7]]),
        ("P;m [g];V [l]\nCu;fehlt;fehlt\nAl;2;1\nFe;7;1", "Line 2: .*left out", [["Al", 2, 1], ["Fe", 7, 1]]),
        ("x;y\n1;2\n########;4\n5;6", "Line 3: '########'", [[1, 2], [nan, 4], [5, 6]]),
        ("R\nOL\nOL\n12.5", "Lines 2-3: 'OL'.*column 'R'", [[nan], [nan], [12.5]]),
        ("R\n12.5\nOL\nOL", "Lines 3-4: 'OL'", [[12.5], [nan], [nan]]),
        ("t;R\n0;O.L\n1;O.L\n2;12,5", "Lines 2-3: 'O.L'", [[0, nan], [1, nan], [2, 12.5]]),
        ("Messung läuft\n0,512\n100,515\n200,511", "two whole numbers", [[0.512], [100.515], [200.511]]),
        ("t,U\n0,51\n10,52\n20,53\n30,54\n4", "Line 6: .*cut off", [[0, 51], [10, 52], [20, 53], [30, 54], [4, nan]]),
        ("# x y\n1 2\n2 3\n\n\n5 6\n6 7", "2 tables", [[1, 2], [2, 3]]),
        ("Nr;1;2\nt in s;3;4", "Transpose", [["Nr", 1, 2], ["t in s", 3, 4]]),
        ("U IN V;I IN MA\n1;2", "'MA' .* mega.*write mA", [[1, 2]]),
        ("l (cm) ±0.1;t\n1;2", "'±0.1' in the heading .* not applied", [[1, 2]]),
        ("Theory,Result,Error (%)\n10,11,10", "deviation from an expected value", [[10, 11, 10]]),
        ("U;u_stat(U)\n1;2", "looks like an uncertainty", [[1, 2]]),
        ("x (V);Unit\n500;mV\n2;V", "'mV', 'V'.*not applied", [[500, "mV"], [2, "V"]]),
        ("Unit;x\nmV;500\nV;2", "'mV', 'V'.*not applied", [["mV", 500], ["V", 2]]),
        ("1;500;mV DC\n2;1;V DC", "'mV DC', 'V DC'.*not applied", [[1, 500, "mV DC"], [2, 1, "V DC"]]),
        ("x;y\n1;2\n;\nRGP;\n3;4", "Line 4: 'RGP;' was skipped", [[1, 2], [3, 4]]),
        ("x;Unit\n1;Hz\n2;rpm", "not applied", [[1, "Hz"], [2, "rpm"]]),
        ("x;Unit\n1;mV\n2;", "not applied", [[1, "mV"], [2, ""]]),
        ("x;Unit\n1;V\n2;mA", "'V', 'mA'.*of one kind", [[1, "V"], [2, "mA"]]),
    ],
)
def test_doubts(text, message, rows):
    table, doubts = read_doubting(text)
    assert re.search(message, doubts)
    assert_rows(table, rows)


@pytest.mark.parametrize(
    ("text", "names", "rows"),
    [
        ("f;Einheit;U\n500;Hz;1\n2;kHz;3", ["f|Hz", "U"], [[500, 1], [2000, 3]]),
        ("Value,Unit\n1.5,V\n2.5,V", ["Value|V"], [[1.5], [2.5]]),
        ("0 500.0 mV\n1 1.5 V", [None, "None|mV"], [[0, 500], [1, 1500]]),
        ("1;A\n2;A", [None, None], [[1, "A"], [2, "A"]]),
        ("1;A\n2;C", [None, None], [[1, "A"], [2, "C"]]),
        ('x;Notiz;y\n1;ok;2\n2,5;";3\n3,5;";4', ["x", "Notiz", "y"], [[1, "ok", 2], [2.5, '"', 3], [3.5, '"', 4]]),
        ("x;y\n1;2\n#ÜBERLAUF!;3\n4;5", ["x", "y"], [[1, 2], [nan, 3], [4, 5]]),
        ("l (cm),Time (s),,\n,T1,T2,T3\n10,1.5,1.6,1.7", ["l|cm", "T1", "T2", "T3"], [[10, 1.5, 1.6, 1.7]]),
        ("Long Name\tt\tU\nUnits\ts\tmV\n1\t0\t1.5", ["Long Name", "t|s", "U|mV"], [[1, 0, 1.5]]),
        ("Dauer (s): 1,0E-1\n345,12\t-12,5\n345,33\t14,5", [None, None], [[345.12, -12.5], [345.33, 14.5]]),
    ],
)
def test_understood(text, names, rows):
    table = read(text)
    assert labels(table) == names
    assert_rows(table, rows)


def test_an_uncertainty_is_converted_with_its_value():
    assert read("U;Unit;dU\n500;mV;5\n2;V;0,5")["U"].u.tolist() == [5, 500]


@pytest.mark.parametrize(("header", "u"), [("x (m);dx %", 0.1), ("A(Y);B(yEr±)", 5)])
def test_more_names_of_uncertainties(header, u):
    (column,) = read(f"{header}\n2;5")
    assert column.u == pytest.approx([u])


def test_an_empty_uncertainty_cell_is_saved_and_loaded(tmp_path):
    column = read_doubting("n;U in V;dU in mV\n1;1,5;20\n2;2,5;\n3;;")[0]["U"]
    us.save(tmp_path / "U.json", {"U": column, "twice": 2 * column})
    loaded = us.load(tmp_path / "U.json")
    np.testing.assert_equal([loaded["U"].value, loaded["U"].u], [[1.5, 2.5, nan], [0.02, nan, nan]])
    assert (loaded["twice"] - 2 * column)[0].u == 0
