"""Format specs: the words of `.format`'s options, and Python's own."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from numbers import Integral

from unsicher.errors import UnsicherError
from unsicher.notation.rounding import Rounded, as_decimal, round_result, round_to_digits, round_to_place, shifted
from unsicher.notation.writing import write_rounded
from unsicher.settings import CHOICES, Options, current
from unsicher.units import PERCENT, Unit

_WORDS = {word: (option, word) for option, words in CHOICES.items() if option != "decimal" for word in words}
_WORDS |= {"comma": ("decimal", ","), "point": ("decimal", ".")}
_PYTHON_SPEC = (
    r"(?s)(?P<align>.?[<>^])?(?P<sign>[-+ ]?)(?P<width>[1-9][0-9]{0,3})?"
    r"(?:\.(?P<precision>[0-9]{1,3}))?(?P<u>u?)(?P<kind>[eEfFgG%]?)"
)
_EXPONENT_OF_KIND = {"f": "none", "%": "none", "e": "scientific"}
_PYTHONS_PRECISION = 6


@dataclass(frozen=True, slots=True)
class Spec:
    """A style, and what only Python's specs can say."""

    style: Options
    kind: str = ""
    precision: int | None = None  # of the value; None leaves the place to the rounding rule
    sign: str = ""
    padding: str = ""

    def write(self, value: float, u: float, unit: Unit | None) -> str:
        """One result, without the padding."""
        rounded, true_u = self.rounded(value, u), as_decimal(u)
        if self.kind == "%":
            if unit is not None:
                raise UnsicherError(
                    f"The format spec % is for plain numbers, not for a value in {unit}. "
                    "For the uncertainty in percent, write the spec 'percent'."
                )
            rounded = Rounded(*(shifted(x, 2) if x or self.precision is not None else x for x in rounded))
            true_u, unit = shifted(true_u, 2), PERCENT
        text = write_rounded(rounded, true_u, unit, self.style)
        if self.sign in ("+", " ") and value >= 0:
            return re.sub(r"(?=[0-9]|inf|\\infty)", self.sign, text, count=1)
        return text

    def rounded(self, value: float, u: float) -> Rounded:
        """The digits that `write` shows."""
        if self.precision is None:
            return round_result(value, u, self.style)
        if self.kind in ("f", "%"):
            return round_to_place(value, u, -self.precision - (2 if self.kind == "%" else 0))
        digits = self.precision + 1 if self.kind == "e" else max(self.precision, 1)
        sizes = [round_to_digits(abs(x), digits) for x in (value, u)]
        largest = max((size for size in sizes if size.is_finite()), default=Decimal(0))
        return round_to_place(value, u, largest.adjusted() - digits + 1)


def parse_spec(spec: str, own_words: Sequence[str] = ()) -> Spec:
    """Read a spec such as "pdg concise", "nearest 3 comma", ">20.3f" or ".2u latex". It skips `own_words`."""
    options: dict[str, object] = {}
    python = re.fullmatch(_PYTHON_SPEC, spec)
    for word in [] if python else spec.split():
        if word in own_words:
            continue
        if word in _WORDS:
            _set_once(options, *_WORDS[word], spec)
        elif re.fullmatch("[0-9]{1,4}", word) and word != spec:
            _set_once(options, "digits", int(word), spec)
        elif python is not None or not (python := re.fullmatch(_PYTHON_SPEC, word)):
            raise UnsicherError(
                f"Cannot use {word!r} in the format spec {spec!r}. A spec takes one of Python's, such as .3f, .2e, "
                f">20 or .2u for two digits of u, a number of digits, and these words: "
                f"{', '.join([*_WORDS, *own_words])}."
            )
    return Spec(current(**options)) if python is None else _with_python_spec(python, options, spec)


def _with_python_spec(python: re.Match[str], options: dict[str, object], spec: str) -> Spec:
    kind = python["kind"].lower()
    precision = None if python["precision"] is None else int(python["precision"])
    if python["u"]:
        options.setdefault("rounding", "nearest")
        if precision is not None:
            _set_once(options, "digits", precision, spec)
        precision = None
    elif precision is not None and options.keys() & {"rounding", "digits"}:
        raise UnsicherError(f"The format spec {spec!r} sets the last digit twice. Keep the rule or the precision.")
    elif kind and precision is None and not options.keys() & {"rounding", "digits"}:
        precision = _PYTHONS_PRECISION
    style = current(**options)
    if kind in _EXPONENT_OF_KIND and "exponent" not in options:
        style = replace(style, exponent=_EXPONENT_OF_KIND[kind])
    return Spec(style, kind, precision, python["sign"], (python["align"] or ">") + (python["width"] or ""))


def chosen_options(words: Sequence[object], **named: object) -> dict[str, object]:
    """The options of a call of `.format`. Each word belongs to one option, so their order does not matter."""
    options = {option: choice for option, choice in named.items() if choice is not None}
    for word in words:
        if isinstance(word, Integral):
            _set_once(options, "digits", word)
        elif word in CHOICES["decimal"]:
            _set_once(options, "decimal", word)
        elif isinstance(word, str) and word in _WORDS:
            _set_once(options, *_WORDS[word])
        elif word is not None:
            raise UnsicherError(
                f"Cannot use {word!r} in .format, which takes a number of digits and these words, each as an argument "
                f"of its own: {', '.join(_WORDS)}. Python's specs, such as .3f, go into an f-string."
            )
    return options


def _set_once(options: dict[str, object], option: str, choice: object, spec: str | None = None) -> None:
    if options.setdefault(option, choice) != choice:
        culprit = "The call of .format" if spec is None else f"The format spec {spec!r}"
        raise UnsicherError(f"{culprit} sets {option} twice. Keep one of the two.")
