"""`us.fit_distribution`: from the user's arguments to the result."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial
from typing import Protocol

import numpy as np

from unsicher.core.floats import Floats
from unsicher.core.jacobian import Jacobian, combination
from unsicher.core.source import Source, Traits
from unsicher.errors import FitError, FitWarning, UnitError, warn
from unsicher.fitting import common_models
from unsicher.fitting.arguments import by_name, checked_starts, listed_or_named, units_of
from unsicher.fitting.data import Data, checked_data
from unsicher.fitting.distributions import checks, influences
from unsicher.fitting.distributions.density import Density
from unsicher.fitting.distributions.determined import require_no_moving_step
from unsicher.fitting.distributions.events import Events
from unsicher.fitting.distributions.histogram import histogram
from unsicher.fitting.distributions.maximum import Maximum, maximum, negative
from unsicher.fitting.distributions.natural_range import maximum_on_natural_range
from unsicher.fitting.distributions.result import DistributionFit, Findings
from unsicher.fitting.distributions.samples import (
    WHOLE_LINE,
    Interval,
    Samples,
    are_edges,
    checked_range,
    equal_edges,
    given_edges,
)
from unsicher.fitting.distributions.scipy_shapes import ScipyShape, signature_in_scipy, unit_in_scipy
from unsicher.fitting.distributions.shapes import FunctionShape, Shape
from unsicher.fitting.distributions.starts import Starts
from unsicher.fitting.hints import Values
from unsicher.fitting.model.differentiating import FunctionModel
from unsicher.fitting.model.signature import signature_of
from unsicher.fitting.options import checked_options
from unsicher.fitting.result.fit import Fit
from unsicher.fitting.solving.estimate import Estimate
from unsicher.fitting.solving.minimum import listed
from unsicher.fitting.units.products import product_unit
from unsicher.measurement import access
from unsicher.measurement.hints import ArrayInput, ScalarOrText
from unsicher.units import Unit, unit_dimension

# A misfit is warned of if chance gives it less often than this. The summary tells of lesser ones.
_PLAIN_MISFIT = 1e-6
# Up to this count, a function is looked at for being a discrete distribution.
_MOST_COUNTS = 1000


class ScipyDistribution(Protocol):
    @property
    def cdf(self) -> Callable[..., object]: ...


def fit_distribution(
    density: str | Callable[..., object] | ScipyDistribution,
    samples: Values,
    start: object = None,
    *,
    range: tuple[ScalarOrText | None, ScalarOrText | None] | ArrayInput | None = None,
    bins: int | str | Values | None = None,
) -> Fit:
    """Fit a probability density to single events, such as decay times, by maximum likelihood.

    density: a function f(x, a, b, …), a formula or one of `scipy.stats`. It is normalised here, so it takes no overall
        factor. SciPy's `loc` is held, at 0 unless you give it, where it is an end of the support.
    start: a sequence, or a dict for some or all parameters; what is missing is estimated from the samples
    range: the (low, high) in which events could be recorded, with None for no end. By default it is the outer edges of
        `bins`, or else all of the density's own range, which the summary states.
    bins: their number or their edges; the density is integrated over each. By default every event counts by itself.

    Calling the result gives the normalised density. Its `x` and `y` are the histogram that `us.plot.fit` shows.

    >>> t = Measurement([0.3, 1.1, 0.6, 4.2, 2.5, 0.2, 1.9, 3.4, 3.8], unit="µs")
    >>> us.fit_distribution("exp(-t/tau)", t)["tau"]
    (2.0 ± 0.7) µs
    """
    if not callable(density) and not isinstance(density, str) and signature_in_scipy(density) is None:
        raise TypeError(
            "us.fit_distribution takes the density first, as a function, a formula or a distribution such as "
            "scipy.stats.norm, and then the samples, as in us.fit_distribution('exp(-x/tau)', times)."
        )
    given = Samples(samples)
    with np.errstate(all="ignore"):
        starts, units = _starts(density, given, start)
        ends, edges = _range_and_edges(range, bins, starts.shape, given)
        events = _events(starts.shape, given, edges)
        found = _found(events, starts, ends)
        if edges is not None:
            edges = np.unique(edges.clip(*found.density.ends))
        return _result(found, events, given, edges, units, range_moves=range is not None or are_edges(bins))


def _data(samples: Samples, x: Floats, y: Floats, y_errors: Jacobian, name: str = "probability density") -> Data:
    places = access.labelled(access.constant(x), samples.unit, samples.name)
    return checked_data(places, access.from_parts(y, y_errors, product_unit([(samples.unit, -1)]), name))


def _starts(density: object, samples: Samples, start: object) -> tuple[Starts, dict[str, Unit]]:
    """The shape with its start values, and the units that those have."""
    start = listed_or_named(start)
    x = samples.some(64)
    data = _data(samples, x, np.ones(x.size), Jacobian(x.shape))
    shape: Shape
    if (signature := signature_in_scipy(density)) is not None:
        units = {name: unit_in_scipy(name, samples.unit) for name in signature.names}
        whole = FunctionModel(signature, {}, data.layout, None, units)

        def numbers(start: ArrayInput | None) -> dict[str, float]:
            known = checked_starts(whole, data, by_name(whole.signature, {}, start, "start"), None)
            return {whole.names[position]: value for position, value in known.items()}

        if isinstance(start, list) and len(start) != len(signature.names):
            start = by_name(ScipyShape(signature, samples, data, numbers(None)).model.signature, {}, start, "start")
        shape = ScipyShape(signature, samples, data, named := numbers(start))
        return Starts(shape, samples, {i: named[name] for i, name in enumerate(shape.names) if name in named}), {}
    if isinstance(density, str) and density in common_models.__all__:
        density = getattr(common_models, density)
    assert isinstance(density, str) or callable(density)
    signature = signature_of(density, data, (), len(start) if isinstance(start, list) else None)
    if not signature.names:
        raise FitError("The density has no parameter to fit.")
    values = by_name(signature, {}, start, "start")
    given = units_of(values)
    shape = FunctionShape(signature, samples, data, given)
    starts = Starts(shape, samples, checked_starts(shape.model, data, values, None))
    if samples.unit is None and 0 <= samples.low <= samples.high < _MOST_COUNTS and not np.any(samples.values % 1):
        shape.notice_if_discrete(starts.usable(8))
    return starts, given


def _range_and_edges(
    given: object, bins: object, shape: Shape, samples: Samples
) -> tuple[Interval | None, Floats | None]:
    """The range is None if it has yet to be found."""
    if shape.is_discrete:
        _require_whole(samples)
        samples.step = 1.0
    ends = None if given is None else checked_range(given, samples)
    edges = given_edges(bins, samples) if are_edges(bins) else None
    if edges is not None:
        ends = ends or (edges[0], edges[-1])
        edges = np.union1d(edges, ends)
    if edges is None and bins is not None:
        edges = equal_edges(bins, samples, ends or WHOLE_LINE)
    if shape.support is not None:
        low, high = np.clip(ends or WHOLE_LINE, *shape.support)
        ends = (np.ceil(low) - 0.5, np.floor(high) + 0.5) if shape.is_discrete else (low, high)
    if edges is not None and shape.is_discrete:
        edges = np.append(np.ceil(edges[:-1]) - 0.5, np.floor(edges[-1]) + 0.5)
    if edges is not None and ends is not None:
        edges = np.unique(edges.clip(*ends))
    return ends and (float(ends[0]), float(ends[1])), edges


def _require_whole(samples: Samples) -> None:
    if unit_dimension(samples.unit):
        raise UnitError(f"A discrete distribution takes counts, but the samples are in {samples.unit}.")
    for index in np.flatnonzero(samples.values % 1)[:1]:
        raise FitError(
            f"A discrete distribution takes whole numbers, but that at index {index} is {samples.values[index]:g}."
        )


def _events(shape: Shape, samples: Samples, edges: Floats | None) -> Events:
    size = len(shape.names)
    if samples.size < size:
        raise FitError(f"Too few samples: {samples.size} cannot determine {size} parameters.")
    if size > 1 and samples.low == samples.high:
        raise FitError(f"All samples are equal, so they cannot determine {size} parameters.")
    if edges is None:
        return Events.counted(samples) if shape.is_discrete else Events.single(samples.values, samples)
    if edges.size - 1 <= size:
        raise FitError(f"Too few bins: {size} parameters need at least {size + 1}, and there are {edges.size - 1}.")
    return Events.binned(edges, samples)


def _found(events: Events, starts: Starts, ends: Interval | None) -> Maximum:
    def attempt(starts: Starts) -> Maximum:
        if ends is None:
            return maximum_on_natural_range(events, starts)
        return maximum(Density(starts.shape, ends), events, starts)

    shape, samples = starts.shape, starts.samples
    try:
        found = attempt(starts)
    except FitError as error:
        # A poor start is no reason to fail, but one that makes the density negative may be a mistake in either.
        if not starts.known or (starts.is_given and shape.values(samples.ordered, starts.guessed[0]).min() < 0):
            raise
        try:
            found = attempt(Starts(shape, samples, {}))
        except FitError:
            raise error from None
    p = found.optimum.p
    if (place := shape.negative_at(found.density.ends, p)) is not None:
        raise negative(samples, place, f"for the best fit, {listed(found.density, p)}")
    require_no_moving_step(found.density, p)
    return found


def _result(
    found: Maximum, events: Events, samples: Samples, edges: Floats | None, units: Mapping[str, Unit], range_moves: bool
) -> Fit:
    density, optimum = found.density, found.optimum
    size, is_binned = optimum.p.size, edges is not None
    shown = histogram(found, samples, edges)
    name = "events" if samples.name is None else f"events ({samples.name})"
    y_errors = Jacobian.of(Source(shown.heights, shown.u, Traits(f"histogram of {name}")))
    data = _data(samples, shown.middles, shown.heights, y_errors, "probability" + " density" * (not shown.is_discrete))

    doubts = [*checks.of_empty_ends(found, samples), *checks.of_near_edges(found, samples)]
    if not is_binned and not shown.is_discrete:
        doubts += checks.of_rounding(found, samples)
    parts = [
        Jacobian.of(Source(np.zeros(size), 1.0, Traits(name, joint=True))),
        influences.of_constants(found, samples),
    ]
    if (stated := samples.point_errors()) is not None and stated.is_uncertain[0]:
        if shown.is_discrete:
            raise FitError("A discrete distribution takes plain counts, without uncertainties. Pass their .value.")
        doubts += checks.of_own_errors(found, samples, stated.roots[0].own_u)
        if (shared := stated.shared(0)).terms:
            parts.append(influences.of_shared_errors(found, events, samples, shared, range_moves))
    if edges is None:
        test = checks.goodness_in_classes(found, samples)
    else:
        test = checks.goodness_in_bins(found, samples, edges, size)
    for doubt in doubts:
        warn(doubt, FitWarning)
    if not doubts and test is not None and test.p_value is not None and test.p_value < _PLAIN_MISFIT:
        warn(
            "The density does not describe the samples, so the parameters and their uncertainties mean little. Look "
            "at us.plot.fit(fit), and check the density, its range and the start values.",
            FitWarning,
        )
    estimate = Estimate(
        optimum=optimum,
        errors=combination((size,), [(1.0, part) for part in parts]),
        x=data.x_values,
        target=shown.heights,
        y_errors=y_errors,
        x_errors=[Jacobian(y_errors.shape)],
        options=checked_options(data, "auto", "stated", "ignore", "poisson"),
        dof=(samples.size if edges is None else edges.size - 2) - size,
        goodness=test if is_binned else None,
        scale="stated",
        is_normalised=True,
        own_errors={},
        objective=partial(events.likelihood, is_smooth=found.is_smooth),
        doubts=tuple(doubts),
    )
    bins = None if edges is None else edges.size - 1
    findings = Findings(samples.size, bins, shown, test, checks.outlier(found, samples), len(parts) > 2)
    return DistributionFit(density, data, estimate, density.shape.units(data, optimum.p, units), findings)
