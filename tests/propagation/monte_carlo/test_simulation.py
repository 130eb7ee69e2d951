import io
import math
import multiprocessing
import sys
import tracemalloc
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest
from scipy import interpolate, stats

import unsicher as us
from tests.checks import assert_same
from unsicher import Measurement
from unsicher.propagation.monte_carlo import simulation

X, Y = Measurement(3, 0.1), Measurement(4, 0.2)
HELD = [Y]
COUNT = 4000


def run(function, *arguments, **keywords):
    return us.monte_carlo(function, *arguments, **{"samples": COUNT, "seed": 1, **keywords})


def assert_matches(mc, expected):
    """Within four standard errors, and a little more for curvature."""
    assert mc.unit == expected.unit
    assert_same(mc.linear, expected, 1e-7)
    assert np.all(np.abs(mc.value - expected.value) < 0.1 * expected.u)
    np.testing.assert_allclose(mc.u, expected.u, rtol=4 / math.sqrt(2 * COUNT))


@pytest.mark.parametrize(
    "function",
    [
        np.hypot,
        math.hypot,
        "sqrt(x^2 + y^2)",
        us.propagate(math.hypot),
        lambda x, y: np.linalg.norm([x, y]),
        lambda x, y: us.hypot(x, y) if x > 0 * x else x,
    ],
)
@pytest.mark.parametrize("units", [(None, None), ("m", "cm")])
def test_any_kind_of_function(function, units):
    x, y = X.with_unit(units[0]), Y.with_unit(units[0]).to(units[1])
    assert_matches(run(function, x, y), np.hypot(x, y))


@pytest.mark.parametrize("sine", [np.sin, math.sin])
def test_angles(sine):
    angle = Measurement(30, 0.5, "°")
    assert_matches(run(sine, angle), np.sin(angle))


def test_a_formula_takes_texts():
    mc = run("x*y", "2.00(3) m", y="1.00(2) m")
    assert mc.u == pytest.approx(0.05, rel=4 / math.sqrt(2 * COUNT))


def test_temperatures():
    warm = Measurement(30, 0.3, "°C")
    assert_matches(run(lambda T: T.to("K") ** 2, warm), warm.to("K") ** 2)
    assert_matches(run(lambda T: T, warm), warm)


V = Measurement([1.0, 2.0, 4.0, 5.0, 6.0, 8.0, 9.0], 0.02)


@pytest.mark.parametrize(
    ("function", "arguments"),
    [
        (lambda v: v - v.mean(), [V]),
        (lambda v: v.sum(), [V]),
        (lambda v: v[0] / v[1], [V]),
        (lambda x, y: x - np.mean([x, y]), [X, Y]),
        (lambda x: x * np.arange(1, 8), [X]),
        (lambda x, v, n: x * v**n, [X, V, Measurement(2)]),
        (lambda p: p[0] * p[1], [us.from_covariance([6, 2], [[0.04, 0.01], [0.01, 0.01]], ["V", "A"])]),
        (lambda given: given["x"] * given["y"][0], [{"x": X, "y": (Y,)}]),
    ],
)
def test_arrays_are_never_mixed_up_with_samples(function, arguments):
    assert_matches(run(function, *arguments), function(*arguments))


@pytest.mark.parametrize("x", [X, X.with_unit("m")])
@pytest.mark.parametrize("factor", [2, np.arange(1, 4)])
def test_a_vectorised_function_is_called_in_chunks(x, factor):
    sizes = []
    run(lambda x: sizes.append(np.size(x)) or x * factor, x, samples=300_000)
    assert len(sizes) < 100
    assert max(sizes) < 100_000


def test_memory_is_bounded():
    many = Measurement(np.ones(1000), 0.1)
    tracemalloc.start()
    run(lambda v: v.sum(axis=0), many, samples=20_000)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1000 * 20_000 * 8 / 2
    with pytest.raises(us.LimitError):
        us.monte_carlo(np.exp, many)


@pytest.mark.parametrize(
    "function", [np.sqrt, math.sqrt, lambda x: float(x) ** 0.5, interpolate.interp1d([0, 100], [0, 10])]
)
def test_samples_outside_the_domain_are_reported(function):
    with pytest.warns(us.NonlinearityWarning, match="outside the function's domain") as caught:
        mc = run(function, Measurement(1, 1))
    assert mc.outside == np.isnan(mc.samples).sum() == pytest.approx(COUNT * stats.norm.cdf(-1), rel=0.15)
    assert str(caught[0].message).startswith(f"{mc.outside} of {COUNT}") and caught[0].filename == __file__
    assert mc.value == pytest.approx(np.nanmean(mc.samples))
    assert not mc.linear_ok and f"{mc.outside} samples fall outside" in str(mc)


