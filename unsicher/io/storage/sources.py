"""The list of sources in a file."""

import math

import numpy as np

from unsicher.core.source import DISTRIBUTIONS, Source, Traits
from unsicher.io.storage import arrays, identity, labels
from unsicher.io.storage.json_checks import Damaged, Record, record_with, referenced, typed, without_defaults

_MARKS = ("systematic", "joint", "counts")
_LABELS = ("name", "names", "unit", "units")
_OPTIONAL = (*_LABELS, *_MARKS, "factor", "dof", "distribution", "widening", "limit", "neglected")
_SINCE_FORMAT_2 = ("pool",)


class SourceWriter:
    """Writes each source once, however many measurements depend on it."""

    def __init__(self) -> None:
        self.records: list[Record] = []
        self._originals: dict[str, tuple[int, Source]] = {}
        self._numbers: dict[tuple[object, ...], int] = {}
        # Holding each source keeps its id() from being used again.
        self._written: dict[int, tuple[int, Source]] = {}

    def number(self, source: Source) -> int:
        """The position of a source in the list."""
        if id(source) not in self._written:
            self._written[id(source)] = self._add(source), source
        return self._written[id(source)][0]

    @property
    def version(self) -> int:
        """The oldest format that holds these sources."""
        has_newer_field = any(field in record for record in self.records for field in _SINCE_FORMAT_2)
        return 2 if has_newer_field or any(map(labels.has_newer_unit, self.records)) else 1

    def _add(self, source: Source) -> int:
        first, original = self._originals.setdefault(source.id, (len(self.records), source))
        identity.require_same(source, original, "another in the data")
        key = (source.id, *identity.names_of(source))
        if key not in self._numbers:
            self._numbers[key] = len(self.records)
            if source is original:
                identity.introduce(source)
                self.records.append(_write_source(source))
            else:
                self.records.append(without_defaults({"same_as": first, **labels.write_names(*key[1:])}))
        return self._numbers[key]


def _write_source(source: Source) -> Record:
    traits = source.traits
    value, u = source.value, source.u
    if source.shape:
        value, u = value.reshape(source.shape), arrays.condensed(u.reshape(source.shape))
    record = {
        "id": source.id,
        **labels.write_names(traits.name, traits.names),
        "value": arrays.write_array(value),
        "u": arrays.write_array(u),
        **labels.write_units(traits.unit, traits.units),
        "factor": None if source.factor is None else arrays.write_array(source.factor),
        "dof": None if traits.dof == math.inf else arrays.write_number(traits.dof),
        "distribution": None if traits.distribution == "normal" else traits.distribution,
        "widening": None if traits.widening == 1 else arrays.write_array(traits.widening),
        "limit": None if traits.limit is None else arrays.write_number(traits.limit),
        **{mark: True for mark in _MARKS if getattr(traits, mark)},
        "neglected": None if traits.neglected is None else arrays.write_array(traits.neglected),
        "pool": traits.pool,
    }
    return without_defaults(record) | {"checksum": identity.checksum(source, record)}


def read_sources(found: object) -> list[Source]:
    sources: list[Source] = []
    originals: dict[str, Source] = {}
    for number, record in enumerate(typed(found, list, '"sources"')):
        what = f"source {number}"
        if "same_as" in typed(record, dict, what):
            record_with(record, what, ("same_as",), ("name", "names"))
            original = referenced(record["same_as"], sources, "earlier source")
            name, names = labels.read_names(record, original.size)
            sources.append(original.twin(name=name, names=names))
        else:
            source = _read_source(record, what)
            identity.require_same(source, originals.setdefault(source.id, source), "another in this file")
            sources.append(source)
    return [identity.introduce(source) for source in sources]


def _read_source(record: Record, what: str) -> Source:
    record_with(record, what, ("id", "value", "u", "checksum"), (*_OPTIONAL, *_SINCE_FORMAT_2))
    source_id = typed(record["id"], str, f"the ID of {what}")
    if not source_id:
        raise Damaged(f"the ID of {what} is empty")
    value, u = (arrays.read_floats(record[key], f'"{key}" of {what}') for key in ("value", "u"))
    arrays.require_broadcast(u, value.shape, f'"u" of {what}')
    if (u < 0).any():
        raise Damaged(f'"u" of {what} is negative')
    factor = None
    if "factor" in record:
        factor = arrays.read_floats(record["factor"], f'"factor" of {what}')
        if factor.ndim != 2 or len(factor) != value.size:
            raise Damaged(f'"factor" of {what} needs one row for each of its {value.size} inputs')
    value.flags.writeable = False
    source = Source(value, u, _read_traits(record, value, what), factor, source_id)
    if record["checksum"] != identity.checksum(source, record):
        raise identity.Conflict(
            f"{identity.label(source)} does not match its checksum, so it was changed after it was saved and "
            "conflicts with every other copy of that input"
        )
    return source


def _read_traits(record: Record, value: np.ndarray, what: str) -> Traits:
    name, names = labels.read_names(record, value.size)
    unit, units = labels.read_units(record, value.size)
    distribution = record.get("distribution", "normal")
    if not isinstance(distribution, str) or distribution not in DISTRIBUTIONS:
        raise Damaged(f"{what} has the unknown distribution {distribution!r:.40}")
    neglected = None
    if "neglected" in record:
        neglected = arrays.read_floats(record["neglected"], f'"neglected" of {what}')
        arrays.require_broadcast(neglected, (value.size,), f'"neglected" of {what}')
    dof = arrays.read_number(record.get("dof", "inf"), f'"dof" of {what}')
    widening = arrays.read_floats(record.get("widening", 1), f'"widening" of {what}')
    arrays.require_broadcast(widening, (value.size,), f'"widening" of {what}')
    if dof < 0 or (widening < 0).any():
        raise Damaged(f'"dof" and "widening" of {what} must not be negative')
    systematic, joint, counts = (typed(record.get(mark, False), bool, f'"{mark}" of {what}') for mark in _MARKS)
    return Traits(
        name=name,
        names=names,
        unit=unit,
        units=units,
        dof=dof,
        distribution=distribution,
        widening=tuple(widening.tolist()) if widening.ndim else float(widening),
        limit=arrays.read_number(record["limit"], f'"limit" of {what}') if "limit" in record else None,
        systematic=systematic,
        joint=joint,
        counts=counts,
        neglected=neglected,
        pool=typed(record["pool"], str, f'"pool" of {what}') if "pool" in record else None,
    )
