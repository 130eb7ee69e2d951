"""When a least-squares result misleads, and what to do instead. Each check gives the text of a warning."""

import math
from collections.abc import Iterator

import numpy as np

from unsicher.core.matrices import row_norms
from unsicher.errors import FitError
from unsicher.fitting.data import Data
from unsicher.fitting.model.base import Model
from unsicher.fitting.solving.reweighting import State
from unsicher.fitting.solving.solution import Solution
from unsicher.fitting.solving.weight_bias import count_bias, few_readings, gain_in_matrix, reading_bias
from unsicher.fitting.weighting.counts import zero_counts
from unsicher.fitting.weighting.weights import Weighting
from unsicher.fitting.weighting.whitening import negligible

# A fit warns if the scatter is this many times the stated one, and chance gives that less often than this.
FAR_MORE = 3.0, 1e-3
# Who states an uncertainty for x alone has often left that of y to the scatter, so that is told sooner.
_FAR_MORE_THAN_X = 2.0, 1e-6
# Values to be averaged disagree at 3 sigma.
_DISAGREE = 1.0, 0.0027
# Beside a scatter this many times as large, shared errors leave values as good as plain numbers.
_BEYOND_ALL = 100.0
# A single reading may be this much noisier than the means beside it.
_SINGLE_READING = 3.0


def require_usable_errors(model: Model, data: Data, weighting: Weighting) -> None:
    _refuse_zero_counts(model, data, weighting)
    if (ellipses := weighting.errors.ellipses) and weighting.options.uses_covariance:
        # Without a random error, noise is added in both directions.
        is_noisy = weighting.errors.own_u(0, random=True)[ellipses.rows].any(axis=0)
        if np.count_nonzero(lines := ellipses.are_lines & is_noisy) > len(model.names):
            raise FitError(
                f"The complex points at index {_listed(data, lines)} are exact in one direction, and the model cannot "
                "meet that. Give both the size and the phase an uncertainty, or both the real and the imaginary part, "
                'or pass weights="equal".'
            )


def _refuse_zero_counts(model: Model, data: Data, weighting: Weighting) -> None:
    if not weighting.options.follows_errors or weighting.options.weights == "model":
        return
    for index in zero_counts(weighting.errors.series[0], weighting.errors.roots[0].own_u)[:1]:
        raise FitError(
            f"The count at index {data.layout.index(index)} is zero, and a count of zero has no uncertainty that least "
            f"squares could use. {model.for_counts}"
        )


def require_constraints_met(model: Model, data: Data, state: State) -> None:
    optimum = state.optimum
    if optimum.whitening.exact is None:
        return
    if optimum.projection.violates(optimum.residuals, optimum.whitening.apply(state.target)):
        if model.is_mean:
            raise FitError("Some of these values differ although they are exact, or fully correlated.")
        what = _exact(data, optimum.whitening.sigma)
        raise FitError(f'There are {what}, and the model cannot meet that. Give them one, or pass weights="equal".')


def _exact(data: Data, u: np.ndarray) -> str:
    return (
        f"points without an uncertainty (index {_listed(data, u == 0)})"
        if not u.all()
        else "exact combinations of points"
    )


def _listed(data: Data, points: np.ndarray) -> list[int | str]:
    return list(dict.fromkeys(data.layout.index(i) for i in np.flatnonzero(points)[:8]))


def of_weights(solution: Solution) -> list[str]:
    """Explicitly equal or given weights are beyond doubt."""
    if not solution.weighting.options.follows_errors or not any(solution.weighting.errors.is_uncertain):
        return []
    found = [of_constraints(solution) or of_points(solution.weighting, solution.data, solution.scale)]
    return [message for message in found if message] + of_biases(solution)


def of_points(weighting: Weighting, data: Data, scale: str) -> str | None:
    return _bare_points(weighting, data, scale) or _reference_point(weighting, data)


def of_biases(solution: Solution) -> list[str]:
    found = []
    if solution.tangent.dof:
        rough = few_readings(solution)
        gain = None if rough else gain_in_matrix(solution)
        found += [rough, gain or count_bias(solution) or reading_bias(solution)]
    return [message for message in found if message]


def of_constraints(solution: Solution) -> str | None:
    optimum = solution.optimum
    if optimum.whitening.exact is None:
        return None
    if solution.model.is_mean:
        pinned = optimum.projection.constraints and not optimum.whitening.sigma.all()
        return (
            "An exact value takes all the weight, so the mean is exact too. Give it an uncertainty." if pinned else None
        )
    if solution.weighting.constrains and optimum.whitening.sigma.all():
        return None  # they hold by construction, and the model has a parameter for them
    advice = " If all others were divided by such a point, leave it out." * (not optimum.whitening.sigma.all())
    what = _exact(solution.data, optimum.whitening.sigma)
    return f"Among the uncertain data there are {what}. The fit takes that as an exact constraint.{advice}"


def _bare_points(weighting: Weighting, data: Data, scale: str) -> str | None:
    """Points without a random error among points with one get too much weight, and their noise is hard to tell."""
    lacking, root = weighting.lacking, weighting.stated
    if np.count_nonzero(lacking) in (0, lacking.size) or (scale == "scatter" and not weighting.scales_own):
        return None
    own = root.own_u
    typical = np.median(weighting.errors.own_u(0, random=True)[~lacking])
    added = weighting.noise.size if weighting.noise else 0.0
    is_auto = weighting.options.scale == "auto"
    too_light = own < max(_SINGLE_READING * typical, added / FAR_MORE[0]) if is_auto else negligible(own, root.u)
    bare = lacking & ~_share_random_error(weighting) & too_light
    if not bare.any():
        return None
    how = (
        "Their noise was judged from their own residuals"
        if scale == "added"
        else ("They count as free of noise, and so act as exact constraints on the others")
    )
    return (
        f"The points at index {_listed(data, bare)} have no uncertainty of their own from noise, as the "
        f'others do. {how}, so they may have too much weight. State their noise, or use weights="equal".'
    )


