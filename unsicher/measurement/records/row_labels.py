"""The row labels of pandas: pair columns by them, and let a vector remember those of the column it came from.

A vector works by position, as NumPy's arrays do. Its labels only lead `to_series` back to the right rows, and show
where pairing by position is doubtful. Only steps that leave each element in its row hand them on.
"""

from __future__ import annotations

import sys
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any

import numpy as np

from unsicher.errors import warn
from unsicher.measurement.records.array import ArrayRecord
from unsicher.measurement.records.scalar import Kind, Record

# Types that need no closer look.
_SIMPLE: set[type] = {float, int, str, type(None), np.ndarray, np.float64}
_UNLABELLED = _SIMPLE | {list, tuple}
# A list that holds columns is short, or holds nothing else. So this many of its items tell.
_TELLING_ITEMS = 32
# The attribute in which `to_series` notes an index that it made up. Such an index only counts rows, and labels none.
COUNTED = "_unsicher_counted"


def is_labelled(x: object) -> bool:
    """Whether this is a Series or a DataFrame."""
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(x, (pandas.Series, pandas.DataFrame))


def rows_of(x: Any) -> Any:
    """The index of a Series or a DataFrame, the one that a vector remembers, or None."""
    if isinstance(x, Record):
        return x._rows if isinstance(x, ArrayRecord) else None
    if type(x) in _UNLABELLED or not is_labelled(x):
        return None
    return None if vars(x).get(COUNTED) is x.index else x.index


def with_rows(x: Kind, rows: Any) -> Kind:
    """A vector with these labels, or without any if they do not fit. Anything else stays as it is."""
    if not (isinstance(x, ArrayRecord) and x._may_have_rows) or x._rows is rows:
        return x
    fits = rows is not None and x._value.shape == (len(rows),)
    result = x._as(type(x))
    result._rows = rows if fits else None
    return result


def in_rows_of(result: Kind, given: Iterable[object], warns: bool = False) -> Kind:
    """The result of a step that works row by row, with the labels on which its operands agree."""
    if sys.modules.get("pandas") is None or not (isinstance(result, ArrayRecord) and result._may_have_rows):
        return result
    common = None
    for x in given:
        if (rows := rows_of(x)) is None or (len(rows),) != result._value.shape:
            continue
        if common is not None and not rows.equals(common):
            # Arrays from different rows, as in after − before, are meant to go by position.
            if warns and order_of(common, rows) is not None:
                _warn_of_position(UserWarning)
            return with_rows(result, None)
        common = rows
    return result if common is None else with_rows(result, common)


def order_of(wanted: Any, labels: Any) -> Any:
    """Where each wanted label stands, if both indexes hold the same labels once each. Otherwise None."""
    if len(wanted) != len(labels) or not (wanted.is_unique and labels.is_unique):
        return None
    try:
        order = labels.get_indexer_for(wanted)
    except (TypeError, ValueError):  # kinds of labels that do not compare
        return None
    return order if labels.take(order).equals(wanted) else None


def paired(*given: Any, category: type[Warning] = UserWarning, reorders: bool = True) -> tuple[Any, ...]:
    """The arguments, with each Series or DataFrame in the order of the first one of its length, if that has its labels.

    Columns in lists, tuples and dicts count too. Where labels cannot settle the pairs, there is a warning. So
    there is without `reorders`, which is for a function that need not work row by row.
    """
    if sys.modules.get("pandas") is None or _are_all(given, _SIMPLE):
        return given
    items = list(_items(given))
    if sum(rows_of(x) is not None for x in items) < 2:
        return given
    first: dict[int, Any] = {}
    moved: dict[int, Any] = {}
    is_doubtful = False
    for column in (x for x in items if is_labelled(x) and rows_of(x) is not None):
        leader = first.setdefault(len(column), column)
        if (arranged := _arranged_like(leader, column)) is not column:
            moved[id(column)] = arranged
        if not column.index.equals(leader.index):
            # An array beside them may be in the order of either.
            is_doubtful |= not arranged.index.equals(leader.index) or any(_is_array(x, len(column)) for x in items)
    for vector in items:
        rows = None if is_labelled(vector) else rows_of(vector)
        if rows is not None and not rows.equals(wanted := rows_of(first.setdefault(len(rows), vector))):
            is_doubtful |= not set(rows).isdisjoint(wanted)
    if is_doubtful or (moved and not reorders):
        _warn_of_position(category)
    return tuple(_replaced(x, moved) for x in given) if moved and reorders else given


def for_columns(frame: Any, series: Any) -> Any:
    """A Series with an entry for each column of a DataFrame, as an array in their order. Anything else as it is."""
    if not (is_labelled(frame) and is_labelled(series) and (frame.ndim, series.ndim) == (2, 1)):
        return series
    order = order_of(frame.columns, series.index)
    return series if order is None else series.array.take(order)


def _arranged_like(leader: Any, column: Any) -> Any:
    """In the leader's order along each axis on which the two have the same labels."""
    for axis, (wanted, labels) in enumerate(zip(leader.axes, column.axes, strict=False)):
        if not labels.equals(wanted) and (order := order_of(wanted, labels)) is not None:
            column = column.take(order, axis)
    return column


def common_rows(*given: object) -> Any:
    """The labels of the first of these paired arguments that has any."""
    found = map(rows_of, _items(given)) if sys.modules.get("pandas") else ()
    return next((rows for rows in found if rows is not None), None)


def _are_all(items: Iterable[object], kinds: set[type]) -> bool:
    """Whether each item is of one of these types, or a scalar record."""
    others = set(map(type, items)) - kinds
    return all(issubclass(kind, Record) and not issubclass(kind, ArrayRecord) for kind in others)


def _members(x: Any) -> Iterable[Any]:
    """The contents of a list, a tuple or a dict, if there may be columns among them."""
    members = x.values() if isinstance(x, dict) else x if type(x) in (list, tuple) else ()
    return () if _are_all(islice(members, _TELLING_ITEMS), _UNLABELLED) else members


def _items(given: tuple[Any, ...]) -> Iterator[Any]:
    for argument in given:
        yield from _members(argument) or [argument]


def _replaced(x: Any, moved: dict[int, Any]) -> Any:
    if not any(id(member) in moved for member in _members(x)):
        return moved.get(id(x), x)
    members = [moved.get(id(member), member) for member in _members(x)]
    return dict(zip(x, members, strict=True)) if isinstance(x, dict) else type(x)(members)


def _is_array(x: Any, length: int) -> bool:
    if type(x) is list:
        return len(x) == length
    shape = x._shape if isinstance(x, Record) else x.shape if isinstance(x, np.ndarray) or is_labelled(x) else ()
    return shape[:1] == (length,) and rows_of(x) is None


def _warn_of_position(category: type[Warning]) -> None:
    warn(
        "These values come from columns with different pandas indexes, and are paired by position. Take all from one "
        "DataFrame after sorting or dropping rows, or pass each column's .array if the order is right.",
        category,
    )
