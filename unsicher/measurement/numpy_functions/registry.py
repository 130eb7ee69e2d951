"""The table of supported functions, which the modules of this package fill."""

from collections.abc import Callable
from functools import partial, wraps
from typing import Any, NamedTuple, TypeVar

import numpy as np

from unsicher.measurement.row_labels import in_rows_of

Handler = TypeVar("Handler", bound=Callable[..., Any])


class Entry(NamedTuple):
    name: str
    handler: Callable[..., Any]
    module: str


SUPPORTED: dict[Any, Entry] = {}


def implements(names: str, with_function: bool = False, by_row: bool = False) -> Callable[[Handler], Handler]:
    """Register a handler for NumPy's functions of these names; an older NumPy may lack some.

    `with_function` passes NumPy's function as the first argument, so that one handler serves a family.
    `by_row` says that element i of the result belongs to row i of the arguments, so that it keeps pandas' labels.
    """

    def register(handler: Handler) -> Handler:
        for name in names.split():
            function = _look_up(name)
            # A function that this NumPy lacks stays in the table under its name, so the manual's list is the same.
            bound = partial(handler, function) if with_function else handler
            SUPPORTED[function or name] = Entry(name, _keeping_rows(bound) if by_row else bound, handler.__module__)
        return handler

    return register


def _keeping_rows(handler: Callable[..., Any]) -> Callable[..., Any]:
    @wraps(handler)
    def call(*arguments: Any, **keywords: Any) -> Any:
        return in_rows_of(handler(*arguments, **keywords), (*arguments, *keywords.values()), warns=True)

    return call


def _look_up(name: str) -> Any:
    found: Any = np
    for part in name.split("."):
        found = getattr(found, part, None)
    return found
