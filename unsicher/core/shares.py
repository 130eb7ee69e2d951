"""Parts of an uncertainty: random and systematic, without widening, by degrees of freedom, and added linearly."""

import math
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from typing import Any

import numpy as np

from unsicher.core.floats import Floats, times
from unsicher.core.hub import Basis, Columns, Hub, is_transform, sources_of
from unsicher.core.jacobian import Jacobian, combination
from unsicher.core.matrices import dense, nonzeros, row_norms, scale_columns, scale_rows
from unsicher.core.source import Source
from unsicher.core.terms import Shape, Term, flat, independent_groups, is_thin, written_out
from unsicher.core.transforms import Transform
from unsicher.core.variance import in_blocks, uncertainties

# A sum below this share of what was subtracted from it has lost too many digits, and is worked out from its full row.
_CANCELLED = 1e-5


def partial_uncertainty(jacobian: Jacobian, systematic: bool) -> Floats:
    """The uncertainty from the systematic inputs alone, or from the random ones."""
    return uncertainties(jacobian.with_sources(lambda s: s if s.traits.systematic == systematic else s.twin(0.0)))


def unwidened(jacobian: Jacobian) -> Jacobian:
    """With every widened input back at its standard uncertainty."""
    if all(source.traits.widening == 1 for source in jacobian.sources):
        return jacobian
    return jacobian.with_sources(
        lambda s: s if s.traits.widening == 1 else s.twin(s.u / np.asarray(s.traits.widening), widening=1.0)
    )


def effective_dof(jacobian: Jacobian) -> Floats:
    """Welch-Satterthwaite, with inputs that were estimated together as one group (Willink 2007)."""
    if not any(math.isfinite(source.traits.dof) for source in jacobian.sources):
        return np.full(jacobian.shape, math.inf)
    jacobian = unwidened(jacobian)
    with np.errstate(all="ignore"):
        u = uncertainties(jacobian)
        u = np.where(u == 0, 1.0, u)
        pools = _pools(jacobian.sources)
        pooled = {source for sources in pools for source in sources}
        inverse = power_sum(jacobian, lambda s: 0.0 if s in pooled else s.u / s.traits.dof**0.25, 4, u)
        for sources in pools:
            variance = sum((uncertainties(on_one_source(jacobian, source)) / u) ** 2 for source in sources)
            inverse += variance**2 / sources[0].traits.dof
        return _whole_if_close(1 / inverse)


@np.errstate(all="ignore")
def joint_dof(real: Jacobian, imag: Jacobian) -> Floats:
    """The effective degrees of freedom of the covariance of two parts (Willink and Hall 2002), grouped as above."""
    sources = dict.fromkeys(real.sources + imag.sources)
    if not any(math.isfinite(source.traits.dof) for source in sources):
        return np.full(real.shape, math.inf)
    real, imag = unwidened(real), unwidened(imag)
    # The variances of the sum and the difference give the covariance, element by element.
    lines = [real, imag, *(combination(real.shape, [(1.0, real), (sign, imag)]) for sign in (1.0, -1.0))]
    u = np.array([uncertainties(line) for line in lines])
    size = np.hypot(u[0], u[1])
    scale = np.where(size == 0, 1.0, size)
    pools = _pools(sources)
    pooled = {source for pool in pools for source in pool}
    powers = [power_sum(line, lambda s: 0.0 if s in pooled else s.u / s.traits.dof**0.25, 4, scale) for line in lines]
    # For one input with the contributions x and y, `_scatter` is 2·(x⁴ + x²y² + y⁴), here from x, y and x ± y.
    scatter = (10 * (powers[0] + powers[1]) + powers[2] + powers[3]) / 6
    for pool in pools:
        own = np.array([[uncertainties(on_one_source(line, source)) / scale for line in lines] for source in pool])
        scatter = scatter + _scatter(np.sum(own**2, axis=0)) / pool[0].traits.dof
    return _whole_if_close(np.where(size == 0, math.inf, _scatter((u / scale) ** 2) / scatter))


def _scatter(variances: Floats) -> Floats:
    """The summed variances of the entries of an estimated 2 × 2 covariance, times its degrees of freedom."""
    real, imag, of_sum, of_difference = variances
    return np.asarray(2 * real**2 + real * imag + ((of_sum - of_difference) / 4) ** 2 + 2 * imag**2)


def _whole_if_close(dof: Floats) -> Floats:
    """Tables of Student's t are read at the next lower whole number, so 4 must not come out as 3.999…."""
    return np.where(np.abs(dof - np.rint(dof)) < 1e-12 * dof, np.rint(dof), dof)


