import gzip

import pytest

import unsicher as us
from tests.io.tables.helpers import assert_rows, labels, read

TEXT = "Länge [µm];ϑ [°C]\n1,5;20\n2,5;21\n"
ROWS = [[1.5, 20], [2.5, 21]]


@pytest.mark.parametrize(
    "content",
    [
        TEXT.encode("utf-32"),
        TEXT.encode("utf-16-be"),
        ("\ufeff" + TEXT).encode("utf-16-be"),
        ("\ufeff\ufeff" + TEXT).encode(),
        TEXT.replace("\n", "\r\r\n"),
        TEXT.replace("\n", "\0\n") + "\0" * 5000,
        "\0" * 100 + TEXT + "\x1a",
        "# Müller\n".encode("cp1252") + TEXT.encode(),
    ],
)
def test_encodings_and_padding(content):
    table = read(content)
    assert labels(table) == ["Länge|µm", "ϑ|°C"]
    assert_rows(table, ROWS)


def test_another_code_page():
    assert labels(read("Länge [µm]\n1".encode("cp850"), encoding="cp850")) == ["Länge|µm"]


def test_a_code_page_that_was_not_named():
    with pytest.warns(us.TableWarning, match="Line 1: .*encoding="):
        read("Время\n1".encode("cp1251"))
    with pytest.warns(us.TableWarning, match="Line 1: .*encoding="):
        read("U, мВ;n\n1;2".encode("cp1251"))


def test_a_gap_inside_a_number():
    with pytest.warns(us.TableWarning, match="Line 3: NUL"):
        read("x;y\n1;2\n3;4\0\0\0005\n")


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (b"x\n1\n\xb5\n", {"encoding": "utf-8"}, "line 3: .*not valid utf-8"),
        (TEXT.encode("utf-16")[:-1], {}, "cut off"),
        (TEXT, {"encoding": "klingon"}, "encoding='klingon' is unknown"),
        (gzip.compress(TEXT.encode()), {}, "Unpack"),
        (bytes(range(256)) * 4, {}, "neither text nor a workbook"),
    ],
)
def test_unreadable_bytes(content, options, message):
    with pytest.raises(us.UnsicherError, match=message):
        read(content, **options)
