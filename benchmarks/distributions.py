"""Unbinned fits of simulated events. Both contenders get the same start values, and iminuit a normalised density."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from iminuit import Minuit
from iminuit.cost import UnbinnedNLL
from scipy import stats

import unsicher as us
from benchmarks.harness import OURS, Growth, Race

LOW, HIGH = 1.0, 11.5


class Case(NamedTuple):
    density: Callable[..., Any]
    start: list[float]
    range: tuple[float, float] | None
    simulated: Callable[[np.random.Generator, int], np.ndarray]


def decay(t: Any, tau: Any) -> Any:
    return np.exp(-t / tau) / tau


def decay_on_background(t: Any, tau: Any, share: Any) -> Any:
    return (1 - share) * decay(t, tau) / (np.exp(-LOW / tau) - np.exp(-HIGH / tau)) + share / (HIGH - LOW)


def peak_on_decay(x: Any, share: Any, mu: Any, sigma: Any, tau: Any) -> Any:
    peak = np.exp(-0.5 * ((x - mu) / sigma) ** 2) / (np.sqrt(2 * np.pi) * sigma)
    return share * peak + (1 - share) * decay_on_background(x, tau, 0.0)


def normal(x: Any, loc: Any, scale: Any) -> Any:
    return stats.norm.pdf(x, loc, scale)


def _decays_beside(others: np.ndarray, random: np.random.Generator) -> np.ndarray:
    decays = stats.truncexpon.rvs((HIGH - LOW) / 2, LOW, 2, size=others.size, random_state=random)
    return np.where(random.random(others.size) < 0.3, others, decays)


CASES = {
    "a decay": Case(decay, [1.5], None, lambda random, n: random.exponential(2, n)),
    "a decay on a background": Case(
        decay_on_background, [1.5, 0.2], (LOW, HIGH), lambda r, n: _decays_beside(r.uniform(LOW, HIGH, n), r)
    ),
    "a peak on a decay": Case(
        peak_on_decay, [0.2, 5.1, 0.4, 1.5], (LOW, HIGH), lambda r, n: _decays_beside(r.normal(5, 0.3, n), r)
    ),
    "SciPy's normal density": Case(normal, [4.5, 1.5], None, lambda random, n: random.normal(5, 2, n)),
}


def with_unsicher(case: Case, events: np.ndarray) -> tuple[Any, ...]:
    params = us.fit_distribution(case.density, events, case.start, range=case.range).params
    return params.value, params.u


def with_iminuit(case: Case, events: np.ndarray) -> tuple[Any, ...]:
    minuit = Minuit(UnbinnedNLL(events, case.density), *case.start)
    with np.errstate(all="ignore"):
        minuit.migrad().hesse()
    return np.array(minuit.values), np.array(minuit.errors)


def _prepared(fit: Callable[..., Any], case: Case, size: int) -> Callable[[], Any]:
    return partial(fit, case, case.simulated(np.random.default_rng(0), size))


def benchmarks() -> Iterator[Race | Growth]:
    for name, case in CASES.items():
        contenders = {OURS: _prepared(with_unsicher, case, 10**5), "iminuit": _prepared(with_iminuit, case, 10**5)}
        yield Race(f"10⁵ unbinned events of {name}", contenders, {"iminuit": 2.0}, tolerance=5e-3)
    prepare = partial(_prepared, with_unsicher, CASES["a decay on a background"])
    yield Growth("10⁶ unbinned events of a decay on a background", prepare, 10**6, time_target=12.0)
