import numpy as np
import pytest

import unsicher as us
from tests.checks import assert_is, assert_same
from tests.fitting.dense import assert_with_noise, textbook
from unsicher import Measurement as M


def test_independent_values():
    values = M([9.81, 9.79, 9.80, 9.60], [0.03, 0.11, 0.04, 0.70])
    for form in (values, list(values), iter(values)):
        assert_is(us.weighted_mean(form), "9.805424", "0.0234352")
    mean = us.weighted_mean(values)
    assert us.covariance(mean, values[1]) == pytest.approx(mean.variance)


def test_a_shared_offset():
    c = M(0, 0.4)
    assert_is(us.weighted_mean([M(10, 0.3) + c, M(11, 0.3) + c]), 10.5, "0.452769")


def test_a_shared_gain_does_not_bias():
    readings, gain = M(np.random.default_rng(0).normal(10, 0.1, 1000), 0.1), M(1, 0.05)
    assert_same(us.weighted_mean(readings * gain), readings.mean() * gain)


def test_values_with_only_shared_errors():
    watch = us.Instrument("watch", absolute=0.01)
    for values in (M(0.995, 0.002) / watch.read([2.001, 2.003]) ** 2, np.array([10, 10.01]) * M(1, 0.01) + M(0, 0.1)):
        # Their scatter is all that tells of their noise.
        mean = us.weighted_mean(values)
        assert mean.value == pytest.approx(values.value.mean(), abs=1e-4 * mean.u)
        assert mean.variance == pytest.approx(values.mean().variance + values.value.var(ddof=1) / 2, rel=1e-5)


@pytest.mark.parametrize("scale", [1e-9, 1, 1e9])
def test_two_instruments_without_scatter_weight_by_their_errors(scale):
    coarse, fine = (us.Instrument("meter", absolute=u * scale) for u in (0.4, 0.3))
    mean = us.weighted_mean([*coarse.read([10 * scale] * 3), *fine.read([10.5 * scale] * 2)]) / scale
    assert (mean.value, mean.u) == pytest.approx((10.32, 0.24))


def test_a_gain_that_only_some_share_sets_their_weight():
    poor, good = M([10.02, 9.98], 0.02) * M(1, 0.02), M(9.8, 0.01)
    # In the weights the gain acts on the mean, and in the uncertainty on the readings.
    value = 9.8
    for _ in range(10):
        weights = 1 / np.array([0.02**2 / 2 + (0.02 * value) ** 2, 0.01**2])
        value = np.average([10, 9.8], weights=weights)
    assert_is(us.weighted_mean([*poor, good]), value, np.average([poor.mean(), good], weights=weights).u)


def test_scatter_that_an_instruments_error_covers_is_no_disagreement():
    values = us.Instrument("meter", absolute=0.1, resolution=0.01).read([10.02, 10.05, 9.99, 10.03])
    assert_is(us.weighted_mean(values), "10.0225", f"{np.sqrt(0.105**2 - 0.01**2 / 12 + 0.000625 / 4):.7f}")
    first, second = us.Instrument("first", absolute=0.1), us.Instrument("second", absolute=0.1)
    mean = us.weighted_mean([*first.read([10, 10.01]), second.read(10.05)])
    stated = 0.01 * np.array([[1, 1, 0], [1, 1, 0], [0, 0, 1]])
    assert_with_noise(mean, np.ones((3, 1)), np.array([10, 10.01, 10.05]), stated)


def test_a_trend_that_a_shared_offset_explains_is_no_disagreement():
    current = np.arange(1.0, 6)
    values = (M(10 * current + 1.5, 0.1) - M(0, 1)) / current
    expected, covariance, _ = textbook(np.ones((5, 1)), values.value, us.covariance(values))
    assert_is(us.weighted_mean(values), expected[0], covariance[0, 0] ** 0.5)


def test_a_declared_correlation():
    a, b = us.correlate([M(1, 1), M(2, 2)], 0.8)
    # The weight of b is (1 − 1.6)/(1 + 4 − 3.2), which is negative.
    assert_is(us.weighted_mean([a, b]), 2 / 3, np.sqrt(4 * 0.36 / 1.8))


