"""The first minimum of a model that the user wrote: from start values, or from several that the data suggest."""

import copy
import itertools
import math
from collections.abc import Mapping, Sequence
from contextlib import suppress

import numpy as np

from unsicher.core.floats import Floats
from unsicher.errors import FitError
from unsicher.fitting.model.differentiating import FunctionModel
from unsicher.fitting.model.guess import Guess
from unsicher.fitting.solving.minimum import Bounds, Optimum, Squares, descend, minimise, require_finite, solve_linear
from unsicher.fitting.start_values.scan import Scan
from unsicher.fitting.weighting.factoring import MANY_POINTS
from unsicher.fitting.weighting.whitening import Whitening

_SAMPLE = 600
_TRIED = 6
_REHEARSED_SHARE, _MOST_LEVERAGE = 20, 0.1
# Of sines and their squares, in radians and in degrees.
_PERIODS = (2 * math.pi, math.pi, 360.0, 180.0)


def first_minimum(
    model: FunctionModel, known: Mapping[int, float], bounds: Bounds | None, guess: Guess | None, squares: Squares
) -> Optimum:
    with np.errstate(all="ignore"):
        if len(known) < len(model.names):
            return _searched(model, squares, known, bounds, guess)
        start = np.array([known[position] for position in range(len(known))])
        values = model.values(squares.x, start)
        require_finite(model, start, values, np.zeros(0), "at the start,")
        try:
            return minimise(squares, _rehearsed(squares, start, values, bounds), bounds)
        except FitError:
            for kept in (known, {}):
                with suppress(FitError):
                    return _searched(model, squares, kept, bounds, guess)
            raise


