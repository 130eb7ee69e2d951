"""Find the maximum of the likelihood on a given range, or say why there is none."""

from contextlib import suppress
from itertools import chain, combinations, islice
from typing import NamedTuple

import numpy as np

from unsicher.core.floats import Floats
from unsicher.errors import FitError
from unsicher.fitting.distributions.density import Density
from unsicher.fitting.distributions.determined import require_determined
from unsicher.fitting.distributions.events import Events
from unsicher.fitting.distributions.samples import Samples
from unsicher.fitting.distributions.starts import Starts
from unsicher.fitting.solving.minimum import Optimum, descend, listed, minimise

# Starts are compared on so many samples. From `_MANY` on, the first steps are taken on a tenth of them.
_COMPARED, _MANY = 1000, 10_000
_TRIED, _STEPS = 4, 50
# With fewer events, the scatter of the scores is a poor guide to the curvature.
_FEW = 100
# In standard deviations.
_NEAR = 1.0
# A cost for each event beyond which the samples lie in a far tail, as they do where an overflow cuts an integral off.
_HOPELESS = 400.0


class NoStart(FitError):
    """The shape is no density on this range for any parameters that were tried."""


class Maximum(NamedTuple):
    density: Density
    optimum: Optimum
    # Whether the cost has a curvature, which a kink in the density denies it.
    is_smooth: bool


