"""Memory grows in step with the data, and what is truly dense is refused before it is allocated."""

import tracemalloc

import numpy as np
import pytest

import unsicher as us
from unsicher import Measurement
from unsicher.measurement.access import jacobian_of

SIDE = 300
N = SIDE**2


def centred(x, axis=None):
    return x - np.mean(x, axis, keepdims=True)


def table(x):
    return x.reshape(SIDE, SIDE)


def peak_memory(work):
    tracemalloc.start()
    try:
        return work(), tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    ("function", "variance"),
    [
        (centred, 1 - 1 / N),
        (lambda x: x / x.sum(), (1 - 1 / N) / N**2),
        (lambda x: np.diff(x) * x[1:], 2),
        (lambda x: np.convolve(centred(x), np.ones(5) / 5, "valid"), 1 / 5 - 1 / N),
        (lambda x: centred(table(x), 0), 1 - 1 / SIDE),
        (lambda x: centred(centred(table(x), 0), 1), (1 - 1 / SIDE) ** 2),
        (lambda x: centred(table(x), 0)[:, 1:].sum(axis=1), (SIDE - 1) * (1 - 1 / SIDE)),
        (lambda x: centred(table(x * x.value), 0) - centred(table(x), 0), 0),
        (lambda x: np.concatenate([centred(x), -centred(x)]), 1 - 1 / N),
        (lambda x: np.gradient(x)[1:-1], 1 / 2),
        (lambda x: x.reshape(-1, 3) @ np.ones((3, 3)), 3),
        (lambda x: np.cumsum(x[0] * np.ones(N)) / np.arange(1, N + 1), 1),
    ],
)
def test_under_a_kilobyte_for_each_element(function, variance):
    function(Measurement(np.ones(N), 1.0))  # SciPy's import is not counted
    x = Measurement(np.ones(N), np.ones(N))
    u, peak = peak_memory(lambda: function(x).u)
    np.testing.assert_allclose(u**2, variance, rtol=1e-9, atol=1e-25)
    assert peak < 1000 * N


@pytest.mark.parametrize(
    "step",
    [
        lambda x, y: x * 0.99 + y,
        lambda x, y: np.where(y > 0, x * 0.99 + y, x),
        lambda x, y: np.concatenate([x[:5] * 0.99 + y[:5], x[5:] * 0.99 + y[5:]]),
    ],
)
def test_a_long_loop_does_not_grow(step):
    x, y = Measurement(np.ones(100), 0.1), Measurement(np.ones(100), 0.2)
    for _ in range(300):
        x = step(x, y)
    assert len(jacobian_of(x).terms) == 2
    np.testing.assert_allclose(x.u, np.hypot(0.1 * 0.99**300, 0.2 * (1 - 0.99**300) / 0.01))


@pytest.mark.parametrize(
    "work",
    [
        lambda x: us.covariance(np.cumsum(x)[::20]),
        us.covariance,
        lambda x: np.outer(x, x),
        lambda x: np.add.outer(x, x),
        np.diag,
        lambda x: np.convolve(x, x),
        lambda x: np.linalg.inv(table(x) + np.eye(SIDE)).u,
    ],
)
def test_dense_work_is_refused_before_it_is_allocated(work):
    x = Measurement(np.ones(N), 0.1)

    def refused():
        with us.options(memory_limit=2**28), pytest.raises(us.LimitError, match="memory_limit"):
            work(x)

    assert peak_memory(refused)[1] < 2**26


def test_the_limit_can_be_raised():
    x = Measurement(np.ones(400), 0.1)
    with us.options(memory_limit=2**20), pytest.raises(us.LimitError):
        us.covariance(x)
    with us.options(memory_limit=2**23):
        np.testing.assert_allclose(us.covariance(x), 0.01 * np.eye(400))
