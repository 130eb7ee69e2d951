"""Run one piece of work on several libraries in turn, check that they agree, and compare their times."""

import gc
import time
import tracemalloc
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

Work = Callable[[], tuple[Any, ...]]

OURS = "unsicher"
_ROUNDS = 15
_LEAST_SECONDS = 0.05
# A contender that has used this much time sits out the later rounds.
_MOST_SECONDS = 4.0


class Row(NamedTuple):
    """`ratio` is ours over the other's, so less is better."""

    work: str
    ours: str
    against: str
    ratio: float
    target: float | None


@dataclass
class Race:
    """Each contender returns its answers: values and uncertainties, or values alone if it has no uncertainties."""

    name: str
    contenders: Mapping[str, Work]
    # The largest ratio of our time to that of a contender.
    targets: Mapping[str, float] = field(default_factory=dict)
    tolerance: float = 1e-9

    def rows(self) -> Iterator[Row]:
        answers = {name: work() for name, work in self.contenders.items()}
        for name, theirs in answers.items():
            for ours, their in zip(answers[OURS], theirs, strict=False):
                scale = self.tolerance * np.max(np.abs(ours))
                np.testing.assert_allclose(their, ours, self.tolerance, 1e-3 * scale, err_msg=f"{self.name}: {name}")
        del answers
        best = best_times(self.contenders)
        for name in (name for name in self.contenders if name != OURS):
            yield Row(self.name, duration(best[OURS]), name, best[OURS] / best[name], self.targets.get(name))


def best_times(contenders: Mapping[str, Callable[[], Any]]) -> dict[str, float]:
    """The shortest time of each over several rounds. They take turns, so that a busy spell hits all alike."""
    best, spent = dict.fromkeys(contenders, np.inf), dict.fromkeys(contenders, 0.0)
    for _ in range(_ROUNDS):
        for name, work in contenders.items():
            if spent[name] < _MOST_SECONDS:
                gc.collect()
                calls, start = 0, time.perf_counter()
                while (elapsed := time.perf_counter() - start) < _LEAST_SECONDS or not calls:
                    work()
                    calls += 1
                best[name], spent[name] = min(best[name], elapsed / calls), spent[name] + elapsed
    return best


def peak_memory(work: Callable[[], Any]) -> int:
    gc.collect()
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@dataclass
class Growth:
    """How time and memory grow when the work grows tenfold. `prepare` takes the size and returns the work."""

    name: str
    prepare: Callable[[int], Callable[[], Any]]
    size: int
    time_target: float | None = None
    memory_target: float = 12.0
    most_bytes: float | None = None

    def rows(self) -> Iterator[Row]:
        works = {"small": self.prepare(self.size // 10), "large": self.prepare(self.size)}
        times = best_times(works)
        memory = {name: peak_memory(work) for name, work in works.items()}
        held = f"{memory['large'] / 1e6:.3g} MB"
        yield Row(
            self.name, duration(times["large"]), "time for a tenth", times["large"] / times["small"], self.time_target
        )
        yield Row(self.name, held, "memory for a tenth", memory["large"] / memory["small"], self.memory_target)
        if self.most_bytes is not None:
            yield Row(self.name, held, f"{self.most_bytes / 1e9:g} GB", memory["large"] / self.most_bytes, 1.0)


def duration(seconds: float) -> str:
    unit, factor = ("s", 1) if seconds >= 1 else ("ms", 1e3) if seconds >= 1e-3 else ("µs", 1e6)
    return f"{seconds * factor:.3g} {unit}"
