"""The files that commands write."""

import os
from collections.abc import Callable
from typing import TYPE_CHECKING

import unsicher as us
from unsicher.cli.parser import UsageError
from unsicher.extras import require

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_DOTS_PER_INCH = 200


def check_targets(source: str | None, **targets: str | None) -> None:
    """Before any work is done. `targets` are paths by the name of their option."""
    taken = {"the data file": source} if source else {}
    for name, path in targets.items():
        if path is None:
            continue
        if not os.path.isdir(folder := os.path.dirname(os.path.expanduser(path)) or "."):
            raise UsageError(f"--{name} {path} cannot be written, since there is no folder {folder}.")
        for what, other in taken.items():
            if _same_file(os.path.expanduser(path), os.path.expanduser(other)):
                raise UsageError(f"--{name} {path} would overwrite {what}. Choose another name.")
        taken[f"the file of --{name}"] = path


def _same_file(first: str, second: str) -> bool:
    if os.path.exists(first) and os.path.exists(second):
        return os.path.samefile(first, second)
    return os.path.abspath(first) == os.path.abspath(second)


def save_plot(path: str, draw: Callable[["Axes"], object]) -> None:
    """`draw` gets the axes. A figure made without pyplot needs no display."""
    figure = require("matplotlib.figure", "plot").Figure(layout="constrained")
    if os.path.splitext(path)[1][1:].lower() not in figure.canvas.get_supported_filetypes():
        raise UsageError(f"--plot {path} needs an ending that names the format, such as .pdf, .png or .svg.")
    # The markup and the console concern only the printed text.
    with us.options(markup="unicode"):
        draw(figure.add_subplot())
    figure.savefig(os.path.expanduser(path), dpi=_DOTS_PER_INCH)
