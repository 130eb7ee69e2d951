"""The pandas dtype "measurement" and the extension array behind it, each of which must name the other."""

from __future__ import annotations

import builtins
import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NoReturn, overload

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, DTypeLike, NDArray
from pandas.api.extensions import ExtensionDtype, no_default, register_extension_dtype, take
from pandas.api.indexers import check_array_indexer
from pandas.api.types import infer_dtype, is_float_dtype, is_integer, is_integer_dtype, is_list_like

from unsicher.core.floats import Floats, Indices, Truths
from unsicher.io.frames import reductions, vectors
from unsicher.io.frames.arithmetic import Arithmetic
from unsicher.io.frames.groups import Groups
from unsicher.measurement import Measurement, MeasurementArray, access
from unsicher.units import Unit


@register_extension_dtype
class MeasurementDtype(ExtensionDtype):  # type: ignore[misc]
    """The dtype of a column of measurements. It equals "measurement" whatever the unit.

    It knows the unit so that pandas can tell which columns fit into one, as in a row or the result of `df.mean()`.

    >>> us.to_series(Measurement([1, 2], 0.1, "V")).dtype == "measurement"
    True
    """

    name = "measurement"
    type = Measurement
    na_value = np.nan
    _is_numeric = True
    _metadata = ("_column_unit",)

    def __init__(self, unit: Unit | None = None) -> None:
        self._column_unit = unit

    @classmethod
    def construct_array_type(cls) -> builtins.type[MeasurementColumn]:
        return MeasurementColumn

    def __eq__(self, other: object) -> bool:
        return other == self.name if isinstance(other, str) else bool(super().__eq__(other))

    def __hash__(self) -> int:
        return hash(self.name)

    def __repr__(self) -> str:
        return self.name

    def _get_common_dtype(self, dtypes: list[object]) -> MeasurementDtype | None:
        """None makes pandas keep scalars in a column of objects, each with its own unit."""
        return self if all(map(self._can_take, dtypes)) else None

    def _can_take(self, other: object) -> bool:
        if not isinstance(other, MeasurementDtype):
            return self._column_unit is None and (is_float_dtype(other) or is_integer_dtype(other))
        return vectors.fit_one_column(self._column_unit, other._column_unit)


def _reduction(name: str) -> Callable[..., object]:
    def method(
        self: MeasurementColumn, axis: object = None, dtype: object = None, out: object = None, **options: Any
    ) -> object:
        access.refuse_output(dtype, out)
        return self._reduce(name, **options)

    method.__doc__ = f"As `Series.{name}`."
    return method