@np.errstate(all="ignore")
def maximum(density: Density, events: Events, starts: Starts) -> Maximum:
    samples = starts.samples
    rows = _best(density, starts.guessed, samples)[:1]
    if len(density.names) > 1 or not rows:
        rows = _best(density, np.array([*rows, *starts.searched]), samples)
        rows += _best(density, starts.on_crowd(np.array(rows[:2] or starts.guessed[:2])), samples)[:2]
    if not rows:
        raise _no_start(density, starts)
    is_rehearsed = len(events.x) == 1 and events.counts.size >= _MANY
    some = Events.single(samples.some(samples.size // 10), samples) if is_rehearsed else events
    failures, tops = [], []
    for start in rows:
        try:
            require_determined(density, start, samples)
            tops.append(_approached(density, some, start))
        except FitError as error:
            failures.append(error)
    for p in _in_order(density, some, tops, starts.is_given):
        with suppress(FitError):
            return _settled(density, events, p)
    if 2 * len(failures) >= len(rows):
        raise failures[0]
    raise FitError(
        f"The fit did not converge from {listed(density, rows[0])}: the likelihood seems to have no smooth maximum. It "
        "has none if a width shrinks to zero or grows without end, or if an edge of the density meets a sample. Give "
        f"start values nearer to the truth, and check that the density can describe the samples.{_if_far(samples)}"
    )


def _best(density: Density, rows: Floats, samples: Samples) -> list[Floats]:
    """The likeliest of the rows for which the shape is a density."""
    shape, probes = density.shape, _probes(samples)
    likelihood = Events.single(probes, samples).likelihood(density)
    costs = np.array([likelihood.cost_at(p) if shape.values(probes, p).min() > 0 else np.inf for p in rows])
    hopeful = (rows[i] for i in np.argsort(costs, kind="stable") if costs[i] < _HOPELESS * probes.size)
    return list(islice((p for p in hopeful if shape.negative_at(density.ends, p) is None), _TRIED))


def _probes(samples: Samples) -> Floats:
    return np.append(samples.some(_COMPARED), [samples.low, samples.high])


def _approached(density: Density, events: Events, start: Floats) -> Floats:
    """With a limit on the work, as a poor start may lead nowhere."""
    return descend(events.likelihood(density, is_smooth=events.counts.sum() < _FEW), start, None, 1e-8, most=_STEPS)


def _in_order(density: Density, events: Events, tops: list[Floats], keeps_signs: bool) -> list[Floats]:
    """The likeliest first. A mirror image with a negative width or share gives way to one that is as likely."""
    cost_at = events.likelihood(density).cost_at
    tops = sorted(tops, key=cost_at)
    if not tops or keeps_signs:
        return tops
    best, negative = tops[0], np.flatnonzero(tops[0] < 0).tolist()
    for flipped in chain.from_iterable(combinations(negative, count) for count in (3, 2, 1)):
        start = np.where(np.isin(np.arange(best.size), flipped), -best, best)
        if cost_at(start) < cost_at(best) + 0.1 * events.counts.sum():
            with suppress(FitError):
                p = start if cost_at(start) <= cost_at(best) else _approached(density, events, start)
                if np.sum(p < 0) < len(negative) and cost_at(p) < cost_at(best) + 0.05:
                    return [p, *tops]
    return tops


def _settled(density: Density, events: Events, p: Floats) -> Maximum:
    likelihood = events.likelihood(density)
    if _distance(near := likelihood.at(p)) > _NEAR:
        near = likelihood.at(descend(likelihood, p, None, 1e-12, most=_STEPS))
    if likelihood.is_curved_at(near.p) and _distance(near) < _NEAR:
        rises = likelihood.rises(near.p, near.projection.factor, 0.2).mean(axis=1)
        # A wall nearby says nothing against the curvature, and is told of later.
        if np.all((np.abs(np.log(rises)) < 0.25) | np.isinf(rises)):
            with suppress(FitError):
                if likelihood.is_curved_at((optimum := minimise(likelihood, near.p, None)).p):
                    return Maximum(density, optimum, True)
    likelihood = events.likelihood(density, is_smooth=False)
    optimum = likelihood.at(descend(likelihood, near.p, None, 1e-15, most=_STEPS))
    rises = likelihood.rises(optimum.p, optimum.projection.factor, 1.0)
    if not (_distance(optimum) < 0.6 and rises.min() > 0 and np.all(np.abs(np.log(rises.mean(axis=1))) < 1.2)):
        raise FitError("This is no maximum.")
    return Maximum(density, optimum, False)


def _distance(optimum: Optimum) -> float:
    """Of Newton's step, in standard deviations."""
    return float(np.linalg.norm(optimum.projection.coordinates(optimum.residuals)))


def _if_far(samples: Samples) -> str:
    is_far = min(abs(samples.low), abs(samples.high)) > 30 * (samples.high - samples.low) > 0
    return " As the samples lie far from zero, it may help to subtract an offset." * is_far


def _no_start(density: Density, starts: Starts) -> FitError:
    """Why the most promising of the starts is none."""
    samples, shape = starts.samples, density.shape
    probes = _probes(samples)
    rows = [*starts.searched[:1], *starts.guessed]
    p = max(rows, key=lambda p: np.mean(np.where((found := shape.values(probes, p)) < 0, 0.5, found > 0)))
    values = shape.values(probes, p)
    tried = f"for {listed(density, p)}{'' if starts.is_given else ', and no other start that was tried did better'}"
    if (values < 0).any():
        return negative(samples, probes[np.nanargmin(values)], tried)
    for index in np.flatnonzero(~((values > 0) & (values < np.inf)))[:1]:
        return FitError(
            f"The density is {'zero' if values[index] == 0 else 'not finite'} at the sample "
            f"{samples.text(probes[index])} {tried}. Check the density and that sample, or give other start values."
            + _if_far(samples)
        )
    if density.total(p) > 0 and (place := shape.negative_at(density.ends, p)) is not None:
        return NoStart(*negative(samples, place, tried).args)
    return NoStart(
        f"The density has no finite integral {samples.span_text(density.ends)} {tried}. Give the range in which "
        "events could be recorded, as range=(low, high)."
    )


def negative(samples: Samples, place: float, when: str) -> FitError:
    return FitError(
        f"The density is negative at {samples.text(place)} {when}. A density must not be negative anywhere in its "
        "range: check the formula, the start values and range=, and leave out a term that the samples do not need."
    )
