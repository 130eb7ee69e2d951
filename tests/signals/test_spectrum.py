"""All signals here are simulated, but for the one file from phyphox."""

import numpy as np
import pytest

import unsicher as us
from unsicher import Measurement

T = np.arange(400) / 200


def wave(t, frequency=20, amplitude=3, phase=0.7):
    return amplitude * np.cos(2 * np.pi * frequency * t + phase)


@pytest.mark.parametrize("window", [None, "hann", "hanning", "flattop", ("kaiser", 12), np.blackman(400)], ids=range(6))
def test_a_sine_at_a_bin_shows_its_amplitude_and_phase(window):
    s = us.spectrum(Measurement(1000 * T + 7, unit="ms"), Measurement(wave(T) - 1, 0.1, "V"), window=window)
    assert [str(each.unit) for each in (s.frequency, s.amplitude, s.phase)] == ["Hz", "V", "rad"]
    np.testing.assert_allclose(s.frequency.value, np.arange(201) / 2)
    np.testing.assert_allclose([s.amplitude.value[40], s.phase.value[40], s.amplitude.value[0]], [3, 0.7, 1], 1e-4)


@pytest.mark.parametrize("size", [2, 3, 8, 9])
def test_the_bins_add_up_to_the_signal(size):
    t, y = np.arange(size) / 7, np.random.default_rng(size).normal(size=size)
    s = us.spectrum(t, y)
    np.testing.assert_allclose(wave(t[:, None], s.frequency.value, s.amplitude.value, s.phase.value).sum(axis=1), y)


@pytest.mark.parametrize(("window", "jitter"), [(None, 0), ("hann", 0), ("hann", 0.4)])
def test_the_uncertainties_are_those_of_repeated_experiments(window, jitter):
    random = np.random.default_rng(0)
    t, u = T + random.uniform(-jitter, jitter, T.size) * (T > 0) * (T[-1] > T) / 200, np.linspace(0.1, 0.5, T.size)
    options = {"window": window, "resample": True}
    s = us.spectrum(t, Measurement(wave(t, 60), u), **options)
    trials = [us.spectrum(t, wave(t, 60) + random.normal(0, u), **options) for _ in range(300)]
    for name, truth in (("amplitude", 3), ("phase", 0.7)):
        found = [getattr(trial, name).value[120] for trial in trials]
        assert getattr(s, name).u[120] == pytest.approx(np.std(found), rel=0.13)
        # Straight lines alone would lose a quarter of the amplitude. What is left depends on the chance of the times.
        assert np.mean(found) == pytest.approx(truth, abs=0.06 if jitter else 0.007)


def test_a_gain_reaches_the_amplitude_and_a_clock_the_frequency():
    s = us.spectrum(T * Measurement(1, 0.02), wave(T) * Measurement(1, 0.01))
    assert [s.frequency[40].relative, s.amplitude[40].relative] == pytest.approx([0.02, 0.01])
    assert s.phase[40].u < 1e-12


def test_errors_of_the_single_times_count():
    u = np.where((T > 0) & (T[-1] > T), 1e-4, 0)
    late = np.random.default_rng(0).normal(0, u, (3000, T.size))
    amplitudes = np.abs(np.fft.rfft(wave(T + late, 70))[:, 140]) / 200
    assert us.spectrum(Measurement(T, u), wave(T, 70)).amplitude[140].u == pytest.approx(amplitudes.std(), rel=0.06)


def test_rounded_times_count_as_even():
    t = np.arange(300) / 30
    assert us.spectrum(t.round(3), wave(t, 2)).amplitude.value[20] == pytest.approx(3)


def test_a_file_from_phyphox_needs_resampling(reference):
    table = us.read_table(reference / "lab-files" / "phyphox_linear_acceleration.csv")
    t = table["Time"]
    with pytest.raises(us.UnsicherError, match="resample=True"):
        us.spectrum(t, table["Linear Acceleration x"])
    frequency = us.spectrum(t, table["Linear Acceleration x"], resample=True).frequency[500].value
    assert us.spectrum(t, wave(t.value, frequency), resample=True).amplitude[500].value == pytest.approx(3, rel=0.005)


def test_gaps_warn():
    t = np.delete(T, np.arange(100, 150))
    with pytest.warns(UserWarning, match="13 % of the time"):
        us.spectrum(t, wave(t), resample=True)


def test_empty_bins_do_not_warn():
    s = us.spectrum(T, Measurement(np.ones(400), 0.1, "°C"))
    assert s.amplitude[0].to("°C").value == pytest.approx(1)
    np.testing.assert_allclose(s.amplitude.u[1:-1], 0.1 * np.sqrt(2 / 400))
    assert "Amplitudes in the noise are biased" in str(s)
    assert len(s.format("csv").splitlines()) == 202


@pytest.mark.parametrize("u", [0, 0.5])
def test_find_peaks_on_a_long_signal(u):
    t = np.arange(50_000) / 1000
    y = wave(t, 50.007) + wave(t, 123.45, 0.3) + np.random.default_rng(0).normal(0, 0.5, t.size)
    s = us.spectrum(Measurement(t, unit="s"), Measurement(y, u, "V"), window="hann")
    for peaks in (us.find_peaks(s), us.find_peaks(s.frequency, s.amplitude)):
        assert np.all(abs(peaks.positions.value - [50.007, 123.45]) < np.minimum(3 * peaks.positions.u, 0.002))
        np.testing.assert_allclose(peaks.heights.value, [3, 0.3], rtol=0.05)


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: us.spectrum(T, T[1:]), us.UnsicherError, "one length"),
        (lambda: us.spectrum([0], [1]), us.UnsicherError, "at least 2"),
        (lambda: us.spectrum(T[::-1], T, resample=True), us.UnsicherError, "must rise"),
        (lambda: us.spectrum(T, np.where(T == 1, np.nan, T)), us.UnsicherError, r"y\[200\] is nan"),
        (lambda: us.spectrum(T, T, window="han ning"), us.UnsicherError, "no window"),
        (lambda: us.spectrum(T, T, window=[1, 2]), us.UnsicherError, "400 finite weights"),
        (lambda: us.spectrum(T, T, resample="yes"), TypeError, "True or False"),
        (lambda: us.spectrum(T, 1j * T), TypeError, "np.fft.fft"),
        (lambda: us.spectrum(T, Measurement(T, unit="dBm")), us.UnitError, "level"),
        (lambda: us.find_peaks(T), TypeError, "a spectrum alone"),
    ],
)
def test_bad_input(call, error, words):
    with pytest.raises(error, match=words):
        call()
