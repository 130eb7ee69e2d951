"""Elementwise formulas, and results in which every element depends on all others."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

import unsicher as us
from benchmarks.harness import OURS, Growth, Race, Work
from benchmarks.peers import ARRAYS, Library, formula


def _values(size: int, seed: int = 0) -> np.ndarray:
    return np.random.default_rng(seed).uniform(1, 2, size)


def elementwise(library: Library, size: int) -> Work:
    a, b, u = _values(size), _values(size, 1), _values(size, 2) / 100

    def work() -> tuple[Any, ...]:
        library.reset()
        return library.answer(formula(library.functions, library.new(2.0, 0.1), library.new(a, u), library.new(b, u)))

    return work


def centred(library: Library, size: int) -> Work:
    library.reset()
    x = library.new(_values(size), _values(size, 1) / 100)
    return lambda: library.answer(x - x.mean())


def race(name: str, prepare: Callable[..., Work], size: int, peers: list[str], targets: dict[str, float]) -> Race:
    return Race(name, {peer: prepare(ARRAYS[peer], size) for peer in (OURS, *peers)}, targets)


def _on_array(expression: Callable[[Any], Any], size: int) -> Callable[[], Any]:
    values = _values(size)
    return lambda: expression(us.Measurement(values, 0.01)).u


def _minus_column_means(x: Any) -> Any:
    side = int(np.sqrt(x.size))
    square = x[: side * side].reshape(side, side)
    return square - square.mean(axis=0)


def _loop(steps: int) -> Callable[[], Any]:
    start, y = us.Measurement(_values(10**4), 0.01), us.Measurement(_values(10**4, 1), 0.01)

    def work() -> Any:
        x = start
        for _ in range(steps):
            x = x * 0.99 + y
        return x.u

    return work


def _transformed(name: str, function: Callable[[Any], Any], target: float) -> Race:
    """Of 10⁶ independent points with one shared gain. NumPy has the values alone."""
    y = us.Measurement(_values(10**6), _values(10**6, 1) / 100) * us.Measurement(2.0, 0.01)

    def ours() -> tuple[Any, ...]:
        result = function(y)
        return result.value, result.u

    return Race(
        f"{name}, 10⁶ points with a shared gain", {OURS: ours, "NumPy": lambda: (function(y.value),)}, {"NumPy": target}
    )


LINEAR = {
    "`x / x.sum()`": lambda x: x / x.sum(),
    "`np.diff(x) * x[1:]`": lambda x: np.diff(x) * x[1:],
    "5-point moving average of centred data": lambda x: np.convolve(x - x.mean(), np.ones(5) / 5, "valid"),
    "a square array minus its column means": _minus_column_means,
    "`us.cumulative_trapezoid` twice, of centred data": lambda x: us.cumulative_trapezoid(
        us.cumulative_trapezoid(x - x.mean())
    ),
    "`abs(np.fft.rfft(x))`": lambda x: abs(np.fft.rfft(x)),
}


def benchmarks() -> Iterator[Race | Growth]:
    yield race(
        "f on arrays of 10", elementwise, 10, ["gvar", "uncertainties", "GTC"], {"gvar": 2 if us.compiled else 6}
    )
    yield race("f on arrays of 10⁵", elementwise, 10**5, ["gvar", "uncertainties", "GTC"], {"gvar": 1 / 40})
    yield race("f on arrays of 10⁶", elementwise, 10**6, ["NumPy"], {"NumPy": 3.5})
    yield race("`x - x.mean()`, 1,000 points", centred, 1000, ["gvar", "uncertainties"], {"gvar": 1 / 500})
    yield race("`x - x.mean()`, 10⁶ points", centred, 10**6, ["NumPy"], {"NumPy": 20})
    yield _transformed("`np.cumsum(y)`", np.cumsum, 30)
    yield _transformed("`abs(np.fft.rfft(y))`", lambda y: abs(np.fft.rfft(y)), 15)
    for name, expression in LINEAR.items():
        yield Growth(f"{name}, 10⁶ points", partial(_on_array, expression), 10**6, 12, most_bytes=1e9)
    yield Growth("1,000 steps of `x = x*0.99 + y`, 10⁴ points", _loop, 1000, time_target=12, memory_target=1.5)
