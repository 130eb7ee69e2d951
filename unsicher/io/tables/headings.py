"""The name and the unit in a column's heading."""

import re
from collections.abc import Collection
from typing import NamedTuple

from unsicher.io.tables.lab_units import QUANTITY_SYMBOLS, is_surely_unit, known_unit, spelled_unit, with_power_last
from unsicher.notation.escaping import unescaped


class Heading(NamedTuple):
    """The unit is as written, and may be unknown."""

    name: str = ""
    unit: str = ""


_NO_UNIT = re.compile(
    r"[-–—#1]?|a\.? ?u\.|a\.u|arb\.? ?(u\.?|units?)?|w\. ?E\.?|willk\..*|none|ohne|einheitenlos|units|einheiten", re.I
)
_FUNCTION = re.compile(r"(^|[\W_])(a?(rc)?(sin|cos|tan)h?|ln|lg|log\d*|exp|sqrt|abs|Re|Im|arg|m(in|ax|ean)|std|√)$")
_ERROR_OF = re.compile(r"(u|σ|Δ|δ|sigma|delta|std|err|error|Fehler)\s*\(.+\)", re.I)
_LONG_NAME = re.compile(r'(?:DEF=)?"([^"]*)"\s*(.*)')
_BRACKETS = r"\[(?P<square>[^\[\]]*)\]|\{(?P<curly>[^{}]*)\}|\((?P<round>(?:[^()]|\([^()]*\))*)\)"
_ENDS_IN_BRACKETS = re.compile(rf"(?P<name>.*?)(?P<gap>[\s_]*)(?:{_BRACKETS})")
_INNER_BRACKETS = re.compile(r"(.+?)\s*\[([^\[\]]+)\](.+)")
_INNER_PARENTHESES = re.compile(r"(.+?) \(([^()]+)\)( [^-+*/·^].*)")
# "IN 2" is an input.
_IN = re.compile(r"(?:(.*)\s)?(?:in|(?<=\s)I[Nn](?!\s+\d+$))\s+(\S.*)")
_BARE_SYMBOL = re.compile(r"(.+) (%|°[CF]?)")
_SYMBOL = re.compile(r"[dΔ]?[^\W\d](_\w+|\d*)")
_MAX_HEADING = 300


def is_no_unit(text: str) -> bool:
    """Whether a text says that there is no unit, as "-" and "a.u." do."""
    return bool(_NO_UNIT.fullmatch(text))


def read_headings(texts: list[str]) -> list[Heading]:
    """The headings of one row. Beside the columns U and T, `U/T` is a quotient and `u(T)` an uncertainty."""
    alone = [read_heading(text) for text in texts]
    names = [heading.name for heading in alone]
    headings = []
    for place, (text, heading) in enumerate(zip(map(_tidy, texts), alone, strict=True)):
        if _is_formula(text, heading, names[:place] + names[place + 1 :]):
            heading = Heading(text)
        elif names.count(heading.name) > 1 and _may_be_one_name(text, heading):
            heading = Heading(text, heading.unit)
        headings.append(heading)
    return headings


def _may_be_one_name(text: str, heading: Heading) -> bool:
    """Whether a heading does not plainly mark a unit, as `U:`, `U, mV` and `U/мВ` do not."""
    is_respelled = known_unit(heading.unit) and not spelled_unit(heading.unit) and not re.search(r" [/(]|\[| in ", text)
    return bool(text.endswith(":") or _after_comma(text) or is_respelled)


def _is_formula(text: str, heading: Heading, others: Collection[str]) -> bool:
    if not heading.unit or heading.unit not in others:
        return False
    is_quotient = text.replace(" ", "") == f"{heading.name}/{heading.unit}" and heading.name in others
    return is_quotient or bool(_ERROR_OF.fullmatch(text))


def _tidy(text: str) -> str:
    text = " ".join(unescaped(text).split())
    # CASSY writes "Spannung" U_B1 / V, and its users know the column by the symbol.
    if long_name := _LONG_NAME.fullmatch(text):
        title, rest = long_name.groups()
        return rest if rest[:1].isalpha() and not rest.startswith("in ") else f"{title} {rest}".strip()
    return text


def read_heading(text: str) -> Heading:
    """`U [V]`, `U (V)`, `U / V`, `U/V`, `U in V` or `U, V`, taken apart."""
    text = _tidy(text)
    if len(text) > _MAX_HEADING:
        return Heading(text)
    found = _after_spaced_slash(text) or _in_brackets(text) or _after_in(text) or _after_comma(text)
    found = found or _after_slash(text) or _before_symbol(text)
    return Heading(found.name.rstrip(" ,:"), found.unit) if found else Heading(text.rstrip(" :") or text)


