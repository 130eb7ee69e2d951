import collections
import gc
import math
import subprocess
import sys
import weakref

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra import numpy as np_st

import unsicher as us
from tests.checks import assert_is, assert_same
from tests.io.storage import by_the_book
from unsicher import Measurement as M
from unsicher.core.source import Source, Traits
from unsicher.measurement.access import from_source, jacobian_of, linearized
from unsicher.units import as_unit

UNITS = st.sampled_from([None, "m", "kg*m^2/s^2", "°C", "%", "µA", "Hz^(1/2)", "°"])
NAMES = st.none() | st.text(max_size=4)
SHAPES = np_st.array_shapes(min_dims=0, max_dims=3, min_side=0, max_side=3)
STEPS = [
    lambda a, b: a + b.reshape(-1)[0],
    lambda a, b: a * b.mean(),
    lambda a, b: np.sin(a / 50),
    lambda a, b: a - a.mean(),
    lambda a, b: a[::-1],
    lambda a, b: a[[0, 0, -1]],
    lambda a, b: a.reshape(-1)[:3, None] - b.reshape(-1)[:4],
    lambda a, b: a.T,
    lambda a, b: a.sum(axis=0, keepdims=True),
    lambda a, b: M([*a.reshape(-1)[:3], b.sum(), M(1, 0.5)]),
    lambda a, b: a + M([M(k, 0.1) for k in range(40)]).mean(),
    lambda a, b: a.named("twin"),
]


def bits(numbers):
    return np.where(np.isnan(numbers), np.nan, numbers).tobytes(), np.shape(numbers)


def run(script, folder):
    start = "import unsicher as us\nfrom unsicher import Measurement as M\n"
    done = subprocess.run([sys.executable, "-c", start + script], cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return [float(word) for word in done.stdout.split()]


@given(data=st.data(), shape=SHAPES, unit=UNITS, name=NAMES)
def test_inputs_keep_every_bit(reloaded, data, shape, unit, name):
    value = data.draw(np_st.arrays(float, shape))
    u = data.draw(np_st.arrays(float, shape, elements=st.floats(min_value=0)))
    x = M(value, u, unit, name=name)
    back = reloaded(x)
    assert (bits(back.value), bits(back.u)) == (bits(value), bits(u))
    assert (type(back), back.unit, back.name) == (type(x), x.unit, name)


@given(steps=st.lists(st.tuples(st.sampled_from(STEPS), st.integers(0, 99), st.integers(0, 99)), max_size=7))
def test_any_calculation_keeps_its_dependence_on_every_input(document, loaded, steps):
    results = [
        M(np.arange(1.0, 8.0), np.linspace(0.1, 0.7, 7)),
        M(np.arange(6.0).reshape(2, 3) + 1, 0.2) * M(1, 0.05),
        us.from_covariance([1, 2], [[0.04, -0.03], [-0.03, 0.09]]),
    ]
    for step, first, second in steps:
        results.append(step(results[first % len(results)], results[second % len(results)]))
    results += [results[-1].sum(), results[-1].reshape(-1)[-1]]
    saved = document(results)
    for x, back in zip(results, loaded(saved), strict=True):
        assert bits(back.value) == bits(x.value)
        assert np.all((back - x).u <= 1e-12 * (1 + x.u))
    expected = us.covariance([x.reshape(-1) if x.shape else x for x in results])
    found = by_the_book.covariance(saved, [item["measurement"] for item in saved["data"]])
    np.testing.assert_allclose(found, expected, rtol=0, atol=1e-12 * expected.max())
    assert all(source["checksum"] == by_the_book.checksum(source) for source in saved["sources"] if "id" in source)


LEAVES = (
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=3) | st.sampled_from(["nan", "dict"])
)
TREES = st.recursive(
    LEAVES,
    lambda inner: st.lists(inner) | st.tuples(inner, inner) | st.dictionaries(LEAVES | st.tuples(LEAVES), inner),
    max_leaves=8,
)


@given(tree=TREES)
def test_plain_data_keep_their_types_and_order(reloaded, tree):
    assert repr(reloaded(tree)) == repr(tree)


@given(array=np_st.arrays(st.sampled_from(["f8", ">f4", "i8", "u2", "?", "U3"]), SHAPES))
def test_plain_arrays(reloaded, array):
    back = reloaded(array)
    assert (back.shape, back.dtype.kind) == (array.shape, array.dtype.kind.replace("u", "i"))
    np.testing.assert_array_equal(back, array)


def test_relatives_of_the_plain_kinds_become_those(reloaded):
    x, point = M(1, 0.1, "m"), collections.namedtuple("point", "x y")
    data = collections.OrderedDict({np.int64(3): np.float32(0.5), np.str_("b"): np.True_, "c": point(1, "\udc80ä")})
    assert repr(reloaded(data)) == repr({3: 0.5, "b": True, "c": (1, "\udc80ä")})
    assert_same(reloaded(np.array([x, 2 * x])), M([x, 2 * x]))
    assert reloaded(np.array(["a", "bc"], dtype=object)).tolist() == ["a", "bc"]


