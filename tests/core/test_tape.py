import math
import pickle
import sys
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import unsicher as us
from tests.checks import assert_is
from unsicher import Measurement
from unsicher.core.nonlinearity import unchecked
from unsicher.measurement.records import scalar
from unsicher.measurement.records.tape import sweep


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


def test_an_oscillation_keeps_constant_memory():
    """Each turning point is near a maximum of the sine, and leaves a stand-in."""

    def swing(angle, sin):
        speed = 0.0
        for _ in range(3000):
            speed = speed - 0.5 * sin(angle)
            angle = angle + 0.5 * speed
        return angle

    found = swing(Measurement(1.6, 1e-3), us.sin)
    slope = (swing(1.6 + 1e-8, math.sin) - swing(1.6 - 1e-8, math.sin)) / 2e-8
    with unchecked():
        assert found.u == pytest.approx(abs(slope) * 1e-3, rel=1e-4)
    assert len(pickle.dumps(found)) < 10_000


def test_merged_stand_ins_still_warn():
    total = sum(Measurement(0.01, 1) ** 2 for _ in range(100))
    with pytest.warns(us.NonlinearityWarning):
        assert total.u == pytest.approx(0.2)
    # The second-order terms have the size √200.
    assert (total + Measurement(0, 8.5)).u == pytest.approx(math.hypot(0.2, 8.5))
    with pytest.warns(us.NonlinearityWarning):
        str(total + Measurement(0, 8))


def test_a_sum_of_wide_results_is_seldom_swept(monkeypatch):
    results = [sum(Measurement(1.0, 0.5) for _ in range(40)) for _ in range(1000)]
    assert all(result.u for result in results)
    sweeps = []
    monkeypatch.setattr(scalar, "sweep", lambda tape: sweeps.append(None) or sweep(tape))
    assert_is(sum(results), 40_000, 100)
    assert len(sweeps) < 20
