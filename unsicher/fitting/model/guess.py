"""A model may bring its own way to guess start values."""

from collections.abc import Callable
from typing import Any, TypeVar

from unsicher.core.matrices import Floats

Guesses = list[dict[str, float]]
# Takes x and y.
Guess = Callable[[Floats, Floats], Guesses]
_Function = TypeVar("_Function", bound=Callable[..., Any])


def guessed_by(guess: Guess) -> Callable[[_Function], _Function]:
    def attach(model: _Function) -> _Function:
        vars(model)["_guess"] = guess
        return model

    return attach


def guess_of(model: Any) -> Guess | None:
    return getattr(model, "_guess", None)
