"""What the reader has to say about a file."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from unsicher.errors import ParseError

_SHOWN = 5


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

    def doubt(self, message: str, lines: Sequence[int] = ()) -> None:
        self.doubts.append(f"{self.lines(lines).capitalize()}: {message}" if lines else message)


def quoted(text: object) -> str:
    """A cell or a line, short enough for a message."""
    text = str(text).strip()
    return repr(text if len(text) <= 60 else text[:57] + "...")
