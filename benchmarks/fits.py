"""A decay with three parameters and stated uncertainties. All contenders get the same start values."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import gvar
import lsqfit
import numpy as np
from scipy.optimize import curve_fit

import unsicher as us
from benchmarks.harness import OURS, Growth, Race
from benchmarks.peers import SCALARS

START = [4.0, 1.5, 0.5]


def decay(x: Any, a: Any, tau: Any, c: Any) -> Any:
    return a * np.exp(-x / tau) + c


def simulated(size: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    x, u = np.linspace(0, 10, size), np.full(size, 0.05)
    return x, np.random.default_rng(0).normal(decay(x, 5, 2, 1), u), u


def with_unsicher(x: np.ndarray, y: np.ndarray, u: np.ndarray) -> tuple[Any, ...]:
    params = us.fit(decay, x, us.Measurement(y, u), START).params
    return params.value, params.u


def with_lsqfit(x: np.ndarray, y: np.ndarray, u: np.ndarray) -> tuple[Any, ...]:
    SCALARS["gvar"].reset()
    params = lsqfit.nonlinear_fit(data=(x, gvar.gvar(y, u)), fcn=lambda x, p: decay(x, *p), p0=START).p
    return gvar.mean(params), gvar.sdev(params)


def with_curve_fit(x: np.ndarray, y: np.ndarray, u: np.ndarray) -> tuple[Any, ...]:
    values, covariance = curve_fit(decay, x, y, START, u, absolute_sigma=True)
    return values, np.sqrt(np.diag(covariance))


def _with_all_errors(size: int) -> Callable[[], Any]:
    values, y_values, u = simulated(size)
    values = np.random.default_rng(1).normal(values, 0.01)

    def work() -> Any:
        x, y = us.Measurement(values, 0.01), us.Measurement(y_values, u) + us.Measurement(0, 0.1)
        return (y - us.fit(decay, x, y, START)(x)).u

    return work


def _with_two_instruments(size: int) -> Race:
    """A clock and a voltmeter, whose data sheets say nothing of the noise. `curve_fit` gets the bare readings."""
    t, voltage, _ = simulated(size)
    t, voltage = np.round(t, 3), np.round(voltage, 3)

    def ours() -> tuple[Any, ...]:
        x = us.Instrument("clock", resolution=0.001, digits=1, relative=1e-4).read(t)
        y = us.Instrument("voltmeter", resolution=0.001, digits=2, relative=0.005).read(voltage)
        params = us.fit(decay, x, y, START).params
        return params.value, params.u

    contenders = {OURS: ours, "curve_fit": lambda: curve_fit(decay, t, voltage, START)[:1]}
    return Race("fit of 10⁵ points with two instruments and added noise", contenders, {"curve_fit": 5.0}, 1e-4)


def benchmarks() -> Iterator[Race | Growth]:
    fitters = {OURS: with_unsicher, "lsqfit": with_lsqfit, "curve_fit": with_curve_fit}
    for label, size, targets in (
        ("50", 50, {"lsqfit": 1.0, "curve_fit": 6.0}),
        ("2,000", 2000, {"lsqfit": 1 / 8, "curve_fit": 3.0}),
        ("10⁵", 10**5, {"curve_fit": 5.0}),
    ):
        points = simulated(size)
        contenders = {name: partial(fit, *points) for name, fit in fitters.items() if size < 10**5 or name != "lsqfit"}
        yield Race(f"fit of {label} points", contenders, targets, tolerance=1e-5)
    yield _with_two_instruments(10**5)
    yield Growth("fit of 10⁶ points with x errors and a shared offset, and `(y - fit(x)).u`", _with_all_errors, 10**6)
