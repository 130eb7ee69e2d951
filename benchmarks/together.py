"""Many decays with one lifetime and an amplitude each. Both contenders get the same start values."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from iminuit import Minuit
from iminuit.cost import LeastSquares

import unsicher as us
from benchmarks.harness import OURS, Growth, Race

X, U = np.linspace(0, 10, 200), 0.1


def decay(x: Any, a: Any, tau: Any) -> Any:
    return a * np.exp(-x / tau)


def simulated(parts: int) -> np.ndarray:
    return np.random.default_rng(0).normal(decay(X, np.linspace(1, 5, parts)[:, None], 3), U)


def with_unsicher(parts: int) -> Callable[[], tuple[Any, ...]]:
    rows = simulated(parts)

    def work() -> tuple[Any, ...]:
        given = [(decay, X, us.Measurement(y, U)) for y in rows]
        params = us.fit_together(given, {"a": 2, "tau": 2}, separate="a").params
        return params.value, params.u

    return work


def with_iminuit(parts: int) -> Callable[[], tuple[Any, ...]]:
    rows, names = simulated(parts), [f"a{i}" for i in range(parts)]

    def work() -> tuple[Any, ...]:
        costs = [LeastSquares(X, y, U, decay, name=(name, "tau")) for y, name in zip(rows, names, strict=True)]
        found = Minuit(sum(costs[1:], costs[0]), **dict.fromkeys([*names, "tau"], 2)).migrad().hesse()
        return np.array(found.values[[*names, "tau"]]), np.array(found.errors[[*names, "tau"]])

    return work


def benchmarks() -> Iterator[Race | Growth]:
    contenders = {OURS: with_unsicher(50), "iminuit": with_iminuit(50)}
    yield Race("joint fit of 50 parts of 200 points", contenders, {"iminuit": 2.0}, tolerance=0.01)
    yield Growth("joint fit of 200 parts of 200 points", with_unsicher, 200, time_target=12.0)
