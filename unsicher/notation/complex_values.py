"""Complex scalars and arrays as text: by their real and imaginary parts, or by size and phase."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from unsicher.notation.markups import SIGNS
from unsicher.notation.specs import Spec
from unsicher.notation.values import unit_is_in_elements, write_array
from unsicher.units import Unit


class Part(NamedTuple):
    value: ArrayLike
    u: ArrayLike
    unit: Unit | None


class _Element(NamedTuple):
    value: float
    u: float
    unit: Unit | None


def write_parts(real: Part, imag: Part, spec: Spec) -> str:
    """As in (3.0 ± 0.1) V - j(4.0 ± 0.2) V. Each part is rounded by its own uncertainty."""
    if not np.ndim(real.value) or unit_is_in_elements(spec):
        return _written(_sum, real, imag, None, spec)
    return _written(_sum, real._replace(unit=None), imag._replace(unit=None), real.unit, spec)


def write_polar(size: Part, phase: Part, spec: Spec) -> str:
    """As in (5.0 ± 0.2) V ∠ (-53 ± 2) °."""
    return _written(_polar, size, phase, None, spec)


def _written(
    join: Callable[[_Element, _Element, Spec], str], first: Part, second: Part, unit_after: Unit | None, spec: Spec
) -> str:
    def element(index: tuple[int, ...]) -> str:
        one, other = (
            _Element(float(np.asarray(x.value)[index]), float(np.asarray(x.u)[index]), x.unit) for x in (first, second)
        )
        text = join(one, other, spec)
        return format(rf"\ensuremath{{{text}}}" if spec.style.markup == "siunitx" else text, spec.padding)

    shape = np.shape(first.value)
    return write_array(shape, element, unit_after, spec.style) if shape else element(())


def _sum(real: _Element, imag: _Element, spec: Spec) -> str:
    signs = SIGNS[spec.style.markup]
    size = _factor(imag._replace(value=abs(imag.value)), replace(spec, sign=""))
    # What rounds to zero has no sign.
    is_negative = imag.value < 0 and spec.rounded(imag.value, imag.u).value != 0
    return f"{_factor(real, spec)} {signs.minus if is_negative else '+'} {signs.imaginary_unit}{size}"


def _polar(size: _Element, phase: _Element, spec: Spec) -> str:
    # A share of a phase means nothing, since its zero is arbitrary.
    notation = "concise" if spec.style.notation == "concise" else "plusminus"
    for_phase = replace(spec, kind=spec.kind.replace("%", "f"), style=replace(spec.style, notation=notation))
    return _factor(size, spec) + SIGNS[spec.style.markup].angle + _factor(phase, for_phase)


def _factor(x: _Element, spec: Spec) -> str:
    """One number, in parentheses wherever its ± could be taken for a term of the sum."""
    text = spec.write(*x)
    if spec.style.markup == "siunitx":
        is_closed = text.startswith(r"\qty")
    else:
        is_closed = text.startswith("(") or (spec.style.notation == "concise" and text.lstrip("+-− ")[0].isdigit())
    return text if is_closed else f"({text})"