def test_no_sample_inside_the_domain():
    with pytest.raises(us.UnsicherError, match="no finite result"):
        run(np.log, -X)


def test_few_degrees_of_freedom_warn():
    with pytest.warns(us.NonlinearityWarning, match="no finite variance"):
        run("x", us.from_readings([1, 2, 4]))


@pytest.mark.parametrize(
    ("function", "x"),
    [
        (lambda x: x * Y, X),
        (lambda x: x * Y, X.with_unit("m")),
        (lambda x: x * Y, Measurement(0, 1)),
        (lambda x: math.sin(x) * Y, X),
        (lambda x: max(x, HELD[0]), Measurement(5, 0.3)),
        (lambda x: np.maximum(x, HELD[0]), Measurement(5, 0.3)),
    ],
)
def test_an_uncertain_value_from_a_closure_is_refused(function, x):
    with pytest.raises(TypeError, match="not among its arguments"):
        run(function, x, samples=50_000)


def test_a_comparison_with_an_uncertain_value_from_a_closure_warns():
    with pytest.warns(us.NonlinearityWarning, match="uses Y"):
        run(lambda x: np.where(x > Y, x, 0), X)
    with pytest.warns(us.NonlinearityWarning, match="uses Y"):
        run(lambda x: min(x, Y), X)
    assert_matches(run(lambda x: np.where(x < Y.value, x, 0), X), X)


def test_a_root_is_sampled_through_solve():
    mc = run(lambda a: us.solve(lambda x: x * x - a, 2), Y, samples=100)
    assert_same(mc.linear, np.sqrt(Y), 1e-8)
    assert mc.u == pytest.approx(0.05, rel=0.3)


@pytest.mark.parametrize(
    ("arguments", "keywords", "error", "message"),
    [
        ((X * Y,), {}, TypeError, "must be a function"),
        ((np.sin, 1.0), {}, us.UnsicherError, "nothing to sample"),
        ((lambda: X * Y,), {}, TypeError, "not among its arguments"),
        ((np.sin, Measurement(np.nan, 1)), {}, us.UnsicherError, "NaN"),
        ((np.sin, X), {"samples": 10.5}, us.UnsicherError, "whole number"),
        ((np.sin, X), {"seed": -1}, us.UnsicherError, "seed"),
        ((np.sin, X), {"executor": 4}, TypeError, "executor"),
        ((np.add, X.with_unit("m"), Y.with_unit("s")), {}, us.UnitError, "dimensions"),
    ],
)
def test_bad_input(arguments, keywords, error, message):
    with pytest.raises(error, match=message):
        run(*arguments, **keywords)


def runs(executor=None):
    """Vectorised with units in several chunks, and one sample at a time."""
    x, y = X.with_unit("m"), us.from_limits(3, 5, "s")
    return [
        run("x/y", x, y, samples=1e5, executor=executor).samples.tolist(),
        run(math.hypot, X, Y, samples=20, executor=executor).samples.tolist(),
    ]


def test_seeds():
    assert not np.array_equal(run("x", X, seed=None).samples, run("x", X, seed=None).samples)
    assert np.unique(run("x", X, samples=100_000).samples).size == 100_000
    for workers in (1, 3):
        with ThreadPoolExecutor(workers) as executor:
            assert runs(executor) == runs()


def test_a_process_pool():
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as executor:
        assert runs(executor) == runs()
        with pytest.raises(us.UnsicherError, match="top level"):
            run(lambda x: x, X, executor=executor)


def test_a_dask_cluster():
    distributed = pytest.importorskip("distributed")
    # Dask serves a few status pages even without a dashboard, so these too get the loopback address.
    local = {"host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": None}
    local["scheduler_kwargs"] = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, processes=False, **local) as cluster,
        distributed.Client(cluster) as client,
    ):
        nodes = [cluster.scheduler, *cluster.workers.values()]
        assert {host for node in nodes for host in (node.ip, node.http_server.address)} == {"127.0.0.1"}
        assert runs(client.get_executor()) == runs()


@pytest.mark.parametrize(("terminal", "delay", "visible"), [(True, 0, True), (True, 600, False), (False, 0, False)])
def test_progress_shows_on_long_runs_in_a_terminal(monkeypatch, terminal, delay, visible):
    stream = io.StringIO()
    stream.isatty = lambda: terminal
    monkeypatch.setattr(sys, "stderr", stream)
    monkeypatch.setattr("tqdm.tqdm.monitor_interval", 0)
    monkeypatch.delitem(sys.modules, "ipykernel", raising=False)
    monkeypatch.setattr(simulation, "_PROGRESS_DELAY", delay)
    run("x", X)
    assert ("Monte Carlo" in stream.getvalue()) is visible
