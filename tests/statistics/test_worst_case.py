import math

import numpy as np
import pytest

import unsicher as us
from tests.checks import assert_is
from unsicher import Measurement


def test_density():
    density = Measurement(21.6, 0.1, "g") / Measurement(2.00, 0.01, "cm") ** 3
    worst = us.worst_case(density)
    assert (worst.value, worst.limit) == pytest.approx((2.7, 0.053))
    assert str(worst) == worst.format() == "(2.70 ± 0.06) g/cm³"
    assert f"{worst:nearest comma}" == worst.format(rounding="nearest", decimal=",") == "(2,700 ± 0,053) g/cm³"


def test_as_input_is_new_and_independent():
    y = Measurement(3, 0.3, "m") - Measurement(1, 0.4, "m")
    x = us.worst_case(y).as_input("d")
    assert_is(x, 2, 0.7)
    assert (x.unit, x.name, us.covariance(x, y)) == (y.unit, "d", 0)


def test_only_systematic_inputs_add_linearly_on_request():
    random = Measurement(0, 0.3) + Measurement(0, 0.4)
    y = random + Measurement(0, 1, systematic=True) - us.from_limits(-2, 2, systematic=True)
    assert us.worst_case(y).limit == pytest.approx(3.7)
    assert us.worst_case(y, over="systematic").limit == pytest.approx(3.5)


def test_a_widened_input_counts_with_its_own_u():
    assert us.worst_case(us.from_readings([1, 2, 6], method="max_deviation")).limit == pytest.approx(3)


def test_an_input_cancels_but_a_correlation_does_not():
    a, b = us.correlate([Measurement(1, 0.1), Measurement(1, 0.2)], 0.9)
    assert us.worst_case(a - b).limit == pytest.approx(0.3)
    assert us.worst_case(3 * a - a).limit == pytest.approx(0.2)


def test_arrays_exact_values_and_infinite_ones():
    x = Measurement([1, 2, 4], [0.1, 0.2, 0.4])
    np.testing.assert_allclose(us.worst_case(x - x[0]).limit, [0, 0.3, 0.5])
    assert us.worst_case(5).limit == 0
    assert us.worst_case(Measurement(1, math.inf)).limit == math.inf


def test_a_zero_slope_warns():
    with pytest.warns(us.NonlinearityWarning):
        us.worst_case(Measurement([0, 1], 0.1) ** 2)


def test_an_unknown_form_is_refused():
    with pytest.raises(us.UnsicherError, match="'all', 'systematic'"):
        us.worst_case(Measurement(1, 1), over="random")
