"""What is known about the functions of `scipy.special`, beyond the few in `rules.py` that formulas may use.

A partial derivative takes the module `s`, the arguments and the function's value `v`. For a function with several
results, `v` and the derivative are tuples. What has no rule here is differentiated numerically.
"""

import math
from typing import Any

import numpy as np

from unsicher.core.floats import Floats
from unsicher.core.rules import Partial, special

_ROOT_PI, _ROOT_2PI, _DEGREE = math.sqrt(math.pi), math.sqrt(2 * math.pi), math.pi / 180


def _voigt_slopes(x: Floats, sigma: Floats, gamma: Floats) -> tuple[Floats, Floats, Floats]:
    """The profile is the real part of an analytic function of x + iγ, and spreads with σ² as heat does with time."""
    place, width = x + 1j * gamma, math.sqrt(2) * sigma
    z = place / width
    w = special().wofz(z)
    w_slope = 2j / _ROOT_PI - 2 * z * w
    first, second = w_slope / (_ROOT_PI * width**2), -2 * (w + z * w_slope) / (_ROOT_PI * width**3)
    # Far out these differences cancel, and the series in σ around the Lorentzian takes over.
    is_far = (np.abs(place) > 30 * np.abs(width)) & ((gamma * sigma >= 0) | (np.abs(x) > 2 * np.abs(gamma)))
    if np.any(is_far):
        terms = [math.prod(range(1, 2 * k + 2, 2)) * (sigma / place) ** (2 * k) for k in range(7)]
        first = np.where(is_far, -1j / math.pi * sum(terms) / place**2, first)
        second = np.where(is_far, 2j / math.pi * sum(k * t for k, t in enumerate(terms, 1)) / place**3, second)
    return first.real, sigma * second.real, -first.imag


def _voigt(by: int) -> Partial:
    return lambda s, x, sigma, gamma, v: _voigt_slopes(x, sigma, gamma)[by]


def _gamma_density(s: Any, a: Floats, x: Floats) -> Floats:
    density: Floats = np.exp(s.xlogy(a - 1, x) - x - s.gammaln(a))
    return density


def _bessel(name: str, lower: float, upper: float) -> tuple[None, Partial]:
    """The slope from the two neighbouring orders, which have these weights."""
    return None, lambda s, n, x, v: lower * getattr(s, name)(n - 1.0, x) + upper * getattr(s, name)(n + 1.0, x)