def _reference_point(weighting: Weighting, data: Data) -> str | None:
    """Added noise keeps such a point from being a constraint, but does not know that all others have its reading."""
    if not weighting.lacking.all():
        return None
    y = weighting.errors.roots[0]
    exact = (y.u if y.is_mostly_linked else y.own_u) == 0
    if np.count_nonzero(exact) != 1 or exact.size < 3:
        return None
    return (
        f"The point at index {_listed(data, exact)} is exact, as y - y[0] makes one. The scatter cannot show "
        "the noise of a reading that all points share, so the uncertainty may be too small. Fit the raw readings, with "
        "a parameter for their offset or amplitude."
    )


def _share_random_error(weighting: Weighting) -> np.ndarray:
    """The points with a random error that only others without stated noise have too, as a value that comes twice."""
    root, lacking = weighting.errors.roots[0], weighting.lacking
    random = np.array([source is None or not source.traits.systematic for source in weighting.errors.shared_sources])
    sharing = np.zeros(lacking.size, dtype=bool)
    for matrix, is_random in zip(root[2:], np.split(random.astype(bool), [root.narrow.shape[1]]), strict=True):
        confined = is_random & (abs(matrix).T @ (1.0 * ~lacking) == 0)
        sharing |= abs(matrix) @ (1.0 * confined) > 0
    return sharing


def of_scatter(solution: Solution) -> Iterator[str]:
    """An explicit `scale` says that the user has dealt with the scatter."""
    weighting, test, dof = solution.weighting, solution.goodness, solution.tangent.dof
    if weighting.options.scale != "auto" or not dof:
        return
    is_mean, lacking = solution.model.is_mean, weighting.lacking
    if solution.scale == "added" and (apart := _groups_apart(solution)):
        yield apart
    if is_mean and test is None and weighting.noise and weighting.noise.size > _BEYOND_ALL * weighting.stated.u.max():
        yield (
            "The measurements disagree by far more than any of their stated errors, so the uncertainty of their mean "
            "comes from their scatter alone. If they are repeated readings, use us.from_readings."
        )
    if test is None or test.chance is None:
        return
    # Noise that was added explains the scatter, but not that of results which have nothing in common.
    are_separate = is_mean and not weighting.stated.has_shared and not weighting.stated.linked.shape[1]
    if weighting.noise and weighting.lacks_everywhere and not are_separate:
        return
    only_x = not weighting.errors.own_sources(0) and not lacking.any()
    excess = math.sqrt(test.least_chi2 / dof)
    limits = [_DISAGREE] if is_mean else [FAR_MORE, _FAR_MORE_THAN_X][: 1 + only_x]
    if not any(excess >= factor and test.chance < chance for factor, chance in limits):
        return
    if is_mean:
        effect = (
            "noise was added to cover that"
            if solution.scale == "added"
            else "the uncertainty of their mean is too small"
        )
        yield (
            f"The measurements disagree (χ²/dof = {test.least_chi2:.3g}/{dof}, p = {test.chance:.2g}), so {effect}. "
            'Look for a systematic error, or take the uncertainty from their scatter with scale="scatter".'
        )
        return
    start, remedy = (
        ("Only x has uncertainties of its own, and the", "Give y an uncertainty")
        if only_x
        else ("The", "Check the model and the uncertainties")
    )
    yield (
        f"{start} points scatter {excess:.0f} times as much as their uncertainties explain, so those of the result "
        f'are too small. {remedy}, or use scale="scatter".'
    )


def _groups_apart(solution: Solution) -> str | None:
    """Added noise can hide that groups of points lie much further apart than their shared errors allow."""
    weighting, tangent = solution.weighting, solution.tangent
    # A gain misses the few readings that are zero, which makes no group of the others.
    most = 0.99 * np.count_nonzero(weighting.used)
    reached = (each for each in weighting.whole.broad.T != 0 if 0 < np.count_nonzero(each) < most)
    groups = list({each.tobytes(): each for each in reached}.values())
    if not groups:
        return None
    # Let each group have any offset and any gain, and see by Fisher's F whether that explains the scatter.
    whitening, used = weighting.whole.whitening(), weighting.used
    basis = np.linalg.qr(whitening.apply(tangent.directions * used[:, None]))[0]
    shifts = whitening.apply(np.array([*groups, *(group * tangent.fitted[0] for group in groups)]).T)
    shifts /= np.maximum(row_norms(shifts.T), np.finfo(float).tiny)
    residuals = whitening.apply(tangent.residuals * used)
    directions, sizes, _ = np.linalg.svd(shifts - basis @ (basis.T @ shifts), full_matrices=False)
    between = directions[:, sizes > 1e-6].T @ residuals
    within = residuals @ residuals - np.sum((basis.T @ residuals) ** 2) - between @ between
    if not 0 < between.size < tangent.dof:
        return None
    ratio = between @ between / between.size / max(float(within) / (tangent.dof - between.size), 1e-30)
    if ratio < FAR_MORE[0] ** 2:
        return None
    from scipy.special import fdtrc

    if fdtrc(between.size, tangent.dof - between.size, ratio) > FAR_MORE[1]:
        return None
    return (
        "Groups of points that share an error, such as one instrument's readings, disagree by far more than those "
        "errors allow. That was taken for noise, so the uncertainty is too small. Check the instruments and the model."
    )
