"""Every way of working out u, against the Jacobian written out by hand."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import unsicher as us
from unsicher import Measurement
from unsicher.core.matrices import row_norms
from unsicher.core.variance import covariance_root
from unsicher.measurement.access import jacobian_of, linearized

N = 144
RNG = np.random.default_rng(5)
WEIGHTS = RNG.uniform(0.5, 2, N)
SHUFFLE = RNG.integers(0, N, N)
MIXING = RNG.normal(size=(N, N)) / 12


def centred(x, axis):
    return x - x.mean(axis, keepdims=True)


# Linear maps of a vector, each of which also works on every column of a plain matrix.
STEPS = [
    lambda x: x - x.mean(),
    lambda x: x * WEIGHTS,
    lambda x: x + x[::-1],
    lambda x: x - x[0],
    lambda x: x[SHUFFLE] - 0.5 * x,
    lambda x: x + (x * WEIGHTS).sum() / N - x[:7].mean(),
    lambda x: (x.reshape(12, 12) - x.reshape(12, 12).mean(axis=0)).reshape(-1),
    lambda x: (x.reshape(72, 2) - 0.9 * x.reshape(72, 2).mean(axis=1, keepdims=True)).reshape(-1),
    lambda x: (x.reshape(2, 72) * x.reshape(2, 72).shape[0] + x.reshape(2, 72).sum(axis=0)).reshape(-1),
    lambda x: centred(centred(x.reshape(4, 6, 6), 0), (1, 2)).reshape(-1),
    lambda x: x + np.tile(centred(x.reshape(6, 6, 4), 1)[:, 1:].sum(axis=(0, 1)), 36),
    lambda x: np.broadcast_to(centred(x.reshape(12, 12), 0)[::-1, 2:].T.sum(axis=0), (12, 12)).reshape(-1),
    lambda x: centred(x, 0) - 0.5 * centred(x, 0)[::-1],
    lambda x: sum(x[np.roll(np.arange(N), k)] for k in range(40)) / 40,
    lambda x: Measurement(list(x)) if isinstance(x, Measurement) else x,
    lambda x: Measurement(list(x.reshape(12, 12))).reshape(-1) if isinstance(x, Measurement) else x,
    lambda x: linearized(MIXING @ x.value, [(MIXING, x)], None) if isinstance(x, Measurement) else MIXING @ x,
]


def start(kind):
    """A vector and a root of its covariance."""
    u = WEIGHTS / 10
    if kind == "array":
        return Measurement(np.ones(N), u), np.diag(u)
    if kind == "scalars":
        return Measurement([Measurement(1.0, each) for each in u]), np.diag(u)
    if kind == "blocks":
        return Measurement([Measurement(np.ones(8), row) for row in u.reshape(-1, 8)]).reshape(-1), np.diag(u)
    if kind == "shared":
        return Measurement(np.ones(N), u) + Measurement(0, 3) * WEIGHTS, np.c_[np.diag(u), 3 * WEIGHTS]
    return us.from_covariance(np.ones(N), MIXING @ MIXING.T), MIXING


@settings(max_examples=150)
@given(
    st.sampled_from(["array", "scalars", "blocks", "shared", "correlated"]),
    st.lists(st.sampled_from(STEPS), max_size=4),
)
def test_linear_steps(kind, steps):
    x, root = start(kind)
    for step in steps:
        x, root = step(x), np.array([step(column) for column in root.T]).T
    expected = root @ root.T
    scale = max(expected.max(), 1e-6)
    np.testing.assert_allclose(x[5].u ** 2, expected[5, 5], atol=1e-9 * scale)
    np.testing.assert_allclose(x.u**2, np.diag(expected), atol=1e-9 * scale)
    np.testing.assert_allclose(us.covariance(x), expected, atol=1e-9 * scale)


@pytest.mark.parametrize("scale", [1e-200, 1.0, 1e200])
@pytest.mark.parametrize("n", [4, 90_000])
def test_centring_at_any_scale(scale, n):
    x = Measurement(np.full(n, scale), scale)
    np.testing.assert_allclose((x - x.mean()).u, scale * np.sqrt(1 - 1 / n), rtol=1e-12)
    columns = x.reshape(-1, int(np.sqrt(n)))
    np.testing.assert_allclose((columns - columns.mean(axis=0)).u, scale * np.sqrt(1 - 1 / np.sqrt(n)), rtol=1e-12)


def test_a_huge_shared_offset_cancels_exactly():
    x = Measurement(np.zeros(40_000), 1e-6) + Measurement(0, 1e9)
    np.testing.assert_allclose((x - x.mean()).u, 1e-6 * np.sqrt(1 - 1 / 40_000), rtol=1e-12)


def test_a_point_that_dominates_the_mean_keeps_its_digits():
    weights = np.r_[1.0, np.full(9_999, 1e-12)]
    x = Measurement(np.zeros(10_000), 1.0)
    assert (x - (weights * x).sum()).u[0] == pytest.approx(1e-12 * np.sqrt(9_999), rel=1e-9, abs=0)


def test_two_ways_to_one_result_cancel():
    x = Measurement(np.arange(200_000.0), 1.0)
    assert ((x - x.mean()) - (x - x.mean())).u.max() < 1e-15


def test_missing_data_stay_in_their_column():
    values = np.ones((300, 3))
    values[0, 0] = np.nan
    x = Measurement(values, 0.1) ** 2
    u = (x - x.mean(axis=0)).u
    assert np.isnan(u[:, 0]).all()
    np.testing.assert_allclose(u[:, 1:], 0.2 * np.sqrt(1 - 1 / 300))


def test_a_factor_of_zero_wipes_out_nan():
    x = Measurement([1.0, 2.0], 0.1) * [np.nan, 3.0]
    np.testing.assert_allclose(np.fmax(x, 0).u, [0, 0.3])


def test_an_exact_input_among_correlated_ones():
    np.testing.assert_array_equal(us.covariance(us.from_covariance([1, 2], [[0, 0], [0, 1]])), [[0, 0], [0, 1]])


def test_centring_many_correlated_inputs():
    x = us.from_covariance(np.ones(180), 0.5 * np.eye(180) + 0.5)
    np.testing.assert_allclose((x - x.mean()).u, np.sqrt(0.5 * (1 - 1 / 180)))


def test_different_sums_with_one_checksum_are_told_apart():
    x = Measurement(np.ones(4), 1.0)
    wide = Measurement(np.ones(6), 1.0)
    # Both rows have the same sum of entry × column number.
    difference = (wide * [3, 1, 1, 1, 1, 1]).sum() - (wide * [1, 2, 1, 1, 1, 1]).sum()
    np.testing.assert_allclose((x + difference).u, np.sqrt(1 + 4 + 1))


def test_means_of_a_few_points_stay_a_few_columns_of_the_root():
    y, t = Measurement(np.zeros(60_000), 1.0), np.linspace(0, 1, 60_000)
    baseline = y[:100].mean() + t * y[50:150].mean()
    root = covariance_root(jacobian_of(baseline))
    assert root.shape == (60_000, 2)
    np.testing.assert_allclose(row_norms(root) ** 2, (1 + t + t**2) / 100)


def test_a_dense_result_is_refused_before_it_is_allocated():
    with pytest.raises(us.LimitError, match="memory_limit"):
        us.covariance(Measurement(np.ones(10**6), 0.1))
