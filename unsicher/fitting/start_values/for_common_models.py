"""Start values for the common models. Each guess gives a few sets of the parameters that do not enter linearly."""

import math

import numpy as np

from unsicher.core.floats import Floats, Numbers
from unsicher.fitting.model.guess import Guesses
from unsicher.fitting.start_values.curve_features import dominant_frequencies, peaks
from unsicher.fitting.start_values.swings import spacings

_FWHM_PER_SIGMA = math.sqrt(8 * math.log(2))


def _span(x: Floats) -> float:
    return float(np.ptp(x)) or 1.0


def decay(x: Floats, y: Floats) -> Guesses:
    return [{"tau": sign * _span(x) * share} for sign in (1, -1) for share in np.geomspace(1e-3, 30, 16)]


def power(x: Floats, y: Floats) -> Guesses:
    usable = (x > 0) & (y * np.median(y) > 0)
    exponents = [-2.0, -1.0, 0.5, 1.0, 2.0]
    if np.unique(x[usable]).size > 1:
        logs = np.log(x[usable]) - np.log(x[usable]).mean()
        exponents.append(float(logs @ np.log(np.abs(y[usable])) / (logs @ logs)))
    return [{"exponent": exponent} for exponent in exponents]


def peak(x: Floats, y: Floats) -> Guesses:
    return [{"center": center, "fwhm": width, "sigma": width / _FWHM_PER_SIGMA} for center, width in peaks(x, y)]


def _phase(x: Floats, y: Floats, frequency: float, envelope: Numbers = 1.0) -> float:
    angles = 2 * math.pi * frequency * x
    design = np.column_stack([envelope * np.sin(angles), envelope * np.cos(angles), np.ones(x.size)])
    along_sine, along_cosine, _ = np.linalg.lstsq(design, y)[0]
    return math.atan2(along_cosine, along_sine)


def _frequencies(x: Floats, y: Floats) -> list[float]:
    # With less than a period, the spectrum has no peak of its own.
    return [*dominant_frequencies(x, y, 3, spacings(x)[0]), 0.3 / _span(x), 0.7 / _span(x)]


def oscillation(x: Floats, y: Floats) -> Guesses:
    return [{"frequency": frequency, "phase": _phase(x, y, frequency)} for frequency in _frequencies(x, y)]


def damped_oscillation(x: Floats, y: Floats) -> Guesses:
    return [
        {"tau": tau, "frequency": frequency, "phase": _phase(x, y, frequency, np.exp((x.min() - x) / tau))}
        for frequency in _frequencies(x, y)
        for tau in _span(x) * np.array([0.03, 0.15, 0.7, 4.0])
    ]
