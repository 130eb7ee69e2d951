"""Peaks of spectra and of running sums. All data are simulated."""

import numpy as np
import pytest

import unsicher as us
from unsicher import Measurement

WINDOWS = [None, "hann", "flattop"]
T = np.arange(200) / 200


def sine(frequency, amplitude=2.0, phase=1.0, t=T):
    return amplitude * np.sin(2 * np.pi * frequency * t + phase)


def rms(values):
    return np.sqrt(np.mean(np.square(values), axis=0))


@pytest.mark.parametrize("u", [0, 0.3])
@pytest.mark.parametrize("window", WINDOWS)
def test_a_line_is_found_nearly_as_precisely_as_can_be(window, u):
    random, misses, stated, plain = np.random.default_rng(1), [], [], []
    for frequency in np.linspace(30, 31, 25):
        y = 5 + sine(frequency, phase=random.uniform(0, 7)) + random.normal(0, 0.3, T.size)
        s = us.spectrum(T, Measurement(y, u), window=window)
        line, top = us.find_peaks(s), us.find_peaks(s.frequency, s.amplitude)
        assert len(line) == len(top) == 1
        misses.append([line.positions.value[0] - frequency, line.heights.value[0] - 2])
        stated.append([line.positions.u[0], line.heights.u[0]])
        plain.append((top.positions.value[0] - frequency) / top.positions.u[0])
    assert np.all(abs(rms(np.divide(misses, stated)) - 1) < 0.4)
    assert rms(plain) < 1.4
    # The bounds of Cramér and Rao.
    assert np.all(rms(stated) < 1.25 * 0.3 * np.sqrt(np.array([24 / (4 * np.pi) ** 2, 2]) / T.size))


@pytest.mark.parametrize("window", [*WINDOWS, "hamming", "blackman", ("kaiser", 8)])
@pytest.mark.parametrize("frequency", [30, 30.37])
def test_side_lobes_rounding_and_an_offset_are_no_peaks(window, frequency):
    peaks = us.find_peaks(us.spectrum(T, 3 + sine(frequency), window=window))
    np.testing.assert_allclose([*peaks.positions.value, *peaks.heights.value], [frequency, 2], rtol=1e-9)


def test_beats_that_die_away():
    y = np.exp(-T) * (sine(20.3) + sine(24.6, 1.5, 2)) + np.random.default_rng(0).normal(0, 0.01, T.size)
    s = us.spectrum(Measurement(T, unit="ms"), Measurement(y, 0.01, "cm"))
    peaks = us.find_peaks(s)
    assert np.all(abs(peaks.positions.value - [20300, 24600]) < np.minimum(3 * peaks.positions.u, 3))
    assert np.all(abs(peaks.heights.value - np.exp(-T).mean() * np.array([2, 1.5])) < 3 * peaks.heights.u)
    assert us.find_peaks(s, count=1).positions.value == pytest.approx(peaks.positions.value[:1])


def test_a_gain_and_a_clock_pass_through():
    y = sine(30.4) + np.random.default_rng(0).normal(0, 0.1, T.size)
    gain, clock = Measurement(1, 0.05), Measurement(1, 0.01)
    plain, peaks = us.find_peaks(us.spectrum(T, y)), us.find_peaks(us.spectrum(T * clock, y * gain))
    assert (peaks.positions * clock).u == pytest.approx(plain.positions.u)
    assert (peaks.heights / gain).u == pytest.approx(plain.heights.u)
    assert "scatter" in str(us.budget(plain.heights[0]))


def test_the_floor_follows_a_formula_and_is_no_uncertainty():
    s = us.spectrum(T, sine(30.4) + np.random.default_rng(0).normal(0, 0.1, T.size), window="flattop")
    assert not s.amplitude.u.any()
    assert len(us.find_peaks(s.frequency[5:], s.amplitude[5:] ** 2)) == 1


def test_a_broad_peak_is_read_from_the_amplitudes():
    pulse = np.exp(-(((T - 0.5) / 0.04) ** 2)) * sine(50) + np.random.default_rng(0).normal(0, 0.01, T.size)
    s = us.spectrum(T, Measurement(pulse, 0.01))
    peaks = us.find_peaks(s)
    assert peaks.positions.value == pytest.approx(us.find_peaks(s.frequency, s.amplitude).positions.value)
    assert peaks.heights.value == pytest.approx([2 * 0.04 * np.sqrt(np.pi)], rel=0.02)


def test_peaks_of_a_running_sum():
    t, noise = np.arange(1000) / 100, np.random.default_rng(0).normal(0, 0.03, 1000)
    peaks = us.find_peaks(t, us.cumulative_trapezoid(Measurement(np.cos(2 * np.pi * t) + noise, 0.03), t))
    assert np.all(abs(peaks.positions.value - np.arange(0.25, 10)) < np.minimum(4 * peaks.positions.u, 0.01))
    assert not us.find_peaks(t, np.cumsum(Measurement(noise, 0.03)))


@pytest.mark.parametrize("frequency", [3.3, 4.41, 5.5])
def test_amplitudes_alone_doubt_a_line_between_bins(frequency):
    for phase in range(4):
        s = us.spectrum(T, Measurement(sine(frequency, phase=phase), 0.02))
        peaks = us.find_peaks(s.frequency, s.amplitude)
        assert abs(peaks.positions.value - frequency) < 3 * peaks.positions.u
        assert abs(peaks.heights.value - 2) < 3 * peaks.heights.u
