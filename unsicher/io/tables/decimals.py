"""Whether the commas and points in a table are decimal signs or group thousands."""

import re
from dataclasses import dataclass, field

from unsicher.io.tables.cells import NUMBER
from unsicher.io.tables.notes_and_doubts import Report, quoted
from unsicher.io.tables.rows import IrregularRun, Row
from unsicher.io.tables.splitting import ONE_COLUMN, SPACES
from unsicher.notation.numerals import decimal_sign

OTHER_SIGN = {".": ",", ",": "."}
SIGN_NAMES = {".": "point", ",": "comma"}

_DIGITS = re.compile(r"([0-9.,]*[0-9][0-9.,]*)([eEdD][-+−]?[0-9]+)?")
_AMBIGUOUS = re.compile(r"[1-9][0-9]{0,2}([.,])[0-9]{3}")
# Programs separate with semicolons because they write decimal commas, and with commas because they do not.
_SIGN_BY_SEPARATOR = {";": ",", ",": "."}

_Example = tuple[int, str]


@dataclass
class _Evidence:
    """For each sign, the first cell of a column that shows it to be decimal, to group, or that leaves it open."""

    decimal: dict[str, _Example] = field(default_factory=dict)
    grouping: set[str] = field(default_factory=set)
    open: dict[str, _Example] = field(default_factory=dict)
    has_whole_numbers: bool = False


def _evidence(rows: list[Row], place: int) -> _Evidence:
    found = _Evidence()
    for row in rows:
        cell = row.cell(place)
        if not isinstance(cell, str) or row.kind(place) != NUMBER:
            continue
        for digits, exponent in _DIGITS.findall(cell):
            if digits.isdigit():
                found.has_whole_numbers = True
            elif not exponent and (ambiguous := _AMBIGUOUS.fullmatch(digits)):
                found.open.setdefault(ambiguous[1], (row.line, cell))
            else:
                sign = decimal_sign(digits) or OTHER_SIGN["," if "," in digits else "."]
                found.decimal.setdefault(sign, (row.line, cell))
                if OTHER_SIGN[sign] in digits:
                    found.grouping.add(OTHER_SIGN[sign])
    return found


def likely_decimal(rows: list[Row]) -> str:
    """A first guess, which `decimal_signs` checks."""
    return "," if any("," in str(row.cells[place]) for row in rows for place in row.places(NUMBER)) else "."


def decimal_signs(
    rows: list[Row], places: list[int], separator: str | None, decimal: str | None, report: Report, around: list[Row]
) -> dict[int, str | None]:
    """The decimal sign of each column; None where every cell shows its own. `around` are rows that may show it."""
    columns = {place: _evidence(rows, place) for place in places}
    if decimal is not None:
        for column in columns.values():
            if example := column.decimal.get(OTHER_SIGN[decimal]):
                raise report.error(
                    f"{quoted(example[1])} does not agree with decimal={decimal!r}. Correct it, or leave decimal out.",
                    example[0],
                )
        return dict.fromkeys(places, decimal)
    proven = {sign for column in columns.values() for sign in column.decimal}
    proven = proven or {sign for place in places for sign in _evidence(around, place).decimal}
    unproven = {sign for column in columns.values() for sign in column.open} - proven
    assumed = {row.run.decimal for row in rows if row.run is not None} - {""}
    is_settled = bool(proven) or assumed == {_SIGN_BY_SEPARATOR.get(separator or "")}
    if assumed and (len(assumed | proven | unproven) > 1 or not is_settled):
        raise IrregularRun
    if signs := proven or unproven or assumed:
        report.notes.append("Decimal " + " and ".join(SIGN_NAMES[sign] for sign in sorted(signs)) + ".")
    if not proven:
        return dict.fromkeys(places, _without_proof(list(columns.values()), separator, report))
    grouping = {sign for column in columns.values() for sign in column.grouping}
    return {place: _with_proof(column, proven, grouping, report) for place, column in columns.items()}


def _with_proof(column: _Evidence, proven: set[str], grouping: set[str], report: Report) -> str | None:
    signs = set(column.decimal) or proven
    if len(signs) == 2:
        if column.open:
            line, cell = min(column.open.values())
            raise report.error(
                f"The table has decimal commas and decimal points, so {_two_readings(cell)}. "
                "Use one decimal sign throughout.",
                line,
            )
        return None
    (sign,) = signs
    other = OTHER_SIGN[sign]
    if other in column.open and other not in grouping:
        line, cell = column.open[other]
        raise report.error(
            f"Other numbers have a decimal {SIGN_NAMES[sign]}, so {_two_readings(cell)}. If the {SIGN_NAMES[other]} "
            f"groups thousands, pass decimal={sign!r}; if not, use one decimal sign throughout.",
            line,
        )
    return sign


def _without_proof(columns: list[_Evidence], separator: str | None, report: Report) -> str | None:
    examples = {sign: example for column in reversed(columns) for sign, example in column.open.items()}
    if not examples:
        return None
    sign, (line, cell) = min(examples.items(), key=lambda item: item[1])
    if len(examples) == 2 or sign == separator:
        raise report.error(f"Nothing shows the decimal sign: {_two_readings(cell)}. Pass decimal=',' or '.'.", line)
    # Tables that no spreadsheet wrote do not group thousands; if one did, its small numbers would have no point.
    is_typed = separator in (SPACES, ONE_COLUMN) and not any(c.open and c.has_whole_numbers for c in columns)
    if sign != _SIGN_BY_SEPARATOR.get(separator or "") and not (is_typed and sign == "."):
        report.doubt(
            f"{_two_readings(cell)}, and no other cell shows which. It was read with a decimal {SIGN_NAMES[sign]}. "
            f"Pass decimal={sign!r} to confirm that, or decimal={OTHER_SIGN[sign]!r} for thousands.",
            [line],
        )
    return sign


def _two_readings(cell: str) -> str:
    digits = next(digits for digits, _ in _DIGITS.findall(cell) if _AMBIGUOUS.fullmatch(digits))
    return f"{quoted(digits)} may mean {digits.replace(',', '.')} or {re.sub('[.,]', '', digits)}"
