"""Every supported function against NumPy's value and the covariance from finite differences."""

import re

import numpy as np
import pytest
import scipy.special

from tests.measurement.numpy_functions.calls import CALLS, VALUES, as_function
from tests.measurement.numpy_functions.comparing import KINDS, assert_propagates, inputs
from unsicher.measurement.numpy_table import SUPPORTED

INPUTS = [inputs(kind, VALUES) for kind in KINDS]
LACKING = [name for name in SUPPORTED if isinstance(name, str)]


@pytest.mark.parametrize("call", CALLS)
def test_value_and_covariance(call):
    if any(f"np.{name}(" in call for name in LACKING):
        pytest.skip("this NumPy lacks the function")
    for x, covariance in INPUTS:
        assert_propagates(as_function(call), x, covariance)


@pytest.mark.parametrize("name", ["erf", "erfc", "gamma", "gammaln", "expit", "ndtr", "j0", "j1"])
def test_special_functions(name):
    for x, covariance in INPUTS:
        assert_propagates(getattr(scipy.special, name), x, covariance)
        assert_propagates(lambda x: getattr(scipy.special, name)(x[0, 0]), x, covariance)


def test_each_supported_function_has_a_call():
    called = set(re.findall(r"np\.([\w.]+)\(", " ".join(CALLS)))
    assert {entry.name for entry in SUPPORTED.values()} - called == set()


@pytest.mark.parametrize("length", range(1, 7))
@pytest.mark.parametrize("mode", ["full", "same", "valid"])
@pytest.mark.parametrize("function", [np.convolve, np.correlate])
def test_convolutions_of_any_two_lengths(function, mode, length):
    for other in (3, 4):
        assert_propagates(lambda x, n=other: function(x.ravel()[:length], x[2, :n], mode), *INPUTS[0])
