"""Joining columns of uncertainties to their values."""

import re

import numpy as np

from unsicher.core.floats import Floats
from unsicher.errors import UnitError
from unsicher.io.tables.cells import PLUS_MINUS
from unsicher.io.tables.column import Column
from unsicher.io.tables.notes_and_doubts import Report
from unsicher.io.tables.rows import Row, line_numbers
from unsicher.units import PERCENT, conversion, difference_unit, is_level, si_factor

_WORD = r"(?i:err(?:or)?|(?:mess)?fehler|unc(?:ert(?:ainty)?)?|(?:mess)?unsicherheit|sig(?:ma)?|std(?:_?dev)?|sd|σ)\.?"
_SYMBOL = r"(?:[Δ∆δ]|\\?(?i:delta))"
_JOINT = r"[\s_-]"
# Names that can only be an uncertainty, and names that are one if a column matches.
_EXPLICIT = [
    re.compile(pattern)
    for pattern in (
        rf"(?:u|\\?{_WORD})\s*\((.+)\)",
        rf"\\?{_WORD}{_JOINT}+(?:of |in |von |der |des )?(.+)",
        rf"(.+?){_JOINT}+{_WORD}",
    )
]
_POSSIBLE = [
    re.compile(pattern)
    for pattern in (
        rf"(?:{_SYMBOL}|d|s)\s*\((.+)\)",
        rf"(?:{_SYMBOL}|{_WORD}|{PLUS_MINUS}|d){_JOINT}*(.+)",
        rf"(?:u{_JOINT}+|s_|u(?=[A-Z]))(.+)",
        rf"(.+?)(?:{_WORD}|_u|_delta|\s*{PLUS_MINUS})",
    )
]
_MENTIONS_ERROR = re.compile(
    rf"{_JOINT}{_WORD}$|(?:^|{_JOINT})(?i:err|error|fehler|unsicherheit|uncertainty){_JOINT}"
    rf"|^(?:[uσ]|{_SYMBOL})_?(?:stat|sys)"
)
_OF_PREVIOUS = re.compile(
    rf"{PLUS_MINUS}|[Δ∆]|(?i:err(?:or)?|(?:mess)?fehler|uncertainty|(?:mess)?unsicherheit)|\w+\(yEr±?\)"
)


def pair_columns(columns: list[Column], rows: list[Row], report: Report) -> tuple[list[Column], dict[str, Column]]:
    """The columns that remain, and for the name of each other one the column that it went into."""
    numeric = [column for column in columns if not column.is_text and column.u is None]
    claims: dict[Column, list[Column]] = {}
    for column in numeric:
        if (target := _target(column, columns, report)) is not None:
            claims.setdefault(target, []).append(column)
    absorbed: dict[Column, Column] = {}
    for target, claimants in claims.items():
        # u(U) is what us.table writes, and leaves no doubt.
        candidates = [column for column in claimants if column.name == f"u({target.name})"] or claimants
        problem = _obstacle(target, candidates, [other for others in claims.values() for other in others])
        if problem is None:
            problem = _attach(target, candidates[0], rows, report)
        if problem is None:
            absorbed[candidates[0]] = target
            target.aliases_of_u = candidates[0].aliases
        else:
            report.doubt(
                f"The uncertainty of {target.label} was not taken from {candidates[0].label}, as {problem}. "
                "Both are kept; pass pair=False to leave all columns apart."
            )
    remaining = [column for column in columns if column not in absorbed and not _is_sign(column)]
    return remaining, {column.name: target for column, target in absorbed.items() if column.name}


def _is_sign(column: Column) -> bool:
    """Whether this is a column of ± between a value and its uncertainty."""
    return column.is_text and all(re.fullmatch(f"{PLUS_MINUS}?", cell) for cell in column.values)


def _target(column: Column, columns: list[Column], report: Report) -> Column | None:
    place = columns.index(column)
    name = column.name or ""
    if place > 1 and _is_sign(columns[place - 1]) and not columns[place - 2].is_text:
        return columns[place - 2]
    if place and _OF_PREVIOUS.fullmatch(name) and not columns[place - 1].is_text:
        return columns[place - 1]
    # Of several columns with one name, the nearest on the left is meant.
    others = [other for other in columns[:place][::-1] + columns[place + 1 :] if other.name and not other.is_text]
    for pattern in _EXPLICIT + _POSSIBLE:
        if (match := pattern.fullmatch(name)) and (target := _named(match[1].strip("{}"), others)):
            return target
    if _EXPLICIT[0].fullmatch(name) or _MENTIONS_ERROR.search(name):
        report.doubt(
            f"{name!r} looks like an uncertainty, but no column has the matching name, so it is a column of its own. "
            "Join it with Measurement(values, uncertainties), or pass pair=False."
        )
    elif name.startswith("D") and name[1:] and (target := _named(name[1:].strip(), others)):
        report.doubt(
            f"{name!r} may be the uncertainty of {target.name}, but is a column of its own. "
            f"To join them, call it d{target.name}; else pass pair=False."
        )
    elif re.fullmatch(rf"(?:{_SYMBOL}|d|u_)_?\w", name):
        report.notes.append(f"{name} is a column of its own, as no column is named {name[-1]}.")
    return None


