"""A model's values for many sets of parameters at once, as a search needs them."""

from contextlib import suppress

import numpy as np

from unsicher.core.floats import Floats
from unsicher.errors import UnsicherError, muted
from unsicher.fitting.data import ComplexDataError
from unsicher.fitting.model.base import Points
from unsicher.fitting.model.differentiating import FunctionModel

# Work counts in values of the model. A call costs as much as this many, and so does one for a single point.
_WORK_OF_A_CALL, _WORK_OF_A_POINT = 1000, 30
# Blocks of this many values stay in the processor's cache.
_BLOCK = 2**14


class Curves:
    """Counts its `work`, so that a search can limit itself and still end the same way each time."""

    def __init__(self, model: FunctionModel) -> None:
        self.model, self.work, self.broadcasts = model, 0, False
        # What the model last raised. Trial values may lie outside its domain, so that alone is no mistake.
        self.failure: Exception | None = None

    @muted()
    def __call__(self, x: Points, rows: Floats) -> Floats:
        """One row of values for each row of parameters. Gaps stay open, as filling them takes long.

        What the model warns of at trial values says nothing about the fit.
        """
        values = np.full((len(rows), x[0].size), np.nan)
        count = max(_BLOCK // x[0].size, 1) if self.broadcasts else 1
        self.work += values.size * (1 if self.model.takes_arrays else _WORK_OF_A_POINT) + _WORK_OF_A_CALL * -(
            -len(rows) // count
        )
        for first in range(0, len(rows), count):
            try:
                if self.broadcasts:
                    values[first : first + count] = self.model.values_for_rows(x, rows[first : first + count])
                else:
                    values[first] = self.model.unfilled_values(x, rows[first])
            except Exception as error:
                # A power of a negative float is complex, which is one more way to leave the domain.
                if isinstance(error, UnsicherError) and not (self.broadcasts or isinstance(error, ComplexDataError)):
                    raise
                self.failure = error
        return values

    def quickened(self, x: Points, probes: Floats) -> "Curves":
        """Without units if they convert nothing, and on columns of parameters if the model broadcasts."""
        expected = self(x, probes)
        for without_units, broadcasts in ((True, True), (False, True), (True, False))[self.model.units is None :]:
            quick = Curves(self.model.on_plain_numbers() if without_units else self.model)
            quick.broadcasts = broadcasts
            with suppress(UnsicherError):
                # In the sine of a huge trial value, the last bit changes everything.
                if np.count_nonzero(~_alike(quick(x, probes), expected)) <= len(probes) // 16 and not quick.failure:
                    return quick
        return self

    def is_pointwise(self, x: Points, probes: Floats) -> bool:
        """It is not if it holds arrays of the full length, or sums over its points."""
        count = x[0].size // (1 + self.model.layout.is_complex)
        some = self.model.layout.whole_points(np.arange(count)[count > 1 :: 2 + count // 200])
        with suppress(UnsicherError):
            values = self([each.reshape(-1)[some] for each in x], probes)
            # Those that vary most tell most.
            low, high = np.fmin.reduce(values, axis=1), np.fmax.reduce(values, axis=1)
            spread = np.nan_to_num((high - low) / (np.abs(high) + np.abs(low)), nan=-1.0)
            chosen = np.argsort(-spread, kind="stable")[:3]
            return bool(spread.max() >= 0 and _alike(values[chosen], self(x, probes[chosen])[:, some.ravel()]).all())
        return False


def _alike(found: Floats, expected: Floats) -> np.ndarray:
    """For each row. Where either is not finite, as at a gap, there is nothing to compare."""
    finite = np.isfinite(found) & np.isfinite(expected)
    sizes = np.abs(expected).max(axis=1, where=finite, initial=0)
    alike: np.ndarray = np.abs(found - expected).max(axis=1, where=finite, initial=0) <= 1e-9 * sizes
    return alike
