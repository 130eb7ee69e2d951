"""header_line=, lines= and cells=."""

import re
from math import nan

import numpy as np
import pytest

import unsicher as us
from tests.io.tables.helpers import assert_rows, labels, read, read_doubting, xlsx

TWO = "Titel\nt;U\ns;V\n1;2,5\n2;3,5\n3;4,5\nMittelwert;3,5\n\nx [m]\ty [m]\tz [m]\n7\t8\t9\n4\t5\t6\n"
SCOPE = "Record Length,5,,0,1\nVertical Units,A,,1,1\nHorizontal Units,s,,2,1\n,,,3,0.5\n,,,4,0.25\n"
SAMPLED = "X,CH1,Start,Increment,\nSequence,Volt,-0.5,0.25\n0,1.5,\n1,0.5,\n2,3.5,\n"
SHEET = [
    ["Titel", 17],
    [],
    ["Notiz", "t [s]", "U [V]", "I [A]", 99],
    [5, 1, 2.5, 0.1, "a"],
    [None, 2, 3.5, 0.2],
    [6, 3, 4.5, 0.3, 7],
    [None, "Summe", 10.5],
]


@pytest.mark.parametrize(
    ("text", "options", "names", "rows"),
    [
        (TWO, {"lines": (2, 6)}, ["t|s", "U|V"], [[1, 2.5], [2, 3.5], [3, 4.5]]),
        (TWO, {"lines": (5, 6)}, ["t|s", "U|V"], [[2, 3.5], [3, 4.5]]),
        (TWO, {"lines": (5, 5), "header_line": 2}, ["t|s", "U|V"], [[2, 3.5]]),
        (TWO, {"lines": (1, 4), "header_line": 2}, ["t|s", "U|V"], [[1, 2.5]]),
        (TWO, {"lines": (4, 5), "header_line": False}, [None, None], [[1, 2.5], [2, 3.5]]),
        (TWO, {"header_line": 9}, ["x|m", "y|m", "z|m"], [[7, 8, 9], [4, 5, 6]]),
        (TWO, {"lines": [np.int64(10), 999]}, ["x|m", "y|m", "z|m"], [[7, 8, 9], [4, 5, 6]]),
        (TWO, {"lines": (11, None)}, ["x|m", "y|m", "z|m"], [[4, 5, 6]]),
        ("0,1,2\n0.5,1.5,2.5", {"header_line": 1}, ["0", "1", "2"], [[0.5, 1.5, 2.5]]),
        ("0,1,2\n0.5,1.5,2.5", {"header_line": False}, [None] * 3, [[0, 1, 2], [0.5, 1.5, 2.5]]),
        ("x;10;20\n1;2;3\n4;5;6", {"header_line": 1}, ["x", "10", "20"], [[1, 2, 3], [4, 5, 6]]),
        ("Freier Fall\n1 2\n3 4", {"header_line": False}, [None, None], [[1, 2], [3, 4]]),
        ("Höhe;Kraft\nh;F\n1;2", {"header_line": 2}, ["h", "F"], [[1, 2]]),
        ("Höhe;Kraft\nh;F\n1;2", {"header_line": 1}, ["Höhe|h", "Kraft|F"], [[1, 2]]),
        ("[s];[V]\nt;U\n1;2", {"header_line": 2}, ["t|s", "U|V"], [[1, 2]]),
        ("# a b\n# c d\n1 2", {"header_line": 1}, ["a", "b"], [[1, 2]]),
        ("t,N\n1,15\n2,17\n3,19", {"header_line": 1, "lines": (3, 4)}, ["t", "N"], [[2, 17], [3, 19]]),
        ("t;U\n1;2\n2;3\n\nt;U\n1;4", {"lines": (1, 6)}, ["t", "U"], [[1, 2], [2, 3], [1, 4]]),
        ("P;m\nA;1\nB;2\nt;U\n1;2\n3;4", {"lines": (1, 3)}, ["P", "m"], [["A", 1], ["B", 2]]),
        ("x;y\n1;2\n3;4\n;\n;7", {"lines": (2, 5)}, ["x", "y"], [[1, 2], [3, 4], [nan, 7]]),
        ("t;U\n1;2\n2;3\n\na;b\n1;4", {"header_line": 5, "block": 1}, ["a", "b"], [[1, 4]]),
        ("t,N\n0,15\n1,22\n2,31\n3,44", {"lines": (3, 4)}, ["t", "N"], [[1, 22], [2, 31]]),
        (TWO, {"lines": (3, 4)}, ["t|s", "U|V"], [[1, 2.5]]),
        ("x\tN\n1\t1,234\n2\t2,5", {"lines": (2, 2)}, ["x", "N"], [[1, 1.234]]),
        (SCOPE, {"lines": (4, 5)}, ["None|s", "None|A"], [[3, 0.5], [4, 0.25]]),
        (SAMPLED, {"lines": (4, 4)}, ["X", "CH1|V", "Time|s"], [[1, 0.5, -0.25]]),
        ("<data>\n1 2\n3 4\n</data>", {"lines": (2, 3), "header_line": False}, [None, None], [[1, 2], [3, 4]]),
    ],
)
def test_text_by_hand(text, options, names, rows):
    table = read(text, **options)
    assert labels(table) == names
    assert_rows(table, rows)


