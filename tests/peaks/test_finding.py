import pickle

import numpy as np
import pandas as pd
import pytest

import unsicher as us
from tests.peaks.test_simulated import TWO, X, gauss
from unsicher import Measurement

pytestmark = pytest.mark.filterwarnings("error")
NOISY = np.random.default_rng(0).normal(TWO, 0.02)
VOLTS = Measurement(NOISY, 0.02, "V")


def numbers(peaks):
    return np.array([[each.value, each.u] for each in (peaks.positions, peaks.heights, peaks.widths)])


def test_without_noise():
    peaks = us.find_peaks(list(X), list(TWO))
    assert numbers(peaks)[:, 0] == pytest.approx(np.array([[3, 7], [1, 0.6], [0.6, 0.4]]), abs=1e-6)


def test_the_position_is_the_top_of_y_and_the_width_is_at_half_the_prominence():
    x = np.linspace(4, 12, 200)
    assert us.find_peaks(x, np.sin(x) + x / 2).positions.value == pytest.approx([2 * np.pi + np.arccos(-0.5)])
    # The higher of the two bases is the right end, at −4, so the width is taken at −2.
    assert us.find_peaks(x, -((x - 10) ** 2)).widths.value == pytest.approx([2 * 2**0.5])


def test_dips_mirror_peaks():
    expected = numbers(us.find_peaks(X, VOLTS))
    expected[1, 0] *= -1
    assert numbers(us.find_peaks(X, -VOLTS, dips=True)) == pytest.approx(expected)


def test_order_and_labels():
    expected, order = numbers(us.find_peaks(X, NOISY)), np.random.default_rng(1).permutation(X.size)
    frame = pd.DataFrame({"t": X, "U": NOISY})
    for x, y in ((X[::-1], NOISY[::-1]), (X[order], NOISY[order]), (frame.t, frame.U.iloc[order])):
        assert numbers(us.find_peaks(x, y)) == pytest.approx(expected)


@pytest.mark.parametrize(("origin", "size", "height"), [(1.7e9, 1, 1), (589e-9, 1e-11, 1e-200), (0, 1e30, 1e200)])
def test_any_scale(origin, size, height):
    found = numbers(us.find_peaks(origin + size * X, height * NOISY))
    found[0, 0] -= origin
    assert found / np.reshape([size, height, size], (3, 1, 1)) == pytest.approx(numbers(us.find_peaks(X, NOISY)), 1e-3)


def test_a_calibration_commutes_with_the_search():
    calibration = us.fit_line([0, 5, 10], Measurement([1, 51, 101], 0.5, "keV"))
    in_channels, in_energies = us.find_peaks(X, VOLTS), us.find_peaks(calibration(X), VOLTS)
    for difference in (
        in_energies.positions - calibration(in_channels.positions),
        in_energies.widths - calibration.slope * in_channels.widths,
    ):
        assert np.abs([difference.value, difference.u]).max() < 1e-6


def test_shared_errors_are_no_noise():
    shift, gain, offset = Measurement(0, 3), Measurement(1, 0.5), Measurement(0, 9)
    plain, shared = us.find_peaks(X, NOISY), us.find_peaks(X + shift, NOISY * gain + offset)
    assert (shared.positions - shift).u == pytest.approx(plain.positions.u)
    assert np.diff(shared.positions).u == pytest.approx(np.diff(plain.positions).u)
    assert ((shared.heights - offset) / gain).u == pytest.approx(plain.heights.u)
    assert shared.widths.u == pytest.approx(plain.widths.u)


@pytest.mark.parametrize("moved", ["x", "y"])
def test_sensitivities_are_those_of_moving_the_points(moved):
    pattern, size = np.sin(5 * X), Measurement(0, 1e-7)

    def results(amount):
        x, y = (X + amount * pattern, TWO) if moved == "x" else (X, TWO + amount * pattern)
        peaks = us.find_peaks(x, y + Measurement(np.zeros(X.size), 1e-4))
        return np.concatenate([peaks.positions, peaks.heights, peaks.widths])

    slopes = [us.covariance(each, size) / size.u**2 for each in results(size)]
    assert slopes == pytest.approx((results(1e-7).value - results(0).value) / 1e-7, abs=2e-3)


def test_units():
    peaks = us.find_peaks(Measurement(X, unit="°C"), Measurement(NOISY + 20, 0.02, "°C"), prominence="0.8 °C")
    assert [str(each.unit) for each in (peaks.positions, peaks.heights, peaks.widths)] == ["°C", "°C", "K"]
    assert peaks.heights.value == pytest.approx([21], abs=0.03)


@pytest.mark.parametrize("prominence", [0.8, "800 mV", Measurement(0.8, 0.1, "V")])
def test_prominence(prominence):
    assert us.find_peaks(X, VOLTS, prominence=prominence).positions.value == pytest.approx([3], abs=0.02)


