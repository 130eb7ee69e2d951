"""The defaults for printing and the memory limit, for the process or for one block."""

import dataclasses
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from functools import lru_cache
from numbers import Integral, Real
from typing import Any, Literal, TypedDict, Unpack, get_args

from unsicher.errors import UnsicherError

Rounding = Literal["din", "pdg", "up", "nearest"]
Notation = Literal["plusminus", "concise", "relative", "percent"]
Markup = Literal["unicode", "ascii", "latex", "siunitx", "html", "markdown", "csv"]
Exponent = Literal["auto", "scientific", "engineering", "prefix", "none"]
DecimalSign = Literal[".", ","]
CHOICES: dict[str, tuple[str, ...]] = {
    "rounding": get_args(Rounding),
    "notation": get_args(Notation),
    "markup": get_args(Markup),
    "exponent": get_args(Exponent),
    "decimal": get_args(DecimalSign),
}
MAX_DIGITS = 15


class OptionChanges(TypedDict, total=False):
    """The keywords of `options` and `set_options`."""

    rounding: Rounding
    digits: int | None
    notation: Notation
    markup: Markup
    exponent: Exponent
    decimal: DecimalSign
    memory_limit: float


@dataclass(frozen=True, slots=True)
class Options:
    """One checked set of options. Everything that writes text takes it as its `style`."""

    rounding: str = "din"
    digits: int | None = None
    notation: str = "plusminus"
    markup: str = "unicode"
    exponent: str = "auto"
    decimal: str = "."
    memory_limit: int = 2 * 1024**3

    def changed(self, changes: Mapping[str, object]) -> "Options":
        """A copy with some options replaced. A rounding rule named without `digits` gets its own default."""
        checked: dict[str, Any] = {name: _checked(name, value) for name, value in changes.items()}
        if "rounding" in checked:
            checked.setdefault("digits", None)
        return dataclasses.replace(self, **checked)


def _checked(name: str, value: object) -> str | int | None:
    if name in CHOICES:
        if not isinstance(value, str) or value not in CHOICES[name]:
            raise UnsicherError(f"{name}={value!r} is unknown; choose from {', '.join(map(repr, CHOICES[name]))}.")
        return value
    if name == "digits":
        return None if value is None else _checked_digits(value)
    if name == "memory_limit":
        return _checked_memory_limit(value)
    known = ", ".join(field.name for field in dataclasses.fields(Options))
    raise TypeError(f"There is no option {name!r}; the options are {known}.")


def _checked_digits(digits: object) -> int:
    if isinstance(digits, bool) or not isinstance(digits, Integral):
        raise TypeError(f"digits must be a whole number, not {digits!r}.")
    if not 1 <= int(digits) <= MAX_DIGITS:
        raise UnsicherError(f"digits must be from 1 to {MAX_DIGITS}, not {digits}.")
    return int(digits)


def _checked_memory_limit(limit: object) -> int:
    if isinstance(limit, bool) or not isinstance(limit, Real):
        raise TypeError(f"memory_limit must be a number of bytes, such as 8 * 1024**3, not {limit!r}.")
    if not 1 <= float(limit) < float("inf"):
        raise UnsicherError(f"memory_limit must be a positive, finite number of bytes, not {limit}.")
    return int(float(limit))


_Changes = tuple[tuple[str, object], ...]
_defaults = Options()
_blocks: ContextVar[tuple[_Changes, ...]] = ContextVar("unsicher_options", default=())


@lru_cache(maxsize=64)
def _layered(defaults: Options, blocks: tuple[_Changes, ...]) -> Options:
    for changes in blocks:
        defaults = defaults.changed(dict(changes))
    return defaults


def current(**overrides: object) -> Options:
    """The options in force here, with those of `overrides` that are not None laid over them."""
    blocks = _blocks.get()
    in_force = _layered(_defaults, blocks) if blocks else _defaults
    given = {name: value for name, value in overrides.items() if value is not None}
    return in_force.changed(given) if given else in_force


def set_options(**changes: Unpack[OptionChanges]) -> None:
    """Set defaults for the whole process: any option of `.format`, and `memory_limit` in bytes.

    >>> us.set_options(decimal=",")
    >>> Measurement(6.3279, 0.057)
    6,33 ± 0,06
    >>> us.set_options(decimal=".")
    """
    global _defaults
    _defaults = _defaults.changed(changes)


@contextmanager
def options(**changes: Unpack[OptionChanges]) -> Iterator[None]:
    """Set options for one `with` block. Other threads and tasks do not see them.

    >>> with us.options(rounding="pdg", notation="concise"):
    ...     print(Measurement(0.827, 0.119))
    0.83(12)
    """
    checked = tuple((name, _checked(name, value)) for name, value in changes.items())
    token = _blocks.set((*_blocks.get(), checked))
    try:
        yield
    finally:
        _blocks.reset(token)
