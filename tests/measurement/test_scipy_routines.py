"""SciPy's routines either work on measurements, or fail with our advice."""

import numpy as np
import pandas as pd
import pytest
import scipy
from scipy import fft, integrate, interpolate, linalg, ndimage, optimize, signal, special, stats

import unsicher as us
from unsicher import Measurement

T = np.linspace(1, 3, 9)
Y = Measurement(np.sin(2 * T) + 2, 0.01)
A = Measurement(1.3, 0.1)
TIED = Measurement([1, 2, 2, 3, 3, 4, 5, 6, 7], 0.1)
NEWER_SCIPY = pytest.mark.skipif(
    np.lib.NumpyVersion(scipy.__version__) < "1.17.0", reason="this SciPy refuses objects here, or warns of them"
)


@pytest.mark.parametrize(
    ("call", "routine", "advice"),
    [
        (lambda: stats.linregress(T, Y), "linregress", "us.fit_line"),
        (lambda: stats.linregress(T, list(Y)), "linregress", "us.fit_line"),
        (lambda: stats.linregress(T, pd.Series(Y, dtype="measurement")), "linregress", "us.fit_line"),
        (lambda: stats.norm.pdf(A), "pdf", "ndtr"),
        (lambda: stats.norm(0, 1).cdf(Y), "cdf", "ndtr"),
        (lambda: stats.norm.fit(Y), "fit", "us.fit_distribution"),
        (lambda: stats.pearsonr(T, Y), "pearsonr", "us.pearson"),
        (lambda: stats.spearmanr(T, TIED), "spearmanr", ".value"),
        (lambda: stats.spearmanr(T, list(TIED)), "spearmanr", ".value"),
        (lambda: optimize.curve_fit(lambda t, a: a * t, T, Y), "curve_fit", "us.fit"),
        (lambda: optimize.curve_fit(lambda t, a: a * t + A, T, Y.value), "curve_fit", "us.fit"),
        (lambda: optimize.brentq(lambda x: x * x - A, 0, 3), "brentq", "us.solve"),
        (lambda: optimize.newton(lambda x: x * x - A, 1), "newton", "us.solve"),
        (lambda: integrate.quad(np.sin, 0, A), "quad", "us.propagate"),
        (lambda: integrate.simpson(T, x=Y), "simpson", "us.cumulative_trapezoid"),
        (lambda: interpolate.interp1d(T, Y), "interp1d", "np.interp"),
        (lambda: interpolate.interp1d(T, Y.value)(A), "interp1d", "np.interp"),
        (lambda: interpolate.CubicSpline(T, Y), "CubicSpline", "np.interp"),
        (lambda: signal.find_peaks(Y), "find_peaks", "us.find_peaks"),
        (lambda: signal.savgol_filter(Y, 5, 2), "savgol_filter", "np.convolve"),
        (lambda: ndimage.gaussian_filter1d(Y, 1), "gaussian_filter1d", "np.convolve"),
        (lambda: fft.rfft(Y), "rfft", "np.fft.rfft"),
        (lambda: linalg.inv(Y.reshape(3, 3)), "inv", "np.linalg"),
        (lambda: linalg.solve_triangular(Y.reshape(3, 3), T[:3]), "solve_triangular", "us.propagate"),
        (lambda: special.spherical_jn(1, A), "spherical_jn", "jv"),
    ],
)
def test_advice(call, routine, advice):
    with pytest.raises((TypeError, AttributeError), match=f"SciPy's {routine} needs plain numbers.*{advice}"):
        call()


@pytest.mark.parametrize(
    "routine",
    [
        stats.sem,
        pytest.param(stats.gmean, marks=NEWER_SCIPY),
        special.zeta,
        linalg.norm,
        lambda y: special.jvp(1, y),
        lambda y: integrate.simpson(y, x=T),
        lambda y: integrate.trapezoid(y, T),
        lambda y: integrate.cumulative_trapezoid(y, T, initial=0),
        pytest.param(lambda y: signal.convolve(y, [0.5, 0.5]), marks=NEWER_SCIPY),
    ],
)
def test_routines_that_only_calculate_agree_with_differences(routine):
    y = Y + 2
    found, expected = Measurement(routine(y)), us.propagate(routine)(y)
    assert found.value == pytest.approx(expected.value)
    assert found.sensitivity(Y) == pytest.approx(expected.sensitivity(Y), abs=1e-8)


def test_what_loses_nothing_passes():
    assert stats.spearmanr(T, Y).statistic == pytest.approx(stats.spearmanr(T, Y.value).statistic)
    assert optimize.curve_fit(lambda t, a: a * t, T, Measurement(2 * T + 0.01))[0] == pytest.approx(2, 0.01)
    assert optimize.brentq(lambda x: x - np.asarray(Y)[0].value, 0, 9) == pytest.approx(Y.value[0])


def test_the_advice_to_wrap_works():
    assert us.propagate(stats.norm.cdf)(A).u == pytest.approx(special.ndtr(A).u)


@pytest.mark.parametrize("kind", [Measurement, list, us.to_series])
@pytest.mark.parametrize(
    "routine",
    [
        lambda y: stats.sem(y, nan_policy="omit"),
        lambda y: stats.sem(y, 0, 1, "raise"),
        lambda y: stats.gmean(y, nan_policy="omit"),
        lambda y: stats.spearmanr(T, y),
        lambda y: stats.percentileofscore(y, 2),
        stats.rankdata,
    ],
)
def test_a_nan_that_scipy_would_overlook(routine, kind):
    with pytest.raises(TypeError, match="cannot see the NaN"):
        routine(kind(np.where(T == 2, np.nan, Y)))


@pytest.mark.parametrize("routine", [fft.fft, lambda z: linalg.inv(z.reshape(3, 3)), lambda z: stats.linregress(T, z)])
def test_advice_for_complex_values(routine):
    with pytest.raises(TypeError, match=r"SciPy's \w+ needs plain numbers"):
        routine(T + 1j * Y)