def test_lines_in_a_long_file():
    text = "".join("a [m];b\n" if n == 3000 else f"{n};{2 * n},5\n" for n in range(1, 9000))
    assert_rows(read(text, lines=(1000, 2000)), [[n, 2 * n + 0.5] for n in range(1000, 2001)])
    for options in ({}, {"header_line": 3000}):
        table = read(text, lines=(5000, 8000), **options)
        assert labels(table) == ["a|m", "b"]
        assert table["a"].value.tolist() == list(range(5000, 8001))


def test_the_other_lines_still_show_the_decimal_sign():
    with pytest.raises(us.ParseError, match=r"1\.234 or 1234"):
        read("x N\n0,5 987\n1 1.234\n2 2.500\n", lines=(3, 4))


def test_a_block_that_gets_the_header_of_another():
    with pytest.warns(us.TableWarning, match=r"block=1 has the header 'U \[mV\];I'"):
        read("U [V];I\n1;2\n2;4\n\nU [mV];I\n100;1\n200;2", header_line=1, block=1)


def test_further_tables_below_a_named_header_are_told():
    with pytest.warns(us.TableWarning, match=r"next is in line 6.*lines=\(2, 3\)"):
        assert len(read("t;U\n1;2\n2;3\n\nt;U\n1;4", header_line=1)) == 2


@pytest.mark.parametrize(
    "text",
    [
        "x;y\n1;2\n3;4\nMittelwert;3",
        "x;10;20\n1;2;3\n4;5;6",
        "0,1,2,3\n0.1,0.2,0.3,0.4",
        ",0.5,0.7\n0.1,9.5,9.7\n0.2,8.5,8.7",
        "Zeit in s,,Höhe in mm\nt,a,h\n12,8.5,7\n64,9,6",
        "Masse;Weg\nm;s\n1;2",
        "1 2 3\n4 5 6\nt;U\n1;2\n3;4\n5;6",
    ],
)
def test_the_first_option_that_a_warning_names_settles_it(text):
    _, doubts = read_doubting(text)
    name, *numbers = re.search(r"(header_line|lines)=\(?(\d+)(?:, (\d+))?", doubts).groups()
    value = tuple(map(int, numbers)) if name == "lines" else int(numbers[0])
    assert read_doubting(text, **{name: value})[1] == ""


@pytest.mark.parametrize(
    ("options", "names", "first", "count"),
    [
        ({"cells": "B3:D6"}, ["t|s", "U|V", "I|A"], [1, 2.5, 0.1], 3),
        ({"cells": "$c$3:$d$5"}, ["U|V", "I|A"], [2.5, 0.1], 2),
        ({"cells": "B5:C6"}, ["t|s", "U|V"], [2, 3.5], 2),
        ({"cells": "B5:C6", "header_line": 3}, ["t|s", "U|V"], [2, 3.5], 2),
        ({"cells": "B4:C6", "header_line": False}, [None, None], [1, 2.5], 3),
        ({"cells": "D:D"}, ["I|A"], [0.1], 3),
        ({"cells": "C4"}, ["U|V"], [2.5], 1),
        ({"lines": (5, 6), "header_line": 3}, ["Notiz", "t|s", "U|V", "I|A", "99"], [nan, 2, 3.5, 0.2, nan], 2),
    ],
)
def test_a_workbook_by_hand(options, names, first, count):
    table = read(xlsx(A=SHEET), **options)
    assert (labels(table), len(table)) == (names, count)
    np.testing.assert_equal([column.value[0] for column in table], first)


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        *(({"header_line": line}, us.UnsicherError, "counted from 1") for line in (0, True, -1)),
        *(({"header_line": line}, TypeError, "counted from 1") for line in ("2", 1.5)),
        *(({"lines": lines}, us.UnsicherError, "both ends") for lines in ((0, 3), (5, 4))),
        *(({"lines": lines}, TypeError, "both ends") for lines in (3, "3-5", (1, 2, 3), (1.5, 3), (True, 3), range(3))),
        *(({"cells": cells}, us.UnsicherError, "B3:D20") for cells in ("", "D5:B3", "B0:C2", "B", "A!B3:D5")),
        ({"cells": (1, 2)}, TypeError, "B3:D20"),
        ({"cells": "A1:B5"}, us.ParseError, "text file.*lines="),
        ({"lines": (1, 4), "block": 0}, us.UnsicherError, "Pass one"),
        ({"lines": (4, 6), "header_line": 9}, us.UnsicherError, "above the data"),
        ({"lines": (40, 60)}, us.ParseError, "nothing from line 40"),
        ({"lines": (1, 3)}, us.ParseError, "no numbers in lines 1-3"),
        ({"header_line": 8}, us.ParseError, "line 8: There is nothing"),
        ({"header_line": 80}, us.ParseError, "line 80: There is nothing"),
        ({"header_line": 11}, us.ParseError, "no row of numbers"),
    ],
)
def test_bad_choices(options, error, message):
    with pytest.raises(error, match=message):
        read(TWO, **options)
