"""Functions of complex measurements, against finite differences of NumPy's results and against GTC."""

import operator

import GTC
import numpy as np
import pytest

import unsicher as us
from tests.checks import flat_covariance, numerical_covariance
from unsicher import ComplexMeasurement as Complex
from unsicher import Measurement as M
from unsicher.measurement.numpy_table import COMPLEX, SUPPORTED
from unsicher.measurement.records.complex_rules import PARTIALS

# z is a complex matrix, v a complex vector, s a complex scalar, r a real vector, and P a plain complex matrix.
CALLS = """
z + r; r - z; s * z; z / v; r / s; v**2; v**-1.5; v**s; r**s; 2**v; -v; +v; P * r; P / z; abs(z); z.conj(); z.T
np.real(z); np.imag(z); np.angle(z); np.conj(v); np.float_power(v, s); z[1]; z[:, ::-1]; z[0, 1]
np.sum(z); np.sum(a=z, axis=0, initial=s); np.mean(z, 1); z.mean(); np.cumsum(z, 1); np.trace(z); np.linalg.trace(z)
np.nansum(z); np.nanmean(z, 0); np.nancumsum(v); np.average(v, weights=r); np.average(v, 0, r, True)[0]
np.diff(v, prepend=s); np.ediff1d(v, r[0], 1j); np.gradient(z); np.gradient(v, np.cumsum(r)); np.trapezoid(v, r)
np.trapezoid(P, x=r); np.interp(r, [0, 1.05, 3], v); np.interp(r, [0, 1.05, 3], P[0]); np.linspace(s, r[0], 4)
np.transpose(z); np.matrix_transpose(z); np.linalg.matrix_transpose(z); np.swapaxes(z, 0, 1); np.moveaxis(z, 0, 1)
np.rollaxis(z, 1); np.squeeze(z[:1]); np.expand_dims(s, 0); np.broadcast_to(s, 2); np.flip(m=z); np.fliplr(z)
np.flipud(z); np.rot90(z); np.roll(v, 1); np.tile(v, 2); np.repeat(v, 2); np.take(v, [2, 0]); np.delete(v, 1)
np.take_along_axis(v, np.array([1]), 0); np.diagonal(z); np.linalg.diagonal(z); np.reshape(z, 9); z.reshape(1, 9)
np.ravel(z); np.lib.stride_tricks.sliding_window_view(v, 2); np.fft.fftshift(v); np.fft.ifftshift(v); np.diag(v)
np.diagflat(v); np.tril(z); np.triu(z); np.resize(v, 4); np.copy(v); np.split(v, 3); np.array_split(v, 2)
np.hsplit(z, 3); np.vsplit(z, 3); np.dsplit(z[None], 3); np.zeros_like(v); np.ones_like(v); np.full_like(v, s)
np.concatenate([r, v, [1j]]); np.concatenate([r, P[0]]); np.stack([v, r], 1); np.hstack([s, r]); np.vstack((z, r))
np.dstack([v, r]); np.column_stack([z, r]); np.block([[z, P], [v, r]]); np.append(r, s); np.insert(v, 1, r[0])
np.pad(v, 1); np.pad(v, 1, constant_values=1j); np.where([True, False, True], r, v); np.select([P.real > 0], [z], s)
np.choose([0, 1, 0], [v, r]); np.compress([True, False], v); np.extract(P.real > 0, z); np.atleast_1d(s)
np.atleast_2d(v, r); np.atleast_3d(z); np.broadcast_arrays(r, z); np.meshgrid(v, r)
z @ v; v @ z; r @ z; P @ r; r @ P; np.matmul(z, z); np.linalg.matmul(z, P); np.dot(z, r); r.dot(P); np.vdot(v, z[0])
np.vecdot(z, v); np.linalg.vecdot(v, r); np.inner(v, v); np.outer(r, v); np.linalg.outer(v, v); np.tensordot(z, z, 1)
np.linalg.tensordot(z, P); np.kron(v, z); np.cross(v, z[0]); np.linalg.cross(v, r); np.convolve(v, z[0], "same")
np.correlate(z[0], v, "full"); np.linalg.solve(z, v); np.linalg.solve(P, r); np.linalg.solve(z, P); np.linalg.inv(z)
np.linalg.solve(z.real, P[0]); np.polyval(v, r); np.polyval(P[0], r); np.polyval(r, 2j); np.polyval([1, s], z)
np.roots(v); np.roots([r[0], s, 2j]); np.polyder(v); np.polyint(v, 2, s); np.linalg.norm(z); np.linalg.norm(z, axis=0)
np.fft.fft(z); np.fft.ifft(z, 5, 0); np.fft.rfft(r); np.fft.irfft(v); np.fft.hfft(z, 5); np.fft.ihfft(r, 4)
"""
NEWER_CALLS = "np.cumulative_sum(v); np.unstack(z); np.matvec(z, v); np.vecmat(v, z)"
ALL_CALLS = [call.strip() for call in CALLS.strip().replace("\n", ";").split(";")]
ALL_CALLS += [call for call in NEWER_CALLS.split("; ") if hasattr(np, call[3:].partition("(")[0])]
ALL_CALLS += [f"np.{name}(z)" for name, partials in PARTIALS.items() if len(partials) == 1]
WITHOUT_UNCERTAINTY = "shape ndim size iscomplex iscomplexobj isreal isrealobj"


