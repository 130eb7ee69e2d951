"""Advice for users of SciPy's routines, which never ask a measurement how to treat it.

All we see is a request for floats or for an array. The stack tells whose it is.
"""

from __future__ import annotations

import sys
from types import FrameType, FunctionType

import numpy as np

from unsicher.measurement.records.scalar import Record

GENERAL_ADVICE = "Pass .value if the uncertainty does not matter here, or wrap the call in us.propagate to keep it."
_DISTRIBUTION = "pdf logpdf cdf logcdf sf logsf ppf isf pmf logpmf"
# Routines after a "|" fail on an array of objects, in a way that would not name the cause.
_ROUTINES_BY_ADVICE = {
    "To fit a line, use us.fit_line.": "theilslopes siegelslopes | linregress",
    "To fit, use us.fit, which takes uncertainties in x and y.": "least_squares | curve_fit leastsq RealData Data",
    "To fit a distribution, use us.fit_distribution.": "| fit",
    "To find a root, use us.solve.": "fsolve root newton | root_scalar brentq brenth bisect ridder",
    "Use us.find_peaks.": "find_peaks find_peaks_cwt peak_widths peak_prominences",
    "Use np.trapezoid, or us.cumulative_trapezoid for a running integral.": "simpson",
    "Use np.fft.rfft and its siblings, or us.spectrum.": "periodogram welch | fft ifft rfft irfft",
    "Between points, np.interp draws straight lines, and us.fit a model.": (
        "interp1d CubicSpline PchipInterpolator Akima1DInterpolator UnivariateSpline make_interp_spline splrep"
    ),
    "To smooth, use np.convolve, with weights such as those of scipy.signal.savgol_coeffs.": (
        "savgol_filter fftconvolve | gaussian_filter1d gaussian_filter uniform_filter1d convolve1d correlate1d"
    ),
    "Use its counterpart in np.linalg.": "| inv det solve lstsq pinv eigvalsh svdvals",
    "For repeated readings, use us.describe, us.from_readings or us.pearson; to compare results, us.compare.": (
        "| describe pearsonr ttest_ind ttest_1samp ttest_rel zscore tstd skew kurtosis iqr mode mannwhitneyu"
    ),
    "The functions behind the distributions take measurements: scipy.special.ndtr, ndtri, chdtrc, stdtr, …": (
        f"| {_DISTRIBUTION} kstest"
    ),
    "Write it with a Bessel function, as in np.sqrt(np.pi / (2 * x)) * jv(n + 0.5, x).": (
        "| spherical_jn spherical_yn spherical_in spherical_kn"
    ),
    "": (
        "| eig eigh eigvals svd qr lu cholesky solve_triangular solve_banded null_space "
        "chisquare medfilt logsumexp polygamma comb legendre_p sph_harm_y"
    ),
}
_ADVICE = {name: advice for advice, names in _ROUTINES_BY_ADVICE.items() for name in names.replace("|", "").split()}
_FAILING = {name for names in _ROUTINES_BY_ADVICE.values() for name in names.partition("|")[2].split()}
_RANKING = {"rankdata", "spearmanr", "kendalltau", "wilcoxon", "kruskal", "ranksums", "percentileofscore"}


def advice_for_scipy() -> str:
    """The message for a failure inside a routine of SciPy, and nothing elsewhere."""
    frames = _scipy_frames()
    return _refusal(frames) if frames else ""


def refuse_objects_for_scipy(*parts: Record) -> None:
    """Stop a routine that is about to fail on this measurement, or to overlook a NaN in it."""
    if not (frames := _scipy_frames()):
        return
    if any(map(_fails_on_objects, frames)) and (len(parts) > 1 or np.any(parts[0]._quiet_u())):
        raise TypeError(_refusal(frames))
    if any(np.isnan(x._value).any() for x in parts) and any(map(_looks_for_nan, frames)):
        raise TypeError(
            f"SciPy's {_routine(frames)} cannot see the NaN among measurements. Leave it out first, as in "
            "x[~np.isnan(x)], or pass .value if the uncertainty does not matter here."
        )


def refuse_ties_for_scipy() -> None:
    """For different quantities of one value, which a routine for ranks would take for no tie."""
    if (frames := _scipy_frames()) and not _RANKING.isdisjoint(map(_name_of, frames)):
        raise TypeError(_refusal(frames))


def _fails_on_objects(frame: FrameType) -> bool:
    name = _name_of(frame)
    # Many routines check their arguments with this one.
    return name in _FAILING or (name == "_asarray_validated" and not frame.f_locals.get("objects_ok"))


def _looks_for_nan(frame: FrameType) -> bool:
    """Arithmetic hands a NaN on by itself, which is all that the usual policy asks for. Sorting does not."""
    keywords = frame.f_locals.get("kwds")
    policy = frame.f_locals.get("nan_policy") or (isinstance(keywords, dict) and keywords.get("nan_policy"))
    return policy in ("omit", "raise") or _name_of(frame) in _RANKING


def _routine(frames: list[FrameType]) -> str:
    return next((name for name in map(_name_of, reversed(frames)) if name[0] != "_"), "routine")


def _refusal(frames: list[FrameType]) -> str:
    routine = _routine(frames)
    cause = f"SciPy's {routine} needs plain numbers, which would drop the uncertainty."
    return " ".join(filter(None, [cause, _ADVICE.get(routine), GENERAL_ADVICE]))


def _scipy_frames() -> list[FrameType]:
    """From the inside out, if it is SciPy that calls us, and a user who called SciPy."""
    frame: FrameType | None = sys._getframe(1)
    while frame is not None and _package(frame) in ("unsicher", "numpy", "pandas"):
        frame = frame.f_back
    frames = []
    while frame is not None and _package(frame) in ("scipy", "numpy", "contextlib"):
        frames += [frame] if _package(frame) == "scipy" else []
        frame = frame.f_back
    return [] if frame is not None and _package(frame) == "unsicher" else frames


def _package(frame: FrameType) -> str:
    return str(frame.f_globals.get("__name__")).partition(".")[0]


def _name_of(frame: FrameType) -> str:
    code, variables = frame.f_code, frame.f_locals
    if code.co_name.startswith("__") and "self" in variables:
        return str(getattr(variables["self"], "__name__", type(variables["self"]).__name__))
    # A decorator's frame holds the routine that it wraps.
    for wrapped in map(variables.get, code.co_freevars):
        if isinstance(wrapped, FunctionType) and wrapped.__name__.isidentifier() and wrapped.__name__[0] != "_":
            return wrapped.__name__
    return code.co_name
