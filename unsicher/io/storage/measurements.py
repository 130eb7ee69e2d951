"""Measurements in a file: values, and sensitivities to the sources and to shared rows."""

import math
from collections.abc import Iterable
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from unsicher.core.floats import Floats, Indices, times
from unsicher.core.hub import Basis, Columns, Hub
from unsicher.core.jacobian import Jacobian, Registry
from unsicher.core.source import Source
from unsicher.core.terms import Shape, Term
from unsicher.core.transforms import Transform
from unsicher.io.storage import arrays, labels
from unsicher.io.storage.common_rows import CommonRows
from unsicher.io.storage.json_checks import Damaged, Record, record_with, referenced, typed, without_defaults
from unsicher.io.storage.sources import SourceWriter, read_sources
from unsicher.io.storage.transforms import read_transform, write_transform
from unsicher.measurement import Measurement, NamedVector, access

# As `Term`, but that of a scalar has plain numbers.
_Term: TypeAlias = tuple[Basis, int | Indices, float | Floats]


class MeasurementWriter:
    """Collects the sources and shared rows behind the measurements that it writes."""

    def __init__(self) -> None:
        self.sources = SourceWriter()
        self.shared: list[Record] = []
        self._numbers: dict[Hub, int] = {}
        self._common = CommonRows(self.sources.number)
        self._needs_format_2 = False

    @property
    def version(self) -> int:
        """The oldest format that holds all that was written."""
        return 2 if self._needs_format_2 else self.sources.version

    def write(self, x: Measurement) -> Record:
        if isinstance(x, NamedVector):
            named = labels.write_names(x.name, x.names) | labels.write_units(None, x.units)
        else:
            named = labels.write_names(x.name, None) | labels.write_units(x.unit, None)
        self._needs_format_2 |= labels.has_newer_unit(named)
        terms = [self._write_term(*term) for term in self._terms_of(x)]
        return without_defaults({"value": arrays.write_array(x.value), **named, "terms": terms})

    def _terms_of(self, x: Measurement) -> Iterable[_Term]:
        if x.shape:
            return [each for term in access.jacobian_of(x).terms for each in self._shortened(term)]
        # Not through its Jacobian, which would copy shared rows into each scalar that has many terms.
        entries = access.registry_of(x).items()
        picks = [(key[0], key[1], c) if isinstance(key, tuple) else (key, 0, c) for key, c in entries if c != 0]
        return self._common.shortened(picks)

    def _shortened(self, term: Term) -> list[_Term]:
        """Each of `[row - mean for row in rows]` may hold its own copy of the mean's row."""
        hub, _, coefficient = term
        if type(hub) is Hub and hub.size == 1:
            picks = self._common.shortened([(hub, 0, 1.0)])
            if picks[0][0] is not hub and len(picks) * np.size(coefficient) < hub.columns.width:
                return [
                    (basis, index, coefficient if slope == 1 else times(coefficient, slope))
                    for basis, index, slope in picks
                ]
        return [term]

    def _write_term(self, basis: Basis, index: int | Indices, coefficient: float | Floats) -> Record:
        on = {"shared": self._number(basis)} if isinstance(basis, Hub) else {"source": self.sources.number(basis)}
        return on | _write_index(index, basis.size) | {"coefficient": arrays.write_array(arrays.condensed(coefficient))}

    def _number(self, hub: Hub) -> int:
        if hub not in self._numbers:
            if isinstance(hub, Transform):
                self._needs_format_2 = True
                record = write_transform(hub, [self._write_term(*term) for term in hub.inner.terms])
            else:
                sources = [self.sources.number(source) for source in hub.columns.sources]
                record = {"sources": sources, "matrix": arrays.write_matrix(hub.matrix)}
            self._numbers[hub] = len(self.shared)
            self.shared.append(record)
        return self._numbers[hub]


def _write_index(index: ArrayLike, count: int) -> Record:
    if count == 1:
        return {}
    index = arrays.condensed(index)
    if np.size(index) == count and np.array_equal(np.ravel(index), np.arange(count)):
        return {"all": list(np.shape(index))}
    return {"index": arrays.write_array(index)}


class MeasurementReader:
    """Holds the sources and shared rows of a file, and reads measurements that refer to them."""

    def __init__(self, sources: object, shared: object) -> None:
        self._sources = read_sources(sources)
        # One by one, since a transform may refer to earlier ones.
        self._hubs: list[Hub] = []
        for number, record in enumerate(typed(shared, list, '"shared"')):
            self._hubs.append(self._read_hub(record, f"shared block {number}"))

    def _read_hub(self, found: object, what: str) -> Hub:
        if type(found) is dict and "transform" in found:
            return read_transform(found, what, self._read_term)
        record = record_with(found, what, ("sources", "matrix"))
        numbers = typed(record["sources"], list, f'"sources" of {what}')
        columns = Columns(referenced(number, self._sources, "source") for number in numbers)
        if len(columns.starts) < len(numbers):
            raise Damaged(f"{what} lists a source twice")
        return Hub(columns, arrays.read_matrix(record["matrix"], columns.width, f"the matrix of {what}"))

    def read(self, found: object) -> Measurement:
        record = record_with(found, "a measurement", ("value", "terms"), ("name", "names", "unit", "units"))
        value = arrays.read_floats(record["value"], '"value" of a measurement')
        name, names = labels.read_names(record, value.size)
        unit, units = labels.read_units(record, value.size)
        terms = [self._read_term(term, value.shape) for term in typed(record["terms"], list, '"terms"')]
        if value.ndim:
            x = access.from_parts(value, Jacobian(value.shape, terms), unit, name)
        else:
            x = access.from_sensitivities(float(value), _registry(terms), unit, name)
        if names is None and units is None:
            return x
        if value.ndim != 1 or (unit is not None and units is not None):
            raise Damaged('only a vector has "names" or "units", and never both "unit" and "units"')
        return access.named_vector(x, units, names)

    def _read_term(self, found: object, shape: Shape) -> Term:
        record = typed(found, dict, "a term")
        on = "shared" if "shared" in record else "source"
        record_with(record, "a term", (on, "coefficient"), ("all" if "all" in record else "index",))
        basis: Basis
        if on == "shared":
            basis = referenced(record[on], self._hubs, "shared block")
        else:
            basis = referenced(record[on], self._sources, "source")
        index = _read_index(record, basis)
        coefficient = arrays.read_floats(record["coefficient"], '"coefficient" of a term')
        arrays.require_broadcast(index, shape, "the index of a term")
        arrays.require_broadcast(coefficient, shape, '"coefficient" of a term')
        return Term(basis, index, coefficient if coefficient.ndim else float(coefficient))


def _read_index(record: Record, basis: Basis) -> np.ndarray:
    if "all" not in record:
        if "index" not in record and basis.size != 1:
            raise Damaged(f"a term does not say which of {basis.size} elements it picks")
        return arrays.read_positions(record.get("index", 0), basis.size, '"index" of a term')
    shape = arrays.read_shape(record["all"], '"all" of a term')
    if math.prod(shape) != basis.size:
        raise Damaged(f"a term lays out {basis.size} elements in the shape {shape}")
    return basis.positions.reshape(shape)


def _registry(terms: Iterable[Term]) -> Registry:
    registry: Registry = {}
    for basis, index, coefficient in terms:
        key = basis if isinstance(basis, Source) and not basis.shape else (basis, int(index))
        registry[key] = registry.get(key, 0.0) + coefficient
    return registry
