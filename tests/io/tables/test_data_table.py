"""The table that users get, and the arguments of `read_table`."""

import io
import pickle

import pytest

import unsicher as us
from tests.io.tables.helpers import read
from unsicher.io.tables import reading

TEXT = "Versuch <1>\nProbe;U [V];dU [V];\nA;1,5;0,3;7\nB;2,5;0,4;8\n"


def test_a_column_is_one_set_of_independent_inputs():
    table = read(TEXT)
    assert isinstance(table["U"], us.MeasurementArray)
    assert (table["U"] - table[1]).u.tolist() == [0, 0]
    assert table["U"].sum().u == pytest.approx(0.5)
    assert (pickle.loads(pickle.dumps(table))["U"] - table["U"]).u.tolist() == [0, 0]


def test_access():
    table = read(TEXT)
    sample, voltage, unnamed = table
    assert (table.columns, len(table)) == (["Probe", "U", None], 2)
    assert voltage is table["U"]
    assert unnamed is table[-1]
    assert (sample == "B").tolist() == [False, True]
    assert ("U" in table, "dU" in table, None in table) == (True, False, False)


@pytest.mark.parametrize(
    ("key", "error", "message"),
    [
        ("dU", KeyError, r"t\['U'\]\.u.*pair=False"),
        ("probe", KeyError, "Did you mean 'Probe'"),
        ("U [V]", KeyError, "without their units"),
        (3, IndexError, "has 3"),
        (slice(1), TypeError, "index a column"),
    ],
)
def test_a_wrong_key_gets_advice(key, error, message):
    with pytest.raises(error, match=message):
        read(TEXT)[key]


def test_printing_shows_what_was_understood():
    text = str(read(TEXT))
    for part in (
        "Probe (text)",
        "U / V",
        "[2]",
        "1.5 ± 0.3",
        "semicolons",
        "Decimal comma",
        "lines 3-4",
        "line 1",
        "'dU'",
    ):
        assert part in text
    assert "&lt;file&gt;" in read(TEXT)._repr_html_()


def test_a_long_table_prints_its_ends():
    lines = str(read("n\n" + "\n".join(map(str, range(1000))))).split("\n")
    assert [line.strip() for line in lines[2:13]] == [*"01234", "...", "995", "996", "997", "998", "999"]


def test_to_pandas_keeps_units_and_correlations():
    table = read(TEXT)
    frame = table.to_pandas()
    assert frame.columns.tolist() == ["Probe", "U", 2]
    assert frame["Probe"].tolist() == ["A", "B"]
    assert frame["U"].dtype == "measurement"
    assert frame["U"].sum() == table["U"].sum()


def test_paths_and_open_files(tmp_path):
    path = tmp_path / "really text.xls"
    path.write_text(TEXT)
    with path.open() as file:
        for source in (path, str(path), file, io.StringIO(TEXT)):
            assert us.read_table(source)["U"].value.tolist() == [1.5, 2.5]
    with pytest.raises(FileNotFoundError):
        us.read_table(tmp_path / "missing.csv")
    with pytest.raises(us.UnsicherError, match="StringIO"):
        us.read_table(TEXT)


def test_a_warning_names_the_file_and_points_to_the_caller(tmp_path):
    (tmp_path / "a.csv").write_text("x [Striche]\n1")
    with pytest.warns(us.TableWarning, match=r"^a\.csv: ") as caught:
        us.read_table(tmp_path / "a.csv")
    assert caught[0].filename == __file__


def test_the_size_limit(tmp_path, monkeypatch):
    monkeypatch.setattr(reading, "MAX_BYTES", 10)
    (tmp_path / "a.csv").write_text(TEXT)
    for source in (tmp_path / "a.csv", io.StringIO(TEXT)):
        with pytest.raises(us.LimitError, match="larger than the limit"):
            us.read_table(source)


@pytest.mark.parametrize(
    ("option", "value", "error"),
    [
        ("decimal", "comma", us.UnsicherError),
        ("separator", r"\s+", us.UnsicherError),
        ("sheet", "A", us.ParseError),
        ("sheet", 1.5, TypeError),
        ("block", "1", TypeError),
    ],
)
def test_bad_options(option, value, error):
    with pytest.raises(error, match=option):
        read(TEXT, **{option: value})
