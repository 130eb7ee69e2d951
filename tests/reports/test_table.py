import datetime
import pickle

import numpy as np
import pandas as pd
import pint
import pytest

import unsicher as us
from unsicher import Measurement as M
from unsicher.measurement.access import named_vector as vector
from unsicher.units import as_unit


def cells(columns, **options):
    return [[cell.strip() for cell in line.split("  ") if cell] for line in us.table(columns, **options).split("\n")]


@pytest.mark.parametrize(
    ("column", "head", "texts"),
    [
        (M([1.5, 20], 0.3, "V"), "x / V", ["1.5 ± 0.3", "20.0 ± 0.3"]),
        (M([1.5, 20], 0, "V"), "x / V", ["1.5", "20.0"]),
        (M(1.5, 0.3, "m/s"), "x / (m/s)", ["1.5 ± 0.3"]),
        ([M(1.5, 0.3, "V"), M(200, 30, "mV")], "x / V", ["1.5 ± 0.3", "0.20 ± 0.03"]),
        ([M(1.5, 0.3, "V"), M(2, 0.3, "A")], "x", ["(1.5 ± 0.3) V", "(2.0 ± 0.3) A"]),
        (vector(M([1.5, 2], 0.3), [as_unit("V"), None]), "x", ["(1.5 ± 0.3) V", "2.0 ± 0.3"]),
        ([M(1.5, 0.3, "V"), "overload"], "x", ["(1.5 ± 0.3) V", "overload"]),
        (np.array([1, 12345678]), "x", ["1", "12345678"]),
        (np.array([0.1, 0.1 + 0.2]), "x", ["0.1", "0.3"]),
        (np.array([1.65], dtype=np.float32), "x", ["1.65"]),
        (pint.Quantity([1.5, 2], "cm"), "x / cm", ["1.5", "2.0"]),
        ([True, datetime.date(2024, 12, 24)], "x", ["True", "2024-12-24"]),
        ([], "x", []),
    ],
)
def test_kinds_of_columns(column, head, texts):
    header, _, *rows = cells({"x": column})
    assert (header, rows) == ([head], [[text] for text in texts])


def test_named_measurements_and_data_frames():
    assert cells([M([1, 2], 0.5, "V", name="U")])[::2] == [["U / V"], ["1.0 ± 0.5"]]
    assert cells(pd.DataFrame({"a": [1.5], "b": ["z"]}))[::2] == [["a", "b"], ["1.5", "z"]]


def test_options():
    assert cells({"x": M([1.234], 0.057)}, rounding="nearest", notation="concise", decimal=",")[2] == ["1,234(57)"]
    with us.options(markup="csv"):
        assert us.table({"x": M([1.234], 0.057)}) == "x,u(x)\n1.23,0.06"


def test_a_prefix_goes_into_the_header():
    header, _, *rows = cells({"U": M([267.5, 22000], [7, 400], "mV")}, exponent="prefix")
    assert (header, rows) == (["U / V"], [["0.268 ± 0.007"], ["22.0 ± 0.4"]])


def test_the_text_shows_itself_and_is_typeset_in_notebooks():
    text = pickle.loads(pickle.dumps(us.table({"<U>": M([1], 0.5, "m^2")}, "markdown", decimal=",")))
    assert isinstance(text, str) and repr(text) == str(text) == text
    assert "&lt;U&gt; / m<sup>2</sup></th>" in text._repr_html_() and "1,0 ± 0,5</td>" in text._repr_html_()


def test_a_users_unit_stays_text():
    us.define_unit("<i>&_")
    columns = {"=x": M([1], 0.5, "<i>&_")}
    assert "&lt;i&gt;&amp;_" in us.table(columns, "html")
    assert r"&lt;i&gt;&amp;\_" in us.table(columns, "markdown")
    assert r"{<}i{>}\&\_" in us.table(columns, "latex")
    assert us.table(columns, "csv").startswith("'=x / <i>&_,u(=x) / <i>&_")


@pytest.mark.parametrize(
    ("columns", "error", "cause"),
    [
        ({"a": [1, 2], "b": [1]}, us.UnsicherError, "'a' has 2, 'b' has 1"),
        ({"a": M(np.ones((2, 2)), 1)}, us.UnsicherError, "'a' has more than one axis"),
        ({"a": np.ones((2, 2))}, us.UnsicherError, "'a' has more than one axis"),
        ({"a": {1, 2}}, TypeError, "'a' is a set"),
        ({}, us.UnsicherError, "at least one column"),
        (M([1, 2], 1), TypeError, "a name for each column"),
    ],
)
def test_bad_columns(columns, error, cause):
    with pytest.raises(error, match=cause):
        us.table(columns)
