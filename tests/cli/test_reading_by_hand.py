import json
from pathlib import Path

import pytest

from tests.io.tables.helpers import xlsx

TEXT = "0,1,2\n1.5,2.5,3.5\n2.5,4.5,6.5\n3.5,9.5,0.5\n"


@pytest.mark.parametrize(
    ("flags", "mean"),
    [
        ("--header-line 1", 5.5),
        ("--header-line none", 4.375),
        ("--lines 2-3 --header-line 1", 3.5),
        ("--lines 3- --header-line none", 7),
    ],
)
def test_lines(run, flags, mean):
    code, out, err = run(f"stats - [1] --json {flags}", TEXT)
    assert (code, err) == (0, "")
    assert json.loads(out)["mean"] == mean


def test_cells(run):
    Path("a.xlsx").write_bytes(xlsx(A=[["a", "b"], [1, 4], [2, 6], [3, 80]]))
    assert json.loads(run("stats a.xlsx --cells B1:B3 --json").out)["mean"] == 5


def test_warnings_name_the_flags(run):
    assert "--header-line 1; if not, --header-line none" in " ".join(run("stats - [1]", TEXT).err.split())
    assert "--lines 2-3" in " ".join(run("stats - y", "x;y\n1;2\n3;4\nMittelwert;3").err.split())


@pytest.mark.parametrize("flags", ["--header-line 0", "--header-line true", "--lines 5-3", "--lines 0-3", "--lines 3"])
def test_bad_flags(run, flags):
    code, _, err = run(f"stats - [1] {flags}", TEXT)
    assert code == 2
    assert "from 1" in " ".join(err.split())
