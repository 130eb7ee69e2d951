"""Names and units, which a source or a measurement has once, or once for each element."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from unsicher.io.storage.json_checks import Damaged, typed
from unsicher.units import Unit, unit_from_record, unit_to_record
from unsicher.units.records import is_newer

_Label = TypeVar("_Label")


def write_names(name: str | None, names: Sequence[str | None] | None) -> dict[str, Any]:
    return {"name": name, "names": None if names is None else list(names)}


def write_units(unit: Unit | None, units: Sequence[Unit | None] | None) -> dict[str, Any]:
    return {"unit": unit_to_record(unit), "units": None if units is None else list(map(unit_to_record, units))}


def has_newer_unit(record: dict[str, Any]) -> bool:
    """Whether a source or a measurement, as written, needs format 2 for its units."""
    return any(map(is_newer, record.get("units") or [record.get("unit")]))


def read_names(record: dict[str, Any], size: int) -> tuple[str | None, tuple[str | None, ...] | None]:
    return _name(record.get("name")), _one_each(record, "names", size, _name)


def read_units(record: dict[str, Any], size: int) -> tuple[Unit | None, tuple[Unit | None, ...] | None]:
    return unit_from_record(record.get("unit")), _one_each(record, "units", size, unit_from_record)


def _name(found: Any) -> str | None:
    return None if found is None else typed(found, str, "a name")


def _one_each(record: dict[str, Any], key: str, size: int, read: Callable[[Any], _Label]) -> tuple[_Label, ...] | None:
    if key not in record:
        return None
    if len(typed(record[key], list, f'"{key}"')) != size:
        raise Damaged(f"there are {len(record[key])} {key} for {size} values")
    return tuple(map(read, record[key]))
