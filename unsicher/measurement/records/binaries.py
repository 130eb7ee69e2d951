"""Where the compiled forms of this package's files lie. The build reads this file too, so it imports nothing of ours.

Their folder is named after a checksum of the sources. After an edit there is no such folder, and the sources run.
"""

import os
import zlib

# Each has its C types in a .pxd file.
MODULES = ("scalar", "tape")
SOURCES = os.path.dirname(__file__)
ALL_BINARIES = os.path.join(SOURCES, "_compiled")


def folder_for_sources() -> str:
    """The folder for binaries of the sources as they are now."""
    checksum = 0
    for name in (f"{module}.{ending}" for module in MODULES for ending in ("py", "pxd")):
        with open(os.path.join(SOURCES, name), "rb") as file:
            checksum = zlib.crc32(file.read(), checksum)
    return os.path.join(ALL_BINARIES, f"{checksum:08x}")


def search_path() -> list[str]:
    """The folders in which Python should look before it takes the sources."""
    if os.environ.get("UNSICHER_COMPILED") == "0" or not os.path.isdir(ALL_BINARIES):
        return []
    try:
        folder = folder_for_sources()
    except OSError:  # a frozen program may come without sources
        return []
    return [folder] if os.path.isdir(folder) else []
