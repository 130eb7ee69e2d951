"""The pandas dtype "measurement"."""

from typing import Any

import numpy as np
from pandas.api.extensions import ExtensionDtype, register_extension_dtype
from pandas.api.types import is_float_dtype, is_integer_dtype

from unsicher.errors import UnitError
from unsicher.measurement import Measurement
from unsicher.units import Unit, conversion, has_offset, is_difference


@register_extension_dtype
class MeasurementDtype(ExtensionDtype):  # type: ignore[misc]
    """The dtype of a column of measurements. It equals "measurement" whatever the unit.

    It knows the unit so that pandas can tell which columns fit into one, as in a row or the result of `df.mean()`.

    >>> us.to_series(Measurement([1, 2], 0.1, "V")).dtype == "measurement"
    True
    """

    name = "measurement"
    type = Measurement
    na_value = np.nan
    _is_numeric = True
    _metadata = ("_unit",)

    def __init__(self, unit: Unit | None = None) -> None:
        self._unit = unit

    @classmethod
    def construct_array_type(cls) -> Any:
        from unsicher.io.frames.column import MeasurementColumn

        return MeasurementColumn

    def __eq__(self, other: object) -> bool:
        return other == self.name if isinstance(other, str) else bool(super().__eq__(other))

    def __hash__(self) -> int:
        return hash(self.name)

    def __repr__(self) -> str:
        return self.name

    def _get_common_dtype(self, dtypes: list[Any]) -> Any:
        """None makes pandas keep scalars in a column of objects, each with its own unit."""
        return self if all(map(self._can_take, dtypes)) else None

    def _can_take(self, other: Any) -> bool:
        if not isinstance(other, MeasurementDtype):
            return self._unit is None and (is_float_dtype(other) or is_integer_dtype(other))
        own, foreign = self._unit, other._unit
        if own is None or foreign is None or own is foreign:
            return own is foreign
        # Beside °C, a value in K may be a temperature or a step.
        if any(has_offset(unit) or is_difference(unit) for unit in (own, foreign)):
            return False
        try:
            conversion(foreign, own)
        except UnitError:
            return False
        return True
