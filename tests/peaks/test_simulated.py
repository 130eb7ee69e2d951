"""Simulated curves, whose true peaks come from the same function on a fine grid."""

import numpy as np
import pytest
from scipy import ndimage, signal

import unsicher as us
from unsicher import Measurement

pytestmark = pytest.mark.filterwarnings("error")
X = np.linspace(0, 10, 400)


def gauss(x, center=0.0, width=1.0):
    return np.exp(-4 * np.log(2) * ((x - center) / width) ** 2)


TWO = gauss(X, 3, 0.6) + 0.6 * gauss(X, 7, 0.4)
# Each is about 1 high and 1 wide.
SHAPES = {
    "gaussian": gauss,
    "lorentzian": lambda x: 1 / (1 + 4 * x**2),
    "skewed": lambda x: np.exp(1 - 2.45 * x - np.exp(-2.45 * x)),
    "franck-hertz": lambda x: 0.12 * x + (1 + 0.1 * x) * np.sin(np.pi * x / 2) ** 2,
    "damped": lambda x: 0.7 * np.exp(-x / 8) * np.cos(np.pi * x),
}


def assert_standard(pulls, bias=0.3):
    assert abs(np.mean(pulls)) < bias
    assert 0.7 < np.std(pulls) < 1.3


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(("across", "noise", "is_stated"), [(6, 0.02, True), (30, 0.1, False), (100, 0.003, False)])
def test_pulls(shape, across, noise, is_stated):
    rng, curve, pulls = np.random.default_rng(1), SHAPES[shape], []
    while len(pulls) < 100:
        x = np.arange(-3.6, 3.6, 1 / across) + rng.random() / across
        fine = np.linspace(x[0], x[-1], 50_001)
        tops, about = signal.find_peaks(curve(fine), width=0)
        y = curve(x) + rng.normal(0, noise, x.size)
        peaks = us.find_peaks(x, Measurement(y, noise) if is_stated else y)
        assert len(peaks) == tops.size
        truths = fine[tops], curve(fine[tops]), about["widths"] * (fine[1] - fine[0])
        results = peaks.positions, peaks.heights, peaks.widths
        pulls += zip(*((m.value - truth) / m.u for m, truth in zip(results, truths, strict=True)), strict=True)
    positions, heights, widths = np.transpose(pulls)
    assert_standard(positions)
    assert_standard(heights, bias=0.5)
    assert_standard(widths, bias=0.7)


def repeated(rng):
    x = np.round(rng.uniform(0, 10, 1500), 1)
    return x, gauss(x, 3, 0.6) + 0.6 * gauss(x, 7, 0.4) + rng.normal(0, 0.03, x.size)


METER = us.Instrument("meter", "V", resolution=0.001, digits=2, relative=0.05)
NOISES = {
    "counts": lambda rng: (X, us.from_counts(rng.poisson(2 + 200 * TWO))),
    "plain counts": lambda rng: (X, rng.poisson(0.2 + 200 * TWO)),
    "rates": lambda rng: (X, rng.poisson(20 + 2000 * TWO) / 7.3),
    "relative": lambda rng: (X, (0.1 + TWO) * rng.normal(1, 0.03, X.size)),
    "rounded": lambda rng: (X, np.round(50 * TWO + rng.random() + rng.normal(0, 0.3, X.size))),
    "data sheet": lambda rng: (X, METER.read(np.round(rng.normal(TWO, 0.01), 3))),
    "running mean": lambda rng: (X, ndimage.uniform_filter1d(rng.normal(TWO, 0.05), 3)),
    "stated running mean": lambda rng: (
        X[2:-2],
        np.convolve(Measurement(rng.normal(TWO, 0.05), 0.05), [0.2] * 5, "valid"),
    ),
    "errors of x": lambda rng: (Measurement(rng.normal(X, 0.01), 0.01), Measurement(rng.normal(TWO, 0.005), 0.005)),
    "repeated x": repeated,
}


