"""Names and units, which a source or a measurement has once, or once for each element."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from unsicher.io.storage.json_checks import Damaged, Record, typed
from unsicher.units import Unit, unit_from_record, unit_to_record
from unsicher.units.records import is_newer

_Label = TypeVar("_Label")


def write_names(name: str | None, names: Sequence[str | None] | None) -> Record:
    return {"name": name, "names": None if names is None else list(names)}


def write_units(unit: Unit | None, units: Sequence[Unit | None] | None) -> Record:
    return {"unit": unit_to_record(unit), "units": None if units is None else list(map(unit_to_record, units))}


def has_newer_unit(record: Record) -> bool:
    """Whether a source or a measurement, as written, needs format 2 for its units."""
    units = record.get("units")
    return any(map(is_newer, units if isinstance(units, list) else [record.get("unit")]))


def read_names(record: Record, size: int) -> tuple[str | None, tuple[str | None, ...] | None]:
    return _name(record.get("name")), _one_each(record, "names", size, _name)


def read_units(record: Record, size: int) -> tuple[Unit | None, tuple[Unit | None, ...] | None]:
    return unit_from_record(record.get("unit")), _one_each(record, "units", size, unit_from_record)


def _name(found: object) -> str | None:
    return None if found is None else typed(found, str, "a name")


def _one_each(record: Record, key: str, size: int, read: Callable[[object], _Label]) -> tuple[_Label, ...] | None:
    if key not in record:
        return None
    entries = typed(record[key], list, f'"{key}"')
    if len(entries) != size:
        raise Damaged(f"there are {len(entries)} {key} for {size} values")
    return tuple(map(read, entries))
