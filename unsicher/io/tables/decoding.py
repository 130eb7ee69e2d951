"""From a file's bytes to clean text."""

import codecs
import io
import re

from unsicher.errors import UnsicherError
from unsicher.io.tables.report import Report

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_PROBE = 4096
_CONTROL = re.compile("[\x01-\x08\x0e-\x19\x1b-\x1f]")
_PADDING = "\0\ufeff\u200b\x1a\x02\x03"
_PACKED = {b"\x1f\x8b": "gzip", b"BZh9": "bzip2", b"\xfd7zXZ": "xz", b"7z\xbc\xaf": "7-Zip"}


def decode(content: bytes, encoding: str | None, report: Report) -> tuple[str, str]:
    """The text and the name of its encoding."""
    for start, kind in _PACKED.items():
        if content.startswith(start):
            raise report.error(f"This is a {kind} archive. Unpack it first.")
    chosen = encoding or _wide_encoding(content)
    if chosen is None:
        return _narrow_text(content)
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


def _narrow_text(content: bytes) -> tuple[str, str]:
    try:
        return content.decode("utf-8"), "UTF-8"
    except UnicodeDecodeError:
        # Files that two programs wrote to have lines of either kind.
        return "".join(map(_line_text, content.splitlines(keepends=True))), "Windows-1252"


def _line_text(line: bytes) -> str:
    try:
        return line.decode("utf-8")
    except UnicodeDecodeError:
        return line.decode("cp1252", "replace")


def clean(text: str, report: Report) -> str:
    """The text without padding characters, each of its lines ended by a line feed."""
    probe = text[:_PROBE]
    if len(_CONTROL.findall(probe)) > 3 + len(probe) // 20 or probe.startswith("%PDF"):
        raise report.error("This is neither text nor a workbook. Export the data as CSV, or pass its encoding=.")
    if "\r" in text:
        # Windows doubles the carriage return when a program writes its own.
        text = text.replace("\r\r\n", "\n") if "\r\r\n" in probe else text
        text = io.IncrementalNewlineDecoder(None, translate=True).decode(text, final=True)
    for ending in "\x0b\x0c\x85\u2028\u2029":
        text = text.replace(ending, "\n")
    if "\0" in text and (gap := re.search(r"\0(?<=[\d.,]\0)\0*[\d.]", text)):
        report.doubt(
            "NUL characters inside a number were removed. Check it: a logger that lost power leaves such gaps.",
            [text.count("\n", 0, gap.start()) + 1],
        )
    for character in _PADDING:
        text = text.replace(character, "")
    return text if text.endswith("\n") else text + "\n"
