"""The distributions of `scipy.stats` as shapes.

A parameter that moves an end of the support is held: the likelihood has no smooth maximum in it, and so no usual
uncertainty. The same goes for one that must be a whole number.
"""

import sys
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from unsicher.core.floats import Floats
from unsicher.errors import FitError
from unsicher.fitting.data import Data
from unsicher.fitting.distributions.samples import Samples
from unsicher.fitting.distributions.shapes import SMALL, Shape, representable, with_factor
from unsicher.fitting.model.differentiating import FunctionModel
from unsicher.fitting.model.signature import Signature
from unsicher.measurement import access
from unsicher.units import Unit, difference_unit

_USUAL = {"loc": 0.0, "scale": 1.0}


@dataclass(frozen=True)
class Family:
    """One of SciPy's distributions, with the values of the parameters that are held."""

    distribution: Any
    is_discrete: bool
    held: Mapping[str, float]

    def __call__(self, x: object, parameters: Mapping[str, object]) -> object:
        if not isinstance(x, np.ndarray | float) or any(map(access.is_measured, parameters.values())):
            raise TypeError("SciPy's distributions take only plain numbers.")
        density = self.distribution.pmf if self.is_discrete else self.distribution.pdf
        return density(x, **self.held, **parameters)


def signature_in_scipy(density: object) -> Signature | None:
    """With all parameters, and the values of a frozen distribution as defaults. None for any other density."""
    stats = sys.modules.get("scipy.stats")
    if getattr(density, "__name__", "") in ("pdf", "pmf"):
        density = getattr(density, "__self__", None)
    distribution: Any = getattr(density, "dist", density)
    if stats is None or not isinstance(distribution, stats.rv_continuous | stats.rv_discrete):
        return None
    is_discrete = isinstance(distribution, stats.rv_discrete)
    names = (*(distribution.shapes or "").replace(",", " ").split(), *list(_USUAL)[: 2 - is_discrete])
    frozen = dict(zip(names, getattr(density, "args", ()), strict=False)) | getattr(density, "kwds", {})
    if any(np.ndim(value) for value in frozen.values()):
        raise FitError("The parameters of a frozen distribution must be single numbers.")
    defaults = {name: float(value) for name, value in frozen.items()}
    return Signature(Family(distribution, is_discrete, {}), names, distribution.name, defaults, is_closed=True)


class ScipyShape(Shape):
    def __init__(self, signature: Signature, samples: Samples, data: Data, start: Mapping[str, float]) -> None:
        assert isinstance(signature.call, Family)
        distribution, self.is_discrete = signature.call.distribution, signature.call.is_discrete
        held, self.support = _held(signature.call, signature.names, start)
        self.family = Family(distribution, self.is_discrete, held)
        names = tuple(name for name in signature.names if name not in held)
        unit = f" {samples.unit}" if samples.unit else ""
        given = [f"{name} = {value:.10g}{unit * (name in _USUAL)}" for name, value in held.items()]
        if not names:
            raise FitError(
                f"{signature.text} has no parameter that can be fitted: {' and '.join(held)} set the ends of its "
                "support, where the likelihood gives no usual uncertainty. The outermost samples estimate those ends."
            )
        free = Signature(self.family, names, f"{signature.text}({', '.join(('x', *names, *given))})", is_closed=True)
        models = (FunctionModel(each, {}, data.layout, data.y.unit, None) for each in (free, with_factor(free)))
        super().__init__(next(models), next(models), samples)
        advice = f"Its ends are not fitted: set them, as in scipy.stats.{signature.text}(…, loc=…), or take another."
        samples.within(self.support, f"the support of {signature.text}", advice)

    def _named(self, p: Floats) -> dict[str, float]:
        return {**self.family.held, **dict(zip(self.names, p, strict=True))}

    def values(self, x: Floats, p: Floats) -> Floats:
        return self.model.unfilled_values([x], p)

    def steps(self, p: Floats) -> Floats:
        if not set(self.names) <= set(_USUAL):
            return super().steps(p)
        return representable(SMALL * self._named(p)["scale"], p)

    def areas(self, edges: Floats, p: Floats) -> Floats:
        distribution, named = self.family.distribution, self._named(p)
        edges = np.floor(edges) if self.is_discrete else edges
        below: Floats = distribution.cdf(edges, **named)
        if not np.any((below > 0.999) & (edges < np.inf)):
            return np.diff(below)
        # In the upper tail, only the chances from above keep their digits.
        return np.where(below[:-1] < 0.5, np.diff(below), -np.diff(distribution.sf(edges, **named)))

    def linearised_areas(self, edges: Floats, p: Floats) -> tuple[Floats, Floats]:
        return self.areas(edges, p), self.differences(lambda moved: self.areas(edges, moved), p)

    def units(self, data: Data, p: Floats, given: Mapping[str, Unit]) -> list[Unit | None]:
        return [unit_in_scipy(name, data.layout.units[0]) for name in self.names]


def unit_in_scipy(name: str, of_samples: Unit | None) -> Unit | None:
    return {"loc": of_samples, "scale": difference_unit(of_samples)}.get(name)


def _held(
    family: Family, names: tuple[str, ...], start: Mapping[str, float]
) -> tuple[dict[str, float], tuple[float, float]]:
    """The parameters to hold, and the ends of the support that then stay where they are."""
    distribution = family.distribution
    try:
        whole = [each.name for each in distribution._shape_info() if each.integrality]
    except (AttributeError, NotImplementedError):
        whole = []  # only SciPy's own distributions describe their parameters
    if whole and not np.isnan(_supports(family, names, {})).all():
        whole = []  # it takes fractions all the same
    for name in (name for name in whole if name not in start):
        raise FitError(
            f"{name} of {distribution.name} is a whole number, and not fitted. Give it, as in start={{'{name}': 10}}."
        )
    held = {name: start[name] for name in whole}
    ends = _supports(family, names, held)
    ends = ends[~np.isnan(ends).any(axis=1)]
    stays = np.isfinite(ends).all(axis=0) & (ends == ends[:1]).all(axis=0) & bool(ends.size)
    standard = np.where(stays, ends[0] if ends.size else 0.0, [-np.inf, np.inf])
    place = {name: start.get(name, usual) for name, usual in _USUAL.items()}
    if stays.any() or family.is_discrete:
        held["loc"] = place["loc"]
    if standard[stays].any() and not family.is_discrete:
        held["scale"] = place["scale"]
    low, high = place["loc"] + standard * held.get("scale", 1.0)
    return held, (float(low), float(high))


def _supports(family: Family, names: tuple[str, ...], held: Mapping[str, float]) -> Floats:
    """The ends for several values of the shape parameters, with NaN where those are not allowed."""
    shapes = [name for name in names if name not in _USUAL and name not in held]
    trials = [{name: size * (1 + i / 10) for i, name in enumerate(shapes)} for size in (-0.6, 0.3, 0.6, 1.7, 2.6)]
    return np.array([family.distribution.support(**held, **each) for each in trials], dtype=float)
