"""A model may bring its own way to guess start values, and components for a plot."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from unsicher.core.floats import Floats
from unsicher.fitting.hints import CommonModel

Guesses = list[dict[str, float]]
# Takes x and y.
Guess = Callable[[Floats, Floats], Guesses]


def guessed_by(guess: Guess) -> Callable[[Callable[..., Any]], CommonModel]:
    def attach(model: Callable[..., Any]) -> CommonModel:
        vars(model)["_guess"] = guess
        return model

    return attach


def guess_of(model: object) -> Guess | None:
    return getattr(model, "_guess", None)


def components_of(model: object) -> tuple[Callable[..., object], ...]:
    return getattr(model, "_components", ())
