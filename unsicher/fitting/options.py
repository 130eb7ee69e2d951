"""The options that all fits take."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from unsicher.core.floats import Floats
from unsicher.errors import FitError
from unsicher.fitting.data import Data
from unsicher.measurement import access

CHOICES = {
    "weights": ("auto", "full", "diagonal", "equal", "model"),
    "scale": ("auto", "stated", "scatter", "larger"),
    "x_errors": ("total", "effective_variance", "ignore"),
    "likelihood": ("gaussian", "poisson"),
}


@dataclass(frozen=True)
class FitOptions:
    weights: str  # "given" for an array
    scale: str
    x_errors: str
    likelihood: str
    given_weights: Floats | None

    @property
    def follows_errors(self) -> bool:
        """Whether the points' errors set the weights."""
        return self.weights not in ("equal", "given")

    @property
    def uses_covariance(self) -> bool:
        """Whether their correlations do so too."""
        return self.follows_errors and self.weights != "diagonal"

    @property
    def moves_gains(self) -> bool:
        """Whether the weights take shared errors at the fitted values, and so minimise the χ² that tests the model."""
        return self.weights in ("auto", "model")


def checked_options(data: Data, weights: Any, scale: str, x_errors: str, likelihood: str = "gaussian") -> FitOptions:
    given = None if isinstance(weights, str | None) else _checked_weights(weights, data)
    named = {"weights": weights if given is None else "auto", "scale": scale, "x_errors": x_errors}
    for name, choice in {**named, "likelihood": likelihood}.items():
        if not isinstance(choice, str) or choice not in CHOICES[name]:
            raise FitError(f"{name}={choice!r} is unknown; choose from {', '.join(map(repr, CHOICES[name]))}.")
    if likelihood == "poisson" and (given is not None or weights not in ("auto", "model")):
        raise FitError('With likelihood="poisson" the expected counts set the weights. Leave out weights=.')
    if likelihood == "poisson" and data.layout.is_complex:
        raise FitError("A Poisson fit takes counts, but y is complex.")
    return FitOptions(weights if given is None else "given", scale, x_errors, likelihood, given)


def _checked_weights(weights: object, data: Data) -> Floats:
    numbers, shape = access.plain_numbers(weights, "The weights"), data.given_shape
    if not data.has_each_point(numbers):
        raise FitError(f"The weights have the shape {numbers.shape}, and y has {shape}. Give one for each point.")
    numbers = np.ravel(data.of_kept_points(numbers))
    for index in np.flatnonzero(~np.isfinite(numbers) | (numbers < 0))[:1]:
        raise FitError(
            f"The weight at index {data.layout.index(index)} is {numbers[index]:g}. "
            "Weights are finite and not negative."
        )
    return np.tile(numbers, len(data.parts))
