"""Formulas, sums and loops on single values."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import unsicher as us
from benchmarks.harness import OURS, Growth, Race, Work
from benchmarks.peers import SCALARS, Library, formula


def on_inputs(library: Library) -> Work:
    library.reset()
    k, a, b = library.new(2.0, 0.1), library.new(0.7, 0.01), library.new(1.3, 0.02)
    return lambda: library.answer(formula(library.functions, k, a, b))


def with_creation(library: Library) -> Work:
    def work() -> tuple[Any, ...]:
        k, a, b = library.new(2.0, 0.1), library.new(0.7, 0.01), library.new(1.3, 0.02)
        return library.answer(formula(library.functions, k, a, b))

    library.reset()
    return work


def long_sum(library: Library) -> Work:
    library.reset()
    inputs = [library.new(1.0 + i, 0.1) for i in range(5000)]
    return lambda: library.answer(sum(inputs))


def long_loop(library: Library, steps: int = 20_000) -> Work:
    library.reset()
    start, b, c = library.new(1.0, 0.1), library.new(0.7, 0.01), library.new(1.3, 0.02)

    def work() -> tuple[Any, ...]:
        x = start
        for _ in range(steps):
            x = x * 0.9999 + b * c
        return library.answer(x)

    return work


def with_units() -> dict[str, Work]:
    """A sum that converts, a quotient that cancels, and a sine of degrees."""

    def pendulum(length: Any, radius: Any, period: Any, angle: Any, t: Any, tau: Any) -> tuple[Any, ...]:
        g = 39.478 * (length + radius) / period**2 * (1 + us.sin(angle) ** 2 / 16) * us.exp(-t / tau)
        return g.value, g.u

    texts = ["0.995(2) m", "1.20(5) cm", "2.001(3) s", "10.0(5) °", "500(5) ms", "20.0(5) s"]
    inputs = [us.Measurement(text) for text in texts]
    plain = [us.Measurement(x.to_si().value, x.to_si().u) for x in inputs]
    return {OURS: partial(pendulum, *inputs), "itself without units": partial(pendulum, *plain)}


def benchmarks() -> Iterator[Race | Growth]:
    def all_libraries(prepare: Callable[[Library], Work]) -> dict[str, Work]:
        return {name: prepare(library) for name, library in SCALARS.items()}

    yield Race("f on scalars", all_libraries(on_inputs), {"gvar": 0.7 if us.compiled else 1.8, "uncertainties": 1 / 4})
    yield Race("f on scalars, creation included", all_libraries(with_creation))
    yield Race("a formula with units", with_units(), {"itself without units": 2})
    yield Race("`sum` of 5,000 inputs", all_libraries(long_sum), {"gvar": 1 / 3, "uncertainties": 1 / 3})
    loop = "20,000 steps of `x = x*0.9999 + b*c`"
    yield Race(loop, all_libraries(long_loop), {"gvar": 1.3 if us.compiled else 4.4, "uncertainties": 1 / 5})
    yield Growth(loop, partial(long_loop, SCALARS[OURS]), 20_000, memory_target=1.5)
