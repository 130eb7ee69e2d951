"""What programs put around plain data, and no general rule could tell from data. The lines keep their numbers."""

import re
from collections.abc import Callable

from unsicher.io.tables.notes_and_doubts import Report
from unsicher.io.tables.splitting import ONE_COLUMN, SPACES

# Ortec's .Spe gives the first and the last channel before the counts; Amptek's .mca starts at 0.
_SPECTRUM = re.compile(r"\n(?:\$DATA: *\n *(\d+) +\d+|<<DATA>>) *\n((?: *[\d.]+ *\n)++)(?=\s*(?:\$|<<|\Z))")
_STAMP = r"^(\d\d:\d\d:\d\d\.\d{3}) -> "
_PROBE = 4096


def without_spectrum_settings(text: str, report: Report) -> str:
    """Of a multichannel analyser's file only the counts, as its settings are bare numbers too."""
    spectrum = _SPECTRUM.search(text) if text.startswith(("$", "<<")) else None
    if spectrum is None:
        return text
    report.notes.append(f"The counts start at channel {spectrum[1] or 0}. Settings and calibration were skipped.")
    return "\n" * (text.count("\n", 0, spectrum.start(2)) - 1) + "Counts\n" + spectrum[2]


def with_stamps_as_column(text: str, sniff: Callable[[str], str]) -> tuple[str, str]:
    """The text and its separator. Arduino's serial monitor starts each line with "14:02:11.123 -> "."""
    if not re.search(_STAMP, text[:_PROBE], re.M):
        return text, sniff(text)
    separator = sniff(re.sub(_STAMP, "", text, flags=re.M))
    separator = SPACES if separator == ONE_COLUMN else separator
    # Before a header, the stamp gives way to the name of its column.
    text = re.sub(
        rf"{_STAMP}(?!nan|inf|ovf)(?=[^\W\d][^\d\n]*(?:[^\W\d]\d+[^\d\n]*)*$)", f"Stamp{separator}", text, flags=re.M
    )
    return re.sub(_STAMP, lambda stamp: stamp[1] + separator, text, flags=re.M), separator
