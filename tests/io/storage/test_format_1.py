"""Files that the first release wrote. Every release must read them, so never write them anew."""

import json
import math
from pathlib import Path

import numpy as np
import pytest

import unsicher as us
from tests.checks import assert_is
from tests.io.storage import by_the_book
from unsicher.measurement.access import jacobian_of

FOLDER = Path(__file__).parent / "format_1"


@pytest.fixture
def inputs():
    return us.load(FOLDER / "inputs.json")


@pytest.fixture
def results():
    return us.load(FOLDER / "results.json")


def traits(x):
    [source] = jacobian_of(x).sources
    return source.traits


def test_plain_data():
    expected = [None, True, 3, 3.0, "nan", -math.inf, (1, "ä"), {"a": {}}, {1: 2, (3, 4): 5}]
    arrays = [np.array([[1.5, np.nan]]), np.array([0, 1]), np.array([True]), np.array(["a", "bc"])]
    assert repr(us.load(FOLDER / "plain.json")) == repr(expected + arrays)


def test_values(inputs):
    assert_is(inputs["gain"], 2, 0.1)
    assert_is(inputs["x"], [1, 2, 4, 8, 16, 29], 0.3)
    assert_is(inputs["grid"], np.array([[1, 2, 3], [4, 5, 6]]), np.array([[0.1] * 3, [0.2] * 3]))
    assert_is(inputs["own units"].to("cm/Teilstrich"), 180, 30)
    assert repr(inputs["extremes"].value.tolist()) == "[0.30000000000000004, -0.0, 5e-324, inf, nan]"
    assert repr(inputs["extremes"].u.tolist()) == "[1e-300, 0.0, 1e+300, inf, nan]"


def test_what_sources_know(inputs):
    gain, x, pair = inputs["gain"], inputs["x"], inputs["pair"]
    assert (gain.name, gain.u_systematic, traits(gain).distribution) == ("gain", 0.1, "rectangular")
    assert (x.name, str(x.unit), x[0].dof) == ("x", "m", pytest.approx(4))
    assert (traits(inputs["grid"]).name, traits(inputs["labelled"]).name) == (None, "Größe")
    assert (str(pair["slope"].unit), pair["offset"].unit, traits(pair).joint) == ("V/s", None, True)
    assert us.covariance(pair) == pytest.approx(np.array([[4, 3], [3, 9]]))
    assert traits(inputs["counts"]).counts
    assert traits(inputs["widened"]).widening == (1.5, 2.5)
    assert (traits(inputs["limited"]).widening, traits(inputs["limited"]).limit) == (1.25, 0.5)


def test_results(results):
    deviations = np.array([-9, -8, -6, -2, 6, 19])
    assert_is(results["centred"], 2 * deviations, np.hypot(0.1 * deviations, 0.6 * (5 / 6) ** 0.5))
    assert_is(results["mean"], 10, 0.3 / 6**0.5)
    assert_is(results["exact"], 2, 0)
    assert_is(results["scalars"].sum(), 78, 6.5**0.5)
    assert_is(results["step"].to("°F"), 18, 0.9)
    with pytest.warns(us.NonlinearityWarning):
        assert_is(results["flat"], [0, 25], [0, 10])


def test_the_two_files_are_correlated(inputs, results):
    assert_is(results["picked"] - inputs["x"][[5, 0]], 0, 0)
    assert_is(results["columns"] - inputs["labelled"].T, 0, 0)
    assert np.all((results["centred"] / inputs["gain"] + results["mean"] - inputs["x"]).u < 1e-15)


@pytest.mark.parametrize("name", ["inputs.json", "results.json"])
def test_the_checksums_are_as_documented(name):
    sources = [each for each in json.loads((FOLDER / name).read_bytes())["sources"] if "id" in each]
    assert [source["checksum"] for source in sources] == list(map(by_the_book.checksum, sources)) != []
