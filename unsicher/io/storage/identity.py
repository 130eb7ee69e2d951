"""One ID must always mean the same inputs, or every correlation computed from it is wrong.

The checksum shows that a source in a file was changed. Sources with sound checksums can still disagree, if another
program gave one ID twice, so each is also compared with the living ones that were saved or loaded before.
"""

import hashlib
import json
import threading
import weakref

import numpy as np

from unsicher.core.source import Source
from unsicher.io.storage.json_checks import Record
from unsicher.io.storage.labels import write_units

# Weak, so that a source still dies with its last user.
_met: weakref.WeakValueDictionary[str, Source] = weakref.WeakValueDictionary()
_lock = threading.Lock()


class Conflict(Exception):
    """Two sources have one ID and different contents. `save` and `load` add the file's name and the advice."""


def checksum(source: Source, record: Record) -> str:
    """Over the ID and all contents but the names. Units count as `record` spells them, which no release can change."""
    traits = source.traits
    parts = (source.value, source.u, source.factor, traits.dof, traits.widening, traits.limit, traits.neglected)
    facts = [
        *(source.id, source.shape, record.get("unit"), record.get("units")),
        *(traits.distribution, traits.systematic, traits.joint, traits.counts),
        [0 if part is None else np.size(part) for part in parts],
        *([] if traits.pool is None else [traits.pool]),
    ]
    numbers = np.concatenate([part for part in parts if part is not None], axis=None, dtype="<f8")
    # Processors differ in the bits of a NaN, and JSON tools in whether they keep the sign of a zero.
    numbers[np.isnan(numbers)] = np.nan
    numbers[numbers == 0] = 0.0
    digest = hashlib.sha256(json.dumps(facts, sort_keys=True, separators=(",", ":")).encode("ascii"))
    digest.update(numbers.data)
    return digest.hexdigest()[:32]


def label(source: Source) -> str:
    names = [name for name in source.traits.names or [source.traits.name] if name]
    return f"the input {', '.join(names[:3]) + ' ' if names else ''}with the ID {source.id:.80}"


def require_same(source: Source, other: Source, where: str) -> None:
    if source is not other and _contents(source) != _contents(other):
        raise Conflict(f"{label(source)} conflicts with {where} that has the same ID but other contents")


def _contents(source: Source) -> str:
    return checksum(source, write_units(source.traits.unit, source.traits.units))


def introduce(source: Source) -> Source:
    """Compare a source with the living one of its ID, and return that one if it has the same names too."""
    with _lock:
        known = _met.setdefault(source.id, source)
    require_same(source, known, "one that was saved or loaded earlier")
    return known if names_of(known) == names_of(source) else source


def names_of(source: Source) -> tuple[str | None, tuple[str | None, ...] | None]:
    """All that may differ between twins."""
    return source.traits.name, source.traits.names
