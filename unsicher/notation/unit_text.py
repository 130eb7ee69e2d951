"""Units, and the labels of columns and axes, in each markup."""

from fractions import Fraction

from unsicher.notation.escaping import escape, escape_math
from unsicher.notation.markups import inline
from unsicher.settings import Options
from unsicher.units import Unit, terms_of
from unsicher.units.properties import spelled
from unsicher.units.symbol import Symbol
from unsicher.units.unit import unicode_power
from unsicher.units.vocabulary import split_prefix

# fmt: off
_SIUNITX_UNITS = {
    "m": "metre", "g": "gram", "s": "second", "A": "ampere", "K": "kelvin", "mol": "mole", "cd": "candela",
    "Hz": "hertz", "N": "newton", "Pa": "pascal", "J": "joule", "W": "watt", "C": "coulomb", "V": "volt",
    "F": "farad", "Ω": "ohm", "S": "siemens", "Wb": "weber", "T": "tesla", "H": "henry", "lm": "lumen", "lx": "lux",
    "Bq": "becquerel", "Gy": "gray", "Sv": "sievert", "kat": "katal", "rad": "radian", "sr": "steradian",
    "L": "litre", "eV": "electronvolt", "min": "minute", "h": "hour", "d": "day", "t": "tonne", "dB": "decibel",
    "°C": "degreeCelsius", "°": "degree", "%": "percent",
}
_SIUNITX_PREFIXES = {
    "y": "yocto", "z": "zepto", "a": "atto", "f": "femto", "p": "pico", "n": "nano", "µ": "micro", "m": "milli",
    "c": "centi", "d": "deci", "da": "deca", "h": "hecto", "k": "kilo", "M": "mega", "G": "giga", "T": "tera",
    "P": "peta", "E": "exa", "Z": "zetta", "Y": "yotta",
}
# fmt: on


def write_unit(unit: Unit | None, style: Options) -> str:
    """A unit's symbol; empty for None. In `latex` it is a formula without dollars."""
    if unit is None:
        return ""
    if style.markup == "siunitx":
        return rf"\unit{{{siunitx_unit(unit)}}}"
    if style.markup == "latex":
        return _latex_unit(unit)
    if style.markup == "html":
        return spelled(unit, lambda symbol: escape(symbol.text, style), lambda base, n: f"{base}<sup>{n}</sup>", "·")
    if style.markup == "ascii":
        return spelled(unit, lambda symbol: symbol.ascii or symbol.text, _ascii_power, "*", delta="delta_")
    if style.markup == "markdown":
        return spelled(unit, lambda symbol: escape(symbol.text, style), unicode_power, "·")
    return str(unit)


def write_label(name: str, unit: Unit | None, style: Options) -> str:
    """The head of a column or an axis as running text: `U / V`, `v / (m/s)`, or the name alone."""
    if unit is None:
        return escape(name, style)
    symbol = inline(write_unit(unit, style), style)
    if len(terms_of(unit)) > 1 or terms_of(unit)[0][1] < 0:
        symbol = f"({symbol})"
    if style.markup == "csv":
        return escape(f"{name} / {symbol}", style)
    return f"{escape(name, style)} / {symbol}"


def siunitx_unit(unit: Unit) -> str:
    """A unit for siunitx: its macros, which follow the document's setup, or the symbols where it has none."""
    macros = [_siunitx_macro(symbol) for symbol, _ in terms_of(unit)]
    if not all(macros) or str(unit).startswith("Δ") or any(n.denominator != 1 for _, n in terms_of(unit)):
        return _latex_unit(unit)
    powers = {1: "", 2: r"\squared", 3: r"\cubed"}
    return "".join(
        (r"\per" if n < 0 else "") + macro + powers.get(int(abs(n)), rf"\tothe{{{abs(n)}}}")
        for macro, (_, n) in zip(macros, terms_of(unit), strict=True)
    )


def _siunitx_macro(symbol: Symbol) -> str:
    prefix, bare = split_prefix(symbol) or ("", symbol)
    if bare.text not in _SIUNITX_UNITS:
        return ""
    return (f"\\{_SIUNITX_PREFIXES[prefix]}" if prefix else "") + f"\\{_SIUNITX_UNITS[bare.text]}"


def _latex_unit(unit: Unit) -> str:
    text = spelled(unit, lambda symbol: escape_math(symbol.text), _latex_power, r"\,", delta=r"\Delta")
    if all(power < 0 for _, power in terms_of(unit)):
        # After a thin space, the 1 of 1/s would read as one more digit.
        text = r"\,".join(_latex_power(escape_math(symbol.text), power) for symbol, power in terms_of(unit))
    return rf"\mathrm{{{text}}}"


def _latex_power(base: str, power: Fraction) -> str:
    # ° is a superscript itself, and TeX refuses a second one.
    return f"{{{base}}}^{{{power}}}" if "^" in base or "'" in base else f"{base}^{{{power}}}"


def _ascii_power(base: str, power: Fraction) -> str:
    return f"{base}^{power}" if power.denominator == 1 else f"{base}^({power})"
