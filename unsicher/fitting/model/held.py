"""A model with some of its parameters held."""

from collections.abc import Sequence

from unsicher.core.floats import Floats
from unsicher.fitting.model.base import Model, Points


class Held(Model):
    """The parameters at the positions `free` are left to fit, and the others stay as they are in `p`."""

    def __init__(self, model: Model, p: Floats, free: Sequence[int]) -> None:
        self._model, self._p, self._free = model, p, list(free)
        self.names, self.text = tuple(model.names[i] for i in free), model.text

    @property
    def tolerance(self) -> float:
        return self._model.tolerance

    def whole(self, p: Floats) -> Floats:
        """All parameters, given the free ones."""
        whole = self._p.copy()
        whole[self._free] = p
        return whole

    def values(self, x: Points, p: Floats) -> Floats:
        return self._model.values(x, self.whole(p))

    def design(self, x: Points, p: Floats) -> Floats:
        return self.linearised(x, p)[1]

    def linearised(self, x: Points, p: Floats) -> tuple[Floats, Floats]:
        values, design = self._model.linearised(x, self.whole(p))
        return values, design[:, self._free]

    def slopes(self, x: Points, p: Floats) -> list[Floats]:
        return self._model.slopes(x, self.whole(p))
