"""Checks on the JSON that was read. Nothing in a file is trusted to be what `save` wrote."""

from collections.abc import Collection, Sequence
from typing import TypeAlias, TypeVar

# An object of JSON.
Record: TypeAlias = dict[str, object]
_Kind = TypeVar("_Kind")
_JSON_NAMES = {dict: "an object", list: "a list", str: "a text", int: "a whole number", bool: "true or false"}


class Damaged(Exception):
    """A part of a file breaks the format. `load` adds the file's name and the advice."""


def typed(found: object, kind: type[_Kind], what: str) -> _Kind:
    if type(found) is not kind:
        raise Damaged(f"{what} must be {_JSON_NAMES[kind]}, not {found!r:.40}")
    return found


def record_with(found: object, what: str, required: Collection[str], optional: Collection[str] = ()) -> Record:
    """An object with these fields and no others, since to skip an unknown one might change a result."""
    record = typed(found, dict, what)
    for key in required:
        if key not in record:
            raise Damaged(f'{what} lacks the field "{key}"')
    for key in record:
        if key not in required and key not in optional:
            raise Damaged(f'{what} has the unknown field "{key:.40}"')
    return record


def referenced(found: object, entries: Sequence[_Kind], what: str) -> _Kind:
    """The entry at a position that the file names."""
    number = typed(found, int, f"the number of a {what}")
    if not 0 <= number < len(entries):
        raise Damaged(f"there is no {what} number {number}")
    return entries[number]


def without_defaults(record: Record) -> Record:
    """A field that is None is left out of the file."""
    return {key: value for key, value in record.items() if value is not None}
