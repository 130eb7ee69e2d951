"""What kind of file this is, judged by its content, since instruments call their text files .xls."""

import io
import re
import zipfile
import zlib
from typing import IO

from unsicher.errors import LimitError
from unsicher.io.tables.notes_and_doubts import Report

MAX_UNPACKED_BYTES = 2 * 10**9
MAX_CELLS = 10**8

TEXT, XLSX, XLSB, XLS, ODS, LABX = "text", "xlsx", "xlsb", "xls", "ods", "labx"
ARCHIVE_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError)

_ZIP, _OLE = (b"PK\x03\x04", b"PK\x05\x06"), b"\xd0\xcf\x11\xe0"
_PACKED = {
    rb"\x1f\x8b": "gzip",
    rb"BZh\d1AY": "bzip2",
    rb"\xfd7zXZ": "xz",
    rb"7z\xbc\xaf": "7-Zip",
    rb"Rar!\x1a": "RAR",
    rb"\x28\xb5\x2f\xfd": "Zstandard",
    rb".{257}ustar[\0 ]": "tar",
}
_BINARY = {
    rb"%PDF-": "a PDF document",
    rb"\x89PNG": "a PNG image",
    rb"\xff\xd8\xff": "a JPEG image",
    rb"GIF8[79]a": "a GIF image",
    rb"II\*\0[^\0]|MM\0\*\0\0": "a TIFF image",
    rb"RIFF.{4}WAVE": "a WAV recording",
    rb"MATLAB \d\.\d MAT": "a MATLAB file",
    rb"\x89HDF": "an HDF5 file",
    rb"CDF[\1\2\5]": "a NetCDF file",
    rb"\x93NUMPY": "a NumPy array file",
    rb"\x80[\2-\5]": "a Python pickle",
    rb"PAR1\x15": "a Parquet file",
    rb"ARROW1\0": "an Arrow or Feather file",
    rb"SQLite format 3\0": "an SQLite database",
    rb"TDSm.\0": "a LabVIEW TDMS file",
    rb"root\0": "a ROOT file",
    rb"CPYU?A \d": "an Origin project",
    rb"SIMPLE  = {20}T": "a FITS file",
    rb"\$FL[23]@": "an SPSS file",
}
_BY_MEMBER = {
    r"word/document\.xml": "a Word document",
    r"ppt/presentation\.xml": "a PowerPoint presentation",
    r"Index/.*\.iwa|Index\.zip": "a document of Apple's Numbers or Pages",
    r"content\.xml": "an OpenDocument file that is no spreadsheet",
    r".*\.npy": "a NumPy archive",
}
_BY_STREAM = {
    "WordDocument": "a Word document",
    "PowerPoint Document": "a PowerPoint presentation",
    "EncryptedPackage": "an Office file that is locked by a password",
}
_MARKUP = {
    r"<(?i:!doctype html|html|table)\b": "an HTML page",
    r"<\?xml.{0,400}office:spreadsheet": "a spreadsheet in Excel's XML format of 2003",
    r"<\?xml|<[A-Za-z][\w:]*[ >].*</": "an XML file",
    r'\{\s*"cells"\s*:': "a Jupyter notebook",
    r'\{\s*"format"\s*:\s*"unsicher': "a file for us.load",
    r'\{\s*"[^"\n]*"\s*:|\[\s*(?:\{\s*"|\[\s*[-\d"])': "a JSON file",
    r"\{\\rtf": "an RTF document",
    r"(?:%[^\n]*\s+)*+\\(?:documentclass|begin\{)": "a LaTeX document",
    r"(?:QtiPlot|SciDAVis) [\d.]+ project file": "a project of QtiPlot or SciDAVis",
    r"\[\s*-?\d[^\]]*,[^\]]*\]\s*$": "a JSON file",
    r"version https://git-lfs": "a pointer of Git LFS in the place of the data (run git lfs pull)",
    r"CL4\s*\n": "a .lab file of CASSY Lab 1",
}
_PROBE = 4096


def kind_of_file(content: bytes, report: Report) -> str:
    """One of the formats that can be read. Of any other, the error has the name."""
    if content.startswith(_ZIP):
        return _kind_of_archive(content, report)
    if packed := _first_match(_PACKED, content):
        raise report.error(f"This is a {packed} archive. Unpack it first.")
    name = _first_match(_BINARY, content)
    if content.startswith(_OLE):
        streams = [stream for stream in ("Workbook", *_BY_STREAM) if f"{stream}\0".encode("utf-16-le") in content]
        if not streams or streams[0] == "Workbook":
            return XLS
        name = _BY_STREAM[streams[0]]
    if name:
        raise unreadable(name, report)
    return LABX if _is_cassy(content) else TEXT


def _first_match(names: dict[bytes, str], content: bytes) -> str | None:
    return next((name for start, name in names.items() if re.match(start, content[:_PROBE], re.S)), None)


def _is_cassy(content: bytes) -> bool:
    return bool(re.match(rb"(?:\xef\xbb\xbf)?\s*(?:<[?!].*?>\s*)?<cassylab\b", content[:_PROBE], re.S))


def _kind_of_archive(content: bytes, report: Report) -> str:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            names = archive.namelist()
            if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise LimitError(f"{report.origin} unpacks to more than {MAX_UNPACKED_BYTES / 1e9:g} GB. Split it up.")
            if any(part.flag_bits & 1 for part in archive.infolist()):
                raise report.error("This is a ZIP archive that is locked by a password. Unpack it first.")
            starts = {name: archive.open(name).read(_PROBE) for name in ("mimetype", "data.xml") if name in names}
    except ARCHIVE_FAULTS as error:
        raise damaged(error, report) from None
    for part, kind in {"xl/workbook.xml": XLSX, "xl/workbook.bin": XLSB}.items():
        if part in map(str.lower, names):
            return kind
    if b"opendocument.spreadsheet" in starts.get("mimetype", b""):
        return ODS
    if _is_cassy(starts.get("data.xml", b"")):
        return LABX
    for pattern, name in _BY_MEMBER.items():
        if any(re.fullmatch(pattern, other) for other in names):
            raise unreadable(name, report)
    listed = ", ".join(map(repr, names[:5])) + ", …" * (len(names) > 5)
    raise report.error(f"This is a ZIP archive with {listed or 'nothing in it'}. Unpack it first.")


def member(content: bytes, name: str) -> IO[bytes]:
    """A file in an archive. As both are in memory, there is nothing to close."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return archive.open(name)


def markup_of(text: str) -> str | None:
    """The name of a format that is text, but not a table."""
    probe = text[:_PROBE].lstrip()
    return next((name for start, name in _MARKUP.items() if re.match(start, probe, re.S)), None)


def unreadable(name: str, report: Report) -> Exception:
    return report.error(f"This is {name}, which read_table cannot read. Export the data as CSV or xlsx.")


def damaged(error: Exception, report: Report) -> Exception:
    return report.error(f"This cannot be opened as a workbook ({error}). It may be damaged or cut off.")


def check_cells(count: int, report: Report) -> None:
    if count > MAX_CELLS:
        raise LimitError(f"{report.origin} has a table of more than {MAX_CELLS:,} cells. Split it, or save it as CSV.")
