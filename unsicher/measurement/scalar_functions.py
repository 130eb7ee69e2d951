"""The fast path for a function of one scalar at a regular point. Anything else goes to `records/elementwise.py`."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from unsicher.core.rules import RULES
from unsicher.measurement.access import apply
from unsicher.measurement.classes import Measurement
from unsicher.measurement.records.scalar import smooth_step


def smooth(name: str, on_floats: Callable[[float], float], general: Callable[[object], object]) -> Callable[..., Any]:
    """A function of one argument, which leaves all but scalars and floats to `general`."""
    rule = RULES[name]

    def irregular(x: Measurement, value: float) -> Measurement:
        # The value is passed on, as NumPy would warn of it a second time.
        return apply(name, [x], lambda _: value)

    def evaluate(x: object, /) -> object:
        if type(x) is not Measurement:
            return on_floats(x) if type(x) is float else general(x)
        result = smooth_step(x, name, on_floats, rule)
        return result if isinstance(result, Measurement) else irregular(x, result)

    return evaluate
