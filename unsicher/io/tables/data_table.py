"""The table that `read_table` returns."""

from __future__ import annotations

import difflib
import operator
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, SupportsIndex

import numpy as np

from unsicher.core.source import Source, Traits
from unsicher.extras import require
from unsicher.io.tables.column import Column
from unsicher.measurement import MeasurementArray, access
from unsicher.notation import Printable, escape, join_blocks
from unsicher.notation.cells import Cell, LabelCell, NumberCell, ValueCell
from unsicher.notation.layout import write_table
from unsicher.settings import Options

if TYPE_CHECKING:
    import pandas as pd

_EDGE_ROWS = 5


# Only the file tells which columns are text or have no name. `| Any` allows for those, and spares users a test of each.
class DataTable(Printable):
    """The columns of a file, by name or by position. Printing it shows what was understood.

    Of a long table only the first and last rows are printed. For all rows, use `us.table`.

    Get one from `us.read_table`; the constructor is not public.

    >>> import io
    >>> t = us.read_table(io.StringIO("Probe;m [g];dm [g]\\nA;12,3;0,4\\nB;15,1;0,4"))
    >>> t["m"]
    [12.3 ± 0.4, 15.1 ± 0.4] g
    >>> sample, m = t
    >>> len(t), sample[0]
    (2, 'A')
    >>> print(t.format("markdown"))
    | Probe (text) | m / g      |
    ...
    """

    __slots__ = ("_columns", "_data", "_notes", "_paired")

    def __init__(self, columns: list[Column], paired: dict[str, Column], notes: list[str]) -> None:
        self._columns = columns
        self._paired = paired
        self._notes = notes
        # Made once, so that a column is the same input each time it is asked for.
        self._data = [_as_data(column) for column in columns]

    @property
    def columns(self) -> list[str | Any]:
        """The names, without units. A column that has none is `None`.

        >>> import io
        >>> us.read_table(io.StringIO("t / s,U / V\\n0,1.5\\n1,1.2")).columns
        ['t', 'U']
        """
        return [column.name for column in self._columns]

    def __len__(self) -> int:
        return len(self._columns[0].values)

    def __iter__(self) -> Iterator[MeasurementArray | Any]:
        return iter(self._data)

    def __contains__(self, name: object) -> bool:
        return isinstance(name, str) and self._place_of(name) is not None

    def _place_of(self, key: str) -> int | None:
        """The column with this name, or else the only one with this symbol, as m in "Masse m", or with this alias."""
        if key in self.columns:
            return self.columns.index(key)
        places = [place for place, name in enumerate(self.columns) if name and name.split()[-1] == key]
        if key in self._paired:
            return None
        if len(places) != 1:
            places = [place for place, column in enumerate(self._columns) if key and key in column.aliases]
        return places[0] if len(places) == 1 else None

    def __getitem__(self, key: str | SupportsIndex) -> MeasurementArray | Any:
        if isinstance(key, str):
            if (place := self._place_of(key)) is None:
                raise KeyError(self._advice(key))
            return self._data[place]
        try:
            return self._data[operator.index(key)]
        except TypeError:
            raise TypeError(
                f"A column is chosen by its name or position, not by a {type(key).__name__}. "
                "For rows, index a column: t[0][2:5]."
            ) from None
        except IndexError:
            raise IndexError(f"There is no column {key}; the table has {len(self._data)}, counted from 0.") from None

    def _advice(self, name: str) -> str:
        by_alias = (column for column in self._columns if name in column.aliases_of_u)
        if target := self._paired.get(name) or next(by_alias, None):
            key = target.name or self._columns.index(target)
            return f"{name} became an uncertainty. Use t[{key!r}].u, or read the file with pair=False."
        names = [name for name in self.columns if name]
        if not names:
            return "The columns have no names, as no header was found. Choose one by position: t[0]."
        close = difflib.get_close_matches(name, names, 1)
        guess = f" Did you mean {close[0]!r}?" if close else ""
        return f"There is no column {name!r}.{guess} The names, without their units, are {self.columns}."

    def to_pandas(self) -> pd.DataFrame:
        """A DataFrame whose numbers have the dtype `measurement`. A column without a name goes by its position.

        >>> import io
        >>> frame = us.read_table(io.StringIO("U [V],dU [V]\\n1.5,0.3\\n2.5,0.4")).to_pandas()
        >>> frame["U"].sum()
        (4.0 ± 0.5) V
        """
        pandas = require("pandas", "tables")
        from unsicher.io.frames.series import to_series

        return pandas.DataFrame(
            {
                column.name or place: pandas.Series(data.tolist()) if column.is_text else to_series(data)
                for place, (column, data) in enumerate(zip(self._columns, self._data, strict=True))
            }
        )

    def _written(self, style: Options) -> str:
        header = [_head(column, place) for place, column in enumerate(self._columns)]
        is_long = len(self) > 4 * _EDGE_ROWS
        shown = [*range(_EDGE_ROWS), *range(-_EDGE_ROWS, 0)] if is_long else range(len(self))
        rows = [[_cell(column, row) for column in self._columns] for row in shown]
        if is_long:
            rows.insert(_EDGE_ROWS, ["..."] * len(header))
        notes = [escape(note, style) for note in self._notes]
        return join_blocks([write_table(header, rows, style), *notes], style)


def _as_data(column: Column) -> Any:
    column.values.flags.writeable = False
    if column.is_text:
        return column.values
    # Not through Measurement(…), which refuses the NaN that an empty cell makes of an uncertainty.
    u = np.zeros(()) if column.u is None else column.u
    return access.from_source(Source(column.values, u, Traits(column.name, column.unit)))


def _head(column: Column, place: int) -> Cell:
    name = column.name or f"[{place}]"
    if column.is_text or column.unknown_unit:
        return f"{name} ({'text' if column.is_text else column.unknown_unit + '?'})"
    return LabelCell(name, column.unit)


def _cell(column: Column, row: int) -> Cell:
    value = column.values[row]
    if column.is_text:
        return " ".join(value.split())
    if column.u is None or np.isnan(value):
        return NumberCell(float(value))
    return ValueCell(float(value), float(column.u[row]))
