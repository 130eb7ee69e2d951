"""Where a complex function is not described by its tangent: on a branch cut, at a pole of its slope, or at a saddle.

As for real functions, the first two warn at once, and the third leaves a stand-in for the second-order term.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from unsicher.core import nonlinearity
from unsicher.core.floats import ComplexFloats, Floats, Indices, Truths
from unsicher.core.jacobian import Jacobian, combination
from unsicher.core.rules import RULES, function
from unsicher.core.terms import Term
from unsicher.measurement.records.building import from_parts
from unsicher.measurement.records.complex_rules import CUTS
from unsicher.measurement.records.scalar import Record

# A slope, or a relative uncertainty, below this is a zero but for rounding.
_ROUNDING = 1e-12


class Argument(NamedTuple):
    """The value in the unit in which the function takes it, the factor that led there, and the parts that may vary."""

    value: ComplexFloats
    factor: float
    real: Record | None
    imag: Record | None

    @property
    def varies(self) -> bool:
        return self.real is not None or self.imag is not None

    @property
    def reach(self) -> float:
        """For a scalar, at least its uncertainty. Arrays have no such bound, so only exact hits are looked at."""
        return self.factor * sum(x._bound for x in (self.real, self.imag) if x is not None and not x._shape)

    def at(self, shape: tuple[int, ...], positions: Indices) -> ComplexFloats:
        return np.broadcast_to(self.value, shape).flat[positions]

    def u_at(self, shape: tuple[int, ...], positions: Indices, parts: Sequence[Record | None] = ()) -> Floats:
        """The uncertainty of these parts, or of both, in quadrature."""
        u = np.zeros(positions.shape)
        for part in parts or (self.real, self.imag):
            if part is not None:
                jacobian = combination(shape, [(self.factor, part._jacobian())]).taken(positions)
                u = np.hypot(u, nonlinearity.with_neglected(jacobian))
        return u


def check_cut(name: str, arguments: Sequence[Argument], shape: tuple[int, ...]) -> None:
    """Warn if the first argument may as well lie on the other side of the function's branch cut."""
    cut, x = CUTS.get(name), arguments[0]
    if cut is None or (across := x.real if cut.on_imaginary_axis else x.imag) is None:
        return
    distance = np.abs(x.value.real if cut.on_imaginary_axis else x.value.imag)
    beside = cut.is_beside(*(each.value for each in arguments)) & (bool(across._shape) or distance <= x.reach)
    if beside.any():
        positions = np.flatnonzero(np.broadcast_to(beside, shape))
        u = x.u_at(shape, positions, [across])
        crosses = (u > np.broadcast_to(distance, shape).flat[positions]) & (u > _ROUNDING * abs(x.at(shape, positions)))
        _complain(name, arguments, shape, positions[crosses], "jumps at a branch cut within the uncertainty")


def finite_slope(
    name: str, arguments: Sequence[Argument], by: int, slope: ComplexFloats, value: ComplexFloats
) -> ComplexFloats:
    """The slope by one argument, with 0 where it is not finite but the argument is exact. Otherwise that warns."""
    if np.isfinite(slope).all():
        return slope
    positions = np.flatnonzero(~np.isfinite(slope) & np.isfinite(value))
    is_exact = arguments[by].u_at(value.shape, positions) == 0
    _complain(name, arguments, value.shape, positions[~is_exact], "has no finite slope")
    slope = np.array(np.broadcast_to(slope, value.shape), complex)
    slope.flat[positions] = np.where(is_exact, 0, complex(np.inf, np.inf))
    return slope


def left_out(
    name: str, arguments: Sequence[Argument], slopes: dict[int, ComplexFloats], value: ComplexFloats
) -> Record | None:
    """A stand-in for the second-order term where it outweighs the linear one, or None."""
    if not RULES[name].stationary or not (suspect := _near_saddle(name, arguments, slopes)).any():
        return None
    shape = value.shape
    positions = np.flatnonzero(np.broadcast_to(suspect, shape))
    points, u = [x.at(shape, positions) for x in arguments], [x.u_at(shape, positions) for x in arguments]
    steps = {i: np.broadcast_to(slope, shape).flat[positions] * u[i] for i, slope in slopes.items()}
    # The size of a complex function's second-order term is the same in every direction.
    off_tangent = np.zeros(positions.shape)
    for signs in itertools.product((-1, 1), repeat=len(arguments)):
        moved = function(name)(*(x + sign * s for x, sign, s in zip(points, signs, u, strict=True)))
        tangent = value.flat[positions] + sum(signs[i] * step for i, step in steps.items())
        off_tangent = np.fmax(off_tangent, np.abs(moved - tangent))
    least = np.maximum(np.hypot.reduce(np.abs(list(steps.values()))), 4 * np.spacing(np.abs(value.flat[positions])))
    source = nonlinearity.stand_in(np.where(off_tangent > least, math.sqrt(2) * off_tangent, 0.0))
    if source is None:
        return None
    index, weight = np.zeros(shape, dtype=np.intp), np.zeros(shape)
    index.flat[positions], weight.flat[positions] = np.arange(positions.size), 1.0
    return from_parts(np.zeros(shape), Jacobian(shape, [Term(source, index, weight)]), None)


def _near_saddle(name: str, arguments: Sequence[Argument], slopes: dict[int, ComplexFloats]) -> Truths | np.bool_:
    first, last = arguments[0], arguments[-1]
    if len(arguments) == 1:
        # These functions all bend by about 1 at their saddles, so the slope tells the distance.
        return np.abs(slopes[0]) <= max(first.reach, _ROUNDING) if slopes else np.False_
    if not first.varies or (name == "multiply" and not last.varies):
        return np.False_
    near_zero = np.abs(first.value) <= first.reach
    return near_zero & (np.abs(last.value) <= last.reach if name == "multiply" else last.value.real > 1)


def _complain(name: str, arguments: Sequence[Argument], shape: tuple[int, ...], positions: Indices, cause: str) -> None:
    if positions.size:
        shown = [(x.at(shape, positions[:1])[0], x.u_at(shape, positions[:1])[0]) for x in arguments]
        texts = [f"{x:g} ± {u:g}" if u else f"{x:g}" for x, u in shown]
        nonlinearity.warn_nonlinear(f"{name}({', '.join(texts)}) {cause}")
