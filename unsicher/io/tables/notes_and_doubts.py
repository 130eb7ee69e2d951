"""What the reader has to say about a file."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from unsicher.errors import ParseError

_SHOWN, _SHOWN_BLOCKS = 5, 10


@dataclass
class Report:
    """Notes show when the table is printed. Doubts do too, and become warnings once the file is read."""

    origin: str
    line_word: str = "line"
    notes: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)

    def lines(self, numbers: Sequence[int]) -> str:
        """Line numbers in words: "line 3", "lines 1-4, 9"."""
        spans: list[list[int]] = []
        for number in sorted(set(numbers)):
            if spans and spans[-1][1] == number - 1:
                spans[-1][1] = number
            else:
                spans.append([number, number])
        text = ", ".join(str(first) if first == last else f"{first}-{last}" for first, last in spans[:_SHOWN])
        rest = sum(last - first + 1 for first, last in spans[_SHOWN:])
        return f"{self.line_word}{'s' * (len(set(numbers)) > 1)} {text}" + (f" and {rest} more" if rest else "")

    def span(self, first: int, last: int) -> str:
        return self.lines([first]) if first == last else f"{self.line_word}s {first}-{last}"

    def error(self, message: str, line: int | None = None) -> ParseError:
        place = self.origin if line is None else f"{self.origin}, {self.lines([line])}"
        return ParseError(f"{place}: {message}")

    def chosen_block(self, choice: int | None, places: list[str]) -> int:
        """The position of the table to read, among tables that are described as "in lines 3-5"."""
        listed = "; ".join(f"block={n} {place}" for n, place in enumerate(places[:_SHOWN_BLOCKS]))
        listed += f"; and so on, up to block={len(places) - 1} {places[-1]}" * (len(places) > _SHOWN_BLOCKS)
        if choice is not None and not -len(places) <= choice < len(places):
            raise self.error(f"There is no block {choice}. Counted from 0, the tables are: {listed}.")
        if choice is None and len(places) > 1:
            self.doubt(f"There are {len(places)} tables, and the first was read. Choose one: {listed}.")
        return choice or 0

    def doubt(self, message: str, lines: Sequence[int] = ()) -> None:
        self.doubts.append(f"{self.lines(lines).capitalize()}: {message}" if lines else message)


def quoted(text: object) -> str:
    """A cell or a line, short enough for a message."""
    text = str(text).strip()
    return repr(text if len(text) <= 60 else text[:57] + "...")
