"""The one model for fits and means: generalised least squares under C = J̃ Σ J̃ᵀ + s² D.

J̃ holds the effect of every input of x and y on y − f(x), taken at the fitted values, and s² D is noise that nobody
stated. Both depend on the result, so they are renewed from round to round.
"""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from unsicher.core.floats import Floats, Numbers
from unsicher.core.matrices import Matrix, dense, rms
from unsicher.fitting.options import FitOptions
from unsicher.fitting.weighting.counts import count_growth
from unsicher.fitting.weighting.error_law import ErrorLaw, complex_error_law, error_law
from unsicher.fitting.weighting.gains import Gains, Series
from unsicher.fitting.weighting.misfit import Misfit
from unsicher.fitting.weighting.noise import TRACE, Noise, NoiseSearch, lacking_noise
from unsicher.fitting.weighting.noise_patterns import Patterns, noise_patterns
from unsicher.fitting.weighting.point_errors import PointErrors
from unsicher.fitting.weighting.root import Root
from unsicher.fitting.weighting.whitening import Whitening

# Scatter below this share of the values is rounding.
_ROUNDING = 1e-14


class Tangent(NamedTuple):
    """The fit as it stands, linearised. Lists have an entry for y and then for each predictor."""

    fitted: list[Floats]
    # How a residual changes with each series.
    factors: list[Numbers]
    design: Matrix
    # A root of the parameters' covariance under the last weights.
    factor: Floats
    residuals: Floats
    dof: int

    @property
    def directions(self) -> Floats:
        """Columns that are orthogonal under the last weights span the same space, and keep more digits."""
        directions: Floats = (self.factor.T @ dense(self.design).T).T
        return directions


