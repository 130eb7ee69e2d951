"""Seeded random chains of functions, against NumPy and finite differences."""

import numpy as np
import pytest

from tests.measurement.numpy_functions.comparing import KINDS, assert_propagates, inputs
from unsicher.core.nonlinearity import unchecked


def grid(x):
    return np.reshape(x, (-1, 4))


def ramp(x):
    return np.linspace(0.5, 2, len(x))


# Each step makes a vector of the same length from the latest vector x and an earlier one y. The steps that sort or
# choose keep their choice under a small change, so that finite differences hold.
STEPS = [
    lambda x, y: x - np.mean(y),
    lambda x, y: x / np.sqrt(np.mean(y * y) + 1),
    lambda x, y: np.sin(x) * y + ramp(x),
    lambda x, y: np.roll(x, 3) - 0.5 * np.flip(y),
    lambda x, y: np.concatenate([np.diff(x), y[:1]]),
    lambda x, y: np.concatenate([x[::2], [np.std(y + ramp(y))], y[3::2]]),
    lambda x, y: np.where(ramp(x) > 1, x, np.tanh(y)),
    lambda x, y: np.where(ramp(x) > 1.5, np.nanmean(np.where(ramp(x) > 1, y, np.nan)), x),
    lambda x, y: np.convolve(x, np.ones(5) / 5, "same"),
    lambda x, y: np.convolve(x, np.hanning(12) / 5, "same"),
    lambda x, y: np.convolve(x, np.tanh(y[:3]), "same"),
    lambda x, y: np.cumsum(x) / len(x) + y,
    lambda x, y: np.ravel(np.cumprod(1 + np.tanh(grid(x)) / 9, axis=1)),
    lambda x, y: np.ravel(grid(x) - np.mean(grid(y), axis=0)),
    lambda x, y: np.ravel(grid(x) - np.average(grid(y), 1, [1, 2, 3, 4], keepdims=True)),
    lambda x, y: np.ravel(grid(x).T),
    lambda x, y: np.ravel(grid(x) @ np.tanh(grid(y)[:4])) / 2,
    lambda x, y: np.ravel(np.linalg.solve(5 * np.eye(4) + np.tanh(grid(y)[:4]), grid(x).T)) * 4,
    lambda x, y: np.ravel(np.outer(grid(x)[:, 0], np.cos(y[:4]))),
    lambda x, y: np.ravel(grid(x) / np.linalg.norm(grid(y) ** 2 + 1, axis=1, keepdims=True)),
    lambda x, y: np.tile(np.var(grid(x), axis=0), len(x) // 4) + y,
    lambda x, y: np.repeat(np.sum(grid(x), axis=1), 4) / 4 - y / 2,
    lambda x, y: np.gradient(x, np.arange(len(x)) + np.tanh(y) / 9),
    lambda x, y: np.interp(np.arange(len(x)) + 0.5 + np.tanh(y) / 9, np.arange(len(x)), x),
    lambda x, y: np.polyval(np.tanh(y[:3]), np.tanh(x)),
    lambda x, y: x + np.trapezoid(y, np.tanh(x)) / len(x),
    lambda x, y: x - np.polyval(np.linalg.lstsq(np.vander(ramp(x), 2), y)[0], ramp(x)),
    lambda x, y: np.sort(np.tanh(x) / 9 - np.arange(len(x))) + np.arange(len(x))[::-1],
    lambda x, y: x + np.median(np.tanh(y) / 9 + np.arange(len(x))) - np.max(np.tanh(x) / 9 + np.arange(len(x)) / 2),
    lambda x, y: np.linspace(x[0], np.mean(y), len(x)) + x,
    lambda x, y: np.stack([a * 0.9 + y[1] for a in x]),
    lambda x, y: np.hstack([piece - np.mean(piece) / 2 for piece in np.split(x, len(x) // 2)]),
    lambda x, y: np.take(x, np.arange(len(x)) ** 2, mode="wrap") + y,
    lambda x, y: np.pad(x[2:-2], 2, "edge") * np.linalg.det(np.tanh(grid(y)[:2, :2]) + np.eye(2)),
]


def composition(rng, length):
    plan = [(STEPS[rng.integers(len(STEPS))], rng.integers(step + 1)) for step in range(length)]

    def function(x):
        history = [x]
        for step, earlier in plan:
            history.append(step(history[-1], history[earlier]))
        return history[-1]

    return function


def check(seed, size):
    rng = np.random.default_rng(seed)
    x, covariance = inputs(KINDS[seed % len(KINDS)], rng.uniform(0.5, 1.5, size))
    with unchecked():
        assert_propagates(composition(rng, rng.integers(2, 8)), x, covariance)


@pytest.mark.parametrize("seed", range(120))
def test_short_vectors(seed):
    check(seed, 16)


@pytest.mark.parametrize("seed", range(1000, 1032))
def test_vectors_long_enough_for_sparse_matrices_and_shared_rows(seed):
    check(seed, 160)
