"""Refuse parameters that the likelihood cannot give an uncertainty."""

import numpy as np

from unsicher.core.floats import Floats
from unsicher.core.matrices import row_norms
from unsicher.errors import FitError
from unsicher.fitting.distributions.density import Density
from unsicher.fitting.distributions.samples import Samples


def require_determined(density: Density, p: Floats, samples: Samples) -> None:
    """Refuse parameters that move a step, or that leave the normalised density as it is."""
    shape, ends = density.shape, np.array(density.ends)
    require_no_moving_step(density, p)
    # Few samples may have too few distinct values, so points between and beside them join in.
    x = np.append(samples.some(1000), np.linspace(samples.low - samples.spread, samples.high + samples.spread, 64))
    x = np.round(x) if shape.is_discrete else x
    x = x[(ends[0] <= x) & (x <= ends[1])]
    # At a special start, such as a share of 0, a parameter may be idle by chance.
    p = p + shape.steps(p) * 300 * np.sqrt(np.arange(2, p.size + 2))
    values, design = shape.linearised(x, p)
    used = (values > 0) & np.isfinite(design).all(axis=1)
    columns = np.vstack([np.ones(used.sum()), design[used].T / values[used]])
    if used.sum() <= p.size:
        return
    lengths = row_norms(columns)
    _, sizes, directions = np.linalg.svd(
        (columns / np.where(lengths > 0, lengths, 1.0)[:, None]).T, full_matrices=False
    )
    shares = np.abs(directions[sizes < 1e-9]).max(axis=0, initial=0.0) > 1e-4
    names = " and ".join(name for name, share in zip(density.names, shares[1:], strict=True) if share)
    if shares[0] and names:
        advice = (
            "Leave it out" if shares.sum() == 2 else "Leave one out, or write a mixture as f*first + (1 - f)*second"
        )
        raise FitError(
            f"The samples cannot determine {names}: the density is normalised, so an overall factor has no effect. "
            f"{advice}; the number of events is len(samples)."
        )
    if names:
        cause = "the density does not change with it" if shares.sum() == 1 else "one makes up for a change of another"
        raise FitError(f"The samples cannot determine {names}, as {cause}. Take a parameter out of the density.")


def require_no_moving_step(density: Density, p: Floats) -> None:
    """The derivatives miss the area that a step sweeps over."""
    shape, ends = density.shape, np.array(density.ends)
    areas, changes = shape.linearised_areas(ends, p)
    steps = shape.steps(p)
    missed = np.abs(shape.differences(lambda moved: shape.areas(ends, moved), p) - changes)[0] * steps / areas[0]
    for position in np.flatnonzero(missed > 2e-7)[:1]:
        raise FitError(
            f"{density.names[position]} moves a step of the density, so the likelihood jumps at each sample and gives "
            "no usual uncertainty. Write its value into the density, or give an edge as range=(low, high)."
        )
