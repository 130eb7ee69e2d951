"""What a word means as a unit: lab spellings first, then Pint's names, prefixes and users' own units."""

import math
import re
import unicodedata
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache

from unsicher.errors import UnitError
from unsicher.units import pint_adapter
from unsicher.units.levels import DECIBEL, LEVELS
from unsicher.units.pint_files import Entry
from unsicher.units.symbol import FREQUENCY, ONE, Symbol

SUPERSCRIPT_DIGITS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_NEVER_IN_A_WORD = rf"\s\x00-\x1f*/^()\[\]{{}}\\·⋅×√±+\-−⁺⁻{SUPERSCRIPT_DIGITS}.,;:="
WORD = re.compile(rf"[^{_NEVER_IN_A_WORD}\d][^{_NEVER_IN_A_WORD}]*")

# fmt: off
PREFIXES = {
    "y": -24, "z": -21, "a": -18, "f": -15, "p": -12, "n": -9, "µ": -6, "m": -3, "c": -2, "d": -1, "": 0,
    "da": 1, "h": 2, "k": 3, "M": 6, "G": 9, "T": 12, "P": 15, "E": 18, "Z": 21, "Y": 24,
}
_PREFIX_SPELLINGS = {prefix: prefix for prefix in PREFIXES if prefix} | {
    "u": "µ", "yocto": "y", "zepto": "z", "atto": "a", "femto": "f", "pico": "p", "nano": "n", "micro": "µ",
    "mikro": "µ", "milli": "m", "centi": "c", "zenti": "c", "deci": "d", "dezi": "d", "deca": "da", "hecto": "h",
    "hekto": "h", "kilo": "k", "mega": "M", "giga": "G", "tera": "T", "peta": "P", "exa": "E", "zetta": "Z",
    "yotta": "Y",
}
# Pint puts any prefix before any unit, and so finds a unit in many a plain word. These are the ones that take one.
_PREFIXABLE = {
    "m", "g", "s", "A", "K", "mol", "cd", "Hz", "N", "Pa", "J", "W", "C", "V", "F", "Ω", "S", "Wb", "T", "H", "lm",
    "lx", "Bq", "Gy", "Sv", "kat", "l", "L", "eV", "bar", "Torr", "Ci", "cal", "b", "G", "Oe", "Wh", "Ah", "VA",
    "Da", "pc", "ly", "yr", "B", "bit", "P", "St", "Gal", "rem", "mHg", "mH2O",
}
_ONLY_SMALL_PREFIXES = {"rad", "sr", "M"}

# Spellings that Pint lacks or reads otherwise, with the name that it has for them.
_LAB_SPELLINGS = {
    "°": "degree", "Grad": "degree", "Torr": "torr", "AU": "au", "AE": "au", "PS": "metric_horsepower",
    "Sek": "s", "sek": "s", "Sekunde": "s", "Sekunden": "s", "sekunde": "s", "Min": "min", "Minuten": "min",
    "Std": "h", "Stunde": "h", "Stunden": "h", "Tag": "d", "Tage": "d", "Jahr": "a", "Jahre": "a", "Gramm": "g",
    "gramm": "g", "Prozent": "%", "Promille": "‰", "Mol": "mol", "Bar": "bar", "Ohm": "ohm", "Lux": "lux",
    "Angström": "angstrom", "Ångström": "angstrom", "kp": "force_kilogram", "′": "arcminute", "″": "arcsecond",
    "'": "arcminute", '"': "arcsecond",
    "k_B": "boltzmann_constant",
}
# fmt: on
_SYMBOLS = {"degree": "°", "torr": "Torr", "grade": "gon", "micron": "µm", "angstrom": "Å", "ohm": "Ω"}
_KEPT_AS_TYPED = {"L", "yr", "PS", "kp", "k_B"}
_OWN_SYMBOLS = {"count", "bit", "bar", "turn"}  # whole words that have no shorter symbol
_ASCII = {"°": "deg", "°C": "degC", "°F": "degF", "Ω": "Ohm"}
_MISLEADING = {
    "Nm": "write N·m",
    "grad": "write ° for the degree or gon for the gradian",
    "k": "write a prefix with its unit, as in kΩ, and Boltzmann's constant as k_B",
    "Tm": "write T·m, or give the length in m",
    "Gs": "write G for the gauss, or give the time in s",
    "kt": "write knot, or Gg for the kilotonne",
    "ct": "write count or carat",
    "gr": "write g for the gram, or grain",
    "mb": "write mbar or mbarn",
    "pp": "leave out the mark for peak to peak",
    "links": "write link for the surveyor's length",
    "mil": "write thou for the length or mrad for the angle",
    "rads": "write rad for the angle or cGy for the dose",
}
_NOT_IN_PINT = {"ppb": Symbol("ppb", Fraction(1, 10**9)), "dpt": Symbol("dpt", dimension=(("m", -ONE),))}
_LOGARITHMIC = re.compile("decibel.+|decade|octave|neper")
# Symbols that are run together in the lab: Nm, mAs, Ωcm, kgm, molK.
_GLUED = re.compile(r"(.*(?:N|V|A|Pa|J|W|Ω|[Oo]hm|C)|kg|mol|g(?=cm|K|°C))(m|cm|mm|s|K|°C)")

