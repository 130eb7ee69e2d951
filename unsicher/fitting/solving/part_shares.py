"""What each part has of a joint minimum, and whether the parts and the priors agree."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from unsicher.core.floats import Floats
from unsicher.core.jacobian import Jacobian, combination
from unsicher.core.matrices import dense, rms, triangular_root
from unsicher.core.shares import effective_dof, unwidened
from unsicher.core.variance import covariance_root
from unsicher.fitting.model.joint import JointModel
from unsicher.fitting.solving.chances import chi2_tail
from unsicher.fitting.solving.doubts import FAR_MORE
from unsicher.fitting.solving.estimate import Estimate
from unsicher.fitting.solving.minimum import Optimum
from unsicher.fitting.solving.projection import Projection
from unsicher.fitting.solving.solution import Solution
from unsicher.fitting.solving.weight_bias import TOLERATED_SHORTFALL
from unsicher.fitting.weighting.joint import JointWeighting
from unsicher.fitting.weighting.root import Root
from unsicher.fitting.weighting.whitening import Whitening

# Parts disagree if chance puts any of them this far from the others less often than this.
_UNLIKELY = 0.001
# Of a direction among the parameters, the other parts know nothing if they have less than this share.
_UNKNOWN = 1e-8


class _OfPart(Projection):
    """The rows of `factor` and `basis` that belong to one part. It solves nothing."""

    def __init__(self, factor: Floats, basis: Floats, constraints: int, exact: np.ndarray | None) -> None:
        self.factor, self.basis, self.constraints, self.exact = factor, basis, constraints, exact


class Say(NamedTuple):
    """A block's share of what the whole fit knows, for each direction among the parameters that it feels."""

    shares: Floats
    # The effect of each direction on the points, and the whitened residuals along it.
    design: Floats
    misses: Floats
    # The matrix from the block's residuals to `misses`.
    reads: Floats

    @staticmethod
    def of(design: Floats, factor: Floats, residuals: Floats, whitening: Whitening) -> "Say":
        """`design` and `factor` are the block's rows and parameters of those of the whole."""
        design = design @ triangular_root(factor)
        left, sizes, right = np.linalg.svd(whitening.apply(design), full_matrices=False)
        felt = sizes > 1e-9 * sizes.max(initial=0)
        shares, left = np.minimum(sizes[felt] ** 2, 1), left[:, felt]
        return Say(shares, design @ right[felt].T, whitening.apply(residuals) @ left, whitening.transposed(left).T)

    @property
    def tested(self) -> np.ndarray:
        """The directions that the other blocks know something of."""
        return self.shares < 1 - _UNKNOWN


class Share(NamedTuple):
    """`optimum` is in the part's own parameters, and whitened by the covariance of its own points."""

    optimum: Optimum
    dof: int
    say: Say


def shares_of(
    model: JointModel, optimum: Optimum, residuals: Floats, roots: Sequence[Root | None], used: np.ndarray
) -> list[Share]:
    """Of each part, whose covariance is in `roots` if the weights stand for one."""
    shares, whole = [], optimum.projection
    # What a bound holds back is no disagreement.
    free = residuals - optimum.design @ optimum.free_step
    for part, root in zip(model.parts, roots, strict=True):
        design, misses = (
            part.block(optimum.design) * used[part.rows, None],
            residuals[part.rows] * used[part.rows],
        )
        whitening = root.whitening() if root else Whitening(optimum.whitening.scale[part.rows])
        say = Say.of(
            design, whole.factor[part.columns, whole.constraints :], free[part.rows] * used[part.rows], whitening
        )
        factor = part.factors[:, None] * whole.factor[part.columns]
        projection = _OfPart(factor, whitening.apply(say.design), whole.constraints, whitening.exact)
        own = Optimum(
            part.own(optimum.p),
            optimum.values[part.rows],
            whitening,
            projection,
            whitening.apply(misses),
            design / part.factors,
        )
        shares.append(Share(own, max(round(int(used[part.rows].sum()) - float(say.shares.sum())), 0), say))
    return shares


def disagreement(model: JointModel, optimum: Optimum, shares: Sequence[Share], errors: Jacobian) -> str | None:
    """χ² hardly shows it, as it is a few degrees of freedom among many. Here each block may have its own parameters.

    `errors` are those of y − model.
    """
    whole, rows, priors = optimum.projection, model.prior_rows, model.priors
    if whole.constraints:
        return None
    says = {part.label: share.say for part, share in zip(model.parts, shares, strict=True) if part.label}
    if priors.target.size:
        misses = priors.target - optimum.values[rows] - priors.matrix @ optimum.free_step[priors.columns]
        says[""] = Say.of(priors.matrix, whole.factor[priors.columns], misses, Whitening(np.ones(misses.size)))
    chances = {}
    for label, say in says.items():
        tested = say.tested
        gain, dof = float(np.sum(say.misses[tested] ** 2 / (1 - say.shares[tested]))), int(tested.sum())
        # Errors that are too small everywhere are no disagreement.
        spread = max((optimum.chi2 - gain) / (whole.dof - dof), 1.0) if whole.dof > dof else 1.0
        if (chance := chi2_tail(gain / spread, dof)) is not None:
            chances[label] = chance, -gain / spread, spread
    places = {part.label: part.rows for part in model.parts} | {"": rows}
    for label, (chance, _, spread) in sorted(chances.items(), key=lambda item: item[1]):
        if chance * len(chances) > _UNLIKELY:
            break
        chance = max(chance, _chance_under_all_errors(says[label], places[label], optimum, errors, spread))
        if chance * len(chances) <= _UNLIKELY:
            return _disagrees(model, label, chance)
    return None


