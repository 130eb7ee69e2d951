"""An instrument's offset and its gain, as two errors.

To propagate, a data sheet's sum is one input. If it were so in the weights, data that show that there is no offset
would show that there is no gain either, and the result would claim to be far better than the instrument.
"""

from collections.abc import Sequence

import numpy as np

from unsicher.core.floats import Floats
from unsicher.core.jacobian import Jacobian
from unsicher.core.matrices import dense, length
from unsicher.core.shares import on_one_source
from unsicher.core.source import Source
from unsicher.core.terms import flat
from unsicher.fitting.weighting.root import Root
from unsicher.statistics.instrument import OFFSET_MARK


def with_offsets_apart(
    roots: Sequence[Root], sources: Sequence[Source | None], series: Sequence[Jacobian]
) -> tuple[list[Root], list[Source | None]]:
    """The roots and the sources of their shared columns, with one more broad column for each such instrument."""
    marks = {source.id: source for each in series for source in each.sources if source.id.endswith(OFFSET_MARK)}
    broad_sources = sources[roots[0].narrow.shape[1] :] if marks else ()
    found = {i: marks[s.id + OFFSET_MARK] for i, s in enumerate(broad_sources) if s and s.id + OFFSET_MARK in marks}
    if not found:
        return list(roots), list(sources)
    split = []
    for root, jacobian in zip(roots, series, strict=True):
        columns = np.vstack([root.broad.T, *(_effect(jacobian, mark) for mark in found.values())])
        for place, offset in zip(found, columns[root.broad.shape[1] :], strict=True):
            gain = columns[place]
            if whole := length(gain):
                gain -= offset
                # Together they keep the size of the sum, so that a mean weights instruments by their u.
                factor = whole / np.hypot(length(gain), length(offset))
                gain *= factor
                offset *= factor
        split.append(root._replace(broad=columns.T))
    return split, [*sources, *found.values()]


def _effect(jacobian: Jacobian, mark: Source) -> Floats:
    alone = on_one_source(jacobian, mark)
    if len(alone.terms) == 1 and alone.terms[0].basis == mark:
        return np.asarray(flat(np.asarray(alone.terms[0].coefficient), alone.shape))
    return dense(alone.written_out()[1])[:, 0] if alone.terms else np.zeros(alone.size)
