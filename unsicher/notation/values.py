"""Scalars and arrays as text."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from unsicher.notation.markups import SIGNS
from unsicher.notation.specs import Spec, parse_spec
from unsicher.notation.unit_text import write_unit
from unsicher.settings import Options, current
from unsicher.units import Unit

_Numbers = float | NDArray[np.float64]
_Write = Callable[[tuple[int, ...]], str]


def format_values(value: _Numbers, u: _Numbers, unit: Unit | None, **options: object) -> str:
    """The text for `.format`. An option that is None keeps its default."""
    return _written(value, u, unit, Spec(current(**options)))


def format_with_spec(value: _Numbers, u: _Numbers, unit: Unit | None, spec: str) -> str:
    """The text for an f-string. A width holds for each element of an array."""
    return _written(value, u, unit, parse_spec(spec))


def notebook_latex(value: _Numbers, u: _Numbers, unit: Unit | None) -> str:
    return f"${format_values(value, u, unit, markup='latex')}$"


def _written(value: _Numbers, u: _Numbers, unit: Unit | None, spec: Spec) -> str:
    if np.ndim(value) == 0:
        return format(spec.write(float(value), float(u), unit), spec.padding)
    values, uncertainties = np.asarray(value), np.asarray(u)
    in_elements = unit_is_in_elements(spec)

    def element(index: tuple[int, ...]) -> str:
        return _written(values[index], uncertainties[index], unit if in_elements else None, spec)

    return write_array(values.shape, element, None if in_elements else unit, spec.style)


def unit_is_in_elements(spec: Spec) -> bool:
    """The unit follows an array once, unless it is part of each element's notation."""
    return spec.style.exponent == "prefix" or spec.style.notation in ("relative", "percent") or spec.kind == "%"


def write_array(shape: tuple[int, ...], element: _Write, unit: Unit | None, style: Options) -> str:
    """The texts of the elements in brackets, and then the unit."""
    is_latex = style.markup in ("latex", "siunitx")
    separator = ";" if style.decimal == "," else ","
    text = (_latex_array if is_latex else _plain_array)(shape, element, separator)
    if unit is not None:
        text += SIGNS[style.markup].space + write_unit(unit, style)
    return rf"\ensuremath{{{text}}}" if style.markup == "siunitx" else text


def _shown(shape: tuple[int, ...], axis: int) -> list[int | None]:
    """The positions along an axis that NumPy's print options show; None stands for those left out."""
    options, length = np.get_printoptions(), shape[axis]
    edge = options["edgeitems"]
    if np.prod(shape) <= options["threshold"] or length <= 2 * edge:
        return list(range(length))
    return [*range(edge), None, *range(length - edge, length)]


def _plain_array(shape: tuple[int, ...], element: _Write, separator: str, index: tuple[int, ...] = ()) -> str:
    axis, inner_axes = len(index), len(shape) - len(index) - 1
    if inner_axes < 0:
        return element(index)
    items = ["..." if i is None else _plain_array(shape, element, separator, (*index, i)) for i in _shown(shape, axis)]
    indent = " " * (axis + 1)
    if inner_axes:
        return "[" + (separator + "\n" * inner_axes + indent).join(items) + "]"
    lines, room = [""], np.get_printoptions()["linewidth"] - len(indent)
    for item in items:
        if lines[-1] and len(lines[-1]) + len(item) + 1 > room:
            lines.append("")
        lines[-1] += f"{item}{separator} "
    return "[" + f"\n{indent}".join(line[:-1] for line in lines).removesuffix(separator) + "]"


def _latex_array(shape: tuple[int, ...], element: _Write, separator: str, index: tuple[int, ...] = ()) -> str:
    """A list in brackets, whose last two axes are set as a matrix."""
    axis = len(index)
    if axis == len(shape):
        return element(index)
    if len(shape) - axis == 2 and all(shape):
        columns = _shown(shape, axis + 1)
        rows = [
            " & ".join(r"\vdots" if i is None else r"\cdots" if j is None else element((*index, i, j)) for j in columns)
            for i in _shown(shape, axis)
        ]
        body = r" \\ ".join(rows)
        return rf"\left[\begin{{array}}{{{'c' * len(columns)}}} {body} \end{{array}}\right]"
    items = [
        r"\dots" if i is None else _latex_array(shape, element, separator, (*index, i)) for i in _shown(shape, axis)
    ]
    return "[" + rf"{separator}\ ".join(items) + "]"
