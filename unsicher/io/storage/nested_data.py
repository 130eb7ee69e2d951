"""What users save: measurements and plain data, nested in dicts, lists and tuples."""

import math
from collections.abc import Mapping

import numpy as np

from unsicher.errors import UnsicherError
from unsicher.io.storage import arrays
from unsicher.io.storage.json_checks import Damaged, record_with, typed
from unsicher.io.storage.measurements import MeasurementReader, MeasurementWriter
from unsicher.measurement import ComplexMeasurement, Measurement, access
from unsicher.units import has_offset

_DEEPEST = 64
_NUMBERS = (Measurement, ComplexMeasurement, int, float, complex)
_ELEMENTS = {"booleans": bool, "integers": int, "texts": str}


class ItemWriter:
    """Writes items, and knows which format they need."""

    def __init__(self) -> None:
        self.measurements = MeasurementWriter()
        self._has_complex = False

    @property
    def version(self) -> int:
        """The oldest format that holds all that was written."""
        return max(2 if self._has_complex else 1, self.measurements.version)

    def write(self, item: object, path: tuple[object, ...] = ()) -> object:
        """`path` holds the keys that lead to the item, for messages."""
        if len(path) > _DEEPEST:
            raise UnsicherError(f"The data contain themselves, or are nested more than {_DEEPEST} deep. Flatten them.")
        if isinstance(item, np.generic) and _array_tag(item.dtype):
            item = item.item()
        if isinstance(item, float) and not math.isfinite(item):
            return {"float": arrays.write_number(item)}
        if item is None or isinstance(item, str | int | float):
            return item
        if isinstance(item, Measurement):
            return {"measurement": self.measurements.write(item)}
        if isinstance(item, ComplexMeasurement | complex | np.complex64):
            return self._complex(item.real, item.imag)
        if isinstance(item, list | tuple):
            items = [self.write(each, (*path, position)) for position, each in enumerate(item)]
            return items if isinstance(item, list) else {"tuple": items}
        if isinstance(item, Mapping):
            values = {key: self.write(each, (*path, key)) for key, each in item.items()}
            if all(isinstance(key, str) for key in values):
                return {"dict": values}
            return {"pairs": [[self.write(key, (*path, key)), value] for key, value in values.items()]}
        # Subclasses would lose their mask or unit.
        if type(item) is np.ndarray or type(item) is np.memmap:
            if item.dtype.kind == "O" and all(isinstance(each, str) for each in item.flat):
                return {"texts": arrays.write_array(item)}
            if item.dtype.kind == "O" and all(isinstance(each, Measurement | float | int) for each in item.flat):
                return self.write(access.as_measurement(item), path)
            if item.dtype.kind == "O" and all(isinstance(each, _NUMBERS) for each in item.flat):
                return self.write(ComplexMeasurement(*access.complex_parts(item)), path)
            if item.dtype.kind == "c" and _array_tag(item.real.dtype):
                return self._complex(item.real, item.imag)
            if tag := _array_tag(item.dtype):
                return {tag: arrays.write_array(item)}
        where = "data" + "".join(f"[{key!r}]" for key in path)
        raise TypeError(f"us.save cannot save {where}, of type {_type_name(item)}. {_advice(item)}")

    def _complex(self, real: object, imag: object) -> object:
        self._has_complex = True
        return {"complex": {"real": self.write(real), "imag": self.write(imag)}}


def _array_tag(dtype: np.dtype) -> str | None:
    """The kind of array that holds these elements without loss."""
    if dtype.kind in "iu":
        return "integers" if np.can_cast(dtype, np.int64) else None
    if dtype.kind == "f":
        return "floats" if dtype.itemsize <= 8 else None
    return {"b": "booleans", "U": "texts", "T": "texts"}.get(dtype.kind)


def _type_name(item: object) -> str:
    return f"array of {item.dtype}" if type(item) is np.ndarray else type(item).__name__


def _advice(item: object) -> str:
    def has(attribute: str) -> bool:
        return attribute in dir(item)

    if has("__pandas_priority__"):
        if has("columns"):
            return "Save its columns: {name: us.from_series(df[name]) for name in df}, with df[name].tolist() for text."
        return "Save us.from_series(column) for measurements, or column.tolist() for anything else."
    if has("params"):
        return 'A model is code, so save the results of a fit: {"params": fit.params, "chi2": fit.chi2}.'
    if has("columns"):
        return "Save its columns: {name: table[name] for name in table.columns}."
    if has("magnitude") or isinstance(item, np.ma.MaskedArray):
        return "Save Measurement(x) in its place."
    return (
        "A file holds measurements, numbers, texts, None and arrays of them, in dicts, lists and tuples. "
        "Save the parts that you need, or its text as str(x)."
    )


def read_item(found: object, measurements: MeasurementReader) -> object:
    if type(found) is list:
        return [read_item(each, measurements) for each in found]
    if type(found) is not dict:
        return found
    if len(found) != 1:
        raise Damaged(f"an item must have one field that tells its kind, not {list(found)!r:.60}")
    [(tag, body)] = found.items()
    what = f'"{tag:.40}"'
    match tag:
        case "measurement":
            return measurements.read(body)
        case "complex":
            record = record_with(body, what, ("real", "imag"))
            return _as_complex(read_item(record["real"], measurements), read_item(record["imag"], measurements))
        case "float":
            return arrays.read_number(body, what)
        case "floats":
            return arrays.read_floats(body, what)
        case "booleans" | "integers" | "texts":
            return arrays.read_elements(body, _ELEMENTS[tag], what)
        case "tuple":
            return tuple(read_item(each, measurements) for each in typed(body, list, what))
        case "dict":
            return {key: read_item(each, measurements) for key, each in typed(body, dict, what).items()}
        case "pairs":
            return _as_dict([read_item(each, measurements) for each in typed(body, list, what)])
    raise Damaged(f"{what} is no kind of item")


def _as_complex(real: object, imag: object) -> object:
    if isinstance(real, Measurement) and isinstance(imag, Measurement):
        has_one_unit = not access.has_mixed_units(real) and real.unit == imag.unit
        if real.shape == imag.shape and has_one_unit and not has_offset(real.unit):
            return ComplexMeasurement(real, imag)
    elif isinstance(real, np.ndarray) and isinstance(imag, np.ndarray):
        if real.shape == imag.shape and real.dtype == imag.dtype == float:
            return np.array(access.joined(real, imag))
    elif isinstance(real, int | float) and isinstance(imag, int | float) and bool not in (type(real), type(imag)):
        return complex(real, imag)
    raise Damaged('the parts of "complex" must be two numbers, or two "floats" or measurements of one shape and unit')


def _as_dict(items: list[object]) -> dict[object, object]:
    pairs = [pair for pair in items if type(pair) is list and len(pair) == 2]
    if len(pairs) < len(items):
        raise Damaged('each of "pairs" must be a list of a key and a value')
    try:
        return {pair[0]: pair[1] for pair in pairs}
    except TypeError:
        raise Damaged('a key in "pairs" is a list, a dict or an array') from None
