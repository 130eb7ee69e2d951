"""From measurements to pandas, and back."""

from __future__ import annotations

from collections.abc import Hashable
from typing import TYPE_CHECKING

from unsicher import extras
from unsicher.measurement import MeasurementArray, NamedVector, access

if TYPE_CHECKING:
    import pandas as pd


def to_series(x: object, index: object = None, name: Hashable = None) -> pd.Series:
    """A vector or a list of measurements as a pandas Series of dtype "measurement", with its unit and correlations.

    The name is by default that of `x`, and the index that of the pandas columns from which `x` was calculated. The
    parameters of a fit are indexed by their names, and if their units differ, the Series has the dtype object.

    >>> us.to_series(Measurement([1.52, 3.07], 0.04, "V", name="U"))
    0    (1.52 ± 0.04) V
    1    (3.07 ± 0.04) V
    Name: U, dtype: measurement
    """
    pandas = extras.require("pandas", "tables")
    from unsicher.io.frames.alignment import watched
    from unsicher.io.frames.column import MeasurementColumn

    if name is None:
        name = getattr(x, "name", None)
    if isinstance(x, pandas.Series):
        return pandas.Series(MeasurementColumn._from_sequence(x), x.index if index is None else index, name=name)
    if isinstance(x, NamedVector):
        if index is None and None not in x.names:
            index = list(x.names)
        if access.has_mixed_units(x):
            return pandas.Series(list(x), index, dtype=object, name=name)
    column = MeasurementColumn._from_sequence(x)
    if index is not None:
        return pandas.Series(column, index, name=name)
    return watched(pandas.Series(column, access.rows_of(x), name=name), has_labels=access.rows_of(x) is not None)


def from_series(series: pd.Series | pd.Index | pd.api.extensions.ExtensionArray) -> MeasurementArray:
    """A pandas column as a `MeasurementArray` under the column's name. Missing values become NaN.

    Plain numbers are exact, and texts such as "1,52 ± 0,04 V" become new inputs.

    >>> U = Measurement([1.52, 3.07], 0.04, "V")
    >>> us.from_series(2 * us.to_series(U)) - U
    [1.52 ± 0.04, 3.07 ± 0.04] V
    """
    pandas = extras.require("pandas", "tables")
    from unsicher.io.frames.vectors import as_vector

    if not isinstance(series, pandas.Series | pandas.Index | pandas.api.extensions.ExtensionArray):
        raise TypeError(f'us.from_series takes one column, such as df["U"], not a {type(series).__name__}.')
    vector, name = access.with_rows(as_vector(series), access.rows_of(series)), getattr(series, "name", None)
    return vector.named(name) if isinstance(name, str) else vector  # type: ignore[return-value]