def flattened(result):
    """The real and the imaginary parts of all results as one vector."""
    results = result if isinstance(result, list | tuple) else [result]
    return np.concatenate([np.ravel(part(x)) for x in results for part in (np.real, np.imag)])


def evaluated(call, inputs):
    numbers = inputs[:13] + 1j * inputs[13:26]
    plain = np.random.default_rng(1).normal(size=(3, 3, 2)) @ [1, 1j]
    names = {"z": numbers[:9].reshape(3, 3), "v": numbers[9:12], "s": numbers[12], "r": inputs[26:], "P": plain}
    return eval(call, {"np": np, **names})


@pytest.mark.parametrize("call", ALL_CALLS)
def test_against_finite_differences(call):
    rng = np.random.default_rng(0)
    values = np.append(rng.normal(size=26), [0.7, 1.2, 1.9])
    root = 1e-4 * rng.normal(size=(29, 29))
    inputs = us.from_covariance(values, root @ root.T)
    found, expected = evaluated(call, inputs), evaluated(call, values)
    for one, other in zip(*(x if isinstance(x, list | tuple) else [x] for x in (found, expected)), strict=True):
        assert (np.shape(one), isinstance(one, Complex)) == (np.shape(other), np.iscomplexobj(other))
    np.testing.assert_allclose(flattened(found).value, flattened(expected), rtol=1e-12, atol=1e-13)
    # Beside the inputs, since a covariance by itself would not show a wrong sign.
    covariance = numerical_covariance(lambda x: np.append(flattened(evaluated(call, x)), x), values, root @ root.T)
    np.testing.assert_allclose(flat_covariance(np.append(flattened(found), inputs)), covariance, rtol=1e-6, atol=1e-13)


STEPS = [
    "a * b",
    "a / (3 + b)",
    "a - r",
    "np.exp(0.3j * a)",
    "np.sqrt(9 + a)",
    "a.conj() * b[::-1]",
    "a - b.mean()",
    "np.cumsum(a) / 2",
    "P @ a / 3",
    "np.linalg.solve(z + 4 * np.eye(3), a)",
    "abs(a) + b",
    "np.angle(a) * s",
    "np.sin(a / 3) + a.imag",
    "np.roll(a, 1)",
]


@pytest.mark.parametrize("seed", range(15))
def test_random_compositions(seed):
    rng = np.random.default_rng(seed)
    call = "v"
    for step in rng.choice(STEPS, 5):
        call = f"(lambda a, b: {step})({call}, z[{rng.integers(3)}])"
    test_against_finite_differences(call)


def test_every_function_is_checked():
    unchecked = {entry.name for entry in COMPLEX.values() if f"np.{entry.name}(" not in CALLS + NEWER_CALLS}
    assert unchecked == {*WITHOUT_UNCERTAINTY.split(), "array_equal", "empty_like"}


@pytest.mark.parametrize("name", [*WITHOUT_UNCERTAINTY.split(), "isnan", "isinf", "isfinite"])
def test_questions_about_the_values(name):
    z = Complex(M([1.0, 2.0, np.inf], 0.1), [0, np.nan, 1])
    np.testing.assert_array_equal(getattr(np, name)(z), getattr(np, name)(z.value))