def test_a_source_keeps_all_that_it_knows(document, loaded):
    traits = {
        **{"name": "block", "unit": as_unit("V"), "dof": 7.5, "systematic": True, "distribution": "arcsine"},
        **{"widening": (1.25, 2.0), "joint": True, "counts": True, "limit": 0.05, "pool": "another"},
        **{"names": ("a", None), "units": (None, as_unit("s")), "neglected": np.array([0.5, 0.25])},
    }
    assert set(traits) == set(Traits._fields), "a new trait needs a new version of the format"
    factor = np.array([[1.0, 0.0], [0.6, 0.8]])
    source = Source(np.array([1.0, 2.0]), np.array([3.0, 4.0]), Traits(**traits), factor)
    saved = document(from_source(source))
    # Under another ID, loading cannot fall back on the living source.
    [record] = saved["sources"]
    record["id"] += "-copy"
    record["checksum"] = by_the_book.checksum(record)
    [back] = jacobian_of(loaded(saved)).sources
    np.testing.assert_equal(back.traits._asdict(), traits)
    np.testing.assert_equal([back.id, back.value, back.u, back.factor], [source.id + "-copy", [1, 2], [3, 4], factor])


def test_a_name_and_a_unit_for_each_element(reloaded):
    vector = us.from_covariance([1, 2], [[4, 3], [3, 9]], ["V/s", None], names=["slope", "offset"]).named("line")
    back = reloaded(vector)
    assert (back.name, back.names, back.unit) == ("line", ("slope", "offset"), (as_unit("V/s"), None))
    assert us.covariance(back["slope"], vector["offset"]) == pytest.approx(3)
    with pytest.raises(us.UnitError):
        back * 2


def test_a_named_twin_is_no_conflict_and_is_stored_once(document, loaded):
    x = M([1, 2], 0.3)
    saved = document([x, 2 * x.named("length"), x.named("length"), x.named("width")])
    assert saved["sources"][1:] == [{"same_as": 0, "name": "length"}, {"same_as": 0, "name": "width"}]
    back = loaded(saved)
    assert [jacobian_of(each).sources[0].traits.name for each in back] == [None, "length", "length", "width"]
    assert_is(back[1] - back[0] - back[3], 0, 0)


def test_a_temperature_difference_stays_one(reloaded):
    assert_is(reloaded(M(30, 0.3, "°C") - M(20, 0.4, "°C")).to("°F"), 18, 0.9)


def test_the_warning_about_left_out_terms_survives(reloaded):
    back = reloaded(M([0, 5], 1) ** 2)
    with pytest.warns(us.NonlinearityWarning):
        assert back.u.tolist() == [0, 10]


def test_json_is_strict_whatever_the_numbers(document, loaded):
    with np.errstate(all="ignore"):
        x = M([math.nan, math.inf, -0.0, 1e-320], [math.nan, 1, math.inf, 0]) * np.array([1, -math.inf, 1, 1])
    back, plain = loaded(document([x, -math.inf]))
    assert (bits(back.value), bits(back.u), plain) == (bits(x.value), bits(x.u), -math.inf)


def test_files_of_other_processes_are_correlated_with_each_other_and_with_live_values(tmp_path):
    z3 = M(0, 3)
    us.save(tmp_path / "z3.json", z3)
    for name, u in (("y1", 1), ("y2", 2)):
        run(f"us.save('{name}.json', M(0, {u}) + us.load('z3.json'))", tmp_path)
    assert run("print((us.load('y1.json') + us.load('y2.json')).u)", tmp_path) == [pytest.approx(41**0.5)]
    assert_is(us.load(tmp_path / "y2.json") - z3, 0, 2)


def test_own_units_are_defined_by_loading(tmp_path):
    run("us.define_unit('Tick'); us.define_unit('Gap', '20 mm'); us.save('v', M(3, 0.5, 'Gap/Tick'))", tmp_path)
    assert run("v = us.load('v').to('cm/Tick'); print(v.value, v.u)", tmp_path) == [6, 1]


def residuals(y):
    design = np.vander(np.linspace(0, 1, len(y)), 3)
    params = linearized(np.linalg.pinv(design) @ y.value, [(np.linalg.pinv(design), y)], None)
    return y - linearized(design @ params.value, [(design, params)], None)


@pytest.mark.parametrize(
    "calculate",
    [
        lambda x: x,
        lambda x: x - x.mean(),
        residuals,
        lambda x: list(x - x.mean()),
        lambda x: M([M(0, 1) + v for v in x]),
    ],
)
def test_size_is_linear(path, reloaded, calculate):
    sizes = []
    for n in (200, 2000):
        result = calculate(M(np.random.default_rng(1).normal(size=n), 0.1))
        assert_same(M(reloaded(result))[:20], M(result)[:20])
        sizes.append(path.stat().st_size)
    # Positions take one more digit.
    assert sizes[1] < 11 * sizes[0]


def test_sources_still_die_with_their_last_user(reloaded):
    x = M([1, 2], 0.1)
    back = reloaded(x)
    references = [weakref.ref(jacobian_of(each).sources[0]) for each in (x, back)]
    del x, back
    gc.collect()
    assert [reference() for reference in references] == [None, None]
