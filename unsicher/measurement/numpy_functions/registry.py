"""The table of supported functions, which the modules of this package fill."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple, TypeVar

import numpy as np

Handler = TypeVar("Handler", bound=Callable[..., Any])


class Entry(NamedTuple):
    name: str
    handler: Callable[..., Any]
    module: str


SUPPORTED: dict[Any, Entry] = {}


def implements(names: str, with_function: bool = False) -> Callable[[Handler], Handler]:
    """Register a handler for NumPy's functions of these names; an older NumPy may lack some.

    `with_function` passes NumPy's function as the first argument, so that one handler serves a family.
    """

    def register(handler: Handler) -> Handler:
        for name in names.split():
            function = _look_up(name)
            # A function that this NumPy lacks stays in the table under its name, so the manual's list is the same.
            entry = Entry(name, partial(handler, function) if with_function else handler, handler.__module__)
            SUPPORTED[function or name] = entry
        return handler

    return register


def _look_up(name: str) -> Any:
    found: Any = np
    for part in name.split("."):
        found = getattr(found, part, None)
    return found
