"""Names, units and numbers as text that Matplotlib prints as it is."""

from typing import Any

from unsicher.fitting.units.products import product_unit
from unsicher.notation import write_label, write_measurement, write_number
from unsicher.settings import Options, current
from unsicher.statistics.number_text import without_noise
from unsicher.units import PERCENT, Unit, difference_unit


def style() -> Options:
    """The user's rounding and notation. Their markup is for text, not for figures."""
    return current(markup="unicode")


def literal(text: str) -> str:
    """Dollars would start a formula."""
    return text.replace("$", r"\$")


def text_properties() -> dict[str, Any]:
    """For `literal` text under any style: TeX refuses χ² and Ω, and many fonts lack ⁻¹, which Matplotlib's has."""
    from matplotlib import rcParams

    return {"usetex": False, "parse_math": True, "fontfamily": [*rcParams["font.family"], "DejaVu Sans"]}


def axis_label(name: str, unit: Unit | None) -> str:
    return literal(write_label(name, unit, style()))


def result(value: float, u: float, unit: Unit | None) -> str:
    return _signed(write_measurement(value, u, unit, style()))


def number(
    x: float, digits: int | None = None, unit: Unit | None = None, *, places: int | None = None, **options: object
) -> str:
    return _signed(write_number(x, style().changed(options), digits, places=places, unit=unit))


def reciprocal(unit: Unit | None) -> Unit | None:
    """The unit of a density along an axis in `unit`."""
    return product_unit([(difference_unit(unit), -1)])


def percent(share: float, places: int | None = None) -> str:
    return number(without_noise(100 * share), unit=PERCENT, places=places)


def _signed(written: str) -> str:
    """With the minus sign that the ticks have."""
    from matplotlib.ticker import Formatter

    return literal(Formatter.fix_minus(written))
