"""The axes to draw into: their scales, units, labels and ticks."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple, cast
from weakref import WeakKeyDictionary

from unsicher import extras
from unsicher.errors import UnitError
from unsicher.plot import lettering
from unsicher.units import Unit, conversion

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis
    from matplotlib.figure import Figure
    from matplotlib.typing import ColorType
    from typing_extensions import TypeVar

    from unsicher.core.floats import Floats

    class NewAxes(Axes):
        """Axes that were made here. Unlike others, they cannot lie in a subfigure, which has no `savefig`."""

        @property
        def figure(self) -> Figure: ...

    GivenAxes = TypeVar("GivenAxes", bound=Axes, default=NewAxes)
    _Numbers = TypeVar("_Numbers", float, Floats)

# The widths in inches of the figures that were made here.
_own_widths: WeakKeyDictionary[Axes, float] = WeakKeyDictionary()


class Ruler(NamedTuple):
    """Turns numbers in the unit of the data into numbers in the `unit` of an axis."""

    unit: Unit | None
    factor: float = 1.0
    offset: float = 0.0

    def positions(self, values: _Numbers) -> _Numbers:
        return values * self.factor + self.offset

    def lengths(self, differences: _Numbers) -> _Numbers:
        return differences * self.factor


def axes_for(
    ax: GivenAxes | None, xscale: str | None = None, yscale: str | None = None, height: float = 1.0
) -> GivenAxes:
    """The given axes, or those of a new figure, whose `height` is a multiple of the usual one."""
    matplotlib = extras.require("matplotlib", "plot")
    if ax is None:
        from matplotlib import pyplot

        width, usual = matplotlib.rcParams["figure.figsize"]
        ax = cast("GivenAxes", pyplot.subplots(figsize=(width, usual * height), layout="constrained")[1])
        _own_widths[ax] = width
    require_axes(ax, "ax")
    if xscale is not None:
        ax.set_xscale(xscale)
    if yscale is not None:
        ax.set_yscale(yscale)
    return ax


def widen_own_figure(ax: Axes, pixels: float) -> None:
    """Make room beside the axes, unless the user chose the size of the figure."""
    if ax in _own_widths:
        figure = ax.figure.figure
        figure.set_figwidth(max(figure.get_figwidth(), _own_widths[ax] + pixels / figure.dpi))


def require_axes(given: object, what: str) -> None:
    if not isinstance(given, extras.require("matplotlib.axes", "plot").Axes):
        raise TypeError(
            f"{what} must be one Matplotlib Axes, as from fig, ax = plt.subplots(), not a {type(given).__name__}."
        )


def ruler_for(axis: Axis, unit: Unit | None) -> Ruler:
    """An axis keeps the first unit that is drawn on it, and later data are converted. Plain numbers are in it."""
    present = axis.units
    if not isinstance(present, Unit):
        if unit is not None:
            axis.set_units(unit)
        return Ruler(unit)
    try:
        return Ruler(present) if unit is None else Ruler(present, *conversion(unit, present))
    except UnitError:
        raise UnitError(
            f"This axis is in {present}, so it cannot show values in {unit}. Use other axes, such as ax.twinx()."
        ) from None


def label_axis(axis: Axis, given: str | None, name: str, unit: Unit | None = None) -> None:
    """The user's label, which may hold a formula; else the one that is there; else `name / unit`."""
    if given is not None:
        axis.set_label_text(given)
    elif not axis.get_label_text():
        axis.set_label_text(lettering.axis_label(name, unit), **lettering.text_properties())
    write_ticks(axis)


def write_ticks(axis: Axis) -> None:
    from unsicher.plot.ticks import number_ticks

    number_ticks(axis, lettering.style().decimal)


def darker(colour: ColorType) -> tuple[float, float, float]:
    """For a curve that belongs to points or bars of this colour, and must show on top of them."""
    from matplotlib.colors import to_rgb

    red, green, blue = to_rgb(colour)
    return 0.5 * red, 0.5 * green, 0.5 * blue
