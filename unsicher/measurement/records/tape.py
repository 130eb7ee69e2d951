"""The tape of a scalar: the pending steps of the chain rule, and the sweep that works them out.

A tape is one of
- a `Source`, for an input itself;
- a `Registry`, which is a dict of sensitivities;
- a step `(tape, slope, tape, slope)`. Python frees a long chain of tuples without recursion, unlike one of C structs.

None of them is ever changed, so scalars share them freely, across threads too. This file is also compiled, with the C
types in `tape.pxd`.
"""

from __future__ import annotations

import math
from typing import TypeAlias

import numpy as np

from unsicher.core.hub import Columns, Hub
from unsicher.core.jacobian import Registry
from unsicher.core.source import Source, Traits
from unsicher.core.terms import MOST_TERMS, Term, written_out

Tape: TypeAlias = "Source | Registry | tuple[Tape, float, Tape, float]"
_Pending: TypeAlias = "tuple[Tape, float, _Pending] | None"

# A tape is swept once that costs more than SLACK, which bounds memory in long loops.
SLACK = 400
_NARROW = 32
_STRETCH = 8
_Source = Source  # a name of this module's own, which can be a C variable


def cost_of(registry: Registry) -> int:
    """A wide registry counts as a credit, which makes the sweeps of a growing sum a geometric series."""
    return len(registry) if len(registry) <= _NARROW else -_STRETCH * len(registry)


def remaining_credit(first: int, second: int) -> int:
    """The cost of a step that joins two tapes with credit: the larger pays for the smaller. 0 if it is time to sweep.

    Credits never add up, or `x = x + x` would double its paths for ever.
    """
    larger, smaller = min(first, second), max(first, second)
    return larger - smaller if larger < 2 * smaller < 0 else 0


def is_one_input(registry: Registry) -> bool:
    """Whether the scalar goes back to a single, independent input."""
    bases = [key[0] if type(key) is tuple else key for key in registry]
    return len(bases) == 1 and type(bases[0]) is Source and bases[0].factor is None


def sweep(tape: Tape) -> Registry:
    """The registry that the tape stands for. Walks every path, without recursion."""
    registry: Registry = {}
    pending: _Pending = None  # a linked stack, which is cheaper than a list
    weight = 1.0
    while True:
        while type(tape) is tuple:
            tape, slope, other, other_slope = tape
            if type(other) is _Source:
                total = registry.get(other, 0.0)
                registry[other] = total + weight * other_slope
            else:
                pending = (other, weight * other_slope, pending)
            weight *= slope
        if type(tape) is dict:
            for key, sensitivity in tape.items():
                total = registry.get(key, 0.0)
                registry[key] = total + weight * sensitivity
        elif type(tape) is _Source:
            total = registry.get(tape, 0.0)
            registry[tape] = total + weight
        if pending is None:
            return registry if len(registry) <= MOST_TERMS else _compacted(registry)
        tape, weight, pending = pending


def _compacted(registry: Registry) -> Registry:
    """Merge what a loop adds anew at each step, so that it keeps constant memory. Changes the registry."""
    elements = [key for key in registry if type(key) is tuple]
    # Means of arrays, for example.
    hubs = [key for key in elements if type(key[0]) is Hub and key[0].size == 1]
    if len(hubs) > MOST_TERMS:
        terms = [Term(hub, np.asarray(position), registry.pop((hub, position))) for hub, position in hubs]
        columns = Columns.of([term.basis for term in terms])
        registry[Hub(columns, written_out(terms, (), columns)), 0] = 1.0
    # An oscillation leaves one at each turning point.
    stand_ins = {
        key: float(key[0].traits.neglected[key[1]])
        for key in elements
        if type(key[0]) is Source and key[0].traits.neglected is not None
    }
    if len(stand_ins) > _NARROW // 2:
        size = math.hypot(*[registry.pop(key) * neglected for key, neglected in stand_ins.items()])
        registry[Source(np.zeros(1), 0.0, Traits(neglected=np.array([size]))), 0] = 1.0
    return registry
