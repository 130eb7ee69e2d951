"""Common models for `us.fit`. Each finds its own start values, and can be called as any function.

>>> t = np.arange(6.0)
>>> us.fit(us.models.exponential, t, Measurement(8 * 0.5**t, 0.1))["tau"]
1.44 ± 0.04
"""

from __future__ import annotations as _annotations

import math as _math

import numpy as _np

from unsicher.fitting import peak_models as _peak_models
from unsicher.fitting.hints import CommonModel as _CommonModel
from unsicher.fitting.model.guess import guessed_by as _guessed_by
from unsicher.fitting.start_values import for_common_models as _guesses

__all__ = ["damped_sine", "exponential", "exponential_offset", "gaussian", "lorentzian", "peaks", "power_law", "sine"]

_Operand = _peak_models.Operand


@_guessed_by(_guesses.decay)
def exponential(x: _Operand, amplitude: _Operand, tau: _Operand) -> _Operand:
    """amplitude·exp(−x/tau). A growth has a negative tau.

    >>> us.models.exponential(0, Measurement(5, 0.3), 2)
    5.0 ± 0.3
    """
    return amplitude * _np.exp(-x / tau)


@_guessed_by(_guesses.decay)
def exponential_offset(x: _Operand, amplitude: _Operand, tau: _Operand, offset: _Operand) -> _Operand:
    """amplitude·exp(−x/tau) + offset.

    >>> us.models.exponential_offset(0, Measurement(5, 0.3), 2, 1)
    6.0 ± 0.3
    """
    return amplitude * _np.exp(-x / tau) + offset


@_guessed_by(_guesses.power)
def power_law(x: _Operand, amplitude: _Operand, exponent: _Operand) -> _Operand:
    """amplitude·x^exponent. In a fit, x counts as a number in its unit, so amplitude is the value at x = 1.

    >>> us.models.power_law(3, Measurement(2, 0.1), 2)
    18.0 ± 0.9
    """
    return amplitude * x**exponent


@_guessed_by(_guesses.peak)
def gaussian(x: _Operand, amplitude: _Operand, center: _Operand, sigma: _Operand, background: _Operand) -> _Operand:
    """amplitude·exp(−(x − center)²/(2·sigma²)) + background. Its area is √(2π)·amplitude·sigma.

    >>> us.models.gaussian(4, Measurement(5, 0.3), 4, 2, 1)
    6.0 ± 0.3
    """
    return amplitude * _peak_models.gaussian_shape(x - center, sigma) + background


@_guessed_by(_guesses.peak)
def lorentzian(x: _Operand, amplitude: _Operand, center: _Operand, fwhm: _Operand, background: _Operand) -> _Operand:
    """amplitude/(1 + (2·(x − center)/fwhm)²) + background, with fwhm the full width at half height.

    >>> us.models.lorentzian(5, Measurement(8, 0.6), 4, 2, 1)
    5.0 ± 0.3
    """
    return amplitude * _peak_models.lorentzian_shape(x - center, fwhm) + background


def peaks(n: int, shape: str = "gaussian", background: str = "constant") -> _CommonModel:
    """The model of n peaks on a background. A fit numbers them by their centres, but for those that you name.

    shape: "gaussian", with the parameters amplitude1, center1, sigma1, amplitude2, …; "lorentzian", with fwhm1 for
        sigma1; or "voigt", with sigma1 and gamma1, the half width of its Lorentzian. An amplitude is a height.
    background: "none"; "constant", the parameter background; or "linear", for background + slope·x

    >>> x = np.arange(40.0)
    >>> model = us.models.peaks(2, background="none")
    >>> fit = us.fit(model, x, Measurement(model(x, 5, 27, 3, 8, 12, 2), 0.1))
    >>> fit["center1"], fit["center2"]
    (12.000 ± 0.019, 27.00 ± 0.04)
    """
    return _peak_models.PeakSum(n, shape, background)


def _swing(x: _Operand, frequency: _Operand, phase: _Operand) -> _Operand:
    cycles = frequency * x
    # As a pure number, or with x in ° the product would count as an angle itself.
    return _np.sin(2 * _math.pi * (cycles.to(None) if hasattr(cycles, "to") else cycles) + phase)


@_guessed_by(_guesses.oscillation)
def sine(x: _Operand, amplitude: _Operand, frequency: _Operand, phase: _Operand, offset: _Operand) -> _Operand:
    """amplitude·sin(2π·frequency·x + phase) + offset, with the phase in radians.

    >>> us.models.sine(0.25, Measurement(5, 0.3), 1, 0, 1)
    6.0 ± 0.3
    """
    return amplitude * _swing(x, frequency, phase) + offset


@_guessed_by(_guesses.damped_oscillation)
def damped_sine(
    x: _Operand, amplitude: _Operand, tau: _Operand, frequency: _Operand, phase: _Operand, offset: _Operand
) -> _Operand:
    """amplitude·exp(−x/tau)·sin(2π·frequency·x + phase) + offset, with the phase in radians.

    >>> us.models.damped_sine(0, Measurement(8, 0.6), 2, 1, np.pi / 6, 1)
    5.0 ± 0.3
    """
    return amplitude * _np.exp(-x / tau) * _swing(x, frequency, phase) + offset
