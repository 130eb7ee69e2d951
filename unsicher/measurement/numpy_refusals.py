"""The NumPy functions that do not take measurements, and what to use in their place."""

import sys
from typing import Any

import numpy as np

from unsicher.measurement.records.scipy_callers import GENERAL_ADVICE, advice_for_scipy

_NAMES_BY_ADVICE = {
    "A measurement is rounded only as text: use print(x) or x.format().": "round around fix",
    "For its text, use str(x) or x.format().": "array2string array_repr array_str",
    "To fit, use us.fit_polynomial.": "polyfit",
    "Use us.covariance or us.correlation for measurements, and us.pearson for two series of readings.": "cov corrcoef",
    "Use us.compare to tell whether two results agree, and == to tell whether they are the same quantity.": (
        "allclose isclose array_equiv isin"
    ),
    "Use us.save, which keeps units and correlations, or us.table.": "save savez savez_compressed savetxt",
    "A measurement cannot be changed or written into an array: make a new one with np.where or np.broadcast_to.": (
        "copyto fill_diagonal place put put_along_axis putmask"
    ),
    "Use np.stack on the results for each row, or np.where for each piece.": (
        "apply_along_axis apply_over_axes piecewise"
    ),
    "Its result may be complex: see us.ComplexMeasurement for what works on complex values.": (
        "real_if_close sort_complex linalg.eig linalg.eigvals"
    ),
    "For a complex result, add 0j to the argument of the ordinary function, as in np.sqrt(x + 0j).": (
        "lib.scimath.arccos lib.scimath.arcsin lib.scimath.arctanh lib.scimath.log lib.scimath.log10 "
        "lib.scimath.log2 lib.scimath.logn lib.scimath.power lib.scimath.sqrt"
    ),
    "Transform along one axis at a time, as in np.fft.fft(np.fft.fft(x, axis=0), axis=1).": (
        "fft.fft2 fft.fftn fft.ifft2 fft.ifftn fft.irfft2 fft.irfftn fft.rfft2 fft.rfftn"
    ),
    "Equal values need not be the same quantity.": (
        "unique unique_all unique_counts unique_inverse unique_values in1d intersect1d setdiff1d setxor1d union1d "
        "bincount histogram histogram2d histogramdd histogram_bin_edges"
    ),
    "In place of np.poly1d, use np.polyval, np.polyder, np.polyint and np.roots.": "trim_zeros",
    "It works on whole numbers, bits or dates.": (
        "bitwise_and bitwise_or bitwise_xor bitwise_count invert left_shift right_shift gcd lcm packbits unpackbits "
        "isnat busday_count busday_offset is_busday datetime_as_string ix_ ravel_multi_index unravel_index "
        "diag_indices_from tril_indices_from triu_indices_from"
    ),
    "It works on an array's type or memory.": (
        "astype can_cast common_type min_scalar_type may_share_memory shares_memory einsum_path"
    ),
    "Make the array without like=, and pass it to Measurement.": (
        "arange array asarray asanyarray ascontiguousarray asfortranarray require empty zeros ones full eye identity "
        "tri frombuffer fromfile fromfunction fromiter fromstring genfromtxt loadtxt"
    ),
    "": (
        "i0 vander poly polyadd polydiv polymul polysub "
        "polynomial.polynomial.polygrid2d polynomial.polynomial.polyval2d polynomial.polynomial.polyvalnd "
        "linalg.cholesky linalg.cond linalg.eigh linalg.matrix_rank linalg.qr linalg.svd "
        "linalg.tensorinv linalg.tensorsolve"
    ),
}
REFUSED = {name: advice for advice, names in _NAMES_BY_ADVICE.items() for name in names.split()}
# By the function of NumPy's that calls us, what the user has called.
_NEED_NUMBERS = {
    **{name: name for name in ("real", "imag", "angle", "iscomplex", "iscomplexobj", "isreal", "real_if_close")},
    "_makearray": "linalg",
    "norm": "linalg.norm",
}


def refusal(name: str, manner: str = "") -> TypeError:
    """The error for a function, by its full name. One that a later NumPy brings is refused too."""
    if from_scipy := advice_for_scipy():
        return TypeError(from_scipy)
    advice = REFUSED.get(name.removeprefix("np."), "")
    return TypeError(" ".join(filter(None, [f"{name} does not take measurements{manner}.", advice, GENERAL_ADVICE])))


def complex_refusal(name: str, manner: str = "") -> TypeError:
    """The error for a function that takes only real measurements, or none."""
    return TypeError(
        advice_for_scipy()
        or f"{name} does not take complex measurements{manner}. Use the parts .real and .imag, or abs(z) and "
        f"np.angle(z), which are ordinary measurements. {GENERAL_ADVICE}"
    )


def refuse_parts_of_objects() -> None:
    """For a method that NumPy calls. It turns a list into an array of objects, and takes those to be real."""
    caller = sys._getframe(1).f_back
    if caller and caller.f_code.co_name in _NEED_NUMBERS and caller.f_globals["__name__"].startswith("numpy."):
        raise TypeError(
            f"np.{_NEED_NUMBERS[caller.f_code.co_name]} cannot look into a list of complex measurements. Make it one "
            "array with us.ComplexMeasurement([a, b, …])."
        )


def refuse_output(dtype: Any, out: object) -> None:
    """For a function that takes NumPy's `dtype` and `out`."""
    if out is not None:
        raise TypeError(
            "A result with an uncertainty cannot be written into an array. Write y = y + x, without out=, and pass "
            "Measurement([a, b, …]) to NumPy in place of a list."
        )
    if dtype is not None and np.dtype(dtype) not in (np.float64, object):
        raise TypeError(f"Measurements hold 64-bit floats, not {np.dtype(dtype)}. Leave out dtype=.")