def _pools(sources: Iterable[Source]) -> list[list[Source]]:
    """The sources of each estimate that has finite degrees of freedom and serves several inputs."""
    pools: dict[str, list[Source]] = {}
    for source in sources:
        if source.pool is not None and math.isfinite(source.traits.dof):
            pools.setdefault(source.pool, []).append(source)
    return [pool for pool in pools.values() if len(pool) > 1 or pool[0].size > 1]


def on_one_source(jacobian: Jacobian, source: Source) -> Jacobian:
    """The dependence on one source."""

    @cache
    def narrowed(basis: Basis) -> Basis:
        if isinstance(basis, Transform):
            return basis.with_inner(kept(basis.inner))
        return Hub(Columns([source]), basis.matrix[:, basis.columns.span(source)]) if isinstance(basis, Hub) else basis

    def kept(array: Jacobian) -> Jacobian:
        return Jacobian(array.shape, [term for term in array.terms if source in sources_of(term.basis)]).with_bases(
            narrowed
        )

    return kept(jacobian)


def power_sum(jacobian: Jacobian, width: Callable[[Source], Any], power: int, scale: Any = 1.0) -> Floats:
    """Σ |c·width / scale|^power over the inputs, for each element. `width` is one number per source or per input."""
    widths = {source: np.broadcast_to(width(source), source.size) for source in jacobian.sources}
    counted = {source for source, found in widths.items() if found.any()}
    terms = [term for term in jacobian.terms if not counted.isdisjoint(sources_of(term.basis))]
    scales = flat(np.asarray(scale), jacobian.shape)
    result = np.zeros(jacobian.size)
    with np.errstate(all="ignore"):
        for group in independent_groups(terms):
            columns = Columns.of([term.basis for term in group])
            sums = _PowerSum(columns, np.concatenate([widths[source] for source in columns.sources]), power)
            result += sums.of(group, jacobian.shape, scales)
    return result.reshape(jacobian.shape)


class _PowerSum:
    """Sums of powers over the inputs in `columns`."""

    def __init__(self, columns: Columns, widths: Floats, power: int) -> None:
        self.columns, self.widths, self.power = columns, widths, power

    def of(self, terms: Sequence[Term], shape: Shape, scales: Floats) -> Floats:
        if any(is_transform(term.basis) for term in terms):
            blocks = in_blocks(terms, shape, np.arange(scales.size), self.columns)
            return np.concatenate([self._written_out(taken, at.shape, scales[at]) for at, taken in blocks])
        shared = [term for term in terms if not is_thin(term, scales.size)]
        if len(shared) != 1:
            return self._written_out(terms, shape, scales)
        result, subtracted = self._with_shared_row([t for t in terms if t is not shared[0]], shared[0], shape, scales)
        doubtful = np.flatnonzero(result < _CANCELLED * subtracted)
        if doubtful.size:
            taken = Jacobian(shape, terms).taken(doubtful)
            result[doubtful] = self._written_out(taken.terms, taken.shape, scales[doubtful])
        return result

    def _added(self, rows: Any, entries: Floats, height: int) -> Floats:
        return np.bincount(rows, np.abs(entries) ** self.power, height).astype(float, copy=False)

    def _written_out(self, terms: Sequence[Term], shape: Shape, scales: Floats) -> Floats:
        rows, _, entries = nonzeros(scale_columns(written_out(terms, shape, self.columns), self.widths))
        return self._added(rows, entries / scales[rows], scales.size)

    def _with_shared_row(
        self, own: Sequence[Term], shared: Term, shape: Shape, scales: Floats
    ) -> tuple[Floats, Floats]:
        """Sums each long row once, then corrects it at the few inputs that an element also reaches on its own."""
        hub, picked = shared.basis, flat(shared.index, shape)
        assert isinstance(hub, Hub)
        long_rows = scale_columns(self.columns.adopt(hub.matrix, hub), self.widths)
        lengths = row_norms(long_rows)
        long_rows = scale_rows(long_rows, np.where(lengths > 0, 1 / lengths, 0.0))
        weights = times(flat(np.asarray(shared.coefficient), shape), lengths[picked]) / scales
        rows, _, entries = nonzeros(long_rows)
        result = times(np.abs(weights) ** self.power, self._added(rows, entries, hub.size)[picked])
        rows, places, entries = nonzeros(scale_columns(written_out(own, shape, self.columns), self.widths))
        overlap = times(weights[rows], dense(long_rows[picked[rows], places]))
        subtracted = self._added(rows, overlap, scales.size)
        return result - subtracted + self._added(rows, entries / scales[rows] + overlap, scales.size), subtracted
