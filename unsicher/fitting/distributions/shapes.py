"""A density before it is normalised: its values, its areas, and their derivatives."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from unsicher.core.floats import Floats
from unsicher.errors import FitWarning, warn
from unsicher.fitting.data import Data
from unsicher.fitting.distributions.quadrature import Rule, knots_of, rule_for
from unsicher.fitting.distributions.samples import Interval, Samples
from unsicher.fitting.model.differentiating import FunctionModel
from unsicher.fitting.model.signature import Signature
from unsicher.fitting.units.from_derivatives import scaled_units
from unsicher.fitting.units.of_parameters import model_for, unit_like_data
from unsicher.measurement import access
from unsicher.units import Unit

# The parameter that scales a shape to a histogram. No user's parameter can have this name.
FACTOR = "overall factor"
# The relative change of the density over the step of a difference.
SMALL = 1e-5


@dataclass(frozen=True)
class _Scaled:
    call: Callable[[object, Mapping[str, object]], object]

    def __call__(self, x: object, parameters: Mapping[str, object]) -> object:
        rest = dict(parameters)
        factor: Any = rest.pop(FACTOR)  # a number, a measurement, or a stand-in that traces units
        return factor * self.call(x, rest)


def representable(steps: Floats | float, p: Floats) -> Floats:
    return np.asarray(np.maximum(steps, 4 * np.spacing(np.abs(p))))


def with_factor(signature: Signature) -> Signature:
    return replace(signature, call=_Scaled(signature.call), names=(FACTOR, *signature.names), components=())


class Shape(ABC):
    """`model` gives its values, and `scaled` the same with an overall factor as the first parameter."""

    is_discrete = False
    # Where it lives, if it says so itself.
    support: Interval | None = None

    def __init__(self, model: FunctionModel, scaled: FunctionModel, samples: Samples) -> None:
        self.model, self.scaled, self.names = model, scaled, model.names
        self.knots, self.probes = knots_of(samples.ordered), samples.some(64)

    def values(self, x: Floats, p: Floats) -> Floats:
        return self.model.values([x], p)

    def linearised(self, x: Floats, p: Floats) -> tuple[Floats, Floats]:
        return self.values(x, p), self.differences(lambda moved: self.values(x, moved), p)

    @abstractmethod
    def areas(self, edges: Floats, p: Floats) -> Floats:
        """Between rising edges. NaN if they are not finite."""

    @abstractmethod
    def linearised_areas(self, edges: Floats, p: Floats) -> tuple[Floats, Floats]: ...

    @abstractmethod
    def units(self, data: Data, p: Floats, given: Mapping[str, Unit]) -> list[Unit | None]:
        """Those of the parameters. `data` is a histogram, and `given` comes from the start."""

    def negative_at(self, ends: Interval, p: Floats) -> float | None:
        """A place between the ends at which it is below zero."""
        return None

    def differences(self, function: Callable[[Floats], Floats], p: Floats) -> Floats:
        pairs = [(p + step, p - step) for step in np.diag(self.steps(p))]
        return np.array([(function(up) - function(down)) / (up - down).sum() for up, down in pairs]).T

    def steps(self, p: Floats) -> Floats:
        """Small beside the scale on which each parameter acts, which for a position has nothing to do with its size."""
        steps, here = SMALL * np.where(p == 0, 1.0, np.abs(p)), self.values(self.probes, p)
        for i, direction in enumerate(np.eye(p.size)):
            for _ in range(8):
                ratios = self.values(self.probes, p + steps[i] * direction)[here > 0] / here[here > 0]
                change = np.nan_to_num(np.abs(ratios - 1).max(initial=0.0), nan=1.0, posinf=1.0)
                if SMALL / 30 < change < SMALL * 30:
                    break
                steps[i] *= np.clip(SMALL / max(change, 1e-300), 1e-4, 1e3)
            else:
                steps[i] = SMALL * (abs(p[i]) or 1.0)
        return representable(steps, p)


class FunctionShape(Shape):
    """A function or a formula. Its unit is whatever the overall factor leaves to it."""

    def __init__(self, signature: Signature, samples: Samples, data: Data, units: Mapping[str, Unit]) -> None:
        scaled = model_for(with_factor(signature), data, {}, units)
        if scaled.units is None:
            model = FunctionModel(signature, {}, data.layout, data.y.unit, None)
        else:
            one = {FACTOR: access.constant(1.0, scaled.units[FACTOR])}
            model = FunctionModel(scaled.signature, one, data.layout, data.y.unit, scaled.units)
        super().__init__(model, scaled, samples)

    def linearised(self, x: Floats, p: Floats) -> tuple[Floats, Floats]:
        if self.model.is_differentiated_exactly:
            values, design = self.model.linearised([x], p)
            if self.model.is_differentiated_exactly:
                return values, design
        return super().linearised(x, p)

    def rule(self, edges: Floats, p: Floats) -> Rule:
        if self.is_discrete:
            x = np.arange(max(np.ceil(edges[0]), 0), min(edges[-1], 20 * self.probes[-1] + 1000))
            return Rule(
                x, np.ones(x.size), self.model.unfilled_values([x], p), np.searchsorted(edges, x, "right") - 1, True
            )
        return rule_for(lambda x: self.model.unfilled_values([x], p), edges, self.knots)

    def notice_if_discrete(self, rows: Iterable[Floats]) -> None:
        """For counts as samples. It is if its values at the whole numbers add up to 1, and its area is not 1."""
        for p in rows:
            area = self.areas(np.array([0.0, np.inf]), p)[0]
            for first in (0.0, 1.0) if not abs(area - 1) < 1e-6 else ():
                x = np.arange(first, 20 * self.probes[-1] + 1000)
                if first <= self.probes[0] and abs(np.nansum(self.model.unfilled_values([x], p)) - 1) < 1e-9:
                    self.is_discrete, self.support = True, (first, np.inf)
                    return

    def areas(self, edges: Floats, p: Floats) -> Floats:
        return _areas(self.rule(edges, p), edges.size - 1)

    def linearised_areas(self, edges: Floats, p: Floats) -> tuple[Floats, Floats]:
        rule, count = self.rule(edges, p), edges.size - 1
        design, used = np.zeros((rule.x.size, p.size)), rule.values > 0
        if used.any():
            design[used] = np.nan_to_num(self.linearised(rule.x[used], p)[1], posinf=0.0, neginf=0.0)
        return _areas(rule, count), np.array([rule.sums(column, count) for column in design.T]).T

    def negative_at(self, ends: Interval, p: Floats) -> float | None:
        rule = self.rule(np.array(ends), p)
        areas = np.nan_to_num(rule.values * rule.weights, posinf=0.0)
        below = rule.x[areas < -1e-12 * areas.max()]
        return float(below[np.abs(below - np.median(self.probes)).argmin()]) if below.size else None

    def units(self, data: Data, p: Floats, given: Mapping[str, Unit]) -> list[Unit | None]:
        if self.model.units is not None:
            return [self.model.units[name] for name in self.names]
        factor = data.y_values.max() / self.values(self.probes, p).max()
        if any(data.units) and (found := scaled_units(self.scaled, data, np.append(factor, p))) is not None:
            return found[1:]
        unlabelled = [name for name in self.names if name not in given]
        if any(data.units) and unlabelled:
            warn(
                f"The density does not hold in every unit. It got plain numbers in {data.layout.units[0]}, and no unit "
                f"could be found for {', '.join(unlabelled)}. Give start values with units, or write its constants as "
                "measurements with units.",
                FitWarning,
            )
        return [unit_like_data(given[name], data) if name in given else None for name in self.names]


def _areas(rule: Rule, count: int) -> Floats:
    return rule.sums(np.fmax(rule.values, 0.0), count) if rule.converges else np.full(count, np.nan)
