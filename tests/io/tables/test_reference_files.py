"""Real files of students and instruments, against an index of what they hold."""

import json
import warnings

import numpy as np
import pytest

import unsicher as us
from tests.io.tables.helpers import labels

UNKNOWN_UNITS = {"Skalen"}


def read(path, **options):
    with warnings.catch_warnings(record=True, action="always") as caught:
        return us.read_table(path, **options), [str(warning.message) for warning in caught]


@pytest.mark.parametrize("number", range(12))
def test_a_file_matches_the_index(reference, number):
    entry = json.loads((reference / "lab-files" / "index.json").read_text(encoding="utf-8"))["files"][number]
    table, messages = read(reference / "lab-files" / entry["file"], pair=False)
    assert table.columns == [column["name"] for column in entry["columns"]]
    assert len(table) == entry["data_rows"]
    assert [column.value[0] for column in table] == entry["first_row"]
    assert [column.value[-1] for column in table] == entry["last_row"]
    units = [column["unit"] for column in entry["columns"]]
    assert [column.unit for column in table] == [
        None if unit in UNKNOWN_UNITS else us.Measurement(1, 0, unit).unit for unit in units
    ]
    unknown = [unit for unit in units if unit in UNKNOWN_UNITS]
    assert all(repr(unit) in message for unit, message in zip(unknown, messages, strict=True))


@pytest.mark.parametrize(
    ("file", "last_u"),
    [("graphitstab.csv", {"U": 0.0035, "I": 6.7445}), ("millikan.csv", {"U": 1, "t": 0.01, "s": np.sqrt(3)})],
)
def test_uncertainties_pair(reference, file, last_u):
    table, _ = read(reference / "lab-files" / file)
    assert {name: table[name].u[-1] for name in table.columns} == pytest.approx(last_u)


def test_cassy_s_own_format(reference):
    """The figures are those in the file's XML."""
    table = us.read_table(reference / "lab-files" / "cassy_widerstand.labx")
    assert labels(table) == ["n", "t|s", "I_A1|A", "U_B1|V"]
    np.testing.assert_allclose(table["t"].value, np.arange(2001) * 5e-5)
    assert (table["I_A1"].value[0], table["Spannung"].value[0]) == (0.00756, pytest.approx(7.525))
