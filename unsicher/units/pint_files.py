"""Pint's names, read from its files of definitions. That takes a hundredth of the time that loading Pint does."""

import os
import re
from collections.abc import Iterator
from importlib.util import find_spec
from typing import NamedTuple


class Entry(NamedTuple):
    """What Pint calls a unit or a prefix, and its definition as the file has it."""

    name: str
    symbol: str
    definition: str = ""


def read_entries() -> dict[str, Entry]:
    """The entry for each spelling that a new registry would list. An `OSError` if the files are not in their place."""
    package = find_spec("pint")
    if package is None or package.origin is None:
        raise FileNotFoundError("Pint's definitions")
    units: dict[str, Entry] = {}
    prefixes: dict[str, Entry] = {}
    for name, definition, *others in _definitions(os.path.dirname(package.origin), "default_en.txt"):
        spellings = [spelling.rstrip("-") for spelling in (name, *others) if spelling != "_"]
        entry = Entry(spellings[0], spellings[1] if others and others[0] != "_" else spellings[0], definition)
        (prefixes if name.endswith("-") else units).update(dict.fromkeys(spellings, entry))
        if re.search("offset: (?!0$)", definition):
            aliases = [mark + alias for alias in others[1:] for mark in ("Δ", "delta_")]
            step = Entry(f"delta_{name}", f"Δ{entry.symbol}")
            units.update(dict.fromkeys((step.name, step.symbol, *aliases), step))
    return units | _with_prefixes(units, prefixes)


def _definitions(folder: str, file_name: str) -> Iterator[list[str]]:
    """Each line `name = definition = symbol = alias = …` in its parts."""
    with open(os.path.join(folder, file_name), encoding="utf-8") as file:
        text = re.sub(r"(?ms)^@(?:defaults|context|system).*?^@end", "", re.sub("#.*", "", file.read()))
    for line in map(str.strip, text.splitlines()):
        if line.startswith("@import"):
            yield from _definitions(folder, line.split()[1])
        elif "=" in line and line[0] not in "@[":
            yield [part.strip() for part in line.split("=")]


def _with_prefixes(units: dict[str, Entry], prefixes: dict[str, Entry]) -> dict[str, Entry]:
    """Pint also lists the prefixed units that its definitions use, and takes apart a name such as milliarcsecond."""
    used = re.findall(r"(?<![\w.\[])[^\W\d]\w*", " ".join({entry.definition for entry in units.values()}))
    found = {}
    starts = tuple(prefixes)
    for word in {*used, *(entry.name for entry in units.values())}:
        for spelling in starts if word.startswith(starts) else ():
            if word.startswith(spelling) and (bare := units.get(word[len(spelling) :])):
                name = prefixes[spelling].name + bare.name
                if word not in units or word == name:
                    found[name] = Entry(name, prefixes[spelling].symbol + bare.symbol)
    return found
