"""The errors of a series of points, as far as they set weights."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from unsicher.core.hub import Columns
from unsicher.core.jacobian import Jacobian
from unsicher.core.matrices import (
    Floats,
    Matrix,
    assemble,
    dense,
    is_dense,
    nonzeros,
    quadrature,
    row_norms,
    scale_rows,
    stacked,
    total,
)
from unsicher.core.source import Source
from unsicher.core.variance import uncertainties
from unsicher.fitting.weighting.ownership import LOW_RANK, Ownership
from unsicher.fitting.weighting.whitening import Whitening

# Where no point has an error of its own and the scatter is not to stand in, each gets this share of the least u.
_UNSTATED = 1e-3


class PointErrors:
    """Each point's error is a sum over `series` (y, and any uncertain x), each times a factor for that point.

    `method` says which errors set the weights: the own ones and shared offsets ("auto"), all ("full"), or each point's
    total alone ("diagonal"). "levelled" is for points that all measure one value: a gain then has one effect on all
    that share it, and counts as such an offset. Where no point has an error of its own, all count as 1.

    Points with only shared errors would count as exact beside those with own ones. So if there are several such `bare`
    points, "auto" and "levelled" take no error as own.
    """

    def __init__(self, series: Sequence[Jacobian], method: str = "auto") -> None:
        self.series = series
        self.method = method
        self.size = series[0].size
        self.constrains = False  # as in `Whitening`
        self._independent = _independent_source(series)
        self._ownerships: list[Ownership] = []
        self.bare = np.zeros(0, dtype=np.intp)
        self.disowned: list[Source] = []
        if self._independent is None:
            columns = Columns.of([term.basis for jacobian in series for term in jacobian.terms])
            self._ownerships = [Ownership(jacobian, columns) for jacobian in series]
            if method in ("auto", "levelled"):
                self._disown_beside_bare_points()

    def _disown_beside_bare_points(self) -> None:
        uncertain = np.any([each.uncertain for each in self._ownerships], axis=0)
        self.bare = np.flatnonzero(uncertain & ~np.any([each.with_own for each in self._ownerships], axis=0))
        if self.bare.size > 1:
            for each in self._ownerships:
                self.disowned += each.own_sources()
                each.disown()

    @cached_property
    def own_sources(self) -> list[list[Source]]:
        """For each series, the sources of its own errors."""
        if self._independent is not None:
            return [[self._independent] if jacobian.terms else [] for jacobian in self.series]
        return [each.own_sources() for each in self._ownerships]

    @property
    def has_own(self) -> bool:
        return any(self.own_sources)

    @property
    def states_noise(self) -> bool:
        """Whether any own error is random. Data-sheet limits say nothing of the scatter."""
        return any(not source.traits.systematic for sources in self.own_sources for source in sources)

    def stated_scale(self) -> float:
        """The `own_scale` at which the stated errors alone set the weights."""
        if self.has_own:
            return 1.0
        u = uncertainties(self.series[0])
        return _UNSTATED * float(u[u > 0].min()) if u.any() else 1.0

    @property
    def has_unweighted(self) -> bool:
        """Whether there are shared errors that set no weights, or not with their true effects."""
        return self.method in ("auto", "levelled") and any(each.has_varying for each in self._ownerships)

    def shared(self) -> list[Jacobian]:
        """Each series without its own errors."""
        if self._independent is not None:
            return [Jacobian((self.size,)) for _ in self.series]
        return [ownership.shared() for ownership in self._ownerships]

    @cached_property
    def _own_roots(self) -> list[Matrix]:
        return _without_empty_columns([each.root(each.own) for each in self._ownerships])

    @cached_property
    def _shared_roots(self) -> list[Matrix]:
        auto, levelled = self.method == "auto", self.method == "levelled"
        roots = []
        for each in self._ownerships:
            # Levelled, an input that reaches all points would move them all alike, which changes no weight.
            varying = each.varying & (each.reach < self.size) if levelled else each.varying
            roots.append(each.root(each.offsets if auto else each.offsets | varying, levelled))
        roots = _without_empty_columns(roots)
        for owner, ownership in enumerate(self._ownerships):
            if ownership.wide:
                wide = ownership.wide_root(only_offsets=auto or levelled)
                roots = [stacked([root, wide * (i == owner)], axis=1) for i, root in enumerate(roots)]
        return [dense(root) for root in roots] if roots[0].shape[1] <= LOW_RANK else roots

    def whitening(self, factors: Sequence[Any] = (1.0,), own_scale: float = 1.0) -> Whitening:
        """The weights, with the own errors times `own_scale`."""
        if self._independent is not None:
            return Whitening(own_scale * uncertainties(self.series[0]))
        own = _combined(self._own_roots, factors) * own_scale if self.has_own else np.full(self.size, own_scale)
        shared = _combined(self._shared_roots, factors)
        if self.method != "diagonal":
            return Whitening(own, shared, self.constrains)
        totals = quadrature([row_norms(shared), *([row_norms(own)] if self.has_own else [])], (self.size,))
        return Whitening(totals if totals.any() else own)

    def likeliest(self, factors: Sequence[Any], multipliers: Floats, own_scale: float = 1.0) -> list[Floats]:
        """The likeliest error of each series at each point, given C⁻¹ times the residuals."""
        errors = [np.zeros(self.size) for _ in self.series]
        for roots, scale in ((self._own_roots, own_scale**2), (self._shared_roots, 1.0)):
            combined = _combined(roots, factors)
            for error, root in zip(errors, roots, strict=True):
                if self.method == "diagonal":
                    error += scale * (root * combined).sum(axis=1) * multipliers
                else:
                    error += scale * (root @ (combined.T @ multipliers))
        return errors


def _independent_source(series: Sequence[Jacobian]) -> Source | None:
    """The source, in the commonest case: one independent input for each point of y, and nothing else."""
    if len(series[0].terms) != 1 or any(other.terms for other in series[1:]):
        return None
    term = series[0].terms[0]
    source = term.basis
    if isinstance(source, Source) and source.factor is None and source.size == series[0].size and term.picks_all:
        return source if np.any(source.u * term.coefficient) else None
    return None


def _without_empty_columns(roots: Sequence[Matrix]) -> list[Matrix]:
    entries = [nonzeros(root) for root in roots]
    used = np.zeros(roots[0].shape[1], dtype=bool)
    for _, places, numbers in entries:
        used[places[numbers != 0]] = True
    moved, shape = np.cumsum(used) - 1, (roots[0].shape[0], int(used.sum()))
    return [assemble(rows[x != 0], moved[places[x != 0]], x[x != 0], shape) for rows, places, x in entries]


def _combined(roots: Sequence[Matrix], factors: Sequence[Any]) -> Matrix:
    size = roots[0].shape[0]
    scaled = [scale_rows(root, np.broadcast_to(f, size)) for root, f in zip(roots, factors, strict=True)]
    result = total(scaled)
    return np.asarray(result) if is_dense(result) else result
