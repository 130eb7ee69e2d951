"""The numbers of a derivation: each variable's part in a formula's uncertainty."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Mapping
from typing import NamedTuple

from unsicher.core.nonlinearity import unchecked
from unsicher.errors import UnsicherError
from unsicher.measurement import Measurement, access, correlation
from unsicher.propagation.formulas import syntax_tree
from unsicher.propagation.formulas.syntax_tree import Node
from unsicher.statistics.worst_case import WorstCase, worst_case
from unsicher.units import Unit, difference_unit, unit_dimension

# A correlation below this is rounding noise.
_UNCORRELATED = 1e-12


class Influence(NamedTuple):
    """How one uncertain variable acts on the result. The numbers are exact measurements, for their units."""

    name: str
    derivative: Node
    slope: Measurement
    # The standard uncertainty, or the limit in a worst case.
    width: Measurement
    # Their product, in the unit of the result.
    contribution: float


class Derivation:
    def __init__(
        self,
        name: str,
        root: Node,
        derivatives: Mapping[str, Node],
        evaluate: Callable[[dict[str, object]], object],
        values: Mapping[str, object],
        linear_sum: bool,
    ) -> None:
        self.name, self.root, self.linear_sum = name, root, linear_sum
        self.inputs = {name: access.as_measurement(value) for name, value in values.items()}
        for variable, x in self.inputs.items():
            if x.shape:
                raise UnsicherError(
                    f"A derivation shows single numbers, but {variable} is an array. Pass {variable}[0]."
                )
        measured = access.as_measurement(evaluate(dict(values)))
        self.unit = _difference(measured.unit)
        self.widths = {name: worst_case(x).limit if linear_sum else x.u for name, x in self.inputs.items()}
        # Independent stand-ins give partial derivatives even where one variable was calculated from another.
        probes = {name: Measurement(x.value, 1.0, x.unit) for name, x in self.inputs.items() if self.widths[name] != 0}
        with unchecked():
            probed = access.as_measurement(evaluate({**values, **probes}))
        self.influences = [
            self._influence(name, derivatives[name], probed.sensitivity(x)) for name, x in probes.items()
        ]
        self.result: Measurement | WorstCase = measured.named(name)
        self.total = measured.u
        if linear_sum:
            self.total = sum((abs(influence.contribution) for influence in self.influences), 0.0)
            self.result = WorstCase(measured.value, self.total, measured.unit)

    def _influence(self, name: str, derivative: Node, sensitivity: float) -> Influence:
        one = access.constant(1.0, _difference(self.inputs[name].unit))
        per_one = access.constant(sensitivity, self.unit)
        # The derivative of sin x is cos x only with x in radians.
        in_radians = (
            _is_pure(one.unit) and not _is_pure(self.unit) and "radians" not in syntax_tree.functions_in(self.root)
        )
        step = one.to_si() if in_radians else one
        slope = per_one / (step.without_unit() if in_radians else step)
        return Influence(name, derivative, slope, step * self.widths[name], sensitivity * self.widths[name])

    def correlations(self) -> list[tuple[Influence, Influence, float]]:
        """The correlated pairs. They play no part in a linear sum."""
        pairs = [] if self.linear_sum else itertools.combinations(self.influences, 2)
        found = [(a, b, correlation(self.inputs[a.name], self.inputs[b.name])) for a, b in pairs]
        return [(a, b, r) for a, b, r in found if abs(r) > _UNCORRELATED]


def _difference(unit: Unit | None) -> Unit | None:
    return difference_unit(unit)


def _is_pure(unit: Unit | None) -> bool:
    """Whether it is an angle or a ratio, such as ° or %."""
    return unit is not None and not unit_dimension(unit)
