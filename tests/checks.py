"""Comparisons that many tests share."""

from decimal import Decimal

import numpy as np
import pytest

import unsicher as us


def shown(figure):
    """A number that is right to the digits of this text."""
    return pytest.approx(float(figure), rel=0, abs=0.5001 * 10.0 ** Decimal(figure).as_tuple().exponent)


def assert_is(x, value, u):
    """Texts hold to their digits, and numbers to rounding."""
    for found, expected in ((x.value, value), (x.u, u)):
        assert found == (shown(expected) if isinstance(expected, str) else pytest.approx(expected, rel=1e-11, abs=0))


def assert_same(first, second, tolerance=1e-10):
    """The same values and the same dependence on every input."""
    np.testing.assert_allclose(first.value, second.value, rtol=tolerance, atol=tolerance * np.max(first.u, initial=0))
    assert np.all((first - second).u <= tolerance * np.max(first.u, initial=0))


def numerical_covariance(function, values, covariance, step=1e-6):
    """The covariance of the flattened result, by central differences on plain floats."""
    values = np.asarray(values, dtype=float)
    shifts = step * np.eye(values.size).reshape(-1, *values.shape)
    jacobian = np.array([np.ravel(function(values + h) - function(values - h)) / (2 * step) for h in shifts]).T
    return jacobian @ covariance @ jacobian.T


def flat_covariance(x):
    return us.covariance(x.reshape(-1)) if x.shape else np.array([[x.variance]])
