"""Rows that were kept as data, but may be what a spreadsheet made of the data or says about them."""

import re

import numpy as np

from unsicher.io.tables.cells import NUMBER, PLUS_MINUS, SUMMARY, TEXT
from unsicher.io.tables.column import Column
from unsicher.io.tables.notes_and_doubts import Report, quoted
from unsicher.io.tables.rows import Row

_CHECKED_ROWS, _FOOTER_ROWS, _FEWEST_READINGS = 200, 6, 3
# "Std 2" is a sample.
_LABEL = re.compile(rf"(?:\D*[\W_])?(?:{SUMMARY}|MW|SD|SEM|(?i:mittel|gemittelt))(?:[\W_]\D*)?")


def check_summaries(rows: list[Row], columns: list[Column], report: Report) -> None:
    """Warn of means and their like. They stay, since a label or a coincidence proves nothing."""
    last = range(max(2, len(rows) - _CHECKED_ROWS), len(rows))
    found = [
        rows[place]
        for place in last
        if _has_label(rows[place]) or (_stands_apart(rows, place) and _is_mean(columns, rows[place:]))
    ]
    if found:
        report.doubt(
            f"{quoted(found[0])} looks like a mean or another statistic, but was read as data. "
            "If it is one, leave it and those that follow out with lines=, or put a # in front.",
            [row.line for row in found],
        )
    signed = [row for row in (rows[0], rows[-1]) if _holds_uncertainties(row)]
    if signed and not all(map(_holds_uncertainties, rows)):
        report.doubt(
            f"{quoted(signed[0])} looks like uncertainties, but was read as values. "
            "Delete it, and give them in columns such as dU or with Measurement(values, uncertainties).",
            [row.line for row in signed],
        )


def _has_label(row: Row) -> bool:
    """Text in the middle of a row or away from its numbers belongs to a calculation beside the table."""
    places = {len(row.kinds) - len(row.kinds.lstrip())}
    if row.kinds.endswith(NUMBER + TEXT):
        places.add(len(row.kinds) - 1)
    return row.has_numbers and any(_LABEL.fullmatch(str(row.cells[place])) for place in places & row.places(TEXT))


def _stands_apart(rows: list[Row], place: int) -> bool:
    """Whether a row differs from the two before it, by the kinds of its cells or, near the end, by a gap."""
    first, second, row = rows[place - 2 : place + 1]
    is_after_gap = row.line - second.line - second.count > second.line - first.line - first.count
    return (is_after_gap and len(rows) - place <= _FOOTER_ROWS) or first.kinds == second.kinds != row.kinds


def _is_mean(columns: list[Column], rows: list[Row]) -> bool:
    """Whether each number in the first of these last rows is the rounded mean or sum of those above it."""
    position = len(columns[0].values) - sum(row.count for row in rows)
    varies = False
    for column in columns:
        if column.is_text or np.isnan(value := column.values[position]):
            continue
        above = column.values[:position]
        above = above[~np.isnan(above)]
        if len(above) < _FEWEST_READINGS:
            return False
        decimals = max(len(np.format_float_positional(x).partition(".")[2]) for x in (value, *above[:10]))
        with np.errstate(all="ignore"):
            if not np.isclose([above.mean(), above.sum()], value, rtol=1e-9, atol=0.5 * 10.0**-decimals).any():
                return False
        varies = varies or (above.min() < above.max() and value not in (above.min(), above.max()))
    return bool(varies)


def _holds_uncertainties(row: Row) -> bool:
    return row.has_numbers and all(re.match(PLUS_MINUS, str(row.cells[place])) for place in row.places(NUMBER))
