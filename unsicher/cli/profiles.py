"""`unsicher fit --profile`."""

from unsicher.cli.parser import UsageError
from unsicher.fitting.result.fit import Fit
from unsicher.fitting.result.profile import Profile
from unsicher.notation import escape, join_blocks
from unsicher.notation.cells import Cell, NumberCell
from unsicher.notation.layout import write_table
from unsicher.propagation.formulas.parser import normal_name
from unsicher.settings import current
from unsicher.statistics.number_text import number
from unsicher.units import PERCENT


def chosen_profiles(fit: Fit, names: list[str] | None) -> list[Profile]:
    """None for no --profile, and all for one without names."""
    if names is None:
        return []
    for name in names:
        if normal_name(name) not in fit.names:
            raise UsageError(f"--profile names {name!r}, but the fitted parameters are {', '.join(fit.names)}.")
    return [fit.profile(name) for name in dict.fromkeys(map(normal_name, names)) or fit.names]


def profile_lines(profiles: list[Profile]) -> str:
    if not profiles:
        return ""
    style = current()
    if style.markup == "csv":
        rows: list[list[Cell]] = [
            [each.name, *(NumberCell(x) for x in (each.value, each.low, each.high)), str(each.unit or "")]
            for each in profiles
        ]
        return write_table(["parameter", "value", "low", "high", "unit"], rows, style)
    title = escape("Limits from the profile, for p = ", style) + number(100 * profiles[0].p, style, 4, PERCENT) + ":"
    return join_blocks([title, *(escape(f"{each.name} = ", style) + each.format() for each in profiles)], style)
