"""Models of lab experiments with simulated data, to be fitted without start values."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy import cos, exp, linspace, pi, sin, sqrt
from scipy import special
from scipy.optimize import least_squares


class Experiment(NamedTuple):
    model: Callable[..., Any]
    truth: Sequence[float]
    x: np.ndarray
    noise: float
    relative_noise: float = 0.0

    def simulated(self, seed: int) -> tuple[np.ndarray, np.ndarray]:
        exact = self.model(self.x, *self.truth)
        u = np.hypot(self.noise, self.relative_noise * exact)
        return np.random.default_rng(seed).normal(exact, u), u

    def near_truth(self, y: np.ndarray, u: np.ndarray) -> tuple[np.ndarray, float]:
        """The parameters and χ² that SciPy finds from the true values."""
        truth = np.array(self.truth)
        found = least_squares(lambda q: (self.model(self.x, *(q * truth)) - y) / u, np.ones(truth.size))
        return found.x * truth, 2 * found.cost


def bell(x, centre, width):
    return exp(-(((x - centre) / width) ** 2) / 2)


def line(x, centre, width):
    return 1 / (1 + ((x - centre) / width) ** 2)


def mercury_lines(x, a, m, b, n, d, o, e, p, s, c):
    return a * bell(x, m, s) + b * bell(x, n, s) + d * bell(x, o, s) + e * bell(x, p, s) + c


def gamma_spectrum(x, a, m, s, b, n, r, d, t):
    return a / s * bell(x, m, s) + b / r * bell(x, n, r) + d * exp(-x / t)


def three_resonances(x, a, m, s, b, n, r, d, o, t, c):
    return a * line(x, m, s) + b * line(x, n, r) + d * line(x, o, t) + c


def two_slits(x, top, b, g, m, c):
    return top * np.sinc(b * (x - m) / 9.5e-7) ** 2 * cos(pi * g * (x - m) / 9.5e-7) ** 2 + c


def four_slits(x, top, k, q, m):
    return top * (sin(k * (x - m)) / (k * (x - m)) * sin(4 * q * (x - m)) / (4 * sin(q * (x - m)))) ** 2


EXPERIMENTS = {
    "mercury lines": Experiment(
        mercury_lines, [100, 404.7, 300, 435.8, 120, 577, 130, 579.1, 0.8, 20], linspace(380, 620, 800), 5
    ),
    "gamma spectrum": Experiment(
        gamma_spectrum, [12000, 511, 15, 4000, 1275, 25, 600, 500], linspace(100, 1500, 700), 4, 0.03
    ),
    "spin resonances": Experiment(
        three_resonances, [0.6, 2.83e9, 5e6, 1, 2.87e9, 4e6, 0.8, 2.92e9, 3e6, 0.2], linspace(2.8e9, 2.95e9, 300), 0.03
    ),
    "Mössbauer doublet": Experiment(
        lambda x, n, a, m, b, o, w: n * (1 - a * line(x, m, w) - b * line(x, o, w)),
        [5e5, 0.12, -0.8, 0.1, 0.9, 0.15],
        linspace(-4, 4, 256),
        1500,
    ),
    "isotope shift": Experiment(
        lambda x, a, b, m, d, s: a * bell(x, m, s) + b * bell(x, m + d, s),
        [2, 1, 656.1e-9, 0.18e-9, 0.02e-9],
        linspace(655.8e-9, 656.6e-9, 160),
        0.03,
    ),
    "narrow on broad": Experiment(
        lambda x, a, m, s, b, n, r: a * bell(x, m, s) + b * bell(x, n, r),
        [4, 47, 1, 10, 50, 15],
        linspace(0, 99, 300),
        0.2,
    ),
    "Compton edge": Experiment(
        lambda x, a, m, s, h, e, w: a * bell(x, m, s) + h * special.erfc((x - e) / w),
        [900, 662, 20, 100, 478, 30],
        linspace(300, 800, 250),
        8,
    ),
    "Fano": Experiment(
        lambda x, a, q, m, w: a * (q + (x - m) / w) ** 2 * line(x, m, w),
        [1, 2.5, 60.15, 0.02],
        linspace(59.9, 60.4, 120),
        0.1,
    ),
    "coupled pendulums": Experiment(
        lambda x, a, t, w, p, v, q: a * exp(-x / t) * cos(w * x + p) * cos(v * x + q),
        [0.1, 50, 3.9, 1.3, 0.11, 0.4],
        linspace(0, 120, 1200),
        0.003,
    ),
    "modulation": Experiment(
        lambda x, a, m, g, q, f, p: a * (1 + m * cos(2 * pi * g * x + q)) * cos(2 * pi * f * x + p),
        [2, 0.5, 1e3, 0.3, 2.2e4, 1],
        linspace(0, 4e-3, 800),
        0.05,
    ),
    "chirp": Experiment(
        lambda x, a, p, w, k: a * sin(p + w * x + k * x**2), [1, 0.5, 6, 0.4], linspace(0, 10, 300), 0.05
    ),
    "Michelson": Experiment(
        lambda x, a, v, length, p: a * (1 + v * cos(4 * pi * x / length + p)),
        [2, 0.8, 632.8e-9, 1],
        linspace(0, 2e-5, 700),
        0.05,
    ),
    "long trace": Experiment(
        lambda x, a, f, p: a * sin(2 * pi * f * x + p), [1, 12345, 1], linspace(-0.02, 0.02, 10_000), 0.3
    ),
    "variable star": Experiment(
        lambda x, a, period, p, c: a * sin(2 * pi * x / period + p) + c,
        [1, 0.7, 1, 12],
        np.sort(np.random.default_rng(0).uniform(0, 40, 60)),
        0.1,
    ),
    "pendulum's length": Experiment(
        lambda x, a, d, length, p: a * exp(-d * x) * cos(sqrt(9.81 / length) * x + p),
        [0.2, 0.02, 0.83, 0.4],
        linspace(0, 60, 600),
        0.005,
    ),
    "muon precession": Experiment(
        lambda x, n, t, a, w, p, c: n * exp(-x / t) * (1 + a * cos(w * x + p)) + c,
        [1000, 2.2, 0.15, 4.3, 0.5, 20],
        linspace(0.2, 10, 100),
        4,
        0.02,
    ),
    "Rabi": Experiment(
        lambda x, a, w, d: a * line(x, d, w) * sin(1.5 * np.hypot(w, x - d)) ** 2,
        [0.9, 1.05, 0.7],
        linspace(-10, 10, 100),
        0.02,
    ),
    "two slits": Experiment(two_slits, [2, 8e-5, 5e-4, 0.0213, 0.05], linspace(0, 0.04, 240), 0.03),
    "four slits": Experiment(four_slits, [5, 0.3, 1.1, 0.37], linspace(-15, 15, 500), 0.04),
    "Airy disk": Experiment(
        lambda x, a, k, m: a * (2 * special.j1(k * (x - m)) / (k * (x - m))) ** 2,
        [200, 2.2, 5.13],
        linspace(0, 10, 120),
        1,
    ),
    "three lifetimes": Experiment(
        lambda x, a, r, b, s, d, t: a * exp(-x / r) + b * exp(-x / s) + d * exp(-x / t),
        [1e4, 0.15, 3e3, 0.8, 300, 5],
        linspace(0, 20, 400),
        1,
        0.01,
    ),
    "titration": Experiment(
        lambda x, a, m, s, b, n, t, c: a / (1 + exp((m - x) / s)) + b / (1 + exp((n - x) / t)) + c,
        [4, 10, 0.4, 3, 20, 0.6, 2.5],
        linspace(0, 30, 90),
        0.05,
    ),
    "delayed charging": Experiment(
        lambda x, a, start, t: a * (1 - exp(-np.maximum(x - start, 0) / t)),
        [5, 0.013, 0.004],
        linspace(0, 0.04, 150),
        0.05,
    ),
    "Richardson": Experiment(
        lambda x, a, w: a * x**2 * exp(-w / (1.38e-23 * x)), [60, 7.2e-19], linspace(1800, 2500, 12), 0, 0.03
    ),
    "L and C": Experiment(
        lambda x, coil, c: 47 / np.hypot(47, x * coil - 1 / (x * c)), [0.01, 1e-7], linspace(1e4, 6e4, 50), 0.01
    ),
    "Sellmeier": Experiment(
        lambda x, b, c: sqrt(1 + b * x**2 / (x**2 - c)), [1.26, 9e-15], linspace(4e-7, 7e-7, 8), 1e-4
    ),
    "critical point": Experiment(
        lambda x, a, t, b: a * abs(1 - x / t) ** b, [2, 631, 0.36], linspace(500, 628, 25), 0.01
    ),
    "Rutherford": Experiment(
        lambda x, a, m: a / sin((x - m) * pi / 360) ** 4, [0.02, 1.3], np.delete(linspace(-30, 30, 13), 6), 0, 0.05
    ),
}
