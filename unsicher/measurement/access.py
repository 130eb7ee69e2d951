"""How the layers above look into measurements and build them. They use nothing else of this package."""

from collections.abc import Sequence
from typing import Any

from unsicher.core.tape import Registry
from unsicher.measurement import parts
from unsicher.measurement.kelvins import check_temperature
from unsicher.measurement.mixed import NamedVector
from unsicher.measurement.mixed import vector as named_vector
from unsicher.measurement.operands import (
    as_measurement,
    fits_any_unit,
    in_common_unit,
    is_measured,
    is_plain,
    operand,
    plain_numbers,
    stack,
    unit_of,
    value_of,
)
from unsicher.measurement.parts import constant, from_parts, jacobian_of, linearized, quiet_u, rearranged, refuse_output
from unsicher.measurement.row_labels import (
    COUNTED,
    common_rows,
    in_rows_of,
    is_labelled,
    order_of,
    paired,
    rows_of,
    with_rows,
)
from unsicher.measurement.scalar import Measurement, from_sensitivities, from_source
from unsicher.units import Unit

__all__ = [
    "COUNTED",
    "as_measurement",
    "chain",
    "check_temperature",
    "common_rows",
    "constant",
    "converted",
    "fits_any_unit",
    "from_parts",
    "from_sensitivities",
    "from_source",
    "has_mixed_units",
    "in_common_unit",
    "in_rows_of",
    "is_labelled",
    "is_measured",
    "is_plain",
    "jacobian_of",
    "labelled",
    "linearized",
    "named_vector",
    "operand",
    "order_of",
    "paired",
    "plain_numbers",
    "quiet_u",
    "rearranged",
    "refuse_output",
    "registry_of",
    "rows_of",
    "stack",
    "unit_of",
    "value_of",
    "with_rows",
]


def chain(
    value: Any, slopes: Sequence[tuple[Any, Measurement]], unit: Unit | None, name: str | None = None
) -> Measurement:
    result = parts.chain(value, slopes, unit)
    result._name = name
    return result


def registry_of(x: Measurement) -> Registry:
    return x._registry()


def has_mixed_units(x: object) -> bool:
    return isinstance(x, NamedVector) and x._is_mixed


def labelled(x: Measurement, unit: Unit | None, name: str | None) -> Measurement:
    return x._labelled(unit, name)


def converted(x: Measurement, unit: Unit | None) -> Measurement:
    return x._converted(unit)