def _chance_under_all_errors(say: Say, rows: slice, optimum: Optimum, errors: Jacobian, spread: float) -> float:
    """The weights know nothing of uncertain constants, nor that an uncertainty may come from a few readings."""
    from scipy.special import fdtrc

    misses, reads = say.misses[say.tested], np.zeros((np.count_nonzero(say.tested), errors.size))
    reads[:, rows] = say.reads[say.tested]
    followed = reads[:, rows] @ dense(optimum.design[rows]) @ optimum.projection.factor
    of_parameters = errors.mapped(optimum.rows, optimum.p.shape).mapped(followed, misses.shape)
    of_misses = combination(misses.shape, [(1.0, errors.mapped(reads, misses.shape)), (-1.0, of_parameters)])
    root = dense(covariance_root(unwidened(of_misses)))
    gain = float(np.sum(np.linalg.lstsq(root, misses)[0] ** 2)) / spread
    if math.isfinite(dof := float(effective_dof(of_misses).min())):
        return float(fdtrc(misses.size, dof, gain / misses.size))
    return chi2_tail(gain, misses.size) or 0.0


def _disagrees(model: JointModel, label: str, chance: float) -> str:
    who = f"P{label[1:]} disagrees with the rest about what they share"
    if not label:
        names = [model.names[column] for column in model.priors.columns]
        who = f"The prior of {names[0]} disagrees" if len(names) == 1 else f"The priors of {', '.join(names)} disagree"
        who += " with the data"
    remedy = "Make that parameter separate, or look" if label else "Look"
    return (
        f"{who} (p = {chance:.1g}), so the result is a compromise with too small an uncertainty. {remedy} for a "
        "systematic error."
    )


def few_points(model: JointModel, solution: Solution, weighting: JointWeighting) -> str | None:
    """A part whose points happen to agree gets too much weight, and makes the result look certain."""
    noises = []
    for part, own, tangent in zip(model.parts, weighting.parts, weighting.tangents, strict=True):
        if own.noise and own.noise.size:
            # A little noise on top of stated errors is poorly known, but the weights follow the sum.
            u = own.whole.own_u
            noises.append((part, u, min(own.noise.dof * (rms(u) / rms(own.noise.u)) ** 4, tangent.dof)))
    # The shortfall is at most 4/dof.
    if not noises or min(dof for _, _, dof in noises) * TOLERATED_SHORTFALL > 4:
        return None
    shortfall = np.zeros(len(model.names))
    for part, u, dof in noises:
        share = np.minimum(np.sum((solution.influence[:, part.rows] * u) ** 2, axis=1), 1)
        shortfall += 4 * share * (1 - share) / max(dof, 1)
    if shortfall.max() <= TOLERATED_SHORTFALL:
        return None
    return (
        "The noise of each part comes from a few points, so the weights are partly chance and the uncertainty of "
        f"{model.names[int(shortfall.argmax())]} is too small. State the uncertainties, or if all parts scatter alike, "
        'use weights="equal".'
    )


def repeated_point(model: JointModel, of_y: Root, y: Floats) -> str | None:
    """A measurement that two parts have cannot miss their curves by different amounts, which ties these together."""
    if len(model.parts) < 2 or not (candidates := (of_y.lone == 0) & ((u := of_y.u) > 0)).any():
        return None
    # Points whose errors are the same but for a factor have the same multiple of u in any draw of the inputs.
    random = np.random.default_rng(0)
    draw = sum(matrix @ random.normal(size=matrix.shape[1]) for matrix in of_y[1:])
    marks = (np.array([draw, y]) / np.where(candidates, u, np.inf)).astype(np.float32)
    seen: dict[tuple[float, ...], int] = {}
    for part in model.parts:
        points = part.rows.start + np.flatnonzero(candidates[part.rows])
        # Those that are alike within a part just have nothing but a shared error.
        _, first, counts = np.unique(np.abs(marks[0, points]), return_index=True, return_counts=True)
        for point in np.sort(points[first[counts == 1]]).tolist():
            if (earlier := seen.setdefault(tuple(marks[:, point].tolist()), point)) != point:
                return (
                    f"y at index {model.index(point)} is the same measurement as at index {model.index(earlier)}. The "
                    "fit makes both curves agree there, which distorts the result. Give each point to one part only."
                )
    return None


def too_much_scatter(model: JointModel, parts: Sequence[Estimate]) -> str | None:
    """Among many parts, χ² of the whole does not show that of one."""
    for part, estimate in zip(model.parts, parts, strict=True):
        test, excess, chance = estimate.goodness, *FAR_MORE
        if estimate.scale != "stated" or test is None or test.chance is None or test.chance > chance / len(parts):
            continue
        if (found := math.sqrt(test.chi2 / estimate.dof)) >= excess:
            return (
                f"The points of {part.label} scatter {found:.0f} times as much as their uncertainties explain, so "
                "those of the result are too small. Check its model and its uncertainties."
            )
    return None
