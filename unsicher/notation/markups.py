"""The signs of each markup, and how its pieces join into running text."""

from collections.abc import Iterable
from typing import NamedTuple

from unsicher.settings import Options
from unsicher.units.unit import TO_SUPERSCRIPT


class Signs(NamedTuple):
    plus_minus: str = " ± "
    minus: str = "-"
    comma: str = ","
    space: str = " "
    infinity: str = "inf"
    nan: str = "nan"
    imaginary_unit: str = "j"
    angle: str = " ∠ "


_ASCII = Signs(plus_minus=" +/- ", angle=" angle ")
_LATEX = Signs(r" \pm ", "-", "{,}", r"\,", r"\infty", r"\mathrm{nan}", r"\mathrm{j}\,", r" \,\angle\, ")
SIGNS = {
    "unicode": Signs(),
    "markdown": Signs(),
    "ascii": _ASCII,
    "csv": _ASCII,
    "html": Signs(minus="−"),
    "latex": _LATEX,
    "siunitx": _LATEX,
}


def power_of_ten(exponent: int, markup: str) -> str:
    """What follows a number to multiply it by 10**exponent."""
    if exponent == 0:
        return ""
    if markup == "latex":
        return rf" \times 10^{{{exponent}}}"
    if markup == "html":
        return f" × 10<sup>{str(exponent).replace('-', '−')}</sup>"
    if markup in ("unicode", "markdown"):
        return " × 10" + str(exponent).translate(TO_SUPERSCRIPT)
    return f"e{exponent}"


def inline(written: str, style: Options) -> str:
    """A written number, result or unit for running text. In `latex` these are formulas, and need their dollars."""
    return f"${written}$" if style.markup == "latex" and written else written


def join_blocks(blocks: Iterable[str], style: Options) -> str:
    """Lines of running text and whole tables, one below the other. Empty ones are left out."""
    blocks = [block for block in blocks if block]
    if style.markup == "html":
        return "\n".join(block if block.startswith("<table") else f"<p>{block}</p>" for block in blocks)
    return ("\n\n" if style.markup in ("markdown", "latex", "siunitx") else "\n").join(blocks)
