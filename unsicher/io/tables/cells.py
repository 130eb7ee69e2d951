"""What a single cell holds."""

import re

from unsicher.io.tables.lab_units import spelled_unit
from unsicher.notation import try_number
from unsicher.notation.numerals import DIGITS, POWER_OF_TEN, SIGN

# A workbook's numbers are floats already.
Cell = str | float


class Percentage(float):
    """A workbook's 0.02 that is shown as 2%."""


EMPTY, MISSING, NUMBER, DATE, TEXT = " ", "-", "n", "d", "t"

PLAIN_NUMBER = re.compile(r"[-+]?(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+)(?:[eE][-+]?[0-9]{1,2})?(?<!,)")
PLUS_MINUS = r"(?:±|\+/?[-−–])"
PLAIN_PAIR = re.compile(rf"({PLAIN_NUMBER.pattern}) ?{PLUS_MINUS} ?(?![-+])({PLAIN_NUMBER.pattern})")
SUMMARY = (
    r"(?i:mittelwerte?|durchschnitt|summe|gesamt|standardabweichung|standardfehler|stabw|mean|average|avg|sum|total|"
    r"std?\.? ?dev\w*|std|standard (?:deviation|error)|median|ø|⌀|∑|Σ)"
)
# What a meter shows beyond its range.
OVERLOAD = r"-?O\.?L\.?|(?i:ovld|ovf|overload|overflow)"
SPREADSHEET_ERROR = r"#(?:N/?A|NV|[A-ZÜ/0]{3,8}[!?])"

# Fortran writes **** for a number that is too wide.
_MISSING = re.compile(
    rf"[-+]?nan|n[./]? ?[av]\.?|k\. ?A\.|none|null|[-–—]{{1,3}}|[?/]|\*{{2,}}|{SPREADSHEET_ERROR}", re.I
)
_TIME = r"\d{1,4}:\d\d(?::\d\d)?(?:[.,]\d+)?(?: ?[AP]M| Uhr|Z| ?[-+]\d\d:?\d\d| UTC\S*)?"
_DATE = re.compile(rf"(?:\d{{4}}([-/.])\d\d?\1\d\d?|\d\d?([-/.])\d\d?\2\d\d(?:\d\d)?)(?:,?[ T_]{_TIME})?|{_TIME}")
_NUMERAL = rf"{SIGN}?{DIGITS}(?:[eE]{SIGN}?[0-9]+)?"
_SCALE = rf"(?:{POWER_OF_TEN})?\s*(?:(?:[^\W\d]|[%°‰]|1/)[^±,;|\s]*(?: [^\W\d][^±,;|\s]*)*)?"
_UNCERTAIN = re.compile(
    rf"{SIGN}?\(?\s*{_NUMERAL}(?:{_SCALE}\s*(?:\(1\s*)?{PLUS_MINUS}\s*{_NUMERAL}(?: ?%)?\s*\)?|\({DIGITS}\)){_SCALE}"
)
# 1a and 2b are labels, not years and barns.
_WITH_UNIT = re.compile(rf"{_NUMERAL}(?![a-e]$)\s*((?:[^\W\d]|[%°‰]|1/).{{0,20}})")
_RESPELLINGS = [
    (re.compile(r"(?<=[\d.])[dD](?=[-+]\d+$)"), "e"),  # Fortran
    (re.compile(rf"^(?:'|{PLUS_MINUS}\s*)(?=[-+.,\d])"), ""),
    (re.compile(rf"^({SIGN}) (?=\d)"), r"\1"),
    (re.compile(r"(?:(?<=\d) (?=\d{3}(?!\d|\s*/)))"), "\u202f"),
]
_MAX_LENGTH = 200


def kind_of(cell: Cell) -> str:
    """`NUMBER` also stands for a number with an uncertainty or a unit."""
    if not isinstance(cell, str) or PLAIN_NUMBER.fullmatch(cell) or PLAIN_PAIR.fullmatch(cell):
        return NUMBER
    if not cell:
        return EMPTY
    if len(cell) > _MAX_LENGTH:
        return TEXT
    if _MISSING.fullmatch(cell):
        return MISSING
    if cell[0].isalpha():
        return NUMBER if cell.lower() in ("inf", "infinity") else TEXT
    if _DATE.fullmatch(cell):
        return DATE
    cell = respelled(cell)
    if try_number(cell) is not None:
        return NUMBER
    with_unit = _WITH_UNIT.fullmatch(cell)
    is_measurement = is_uncertain(cell) or (with_unit and spelled_unit(with_unit[1]))
    return NUMBER if is_measurement and all(try_number(run) is not None for run in re.findall(DIGITS, cell)) else TEXT


def is_uncertain(cell: str) -> bool:
    """Whether a cell has the form of `1,23 ± 0,04` or `1.23(4)`."""
    return bool(_UNCERTAIN.fullmatch(cell))


def respelled(cell: str) -> str:
    """A number in the spelling that `unsicher.notation` reads. Within one cell, a space can only group digits."""
    for pattern, replacement in _RESPELLINGS:
        cell = pattern.sub(replacement, cell)
    return cell


def text_of(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"
