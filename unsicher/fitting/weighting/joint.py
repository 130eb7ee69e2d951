"""The weights of a joint fit. Each part is weighted as it would be alone, and the roots are put together."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from unsicher.core.floats import Floats, Indices
from unsicher.core.jacobian import Jacobian
from unsicher.core.matrices import dense, rms, row_norms
from unsicher.fitting.options import FitOptions
from unsicher.fitting.weighting.error_law import ErrorLaw
from unsicher.fitting.weighting.noise import Noise
from unsicher.fitting.weighting.part_errors import PartErrors, StackedErrors, joined
from unsicher.fitting.weighting.root import Root
from unsicher.fitting.weighting.weights import Tangent, Weighting
from unsicher.fitting.weighting.whitening import Whitening

# Stand-ins for missing own errors, as shares of a part's shared ones and of its values. `Whitening` would take them
# from the other parts, whose units may differ.
_OF_SHARED, _OF_VALUES = 1e-4, 1e-10


class Block(NamedTuple):
    """A part or the priors: its points, its parameters, and its errors of y and of each predictor."""

    rows: slice
    columns: Indices
    series: Sequence[Jacobian]


class JointWeighting(Weighting):
    """`parts` has a weighting for each block of points, and `tangents` what each last saw of the fit."""

    def __init__(
        self,
        errors: StackedErrors,
        readings: Sequence[Floats],
        options: FitOptions,
        blocks: Sequence[Block],
        unfelt: float,
    ) -> None:
        """The last block is that of the priors. `unfelt` is the share of the design that is lost in its rounding."""
        super().__init__(errors, readings, options)
        self.depends_on_result, self._blocks, self._unfelt = True, blocks, unfelt
        self._errors = [PartErrors(errors, block.rows, block.series) for block in blocks]
        self.parts = [self._part(each) for each in self._errors[:-1]]
        self.tangents: list[Tangent] = []
        self.weighted_parts: list[Root] = []
        priors = self._errors[-1]
        self._priors = priors.roots[0] if options.weights in ("full", "diagonal") else priors.with_offsets_apart[0][0]
        self._first = [*map(_first_root, self.parts), _with_stand_ins(self._priors, np.ones(priors.size))]

    def _part(self, errors: PartErrors) -> Weighting:
        given = self.options.given_weights
        options = replace(self.options, given_weights=None if given is None else given[errors.rows])
        part = Weighting(errors, [each[errors.rows] for each in self.readings[: len(errors.series)]], options)
        if not errors.has_own and options.scale != "stated":
            part.adjusts = "noise"
        return part

    def first(self) -> Whitening:
        return self._whitening(joined(self._first, self._errors)) if self.options.follows_errors else super().first()

    @property
    def tested(self) -> Root:
        has_own = all(part.errors.can_be_tested for part in self.parts)
        return self.stated if self.lacks_everywhere and has_own and self.noise else self.whole

    @property
    def lacks_everywhere(self) -> bool:
        return all(part.lacks_everywhere for part in self.parts)

    @property
    def scaled_points(self) -> np.ndarray:
        """Those whose own errors a factor from the scatter applies to."""
        scaled = [np.full(part.errors.size, part.adjusts is None) for part in self.parts]
        return np.concatenate([*scaled, np.zeros(self._errors[-1].size, dtype=bool)])

    def of_scaled_points(self, tangent: Tangent) -> tuple[Root, Tangent]:
        """With all other points cut loose. A wide prior is met whatever the scatter, and would make that look small."""
        if (scaled := self.scaled_points).all():
            return self.weighted, tangent
        root = self.weighted.scaled(scaled.astype(float))
        root = root.with_noise(np.where(scaled, 0.0, root.u.max() or 1.0))
        design, used = dense(tangent.design) * scaled[:, None], scaled & self.used
        factor = _felt_directions(design * (used / root.whitening().scale)[:, None], self._unfelt)
        dof = int(np.count_nonzero(used)) - factor.shape[1]
        return root, tangent._replace(design=design, factor=factor, residuals=tangent.residuals * scaled, dof=dof)

    def renew(self, tangent: Tangent, tolerance: float | None) -> None:
        self.tangents = [self._tangent_of(index, tangent) for index in range(len(self.parts))]
        self._renew_parts(tolerance)
        if self.adjusts == "scale" and tolerance is not None:
            root, own = self.of_scaled_points(tangent)
            if own.dof <= 0:
                return
            change = self.misfit(root, own).matching(root.with_own_scaled, 1.0, 1e-9, own.dof)
            self.own_scale = max(self.own_scale * change, 1e-9)
            for part in (part for part in self.parts if part.adjusts is None):
                part.own_scale = self.own_scale
            self._renew_parts(None)

    def _renew_parts(self, tolerance: float | None) -> None:
        for part, tangent in zip(self.parts, self.tangents, strict=True):
            part.renew(tangent, tolerance)
        parts, priors, errors = self.parts, self._priors, self._errors
        self.weighted_parts = [_with_stand_ins(part.weighted, part.readings[0]) for part in parts]
        self.weighted = joined([*self.weighted_parts, self._first[-1]], errors)
        self.stated = joined([*(part.stated for part in parts), priors], errors)
        self.whole = self.weighted
        if any(part.whole is not part.weighted for part in parts):
            wholes = [_with_stand_ins(part.whole, part.readings[0]) for part in parts]
            self.whole = joined([*wholes, self._first[-1]], errors)
        if any(self.errors.is_uncertain[1:]):
            self.roots = [
                joined([*(_series(part.roots, which) for part in parts), _series(self._first[-1:], which)], errors)
                for which in range(len(self.readings))
            ]
        none = np.zeros(errors[-1].size)
        self.lacking = np.concatenate([*(part.lacking for part in parts), none > 0])
        noise = np.concatenate([*(part.noise.u if part.noise else np.zeros(part.errors.size) for part in parts), none])
        self.noise = Noise(1.0, Root.independent(noise)) if noise.any() else None

    def _tangent_of(self, index: int, tangent: Tangent) -> Tangent:
        """With all parameters free to follow this part alone, so that a disagreement does not pass for its noise."""
        (rows, columns, series), part = self._blocks[index], self.parts[index]
        design, residuals = dense(tangent.design[rows])[:, columns], tangent.residuals[rows]
        factor = _felt_directions(design * (part.used / self._first[index].lone)[:, None], self._unfelt)
        factors = [each[rows] if isinstance(each, np.ndarray) else each for each in tangent.factors[: len(series)]]
        fitted = [each[rows] for each in tangent.fitted[: len(series)]]
        return Tangent(fitted, factors, design, factor, residuals, part.used_count - factor.shape[1])

    def law(self, which: int, u: Floats, tangent: Tangent, only_evident: bool = False) -> ErrorLaw | None:
        laws = [
            (block.rows, law)
            for block, part, own in zip(self._blocks, self.parts, self.tangents, strict=False)
            if which < len(block.series) and (law := part.law(which, u[block.rows], own, only_evident))
        ]

        def joint_law(values: Floats) -> Floats:
            found = np.ones(values.size)
            for rows, law in laws:
                found[rows] = law(values[rows])
            return found

        return joint_law if laws else None


def _felt_directions(whitened: Floats, unfelt: float) -> Floats:
    """As `Tangent.factor`, for some points that need not determine all parameters."""
    lengths = row_norms(whitened.T)
    lengths = np.where(lengths > 0, lengths, np.inf)
    _, sizes, right = np.linalg.svd(whitened / lengths, full_matrices=False)
    felt = sizes > unfelt * sizes.max()
    factor: Floats = right[felt].T / sizes[felt] / lengths[:, None]
    return factor


def _series(roots: Sequence[Root], which: int) -> Root:
    return roots[which] if which < len(roots) else roots[0].scaled(0.0)


def _first_root(part: Weighting) -> Root:
    """Without own errors, the steps from point to point tell roughly how large the noise is."""
    root, (y, x) = part.errors.roots[0], part.readings[:2]
    if root.own_u.all():
        return Root.independent(root.own_u)
    steps = np.diff(y[np.argsort(x, kind="stable")])
    return Root.independent(np.full(y.size, (rms(steps) if steps.size else 0.0) or rms(root.u) or rms(y) or 1.0))


def _with_stand_ins(root: Root, values: Floats) -> Root:
    if not values.size or root.own_u.any():
        return root
    return root.with_noise(np.full(values.size, _OF_SHARED * root.u.min() or _OF_VALUES * (rms(values) or 1.0)))
