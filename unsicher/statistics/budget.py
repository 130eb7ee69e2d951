"""The uncertainty budget: what each input contributes to a result."""

import math
from dataclasses import dataclass, field, replace
from fractions import Fraction

import numpy as np

from unsicher.core.floats import Indices
from unsicher.core.matrices import dense, length
from unsicher.core.source import Source
from unsicher.measurement import Measurement, access
from unsicher.notation import Printable, write_measurement, write_number
from unsicher.notation.cells import Cell, LabelCell, NumberCell, ValueCell
from unsicher.notation.layout import write_table
from unsicher.settings import Options, current
from unsicher.statistics.argument_checks import scalar
from unsicher.statistics.number_text import without_noise
from unsicher.units import PERCENT, Unit, difference_unit, terms_of
from unsicher.units.symbol import collect, raised
from unsicher.units.unit import unit_of

# An array of which a result uses more elements than this is one row.
_MOST_ELEMENTS = 8
_MOST_PRINTED_ROWS = 25
_ROUNDING = 1e-13


@dataclass(frozen=True, slots=True)
class Row:
    """One input's `sensitivity` c, its `contribution` |c|·u, and its `share` of the variance as a fraction.

    `value`, `u`, `unit` and `dof` are the input's own. A figure is None where the row has no one such number: for a
    large array, and for the row "correlation", which has only a share. An input without a name goes by its value.

    >>> row = us.budget(3 * Measurement(2, 0.5, name="x")).rows[0]
    >>> row.name, row.sensitivity, row.contribution, row.share
    ('x', 3.0, 1.5, 1.0)
    """

    name: str
    sensitivity: float | None
    contribution: float | None
    share: float
    value: float | None = None
    u: float | None = None
    unit: Unit | None = None
    dof: float | None = None
    _is_named: bool = field(default=True, repr=False)


@dataclass(frozen=True, eq=False, repr=False)
class Budget(Printable):
    """The `rows` of the budget of `result`, largest first, and then any row for correlation.

    Get one from `us.budget`; the constructor is not public.

    >>> y = Measurement(1, 0.3, name="a") + Measurement(2, 0.4, name="b")
    >>> {row.name: round(row.share, 2) for row in us.budget(y).rows}
    {'b': 0.64, 'a': 0.36}
    """

    result: Measurement
    rows: tuple[Row, ...]

    def _written(self, style: Options) -> str:
        y, u = self.result, float(access.quiet_u(self.result))
        total = Row(y.name or "result", None, u, 1.0 if u else 0.0, y.value, u, y.unit, y.dof)
        unit = difference_unit(y.unit)
        header: list[Cell] = ["input", "value", "sensitivity", LabelCell("contribution", unit), "share", "dof"]
        rows = [*(self.rows if style.markup == "csv" else shortened(self.rows)), total]
        width = len(header) - all(row.dof in (None, math.inf) for row in rows)
        return write_table(header[:width], [_cells(row, unit)[:width] for row in rows], style)


def shortened(rows: tuple[Row, ...]) -> list[Row]:
    """With the smallest inputs as one row."""
    rest = [row for row in rows[_MOST_PRINTED_ROWS - 1 :] if row.contribution is not None]
    if len(rest) < 2:
        return list(rows)
    contribution = math.hypot(*(row.contribution or 0.0 for row in rest))
    others = Row(f"{len(rest)} others", None, contribution, sum(row.share for row in rest))
    return [*rows[: _MOST_PRINTED_ROWS - 1], others, *rows[_MOST_PRINTED_ROWS - 1 + len(rest) :]]


