"""The stated errors of a fit's points: of y, and then of each predictor."""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from unsicher.core.floats import Floats, Indices, quadrature
from unsicher.core.hub import Basis, sources_of
from unsicher.core.jacobian import Jacobian
from unsicher.core.source import Source
from unsicher.core.terms import Term
from unsicher.fitting.weighting.complex_points import Ellipses
from unsicher.fitting.weighting.data_sheets import with_offsets_apart
from unsicher.fitting.weighting.inputs import Estimated, WrittenInputs
from unsicher.fitting.weighting.root import Root
from unsicher.fitting.weighting.wide_terms import wide_part


class PointErrors:
    """`roots` has a root for each series, all with the same columns. `shared_sources` has the source, if it is just
    one, of each narrow and then each broad column. Methods take the number of a series.

    `owners` is as a `Layout` has it. An input that reaches both parts of a complex point is still that point's own.
    """

    def __init__(self, series: Sequence[Jacobian], owners: Indices | None = None) -> None:
        self.series, self.owners = series, owners
        self.size = size = series[0].size
        live = [[term for term in each.terms if _is_live(term)] for each in series]
        wide = wide_part(live, size)
        rest = [[term for term in terms if term.basis not in wide.bases] for terms in live]
        uses: list[Basis] = [source for terms in rest for term in terms for source in sources_of(term.basis)]
        # The commonest case needs no matrix: one independent input for each point.
        is_plain = [all(_is_one_each(term, size) and uses.count(term.basis) == 1 for term in terms) for terms in rest]
        self._plain = [terms if plain else [] for terms, plain in zip(rest, is_plain, strict=True)]
        self._is_written = [not plain for plain in is_plain]
        self._wide_bases = wide.bases
        self._written = None
        roots = [Root.independent(np.zeros(size))] * len(series)
        self.shared_sources: list[Source | None] = wide.sources
        if not all(is_plain):
            written = [[] if plain else terms for terms, plain in zip(rest, is_plain, strict=True)]
            self._written = WrittenInputs(written, size, owners)
            roots, self.shared_sources = self._written.roots, [*self._written.sources, *wide.sources]
        self.roots = [
            Root(
                self._plain_u(terms) if terms else root.lone,
                root.linked,
                root.narrow,
                np.hstack([root.broad, broad]) if root.broad.size else broad,
            )
            for root, broad, terms in zip(roots, wide.roots, self._plain, strict=True)
        ]
        self.is_uncertain = [bool(terms and root.u.any()) for terms, root in zip(live, self.roots, strict=True)]
        self.has_own = any(map(self.own_sources, range(len(series))))

    @cached_property
    def with_offsets_apart(self) -> tuple[list[Root], list[Source | None]]:
        """`roots` and `shared_sources` as they set weights."""
        return with_offsets_apart(self.roots, self.shared_sources, self.series)

    @property
    def can_be_tested(self) -> bool:
        """Errors of x alone act along the curve, and complex points scatter across it too."""
        return self.has_own and (self.owners is None or bool(self.own_sources(0)))

    @cached_property
    def ellipses(self) -> Ellipses | None:
        """Those of y, if any of its points are complex."""
        return None if self.owners is None else Ellipses(self.roots[0], self.owners)

    def _plain_u(self, terms: Sequence[Term]) -> Floats:
        return quadrature([term.coefficient * term.basis.u for term in terms], (self.size,))

    def own_u(self, which: int, random: bool) -> Floats:
        """The random or the systematic part of each point's own uncertainty."""
        if self._written is not None and self._is_written[which]:
            return self._written.own_u(which, random)
        terms = [term for term in self._plain[which] if sources_of(term.basis)[0].traits.systematic != random]
        return self.roots[which].lone if terms and len(terms) == len(self._plain[which]) else self._plain_u(terms)

    def own_sources(self, which: int) -> list[Source]:
        if self._written is not None and self._is_written[which]:
            return self._written.own_sources(which)
        return [sources_of(term.basis)[0] for term in self._plain[which]]

    def estimated(self, which: int) -> Estimated | None:
        return None if self._written is None else self._written.estimated(which)

    def shared(self, which: int) -> Jacobian:
        """The series without its own errors."""
        written = [] if self._written is None else self._written.shared_terms(which)
        unsorted = [term for term in self.series[which].terms if term.basis in self._wide_bases or not _is_live(term)]
        return Jacobian((self.size,), [*written, *unsorted])


def _is_live(term: Term) -> bool:
    source = term.basis
    return not isinstance(source, Source) or bool((source.u[0] or source.u.any()) if source.shape else source.u)


def _is_one_each(term: Term, size: int) -> bool:
    source = term.basis
    is_independent = isinstance(source, Source) and source.factor is None and math.isinf(source.traits.dof)
    return is_independent and source.size == size and term.picks_all
