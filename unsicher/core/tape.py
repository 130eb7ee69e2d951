"""The tape of a scalar: the pending steps of the chain rule, and the sweep that works them out.

A tape is one of
- a `Source`, for an input itself;
- a registry, a dict of sensitivities, keyed by single sources and by (basis, position) for elements of blocks and hubs;
- a step `(tape, derivative, tape, derivative)`.

None of them is ever changed, so scalars share them freely, across threads too.
"""

from typing import Any, TypeAlias

import numpy as np

from unsicher.core.hub import Columns, Hub
from unsicher.core.source import Source
from unsicher.core.terms import MOST_TERMS, Term, written_out

Registry: TypeAlias = dict[Any, float]
Tape: TypeAlias = Any

# A tape is swept once that costs more than SLACK, which bounds memory in long loops.
SLACK = 400
_NARROW = 32
_STRETCH = 8


def cost_of(registry: Registry) -> int:
    """A wide registry counts as a credit, which makes the sweeps of a growing sum a geometric series.

    Credits never add up: a step that joins two is swept at once.
    """
    return len(registry) if len(registry) <= _NARROW else -_STRETCH * len(registry)


def sweep(tape: Tape) -> Registry:
    """The registry that the tape stands for. Walks every path, without recursion."""
    registry: Registry = {}
    pending: Any = None  # a linked stack, which is cheaper than a list
    weight = 1.0
    while True:
        while type(tape) is tuple:
            tape, derivative, other, other_derivative = tape
            if type(other) is not Source:
                pending = (other, weight * other_derivative, pending)
            elif other in registry:
                registry[other] += weight * other_derivative
            else:
                registry[other] = weight * other_derivative
            weight *= derivative
        if type(tape) is dict:
            for key, sensitivity in tape.items():
                registry[key] = registry.get(key, 0.0) + weight * sensitivity
        elif tape in registry:
            registry[tape] += weight
        else:
            registry[tape] = weight
        if pending is None:
            return registry if len(registry) <= MOST_TERMS else _compacted(registry)
        tape, weight, pending = pending


def _compacted(registry: Registry) -> Registry:
    """Merge many one-number hubs into one, so that a loop over array means keeps constant memory."""
    hubs = [key for key in registry if type(key) is tuple and type(key[0]) is Hub and key[0].size == 1]
    if len(hubs) <= MOST_TERMS:
        return registry
    terms = [Term(hub, np.asarray(position), registry[hub, position]) for hub, position in hubs]
    columns = Columns.of([term.basis for term in terms])
    result = dict(registry)
    for key in hubs:
        del result[key]
    result[Hub(columns, written_out(terms, (), columns)), 0] = 1.0
    return result
