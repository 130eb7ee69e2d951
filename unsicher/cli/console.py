"""Writing to streams that may not show every character."""

import io
import os
import re
import sys
from typing import TextIO

from unsicher.notation import escape
from unsicher.settings import Options
from unsicher.units.unit import FROM_SUPERSCRIPT

# cp850 and cp1252 have ± but no Ω; cp437 has both, but not the others.
_SYMBOLS = "±Ωχ⁻∂─"
_ASCII = Options(markup="ascii")


def prepare() -> None:
    """Make sure that printing cannot fail for a character, or for a stream that was closed from the start."""
    for name, mode in (("stdin", "r"), ("stdout", "w"), ("stderr", "w")):
        stream = getattr(sys, name)
        if stream is None:
            setattr(sys, name, open(os.devnull, mode, encoding="utf-8"))  # noqa: SIM115
        elif mode == "w" and isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def shows_symbols(stream: TextIO) -> bool:
    try:
        _SYMBOLS.encode(stream.encoding or "utf-8")
    except UnicodeError:
        return False
    return True


def write(text: str, stream: TextIO) -> None:
    if not shows_symbols(stream):
        text = "\n".join(map(_in_ascii, text.split("\n")))
    print(text, file=stream, flush=True)


def _in_ascii(line: str) -> str:
    line = re.sub("[⁺⁻]?[⁰¹²³⁴-⁹]+", lambda power: "^" + power[0].translate(FROM_SUPERSCRIPT), line)
    return escape(line, _ASCII).replace("─", "-").replace("°", "deg")


def tell(kind: str, message: str) -> None:
    """An error or a warning, as one line."""
    write(f"unsicher: {kind}: {' '.join(message.splitlines())}", sys.stderr)
