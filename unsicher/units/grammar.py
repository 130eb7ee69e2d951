"""Reading a unit from text. Pint's own parser evaluates arithmetic, so it never sees users' text."""

import re
from fractions import Fraction
from functools import lru_cache

from unsicher.errors import UnitError
from unsicher.units import vocabulary
from unsicher.units.pint_adapter import exact_exponent
from unsicher.units.symbol import ONE, Terms, raised
from unsicher.units.unit import FROM_SUPERSCRIPT, MAX_POWER, Unit, unit_of

MAX_LENGTH = 200
_MAX_DEPTH = 5

_EXPONENT = r"[-+−]?[0-9]{1,4}(?:\.[0-9]{1,20})?"
_POWER = re.compile(
    rf"\s*(?:\^|\*\*)\s*(?:({_EXPONENT})|[({{]\s*({_EXPONENT})\s*(?:/\s*([1-9][0-9]{{0,7}})\s*)?[)}}])(?![0-9])"
    rf"|([⁺⁻]?[{vocabulary.SUPERSCRIPT_DIGITS}]{{1,4}}|[-−][1-9](?![0-9]))"
)
_TIMES = re.compile(r"\s*[*·⋅×]\s*|\.(?=[^\W\d])|\s+(?=[^\s/)])|(?=[(√])")
_OVER = re.compile(r"\s*/\s*")
_OPEN = re.compile(r"(sqrt|√)?\(\s*")
_CLOSE = re.compile(r"\s*\)")
_ROOT = re.compile("√")
_UNITY = re.compile(r"1(?![0-9.])|(?=/)")
_SPACED_DEGREE = re.compile(r"(?:°|\bdeg(?:rees?)?|\bGrad)\s*(?:(C)(?:elsius)?|(F)(?:ahrenheit)?)\b")


@lru_cache(maxsize=1024)
def parse_unit(text: str) -> Unit | None:
    """The unit that a text spells; None for "" and "1"."""
    if len(text) > MAX_LENGTH:
        raise UnitError(f"A unit may have {MAX_LENGTH} characters, and this one has {len(text)}: {text[:20]!r}…")
    text = _SPACED_DEGREE.sub(lambda degree: "°" + (degree[1] or degree[2]), vocabulary.normalize(text).strip())
    if text in ("", "1", "dimensionless"):
        return None
    if text == "U/min":  # Umdrehungen, where Pint reads enzyme units
        text = "rpm"
    if re.search(r"W\s*/\s*\(?mK\b", text):
        raise UnitError(f"The unit {text!r} can be read in two ways; write W/(m·K), or W·mK^-1 for the millikelvin.")
    return unit_of(_Reader(text).whole())


class _Reader:
    def __init__(self, text: str) -> None:
        self.text = text
        self.place = 0

    def whole(self) -> Terms:
        terms = self.product(depth=0)
        if self.place < len(self.text):
            raise self.error()
        return terms

    def take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        match = pattern.match(self.text, self.place)
        if match:
            self.place = match.end()
        return match

    def error(self) -> UnitError:
        rest = self.text[self.place :]
        where = f"at {rest!r}" if rest else "to its end"
        return UnitError(f"Cannot read the unit {self.text!r} {where}; write it like kg*m^2/s^2 or J/(kg K).")

    def product(self, depth: int) -> Terms:
        terms = self.factor(depth)
        divided = False
        while True:
            if self.take(_OVER):
                terms += raised(self.factor(depth), -ONE)
                divided = True
            elif self.take(_TIMES):
                terms += self.factor(depth)
                if divided:
                    raise UnitError(
                        f"The unit {self.text!r} can be read in two ways, as a product follows a slash; "
                        "write a/(b*c) or a*c/b."
                    )
            else:
                return terms

    def follows_power(self) -> bool:
        """Whether a symbol follows a raised power directly, as in m²K."""
        after_power = self.text[self.place - 1] in vocabulary.SUPERSCRIPT_DIGITS
        return after_power and bool(vocabulary.WORD.match(self.text, self.place))

    def factor(self, depth: int) -> Terms:
        if opened := self.take(_OPEN):
            if depth == _MAX_DEPTH:
                raise UnitError(f"The unit {self.text!r} has more than {_MAX_DEPTH} levels of brackets.")
            inner = self.product(depth + 1)
            if not self.take(_CLOSE):
                raise self.error()
            return raised(inner, self.power() / (2 if opened[1] else 1))
        if (self.place == 0 or self.text[self.place - 1] == "(") and self.take(_UNITY):
            return ()
        root = Fraction(1, 2) if self.take(_ROOT) else ONE
        if word := self.take(vocabulary.WORD):
            terms = raised(self.symbols(word[0]), root)
            # What is run together stays together under a slash, as in W/m²K.
            return terms + self.factor(depth) if self.follows_power() else terms
        raise self.error()

    def symbols(self, word: str) -> Terms:
        symbols, power = vocabulary.find_product(word), self.power()
        if not symbols and (newer := vocabulary.find_newer(word)):
            symbols = (newer,)
        if not symbols and word[-1] in "234" and power == 1:  # cm3, m/s2
            symbols, power = vocabulary.find_product(word[:-1]), Fraction(word[-1])
        if not symbols:
            raise vocabulary.unknown_unit(word)
        if word == "ms" and power < 0:
            below = "s" if power == -1 else f"s^{-power}"
            raise UnitError(f"The unit {self.text!r} can be read in two ways; write m/{below} or 1/m{below}.")
        # In Am² and Nm⁻¹ the power belongs to the last symbol.
        return (*((symbol, ONE) for symbol in symbols[:-1]), (symbols[-1], power))

    def power(self) -> Fraction:
        match = self.take(_POWER)
        if match is None:
            return ONE
        number = (match[1] or match[2] or match[4]).translate(FROM_SUPERSCRIPT)
        power = Fraction(number) / int(match[3]) if match[3] else exact_exponent(Fraction(number))
        if abs(power) > MAX_POWER:
            raise UnitError(f"The unit {self.text!r} has a power beyond {MAX_POWER}.")
        return power
