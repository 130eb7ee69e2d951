"""A fitted model as a function of its only predictor, for derivatives and integrals."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress

import numpy as np

from unsicher.core.floats import Floats
from unsicher.core.jacobian import Jacobian
from unsicher.errors import FitError
from unsicher.fitting.data import Data, in_unit_of_data
from unsicher.fitting.model.base import Model, Points
from unsicher.measurement import Measurement

ErrorsAt = Callable[[Model, Points, Sequence[Jacobian]], Jacobian]


class Curve:
    """`measured` has the different x of the data, in order. `what` names the result in messages."""

    def __init__(self, model: Model, p: Floats, data: Data, errors_at: ErrorsAt, what: str) -> None:
        if len(data.predictors) != 1:
            raise FitError(f"Only a fit with one predictor has {what}, and this one has {len(data.predictors)}.")
        self.model, self.p, self._errors_at, self._layout = model, p, errors_at, data.layout
        self.x_unit, self.y_unit = data.units
        self.measured = np.unique(data.x_values[0])
        self.span = float(np.ptp(self.measured) or abs(self.measured[0]) or 1.0)
        if not self._takes_each_point_alone(data.given_x[0].value):
            raise FitError(
                f"Only a function of x alone has {what}. This model's value at one point depends on the others, as "
                "through x[0] or x.mean(), or on an array with an entry for each point."
            )

    def _takes_each_point_alone(self, x: Floats) -> bool:
        whole, some = self.model.values([x], self.p), np.arange(x.size)[:0:-1][::2]
        with suppress(ValueError, IndexError):
            found = self.values(x.reshape(-1)[some]) if some.size else whole[some]
            return bool(np.allclose(found, whole[some], rtol=0, atol=1e-4 * np.ptp(whole) + 1e-9 * abs(whole[0])))
        return False

    def place(self, given: object, what: str) -> Measurement:
        """An x in the unit of the data."""
        if isinstance(given, Mapping):
            return self._layout.unpacked(given)[0]
        return in_unit_of_data(given, self.x_unit, what)

    @np.errstate(all="ignore")
    def values(self, x: Floats) -> Floats:
        return self.model.values([x.reshape(-1)], self.p).reshape(x.shape) if x.size else x

    def errors(self, x: Floats) -> Jacobian:
        """Of the values at exact x, flat."""
        return self._errors_at(self.model, [x.reshape(-1)], [Jacobian((x.size,))]) if x.size else Jacobian((0,))
