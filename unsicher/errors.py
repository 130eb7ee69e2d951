"""The package's errors and warnings."""

import sys
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from types import FrameType
from typing import Any

__all__ = [
    "FitError",
    "FitWarning",
    "LimitError",
    "NonlinearityWarning",
    "ParseError",
    "TableWarning",
    "UnitError",
    "UnsicherError",
]


class UnsicherError(ValueError):
    """Bad input. The base of the package's errors, and a `ValueError`.

    >>> try:
    ...     Measurement(1.0, -0.16)
    ... except us.UnsicherError as error:
    ...     print(str(error)[:22])
    u must not be negative
    """


class UnitError(UnsicherError):
    """A unit is unknown, or does not suit the operation.

    >>> try:
    ...     Measurement(1, 0.1, "m") + Measurement(1, 0.1, "s")
    ... except us.UnitError:
    ...     print("refused")
    refused
    """


class ParseError(UnsicherError):
    """A text or a file cannot be read, or can be read in more than one way.

    >>> try:
    ...     Measurement("85 ± 2 %")
    ... except us.ParseError:
    ...     print("ambiguous")
    ambiguous
    """


class FitError(UnsicherError):
    """A fit has no sound result.

    >>> try:
    ...     us.fit_line([1, 1, 1], [2, 3, 4])
    ... except us.FitError:
    ...     print("no line")
    no line
    """


class LimitError(UnsicherError):
    """The work would pass a limit on memory or size.

    >>> try:
    ...     us.covariance(Measurement(np.ones(10**6), 0.1))
    ... except us.LimitError:
    ...     print("too large")
    too large
    """


class NonlinearityWarning(UserWarning):
    """Linear propagation does not describe this result.

    >>> import warnings
    >>> warnings.simplefilter("ignore", us.NonlinearityWarning)  # accept the linear result
    >>> Measurement(0, 3) ** 2
    0 ± 0
    """


class FitWarning(UserWarning):
    """A fit or a mean has a result, but there is a reason to doubt it.

    >>> import warnings
    >>> warnings.simplefilter("error", us.FitWarning)  # stop a script at a doubtful fit
    """


class TableWarning(UserWarning):
    """A file was read, but not all of it was understood.

    >>> import warnings
    >>> warnings.simplefilter("error", us.TableWarning)  # stop a script at a doubtful file
    """


_LIBRARIES = {"unsicher", "numpy", "scipy", "pandas", "contextlib", "functools"}


class _MutedThread(threading.local):
    """Stands for a filter's pattern of messages. It matches any in a muted thread, and none in the others.

    Both tests are built-in functions, so no other thread gets a turn while Python goes through its filters.
    """

    match: Callable[[str], object] = callable


_thread = _MutedThread()
_MUTING_FILTER: Any = ("ignore", _thread, Warning, None, 0)


@contextmanager
def muted() -> Iterator[None]:
    """Drop all warnings in this thread alone. The filters belong to all threads, so only an idle one is added."""
    filters: Any = warnings.filters
    earlier, _thread.match = _thread.match, id
    filters.insert(0, _MUTING_FILTER)
    try:
        yield
    finally:
        _thread.match = earlier
        with suppress(ValueError):
            filters.remove(_MUTING_FILTER)


def warn(message: str, category: type[Warning]) -> None:
    """Warn, and attribute the warning to the first line outside this package and the libraries that call it."""
    if _thread.match(message):
        return
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and frame.f_globals.get("__name__", "").partition(".")[0] in _LIBRARIES:
        frame = frame.f_back
        level += 1
    warnings.warn(message, category, stacklevel=level)
