"""Student's t distribution, which links a multiple of u to a probability."""

from __future__ import annotations

import math
from statistics import NormalDist
from typing import TYPE_CHECKING, overload

import numpy as np

from unsicher.core import shares
from unsicher.core.floats import Floats, Numbers
from unsicher.core.variance import uncertainties
from unsicher.errors import UnsicherError
from unsicher.measurement import Measurement, access

if TYPE_CHECKING:
    from unsicher.measurement.hints import ArrayInput, ScalarInput

USUAL_PROBABILITY = 0.95


@overload
def coverage_factor(dof: ScalarInput, p: float | None = None, *, sigmas: float | None = None) -> float: ...
@overload
def coverage_factor(dof: ArrayInput, p: float | None = None, *, sigmas: float | None = None) -> Floats: ...
def coverage_factor(dof: object, p: float | None = None, *, sigmas: float | None = None) -> Numbers:
    """Student's t: the k for which ± k·u holds the true value with the probability `p`, by default 0.95.

    `sigmas` names the probability by its normal equivalent, such as 1 for 68.27 %. `dof` may be inf, fractional, or
    an array.

    >>> round(us.coverage_factor(9, 0.95), 3), round(us.coverage_factor(5, sigmas=1), 3)
    (2.262, 1.111)
    """
    dofs = access.plain_numbers(dof, "dof")
    if not np.all(dofs > 0):
        raise UnsicherError(f"dof must be positive or inf, not {dof!r:.40}. For n readings it is n - 1.")
    if sigmas is None:
        outside = 1 - probability(p)
    elif p is None:
        outside = float(tail_probability(math.inf, positive(sigmas, "sigmas")))
    else:
        raise UnsicherError("Give p or sigmas, not both.")
    if outside == 0:
        raise UnsicherError(f"sigmas={sigmas:g} is beyond the range of floats; give at most 37.")
    k = np.full(dofs.shape, abs(NormalDist().inv_cdf(outside / 2)))
    if np.isfinite(dofs).any():
        from scipy.special import stdtrit

        k = np.where(np.isinf(dofs), k, np.abs(stdtrit(dofs, outside / 2)))
    return k if k.ndim else float(k)


def tail_probability(dof: Numbers, k: float) -> Numbers:
    """The probability outside ± k·u."""
    from scipy import special

    outside = 2 * np.where(np.isinf(dof), special.ndtr(-k), special.stdtr(dof, -k))
    return outside if outside.ndim else float(outside)


def standard_u(y: Measurement) -> Numbers:
    """`y.u` with every widening taken out, as Student's t expects it."""
    u = y.u  # warns where linear propagation fails
    jacobian = access.jacobian_of(y)
    standard = shares.unwidened(jacobian)
    if standard is jacobian:
        return u
    return uncertainties(standard) if y.shape else float(uncertainties(standard))


def probability(p: object) -> float:
    number = access.plain_numbers(USUAL_PROBABILITY if p is None else p, "p")
    if number.ndim or not 0 < number < 1:
        raise UnsicherError(f"p must be a probability between 0 and 1, such as 0.95 for 95 %, not {p!r:.40}.")
    return float(number)


def positive(given: object, what: str) -> float:
    number = access.plain_numbers(given, what)
    if number.ndim or not 0 < number < math.inf:
        raise UnsicherError(f"{what} must be a positive, finite number, such as 2, not {given!r:.40}.")
    return float(number)