# One entry for each argument; None or a missing one stands for differences.
PARTIALS: dict[str, tuple[Partial | None, ...]] = {
    "jv": _bessel("jv", 0.5, -0.5),
    "yv": _bessel("yv", 0.5, -0.5),
    "yn": _bessel("yv", 0.5, -0.5),
    "iv": _bessel("iv", 0.5, 0.5),
    "kv": _bessel("kv", -0.5, -0.5),
    "kn": _bessel("kv", -0.5, -0.5),
    "y0": (lambda s, x, v: -s.y1(x),),
    "y1": (lambda s, x, v: s.y0(x) - v / x,),
    "i0": (lambda s, x, v: s.i1(x),),
    "i1": (lambda s, x, v: (s.i0(x) + s.iv(2, x)) / 2,),
    "k0": (lambda s, x, v: -s.k1(x),),
    "k1": (lambda s, x, v: -s.k0(x) - v / x,),
    "airy": (lambda s, x, v: (v[1], x * v[0], v[3], x * v[2]),),
    "fresnel": (lambda s, x, v: (np.sin(math.pi / 2 * x * x), np.cos(math.pi / 2 * x * x)),),
    "sici": (lambda s, x, v: (np.sin(x) / x, np.cos(x) / x),),
    "shichi": (lambda s, x, v: (np.sinh(x) / x, np.cosh(x) / x),),
    "exp1": (lambda s, x, v: -np.exp(-x) / x,),
    "expi": (lambda s, x, v: np.exp(x) / x,),
    # Carlson's forms do not cancel near m = 0.
    "ellipk": (lambda s, m, v: s.elliprd(0, 1, 1 - m) / 6,),
    "ellipkm1": (lambda s, p, v: -s.elliprd(0, 1, p) / 6,),
    "ellipe": (lambda s, m, v: -s.elliprd(0, 1 - m, 1) / 6,),
    "ellipkinc": (lambda s, phi, m, v: 1 / np.sqrt(1 - m * np.sin(phi) ** 2),),
    "ellipeinc": (lambda s, phi, m, v: np.sqrt(1 - m * np.sin(phi) ** 2),),
    "ellipj": (lambda s, u, m, v: (v[1] * v[2], -v[0] * v[2], -m * v[0] * v[1], v[2]),),
    "voigt_profile": tuple(map(_voigt, range(3))),
    "erfi": (lambda s, x, v: 2 / _ROOT_PI * np.exp(x * x),),
    "erfinv": (lambda s, y, v: _ROOT_PI / 2 * np.exp(v * v),),
    "erfcinv": (lambda s, y, v: -_ROOT_PI / 2 * np.exp(v * v),),
    "ndtri": (lambda s, p, v: _ROOT_2PI * np.exp(v * v / 2),),
    "log_ndtr": (lambda s, x, v: 2 / _ROOT_2PI / s.erfcx(-x / math.sqrt(2)),),
    "logit": (lambda s, p, v: 1 / (p * (1 - p)),),
    "loggamma": (lambda s, x, v: s.psi(x),),
    "psi": (lambda s, x, v: s.zeta(2, x),),
    "gammainc": (None, lambda s, a, x, v: _gamma_density(s, a, x)),
    "gammaincc": (None, lambda s, a, x, v: -_gamma_density(s, a, x)),
    "chdtr": (None, lambda s, dof, x, v: _gamma_density(s, dof / 2, x / 2) / 2),
    "chdtrc": (None, lambda s, dof, x, v: -_gamma_density(s, dof / 2, x / 2) / 2),
    "xlogy": (lambda s, x, y, v: np.log(y), lambda s, x, y, v: x / y),
    "entr": (lambda s, x, v: -1 - np.log(x),),
    "exp10": (lambda s, x, v: v * math.log(10),),
    "cosm1": (lambda s, x, v: -np.sin(x),),
    "sindg": (lambda s, x, v: _DEGREE * s.cosdg(x),),
    "cosdg": (lambda s, x, v: -_DEGREE * s.sindg(x),),
    "tandg": (lambda s, x, v: _DEGREE * (1 + v * v),),
    "cotdg": (lambda s, x, v: -_DEGREE * (1 + v * v),),
}

_MATHIEU = "mathieu_a mathieu_b mathieu_cem mathieu_sem mathieu_modcem1 mathieu_modcem2 mathieu_modsem1 mathieu_modsem2"
_SPHEROIDAL = "_cv _ang1 _ang1_cv _rad1 _rad1_cv _rad2 _rad2_cv"
# How many of the first arguments are whole numbers. SciPy cuts off the fraction of others, or gives NaN.
WHOLE_ARGUMENTS = {
    **dict.fromkeys(f"yn kn expn lpmv eval_hermite eval_hermitenorm smirnov smirnovi {_MATHIEU}".split(), 1),
    **dict.fromkeys(("pdtr", "pdtrc", "pdtri"), 1),
    **dict.fromkeys(("bdtr", "bdtrc", "bdtri", "nbdtr", "nbdtrc", "nbdtri"), 2),
    **{shape + kind: 2 for shape in ("pro", "obl") for kind in _SPHEROIDAL.split()},
}
# The units of arguments that are angles, but not in radians.
ANGLE_UNITS: dict[str, dict[int, str]] = {
    **{name: {0: "°"} for name in ("sindg", "cosdg", "tandg", "cotdg")},
    **{name: {2: "°"} for name in ("mathieu_cem", "mathieu_sem")},
    "radian": {0: "°", 1: "′", 2: "″"},
}
