"""Where the warnings of the program go. Unlike the library, it owns its process, and may decide that."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any


@contextmanager
def passed_to(receive: Callable[[str], None], *always: type[Warning]) -> Iterator[None]:
    """Hand over the text of each warning. Those of the categories `always` come each time, not once for each line."""
    filters: Any = warnings.filters
    shown, earlier = warnings.showwarning, list(filters)
    warnings.showwarning = lambda message, *origin, **more: receive(str(message))
    for category in always:
        warnings.simplefilter("always", category)
    added = [entry for entry in filters if entry not in earlier]
    try:
        yield
    finally:
        warnings.showwarning = shown
        filters[:] = [entry for entry in filters if entry not in added]