def test_a_value_that_comes_twice_counts_once():
    a, b = M(10, 0.3), M(10.4, 0.3)
    assert_same(us.weighted_mean([a, a, b]), (a + b) / 2, 1e-5)
    assert_same(us.weighted_mean([a]), a)


def test_an_input_with_unequal_effects_leaves_the_mean_as_good_as_the_best_value():
    values = M([10, 10], 0.01) + M(0, 1) * np.array([0.01, 1])
    covariance = textbook(np.ones((2, 1)), values.value, us.covariance(values))[1]
    assert_is(us.weighted_mean(values), 10, covariance[0, 0] ** 0.5)


def test_peelles_two_values():
    # 1.5 and 1.0, each ± 10 %, with a gain of 20 %. The covariance as it stands gives 0.88.
    values = M([1.5, 1.0], relative=0.1) * M(1, 0.2)
    assert us.weighted_mean(values).value == pytest.approx(15 / 13)
    assert us.weighted_mean(values, weights="full").value == pytest.approx(15 / 17)
    assert us.weighted_mean(values, weights="model", scale="stated").value == pytest.approx(1.25)


@pytest.mark.parametrize("weights", ["auto", "model", "full", "diagonal", "equal", [1, 0, 2, 3]])
@pytest.mark.parametrize("scale", ["auto", "stated", "scatter", "larger"])
def test_it_is_the_fit_of_a_constant(weights, scale):
    values = M([9.8, 10.1, 10.3, 9.7], [0.2, 0.1, 0.3, 0.2]) * M(1, 0.02) + M(0, 0.1) * np.array([1, 1, 0, 0])
    mean = us.weighted_mean(values, weights=weights, scale=scale)
    constant = us.fit("c", range(4), values, weights=weights, scale=scale)["c"]
    assert (mean.value, mean.u, mean.dof) == pytest.approx((constant.value, constant.u, constant.dof))


def test_plain_values_with_weights_or_the_scatter():
    assert_is(us.weighted_mean([1, 2, 6], scale="scatter"), 3, (7 / 3) ** 0.5)
    assert_is(us.weighted_mean([1, 2, 6], weights=[2, 1, 1]), 2.5, (17 / 2 / 4) ** 0.5)


def test_units():
    assert str(us.weighted_mean(["1.00 ± 0.05 m", "102 ± 5 cm"])) == "(1.01 ± 0.04) m"
    assert str(us.weighted_mean(M([20, 21], 0.5, "°C"))) == "(20.5 ± 0.4) °C"


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        (M([10, 12], 0.1), "disagree"),
        (M([10, 12], 0.1) * M(1, 0.3), "disagree"),
        (M(np.tile([10, 10.3], 300), 0.1) * M(1, 0.02), "disagree"),
        (us.Instrument("meter", absolute=0.01).read([9, 10, 11, 12]), "disagree"),
        (np.array([10, 10.01, 11, 11.01]) + M([0, 0], 0.01)[[0, 0, 1, 1]], "disagree"),
        (us.from_counts([90, 110]), r"bias.*\.mean\(\).*poisson"),
        (us.from_counts([90, 110]) / 60, "bias"),
        (M([10, 10.1], [0, 0.1]), "exact"),
        (M([10, 12], 0.1, systematic=True), "disagree"),
        ([M(10, 0.1), M(12, 0.1, systematic=True)], "disagree"),
    ],
)
@pytest.mark.filterwarnings("ignore:The points at index")
def test_warnings(values, cause):
    with pytest.warns(us.FitWarning, match=cause) as caught:
        us.weighted_mean(values)
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ([], "list or a vector"),
        (M(1, 0.1), "list or a vector"),
        ([1, 2, 3], "from_readings"),
        (M([1, np.nan], 0.1), "index 1"),
        (us.from_counts([0, 3]), "count of zero"),
        (M([1, 2, 3], [0, 0, 1]), "differ although they are exact"),
        ([M(1, 0.1, "m"), M(1, 0.1, "s")], "dimensions"),
    ],
)
def test_bad_input(values, cause):
    with pytest.raises(us.UnsicherError, match=cause):
        us.weighted_mean(values)