def _cells(row: Row, unit: Unit | None) -> list[Cell]:
    # Not tidied as in a product, which could change the number.
    per_input = unit_of(collect(terms_of(unit) + raised(terms_of(difference_unit(row.unit)), Fraction(-1))))
    return [
        row.name if row._is_named else "unnamed",
        None if row.value is None or row.u is None else ValueCell(row.value, row.u, row.unit),
        None if row.sensitivity is None else NumberCell(row.sensitivity, 3, unit=per_input),
        None if row.contribution is None else NumberCell(row.contribution, 2),
        NumberCell(100 * row.share, places=1, unit=PERCENT),
        None if row.dof is None else NumberCell(without_noise(row.dof, 12 if row.dof.is_integer() else 3)),
    ]


def budget(y: object) -> Budget:
    """What each input contributes to the uncertainty of `y`, largest first. The shares of the variance sum to 1.

    An array of which `y` uses more than 8 elements is one row. A last row holds the share of declared correlations,
    which may be negative. Inputs that are exact, cancel or have slope zero have no row.

    >>> l, T = Measurement(0.995, 0.002, "m", name="l"), Measurement(2.001, 0.003, "s", name="T")
    >>> us.budget((4 * np.pi**2 * l / T**2).named("g"))
    input  value                sensitivity  contribution / (m/s²)  share
    ─────  ───────────────────  ───────────  ─────────────────────  ───────
    T      (2.001 ± 0.003) s    -9.81 m/s³   0.029                   69.0 %
    l      (0.9950 ± 0.0020) m   9.86 1/s²   0.020                   31.0 %
    g      (9.81 ± 0.04) m/s²                0.035                  100.0 %
    """
    y = scalar(y, "budget")
    u = y.u
    columns, matrix = access.jacobian_of(y).written_out()
    sensitivities = dense(matrix)[0]
    rows: list[Row] = []
    correlation = 0.0
    with np.errstate(all="ignore"):
        for source in columns.sources:
            slopes = sensitivities[columns.span(source)]
            used = np.flatnonzero((slopes != 0) & (source.u != 0))
            if not used.size:
                continue
            contributions = slopes[used] * np.atleast_1d(source.u)[used]
            root = contributions if source.factor is None else contributions @ source.factor[used]
            together = length(root)
            if _is_one_row(source, used):
                rows.append(_array_row(source, used, together, _share(together, u)))
                continue
            own = [_input_row(source, int(i), float(slopes[i]), u) for i in used]
            rows += own
            if source.factor is not None:
                correlation += _share(together, u) - sum(row.share for row in own)
    rows.sort(key=lambda row: -math.inf if math.isnan(size := row.contribution or 0.0) else -size)
    if abs(correlation) > _ROUNDING:
        rows.append(Row("correlation", None, None, correlation))
    return Budget(y, tuple(rows))


def _is_one_row(source: Source, used: Indices) -> bool:
    if source.traits.names is not None or used.size == 1:
        return False
    # The elements of a fit's scatter are no inputs that anyone measured.
    return used.size > _MOST_ELEMENTS or (source.traits.joint and source.factor is None)


def _share(contribution: float, u: float) -> float:
    return (contribution / u) ** 2 if u else 0.0


def _input_row(source: Source, position: int, slope: float, total_u: float) -> Row:
    value, u = (float(np.atleast_1d(numbers)[position]) for numbers in (source.value, source.u))
    name, unit = source.name_of(position), source.unit_of(position)
    contribution = abs(slope) * u
    label = name or write_measurement(value, u, unit, _plain_style())
    share = _share(contribution, total_u)
    return Row(label, slope, contribution, share, value, u, unit, source.traits.dof, bool(name))


def _array_row(source: Source, used: Indices, contribution: float, share: float) -> Row:
    name = source.traits.name
    if not name:
        values, style = source.value[used], _plain_style()
        low, high = (
            write_number(without_noise(end, 6), style, unit=source.traits.unit) for end in (values.min(), values.max())
        )
        name = f"{used.size} values " + (f"of {low}" if low == high else f"from {low} to {high}")
    return Row(name, None, contribution, share, dof=source.traits.dof)


def _plain_style() -> Options:
    """For names, which are plain text that each markup escapes."""
    style = current()
    return style if style.markup == "ascii" else replace(style, markup="unicode")
