"""A cheap stand-in for a fit, on which a search tries many sets of parameters at once."""

from contextlib import suppress

import numpy as np

from unsicher.core.floats import Floats
from unsicher.fitting.model.base import Points
from unsicher.fitting.model.differentiating import FunctionModel

# Work counts in values of the model. A call for one set of parameters costs as much as this many more.
_WORK_OF_A_CALL = 1500
# Blocks of this many values stay in the processor's cache.
_BLOCK = 2**15


class Curves:
    """The model's values for rows of parameters. The shortcuts are taken only where the `probes` show them to be true.

    The model runs without units if they convert nothing, and on columns of parameters if it broadcasts.
    """

    def __init__(self, model: FunctionModel, x: Points, probes: Floats) -> None:
        self.model, self.work, self.broadcasts = model, 0, False
        expected = self(x, probes)
        if model.units is not None:
            self.model = model.on_plain_numbers()
            if not self._gives(expected, x, probes):
                self.model = model
        self.broadcasts = True
        self.broadcasts = self._gives(expected, x, probes)
        # The model may hold arrays of the full length, or sum over its points.
        some = np.arange(x[0].size)[1::2][:500]
        self.is_pointwise = self._gives(expected[:, some], [each.reshape(-1)[some] for each in x], probes)

    def _gives(self, expected: Floats, x: Points, probes: Floats) -> bool:
        with suppress(Exception):
            found = self(x, probes)
            return bool(np.allclose(found, expected, 1e-9, 0, equal_nan=True) and np.isfinite(found).any())
        return False

    def __call__(self, x: Points, rows: Floats) -> Floats:
        size = x[0].size
        self.work += len(rows) * (size + (0 if self.broadcasts else _WORK_OF_A_CALL))
        values = np.empty((len(rows), size))
        if self.broadcasts:
            count = max(_BLOCK // size, 2)
            for first in range(0, len(rows), count):
                values[first : first + count] = self._many(x, rows[first : first + count])
        else:
            for row, p in zip(values, rows, strict=True):
                row[:] = self._one(x, p)
        return values

    def _many(self, x: Points, rows: Floats) -> Floats:
        self.work += _WORK_OF_A_CALL
        return self.model.values_for_rows(x, rows)

    def _one(self, x: Points, p: Floats) -> Floats | float:
        try:
            return self.model.values(x, p)
        except ValueError as error:
            if type(error) is not ValueError:
                raise
            return np.nan  # trial values may lie outside the model's domain
