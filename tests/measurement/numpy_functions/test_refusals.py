"""Every public NumPy function is supported or refused by name, and none drops an uncertainty."""

import importlib
import warnings

import numpy as np
import pytest
import scipy.special

from unsicher import Measurement
from unsicher.core.rules import RULES
from unsicher.measurement.numpy_functions.ufuncs import WITHOUT_RULE
from unsicher.measurement.numpy_refusals import REFUSED
from unsicher.measurement.numpy_table import SUPPORTED

MODULES = ["", "linalg.", "fft.", "lib.stride_tricks.", "lib.scimath.", "polynomial.polynomial."]
PUBLIC = {
    prefix + name: function
    for prefix in MODULES
    for module in [importlib.import_module(f"numpy.{prefix}".rstrip("."))]
    for name in sorted(getattr(module, "__all__", ["as_strided", "sliding_window_view"]))
    if callable(function := vars(module).get(name)) and not isinstance(function, type) and name[0] != "_"
}
UFUNCS = {name: f for name, f in PUBLIC.items() if isinstance(f, np.ufunc)}
DISPATCHED = {name: f for name, f in PUBLIC.items() if hasattr(f, "_implementation")}
# NumPy never asks the argument about these, so they see an object array or the measurement itself.
UNDISPATCHED = """
array asarray asanyarray asarray_chkfinite ascontiguousarray asfortranarray require arange full zeros ones empty eye
identity indices tri diag_indices tril_indices triu_indices mask_indices bartlett blackman hamming hanning kaiser
base_repr binary_repr format_float_positional format_float_scientific from_dlpack frombuffer fromiter fromfunction
isscalar iterable isfortran broadcast_shapes trapz row_stack asmatrix bmat fft.fftfreq fft.rfftfreq
lib.stride_tricks.as_strided
"""
# These take settings, types, texts or files, and no numbers.
WITHOUT_DATA = """
test info show_config show_runtime get_include getbufsize setbufsize geterr seterr geterrcall seterrcall printoptions
get_printoptions set_printoptions datetime_data isdtype issubdtype mintypecode promote_types typename frompyfunc
nested_iters load loadtxt genfromtxt fromfile fromregex fromstring
"""
X = Measurement([1.0, 2.0, 4.0], 0.1)


def test_each_function_is_supported_or_refused():
    known = {*RULES, *WITHOUT_RULE, *REFUSED}
    assert [name for name, f in UFUNCS.items() if f not in SUPPORTED and f.__name__ not in known] == []
    assert [name for name, f in DISPATCHED.items() if f not in SUPPORTED and name not in REFUSED] == []
    others = {name for name in PUBLIC.keys() - UFUNCS.keys() - DISPATCHED.keys() if not name.startswith("polynomial")}
    assert others - set((UNDISPATCHED + WITHOUT_DATA).split()) == set()
    assert REFUSED.keys() & {entry.name for entry in SUPPORTED.values()} == set()


@pytest.mark.parametrize("name", [name for name in {**DISPATCHED, **UFUNCS} if name in REFUSED])
def test_a_refusal_names_the_function_and_the_way_out(name):
    function = PUBLIC[name]
    with pytest.raises(TypeError, match=rf"np\.{name} does not take measurements.*\.value.*us\.propagate"):
        function(*[X] * function.nin) if name in UFUNCS else X.__array_function__(function, (), (X,), {})


@pytest.mark.parametrize("name", [name for name in UNDISPATCHED.split() if name in PUBLIC])
def test_functions_that_do_not_dispatch_give_no_floats(name):
    for arguments in ([X], [X[1]], [X[1], X[2]]):
        try:
            with warnings.catch_warnings(action="ignore"):
                result = PUBLIC[name](*arguments)
        except (TypeError, ValueError, AttributeError, BufferError):
            continue
        assert isinstance(result, Measurement | bool) or np.asarray(result).dtype == object


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: np.polyfit(X, X, 1), "us.fit_polynomial"),
        (lambda: np.round(X, 1), "rounded only as text"),
        (lambda: np.allclose(X, X), "us.compare"),
        (lambda: np.full_like(np.ones(3), X[0]), "np.broadcast_to"),
        (lambda: scipy.special.wofz(X), "wofz does not take"),
        (lambda: np.add.reduceat(X, [0, 1]), "np.add.reduceat does not take"),
        (lambda: np.add.at(np.ones(3), [0], X[0]), "np.add.at does not take"),
        (lambda: np.sqrt(X, where=X > 1), "np.sqrt .* with where="),
        (lambda: np.matmul(X, X, axes=[0, 0, ()]), "np.matmul .* with axes="),
        (lambda: np.sum(X, out=np.zeros(())), "out="),
        (lambda: np.take(X, [0], None, np.zeros(1)), "out="),
        (lambda: np.median(X, out=np.zeros(())), "out="),
        (lambda: np.concatenate([X, X], dtype=int), "dtype="),
        (lambda: np.cumsum(X, dtype=np.float32), "dtype="),
        (lambda: np.nan_to_num(X, copy=False), "cannot be changed"),
        (lambda: np.quantile(X, X[0] / 2), "plain numbers for q"),
        (lambda: np.repeat(X, X), "plain numbers for repeats"),
        (lambda: np.full_like(X, X[0], dtype=float), "without an uncertainty"),
    ],
)
def test_what_cannot_be_done_says_why(call, message):
    with pytest.raises(TypeError, match=message):
        call()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: X @ X[:2], r"\(3,\) and \(2,\) do not match"),
        (lambda: np.dot(X, X[:1]), "do not match"),
        (lambda: np.matmul(X, X[0]), "do not match"),
        (lambda: np.einsum("i,i", X, X[:2]), "mismatch"),
        (lambda: np.einsum("ij", X), "subscripts"),
        (lambda: np.einsum("ii", np.stack([X, X])), "dimensions"),
        (lambda: np.cross(X[:2], X[:2]), "three components"),
        (lambda: np.interp(2, X[::-1], X), "rising order"),
        (lambda: np.interp(2, X, X[:2]), "one length"),
        (lambda: np.interp(2, X, X, period=0), "must not be zero"),
        (lambda: np.gradient(X[:1]), "at least 2 points"),
        (lambda: np.gradient(X, X[:2]), "3 coordinates"),
        (lambda: np.gradient(X, edge_order=3), "1 or 2"),
        (lambda: np.diff(X[0]), "at least one dimension"),
        (lambda: np.ravel(X, "K"), "layout in memory"),
        (lambda: np.pad(X, 1, "mean"), "not 'mean'"),
        (lambda: np.geomspace(-X[0], 1), "same sign"),
        (lambda: np.linalg.norm(X, 0), "count_nonzero"),
        (lambda: np.linalg.inv(np.stack([X, X, X])), "Singular"),
        (lambda: np.linalg.slogdet(np.stack([X, X, X])), "singular"),
    ],
)
def test_bad_arguments(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_keywords_without_effect_are_accepted():
    assert np.array_equal(np.add(X, X, where=True, casting="unsafe", order="C", dtype=float), 2 * X)