@pytest.mark.parametrize("kind", NOISES)
def test_kinds_of_noise(kind):
    rng = np.random.default_rng(2)
    found = [us.find_peaks(*NOISES[kind](rng)).positions for _ in range(40)]
    assert {each.size for each in found} == {2}
    assert_standard([(each.value - [3, 7]) / each.u for each in found])


@pytest.mark.parametrize("size", [10, 60, 1000, 30_000])
def test_noise_has_no_peaks(size):
    rng, x = np.random.default_rng(3), np.linspace(0, 3, size)
    for _ in range(1 if size > 1000 else 10):
        noise = rng.normal(size=size)
        for y in (noise, Measurement(noise, 1), noise + np.exp(x), rng.rayleigh(size=size), rng.poisson(3, size)):
            assert len(us.find_peaks(x, y)) == 0


def test_uneven_smoothed_or_rounded_noise_has_no_peaks():
    rng, x = np.random.default_rng(4), np.linspace(0, 10, 3000)
    noise = rng.normal(size=x.size)
    smoothed = (
        ndimage.uniform_filter1d(noise, 10),
        ndimage.gaussian_filter1d(noise, 2),
        signal.lfilter(1, [1, -0.9], noise),
    )
    for y in (*smoothed, noise * (0.1 + x), rng.poisson(1e4 * np.exp(-x)), np.round(x + 0.2 * noise)):
        assert len(us.find_peaks(x, y)) == 0


@pytest.mark.parametrize(("size", "first"), [(30, 8), (200, 3)])
def test_counts_that_die_away_have_no_peaks(size, first):
    rng, x = np.random.default_rng(9), np.linspace(0, 12, size)
    assert sum(len(us.find_peaks(x, rng.poisson(first * np.exp(-x)))) > 0 for _ in range(100)) <= 2


@pytest.mark.parametrize(("height", "width"), [(100, 9), (500, 3.5)])
def test_plain_counts_on_a_background_of_zero(height, width):
    rng, x = np.random.default_rng(10), np.arange(60)
    found = [us.find_peaks(x, rng.poisson(height * gauss(x, 20.3, width))).positions for _ in range(150)]
    assert {each.size for each in found} == {1}
    assert_standard([(each.value - 20.3) / each.u for each in found])


def test_narrow_and_broad_peaks_in_one_trace():
    x = np.linspace(0, 10, 20_000)
    y = 0.1 * gauss(x, 3, 2) + gauss(x, 4.5, 0.003) + gauss(x, 8, 0.05)
    peaks = us.find_peaks(x, np.random.default_rng(5).normal(y, 0.08))
    assert np.all(np.abs(peaks.positions.value - [3, 4.5, 8]) < 3 * peaks.positions.u)
    assert peaks.widths.value == pytest.approx([2, 0.003, 0.05], rel=0.2)


@pytest.mark.parametrize("offset", [0, 0.25, 0.5])
@pytest.mark.parametrize("window", [np.ones, np.hanning])
def test_lines_of_a_spectrum(window, offset):
    turns, lines = np.arange(2048) / 2048, np.array([100, 300]) + offset
    trace = np.sin(2 * np.pi * np.outer(turns, lines)) @ [1, 0.6] + np.random.default_rng(6).normal(0, 0.5, turns.size)
    found = us.find_peaks(np.arange(1025), np.abs(np.fft.rfft(window(turns.size) * trace))).positions
    assert np.all(np.abs(found.value - lines) < 2 * found.u)
    assert np.all(found.u < 0.3)


@pytest.mark.parametrize("period", [4.3, 10, 50])
def test_an_oscillation_is_no_noise(period):
    t = np.arange(300.0)
    found = us.find_peaks(t, np.random.default_rng(7).normal(np.sin(2 * np.pi * t / period), 0.02)).positions
    assert found.value == pytest.approx(np.arange(period / 4, 298, period), abs=period / 50)


def test_a_flat_top_may_be_anywhere_on_its_plateau():
    rng = np.random.default_rng(8)
    for _ in range(20):
        (position,) = us.find_peaks(X, rng.normal(abs(X - 3) < 1, 0.02)).positions
        assert (position.value, position.u) == pytest.approx((3, 2 / 12**0.5), abs=0.1)
