"""Which texts in a heading are units, and which of those a lab would write. Pint knows nearly every letter as one."""

import re

from unsicher.errors import UnitError
from unsicher.units import Unit, as_unit, terms_of, unit_dimension, vocabulary
from unsicher.units.converting import prefix_exponent, with_prefix_exponent
from unsicher.units.symbol import Symbol

# fmt: off
# Besides these, all that take a prefix.
_IN_THE_LAB = {
    "%", "‰", "ppm", "ppb", "count", "cps", "pixel", "px", "dB", "Bd", "RIU",
    "°", "gon", "arcmin", "arcsec", "mas", "turn", "rpm", "rps", "°C", "°F", "min", "h", "d", "week", "month", "a",
    "Å", "au", "a_0", "cm_1", "cc", "ha", "dpt", "u", "t", "e", "c", "D", "Td", "E_h", "Ry", "erg", "dyn", "Mx",
    "atm", "at", "psi", "ksi", "inHg", "inH2O", "kp", "kgf", "gf", "lbf", "PS", "hp", "kph", "mph", "kn", "slpm",
    "in", "ft", "yd", "mi", "th", "lb", "oz", "gal", "Btu", "g_0", "tex", "dtex", "nit", "absorbance_unit",
}
_CYRILLIC = {
    "м": "m", "г": "g", "с": "s", "сек": "s", "мин": "min", "ч": "h", "А": "A", "В": "V", "Ом": "Ω", "Вт": "W",
    "Дж": "J", "Н": "N", "Па": "Pa", "Гц": "Hz", "Тл": "T", "Ф": "F", "Гн": "H", "Кл": "C", "Вб": "Wb", "См": "S",
    "К": "K", "моль": "mol", "л": "l", "эВ": "eV", "Бк": "Bq", "лк": "lx", "рад": "rad", "град": "°", "дБ": "dB",
    "бар": "bar", "атм": "atm", "торр": "Torr", "Торр": "Torr", "Гс": "G", "имп": "count", "°С": "°C",
}
_CYRILLIC_PREFIXES = {"": "", "п": "p", "н": "n", "мк": "µ", "м": "m", "с": "c", "д": "d", "г": "h", "к": "k",
                      "М": "M", "Г": "G"}
# fmt: on
_LOOSE_PREFIX = re.compile(r"^(?:(\\?mu|micro|mikro|[µμu])[ _-]?|([mkMn]) )(?=(?:[VAWTΩΩsFH]|Ohm|m|g|l)$)")
_TEN = r"(?:10\s*(?:\^|\*\*)\s*[({]?|1[eE])([-+−]?\d{1,2})[)}]?"
_TIMES = r"\s*[*·×x]\s*"
_POWER_LAST = re.compile(rf"(?P<unit>.+?){_TIMES}{_TEN}")
_POWER_FIRST = re.compile(rf"(?:{_TIMES})?({_TEN})(?:{_TIMES}|\s+)(?P<unit>.+)")

_DISTANCE, _LENGTH = "abstand|distan(?:z|ce)|strecke", "länge|laenge|length"
_MASS = "masse?|masa|gewicht|weight|last|load"
# Units that are also the symbols of other quantities: the names of those, and a unit for each.
_SYMBOL_OF = {
    "s": (f"{_DISTANCE}|weg|displacement|auslenkung|position", "m"),
    "l": (f"{_DISTANCE}|{_LENGTH}", "m"),
    "L": (f"{_DISTANCE}|{_LENGTH}|induktivität|inductance", "m H"),
    "d": (f"{_DISTANCE}|dicke|thickness|breite|durchmesser|diameter|tiefe|depth", "m"),
    "h": ("höhe|hoehe|height|altura|hauteur|tiefe|depth", "m"),
    "a": (f"{_DISTANCE}|{_LENGTH}|radius|beschleunigung|acceleration", "m m/s^2"),
    "b": ("breite|bildweite|width", ""),
    "g": ("gegenstandsweite", ""),
    "m": (_MASS, "kg"),
    "M": (f"{_MASS}|moment|torque", "kg N*m"),
    "T": ("temp|temperatur[ea]?|periode?|dauer|zeit|time", "K s"),
    "F": ("kraft|force|fuerza", "N"),
    "G": ("kraft|gewicht|leitwert", "N"),
    "A": ("fläche|flaeche|area|querschnitt|aktivität|activity", "m^2"),
    "V": ("volum(?:en|e)|velocity|geschwindigkeit", "m^3"),
    "N": ("anzahl|number|counts|windungen|zählrate|impulse", ""),
    "C": ("kapazität|capacitance", ""),
    "W": ("arbeit|work", "J"),
    "H": ("feldstärke|höhe|height", "A/m"),
    "u": ("geschwindigkeit|velocity|spannung|voltage|unsicherheit|uncertainty", ""),
    "in": ("^[UVI]|spannung|voltage|strom|current", ""),
}
# Symbols of quantities that are units only in a column with such a name.
_UNIT_ONLY_OF = {
    "t": f"^[mM]|{_MASS}",
    "P": "^η|eta|viskosität|viscosity",
    "D": "^[pµμ]|dipole?|moment",
    "B": "size|größe|speicher|memory",
    "c": "^[vuβ]|geschwindigkeit|velocity|speed",
}
_SYMBOL = re.compile(r"[A-Za-zα-ορ-ωϵ]|alpha|gamma|lambda|sigma|zeta|R[dD]|T[ajt]")
_TEMPERATURE = re.compile(r"(T|ϑ|θ)(_.*|\d*)|.*[tT]emp.*")
_ACCELERATION = re.compile(r"a_?[xyz]|.*(\bacc\b|accel|beschleunigung).*", re.I)
# Not units where nothing marks them as such, as in U/t.
QUANTITY_SYMBOLS = {"t", "U", "R", "P", "D", "E", "B", "c", "e", "b", "dt", "dU", "dT", "phi", "alpha", "pi"}


