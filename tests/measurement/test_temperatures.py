import pickle

import numpy as np
import pytest

import unsicher as us
from tests.checks import assert_is
from unsicher import Measurement as M

COLD, WARM = M(20, 0.6, "°C"), M(30, 0.8, "°C")


@pytest.mark.parametrize(
    "mean",
    [
        lambda a, b: (a + b) / 2,
        lambda a, b: 0.5 * (a + b),
        lambda a, b: (a + b) * np.float64(0.5),
        lambda a, b: np.float64(0.5) * (a + b),
        lambda a, b: sum([a, b]) / 2,
        lambda a, b: (a + (b + a) + b) / 4,
        lambda a, b: ((a + b) + (b + a)) / 4.0,
        lambda a, b: np.mean([a, b]),
        lambda a, b: np.median([a, b]),
        lambda a, b: sum(M([a, b])) / 2,
        lambda a, b: ((M([a, a]) + b) / 2)[1],
        lambda a, b: pickle.loads(pickle.dumps(a + b)) / 2,
        lambda a, b: us.Formula("(a + b)/2")(a=a, b=b),
    ],
)
@pytest.mark.parametrize("scale", ["°C", "°F"])
def test_a_sum_divided_by_its_count_is_a_mean(mean, scale):
    found = mean(COLD, WARM.to(scale))
    assert_is(found, 25, 0.5)
    assert found.unit is COLD.unit
    assert us.correlation(found, COLD) == pytest.approx(0.6)


def test_the_spread_of_a_list_is_a_difference():
    assert_is(np.std([COLD, WARM]).to("°F"), 9, 0.9)


@pytest.mark.parametrize(
    "use",
    [
        str,
        "{:.2f}".format,
        M,
        bool,
        us.sqrt,
        us.budget,
        lambda total: total.value,
        lambda total: total.to("K"),
        lambda total: total / 3,
        lambda total: total / M(2, 0.1),
        lambda total: 2 * total,
        lambda total: M(0.5, 0.1) * total,
        lambda total: total + 1,
        lambda total: total + M(5, 0, "K"),
        lambda total: total - COLD,
        lambda total: COLD - total,
        lambda total: total > COLD,
        lambda total: (total + COLD) / 2,
    ],
)
def test_a_sum_is_good_for_nothing_else(use):
    with pytest.raises(us.UnitError, match=r'sum of temperatures.*\.to\("K"\)'):
        use(COLD + WARM)


def test_a_sum_says_what_it_is_at_the_prompt():
    assert repr(COLD + WARM) == "<a sum of 2 temperatures in °C; divide it by 2 for their mean>"


def test_a_sum_of_columns_is_refused():
    column = us.to_series(M([COLD, WARM]))
    with pytest.raises(us.UnitError, match="sum of temperatures"):
        column + column


def test_a_temperature_equals_no_difference():
    temperature, step = M(20, unit="°C"), M(293.15, unit="ΔK")
    assert temperature != step
    assert step != temperature