class MeasurementColumn(Arithmetic):
    """What `Series.array` is for the dtype "measurement". The methods are those that pandas documents.

    >>> us.to_series(Measurement([1.0, 2.0], 0.3)).array.sum()
    3.0 ± 0.5
    """

    # Older versions of pandas lack this flag.
    _readonly = False

    def __init__(self, vector: MeasurementArray) -> None:
        # A vector never changes, so assignment replaces it, in a holder that views share.
        # Its labels would go stale, since pandas keeps those.
        self._holder = [access.with_rows(vector, None)]

    def __measurement__(self) -> MeasurementArray:
        return self._holder[0]

    @classmethod
    def _from_sequence(cls, scalars: object, *, dtype: object = None, copy: bool = False) -> MeasurementColumn:
        # pandas 2 tries this on the results of comparisons too.
        if isinstance(scalars, np.ndarray) and scalars.size and infer_dtype(scalars) == "boolean":
            raise TypeError("Truth values are no measurements. To count them as 0 and 1, use .astype(float) first.")
        vector = vectors.as_vector(scalars)
        if isinstance(dtype, MeasurementDtype) and dtype._column_unit is not None:
            vector = vectors.in_unit(vector, dtype._column_unit)
        return cls(vector)

    _from_sequence_of_strings = _from_sequence

    @classmethod
    def _from_scalars(cls, scalars: Sequence[object], *, dtype: object) -> MeasurementColumn:
        """For the results of a user's function, which stay what they are unless they are measurements."""
        present = [item for item in scalars if not vectors.is_missing(item)]
        if not all(type(item) is Measurement for item in present):
            raise TypeError("Not all of these are measurements.")
        return cls._from_sequence(scalars, dtype=None if present else dtype)

    @classmethod
    def _concat_same_type(cls, to_concat: Sequence[MeasurementColumn]) -> MeasurementColumn:
        return cls(vectors.joined([column.__measurement__() for column in to_concat]))

    @property
    def dtype(self) -> MeasurementDtype:
        return MeasurementDtype(self.__measurement__().unit)

    @property
    def nbytes(self) -> int:
        """Of the values and their sensitivities. The inputs behind them are shared, and do not count."""
        x = self.__measurement__()
        terms = access.jacobian_of(x).terms
        return int(x.value.nbytes + sum(term.index.nbytes + np.asarray(term.coefficient).nbytes for term in terms))

    def __len__(self) -> int:
        return len(self.__measurement__())

    def __iter__(self) -> Iterator[Measurement | float]:
        return map(_cell, self.__measurement__())

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> np.ndarray:
        if copy is False:
            raise ValueError("A column of measurements cannot become a NumPy array without a copy.")
        if dtype is not None and np.dtype(dtype).kind not in "OUS":
            return np.asarray(self.__measurement__(), dtype=dtype)
        access.refuse_objects_for_scipy(self.__measurement__())
        return np.fromiter(self, dtype=object, count=len(self)).astype(dtype or object, copy=False)

    def __arrow_array__(self, type: object = None) -> NoReturn:
        raise TypeError(
            "Parquet, Feather and Arrow cannot hold the correlations of a column of measurements. Take "
            "x = us.from_series(column), and store x.value and x.u as two columns, or keep everything with us.save."
        )

    def to_numpy(self, dtype: DTypeLike | None = None, copy: bool = False, na_value: object = no_default) -> np.ndarray:
        """Always a new array, which is why it may be changed."""
        return np.asarray(super().to_numpy(dtype, copy=True, na_value=na_value))

    @overload
    def __getitem__(self, key: int) -> Measurement | float: ...
    @overload
    def __getitem__(self, key: slice | Indices | Truths) -> MeasurementColumn: ...
    def __getitem__(self, key: Any) -> Measurement | float | MeasurementColumn:
        key = self._checked(key)
        if is_integer(key):
            return _cell(self.__measurement__()[int(key)])
        if isinstance(key, slice) and key == slice(None):
            result = self.copy()
            result._holder = self._holder
        else:
            selected = self.__measurement__()[key]
            if selected.ndim != 1:
                raise IndexError(f"A column has one axis, and the index {key!r:.40} would give it {selected.ndim}.")
            result = type(self)(selected)
        result._readonly = self._readonly and isinstance(key, slice)
        return result

    def __setitem__(self, key: object, value: object) -> None:
        if self._readonly:
            raise ValueError("Cannot modify read-only array")
        self._holder[0] = vectors.replaced(self.__measurement__(), self._checked(key), value)

    def _checked(self, key: object) -> Any:
        if isinstance(key, tuple):
            # pandas indexes a column of a frame as [..., rows].
            axes = [each for each in key if each is not Ellipsis]
            if len(axes) > 1 or len(key) > 2:
                raise IndexError("too many indices for array: a column has one axis")
            key = axes[0] if axes else Ellipsis
        return slice(None) if key is Ellipsis else check_array_indexer(self, key)

    def isna(self) -> NDArray[np.bool_]:
        return np.asarray(np.isnan(self.__measurement__().value))

    def copy(self) -> MeasurementColumn:
        return type(self)(self.__measurement__())

    def take(self, indices: ArrayLike, *, allow_fill: bool = False, fill_value: object = None) -> MeasurementColumn:
        positions = take(np.arange(len(self)), indices, allow_fill=allow_fill, fill_value=-1)
        if allow_fill and is_list_like(fill_value):
            raise TypeError("fill_value must be one value.")
        fill = vectors.as_operand(fill_value, texts=True) if allow_fill else math.nan
        return type(self)(vectors.taken(self.__measurement__(), positions, fill))

    def interpolate(
        self,
        *,
        method: str,
        index: pd.Index,
        limit: int | None,
        limit_direction: str,
        limit_area: str | None,
        copy: bool,
        **_: object,
    ) -> MeasurementColumn:
        limits = {"limit": limit, "limit_direction": limit_direction, "limit_area": limit_area}
        result = self.copy() if copy else self
        result[:] = vectors.interpolated(self.__measurement__(), method, index, **limits)
        return result

    def round(self, *_: object, **__: object) -> object:
        """Refused, as for any measurement."""
        return round(self.__measurement__())

    def factorize(self, use_na_sentinel: bool = True) -> tuple[Indices, MeasurementColumn]:
        firsts = vectors.first_occurrences(self.__measurement__())
        codes, positions = pd.factorize(np.where(self.isna() & use_na_sentinel, np.nan, firsts))
        return codes, self[np.asarray(positions, np.intp)]

    def unique(self) -> MeasurementColumn:
        return self.factorize(use_na_sentinel=False)[1]

    def duplicated(self, keep: str | bool = "first") -> Truths:
        return np.asarray(pd.Index(vectors.first_occurrences(self.__measurement__())).duplicated(keep))

    def value_counts(self, dropna: bool = True) -> pd.Series:
        codes, distinct = self.factorize(use_na_sentinel=dropna)
        return pd.Series(np.bincount(codes[codes >= 0], minlength=len(distinct)), pd.Index(distinct), name="count")

    def _values_for_argsort(self) -> Floats:
        return np.array(self.__measurement__().value)

    def _values_for_json(self) -> np.ndarray:
        return np.where(self.isna(), np.array(None), np.asarray(self, dtype=str))

    def _reduce(self, name: str, *, skipna: bool = True, keepdims: bool = False, **options: int) -> object:
        if name == "count":
            result: object = np.count_nonzero(~self.isna())
        elif name in ("argmin", "argmax"):
            result = getattr(self, name)(skipna=skipna)
        else:
            result = reductions.reduced(self.__measurement__(), name, skipna, **options)
            return self._from_scalars([result], dtype=self.dtype) if keepdims else _cell(result)
        return np.array([result]) if keepdims else result

    sum, prod, mean, median, min, max, var, std, sem = map(_reduction, reductions.REDUCTIONS)

    def _accumulate(self, name: str, *, skipna: bool = True, **_: object) -> MeasurementColumn:
        return type(self)(reductions.accumulated(self.__measurement__(), name, skipna))

    def _quantile(self, qs: Floats, interpolation: str) -> MeasurementColumn:
        return type(self)(reductions.quantiles(self.__measurement__(), qs, interpolation))

    def _groupby_op(self, *, how: str, has_dropped_na: bool, ngroups: int, ids: Indices, **options: Any) -> object:
        return self._boxed(Groups(self.__measurement__(), ids, ngroups).apply(how, **options))

    def _groupby_quantile(
        self, *, qs: Floats, interpolation: str, starts: Indices, ends: Indices, **_: object
    ) -> MeasurementColumn:
        """pandas has sorted the rows by group."""
        results = [self[start:end]._quantile(qs, interpolation) for start, end in zip(starts, ends, strict=True)]
        return self._concat_same_type([self[:0], *results])


def _cell(element: Measurement | float) -> Measurement | float:
    """pandas knows a missing value only as a plain NaN."""
    return np.nan if vectors.is_missing(element) else element
