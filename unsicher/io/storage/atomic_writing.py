"""Write a file whole, or not at all."""

import contextlib
import errno
import os
import shutil
import time
from collections.abc import Callable
from pathlib import Path

from unsicher.errors import UnsicherError

# In seconds, 1.5 in all.
_PAUSES = (0.01, 0.02, 0.07, 0.2, 0.4, 0.8)


def write_atomically(path: Path, contents: bytes) -> None:
    """Write beside the file, and take its place only once everything is on the disk."""
    target = Path(os.path.realpath(path))
    if target.exists():
        # Renaming asks only the folder, so it would also replace a device or a write-protected file.
        if not target.is_file():
            raise UnsicherError(f"{path} is a folder or a device. Give the name of a file, such as results.json.")
        if not os.access(target, os.W_OK):
            raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), str(path))
    draft = target.with_name(f".unsicher-{os.urandom(8).hex()}.tmp")
    try:
        with open(draft, "xb") as file:
            if target.exists():
                # Memory sticks and network drives may know no permissions.
                with contextlib.suppress(OSError):
                    shutil.copymode(target, draft)
            file.write(contents)
            file.flush()
            os.fsync(file.fileno())
        _patiently(lambda: os.replace(draft, target))
    except OSError as error:
        raise OSError(error.errno, error.strerror or str(error), str(path)) from None
    finally:
        with contextlib.suppress(OSError):
            _patiently(draft.unlink)


def _patiently(action: Callable[[], None]) -> None:
    """On Windows a virus scanner, an indexer or a cloud client may hold a file for a moment after it was written."""
    for pause in _PAUSES:
        with contextlib.suppress(PermissionError):
            return action()
        time.sleep(pause)
    return action()
