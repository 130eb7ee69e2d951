"""Several data sets and priors as one model of one series of points."""

from collections.abc import Hashable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from unsicher.core.floats import Floats, Indices, all_finite
from unsicher.core.jacobian import Jacobian
from unsicher.core.matrices import Matrix, dense, sparse
from unsicher.core.source import Source
from unsicher.errors import FitError, UnitError
from unsicher.fitting.data import Data
from unsicher.fitting.model.base import Model, Points
from unsicher.fitting.model.differentiating import FunctionModel

# A design is sparse if there are this many times as many parameters as any part has.
_SPARSE = 6


@contextmanager
def blaming(label: str) -> Iterator[None]:
    """An error says in which part it arose, if that has a label."""
    try:
        yield
    except (FitError, UnitError) as error:
        if not label:
            raise
        raise type(error)(f"In {label}: {error}") from None


@dataclass(frozen=True, eq=False)
class Part:
    """Its model keeps the units that suit its data: it gets `factors * p[columns] + offsets`."""

    key: Hashable
    # For messages; empty if there is no other part.
    label: str
    model: FunctionModel
    data: Data
    rows: slice
    columns: Indices
    factors: Floats
    offsets: Floats

    def own(self, p: Floats) -> Floats:
        return self.factors * p[self.columns] + self.offsets

    def block(self, design: Matrix) -> Floats:
        """Its rows and columns of the whole design."""
        return dense(design[self.rows])[:, self.columns]

    def blamed(self, doubt: str) -> str:
        return f"In {self.label}: {doubt}" if self.label else doubt

    def points(self, x: Points) -> list[Floats]:
        return [each[self.rows].reshape(own.shape) for each, own in zip(x, self.data.x_values, strict=False)]


class Priors(NamedTuple):
    """As further points with independent errors of 1: `matrix @ p[columns]` was measured as `target`."""

    columns: Indices
    matrix: Floats
    target: Floats
    errors: Jacobian


class JointModel(Model):
    """The points of all parts, one after the other, and then the priors. A predictor that a part lacks is 0."""

    def __init__(self, names: Sequence[str], parts: Sequence[Part], priors: Priors) -> None:
        self.names, self.parts, self.priors = tuple(names), parts, priors
        self.text = "; ".join(dict.fromkeys(part.model.text for part in parts))
        self.prior_rows = slice(parts[-1].rows.stop, parts[-1].rows.stop + priors.target.size)
        self.is_sparse = len(names) > _SPARSE * max(part.columns.size for part in parts)
        self._last: tuple[Points, list[list[Floats]]] | None = None

    @property
    def tolerance(self) -> float:
        return max(part.model.tolerance for part in self.parts)

    @property
    def owners(self) -> Indices | None:
        """As a `Layout` has them."""
        owners = np.arange(self.prior_rows.stop)
        for part in self.parts:
            if (own := part.data.layout.owners) is not None:
                owners[part.rows] = part.rows.start + own
        return owners if any(part.data.layout.is_complex for part in self.parts) else None

    def index(self, point: int) -> int | str:
        for part in (part for part in self.parts if point < part.rows.stop):
            index = part.model.index(point - part.rows.start)
            return f"{index} of {part.label}" if part.label else index
        return f"of the prior of {self.names[self.priors.columns[point - self.prior_rows.start]]}"

    def split(self, x: Points) -> Iterator[tuple[Part, list[Floats]]]:
        """The same objects for the same x, so that the models can remember their last values."""
        if (last := self._last) is None or last[0] is not x:
            last = self._last = x, [part.points(x) for part in self.parts]
        return zip(self.parts, last[1], strict=True)

    def _of_priors(self, p: Floats) -> Floats:
        return self.priors.matrix @ p[self.priors.columns]

    def values(self, x: Points, p: Floats) -> Floats:
        return np.concatenate(
            [*(part.model.values(own, part.own(p)) for part, own in self.split(x)), self._of_priors(p)]
        )

    def design(self, x: Points, p: Floats) -> Floats:
        return self.linearised(x, p)[1]

    def linearised(self, x: Points, p: Floats) -> tuple[Floats, Floats]:
        values, design = self.linearised_sparsely(x, p)
        return values, dense(design)

    def linearised_sparsely(self, x: Points, p: Floats) -> tuple[Floats, Matrix]:
        values, blocks = np.empty(x[0].size), []
        for part, own in self.split(x):
            values[part.rows], block = part.model.linearised(own, part.own(p))
            blocks.append((part.rows, part.columns, block * part.factors))
        values[self.prior_rows] = self._of_priors(p)
        blocks.append((self.prior_rows, self.priors.columns, self.priors.matrix))
        if self.is_sparse and all(all_finite(block) for _, _, block in blocks):
            counts = np.concatenate([np.full(len(block), columns.size) for _, columns, block in blocks])
            places = np.concatenate([np.tile(columns, len(block)) for _, columns, block in blocks])
            entries = np.concatenate([block.reshape(-1) for _, _, block in blocks])
            return values, sparse((entries, places, np.append(0, np.cumsum(counts))), shape=(values.size, p.size))
        design = np.zeros((values.size, p.size))
        for rows, columns, block in blocks:
            design[rows, columns] = block
        return values, design

    def slopes(self, x: Points, p: Floats) -> list[Floats]:
        slopes = np.zeros((len(x), x[0].size))
        for part, own in self.split(x):
            slopes[: len(own), part.rows] = part.model.slopes(own, part.own(p))
        return list(slopes)

    def outside(self, x: Points, p: Floats) -> tuple[Floats, set[Source]] | None:
        found = [each for part, own in self.split(x) if (each := part.model.outside(own, part.own(p)))]
        if not found:
            return None
        return np.concatenate([values for values, _ in found]), set().union(*(sources for _, sources in found))
