import math
import pickle
import sys
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from tests.checks import assert_is
from unsicher import Measurement


def peak_memory(work):
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def test_long_sum():
    assert_is(sum(Measurement(1.0, 0.5) for _ in range(40_000)), 40_000, 100)


def test_long_loop_is_right_and_keeps_constant_memory():
    def loop():
        x, b, c = Measurement(1.0, 0.1), Measurement(2.0, 0.2), Measurement(3.0, 0.4)
        for _ in range(20_000):
            x = x * 0.9999 + b * c
        decay = 0.9999**20_000
        series = (1 - decay) / 0.0001
        assert_is(x, decay + 6 * series, math.hypot(0.1 * decay, 0.6 * series, 0.8 * series))

    assert peak_memory(loop) < 200_000


@pytest.mark.parametrize("width", [1, 900])
def test_doubling_paths_do_not_go_exponential(width):
    x = sum(Measurement(1.0, 0.1) for _ in range(width))
    for _ in range(300):
        x = 0.5 * x + 0.5 * x
    assert_is(x, width, 0.1 * math.sqrt(width))


def test_loop_over_array_means_keeps_constant_memory():
    x = Measurement(np.ones(10_000), 1.0)

    def loop():
        assert_is(sum(x.mean() for _ in range(2000)), 2000, 20)

    x.mean() + pickle.loads(pickle.dumps(x.mean()))
    assert peak_memory(loop) < 0.4 * 2000 * 80_000


def test_a_source_dies_with_its_last_user():
    def many():
        for _ in range(200):
            assert Measurement(np.ones(10_000), 0.1).mean().u == pytest.approx(0.001)

    assert peak_memory(many) < 2_000_000


def test_threads_may_ask_at_once():
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    try:
        with ThreadPoolExecutor(4) as pool:
            for _ in range(30):
                total = sum(Measurement(1.0, 0.5) for _ in range(400))
                found = list(pool.map(lambda k, total=total: (k * total).u / k + total.u, range(1, 9)))
                assert found == pytest.approx([20] * 8)
            assert_is(sum(pool.map(lambda _: Measurement(1.0, 0.5), range(10_000))), 10_000, 50)
    finally:
        sys.setswitchinterval(interval)