def spelled_unit(text: str) -> Unit | None:
    """The unit that a text spells as a formula would."""
    try:
        return as_unit(text)
    except UnitError:
        return None


def known_unit(text: str) -> Unit | None:
    """The unit that a heading means, which may also be `mu A`, `A*10^-6` or `мкА`."""
    if scaled := _POWER_LAST.fullmatch(text):
        unit = known_unit(scaled["unit"])
        own = prefix_exponent(unit) if unit else None
        if unit is None or own is None:
            return None
        return with_prefix_exponent(unit, own + int(scaled[2].replace("−", "-")))
    return spelled_unit(_respelled(text))


def with_power_last(text: str) -> str:
    """`10^-6 A` as `A*10^-6`, if a prefix stands for that power."""
    scaled = _POWER_FIRST.fullmatch(text)
    return moved if scaled and known_unit(moved := f"{scaled['unit']}*{scaled[1]}") else text


def _respelled(text: str) -> str:
    if not text.isascii():
        text = re.sub("°?[А-я]+", lambda word: word[0] if vocabulary.find(word[0]) else _from_cyrillic(word[0]), text)
    return _LOOSE_PREFIX.sub(lambda prefix: prefix[2] or "µ", text.replace("$", ""))


def _from_cyrillic(word: str) -> str:
    for written, prefix in _CYRILLIC_PREFIXES.items():
        if word.startswith(written) and (bare := _CYRILLIC.get(word.removeprefix(written))):
            return prefix + bare
    return word


def is_surely_unit(text: str) -> bool:
    """Whether a text that nothing marks as a unit is one, and not a heading such as `l (cm)`, `s in m` or `h/m`."""
    first, _, rest = (part.strip() for part in text.partition("/"))
    if (first in QUANTITY_SYMBOLS and text != "U/min") or re.search(r"(?<!sqrt)(?<=\w)\s*\(|\w in \w", text):
        return False
    if first in _SYMBOL_OF and (below := known_unit(rest)):
        dimensions = [unit_dimension(unit) for unit in map(spelled_unit, _SYMBOL_OF[first][1].split()) if unit]
        if unit_dimension(below) in dimensions:
            return False
    return known_unit(text) is not None


def objection(name: str, text: str, *, trusts_letters: bool) -> str | None:
    """Why the known unit in a column's heading is not what its writer meant, if it is not."""
    unit = known_unit(text)
    if unit is None or any(symbol.is_user_defined for symbol, _ in terms_of(unit)):
        return None
    if text in ("C", "F") and _TEMPERATURE.fullmatch(name):
        return f"would be {'coulomb' if text == 'C' else 'farad'}; for a temperature, write °{text}"
    if text == "g" and _ACCELERATION.fullmatch(name):
        return "would be gram; for multiples of the standard gravity, write g_0"
    if text in _UNIT_ONLY_OF:
        is_symbol = not trusts_letters and not is_unit_of(name, text)
    elif text in _SYMBOL_OF:
        is_symbol = not trusts_letters and is_symbol_of(name, text)
    else:
        is_symbol = bool(_SYMBOL.fullmatch(text)) and not is_lab_unit(unit)
    return "looks like the symbol of a quantity, not like its unit" if is_symbol else None


def is_unit_of(name: str, letter: str) -> bool:
    """Whether a letter that mostly is a symbol is the unit of the quantity with this name, as t of "Masse"."""
    return letter in _UNIT_ONLY_OF and any(_is_named(word, _UNIT_ONLY_OF[letter]) for word in name.split())


def is_symbol_of(name: str, letter: str) -> bool:
    """Whether a letter that is a lab's unit is the usual symbol of the quantity with this name, as h of "Höhe"."""
    return letter in _SYMBOL_OF and _is_named(name, _SYMBOL_OF[letter][0])


def _is_named(name: str, words: str) -> bool:
    """Whether one of these words is what a name is about, as in "Pendel-Länge 2" or "Total mass of the cart"."""
    before, after = (
        r"(?i:total |initial |final |mean |gesamte )?(?:[^\W\d_]|-)*?",
        r"_\w+| ?\d*| (?:des|der|eine[rs]|of) .*",
    )
    return bool(re.fullmatch(f"{before}(?i:{words})(?:{after})", name))


def is_lab_unit(unit: Unit) -> bool:
    """False for Pint's constants and exotic names."""
    return all(_is_lab_symbol(symbol) for symbol, _ in terms_of(unit))


def _is_lab_symbol(symbol: Symbol) -> bool:
    return (
        symbol.is_user_defined
        or symbol.text in (*_IN_THE_LAB, *vocabulary.NEWER_SYMBOLS)
        or vocabulary.split_prefix(symbol) is not None
    )
