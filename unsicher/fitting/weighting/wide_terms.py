"""Single numbers that many points share, such as a gain, a mean or an earlier fit's parameters.

They go straight into columns of the root, without writing out the inputs behind them.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from unsicher.core.floats import Floats
from unsicher.core.hub import Basis, Columns, Hub, is_transform, sources_of
from unsicher.core.jacobian import Jacobian
from unsicher.core.joining import concatenated
from unsicher.core.matrices import compacted, dense
from unsicher.core.source import Source
from unsicher.core.terms import Term, by_basis, is_thin
from unsicher.core.variance import covariance_root

# Up to this many shared directions are kept as a dense matrix of low rank.
LOW_RANK = 64
# Up to this many points × inputs, a hub is written out if the points also have its inputs in other ways.
_WRITTEN_OUT = 2**18


class Wide(NamedTuple):
    bases: set[Basis]
    # For each series, the root's columns; and for each column, its source if it has just one.
    roots: list[Floats]
    sources: list[Source | None]


def wide_part(series: Sequence[Sequence[Term]], size: int) -> Wide:
    """A hub that is too large to write out counts as independent of the points' own errors."""
    groups = by_basis(term for terms in series for term in terms)
    if all(isinstance(basis, Source) and basis.size > 1 for basis in groups):
        return Wide(set(), [np.zeros((size, 0))] * len(series), [])
    # These are written out anyway, and so is whatever else depends on them.
    readings = {source for terms in series for source in readings_behind(terms, size)}
    hubs = {
        hub
        for hub, terms in groups.items()
        if isinstance(hub, Hub) and readings.isdisjoint(hub.columns.sources) and _is_wide(hub, terms, groups, size)
    }
    singles: list[Source] = []
    mixed = set[Basis](hubs)
    for source, terms in groups.items():
        if isinstance(source, Source) and source.size == 1 and any(_reach(term, size) > LOW_RANK for term in terms):
            holders = {hub for hub in groups if isinstance(hub, Hub) and source in hub.columns.starts}
            if not holders:
                singles.append(source)
            elif holders <= hubs:
                mixed.add(source)
    roots = np.zeros((len(series), len(singles), size))
    for root, of_series in zip(roots, map(by_basis, series), strict=True):
        for column, source in zip(root, singles, strict=True):
            for term in of_series.get(source, ()):
                column += term.coefficient * source.u
    if mixed:
        parts = [Jacobian((size,), [term for term in terms if term.basis in mixed]) for terms in series]
        further = compacted(dense(covariance_root(concatenated(parts)))).reshape(len(series), size, -1)
        roots = np.concatenate([roots, further.transpose(0, 2, 1)], axis=1)
    sources: list[Source | None] = [*singles, *[None] * (roots.shape[1] - len(singles))]
    return Wide({*singles, *mixed}, [root.T for root in roots], sources)


def readings_behind(terms: Sequence[Term], size: int) -> list[Source]:
    """The series of which the points are a running sum or a spectrum, or some part of that. However many points each
    of these readings reaches, they are the points' own noise."""
    hubs = [term.basis for term in terms if is_transform(term.basis) and 2 * np.unique(term.index).size > size]
    return [source for source in Columns.of(hubs).sources if source.size >= size]


def _reach(term: Term, size: int) -> int:
    return int(np.count_nonzero(term.coefficient)) * size // np.size(term.coefficient)


def _is_wide(hub: Hub, terms: Sequence[Term], bases: dict[Basis, list[Term]], size: int) -> bool:
    if all(is_thin(term, size) for term in terms):
        return False
    rows = np.unique(np.concatenate([term.index.reshape(-1) for term in terms])).size
    if size * hub.columns.width > _WRITTEN_OUT:
        return rows <= LOW_RANK
    others = (source for basis in bases if basis is not hub for source in sources_of(basis))
    return rows <= min(LOW_RANK, size // 4) and hub.columns.starts.keys().isdisjoint(others)