# The first release left these words to users, so `find` does not know them, and a user's definition goes first.
NEWER_SYMBOLS = {symbol.text: symbol for symbol in (*LEVELS, Symbol("cpm", Fraction(1, 60), FREQUENCY))}
_NEWER_SPELLINGS = {"Imp": "count", "Impulse": "count", "dBuV": "dBµV"} | dict.fromkeys(
    ("pixels", "Pixel", "Pixels"), "pixel"
)

_user_symbols: dict[str, Symbol] = {}


def normalize(text: str) -> str:
    """One form for the characters that Unicode has twice, such as µ and Ω."""
    text = unicodedata.normalize("NFC", text)
    return text.translate({0x3BC: "µ", 0xBA: "°", 0x2DA: "°", 0x2103: "°C", 0x2109: "°F", 0x2206: "Δ"})


def find(word: str) -> Symbol | None:
    """The single symbol that a word spells, if any."""
    return _user_symbols.get(word) or _built_in(word)


def find_newer(word: str) -> Symbol | None:
    """What a word that is open to users' definitions means without one."""
    spelling = _NEWER_SPELLINGS.get(word)
    return NEWER_SYMBOLS.get(spelling or word) or (_built_in(spelling) if spelling else None)


def require(word: str) -> Symbol:
    """The single symbol that a word spells."""
    symbol = find(word)
    if symbol is None:
        raise unknown_unit(word)
    return symbol


def find_product(word: str) -> tuple[Symbol, ...]:
    """The symbols that a word runs together: one for km, two for Nm, none if it is unknown."""
    if symbol := find(word):
        return (symbol,)
    glued = _GLUED.fullmatch(word)
    if glued and (first := _built_in(glued[1])) and split_prefix(first):
        return first, require(glued[2])
    return ()


def unknown_unit(word: str) -> UnitError:
    """The error for a word that is no unit, with the best advice at hand."""
    if word in _MISLEADING:
        return UnitError(f"The unit {word!r} can be read in more than one way: {_MISLEADING[word]}.")
    recased = (word.lower(), word.upper(), word.capitalize(), word[0].swapcase() + word[1:], word.swapcase())
    close = [*filter(_is_symbol, dict.fromkeys(recased))] or [*filter(_is_symbol, _similar(word, tuple(_user_symbols)))]
    close = [newer for newer in (*NEWER_SYMBOLS, *_NEWER_SPELLINGS) if newer.lower() == word.lower()] or close
    guess = f" Did you mean {' or '.join(map(repr, close))}?" if close else ""
    return UnitError(f"Unknown unit {word!r}.{guess} A unit of your own needs us.define_unit({word!r}) first.")


def _is_symbol(word: str) -> bool:
    """Whether `find` finds the word. Pint need not load for the size of a rare unit that is only suggested."""
    return bool(_pints_entry(word) or find(word))


@lru_cache(maxsize=256)
def _similar(word: str, own: tuple[str, ...]) -> list[str]:
    """Kept quick, since a file's reader tries many cells as units."""
    import difflib

    names = [name for name in (*own, *pint_adapter.entries()) if name[:1].lower() == word[:1].lower()]
    return difflib.get_close_matches(word, names, 1, 0.8)


def add_user_symbol(symbol: Symbol) -> Symbol:
    """Make a user's symbol known. Repeating a definition is harmless; changing one is refused."""
    known = find(symbol.text) or _user_symbols.setdefault(symbol.text, symbol)
    if not same_meaning(known, symbol):
        raise UnitError(
            f"The unit {symbol.text!r} is already {_meaning(known)} and cannot also be {_meaning(symbol)}; "
            "give one of them another name."
        )
    return known


def same_meaning(first: Symbol, second: Symbol) -> bool:
    """Whether two symbols are one unit, up to the rounding of floats."""
    return (
        first.dimension == second.dimension
        and abs(first.factor / second.factor - 1) < 1e-13
        and math.isclose(first.offset, second.offset)
    )


def _meaning(symbol: Symbol) -> str:
    if symbol.is_user_defined and symbol.dimension == ((symbol.text, ONE),):
        return "a base unit of its own"
    bases = (base if power == 1 else f"{base}^{power}" for base, power in symbol.dimension)
    return " ".join([f"{float(symbol.factor):.15g}", *bases])


