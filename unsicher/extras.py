"""Optional dependencies."""

import importlib
from types import ModuleType


def require(module: str, extra: str) -> ModuleType:
    """The module, or an error that names the extra which brings it."""
    try:
        return importlib.import_module(module)
    except ModuleNotFoundError as error:
        missing = (error.name or module).partition(".")[0]
        if missing != module.partition(".")[0]:
            raise
        raise ModuleNotFoundError(
            f'This needs {missing}, from unsicher\'s extra "{extra}". In the folder of unsicher, run: '
            f'pip install ".[{extra}]"',
            name=missing,
        ) from None
