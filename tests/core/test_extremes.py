import math

import numpy as np
import pytest

from tests.checks import assert_is
from unsicher import Measurement as M

INVERSES = [lambda y: 1 / y, lambda y: M(1) / y, lambda y: y**-1, np.reciprocal, lambda y: np.float_power(y, -1)]
shapes = pytest.mark.parametrize("shape", [(), (2,)])


@shapes
@pytest.mark.parametrize("inverse", INVERSES)
@pytest.mark.parametrize("z", [-600, -400, 400, 600])
def test_tails_keep_their_uncertainty(inverse, z, shape):
    assert_is(inverse(np.exp(M(np.full(shape, z), 0.1))), math.exp(-z), 0.1 * math.exp(-z))


def test_ordinary_elements_beside_a_tail():
    z = np.array([1, 500])
    assert_is(1 / np.expm1(M(z, 0.1)), 1 / np.expm1(z), 0.1 / np.expm1(z) / -np.expm1(-z))


def test_a_tail_with_units():
    assert_is(M(1, 0, "m") / (np.exp(M(500, 0.1)) * M(1, 0, "cm")), 100 * math.exp(-500), 10 * math.exp(-500))


@shapes
def test_a_tail_that_has_died_away(shape):
    with np.errstate(over="ignore"):
        assert_is(1 / (1 + np.exp(M(np.full(shape, 1000), 1))), 0, 0)


@shapes
@pytest.mark.parametrize("inverse", INVERSES)
@pytest.mark.parametrize("size", [1e-200, 1e200])
def test_a_derivative_that_no_float_holds_warns(inverse, size, shape):
    with pytest.warns(RuntimeWarning, match="range of floats"):
        inverse(M(np.full(shape, size), 0.1 * size))
    assert_is(M(np.full(shape, size), 0.03 * size) / M(size, 0.04 * size), 1, 0.05)
