"""Sources: the immutable blocks of input quantities that every uncertainty goes back to."""

from __future__ import annotations

import itertools
import math
import os
from typing import Any, NamedTuple

import numpy as np

from unsicher.core.floats import Floats, Indices, counting
from unsicher.units import Unit

# Half-width over standard uncertainty.
BOUNDED_DISTRIBUTIONS = {"rectangular": math.sqrt(3), "triangular": math.sqrt(6), "arcsine": math.sqrt(2)}
DISTRIBUTIONS = ("normal", *BOUNDED_DISTRIBUTIONS)

_token = ""
_serial_numbers = itertools.count()


def _renew_token() -> None:
    global _token
    _token = os.urandom(12).hex()


_renew_token()
if hasattr(os, "register_at_fork"):
    # Forked workers would otherwise give their independent inputs the same IDs.
    os.register_at_fork(after_in_child=_renew_token)


class Traits(NamedTuple):
    """What a source knows beside its numbers."""

    name: str | None = None
    unit: Unit | None = None
    dof: float = math.inf
    systematic: bool = False
    distribution: str = "normal"
    # u is this factor times the standard uncertainty (Student's t, the largest deviation); or one per input.
    widening: float | tuple[float, ...] = 1.0
    # The inputs were estimated together, so they share their degrees of freedom.
    joint: bool = False
    # The values are counts, and u is their square root.
    counts: bool = False
    # One per input; they take the place of `name` and `unit`.
    names: tuple[str | None, ...] | None = None
    units: tuple[Unit | None, ...] | None = None
    # Marks a stand-in, with u = 0, for higher-order terms of this size that linear propagation left out.
    neglected: Floats | None = None
    # Δ in a worst case, where it does not follow from u.
    limit: float | None = None
    # The ID of the joint source whose estimate of a scatter, and so whose degrees of freedom, these inputs share.
    pool: str | None = None


PLAIN = Traits()


class Source(str):
    """One input (`shape == ()`, floats) or a block of inputs (flat read-only arrays).

    The inputs deviate from `value` by `u * (factor @ z)`, with independent z of variance 1; the rows of `factor` have
    length 1, and `None` stands for the identity.

    A source is the string of its ID. So copies are equal, and registries look it up at the speed of a string.
    """

    __slots__ = ("__weakref__", "_positions", "factor", "shape", "size", "traits", "u", "value")

    value: Any
    u: Any
    shape: tuple[int, ...]
    size: int
    factor: Floats | None
    traits: Traits
    _positions: Indices | None

    def __new__(
        cls, value: Any, u: Any, traits: Traits = PLAIN, factor: Floats | None = None, id: str | None = None
    ) -> Source:
        """Takes floats, or float arrays that nobody will change; `u` broadcasts to `value`."""
        self = str.__new__(cls, id or f"{_token}-{next(_serial_numbers)}")
        if isinstance(value, float) or value.ndim == 0:
            self.value, self.u, self.shape, self.size = float(value), float(u), (), 1
        else:
            self.shape = shape = value.shape
            self.size = value.size
            u = u if getattr(u, "shape", ()) == shape else np.broadcast_to(u, shape)
            self.value, self.u = (value, u) if len(shape) == 1 else (value.reshape(-1), u.reshape(-1))
        self.traits = traits
        self.factor = factor
        self._positions = None
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        value, u = np.reshape(self.value, self.shape), np.reshape(self.u, self.shape)
        return Source, (value, u, self.traits, self.factor, self.id)

    @property
    def id(self) -> str:
        return str.__str__(self)

    @property
    def pool(self) -> str | None:
        """The same for all sources whose uncertainties were estimated together. None if each input's is its own."""
        return self.traits.pool or (self.id if self.traits.joint or self.factor is not None else None)

    @property
    def positions(self) -> Indices:
        """0 … size − 1. Terms that pick a view of this array are known to pick every input once, in order."""
        if self._positions is None:
            self._positions = counting(self.size)
        return self._positions

    def twin(self, u: Any = None, **traits: Any) -> Source:
        """The same ID with another (flat) `u` or other traits, for a label or a passing calculation."""
        u = np.broadcast_to(self.u if u is None else u, self.size).reshape(self.shape)
        return Source(np.reshape(self.value, self.shape), u, self.traits._replace(**traits), self.factor, self.id)

    def name_of(self, position: int) -> str | None:
        if self.traits.names is not None:
            return self.traits.names[position]
        if self.traits.name is None or not self.shape:
            return self.traits.name
        return f"{self.traits.name}[{', '.join(map(str, np.unravel_index(position, self.shape)))}]"

    def unit_of(self, position: int) -> Unit | None:
        return self.traits.unit if self.traits.units is None else self.traits.units[position]