def _named(name: str, columns: list[Column]) -> Column | None:
    """The column with this name, or else the only one with this symbol, as U in "Spannung U"."""
    names = {column: column.name or "" for column in columns}
    if same := [column for column in columns if names[column].replace("_", "") == name.replace("_", "")]:
        return same[0]
    similar = [
        column
        for column in columns
        if (names[column].split()[-1] == name and not any(p.fullmatch(names[column]) for p in _EXPLICIT))
        or (len(name) > 3 and names[column].lower() == name.lower())
    ]
    return similar[0] if len(similar) == 1 else None


def _obstacle(target: Column, candidates: list[Column], all_candidates: list[Column]) -> str | None:
    if len(candidates) > 1:
        return f"{candidates[1].label} may hold it too"
    if target.u is not None:
        return "it has one in its cells"
    if target in all_candidates:
        return "it looks like an uncertainty itself"
    if (candidates[0].name or "").lower() == "error" and (candidates[0].unit is PERCENT or candidates[0].is_percentage):
        return "a percent error is mostly the deviation from an expected value (if not, call it 'uncertainty')"
    if np.any(candidates[0].values < 0):
        return "that has negative numbers"
    return "that is empty" if np.isnan(candidates[0].values).all() else None


def _attach(target: Column, column: Column, rows: list[Row], report: Report) -> str | None:
    """Give the target its uncertainties, or say why not."""
    unit, u = column.unit, column.values
    if column.is_percentage:
        unit, u = PERCENT, 100 * u
    is_ratio = str(unit) in ("%", "‰", "ppm") and unit is not target.unit and not is_level(target.unit)
    is_relative = is_ratio and not target.is_percentage
    if unit is not None and is_ratio:
        u = u * si_factor(unit) * (np.abs(target.values) if is_relative else 1)
    elif unit is not None or column.unknown_unit not in ("", target.unknown_unit):
        mismatch = f"their units differ ({unit or column.unknown_unit}, {target.unit or target.unknown_unit or 'none'})"
        if unit is None or target.unit is None:
            return mismatch
        try:
            u = u * conversion(difference_unit(unit), difference_unit(target.unit))[0]
        except UnitError:
            return mismatch
    target.u = u
    relative = ", relative" * is_relative
    report.notes.append(f"The uncertainty of {target.name or 'a column'} is from {column.label}{relative}.")
    if re.match(rf"d|{_SYMBOL}", column.name or "") and (other := _as_difference(target, u)):
        report.doubt(
            f"{column.name!r} was read as the uncertainty of {target.name}, but its numbers are {other}. To keep it as "
            f"a column, pass pair=False; if it is an uncertainty, call it u({target.name})."
        )
    if len(gaps := np.flatnonzero(np.isnan(u) & ~np.isnan(target.values))):
        report.doubt(
            f"There is a value in {target.label} but none in {column.label}, so its uncertainty is NaN. "
            "Fill it in, or pass pair=False.",
            line_numbers(rows)[gaps].tolist(),
        )
    return None


def _as_difference(target: Column, u: Floats) -> str | None:
    """What else than an uncertainty a column dU or ΔT is, if its numbers show it."""
    values = target.values
    # Settings in steps of 1 cm, each ± 1 cm, are ordinary. Only time steps are often given in a column.
    if np.all(u == u[0]) and not re.fullmatch(r"t|.*(?i:zeit|time).*", target.name or ""):
        return None
    if np.count_nonzero(known := np.isfinite(values)) < 3:
        return None
    with np.errstate(all="ignore"):
        steps = np.abs(np.diff(values))
        rivals = [
            ("the steps from row to row", steps, u[:-1]),
            ("the steps from row to row", steps, u[1:]),
            ("the deviations from the mean", np.abs(values - values[known].mean()), u),
        ]
        for meaning, expected, found in rivals:
            counted = np.isfinite(expected) & (found > 0)
            matches = found[counted & np.isclose(expected, found, rtol=0.02, atol=0)]
            # Equal numbers agree by chance more easily.
            if len(matches) >= max(0.8 * np.count_nonzero(counted), 2 if len(set(matches[:9])) > 1 else 3):
                return meaning
        known &= np.isfinite(u)
        if len(np.unique(u[known])) > 2 and any(
            np.ptp(x[known]) < 1e-6 * np.ptp(u[known]) for x in (values - u, values + u)
        ):
            return "the differences from a fixed value"
    return None
