"""One table layout for every markup, with numbers aligned on their decimal sign."""

import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

from unsicher.notation.cells import Cell, is_numeric, write_cell
from unsicher.notation.writing import SIUNITX_COMMA
from unsicher.settings import Options


class _Column(NamedTuple):
    head: str | None
    texts: list[str]
    numeric: list[bool]

    def leads(self) -> list[str]:
        """What stands before the decimal sign in each cell."""
        found = (re.match(r"\$?(\(?[-−]?(?:[0-9]+|nan|inf)?)", text) for text in self.texts)
        return [lead[1] if lead and numeric else "" for lead, numeric in zip(found, self.numeric, strict=True)]

    def indents(self) -> list[int]:
        """The number of characters that put each cell's decimal sign in line."""
        lengths = [len(lead) for lead in self.leads()]
        widest = max(lengths, default=0)
        return [widest - length if numeric else 0 for length, numeric in zip(lengths, self.numeric, strict=True)]


def write_table(header: Sequence[Cell] | None, rows: Sequence[Sequence[Cell]], style: Options) -> str:
    """A table in the style's markup, without a final newline. All rows have the same number of cells."""
    cells = list(zip(*([] if header is None else [header]), *rows, strict=True))
    if not cells:
        return ""
    if style.markup == "csv":
        from unsicher.notation.csv_layout import csv_table

        return csv_table(cells, header is not None, style)
    columns = []
    for column in cells:
        head, body = (None, column) if header is None else (write_cell(column[0], style), column[1:])
        columns.append(_Column(head, [write_cell(cell, style) for cell in body], list(map(is_numeric, body))))
    layouts = {"markdown": _markdown, "html": _html, "latex": _latex, "siunitx": _siunitx}
    return "\n".join(layouts.get(style.markup, _plain)(columns, style))


def _width(text: str) -> int:
    """The columns that a text takes in a terminal."""
    if text.isascii():
        return len(text)
    return sum(1 + (unicodedata.east_asian_width(char) in "WF") for char in text if not unicodedata.combining(char))


def _padded(column: _Column, least: int = 0) -> list[str]:
    """The head and the cells, all of one width."""
    texts = [column.head or "", *(" " * n + text for n, text in zip(column.indents(), column.texts, strict=True))]
    width = max(least, *map(_width, texts))
    return [text + " " * (width - _width(text)) for text in texts]


def _plain(columns: list[_Column], style: Options) -> list[str]:
    head, *rows = zip(*map(_padded, columns), strict=True)
    rule = tuple(("-" if style.markup == "ascii" else "─") * _width(text) for text in head)
    return ["  ".join(row).rstrip() for row in (rows if columns[0].head is None else [head, rule, *rows])]


def _markdown(columns: list[_Column], style: Options) -> list[str]:
    head, *rows = zip(*(_padded(column, least=3) for column in columns), strict=True)
    rule = ["-" * (_width(text) - 1) + (":" if any(c.numeric) else "-") for text, c in zip(head, columns, strict=True)]
    return [f"| {' | '.join(row)} |" for row in [head, rule, *rows]]


def _html(columns: list[_Column], style: Options) -> list[str]:
    def cell(tag: str, text: str | None, indent: int = 0) -> str:
        return f'<{tag} style="text-align:left{f";text-indent:{indent}ch" if indent else ""}">{text}</{tag}>'

    # The classes keep a notebook from taking dollars in a name as a formula.
    lines = ['<table class="tex2jax_ignore mathjax_ignore" style="font-variant-numeric:tabular-nums">']
    if columns[0].head is not None:
        lines.append(f"<thead><tr>{''.join(cell('th', column.head) for column in columns)}</tr></thead>")
    cells = [[cell("td", text, n) for text, n in zip(c.texts, c.indents(), strict=True)] for c in columns]
    rows = [f"<tr>{''.join(row)}</tr>" for row in zip(*cells, strict=True)]
    return [*lines, "<tbody>", *rows, "</tbody>", "</table>"]


def _latex(columns: list[_Column], style: Options) -> list[str]:
    return _tabular("l" * len(columns), [column._replace(texts=_with_phantoms(column)) for column in columns])


def _with_phantoms(column: _Column) -> list[str]:
    """Each number after the blank space of the bracket, minus and digits that the widest has more."""
    counts = [(lead.count("("), lead.count("-"), len(lead.lstrip("(-"))) for lead in column.leads()]
    most = [max(count) for count in zip(*counts, strict=True)]
    texts = []
    for text, numeric, count in zip(column.texts, column.numeric, counts, strict=True):
        missing = "".join(sign * (n - own) for sign, n, own in zip("(-0", most, count, strict=True))
        texts.append(rf"\hphantom{{${missing}$}}{text}" if numeric and missing else text)
    return texts


def _siunitx(columns: list[_Column], style: Options) -> list[str]:
    kinds, aligned = zip(*(_s_column(column, style) for column in columns), strict=True)
    return _tabular(" ".join(kinds), aligned)


def _s_column(column: _Column, style: Options) -> tuple[str, _Column]:
    """siunitx aligns a column of bare numbers itself, given room for their digits. Other cells go in braces."""
    number = r"(-?)([0-9]+)\.?([0-9]*)(?:(?: \\pm |\()([0-9.]+)\)?)?(?:e(-?[0-9]+))?"
    matches = [re.fullmatch(rf"\\num(?:\[.*\])?\{{({number})\}}", text) for text in column.texts]
    if not any(matches) or any(text.startswith(r"\qty") for text in column.texts):
        return "l", column
    _, sign, whole, fraction, u, exponent = zip(*(match.groups("") for match in matches if match), strict=True)
    room = f"{max(sign)}{max(map(len, whole))}.{max(map(len, fraction))}"
    if any(u):
        room += f"({max(len(digits.partition('.')[0].lstrip('0')) for digits in u) + max(map(len, fraction)) or 1})"
    if any(exponent):
        room += f"e{'-' if '-' in ''.join(exponent) else ''}{max(len(digits.lstrip('-')) for digits in exponent)}"
    setup = f"table-format={room}" + (f", {SIUNITX_COMMA}" if style.decimal == "," else "")
    texts = [match[1] if match else f"{{{text}}}" for match, text in zip(matches, column.texts, strict=True)]
    return f"S[{setup}]", _Column(None if column.head is None else f"{{{column.head}}}", texts, column.numeric)


def _tabular(kinds: str, columns: Sequence[_Column]) -> list[str]:
    lines = [rf"\begin{{tabular}}{{{kinds}}}", r"\hline"]
    if columns[0].head is not None:
        lines += [" & ".join(column.head or "" for column in columns) + r" \\", r"\hline"]
    lines += [" & ".join(row) + r" \\" for row in zip(*(column.texts for column in columns), strict=True)]
    return [*lines, r"\hline", r"\end{tabular}"]
