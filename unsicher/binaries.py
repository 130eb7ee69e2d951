"""Where the compiled forms of the innermost files lie. The build reads this file too, so it imports nothing of ours.

Their folder is named after a checksum of the sources. After an edit there is no such folder, and the sources run.
"""

import os
import zlib
from functools import cache

# By folder. A .pxd file beside a source gives it C types.
COMPILED_FILES = {"core": ("floats", "terms"), "measurement/records": ("array", "elementwise", "scalar", "tape")}
PACKAGE = os.path.dirname(__file__)
ALL_BINARIES = os.path.join(PACKAGE, "_compiled")


@cache
def current_binaries() -> str:
    """The folder for binaries of the sources as they are now. Inside, it is laid out as the package is."""
    checksum = 0
    for folder, names in COMPILED_FILES.items():
        for path in (os.path.join(PACKAGE, folder, name + ending) for name in names for ending in (".py", ".pxd")):
            if os.path.exists(path):
                with open(path, "rb") as file:
                    checksum = zlib.crc32(file.read(), checksum)
    return os.path.join(ALL_BINARIES, f"{checksum:08x}")


def search_path(package: str) -> list[str]:
    """Where Python should look for the files of one of our packages before it takes their sources."""
    if os.environ.get("UNSICHER_COMPILED") == "0" or not os.path.isdir(ALL_BINARIES):
        return []
    folder = os.path.join(current_binaries(), *package.split(".")[1:])
    return [folder] if os.path.isdir(folder) else []
