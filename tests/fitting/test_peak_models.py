"""`us.models.peaks`, on simulated spectra."""

import math
import pickle

import numpy as np
import pytest
import scipy.special
from scipy.integrate import quad
from scipy.optimize import curve_fit

import unsicher as us
from tests.checks import assert_same
from unsicher import Measurement

X = np.linspace(0, 100, 200)
THREE = us.models.peaks(3)
Y = Measurement(np.random.default_rng(0).normal(THREE(X, 40, 25, 2, 100, 50, 3, 60, 70, 2.5, 5), 1), 1)


def voigt(x, sigma, gamma):
    return quad(lambda t: math.exp(-t * t / 2) / ((x - sigma * t) ** 2 + gamma**2), -9, 9, epsabs=0, limit=200)[0]


def test_the_shapes():
    assert us.models.peaks(1)(7, 3, 5, 2, 1) == pytest.approx(3 * math.exp(-0.5) + 1)
    assert us.models.peaks(2, "lorentzian", "none")(6, 8, 5, 2, 10, 9, 3) == pytest.approx(8 / 2 + 10 / 5)
    expected = [3 * voigt(x - 5, 2, 0.7) / voigt(0, 2, 0.7) + 1 + 0.1 * x for x in (5, 7, 20)]
    np.testing.assert_allclose(us.models.peaks(1, "voigt", "linear")([5, 7, 20], 3, 5, 2, 0.7, 1, slope=0.1), expected)


@pytest.mark.parametrize(
    ("shape", "background", "names", "truth"),
    [
        ("gaussian", "linear", "sigma{}", [40, 30, 2, -15, 60, 5, 20, 0.1]),
        ("lorentzian", "none", "fwhm{}", [40, 30, 4, 90, 38, 5]),
        ("voigt", "constant", "sigma{} gamma{}", [40, 30, 2, 1, 90, 60, 1.5, 2, 5]),
    ],
)
def test_names_units_and_covariance(shape, background, names, truth):
    model = us.models.peaks(2, shape=shape, background=background)
    y = np.random.default_rng(1).normal(model(X, *truth), 1)
    fit = us.fit(model, Measurement(X, unit="keV"), Measurement(y, 1, "mV"))
    rest = {"none": [], "constant": ["background"], "linear": ["background", "slope"]}[background]
    assert (
        list(fit.names)
        == [f"{name}".format(i) for i in (1, 2) for name in ["amplitude{}", "center{}", *names.split()]] + rest
    )
    assert [str(p.unit) for p in fit][:3] == ["mV", "keV", "keV"]
    values, covariance = curve_fit(model, X, y, truth, np.ones(X.size), True, xtol=1e-13, ftol=1e-13)
    np.testing.assert_allclose(fit.params.value, values, rtol=1e-6)
    np.testing.assert_allclose(fit.params.u, np.sqrt(np.diag(covariance)), rtol=1e-4)
    at = Measurement(33, 0.5, "keV")
    assert_same(pickle.loads(pickle.dumps(fit))(at), model(at, *fit), 1e-7)


@pytest.mark.parametrize(
    ("options", "centres"),
    [
        ({}, [25, 50, 70]),
        ({"start": {"background": 3}}, [25, 50, 70]),
        ({"bounds": {f"amplitude{i}": (0, None) for i in (1, 2, 3)}}, [25, 50, 70]),
        ({"start": {"center1": 68}}, [70, 25, 50]),
        ({"start": {"center1": 68, "center2": 52, "center3": 27}}, [70, 50, 25]),
        ({"start": {"amplitude1": 90}}, [50, 25, 70]),
        ({"fixed": {"center3": 25}}, [50, 70]),
        ({"fixed": {"amplitude1": 60}}, [70, 25, 50]),
        ({"bounds": {"center1": (60, 80)}}, [70, 25, 50]),
    ],
)
def test_peaks_go_by_their_centres_unless_named(options, centres):
    fit = us.fit(THREE, X, Y, **options)
    assert [fit[name].value for name in fit.names if "center" in name] == pytest.approx(centres, abs=0.1)


def test_pulls_of_counts():
    model, truth = us.models.peaks(2), np.array([12, 35, 4, 6, 55, 5, 1.5])
    x, random = X[::2], np.random.default_rng(2)
    fits = [us.fit(model, x, random.poisson(model(x, *truth)), likelihood="poisson") for _ in range(25)]
    pulls = np.array([(fit.params.value - truth) / fit.params.u for fit in fits])
    assert abs(pulls.mean()) < 0.3
    assert 0.8 < pulls.std() < 1.25


def test_a_voigt_profile_of_gaussians():
    fit = us.fit(us.models.peaks(1, "voigt"), X[:70], Y[:70])
    assert abs(fit["gamma1"].value) < 3 * fit["gamma1"].u


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: us.models.peaks(0), "whole number from 1 on"),
        (lambda: us.models.peaks(2.5), "whole number from 1 on"),
        (lambda: us.models.peaks(2, "gauss"), "choose from 'gaussian', 'lorentzian', 'voigt'"),
        (lambda: us.models.peaks(2, background=None), "choose from 'none', 'constant', 'linear'"),
        (lambda: us.fit(us.models.peaks, X, Y), "how many peaks"),
        (lambda: us.fit(THREE, X, Y, {"center4": 1}), "parameters are amplitude1, center1"),
    ],
)
def test_bad_input(call, words):
    with pytest.raises((us.FitError, TypeError), match=words):
        call()


def test_a_voigt_profile_over_degrees_takes_no_radians():
    x = np.linspace(20, 24, 81)
    y = Measurement(50 * scipy.special.voigt_profile(x - 22, 0.2, 0.1), 0.1)
    fit = us.fit(
        lambda x, area, x0, sigma, gamma: area * scipy.special.voigt_profile(x - x0, sigma, gamma),
        Measurement(x, unit="°"),
        y,
        start=[40, 22, 0.3, 0.2],
    )
    np.testing.assert_allclose([each.to("°").value for each in fit], [50, 22, 0.2, 0.1], rtol=1e-6)
