"""The inputs behind several series, written out, as columns of a root of their covariance."""

import math
from collections.abc import Sequence
from itertools import compress
from typing import NamedTuple

import numpy as np

from unsicher.core.floats import Floats, Indices
from unsicher.core.hub import Columns, Hub
from unsicher.core.jacobian import Jacobian
from unsicher.core.matrices import Matrix, assemble, compacted, is_dense, nonzeros, row_norms, scale_columns
from unsicher.core.source import Source
from unsicher.core.terms import Term, whole, written_out
from unsicher.fitting.weighting.own_inputs import Effects, largest_by, own_inputs
from unsicher.fitting.weighting.root import Root
from unsicher.fitting.weighting.wide_terms import LOW_RANK, readings_behind

# What is left of a sensitivity that cancels, as a share of that input's largest.
_RESIDUE = 1e-14


class Estimated(NamedTuple):
    """The effects of own errors whose size was itself estimated. Those of one group share that estimate."""

    points: Indices
    sizes: Floats
    groups: Indices
    # For each group: its degrees of freedom, and whether it is a whole covariance matrix.
    dof: Floats
    is_matrix: np.ndarray


class WrittenInputs:
    """Lists have one entry for each series. `sources` has the source of each narrow, and then each broad, column."""

    def __init__(self, series: Sequence[Sequence[Term]], size: int, owners: Indices | None) -> None:
        self._size = size
        self._columns = columns = Columns.of([term.basis for terms in series for term in terms])
        self._source_of = np.repeat(np.arange(len(columns.sources)), [source.size for source in columns.sources])
        self._matrices = [written_out(terms, (size,), columns) for terms in series]
        readings = [readings_behind(terms, size) for terms in series]
        roots = [scale_columns(matrix, columns.u) for matrix in self._matrices]
        for source in {source for each in readings for source in each}:
            users = [source in Jacobian((size,), terms).sources for terms in series]
            _compact(list(compress(roots, users)), source, columns.span(source))
        effects = list(map(_effects, roots))
        by_point = effects if owners is None else [each.merged(owners) for each in effects]
        owns = [self._own_inputs(*each) for each in zip(by_point, readings, strict=True)]
        # An input that links a few points of x and reaches all of y is shared.
        self._own = np.any(owns, axis=0) & np.all(
            [own | (each.reach == 0) for own, each in zip(owns, effects, strict=True)], axis=0
        )
        self._sources = [self._as_weights(source, effects) for source in columns.sources]
        inputs = self._decorrelate(effects)
        source_of = self._source_of[inputs]
        self._column_sources = source_of
        self._owns = [own[inputs] for own in owns]
        self._is_random = np.array([not source.traits.systematic for source in self._sources], dtype=bool)[source_of]
        self._sort(self._own[inputs])

    def _own_inputs(self, effects: Effects, readings: Sequence[Source]) -> np.ndarray:
        """Correlated inputs cannot be taken apart, so they are own together."""
        own = own_inputs(effects)
        for source in self._columns.sources:
            if source in readings:
                own[self._columns.span(source)] = True
            elif source.factor is not None:
                own[self._columns.span(source)] = own[self._columns.span(source)].any()
        return own

    def _as_weights(self, source: Source, effects: Sequence[Effects]) -> Source:
        """A covariance from fewer sweeps than it has points is singular by chance, so only its variances count."""
        span = self._columns.span(source)
        if source.factor is None or source.traits.dof >= source.size or not self._own[span].any():
            return source
        chosen = np.zeros(self._columns.width, dtype=bool)
        chosen[span] = True
        points = np.count_nonzero(np.any([each.of(chosen).reached for each in effects], axis=0))
        if not np.linalg.matrix_rank(source.factor, rtol=1e-7) <= source.traits.dof < points:
            return source
        return Source(source.value, source.u, source.traits._replace(joint=False), None, source.id)

    def _decorrelate(self, effects: Sequence[Effects]) -> Indices:
        """Turn effects of inputs into those of independent errors, and give an input behind each of them."""
        self._effects = list(effects)
        correlated = {source: source.factor.shape[1] for source in self._sources if source.factor is not None}
        if not correlated:
            return np.arange(self._columns.width)
        ones = Columns(source.twin(1.0) for source in self._sources)
        self._effects = [_effects(ones.whiten(each.matrix())) for each in effects]
        independent = np.array([source.factor is None for source in self._sources])[self._source_of]
        blocks = [np.full(width, ones.starts[source]) for source, width in correlated.items()]
        return np.concatenate([np.flatnonzero(independent), *blocks])

    def _sort(self, own: np.ndarray) -> None:
        reach = np.sum([each.reach for each in self._effects], axis=0)
        lone, shared = own & (reach == 1), ~own & (reach > 0)
        widths = np.sort(reach[shared])[::-1]
        broad = shared & (reach > (widths[LOW_RANK] if widths.size > LOW_RANK else 0))
        parts = (own & (reach > 1), shared & ~broad, broad)
        self.roots = []
        for each in self._effects:
            linked, narrow, few = (each.columns(part) for part in parts)
            few = few if isinstance(few, np.ndarray) else few.toarray()
            self.roots.append(Root(row_norms(each.columns(lone)), linked, narrow, few))
        self.sources = [self._sources[i] for part in parts[1:] for i in self._column_sources[part]]

    def own_u(self, which: int, random: bool) -> Floats:
        """The random or the systematic part of each point's own uncertainty."""
        return row_norms(self._effects[which].columns(self._owns[which] & (self._is_random == random)))

    def own_sources(self, which: int) -> list[Source]:
        used = self._owns[which] & (self._effects[which].reach > 0)
        return [self._sources[i] for i in np.unique(self._column_sources[used])]

    def estimated(self, which: int) -> Estimated | None:
        dof = np.array([source.traits.dof for source in self._sources])[self._column_sources]
        effects = self._effects[which].of(self._owns[which] & (dof < math.inf))
        if not effects.sizes.size:
            return None
        pools: dict[str | None, int] = {None: 0}
        pool_of = np.array([pools.setdefault(source.pool, len(pools)) for source in self._sources])
        labels = pool_of[self._column_sources[effects.inputs]]
        _, first, groups = np.unique(np.where(labels > 0, -labels, effects.inputs), True, True)
        is_matrix = np.array([source.factor is not None for source in self._sources])[self._column_sources]
        columns = effects.inputs[first]
        return Estimated(effects.points, effects.sizes, groups, dof[columns], is_matrix[columns])

    def shared_terms(self, which: int) -> list[Term]:
        """A series without its own inputs."""
        kept = Columns(s for s in self._columns.sources if not self._own[self._columns.span(s)].all())
        moved = np.zeros(self._columns.width, dtype=np.intp)
        moved[self._columns.places(kept)] = np.arange(kept.width)
        rows, places, entries = nonzeros(self._matrices[which])
        chosen = ~self._own[places]
        if not chosen.any():
            return []
        matrix = assemble(rows[chosen], moved[places[chosen]], entries[chosen], (self._size, kept.width))
        return [whole(Hub(kept, matrix), (self._size,))]


def _compact(roots: Sequence[Matrix], source: Source, span: slice) -> None:
    """In place: a few points of a long series need only as many of its columns as there are points."""
    if source.factor is None and math.isinf(source.traits.dof) and all(map(is_dense, roots)):
        blocks = np.split(compacted(np.vstack([root[:, span] for root in roots])), len(roots))
        for root, block in zip(roots, blocks, strict=True):
            root[:, span] = 0.0
            root[:, span][:, : block.shape[1]] = block


def _effects(root: Matrix) -> Effects:
    points, inputs, sizes = nonzeros(root)
    real = np.abs(sizes) > _RESIDUE * largest_by(inputs, np.abs(sizes), root.shape[1])[inputs]
    return Effects(points[real], inputs[real], sizes[real], root.shape)
