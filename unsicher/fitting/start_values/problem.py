"""What a search learns about its model before it begins: where it is finite, its terms and its phases."""

from collections.abc import Collection, Mapping, Sequence

import numpy as np

from unsicher.core.floats import Floats
from unsicher.errors import FitError
from unsicher.fitting.model.differentiating import FunctionModel
from unsicher.fitting.solving.minimum import Bounds, Squares
from unsicher.fitting.start_values.candidates import Candidates
from unsicher.fitting.start_values.landscape import Landscape
from unsicher.fitting.start_values.sample import Sample
from unsicher.fitting.start_values.terms import Term, periods_of, terms_of

_PROBES = 32


class Problem:
    """Parameters go by position. `known` holds the user's start values, and `periods` those of the phases."""

    def __init__(
        self, model: FunctionModel, squares: Squares, known: Mapping[int, float], bounds: Bounds | None
    ) -> None:
        self.known, self.random = known, np.random.default_rng(0)
        candidates = Candidates(squares.x, squares.target, squares.target, far=True, is_complex=model.layout.is_complex)
        self.sample = Sample(model, squares, bounds, candidates.drawn(self.random, (_PROBES, len(model.names)), 0.05))
        probes = self._finite_probes(model, candidates)
        terms = terms_of(self.sample, probes)
        self.linear = [term.amplitude for term in terms if term.amplitude is not None]
        self.nonlinear = [i for i in range(self.sample.size) if i not in self.linear]
        self.unknown = frozenset(self.nonlinear) - known.keys()
        # A parameter that no probe could stir may still matter to any term.
        idle = frozenset(self.nonlinear).difference(*(term.parameters for term in terms))
        self.terms = [Term(amplitude, parameters | idle) for amplitude, parameters in terms]
        self.periods = periods_of(self.sample, probes, self.nonlinear)
        # Values that keep a term finite until it is placed.
        self.anchor = self.with_known(probes[0])

    def with_known(self, rows: Floats) -> Floats:
        rows = rows.copy()
        rows[..., list(self.known)] = list(self.known.values())
        return rows

    def landscape(self, p: Floats, varied: Collection[int], active: Sequence[Term] | None = None) -> Landscape:
        return Landscape(self.sample, self.linear, active or self.terms, p, varied)

    def _finite_probes(self, model: FunctionModel, candidates: Candidates) -> Floats:
        sample = self.sample
        found: list[Floats] = []
        for attempt, (count, share_of_decades) in enumerate([(2, 0.1), (8, 0.3), (32, 0.7)]):
            rows = candidates.drawn(self.random, (count * _PROBES, sample.size), share_of_decades)
            if attempt:
                rows[::2] = sample.within_bounds(self.with_known(rows[::2]))
            if attempt and not found:
                sample.leave_out_gaps(rows)
            found += list(rows[np.abs(sample.whitened(rows)).max(axis=1) < 1e200])
            if len(found) >= _PROBES:
                break
        if not found:
            raise sample.curves.failure or FitError(
                "The model is not finite at any start that was tried. Check the formula, or give start values for "
                f"{', '.join(model.names)}."
            )
        return np.array(found[: 2 * _PROBES])
