"""What a command prints: blocks of text, or the same figures unrounded as JSON."""

import json
import math
from collections.abc import Sequence
from dataclasses import dataclass, field, is_dataclass

import numpy as np

from unsicher import Measurement
from unsicher.notation import escape, inline, join_blocks
from unsicher.notation.cells import ValueCell
from unsicher.notation.layout import write_table
from unsicher.settings import current
from unsicher.units import Unit


@dataclass
class Output:
    blocks: list[str]
    figures: dict[str, object] = field(default_factory=dict)

    def as_text(self) -> str:
        return "\n\n".join(filter(None, self.blocks))

    def as_json(self, warnings: list[str]) -> str:
        return json.dumps(_strict({**self.figures, "warnings": warnings}), indent=2, allow_nan=False)


def _strict(item: object) -> object:
    """In JSON's own types. It has no NaN or infinity, so these are null."""
    if isinstance(item, Measurement):
        item = attributes(item, "name value u unit dof") | {"text": item.format()}
    elif is_dataclass(item):
        item = vars(item)
    elif isinstance(item, np.ndarray | np.generic):
        item = item.tolist()
    if isinstance(item, dict):
        return {key: _strict(value) for key, value in item.items()}
    if isinstance(item, list | tuple):
        return [_strict(value) for value in item]
    if isinstance(item, float) and not math.isfinite(item):
        return None
    return str(item) if isinstance(item, Unit) else item


def attributes(result: object, names: str) -> dict[str, object]:
    """So that the keys in JSON are the names in Python."""
    return {name: getattr(result, name) for name in names.split()}


def result_lines(results: Sequence[Measurement]) -> str:
    """One `name = result` for each; in csv a table."""
    style = current()
    if style.markup == "csv" and results:
        return write_table(["quantity", "value"], [[x.name, ValueCell(x.value, x.u, x.unit)] for x in results], style)
    lines = [escape(f"{x.name} = " if x.name else "", style) + inline(x.format(), style) for x in results]
    return join_blocks(lines, style)


def remarks(lines: Sequence[str]) -> str:
    """Running text, which csv leaves out."""
    style = current()
    return "" if style.markup == "csv" else join_blocks([escape(line, style) for line in lines], style)
