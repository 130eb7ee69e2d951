"""Advice in place of a `dtype`, which is no part of the interface."""

from typing import Any, NoReturn


class _NoDtype:
    """Code that asks for a dtype goes on to treat a measurement as NumPy's own array, so it must stop here."""

    def __get__(self, instance: Any, owner: type) -> NoReturn:
        raise AttributeError(
            "A measurement has no dtype. Pass Measurement([a, b, …]) to NumPy in place of a list, and calculate with "
            "a DataFrame column by column, as in df.apply(lambda column: column * x)."
        )


class WithoutDtype:
    __slots__ = ()
    dtype = _NoDtype()

    def __dir__(self) -> list[str]:
        return [name for name in super().__dir__() if name != "dtype"]
