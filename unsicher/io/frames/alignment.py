"""Guard the moment at which pandas puts a Series into a frame by an index that `to_series` chose, not the user."""

import sys

import pandas as pd

from unsicher.errors import warn
from unsicher.measurement import access


def watched(series: pd.Series, has_labels: bool) -> pd.Series:
    """The Series, made to warn where its rows may be mistaken. Without labels, its index merely counts the rows.

    pandas calls `reindex` on a Series that it assigns. That is replaced on this one object, since a subclass would
    be of another type than the same column taken from a frame.
    """
    own = series.index
    if not has_labels:
        vars(series)[access.COUNTED] = own

    def reindex(*arguments: object, **keywords: object) -> pd.Series:
        source, target = series, arguments[0] if arguments else None
        by_pandas = sys._getframe(1).f_globals.get("__name__", "").startswith("pandas.")
        if by_pandas and series.index is own and isinstance(target, pd.Index) and _is_doubtful(own, target, has_labels):
            # Into a frame that only counts its rows, values go in their order, as after reset_index.
            by_position = len(own) == len(target) and (
                _counts_rows(target) or (_counts_rows(own) and access.order_of(target, own) is None)
            )
            warn(
                "The Series from us.to_series has another pandas index than the rows that it goes into, and is placed "
                f"by {'position' if by_position else 'label, which may be wrong'}. Say which rows its values belong "
                "to, as in us.to_series(x, index=df.index).",
                UserWarning,
            )
            source = series.set_axis(target) if by_position else series
        return pd.Series.reindex(source, *arguments, **keywords)

    vars(series)["reindex"] = reindex
    return series


def _is_doubtful(own: pd.Index, target: pd.Index, has_labels: bool) -> bool:
    """Whether the rows may have been labelled anew on one side, as by reset_index or set_index."""
    if has_labels:
        is_other = len(target) == len(own) and not target.equals(own)
        return is_other and (_counts_rows(target) or access.order_of(target, own) is None)
    # A shorter target is a selection from the rows that were counted.
    return len(target) >= len(own) > 0 and not _counts_rows(target)


def _counts_rows(index: pd.Index) -> bool:
    return bool(index.equals(pd.RangeIndex(len(index))))
