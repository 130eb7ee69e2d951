"""Rows of cells, as text files and workbooks both deliver them."""

import re
from dataclasses import dataclass, field

import numpy as np

from unsicher.core.floats import Indices
from unsicher.io.tables.cells import EMPTY, NUMBER, Cell, kind_of

_ANNOUNCEMENT = re.compile(
    r"\W*(?:(?:XY)?DATA|(?i:(?<=[\[<])daten|(?<=[\[<])data|(?:begin|start)[\w ]{0,25}data"
    r"|header[ _]end|end[ _](?:of[ _])?header))\W*"
)


@dataclass(frozen=True)
class Run:
    """Plain rows that were read in one go: an array for each column, of floats or of texts."""

    columns: list[np.ndarray]
    decimal: str

    def __len__(self) -> int:
        return len(self.columns[0])

    def column(self, place: int) -> np.ndarray:
        return self.columns[place] if place < len(self.columns) else np.full(len(self), np.nan)


class IrregularRun(Exception):
    """A run was read on an assumption that the rest of the file does not bear out."""


@dataclass(slots=True, eq=False)
class Row:
    """A line of a file or a row of a sheet. `kinds` has a letter for each cell, up to the last that is filled."""

    line: int
    cells: list[Cell]
    text: str = ""
    comment_mark: str = ""
    # The rows that follow this one and look like it.
    run: Run | None = None
    # The places of each cell that is merged over several columns.
    merged: tuple[range, ...] = ()
    kinds: str = field(init=False)

    def __post_init__(self) -> None:
        self.kinds = "".join(map(kind_of, self.cells)).rstrip(EMPTY)

    def __str__(self) -> str:
        return self.text or " ".join(str(cell) for cell in self.cells if cell != "")

    def cell(self, position: int) -> Cell:
        return self.cells[position] if position < len(self.cells) else ""

    def kind(self, position: int) -> str:
        return self.kinds[position] if position < len(self.kinds) else EMPTY

    def places(self, kinds: str) -> set[int]:
        """The positions of the cells of these kinds."""
        return {position for position, kind in enumerate(self.kinds) if kind in kinds}

    @property
    def filled(self) -> int:
        return len(self.kinds) - self.kinds.count(EMPTY)

    @property
    def has_numbers(self) -> bool:
        return NUMBER in self.kinds and not self.comment_mark

    @property
    def announces_data(self) -> bool:
        """Whether this is a line such as #DATA or [Header end], by which an instrument ends its settings."""
        return NUMBER not in self.kinds and bool(_ANNOUNCEMENT.fullmatch(str(self)))

    @property
    def count(self) -> int:
        """The number of rows that this one stands for."""
        return 1 if self.run is None else 1 + len(self.run)


def line_numbers(rows: list[Row]) -> Indices:
    """The line of every row, those in runs included."""
    return np.concatenate([np.arange(row.line, row.line + row.count) for row in rows])