class Weighting:
    """`adjusts` says what the scatter may change: "noise" for the added one, "scale" for a factor, or None.

    After `renew`, `stated` is the root of the stated covariance, and `whole` has that change in it. `roots` has the
    series one by one as they set the weights, and `weighted` is their sum.
    """

    def __init__(self, errors: PointErrors, readings: Sequence[Floats], options: FitOptions) -> None:
        self.errors, self.readings, self.options = errors, readings, options
        self.adjusts = "noise" if options.scale == "auto" else None
        self.constrains = False  # as in `Whitening`
        self.used = np.ones(errors.size, dtype=bool) if options.given_weights is None else options.given_weights > 0
        self.used_count = int(np.count_nonzero(self.used))
        self.uses_all = self.used_count == errors.size
        self.roots = errors.roots
        self.stated = self.whole = self.weighted = errors.roots[0]
        self.own_scale = 1.0
        self.noise: Noise | None = None
        self.lacking = np.zeros(errors.size, dtype=bool)
        # Whether the points have errors of their own that a factor can bring to the size of the scatter.
        self.scales_own = errors.has_own
        self.laws: dict[int, ErrorLaw | None] = {}
        self._apart, self._sources = errors.with_offsets_apart
        self._gains: dict[int, Gains] = {}
        self._has_begun = False

    @cached_property
    def depends_on_result(self) -> bool:
        errors = self.errors
        if any(errors.is_uncertain[1:]) or errors.roots[0].has_shared or self.options.weights == "model":
            return any(errors.is_uncertain)
        return any(source.traits.systematic for source in errors.own_sources(0)) or not self.uses_all

    def first(self) -> Whitening:
        """The weights as far as they are known before the result is."""
        y, given = self.errors.roots[0], self.options.given_weights
        follows_y = self.options.follows_errors and self.errors.is_uncertain[0]
        if follows_y and not self.depends_on_result:
            return self._whitening(y)
        equal = np.ones(self.errors.size)
        if not follows_y:
            with np.errstate(divide="ignore"):
                return Whitening(equal if given is None else given**-0.5)
        if not y.own_u.all():
            return Whitening(equal)
        # Of the shared errors, only plain offsets are sure not to contain the residuals.
        effects = np.abs(y.broad)
        offsets = np.all((effects == 0) | (effects == effects.max(axis=0, initial=0)), axis=0)
        whitening = self._whitening(y.without_shared._replace(broad=y.broad[:, offsets]))
        return whitening if whitening.exact is None else Whitening(equal)

    @property
    def tested(self) -> Root:
        """The covariance that χ² tests.

        Noise that was added to only some points is a part of it, or these would pass for exact beside the others.
        """
        stated, lacking = self.stated, self.lacking
        if self.whole is stated:
            return stated
        is_partial = not self.lacks_everywhere
        return self.whole if (is_partial and stated.has_shared) or not stated.own_u[lacking].all() else stated

    @property
    def lacks_everywhere(self) -> bool:
        return bool(self.lacking[self.used].all())

    def whitening(self) -> Whitening:
        return self._whitening(self.weighted)

    def _whitening(self, root: Root) -> Whitening:
        return Whitening(root.u) if self.options.weights == "diagonal" else root.whitening(self.constrains)

    def renew(self, tangent: Tangent, tolerance: float | None) -> None:
        """With a `tolerance`, in its own standard deviations, what the scatter adjusts is estimated again."""
        self._learn(tangent)
        as_read = [self._with_own_at(i, root, tangent) for i, root in enumerate(self.errors.roots)]
        moved = [self._with_shared_at(i, root, tangent) for i, root in enumerate(as_read)]
        roots = as_read if self.options.weights in ("full", "diagonal") else moved
        self.stated = self._sum(moved, tangent)
        weighted = self.stated if roots is moved else self._sum(roots, tangent)
        if tolerance is not None and tangent.dof > 0:
            if self.adjusts == "noise" and self.lacking.any():
                self._estimate_noise(tangent, tolerance)
            elif self.adjusts == "scale":
                self._match_scatter(weighted, tangent)
        self.roots = [self._adjusted(root, is_y=not i) for i, root in enumerate(roots)]
        self.whole = self._adjusted(self.stated)
        self.weighted = self.whole if roots is moved else self._adjusted(weighted)

    def _adjusted(self, root: Root, is_y: bool = True) -> Root:
        root = root if self.own_scale == 1 else root.with_own_scaled(self.own_scale)
        return self.noise.added_to(root, self.noise.size * is_y) if self.noise else root

    def _sum(self, roots: Sequence[Root], tangent: Tangent) -> Root:
        kept = [i for i, uncertain in enumerate(self.errors.is_uncertain) if uncertain] or [0]
        root = Root.combined([roots[i] for i in kept], [tangent.factors[i] for i in kept])
        if self.uses_all:
            return root
        # A point without weight is cut loose from the others, and has no residual.
        root = root.scaled(self.used.astype(float))
        return root.with_noise(np.where(self.used, 0.0, root.u.max() or 1.0))

    def misfit(self, root: Root, tangent: Tangent) -> Misfit:
        design, residuals = tangent.directions, tangent.residuals
        if not self.uses_all:
            design, residuals = design * self.used[:, None], residuals * self.used
        return Misfit(design, root.broad, residuals, rms(residuals) or root.u.max() or 1.0, self.constrains)

    def _learn(self, tangent: Tangent) -> None:
        """Settle once what would otherwise flip from round to round."""
        errors = self.errors
        if not self._has_begun:
            self._has_begun = True
            scatter = rms(tangent.residuals[self.used])
            self.lacking = lacking_noise(errors, tangent.factors, scatter) & self.used
            root = self._sum(errors.roots, tangent)
            own = root.own_u[self.used]
            is_trace = not errors.own_sources(0) and own.max() < TRACE * scatter
            self.scales_own &= not is_trace and bool(np.count_nonzero((own == 0) & (root.u[self.used] > 0)) < 2)
        for i, (root, readings, fitted) in enumerate(zip(errors.roots, self.readings, tangent.fitted, strict=True)):
            # The true x are known only after a first round.
            if not errors.is_uncertain[i] or (i and np.array_equal(readings, fitted)):
                continue
            if root.has_shared and i not in self._gains:
                series = Series(readings, fitted, errors.own_u(i, random=True), self._along(i))
                share = rms(tangent.factors[i] * (readings - fitted)) / (rms(tangent.residuals) or 1.0)
                self._gains[i] = Gains(
                    self._apart[i], self._sources, series, errors.size * share**2, errors.owners is not None and not i
                )
            if self.options.weights == "model" and i not in self.laws:
                self.laws[i] = self.law(i, root.own_u, tangent)

    def _along(self, which: int) -> Sequence[Floats]:
        return [] if which else [x for x in self.readings[1:3] if np.ptp(x)]

    def law(self, which: int, u: Floats, tangent: Tangent, only_evident: bool = False) -> ErrorLaw | None:
        """How uncertainties of a series follow its readings."""
        # Those of a running sum grow with the number of its terms, which only looks as if they followed it.
        if u.min() == u.max() or (only_evident and self.errors.roots[which].accumulates):
            return None
        readings, sigma = self.readings[which], self._sum(self.errors.roots, tangent).own_u
        pulls = tangent.residuals * np.sign(tangent.factors[which]) / np.where(sigma > 0, sigma, np.inf)
        if not which and (ellipses := self.errors.ellipses):
            radial = np.sqrt(ellipses.radial_shares(readings[ellipses.rows])[0])
            return complex_error_law(u, radial, readings, tangent.fitted[0], self._along(0), pulls, only_evident)
        growth = count_growth(self.errors.series[which], readings)
        return error_law(u, readings, tangent.fitted[which], self._along(which), pulls, growth, only_evident)

    def _with_own_at(self, which: int, root: Root, tangent: Tangent) -> Root:
        if (law := self.laws.get(which)) is None:
            return root
        stated, u = root.own_u, law(tangent.fitted[which])
        return root.with_own_scaled(u / np.where(stated > 0, stated, np.inf)).with_noise(u * (stated == 0))

    def _with_shared_at(self, which: int, root: Root, tangent: Tangent) -> Root:
        moved = self._gains[which].at(tangent.fitted[which]) if which in self._gains else self._apart[which]
        return root._replace(narrow=moved.narrow, broad=moved.broad)

    def _least(self) -> float:
        return _ROUNDING * (rms(self.readings[0]) or rms(self.stated.u))

    def _estimate_noise(self, tangent: Tangent, tolerance: float) -> None:
        stated, least = self.stated, self._least()
        search = NoiseSearch(self.misfit(stated, tangent), stated, tangent.residuals, least, tolerance)
        is_bare = not stated.own_u.any()
        if self.noise is not None:
            self.noise = self.noise if self.noise.is_final else search.sized(self.noise)[0]
        elif is_bare and not search.has_freedom(self.lacking):
            # The shared errors could explain any residuals, so these bound the noise but cannot show that it is 0.
            scatter = rms(tangent.residuals[self.used]) * math.sqrt(self.used_count / tangent.dof)
            self.noise = Noise(scatter, Root.independent(1.0 * self.lacking), tangent.dof, is_final=True)
        elif search.misfit.chi2(stated.with_noise(least * self.lacking) if is_bare else stated) > tangent.dof:
            self.noise = search.best(*self._patterns(tangent))

    def _patterns(self, tangent: Tangent) -> Patterns:
        if (given := self.options.given_weights) is not None:
            return Patterns(Root.independent(np.sqrt(given.max() / np.where(self.lacking, given, np.inf))), [], None)

        def at_fitted(u: Floats) -> Floats:
            law = self.law(0, u, tangent)
            return law(tangent.fitted[0]) if law else u

        return noise_patterns(self.errors, self.lacking, self.readings[0], tangent.residuals, at_fitted)

    def _match_scatter(self, root: Root, tangent: Tangent) -> None:
        """Make χ² = dof, since the size of the own errors beside the shared ones changes the weights."""
        misfit, scatter, least = self.misfit(root, tangent), rms(tangent.residuals), self._least()
        if self.scales_own:
            own = rms(root.own_u)
            start, least = max(scatter, own) / own, min(least / own, 1e-6)
            self.own_scale = misfit.matching(root.with_own_scaled, start, least, tangent.dof) or least
        else:
            ones = np.ones(self.errors.size)
            size = misfit.matching(lambda size: root.with_noise(size * ones), max(scatter, least), least, tangent.dof)
            self.noise = Noise(size, Root.independent(ones), tangent.dof if size else math.inf)
