"""Find the points at which a function is not described by its tangent.

Where a slope is infinite or jumps, the warning comes at once. Near a maximum or minimum it depends on the rest of the
formula whether the missing second-order term matters. So that term travels on as a stand-in source with u = 0, and the
warning comes when an uncertainty is read that the term would have more than doubled.
"""

import itertools
import math
from collections.abc import Callable, Sequence
from contextvars import ContextVar
from typing import Any, NamedTuple

import numpy as np

from unsicher.core.floats import Floats, Truths, all_finite, has_zero, least, quadrature, times
from unsicher.core.hub import sources_of
from unsicher.core.jacobian import Jacobian
from unsicher.core.rules import RULES, Rule, function
from unsicher.core.source import Source, Traits
from unsicher.core.variance import uncertainties
from unsicher.errors import NonlinearityWarning, warn

_checking: ContextVar[bool] = ContextVar("checking", default=True)
# A slope below this is a zero but for rounding, as that of cos at π.
_ROUNDING = 1e-12


class Function(NamedTuple):
    """What `review` judges."""

    name: str
    rule: Rule
    evaluate: Callable[..., Floats]

    @classmethod
    def by_rule(cls, name: str) -> "Function":
        return cls(name, RULES[name], function(name))


class unchecked:
    """Switch the warnings off for this thread, where measurements only serve to find derivatives."""

    def __enter__(self) -> None:
        self._token = _checking.set(False)

    def __exit__(self, *error: object) -> None:
        _checking.reset(self._token)


def warn_if_checking(message: str, category: type[Warning]) -> None:
    if _checking.get():
        warn(message, category)


def warn_nonlinear(cause: str) -> None:
    message = f"{cause}, so linear propagation gives a wrong uncertainty. Use us.monte_carlo."
    warn_if_checking(message, NonlinearityWarning)


def suspects(name: str, point: Sequence[Any], by_first: Any, by_second: Any) -> Truths | None:
    """A mask of the elements that need `review`, or None. Cheap, as most array operations ask.

    `point` holds the arguments and then the value. The slope by an exact argument is None.
    """
    rule, value = RULES[name], point[-1]
    if (by_first is None and by_second is None) or not value.size:
        return None
    if name == "multiply":
        if by_first is None or by_second is None or not has_zero(value):
            return None
        mask = (point[0] == 0) & (point[1] == 0)
    elif rule.base == 0 or name == "square":
        if by_second is None and not has_zero(point[0]):
            return None
        mask = point[0] == 0 if by_second is None else point[0] <= 0
    else:
        mask = True if rule.steps else rule.kink(*point[:-1]) if rule.kink else False
        if rule.stationary and (by_first is None or by_second is None):
            sizes = np.abs(by_second if by_first is None else by_first)
            mask = False if least(sizes) >= _ROUNDING else sizes < _ROUNDING
        for slope in (by_first, by_second) if rule.steep else ():
            if slope is not None and not all_finite(slope):
                mask = mask | (~np.isfinite(slope) & np.isfinite(value))
    if mask is False or not _checking.get() or not np.count_nonzero(mask):
        return None
    return np.broadcast_to(mask, value.shape)


def is_suspect(name: str, arguments: Sequence[float], partials: dict[int, float], u: Sequence[float]) -> bool:
    """Whether a scalar needs `review`, given its arguments' uncertainties or upper bounds on them."""
    rule = RULES[name]
    if rule.steps or (rule.kink and rule.kink(*arguments)) or not all(map(math.isfinite, partials.values())):
        return True
    if not rule.stationary:
        return False
    if name in ("power", "float_power"):
        return arguments[1] > 1 and not abs(arguments[0]) > u[0]
    if len(arguments) == 1:
        # These functions all bend by about 1 at their stationary points, so the slope tells the distance.
        return not abs(partials[0]) > u[0]
    return not any(abs(x) > reach > 0 for x, reach in zip(arguments, u, strict=True)) and any(u)


