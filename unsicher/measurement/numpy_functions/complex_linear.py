"""NumPy's linear functions on complex values. The handler for real measurements works on each part."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import partial

import numpy as np

from unsicher.measurement import access
from unsicher.measurement.classes import ComplexMeasurement, wrapped_complex
from unsicher.measurement.numpy_functions.arguments import np_measured
from unsicher.measurement.numpy_refusals import complex_refusal
from unsicher.measurement.numpy_table import implements_complex
from unsicher.measurement.records.complex_operands import from_results, split

# For each group of functions, the parameters in which they are linear: by position, with _ for any other parameter,
# and after the * further names that they go by.
_LINEAR_IN = {
    "sum mean cumsum cumulative_sum trace linalg.trace": "a * x initial",
    "transpose matrix_transpose linalg.matrix_transpose swapaxes moveaxis rollaxis squeeze expand_dims broadcast_to "
    "flip fliplr flipud rot90 roll tile repeat take take_along_axis delete diagonal linalg.diagonal reshape ravel "
    "lib.stride_tricks.sliding_window_view fft.fftshift fft.ifftshift diag diagflat tril triu resize copy "
    "split array_split hsplit vsplit dsplit unstack zeros_like empty_like": "a * A arr array ary m v x",
    "concatenate stack hstack vstack dstack column_stack block": "arrays * tup",
    "append": "arr values",
    "insert": "arr _ values",
    "pad": "array * constant_values",
    "where": "_ x y",
    "select": "_ choicelist default",
    "choose": "_ choices",
    "compress extract": "_ a * arr",
    "full_like": "a fill_value",
    "linspace": "start stop",
    "diff": "a _ _ prepend append",
    "ediff1d": "ary to_end to_begin",
    "gradient": "f",
    "trapezoid": "y",
    "polyder": "p",
    "polyint": "p _ k",
    "interp": "_ _ fp left right",
}


def by_parts(
    parameters: str, function: Callable[..., object], arguments: Sequence[object], keywords: Mapping[str, object]
) -> tuple[object, object]:
    """The function's results for the real and for the imaginary parts of the arguments in which it is linear."""
    places = [i for i, name in enumerate(parameters.partition("*")[0].split()) if name != "_"]
    given: dict[int | str, object] = {**dict(enumerate(arguments)), **keywords}  # type: ignore[dict-item]
    if given.get("dtype") in (complex, np.complex128):
        del given["dtype"]
    parts = {key: _parts(x) for key, x in given.items() if x is not None and key in (*places, *parameters.split())}
    if any(access.is_complex(x) for key, x in given.items() if key not in parts):
        raise complex_refusal(f"np.{function.__name__}", " in this argument")

    def call(part: int) -> object:
        chosen = given | {key: both[part] for key, both in parts.items()}
        positional = [x for key, x in chosen.items() if isinstance(key, int)]
        return function(*positional, **{key: x for key, x in chosen.items() if isinstance(key, str)})

    return call(0), call(1)


def _parts(x: object) -> tuple[object, object]:
    """Lists stay lists, since their items may differ in shape."""
    if isinstance(x, list | tuple):
        items = list(map(_parts, x))
        kind = list if isinstance(x, list) else tuple
        return kind(real for real, _ in items), kind(imag for _, imag in items)
    real, imag = split(x)
    return access.operand(real), access.operand(imag)


def _joined(real: object, imag: object) -> object:
    if isinstance(real, list | tuple) and isinstance(imag, list | tuple):
        return type(real)(map(_joined, real, imag))
    return wrapped_complex(from_results(access.operand(real), access.operand(imag)))


def _linear(parameters: str, function: Callable[..., object], /, *arguments: object, **keywords: object) -> object:
    return _joined(*by_parts(parameters, function, arguments, keywords))


for _names, _parameters in _LINEAR_IN.items():
    implements_complex(_names)(partial(_linear, _parameters))


@implements_complex("nansum nanmean nancumsum")
def without_gaps(function: Callable[..., object], /, a: object, *arguments: object, **keywords: object) -> object:
    """An element is a gap if either part is NaN."""
    z = ComplexMeasurement(a)
    gapped = np_measured.where(np.isnan(z.value), complex(np.nan, np.nan), z)
    return _linear("a * initial", function, gapped, *arguments, **keywords)


@implements_complex("average")
def average(function: Callable[..., object], /, *arguments: object, **keywords: object) -> object:
    """The sum of the weights, if it is asked for, stays real."""
    real, imag = by_parts("a", function, arguments, keywords)
    if isinstance(real, tuple) and isinstance(imag, tuple):
        return _joined(real[0], imag[0]), real[1]
    return _joined(real, imag)


@implements_complex("ones_like")
def ones_like(function: Callable[..., object], /, a: object, *arguments: object, **keywords: object) -> object:
    real, _ = by_parts("a", function, (a, *arguments), keywords)
    return ComplexMeasurement(real)


@implements_complex("atleast_1d atleast_2d atleast_3d broadcast_arrays meshgrid")
def one_for_each(function: Callable[..., object], /, *arrays: object, **keywords: object) -> object:
    """These give a result for each argument, and that of a real one stays real."""
    real, imag = by_parts("array " * len(arrays), function, arrays, keywords)
    if not (isinstance(real, list | tuple) and isinstance(imag, list | tuple)):
        return _joined(real, imag)
    return tuple(_joined(a, b) if access.is_complex(x) else a for x, a, b in zip(arrays, real, imag, strict=True))
