import pytest

import unsicher as us
from unsicher import Measurement as M

NAMES = ["n", "s", "nominal_value", "nominal_values", "std_dev", "std_devs", "sdev", "val", "error", "uncertainty"]


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize(
    "x", [M(1, 0.1), M([1, 2], 0.1), us.from_covariance([1, 2], [[1, 0], [0, 1]], names=["a", "b"])]
)
def test_other_packages_names_point_to_ours(x, name):
    with pytest.raises(AttributeError, match=rf"no {name}\..*\.value.*\.u\b"):
        getattr(x, name)
    assert not hasattr(x, name)
    assert name not in dir(x)
    assert not hasattr(type(x), "__getattr__"), "it would slow every attribute down"


def test_parameters_of_a_fit_may_have_these_names():
    fit = us.fit("n * x + s", [0, 1, 2], M([3, 5, 7], 0.1))
    assert (fit.params["n"].value, fit["s"].value) == pytest.approx((2, 3))
