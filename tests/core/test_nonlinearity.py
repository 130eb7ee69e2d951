import numpy as np
import pytest

import unsicher as us
from tests.checks import assert_is
from unsicher import Measurement as M


@pytest.mark.parametrize(
    "formula",
    [
        lambda: M(0, 3) ** 2,
        lambda: M(0, 3) ** 3.0,
        lambda: (M(5, 3) - 5) ** 2,
        lambda: np.square(M(0, 3)),
        lambda: (lambda x: x * x)(M(0, 3)),
        lambda: M(0, 3) * M(0, 1),
        lambda: us.cos(M(0, 0.3)),
        lambda: np.cos(M(np.pi, 0.3)),
        lambda: us.sin(M(np.pi / 2, 0.001)),
        lambda: us.sin(M(90, 1, "°")),
        lambda: us.cosh(M(0, 0.3)),
        lambda: abs(M(0, 0.1)),
        lambda: us.sqrt(M(0, 0.1)),
        lambda: M(0, 0.1) ** 0.5,
        lambda: us.asin(M(1, 0.1)),
        lambda: np.hypot(M(0, 0.1), M(0, 0.1)),
        lambda: np.hypot(M(0, 0.1), 4),
        lambda: np.maximum(0, M(0, 0.1)),
        lambda: us.floor(M(2.99, 0.1)),
        lambda: M(-3, 0.1) ** M(2, 0.1),
        lambda: np.sqrt(M([0, 1], 0.1)),
        lambda: np.abs(M([0, 1], 0.1)),
        lambda: np.sqrt((M([0, 0], 0.1) ** 2).sum()),
        lambda: np.sqrt(M([0, 1], 0.1) ** 2),
    ],
)
def test_warns_at_once_on_the_callers_line(formula):
    with pytest.warns(us.NonlinearityWarning, match="monte_carlo") as caught:
        formula()
    assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.parametrize(
    "formula",
    [
        lambda: M(0.01, 3) ** 2,
        lambda: 2 * us.sin(2 * M(45.01, 1, "°")),
        lambda: M(0.01, 1) * M(-0.02, 1),
        lambda: np.cos(M([0, 1], 0.3)),
        lambda: (M([0, 1], 0.3) ** 2)[0],
        lambda: np.hypot(M([0, 1], 0.1), 4),
        lambda: M([0, 1], 0.3) * M([0, 1], 0.3),
    ],
)
def test_warns_when_a_wrong_uncertainty_is_read(formula):
    result = formula()
    with pytest.warns(us.NonlinearityWarning, match="monte_carlo"):
        str(result)


def test_sound_formulas_do_not_warn():
    x = M(2, 0.1)
    assert_is(x - x, 0, 0)
    assert_is((x - x) ** 2, 0, 0)
    assert_is(us.sqrt(x - x), 0, 0)
    assert_is(abs(x - x), 0, 0)
    assert_is(x * 0, 0, 0)
    assert_is(M(0, 0.1) * x, 0, 0.2)
    assert_is(us.floor(M(2.5, 0.1)), 2, 0)
    assert_is(us.exp(M(-1000, 1)), 0, 0)
    assert_is(np.maximum(x, x), 2, 0.1)
    assert_is(np.sinc(M(0.5, 0.01)), 2 / np.pi, 0.04 / np.pi)
    assert_is(M(0.01, 0.1) ** 2 + M(5, 1), 5.0001, np.hypot(0.002, 1))
    series = M([1, 2, 3], 0.1)
    assert_is(((series - series.mean()) ** 2).sum(), 2, 0.2 * np.sqrt(2))
    assert_is(np.sqrt(M([0, 4], [0, 0.4])), [0, 2], [0, 0.1])
    peak = M(10, 0.5) * np.exp(-((np.arange(3.0) - M(1, 0.02)) ** 2))
    assert peak.u[1] == 0.5


def test_powers_at_special_points():
    for shape in [(), (1,)]:

        def make(value, u, shape=shape):
            return M(np.full(shape, value), u)

        assert_is(make(0, 0) ** 0.5, 0, 0)
        assert_is(make(0, 0.1) ** 0, 1, 0)
        assert_is(make(0, 0.1) ** 1, 0, 0.1)
        assert_is(make(-3, 0.1) ** make(2, 0), 9, 0.6)
        assert_is(0 ** make(2, 0.1), 0, 0)


def test_a_deviation_that_happens_to_be_zero_is_one_term_of_many():
    readings = [M(1, 0.1), M(2, 0.1), M(3, 0.1)]
    assert_is(np.std(readings), np.sqrt(2 / 3), 0.1 / np.sqrt(3))
    mean = sum(readings) / 3
    assert_is(sum((x - mean) ** 2 for x in readings), 2, 0.2 * np.sqrt(2))
    slope, intercept = us.fit_line([-1, 0, 1], M([-1, 0, 1], 0.1))
    assert (slope * us.cos(intercept)).u == pytest.approx(slope.u)


@pytest.mark.parametrize("read", [str, float, lambda x: x.u, lambda x: x.u_random, lambda x: us.covariance([x, x])])
def test_such_a_term_alone_warns_when_it_is_read(read):
    square = (M(2, 0.1) - M(2, 0.1)) ** 2
    with pytest.warns(us.NonlinearityWarning):
        read(square)
