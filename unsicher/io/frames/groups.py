"""`groupby` on a column. Sums, means and picks take one pass, however many groups there are."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from unsicher.core.floats import Floats, Indices
from unsicher.core.matrices import assemble
from unsicher.io.frames import reductions, vectors
from unsicher.measurement import Measurement, MeasurementArray, access
from unsicher.units import plan

_PICKS = ("first", "last", "min", "max", "idxmin", "idxmax")


class Groups:
    """A vector, and the group of each of its rows. Rows with the label −1 belong to none."""

    def __init__(self, x: MeasurementArray, labels: Indices, count: int) -> None:
        self._x, self._labels, self._count = x, labels, count
        self._missing = np.isnan(x.value)

    def apply(self, how: str, min_count: int, skipna: bool = True, **options: Any) -> Measurement | Floats | Indices:
        """A vector with an element for each group or each row; plain numbers for ranks and positions."""
        if how == "rank":
            return self._ranks(**options)
        if how in reductions.ACCUMULATIONS:
            return self._accumulated(how, skipna)
        if how in _PICKS:
            positions = self._picked(how, skipna, min_count)
            return positions if how.startswith("idx") else vectors.taken(self._x, positions)
        if how in ("sum", "mean"):
            return self._summed(how == "mean", skipna, min_count)
        if how not in reductions.REDUCTIONS:
            raise reductions.unsupported(how)
        results = [reductions.reduced(self._x[rows], how, skipna, min_count, **options) for rows in self._members()]
        return vectors.as_vector(results)

    def _sizes(self, rows: Indices | NDArray[np.bool_]) -> Indices:
        """How many of these rows each group has."""
        return np.bincount(self._labels[rows] + 1, minlength=self._count + 1)[1:]

    def _members(self) -> list[Indices]:
        order = np.argsort(self._labels, kind="stable")
        return np.split(order, np.searchsorted(self._labels[order], np.arange(self._count)))[1:]

    def _has_result(self, skipna: bool, min_count: int) -> NDArray[np.bool_]:
        has_enough = self._sizes(~self._missing) >= min_count
        return has_enough if skipna else has_enough & np.equal(self._sizes(self._missing), 0)

    def _summed(self, mean: bool, skipna: bool, min_count: int) -> Measurement:
        unit = self._x.unit if mean else plan("sum", self._x.unit).unit
        has_result = self._has_result(skipna, 1 if mean else min_count)
        rows = np.flatnonzero(~self._missing & np.append(has_result, False)[self._labels])
        labels = self._labels[rows]
        # pandas sums with compensation, so the values are those that a column of floats gives.
        grouped = pd.Series(self._x.value[rows]).groupby(labels)
        totals = grouped.mean() if mean else grouped.sum()
        value = np.where(has_result, 0.0, np.nan)
        value[totals.index] = totals
        weights = 1 / self._sizes(rows)[labels] if mean else np.ones(rows.size)
        return access.linearized(value, [(assemble(labels, rows, weights, (self._count, len(self._x))), self._x)], unit)

    def _picked(self, how: str, skipna: bool, min_count: int) -> Indices:
        """The position of each group's chosen row, or −1."""
        by_place = how in ("first", "last")
        rows = np.flatnonzero((self._labels >= 0) & (~self._missing | (by_place and not skipna)))
        key = rows if by_place else self._x.value[rows]
        rows = rows[np.lexsort((-key if how.endswith(("max", "last")) else key, self._labels[rows]))]
        groups, firsts = np.unique(self._labels[rows], return_index=True)
        positions = np.full(self._count, -1, dtype=np.intp)
        positions[groups] = rows[firsts]
        return np.where(self._has_result(skipna or by_place, min_count), positions, -1)

    def _accumulated(self, how: str, skipna: bool) -> MeasurementArray:
        members = self._members()
        running = [reductions.accumulated(self._x[rows], how, skipna) for rows in members]
        if not running:
            return vectors.taken(self._x, self._labels)
        order = np.concatenate(members)
        positions = np.full(len(self._x), -1, dtype=np.intp)
        positions[order] = np.arange(order.size)
        return vectors.taken(vectors.joined(running), positions)

    def _ranks(self, ties_method: str, **options: object) -> Floats:
        labels = np.where(self._labels < 0, np.nan, self._labels)
        return np.array(pd.Series(self._x.value).groupby(labels).rank(ties_method, **options))
