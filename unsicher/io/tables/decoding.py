"""From a file's bytes to clean text."""

import codecs
import io
import re

from unsicher.errors import UnsicherError
from unsicher.io.tables.notes_and_doubts import Report, quoted

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_PROBE, _PIECE = 4096, 1 << 16
_CONTROL = re.compile("[\x01-\x08\x0e-\x19\x1b-\x1f]")
_PADDING = "\0\ufeff\u200b\x1a\x02\x03"
_RARE_ENDINGS = "\x0b\x0c\x85\u2028\u2029"


def decode(content: bytes, encoding: str | None, report: Report) -> tuple[str, str]:
    """The text and the name of its encoding."""
    chosen = encoding or _wide_encoding(content)
    if chosen is None:
        return _narrow_text(content, report)
    try:
        return content.decode(chosen), chosen.upper()
    except LookupError:
        raise UnsicherError(f"encoding={encoding!r} is unknown; try 'utf-8', 'utf-16' or 'cp1252'.") from None
    except UnicodeDecodeError as error:
        line = content[: error.start].decode(chosen, "replace").count("\n") + 1
        raise report.error(
            f"The file is not valid {chosen} ({error.reason}). It may be cut off; if not, pass another encoding=.", line
        ) from None


def _wide_encoding(content: bytes) -> str | None:
    for mark, name in _BYTE_ORDER_MARKS.items():
        if content.startswith(mark):
            return name
    # Without a mark, UTF-16 shows in the zero byte that every ASCII character has on one side.
    probe = content[:_PROBE].rstrip(b"\0")
    even, odd = probe[::2].count(0), probe[1::2].count(0)
    if max(even, odd) > 0.35 * len(probe) and min(even, odd) < 0.05 * len(probe):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeDecodeError):
        raise error
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("unsicher.cp1252", _as_windows_1252)


def _narrow_text(content: bytes, report: Report) -> tuple[str, str]:
    try:
        return content.decode("utf-8-sig"), "UTF-8"
    except UnicodeDecodeError:
        # Byte by byte, since a file that two programs wrote to has characters of either kind.
        text = content.decode("utf-8", "unsicher.cp1252")
    if foreign := re.search(r"[^\0-\x7f]{4,}|\b[À-ÿ]{2,}\b|\ufffd", text[:_PROBE]):
        report.doubt(
            f"{quoted(foreign[0])} suggests that the file is neither UTF-8 nor Windows-1252. "
            "Pass its encoding=, such as 'cp1251' or 'cp850'.",
            [text.count("\n", 0, foreign.start()) + 1],
        )
    return text, "Windows-1252"


def clean(text: str, report: Report) -> str:
    """The text without padding characters, each of its lines ended by a line feed."""
    probe = text[:_PROBE]
    if len(_CONTROL.findall(probe)) > 3 + len(probe) // 20:
        raise report.error("This is neither text nor a workbook. Export the data as CSV, or pass its encoding=.")
    # Searching piece by piece is several times faster, above all if a heading has an Ω.
    pieces = (text[start : start + _PIECE] for start in range(0, len(text), _PIECE))
    present = {character for piece in pieces for character in f"\r{_RARE_ENDINGS}{_PADDING}" if character in piece}
    if "\r" in present:
        # Windows doubles the carriage return when a program writes its own.
        text = text.replace("\r\r\n", "\n") if "\r\r\n" in probe else text
        text = io.IncrementalNewlineDecoder(None, translate=True).decode(text, final=True)
    for ending in present.intersection(_RARE_ENDINGS):
        text = text.replace(ending, "\n")
    if "\0" in present and (gap := re.search(r"\0(?<=[\d.,]\0)\0*[\d.]", text)):
        report.doubt(
            "NUL characters inside a number were removed. Check it: a logger that lost power leaves such gaps.",
            [text.count("\n", 0, gap.start()) + 1],
        )
    for character in present.intersection(_PADDING):
        text = text.replace(character, "")
    return text if text.endswith("\n") else text + "\n"
