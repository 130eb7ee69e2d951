"""Integrate a density over many intervals at once, with a rule that then serves for its derivatives too.

The samples show where the density lives, at any scale. Panels start from their quantiles and are split where needed.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre

from unsicher.core.floats import Floats, Indices

_TOLERANCE = 1e-11
# A last panel with more than this share of the whole shows that the integral does not converge.
_DIVERGES = 1e-4
_QUANTILES, _MOST_ROUNDS, _MOST_PANELS = 128, 14, 4000
_PIECES = np.linspace(0, 1, 9)
_STEPS = 4.0 ** np.arange(-3, 60)


def _rules() -> tuple[Floats, Floats, Floats]:
    """On (0, 1): the nodes of Gauss and then of Lobatto, and their weights. Lobatto's ends see a step near an edge."""
    gauss, weights = legendre.leggauss(7)
    polynomial = legendre.Legendre.basis(6)
    lobatto = np.array([-1 + 1e-12, *polynomial.deriv().roots(), 1 - 1e-12])
    return (np.append(gauss, lobatto) + 1) / 2, weights / 2, 1 / (42 * polynomial(lobatto) ** 2)


_NODES, _GAUSS, _LOBATTO = _rules()


class Rule(NamedTuple):
    """Flat nodes with their weights, the function's values there, and the panel of the given edges that each is in."""

    x: Floats
    weights: Floats
    values: Floats
    interval: Indices
    converges: bool

    def sums(self, numbers: Floats, count: int) -> Floats:
        return np.asarray(np.bincount(self.interval, self.weights * numbers, count), dtype=float)


def knots_of(ordered: Floats) -> Floats:
    """Edges of panels for the whole line, from sorted samples."""
    low, high = ordered[0], ordered[-1]
    span = (high - low) or abs(low) or 1.0
    quantiles = ordered[np.linspace(0, ordered.size - 1, _QUANTILES + 1).astype(int)]
    return np.unique([*quantiles, *np.linspace(low, high, 17), *(low - span * _STEPS), *(high + span * _STEPS), 0.0])


def rule_for(function: Callable[[Floats], Floats], edges: Floats, knots: Floats) -> Rule:
    """For the positive part of the function between rising edges. Where it is not defined, it counts as zero."""
    cuts = np.union1d(edges[np.isfinite(edges)], knots[(edges[0] < knots) & (knots < edges[-1])])
    left, right = cuts[:-1], cuts[1:]
    parts, total, unsettled = [], 0.0, 0.0
    for rounds in range(_MOST_ROUNDS + 1):
        width = right - left
        x = left[:, None] + width[:, None] * _NODES
        values = function(x.reshape(-1)).reshape(x.shape)
        positive = np.fmax(values, 0.0)
        inner, with_ends = positive[:, : _GAUSS.size], positive[:, _GAUSS.size :]
        areas = inner @ _GAUSS * width
        whole = total + areas.sum()
        if not rounds and areas.size > 1:
            tails = np.where(areas[[0, -1]] > areas[[1, -2]], np.inf, areas[[0, -1]])
            unsettled = tails[np.isinf(edges[[0, -1]])].sum()
        # Far from zero, the rounding of x limits what can be reached.
        grain = np.spacing(np.maximum(np.abs(left), np.abs(right)))
        allowed = _TOLERANCE * whole + 4 * grain * np.ptp(inner, axis=1)
        rough = np.abs(with_ends @ _LOBATTO * width - areas) > allowed
        split = rough & (width > 2000 * grain) & (rounds < _MOST_ROUNDS and np.count_nonzero(rough) < _MOST_PANELS)
        unsettled += np.abs(np.fmin(with_ends @ _LOBATTO * width, 2 * areas) - areas)[rough & ~split].sum()
        total += areas[~split].sum()
        parts.append((left[~split], width[~split], values[~split, : _GAUSS.size]))
        if not split.any():
            break
        pieces = left[split, None] + width[split, None] * _PIECES
        left, right = pieces[:, :-1].reshape(-1), pieces[:, 1:].reshape(-1)
    left, width, values = map(np.concatenate, zip(*parts, strict=True))
    return Rule(
        (left[:, None] + width[:, None] * _NODES[: _GAUSS.size]).reshape(-1),
        np.outer(width, _GAUSS).reshape(-1),
        values.reshape(-1),
        np.repeat(np.searchsorted(edges, left, "right") - 1, _GAUSS.size),
        bool(unsettled <= _DIVERGES * total < np.inf),
    )
