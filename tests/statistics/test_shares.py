import math

import GTC
import numpy as np
import pytest

import unsicher as us
from tests.checks import shown
from unsicher import Measurement

SHAPE = (60, 3)
# Linear maps, so that the identity gives their derivatives without the library.
MAPS = {
    "centred": lambda x: x - x.mean(),
    "centred columns": lambda x: 3 * x - x.mean(axis=0),
    "centred twice": lambda x: x - x.mean(axis=0) - x[:30].mean(),
    "neighbours": lambda x: x[1:] - x[:-1] + x.sum(),
    "sum of the others": lambda x: x.sum() - x,
    "only shared": lambda x: x.mean() * np.arange(1.0, 41),
    "scalar": lambda x: x.mean() - x[0, 0],
}


def test_sums_of_two_inputs():
    x, y = Measurement(5, 0.1, dof=4), Measurement(1, 0.2, dof=9)
    assert ((x + x).dof, (x + y).dof) == (4, shown("12.3288"))
    assert (x - x).dof == Measurement(1, 0.1).dof == Measurement(1, dof=3).dof == math.inf


@pytest.mark.parametrize("scale", [1e-200, 0.3, 1e200])
def test_whole_numbers_stay_whole_at_any_scale(scale):
    assert [(Measurement(1, 0.7, dof=dof) * scale).dof for dof in range(1, 60)] == list(range(1, 60))
    x = Measurement(np.ones(200), scale, dof=3)
    assert x.mean().dof == 600
    assert (x - x.mean()).dof == pytest.approx(3 * 0.995**2 / (0.995**4 + 199 / 200**4))


@pytest.mark.parametrize("seed", range(25))
def test_dof_agrees_with_gtc(seed):
    random = np.random.default_rng(seed)
    single = list(zip(random.uniform(1, 2, 4), random.uniform(0.01, 0.1, 4), [2, 7.5, 30, math.inf], strict=True))
    tables = [1 + 0.1 * random.normal(size=(rows, 3)) @ random.uniform(-1, 1, (3, 3)) for rows in (5, 9)]
    ours = [Measurement(value, u, dof=dof) for value, u, dof in single]
    theirs = [GTC.ureal(*each) for each in single]
    for table in tables:
        ours += list(us.from_readings(table))
        theirs += GTC.type_a.multi_estimate_real(table.T.tolist())
    products = [(float(random.normal()), *random.integers(10, size=2)) for _ in range(6)]
    y, expected = (sum(c * x[i] * x[j] for c, i, j in products) for x in (ours, theirs))
    assert (y.u, y.dof) == pytest.approx((expected.u, expected.df), rel=1e-9)


@pytest.mark.parametrize("outlier", [1, 1e6])
@pytest.mark.parametrize("name", MAPS)
def test_arrays_agree_with_the_written_out_sums(name, outlier):
    linear = MAPS[name]
    u = np.random.default_rng(3).uniform(0.5, 2, (3, *SHAPE))
    u[:, 0, 0] *= outlier
    own, known = Measurement(np.ones(SHAPE), u[0], dof=4), Measurement(np.ones(SHAPE), u[1], systematic=True)
    joint = us.from_covariance(np.ones(u[2].size), np.diag(u[2].ravel() ** 2), dof=7)
    y = linear(own + known + joint[np.arange(joint.size).reshape(SHAPE)])
    slopes = np.array([linear(step.reshape(SHAPE)) for step in np.eye(u[0].size)])
    parts = [np.moveaxis(slopes, 0, -1) * each.ravel() for each in u]
    variances = [(part**2).sum(axis=-1) for part in parts]
    dof = sum(variances) ** 2 / ((parts[0] ** 4).sum(axis=-1) / 4 + variances[2] ** 2 / 7)
    np.testing.assert_allclose(y.dof, dof, rtol=1e-8)
    np.testing.assert_allclose(y.u_systematic, np.sqrt(variances[1]), rtol=1e-8)
    np.testing.assert_allclose(y.u_random, np.sqrt(variances[0] + variances[2]), rtol=1e-8)
    np.testing.assert_allclose(us.worst_case(y).limit, np.abs(parts).sum(axis=(0, -1)), rtol=1e-8)


@pytest.mark.parametrize("from_scalars", [False, True])
def test_centring_needs_no_full_matrix(from_scalars):
    n = 3000 if from_scalars else 100_000
    x = Measurement([Measurement(1, 1, dof=5) for _ in range(n)]) if from_scalars else Measurement(np.ones(n), 1, dof=5)
    x = us.Instrument("meter", absolute=0.3, shared=False).read(x) + us.from_readings([1, 2, 4])
    with us.options(memory_limit=1000 * n):
        centred = x - x.mean()
        variance = 1 - 1 / n
        np.testing.assert_allclose(centred.u_random, math.sqrt(variance))
        np.testing.assert_allclose(centred.u_systematic, 0.3 * math.sqrt(variance))
        np.testing.assert_allclose(centred.dof, 5 * (1.09 * variance) ** 2 / (variance**4 + (n - 1) / n**4))
        np.testing.assert_allclose(us.worst_case(centred).limit, 1.3 * 2 * variance)


def test_a_missing_value_leaves_the_others_alone():
    x = Measurement([1, np.nan], [0.1, np.nan], dof=4)
    np.testing.assert_array_equal(x.dof, [4, np.nan])