def test_every_other_function_is_refused():
    z = M([1.0, 2.0], 0.1) + 1j
    for function in SUPPORTED.keys() - COMPLEX.keys():
        if callable(function) and not isinstance(function, np.ufunc):
            with pytest.raises(TypeError, match=r"does not take complex measurements\. Use the parts"):
                z.__array_function__(function, (Complex,), (z,), {})
    for ufunc in (np.floor, np.hypot, np.maximum, np.cbrt, np.less, np.sign, np.fabs):
        with pytest.raises(TypeError, match="does not take complex"):
            ufunc(*[z] * ufunc.nin)


def test_a_gap_in_one_part_drops_the_element():
    assert np.nanmean(Complex(M([1.0, 5.0], 0.1), [2, np.nan])).value == 1 + 2j


def test_units_of_linear_systems():
    impedances = M([[2.0, 0.0], [0.0, 4.0]], 0.01, "kohm") * 1j
    assert np.linalg.solve(impedances, M([2.0, 2.0], 0.1, "V")).to("mA").value == pytest.approx([-1j, -0.5j])
    assert (np.linalg.inv(impedances) @ impedances).to(None).value == pytest.approx(np.eye(2))


@pytest.mark.parametrize("name", ["sqrt", "log", "arcsin", "arccos", "arccosh", "arctanh", "arctan", "arcsinh"])
@pytest.mark.parametrize("along", [-2.0, 2.0])
@pytest.mark.parametrize("side", [0.0, -0.0])
def test_slopes_along_a_cut_belong_to_the_side_of_the_value(name, along, side):
    function, order = getattr(np, name), -1 if name in ("arctan", "arcsinh") else 1
    x = M(along, 0.01)
    result = function(Complex(*(x, side)[::order]))
    above, below = (function(complex(*(along + step, side)[::order])) for step in (1e-6, -1e-6))
    assert complex(result.real.sensitivity(x), result.imag.sensitivity(x)) == pytest.approx((above - below) / 2e-6)


OF_ONE = [(getattr(us, name), getattr(GTC, name)) for name in ("exp", "log", "log10", "sqrt", "sin", "cos", "tan")]
OF_ONE += [(getattr(us, name), getattr(GTC, name)) for name in ("sinh", "cosh", "tanh", "asin", "acos", "atan")]
OF_ONE += [(np.arcsinh, GTC.asinh), (np.arctanh, GTC.atanh), (np.conj, lambda z: z.conjugate())]
OF_ONE += [
    (lambda z: abs(z) * z, lambda z: GTC.magnitude(z) * z),
    (lambda z: z + np.angle(z), lambda z: z + GTC.phase(z)),
]
OF_TWO = [operator.add, operator.sub, operator.mul, operator.truediv, operator.pow]


@pytest.mark.parametrize("seed", range(60))
def test_random_formulas_against_gtc(seed):
    rng = np.random.default_rng(seed)
    pool = []
    for _ in range(3):
        value, root = rng.normal(size=2), 1e-6 * rng.normal(size=(2, 2))
        covariance = root @ root.T
        theirs = GTC.ucomplex(complex(*value), covariance.ravel().tolist())
        pool.append((Complex(*us.from_covariance(value, covariance)), theirs))
    others = [(M(1.3, 1e-6), GTC.ureal(1.3, 1e-6)), (0.4 - 0.7j,) * 2, (1.5, 1.5)]
    while len(pool) < 11:
        first = pool[-1]
        if rng.random() < 0.5:
            result = tuple(function(x) for function, x in zip(OF_ONE[rng.integers(len(OF_ONE))], first, strict=True))
        else:
            operands = (first, (pool[:-1] + others)[rng.integers(len(pool) + 2)])[:: rng.choice([-1, 1])]
            result = tuple(map(OF_TWO[rng.integers(len(OF_TWO))], *operands))
        # Away from overflow, and from the axes, where the two packages may take different sides of a cut.
        if abs(result[0].value) < 5 and min(abs(result[0].value.real), abs(result[0].value.imag)) > 1e-3:
            pool.append(result)
    ours, theirs = pool[-1]
    assert ours.value == pytest.approx(theirs.x, rel=1e-10)
    found = us.covariance([ours.real, ours.imag]).ravel()
    assert found == pytest.approx(tuple(theirs.v), rel=1e-8, abs=1e-8 * found.max())
