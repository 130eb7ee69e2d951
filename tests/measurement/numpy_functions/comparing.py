"""Compare a function of measurements with the same function of plain floats."""

import numpy as np

import unsicher as us
from tests.checks import numerical_covariance
from unsicher import Measurement

KINDS = ("array", "scalars", "correlated", "derived")


def inputs(kind, values):
    """Measurements of these values, stored in one of several ways, and their covariance worked out by hand."""
    size = values.size
    u = np.linspace(0.001, 0.003, size)
    if kind == "array":
        return Measurement(values, u.reshape(values.shape)), np.diag(u**2)
    if kind == "scalars":
        scalars = [Measurement(value, each) for value, each in zip(values.flat, u, strict=True)]
        return Measurement(scalars).reshape(values.shape), np.diag(u**2)
    if kind == "correlated":
        covariance = np.outer(u, u) * 0.6 ** np.abs(np.subtract.outer(range(size), range(size)))
        return us.from_covariance(values.ravel(), covariance).reshape(values.shape), covariance
    noise, mixing = Measurement(np.zeros(size), u), np.eye(size) + 2 / size
    x = (values.ravel() + noise + 2 * noise.mean()) * Measurement(1, 0.001)
    return x.reshape(values.shape), mixing @ np.diag(u**2) @ mixing.T + 1e-6 * np.outer(values, values)


def pieces(result):
    return list(result) if isinstance(result, tuple | list) else [result]


def assert_propagates(function, x, covariance):
    """NumPy's values and shapes, and the covariance from finite differences: of the results, and with the inputs."""
    found, expected = pieces(function(x)), pieces(function(x.value))
    assert len(found) == len(expected)
    for one, other in zip(found, expected, strict=True):
        value = one.value if isinstance(one, Measurement) else one
        assert np.shape(value) == np.shape(other)
        np.testing.assert_allclose(value, other, rtol=1e-10, atol=1e-11)

    def with_inputs(values):
        return np.concatenate([np.ravel(piece) for piece in (*pieces(function(values)), values)])

    wanted = numerical_covariance(with_inputs, x.value, covariance)
    results = [one if isinstance(one, Measurement) else Measurement(1.0 * np.asarray(one)) for one in (*found, x)]
    u = np.sqrt(wanted.diagonal())
    scale = u + 1e-3 * u.max()
    np.testing.assert_allclose(np.concatenate([np.ravel(one.u) for one in results]) / scale, u / scale, atol=1e-5)
    scale = np.outer(scale, scale)
    np.testing.assert_allclose(us.covariance([np.ravel(one) for one in results]) / scale, wanted / scale, atol=1e-5)