def _rehearsed(squares: Squares, start: Floats, values: Floats, bounds: Bounds | None) -> Floats:
    """With many points, the first steps are taken on some of them. `values` are those at the start."""
    if values.size < MANY_POINTS or type(squares) is not Squares or squares.whitening_to_start.exact is not None:
        return start
    chosen = np.random.default_rng(0).integers(values.size, size=values.size // _REHEARSED_SHARE)
    x, weights = [each.reshape(-1)[chosen] for each in squares.x], Whitening(squares.whitening_to_start.scale[chosen])
    with suppress(Exception):  # the model may hold arrays of the full length
        model = copy.copy(squares.model)
        if np.array_equal(model.values(x, start), values[chosen]):
            found = minimise(Squares(model, x, squares.target[chosen], weights), start, bounds)
            # What rests on a few of the chosen points, as a narrow peak does, may have run astray.
            return found.p if found.leverages.max() < _MOST_LEVERAGE else start
    return start


def _searched(
    model: FunctionModel, squares: Squares, known: Mapping[int, float], bounds: Bounds | None, guess: Guess | None
) -> Optimum:
    sample = _sample(model, squares)
    scan = Scan(sample, known, bounds)
    if len(scan.linear) == len(model.names) and _is_linear(model, squares):
        model.is_linear = True
        if type(squares) is Squares:
            return minimise(squares, np.zeros(len(model.names)), bounds)
    starts = []
    if guess is not None:
        guesses = guess(squares.x[0].reshape(-1), squares.target)
        starts = scan.from_guesses([{i: each[n] for i, n in enumerate(model.names) if n in each} for each in guesses])
        if starts:
            with suppress(FitError):
                return _best_minimum(squares, sample, starts, bounds, known)
    starts = scan.searched()
    if not starts:
        for x in scan.hopeless_points()[:1]:
            raise FitError(f"The model is not finite at x = {x:g} for any start that was tried. Leave that point out.")
        raise FitError(
            "The model is not finite, or does not change with its parameters, at any start that was tried. Check the "
            f"formula, or give start values for {', '.join(model.names)}."
        )
    try:
        return _best_minimum(squares, sample, starts, bounds, known)
    except FitError:
        with suppress(FitError):
            return _best_minimum(squares, sample, scan.scattered() if len(scan.open) > 1 else [], bounds, known)
        raise


def _is_linear(model: FunctionModel, squares: Squares) -> bool:
    """Whether the linear solution is what the model itself gives there."""
    if not np.isfinite(model.values(squares.x, np.zeros(len(model.names)))).all():
        return False
    optimum = solve_linear(Squares(model, squares.x, squares.target, squares.whitening_to_start))
    size = np.abs(model.design(squares.x, optimum.p) * optimum.p).max()
    agrees = np.abs(model.values(squares.x, optimum.p) - optimum.values).max() <= 1e-12 * size
    return bool(agrees) and model.is_differentiated_exactly


def _sample(model: FunctionModel, squares: Squares) -> Squares:
    """A cheaper problem with about the same minima: fewer points, and no units if they convert nothing."""
    x, target, sigma = squares.x, squares.target, squares.whitening_to_start.sigma
    sigma = np.maximum(sigma, sigma.min(where=sigma > 0, initial=np.inf) if sigma.any() else 1.0)
    trials = np.random.default_rng(0).choice([1.3, 0.7, np.ptp(x[0]) / 3, x[0].mean()], (8, len(model.names)))
    quick = model
    with suppress(Exception):
        bare = model.on_plain_numbers()
        if all(np.allclose(bare.values(x, p), model.values(x, p), 1e-9, 0, equal_nan=True) for p in trials):
            quick = bare
    if target.size > _SAMPLE:
        # A narrow peak must be among the points.
        chosen = np.random.default_rng(0).choice(target.size, _SAMPLE, replace=False)
        chosen = np.union1d(chosen, np.argsort(np.abs(target - np.median(target)))[-_SAMPLE // 20 :])
        few = [each.reshape(-1)[chosen] for each in x]
        with suppress(Exception):  # the model may hold arrays of the full length
            if all(
                np.allclose(quick.values(few, p), quick.values(x, p)[chosen], 1e-9, 0, equal_nan=True)
                for p in trials[:2]
            ):
                return Squares(quick, few, target[chosen], Whitening(sigma[chosen]))
    return Squares(quick, x, target, Whitening(sigma))


def _best_minimum(
    squares: Squares, sample: Squares, starts: Sequence[Floats], bounds: Bounds | None, known: Mapping[int, float]
) -> Optimum:
    ends: list[tuple[float, Floats]] = []
    for start in starts[:_TRIED]:
        with suppress(FitError):
            p = descend(sample, start, bounds, 1e-6, most=100)
            cost = float(np.sum(sample.residuals(p) ** 2))
            # Of equal minima, such as a frequency and its aliases, the first stays.
            if not any(math.isclose(cost, other, rel_tol=1e-4) for other, _ in ends):
                ends.append((cost, p))
    ends.sort(key=lambda end: end[0])
    failures = []
    for cost, p in ends:
        # A minimum that is plainly worse than one that failed is no answer.
        if cost <= ends[0][0] * (1 + 4 / max(sample.target.size - p.size, 1)):
            try:
                optimum = minimise(squares, squares.feasible(p, bounds), bounds)
                usual = _usual(sample, optimum.p, bounds, known)
                return optimum if usual is optimum.p else minimise(squares, usual, bounds)
            except FitError as error:
                failures.append(error)
    raise failures[0] if failures else FitError("The fit did not converge from any start. Give start values.")


def _usual(sample: Squares, p: Floats, bounds: Bounds | None, known: Mapping[int, float]) -> Floats:
    """Of values that give the same curve, the usual ones: positive widths and amplitudes, and phases near zero."""
    values = sample.model.values(sample.x, p)

    def changed(changes: Mapping[int, float]) -> Floats:
        other = p.copy()
        other[list(changes)] = list(changes.values())
        allowed = bounds is None or np.all((bounds[0] <= other) & (other <= bounds[1]))
        same = allowed and np.abs(sample.model.values(sample.x, other) - values).max() <= 1e-11 * np.ptp(values)
        return other if same else p

    estimated = [i for i in range(p.size) if i not in known]
    for i in (i for i in range(p.size) if p[i] < 0 <= known.get(i, 0)):
        p = changed({i: -p[i]})
        for j in (j for j in range(p.size) if j != i):
            partners = [-p[j]] if p[j] < 0 <= known.get(j, 0) else []
            for partner in partners + [p[j] + math.pi, math.pi - p[j], 2 * math.pi - p[j]] * (j in estimated):
                p = changed({i: -p[i], j: partner}) if p[i] < 0 else p
    for i, period in itertools.product(estimated, _PERIODS):
        p = changed({i: math.remainder(p[i], period)}) if abs(p[i]) > period / 2 else p
    return p