def test_prominence_takes_the_place_of_the_noise():
    x, y = range(9), [0, 1, 0, 2, 0, 3, 0, 1, 0]
    assert len(us.find_peaks(x, y)) == 0
    assert us.find_peaks(x, y, prominence=0.5).positions.value == pytest.approx([1, 3, 5, 7], abs=0.1)
    with pytest.warns(us.FitWarning, match="within the noise"):
        assert len(us.find_peaks(X, VOLTS, prominence=0.06)) > 2


def test_count_keeps_the_most_prominent_in_the_order_of_x():
    y = Measurement(0.5 * gauss(X, 2, 0.5) + gauss(X, 5, 0.5) + 0.2 * gauss(X, 8, 0.5) + 2 * (X > 6.5), 0.01)
    assert us.find_peaks(X, y, count=2).positions.value == pytest.approx([2, 5], abs=0.01)
    with pytest.warns(us.FitWarning, match="Found 3 of the 4 peaks"):
        assert len(us.find_peaks(X, y, count=4)) == 3


@pytest.mark.parametrize("y", [TWO, NOISY])
def test_a_clipped_top(y):
    with pytest.warns(us.FitWarning, match="cut off flat at x = [23]"):
        peaks = us.find_peaks(X, np.minimum(y, 0.7))
    assert peaks.positions.value == pytest.approx([3, 7], abs=0.03)
    assert peaks.heights.value[0] == pytest.approx(0.7)


def test_a_short_series_cannot_refute_its_stated_noise():
    y = Measurement([1, 2, 5, 9, 6, 3, 4, 8, 13, 9, 5, 7, 12, 17, 12], 0.3)
    assert us.find_peaks(np.arange(15), y).positions.value == pytest.approx([3, 8, 13], abs=0.5)


def test_sweeps_that_differ():
    x, lag = np.append(X, X[::-1] + 0.01), np.repeat([0.1, -0.1], X.size)
    noise = np.random.default_rng(0).normal(0, 0.01, x.size)
    assert len(us.find_peaks(x, np.sin(x) + noise)) == 2
    with pytest.warns(us.FitWarning, match="one sweep at a time"):
        us.find_peaks(x, np.sin(x + lag) + noise)


def test_noise_that_was_stated_too_small():
    with pytest.warns(us.FitWarning, match="scatter 10 times"):
        peaks = us.find_peaks(X, Measurement(NOISY, 0.002))
    assert peaks.positions.u == pytest.approx(us.find_peaks(X, VOLTS).positions.u, rel=0.1)


@pytest.mark.parametrize("y", [0 * X, 0 * X + 3, X, np.exp(X), gauss(X, 0), (X - 5) ** 2])
def test_no_peak(y):
    peaks = us.find_peaks(Measurement(X, unit="s"), y)
    assert (len(peaks), peaks.positions.shape, str(peaks.widths.unit)) == (0, (0,), "s")
    assert str(peaks).startswith("No peak was found.")


def test_printing_and_pickling():
    peaks = us.find_peaks(Measurement(X, unit="s"), VOLTS)
    table = us.table({"position": peaks.positions, "height": peaks.heights, "width": peaks.widths}, "latex")
    assert peaks.format("latex") == table
    assert peaks._repr_html_().startswith("<table")
    assert str(us.find_peaks(X, NOISY)).endswith("The noise was estimated from the scatter of y.")
    assert len(us.find_peaks(X, NOISY).format("csv").splitlines()) == 3
    assert (pickle.loads(pickle.dumps(peaks)).positions - peaks.positions).u == pytest.approx([0, 0])


@pytest.mark.parametrize(
    ("x", "y", "options", "error", "message"),
    [
        (X, np.where(X > 5, np.nan, TWO), {}, us.FitError, r"y is NaN at index 200.*np\.isfinite"),
        (X, TWO[1:], {}, us.FitError, "lengths differ"),
        ([1, 1, 2], [1, 2, 1], {}, us.FitError, "at least 3 points"),
        (range(5), [0, 1, 3, 1, 0], {}, us.FitError, "too few to tell a peak from noise"),
        (np.ones((9, 2)), np.ones((9, 2)), {}, us.FitError, "one axis"),
        (X, TWO, {"count": 0}, us.FitError, "count must be"),
        (X, TWO, {"count": 1.5}, us.FitError, "count must be"),
        (X, TWO, {"prominence": -1}, us.FitError, "prominence must be"),
        (X, TWO, {"prominence": "20 %"}, us.UnitError, "y has no unit"),
        (X, VOLTS, {"prominence": "1 m"}, us.UnitError, "does not suit y"),
        (X, TWO, {"dips": "yes"}, TypeError, "True or False"),
    ],
)
def test_bad_input(x, y, options, error, message):
    with pytest.raises(error, match=message):
        us.find_peaks(x, y, **options)
