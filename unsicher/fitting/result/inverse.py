"""Where a fitted model takes given values."""

import numpy as np

from unsicher.core.floats import Floats
from unsicher.errors import FitError, NonlinearityWarning, warn
from unsicher.fitting.model.base import Model
from unsicher.fitting.model.linear import Polynomial

# How far beyond the data to look, in their spans. The first range with a root counts.
_MARGINS = (0.0, 1.0, 30.0, 1e4)
_GRID = 1000
# A slope that changes by this share within the uncertainties no longer describes the inverse.
_BENT = 0.5


def roots(model: Model, p: Floats, measured: Floats, wanted: Floats, near: float | None) -> Floats:
    """For each wanted value its x. NaN, which marks missing data, passes through."""
    if isinstance(model, Polynomial) and model.powers[0] == 1:
        if not p[0]:
            raise FitError("The line is level, so it has no inverse.")
        return model.centre + model.width * (wanted - float(p[1:].sum())) / float(p[0])
    low, high = float(measured.min()), float(measured.max())
    if near is not None:
        low, high = min(low, near), max(high, near)
    with np.errstate(all="ignore"):
        grids = [np.linspace(low - m * (high - low), high + m * (high - low), _GRID) for m in _MARGINS]
        # A model's domain often ends at zero, and its values change fast there.
        small = np.geomspace(1e-12, 1, 40) * (high - low)
        fine = np.concatenate([*grids, small, -small])
        grids = [np.unique(fine[(grid[0] <= fine) & (fine <= grid[-1])]) for grid in grids]
        curves = [(grid, model.values([grid], p)) for grid in grids]
        return np.array([np.nan if np.isnan(y) else _root(model, p, curves, y, near) for y in wanted])


def _root(model: Model, p: Floats, curves: list[tuple[Floats, Floats]], y: float, near: float | None) -> float:
    from scipy.optimize import brentq

    def miss(x: float) -> float:
        return float(model.values([np.array([x])], p)[0] - y)

    for grid, values in curves:
        misses = np.where(np.isfinite(values), values - y, np.nan)
        found = grid[misses == 0].tolist()
        for i in np.flatnonzero(np.sign(misses[:-1]) * np.sign(misses[1:]) < 0):
            x = brentq(miss, grid[i], grid[i + 1], xtol=1e-15 * (grid[i + 1] - grid[i]), rtol=1e-15, maxiter=500)
            # The sign also changes at a pole or a jump.
            found += [x] if abs(miss(x)) <= 1e-4 * abs(misses[i + 1] - misses[i]) + 1e-13 * abs(y) else []
        # Rounding, as beside a gap, may split one root into several.
        if near is None and len(found) > 1 and np.ptp(found) > 1e-9 * np.ptp(curves[0][0]):
            places = ", ".join(f"{x:.6g}" for x in sorted(found)[:5]) + ", …" * (len(found) > 5)
            raise FitError(f"The model gives {y:g} at several x: {places}. Pick one with near=.")
        if found:
            return float(min(found, key=lambda x: abs(x - (near or 0.0))))
    raise FitError(f"The model does not give {y:g} anywhere near the data.")


def warn_if_bent(model: Model, p: Floats, root: Floats, x: Floats, u: Floats) -> None:
    """`root` is one of the parameters' covariance, and `u` the linear uncertainty of x."""
    with np.errstate(all="ignore"):
        slope = model.slopes([x], p)[0]
        along_x = np.fmax(*(np.abs(model.slopes([x + side * u], p)[0] / slope - 1) for side in (-1, 1)))
        by_parameters = np.sqrt(sum((model.slopes([x], p + step)[0] / slope - 1) ** 2 for step in root.T))
    for index in np.flatnonzero(np.fmax(along_x, by_parameters) > _BENT)[:1]:
        warn(
            f"The curve is too flat or too bent at x = {x[index]:g} for a linear uncertainty, and the true one may be "
            "far larger. Read off the range of x in which fit(x) agrees with y.",
            NonlinearityWarning,
        )