def spellings(text: str) -> list[str]:
    """A heading's name, also with what may be taken for a part of it: `U:`, `U, mV`, `'-ln(I)`."""
    text = " ".join(text.split())
    heading = read_heading(text)
    names = [heading.name, *["'" + heading.name] * text.startswith("'"), *[text] * _may_be_one_name(text, heading)]
    return names + [text.rpartition("/")[0]] * ("/" in heading.unit and text.endswith(heading.unit))


def _is_balanced(text: str) -> bool:
    return text.count("(") == text.count(")") and text.count("[") == text.count("]")


def _bare(unit: str) -> str:
    """A unit without the brackets or the "in" around it."""
    unit = unit.strip()
    if brackets := re.fullmatch(_BRACKETS, unit):
        unit = with_power_last(brackets[brackets.lastgroup or 0].strip())
    return with_power_last(within[2]) if (within := _IN.fullmatch(unit)) else unit


def _after_spaced_slash(text: str) -> Heading | None:
    parts = re.split(r"(?:^| )/ ?", text)
    splits = [Heading(" / ".join(parts[:cut]), _bare("/".join(parts[cut:]))) for cut in range(1, len(parts))]
    splits = [split for split in splits if _is_balanced(split.name)]
    if known := [split for split in splits if known_unit(split.unit)]:
        return known[0]
    # In "U / I [Ω]" and "U / I in Ω" the slash belongs to the name.
    has_other_unit = text.endswith(("]", ")")) or " in " in text
    return splits[-1] if splits and not has_other_unit else None


def _in_brackets(text: str) -> Heading | None:
    match = _ENDS_IN_BRACKETS.fullmatch(text)
    if match is None:
        inner = _INNER_BRACKETS.fullmatch(text)
        if inner is None and (inner := _INNER_PARENTHESES.fullmatch(text)):
            # PASCO writes "Time (s) Run #1", but in "I (A) in mA" and "F (T) / N" the unit comes last.
            is_unit = is_surely_unit(inner[2]) and not _IN.fullmatch(text) and "/" not in inner[3]
            inner = inner if is_unit else None
        return Heading(inner[1] + inner[3], inner[2]) if inner and known_unit(inner[2]) else None
    name, unit = match["name"], _bare(text[match.end("gap") :])
    if match["curly"] is not None and not match["gap"].isspace():
        return None
    if match["round"] is not None and name:
        if name.endswith(("/", "*", "·", "^", " in")):
            return None
        if not match["gap"] and (_FUNCTION.search(name) or not (is_surely_unit(unit) or _is_word(unit))):
            return None
        if not known_unit(unit) and (earlier := read_heading(name)).unit:
            return Heading(f"{earlier.name} ({match['round']})", earlier.unit)
    return Heading(name.removesuffix(" in").rstrip(" /"), unit)


def _after_in(text: str) -> Heading | None:
    match = _IN.fullmatch(text)
    return Heading(match[1] or "", with_power_last(_bare(match[2]))) if match and _is_balanced(match[2]) else None


def _after_comma(text: str) -> Heading | None:
    """A single letter may well be a label or a symbol, as in "Probe, A" and "Höhe, h". After "I, " it is a unit."""
    name, _, unit = (part.strip() for part in text.rpartition(","))
    if not name or not _is_balanced(name) or not is_surely_unit(unit):
        return None
    return None if re.fullmatch("[A-Za-z]", unit) and not _SYMBOL.fullmatch(name) else Heading(name, unit)


def _after_slash(text: str) -> Heading | None:
    splits = [Heading(text[: slash.start()], _bare(text[slash.end() :])) for slash in re.finditer("/", text)]
    splits = [split for split in splits if _is_balanced(split.name) and re.search(r"[^\W\d]", split.name)]
    for split in splits:
        if is_surely_unit(split.unit):
            return split
    return next((split for split in splits if _is_word(split.unit) and split.name != "w"), None)


def _before_symbol(text: str) -> Heading | None:
    match = _BARE_SYMBOL.fullmatch(text)
    return Heading(match[1], match[2]) if match else None


def _is_word(text: str) -> bool:
    """Whether this looks more like an unknown unit (Skt, Imp/s, 10^3 Pa) than like a quantity (I, dt, U_0)."""
    return bool(re.fullmatch(r"[^\W\d_]{3,}\.?(/\S+)?|(10|1[eE]).*[^\W\d].*", text)) and text not in QUANTITY_SYMBOLS