def review(
    judged: Function, arguments: Sequence[Floats], u: Sequence[Floats], partials: dict[int, Floats], at_once: bool
) -> tuple[dict[int, Floats], Floats]:
    """Judge a function at some points, each argument with its uncertainty `u` there.

    Returns the partial derivatives to use, and the size of the higher-order terms where they outweigh the linear one.
    `at_once` warns now of a point that is stationary, not merely near one.
    """
    name, rule, evaluate = judged
    with np.errstate(all="ignore"):
        value = evaluate(*arguments)
        # An exact argument has no effect, whatever the slope.
        partials = {i: np.where((u[i] == 0) & ~np.isfinite(d), 0.0, d) for i, d in partials.items()}
        uncertain = np.logical_or.reduce([each > 0 for each in u]) & np.isfinite(value)

        def complain(where: Any, cause: str) -> None:
            for first in np.flatnonzero(where & uncertain)[:1]:
                shown = [
                    f"{x[first]:g}" + (f" ± {s[first]:g}" if s[first] else "")
                    for x, s in zip(arguments, u, strict=True)
                ]
                warn_nonlinear(f"{name}({', '.join(shown)}) {cause}")

        no_slope = "has no finite slope" if rule.partials else "has no finite slope that can be found"
        complain(np.logical_or.reduce([~np.isfinite(d) for d in partials.values()]), no_slope)
        if rule.kink is not None:
            # A tie of two uncertain arguments gives a fair u whichever is taken.
            complain(rule.kink(*arguments) & np.logical_or(len(u) == 1, (u[0] == 0) | (u[-1] == 0)), "lies on a kink")
        higher_order = np.zeros(value.shape)
        if rule.steps or rule.stationary:
            off_tangent = _off_tangent(evaluate, arguments, u, partials, value)
            linear = quadrature([times(d, u[i]) for i, d in partials.items()], value.shape)
            if rule.steps:
                complain(off_tangent > linear, "jumps within the uncertainty")
            elif at_once and (linear < _ROUNDING**0.5 * off_tangent).all():
                complain(np.True_, "has slope zero")
            else:
                # For x² the second-order term has the standard deviation √2·u².
                higher_order = np.where(uncertain & (off_tangent > linear), math.sqrt(2) * off_tangent, 0.0)
    return partials, higher_order


def _off_tangent(
    evaluate: Callable[..., Floats],
    arguments: Sequence[Floats],
    u: Sequence[Floats],
    partials: dict[int, Floats],
    value: Floats,
) -> Floats:
    """How far the function strays from its tangent when the arguments move by their uncertainty."""
    result = np.zeros(value.shape)
    for signs in itertools.product(*((-1, 1) if i in partials else (0,) for i in range(len(arguments)))):
        moved = evaluate(*(x + sign * s for x, sign, s in zip(arguments, signs, u, strict=True)))
        result = np.fmax(result, np.abs(moved - value - sum(d * signs[i] * u[i] for i, d in partials.items())))
    return np.where(result > 4 * np.spacing(np.abs(value)), result, 0.0)


def stand_in(higher_order: Floats) -> Source | None:
    """A source without uncertainty that carries the size of left-out terms through later formulas."""
    if not _checking.get() or not higher_order.any():
        return None
    return Source(np.zeros(higher_order.size), 0.0, Traits(neglected=higher_order))


def has_stand_ins(jacobian: Jacobian) -> bool:
    for basis in {term.basis for term in jacobian.terms}:
        for source in sources_of(basis):
            if source.traits.neglected is not None:
                return True
    return False


def with_neglected(jacobian: Jacobian) -> Floats:
    """The uncertainty together with the terms that were left out."""
    if has_stand_ins(jacobian):
        jacobian = jacobian.with_sources(lambda s: s if s.traits.neglected is None else s.twin(s.traits.neglected))
    return uncertainties(jacobian)


def check_neglected(jacobian: Jacobian, u: Any = None) -> None:
    """Warn if the terms that were left out would more than double the uncertainty. Pass it as `u` if it is known."""
    if not has_stand_ins(jacobian):
        return
    if len(affected := np.argwhere(with_neglected(jacobian) > 2 * (uncertainties(jacobian) if u is None else u))):
        what = f"Element {affected[0].tolist()}" if jacobian.shape else "This result"
        warn_nonlinear(f"{what} comes from a formula whose slope is (nearly) zero at the measured values")
