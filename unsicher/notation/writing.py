"""Laying out rounded numbers. Nothing here changes a digit of the value."""

from dataclasses import replace
from decimal import Decimal
from numbers import Integral

from unsicher.notation.markups import SIGNS, power_of_ten
from unsicher.notation.rounding import (
    ARITHMETIC,
    Rounded,
    all_digits,
    as_decimal,
    last_place,
    round_asymmetric,
    round_result,
    round_to_digits,
    round_to_place,
    round_uncertainty,
    shifted,
)
from unsicher.notation.scaling import choose_exponent, choose_prefix
from unsicher.notation.unit_text import siunitx_unit, write_unit
from unsicher.settings import Options
from unsicher.units import PERCENT, Unit

SIUNITX_COMMA = "output-decimal-marker={,}"


def write_measurement(value: float, u: float, unit: Unit | None, style: Options) -> str:
    """A rounded result with its unit. In `latex` it is a formula without dollars."""
    return write_rounded(round_result(value, u, style), as_decimal(u), unit, style)


def write_number(
    x: float, style: Options, digits: int | None = None, *, places: int | None = None, unit: Unit | None = None
) -> str:
    """A plain number to significant `digits`, to decimal `places`, or else with all its digits."""
    if places is not None or isinstance(x, Integral):
        style = replace(style, exponent="none")
    return write_decimal(round_number(x, digits, places), unit, style)


def round_number(x: float, digits: int | None, places: int | None) -> Decimal:
    """As `write_number` rounds. Integers are counts, and keep all their digits."""
    if isinstance(x, Integral):
        return Decimal(int(x))
    if places is not None:
        return round_to_place(x, 0.0, -places).value
    return all_digits(x) if digits is None else round_to_digits(x, digits)


def write_decimal(x: Decimal, unit: Unit | None, style: Options) -> str:
    """One rounded number with its unit."""
    if style.markup == "siunitx" and not x.is_finite():
        return rf"\ensuremath{{{write_decimal(x, unit, replace(style, markup='latex'))}}}"
    (x,), exponent, unit = _scaled((x,), unit, style)
    return _with_unit(_digits(x, style) + power_of_ten(exponent, style.markup), unit, style)


def write_rounded(rounded: Rounded, true_u: Decimal, unit: Unit | None, style: Options) -> str:
    """A rounded result. A relative uncertainty is rounded from `true_u`, so that it too is rounded only once."""
    finite = rounded.value.is_finite() and rounded.u.is_finite()
    if style.markup == "siunitx" and not finite:
        return rf"\ensuremath{{{write_rounded(rounded, true_u, unit, replace(style, markup='latex'))}}}"
    if style.notation in ("relative", "percent") and finite and rounded.value:
        return _relative(rounded.value, true_u, unit, style)
    (value, u), exponent, unit = _scaled(rounded, unit, style)
    if not true_u and last_place(rounded.u) == 0:
        u = rounded.u  # the zero of an exact value has no last place to shift
    if style.notation == "concise" and finite:
        in_last_places = u if u >= 1 or not u else shifted(u, -last_place(u))
        numbers = f"{_digits(value, style)}({_digits(in_last_places, style)})"
    else:
        numbers = _digits(value, style) + SIGNS[style.markup].plus_minus + _digits(u, style)
        if (exponent or unit) and style.markup != "siunitx":
            numbers = f"({numbers})"
    return _with_unit(numbers + power_of_ten(exponent, style.markup), unit, style)


def write_asymmetric(value: float, above: float, below: float, unit: Unit | None, style: Options) -> str:
    """A result with the distances to its limits, as in 2.1 +0.6 −0.5. Every `notation` writes it so."""
    if style.markup == "siunitx":
        return rf"\ensuremath{{{write_asymmetric(value, above, below, unit, replace(style, markup='latex'))}}}"
    rounded = round_asymmetric(value, above, below, style)
    scaled, exponent, unit = _scaled(rounded, unit, style)
    middle, plus, minus = (_digits(x, style) for x in scaled[:1] + tuple(x or Decimal(0) for x in scaled[1:]))
    if style.markup == "latex":
        numbers = f"{middle}^{{+{plus}}}_{{-{minus}}}"
    else:
        numbers = f"{middle} +{plus} {'-' if style.markup in ('ascii', 'csv') else '−'}{minus}"
    return _with_unit(
        (f"({numbers})" if exponent or unit else numbers) + power_of_ten(exponent, style.markup), unit, style
    )


def _relative(value: Decimal, u: Decimal, unit: Unit | None, style: Options) -> str:
    # A share of the value as written, so that the reader who multiplies the two gets u back.
    share = round_uncertainty(ARITHMETIC.divide(u, value.copy_abs()), style) if u else Decimal(0)
    if style.notation == "percent":
        share = shifted(share, 2) if u else share
        mode = "none" if style.exponent == "none" or 0 <= share.adjusted() < 6 else "auto"
        written = write_decimal(share, PERCENT, replace(style, exponent=mode))
    else:
        mode = "none" if style.exponent == "none" else "scientific"
        written = write_decimal(share, None, replace(style, exponent=mode))
    signs = SIGNS[style.markup]
    if unit is None or unit is PERCENT:  # 85 % ± 2 % would be read as percentage points
        text = f"{write_decimal(value, None, style)}{signs.space}(1{signs.plus_minus}{written})"
        text += signs.space + write_unit(unit, style) if unit else ""
    else:
        text = write_decimal(value, unit, style) + signs.plus_minus + written
    return rf"\ensuremath{{{text}}}" if style.markup == "siunitx" else text


def _scaled(
    numbers: tuple[Decimal, ...], unit: Unit | None, style: Options
) -> tuple[tuple[Decimal, ...], int, Unit | None]:
    """The numbers before their common power of ten, that power, and the unit, which may have taken it as a prefix."""
    in_prefix, prefixed = choose_prefix(numbers, unit) if style.exponent == "prefix" else (0, unit)
    exponent = choose_exponent(tuple(shifted(x, -in_prefix) for x in numbers), style.exponent)
    return tuple(shifted(x, -in_prefix - exponent) for x in numbers), exponent, prefixed


def _digits(x: Decimal, style: Options) -> str:
    signs = SIGNS[style.markup]
    if x.is_nan():
        return signs.nan
    text = signs.infinity if x.is_infinite() else f"{x.copy_abs():f}"
    if style.decimal == "," and style.markup != "siunitx":
        text = text.replace(".", signs.comma)
    return signs.minus + text if x.is_signed() else text


def _with_unit(numbers: str, unit: Unit | None, style: Options) -> str:
    if style.markup == "siunitx":
        setup = f"[{SIUNITX_COMMA}]" if style.decimal == "," else ""
        return rf"\num{setup}{{{numbers}}}" if unit is None else rf"\qty{setup}{{{numbers}}}{{{siunitx_unit(unit)}}}"
    return numbers if unit is None else numbers + SIGNS[style.markup].space + write_unit(unit, style)
