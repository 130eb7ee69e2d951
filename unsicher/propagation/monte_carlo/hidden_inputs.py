"""Uncertain values that a function takes from elsewhere than its arguments, and that are therefore not sampled."""

import dis
import inspect
import itertools
from collections.abc import Callable
from contextlib import suppress

from unsicher.propagation.function_calls import is_uncertain

PASS_AS_ARGUMENT = "Make it an argument, as in us.monte_carlo(lambda x, k: k * x, x, k), or write its .value."


class HiddenUncertaintyError(TypeError):
    """Not a `ValueError`, which would count as a sample outside the function's domain."""


def uncertain_outsiders(function: Callable[..., object]) -> list[str]:
    """Names of uncertain values that a function takes from outside, other than for an attribute such as `.value`.

    Most uses of such a value show in the result, but `x > limit` and `max(x, limit)` may leave no trace of `limit`.
    """
    if not inspect.isfunction(function := inspect.unwrap(function)):
        return []
    with suppress(ValueError):  # a cell that is still empty
        outer = inspect.getclosurevars(function)
        known = {**outer.globals, **outer.nonlocals}
        names = [
            load.argval
            for load, following in itertools.pairwise(dis.get_instructions(function))
            if load.opname in ("LOAD_GLOBAL", "LOAD_DEREF") and following.opname != "LOAD_ATTR"
        ]
        return [name for name in dict.fromkeys(names) if is_uncertain(known.get(name))]
    return []