def as_difference(symbol: Symbol) -> Symbol:
    """The symbol for differences on a temperature scale."""
    return replace(symbol, offset=Fraction(0), is_difference=True)


def split_prefix(symbol: Symbol) -> tuple[str, Symbol] | None:
    """The prefix, which may be empty, and the bare symbol; None for a symbol that takes no prefix."""
    for prefix in sorted(PREFIXES, key=len):
        rest = symbol.text.removeprefix(prefix)
        if (rest in _PREFIXABLE or rest in _ONLY_SMALL_PREFIXES) and (bare := _unprefixed(rest)):
            bare = as_difference(bare) if symbol.is_difference else bare
            if with_prefix(prefix, bare) == symbol:
                return prefix, bare
    return None


def with_prefix(prefix: str, bare: Symbol) -> Symbol | None:
    """A bare symbol under a prefix; None if it does not take it, or the two would spell another unit."""
    if not prefix:
        return bare
    if bare.text not in _PREFIXABLE and not (bare.text in _ONLY_SMALL_PREFIXES and PREFIXES[prefix] < 0):
        return None
    text = prefix + bare.text
    if text in _MISLEADING:
        return None
    prefixed = replace(
        bare,
        text=text,
        factor=bare.factor * Fraction(10) ** PREFIXES[prefix],
        ascii=prefix.replace("µ", "u") + (bare.ascii or bare.text),
    )
    other = _unprefixed(text)
    return prefixed if other is None or same_meaning(other, prefixed) else None


@lru_cache(maxsize=4096)
def _built_in(word: str) -> Symbol | None:
    if difference := re.fullmatch("(?:Δ|delta_)([^Δ]+)", word):
        scale = _built_in(difference[1])
        return as_difference(scale) if scale and scale.dimension == (("K", ONE),) else None
    if word in _MISLEADING:
        return None
    spellings = [word]
    # Whole words may be capitalised or plural (Volt, meters); symbols may not (Pas, MM).
    if len(word) > 3 and word[1:].islower():
        spellings.append(word.lower())
    spellings += [
        spelling[:-1] for spelling in spellings if len(word) > 3 and spelling[-1] == "s" and spelling.islower()
    ]
    for spelling in spellings:
        symbol = _unprefixed(spelling) or _prefixed(spelling)
        if symbol and (spelling == word or len(symbol.text) < len(spelling) or symbol.text in _OWN_SYMBOLS):
            return symbol
    return None


def _prefixed(word: str) -> Symbol | None:
    for spelling, prefix in _PREFIX_SPELLINGS.items():
        bare = _unprefixed(word[len(spelling) :]) if word.startswith(spelling) else None
        if bare and (symbol := with_prefix(prefix, bare)):
            return symbol
    return None


@lru_cache(maxsize=4096)
def _unprefixed(word: str) -> Symbol | None:
    if word in _NOT_IN_PINT:
        return _NOT_IN_PINT[word]
    entry = _pints_entry(word)
    if entry is None:
        return None
    name = entry.name
    text = word if word in _KEPT_AS_TYPED else _SYMBOLS.get(name, normalize(entry.symbol))
    reads_back = _LAB_SPELLINGS.get(text, text) in pint_adapter.entries() or text in ("Ω", "Å") or _prefixed(text)
    if text in _MISLEADING or text == "AU" or not (WORD.fullmatch(text) and reads_back):
        text = name
    return replace(lab_meaning(name) or pint_adapter.meaning(name), text=text, ascii=_ascii(text, name))


def _pints_entry(word: str) -> Entry | None:
    """What Pint lists for a word, unless we refuse that or have a way of our own for it."""
    entry = pint_adapter.entries().get(_LAB_SPELLINGS.get(word, word))
    if entry is None or word in _MISLEADING or entry.name.startswith("delta_") or _LOGARITHMIC.fullmatch(entry.name):
        return None
    return entry


def _ascii(text: str, name: str) -> str:
    simple = _ASCII.get(text, text.replace("µ", "u") if name.startswith("micro") else text)
    return simple if simple.isascii() else name


def lab_meaning(name: str) -> Symbol | None:
    """The meaning of those of Pint's names that the lab uses otherwise than Pint."""
    if name == "decibel":  # a gain: it adds and scales, but converts to nothing
        return Symbol(name, dimension=DECIBEL)
    # Pint keeps these in the Gaussian system, from which they do not convert to the SI.
    magnetic = {"gauss": ("tesla", 1e-4), "maxwell": ("weber", 1e-8), "oersted": ("ampere", 250 / math.pi)}
    if name not in magnetic:
        return None
    si_name, size = magnetic[name]
    dimension = pint_adapter.meaning(si_name).dimension + ((("m", -ONE),) if name == "oersted" else ())
    return Symbol(name, Fraction(str(size)), dimension)
