import copy
import multiprocessing
import operator
import pickle
from concurrent.futures import ProcessPoolExecutor
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

import unsicher as us
from tests.checks import assert_is
from tests.core.test_tape import peak_memory
from unsicher import Measurement as M

SERIES = M([1, 2, 4, 8, 16, 32], 0.1, "m")
SAMPLES = {
    "input": M(1, 0.1, name="x"),
    "long sum": sum(M(1, 0.1) for _ in range(10_000)),
    "array": SERIES,
    "centred": SERIES - SERIES.mean(),
    "mean": SERIES.mean(),
    "correlated": us.from_covariance([1, 2], [[1, 0.5], [0.5, 1]], names=["a", "b"]),
}


@pytest.mark.parametrize("duplicate", [copy.copy, copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))])
@pytest.mark.parametrize("x", SAMPLES.values(), ids=SAMPLES)
def test_a_copy_is_the_same_quantity(duplicate, x):
    twin = duplicate(x)
    assert_is(twin - x, 0, 0)
    assert np.all(twin == x)
    assert (twin.name, twin.unit, type(twin)) == (x.name, x.unit, type(x))
    assert x.shape or hash(twin) == hash(x)


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize("method", [m for m in ("fork", "spawn") if m in multiprocessing.get_all_start_methods()])
def test_processes_keep_identity_and_make_distinct_inputs(method):
    x, made = M(1, 0.1), []
    for _ in range(2):
        with ProcessPoolExecutor(1, mp_context=multiprocessing.get_context(method)) as pool:
            made.append(pool.submit(M, 10, 0.3).result())
            assert pool.submit(operator.mul, x, 2).result() == 2 * x
    assert_is(made[0] - made[1], 0, "0.424264")
    assert_is(made[0] - M(10, 0.3), 0, "0.424264")


def test_equal_scalars_hash_alike():
    x, length = M(2, 0.1), M(1.1, 0.1, "m")
    assert len({2 * x, x + x}) == 1
    assert len({x, x + M(1, 0.1) * 0, M([x, x]).mean(), x.named("x")}) == 1
    assert len({x - x, 0, M(0)}) == 1
    assert len({length, length.to("cm"), length.to("inch"), length.to("km").to("m")}) == 1
    assert len({SERIES.sum(), sum(SERIES)}) == 1
    assert len({M(2, 0.1) for _ in range(2000)}) == 2000


def test_equality_needs_the_same_inputs_and_never_raises():
    x = M(2, 0.1)
    for other in (M(2, 0.1), 2, x + 1, x.with_unit("m"), 4 - x, "2", None, 2j, object(), 10**400, {}):
        assert (x == other) is False
        assert (x != other) is True
    assert (np.float64(2) == M(2)) is True
    assert (M([1, 2]) == SERIES) is False
    assert (SERIES[[0, 1, 0, 0, 0, 5]] == SERIES).tolist() == [True, True, False, False, False, True]
    assert (M([2, 2], [0, 0.1]) != 2).tolist() == [False, True]


@pytest.mark.parametrize("number", [Fraction(1, 3), Fraction(1, 4), Decimal("0.1"), Decimal("0.5"), 2**53 + 1, True])
def test_exact_numbers_are_equal_only_as_floats_are(number):
    assert (M(number) == number) is (float(number) == number)
    assert len({M(number), number}) == len({float(number), number})


def test_hashing_an_element_does_not_touch_the_whole_array():
    x = M(np.ones(10**6), 0.1)
    first, second = x[0], x[1]
    assert peak_memory(lambda: hash(first + second)) < 100_000
    assert hash(x[:5].sum()) == hash(sum(x[:5]))


def test_elements_that_share_a_mean():
    x = M(np.arange(20_000), 0.1)
    np.testing.assert_allclose([element.u for element in x - x.mean()], 0.1 * np.sqrt(1 - 1 / x.size), rtol=1e-12)
