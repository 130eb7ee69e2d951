"""A sum of peaks on a background, as a model for `us.fit`."""

import inspect
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from unsicher.core.floats import Numbers
from unsicher.errors import FitError
from unsicher.measurement import Measurement

Operand = Measurement | Numbers


def gaussian_shape(offset: Operand, sigma: Operand) -> Operand:
    return np.exp(-0.5 * (offset / sigma) ** 2)


def lorentzian_shape(offset: Operand, fwhm: Operand) -> Operand:
    return 1 / (1 + (2 * offset / fwhm) ** 2)


def _voigt_shape(offset: Operand, sigma: Any, gamma: Operand) -> Any:
    damping = gamma / abs(sigma)
    return _voigt(offset / sigma, damping) / _voigt(0.0, damping)


def _voigt(place: Any, damping: Any) -> Any:
    """For a sigma of 1. It goes on smoothly to a slightly negative damping, which noise gives half of all Gaussians."""
    from scipy.special import voigt_profile

    return np.divide(voigt_profile(place, 1.0, damping), damping > -1)


class _Shape(NamedTuple):
    """The function has the height 1, and takes the distance from the centre and the widths."""

    function: Callable[..., Any]
    widths: tuple[str, ...]


_SHAPES = {
    "gaussian": _Shape(gaussian_shape, ("sigma",)),
    "lorentzian": _Shape(lorentzian_shape, ("fwhm",)),
    "voigt": _Shape(_voigt_shape, ("sigma", "gamma")),
}
_BACKGROUNDS = {"none": (), "constant": ("background",), "linear": ("background", "slope")}


class PeakSum:
    def __init__(self, n: int, shape: str, background: str) -> None:
        if isinstance(n, bool) or not isinstance(n, int | np.integer) or n < 1:
            raise FitError(f"The number of peaks is a whole number from 1 on, not {n!r:.40}.")
        for what, choice, choices in (("shape", shape, _SHAPES), ("background", background, _BACKGROUNDS)):
            if not isinstance(choice, str) or choice not in choices:
                raise FitError(f"{what}={choice!r:.40} is unknown; choose from {', '.join(map(repr, choices))}.")
        self._shape, self._background = shape, background
        self._peaks = [[f"{name}{i + 1}" for name in ("amplitude", "center", *_SHAPES[shape].widths)] for i in range(n)]
        names = ["x", *(name for peak in self._peaks for name in peak), *_BACKGROUNDS[background]]
        kind = inspect.Parameter.POSITIONAL_OR_KEYWORD
        self.__name__ = f"{shape}_peaks"
        self.__signature__ = inspect.Signature([inspect.Parameter(name, kind) for name in names])
        # For plots: each peak alone on the background.
        self._components = tuple(partial(self._sum, [peak]) for peak in self._peaks) if n > 1 else ()

    def __repr__(self) -> str:
        return f"us.models.peaks({len(self._peaks)}, shape={self._shape!r}, background={self._background!r})"

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        given = self.__signature__.bind(*arguments, **named).arguments
        return self._sum(self._peaks, np.asarray(x) if isinstance(x := given["x"], list | tuple) else x, given)

    def _sum(self, peaks: list[list[str]], x: Any, given: Mapping[str, Any]) -> Any:
        shape = _SHAPES[self._shape].function
        # The search for start values looks at one peak at a time, with a column of zeros for the others.
        peaks = [peak for peak in peaks if not isinstance(h := given[peak[0]], np.ndarray) or h.any()] or peaks[:1]
        terms = [given[height] * shape(x - given[center], *map(given.get, widths)) for height, center, *widths in peaks]
        terms += [given[name] * x if name == "slope" else given[name] for name in _BACKGROUNDS[self._background]]
        return sum(terms[1:], terms[0])
