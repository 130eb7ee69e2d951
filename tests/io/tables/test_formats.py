"""CASSY's own files, and the names of formats that cannot be read."""

import io
import json
import pickle
import tarfile
import zipfile
from math import nan

import numpy as np
import pytest

import unsicher as us
from tests.io.tables.helpers import assert_rows, labels, read
from unsicher.io.tables import formats


def zipped(**parts):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return file.getvalue()


def cassy(*quantities):
    """Each quantity is its name, symbol, unit, and the values of each run."""

    def channel(name, symbol, unit, values):
        readings = "".join(f"<value>{value}</value>" for value in values)
        return f"<channel><quantity>{name}</quantity><symbol>{symbol}</symbol><unit>{unit}</unit><values>{readings}</values></channel>"  # noqa: E501

    groups = ("".join(channel(*quantity[:3], run) for run in quantity[3:]) for quantity in quantities)
    body = "".join(f"<channels>{group}</channels>" for group in groups)
    return f'\ufeff<?xml version="1.0"?><cassylab><allchannels>{body}</allchannels></cassylab>'.encode()


RUNS = cassy(
    ("Zeit", "t", "s", [0, "5E-01"], [0, 0.5, 1]),
    ("Frequenz", "f", "Hz", [], []),
    ("Widerstand", "R_A1", "k&amp;W", [1.5, "NaN"], [2.5, 3.5]),
    ("Laufzeit", "&amp;Dt", "ms", [4, 5], []),
)


@pytest.mark.parametrize("content", [RUNS, zipped(**{"data.xml": RUNS})], ids=["plain", "zipped"])
def test_the_runs_of_cassy_are_blocks(content):
    with pytest.warns(us.TableWarning, match="2 tables.*block=1 with 3 rows"):
        table = read(content)
    assert labels(table) == ["t|s", "R_A1|kΩ", "Δt|ms"]
    assert_rows(table, [[0, 1.5, 4], [0.5, nan, 5]])
    assert table["Widerstand"] is table["R_A1"]
    assert_rows(read(content, block=1), [[0, 2.5], [0.5, 3.5], [1, nan]])


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (RUNS[:-30], {}, "CASSY Lab cannot be read"),
        (cassy(("Zeit", "t", "s", [])), {}, "no readings"),
        (cassy(("Zeit", "t", "s", ["x"])), {}, "'x', which is no number"),
        (RUNS, {"block": 2}, "no block 2"),
        (RUNS, {"lines": (1, 2)}, "no lines"),
        (RUNS, {"sheet": "A"}, "no sheet"),
    ],
    ids=range(6),
)
def test_faults_in_a_file_of_cassy(content, options, message):
    with pytest.raises(us.ParseError, match=message):
        read(content, **options)


@pytest.mark.parametrize("limit", ["MAX_UNPACKED_BYTES", "MAX_CELLS"])
def test_cassy_has_the_limits_of_workbooks(limit, monkeypatch):
    monkeypatch.setattr(formats, limit, 5)
    with pytest.raises(us.LimitError):
        read(zipped(**{"data.xml": RUNS}), block=0)


def written(write):
    file = io.BytesIO()
    write(file)
    return file.getvalue()


def tar(file):
    with tarfile.open(fileobj=file, mode="w") as archive:
        archive.addfile(tarfile.TarInfo("a.csv"))


@pytest.mark.parametrize(
    ("content", "name"),
    [
        (b"%PDF-1.7\n1 0 obj", "PDF"),
        (b"\x89PNG\r\n\x1a\n", "PNG"),
        (b"\x89HDF\r\n\x1a\n", "HDF5"),
        (b"MATLAB 5.0 MAT-file", "MATLAB"),
        (written(lambda file: np.save(file, np.arange(3.0))), "NumPy array"),
        (written(lambda file: np.savez(file, np.arange(3.0))), "NumPy archive"),
        (written(tar), "tar archive"),
        (pickle.dumps([1.5]), "pickle"),
        (zipped(**{"word/document.xml": ""}), "Word"),
        (zipped(**{"content.xml": "", "mimetype": "application/vnd.oasis.opendocument.text"}), "no spreadsheet"),
        (zipped(**{"Raw Data.csv": "1"}), "ZIP archive with 'Raw Data.csv'"),
        (b"\xd0\xcf\x11\xe0" + "EncryptedPackage\0".encode("utf-16-le"), "password"),
        (json.dumps({"t": [1, 2], "U": [3, 4]}), "JSON"),
        (json.dumps({"t": [1.5, 2.5], "U": [3.5, 4.5]}, indent=1), "JSON"),
        (json.dumps([{"t": 1, "U": 2}, {"t": 3, "U": 4}], indent=1), "JSON"),
        (json.dumps({"cells": [], "nbformat": 4}, indent=1), "notebook"),
        ("<html><table>\n<tr><td>1</td><td>2</td></tr>\n</table></html>", "HTML"),
        ('<?xml version="1.0"?>\n<a>\n<b>1</b>\n</a>', "XML"),
        ("\\begin{tabular}{ll}\n1 & 2 \\\\\n3 & 4 \\\\\n\\end{tabular}", "LaTeX"),
    ],
    ids=lambda case: case if isinstance(case, str) and len(case) < 20 else "",
)
def test_a_format_that_cannot_be_read_is_named(content, name):
    with pytest.raises(us.ParseError, match=name) as caught:
        read(content)
    assert "damaged" not in str(caught.value)


def test_saved_results_point_to_load(tmp_path):
    us.save(tmp_path / "x.json", us.Measurement([1, 2], 0.1))
    with pytest.raises(us.ParseError, match=r"us\.load"):
        us.read_table(tmp_path / "x.json")


def test_numbers_between_tags_are_read_with_a_warning():
    with pytest.warns(us.TableWarning, match="XML"):
        assert_rows(read("<Cells n='2'>\n1.5\t2\n2.5\t3\n</Cells>"), [[1.5, 2], [2.5, 3]])


@pytest.mark.parametrize("header", ["<x>;<y>", "[s];[V]", "root;CDF"])
def test_headers_that_resemble_other_formats(header):
    assert_rows(read(f"{header}\n1;2"), [[1, 2]])
