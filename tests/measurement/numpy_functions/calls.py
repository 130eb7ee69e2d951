"""A call or more of every supported function. Each takes a 3 × 4 array, plain or measured, and picks what it needs."""

import numpy as np

RNG = np.random.default_rng(11)
VALUES = RNG.permutation(np.linspace(0.5, 2.9, 12)).reshape(3, 4) + RNG.uniform(-0.05, 0.05, (3, 4))
PLAIN = RNG.uniform(0.5, 2, (3, 4))
MASK = np.array([[1, 0, 1, 1], [0, 1, 1, 0], [1, 1, 0, 1]], dtype=bool)
GAPS = np.where(MASK, 0.0, np.nan)


def flat(x):
    return np.ravel(x)


def square(x):
    return x[:, :3] + 3 * np.diag([1, 2, 4])


def squares(x):
    return np.reshape(x, (3, 2, 2)) + np.diag([3, 9])


def rising(x):
    return np.sort(x[0])


def cube(x):
    return np.reshape(x, (2, 3, 2))


SHAPING = """
np.reshape(x, (2, -1)); np.reshape(x.T, 12, order="F"); x.reshape(6, 2); np.ravel(x.T); np.ravel(a=x, order="F")
np.transpose(cube(x), (1, 2, 0)); x.T; np.matrix_transpose(cube(x)); np.linalg.matrix_transpose(x)
np.swapaxes(cube(x), 0, 1); np.moveaxis(cube(x), 0, -1); np.rollaxis(cube(x), 2); np.squeeze(x[:1]); np.copy(x)
np.expand_dims(x, 1); np.expand_dims(x[0, 0], 0); np.broadcast_to(x[0], (2, 4)); np.broadcast_to(x[0, 0], 3)
np.flip(x); np.flip(m=x, axis=1); np.fliplr(x); np.flipud(x); np.rot90(x); np.roll(x, 5); np.roll(x, (1, -1), (0, 1))
np.tile(x, (2, 1, 2)); np.tile(x[0, 0], 3); np.repeat(x, [1, 0, 2], axis=0); np.repeat(x[1, 1], 2)
np.resize(x, (5, 3)); np.take(x, [[0, 5], [5, -1]]); np.take(x, 7, axis=1, mode="wrap"); np.take(x, 3)
np.take_along_axis(x, np.argsort(PLAIN), 1); np.delete(x, 1, 0); np.delete(x, [0, 7]); np.diagonal(x, 1)
np.linalg.diagonal(cube(x)); np.fft.fftshift(x); np.fft.ifftshift(x, 0)
np.split(x, 2, axis=1); np.array_split(flat(x), 5); np.hsplit(x, [1, 1, 3]); np.vsplit(x, 3); np.dsplit(cube(x), 2)
np.unstack(x, axis=1); np.unstack(x[0]); np.diag(x); np.diag(x[0], -1); np.diagflat(x[:2, :2]); np.tril(x)
np.triu(x, 1); np.atleast_1d(x[0, 0]); np.atleast_2d(x[0], 2.0, x[1, 1]); np.atleast_3d(x)
np.broadcast_arrays(x[0], x[:, :1], 1.0); np.meshgrid(x[0], x[:, 1])
np.meshgrid(x[0], [1.0, 2.0], indexing="ij", sparse=True)
x[MASK]; x[[0, 2, 2], [1, 1, 3]]; x[..., None, ::-2]; x[np.ix_([0, 2], [1, 3])]; x[x > 1.5]
np.concatenate([x, PLAIN, x * x]); np.concatenate([x, x[:, :1]], axis=1); np.concatenate((x, x[0, 0]), None)
np.concatenate(x); np.concatenate([x[0], [x[1, 1], 2.0]]); np.stack([x, 2 * x], -1); np.stack([x[0, 0], 1.0])
np.hstack([x[0, 0], x[1], 3]); np.vstack([x, x.mean(axis=0)]); np.dstack([x, PLAIN]); np.column_stack([x[0], x.T])
np.block([[x, x[:, :1]], [x[1], x[0, 0]]]); np.append(x, x[0, 0]); np.append(PLAIN, x, 0); np.append(x[0], [x[1, 1], 1])
np.insert(x, 1, x[2], 0); np.insert(x[0], [0, 4], 7.0); np.insert(PLAIN, 2, x[0, 0], axis=1)
np.pad(x, 1); np.pad(x[0], (1, 2), constant_values=(x[1, 1], 5)); np.pad(x, 2, "reflect"); np.pad(x, (0, 5), "wrap")
np.where(MASK, x, x[0] ** 2); np.where(x > 1.5, x, 0); np.where(True, x[0, 0], x[1, 1]); np.where(MASK, 1.0, x[0, 0])
np.where(MASK, x * (1 + GAPS), x[0]); np.select([x < 1, x < 2], [x, x * x], x[0, 0]); np.choose(1 * MASK, [x, -x[0]])
np.compress([True, False, True], x, 0); np.extract(MASK, x); np.clip(x, 1, 2); np.clip(x, None, 1.1 * x[1, 1])
np.clip(PLAIN, x[0], 2); np.nan_to_num(x + GAPS); np.nan_to_num(x * (1 + GAPS), nan=x[0, 0])
np.sort(x); np.sort(x, axis=None); np.sort(x, 0); np.partition(x, 1)[:, 1]
np.zeros_like(x); np.ones_like(x, shape=2); np.empty_like(x)[:0]; np.full_like(x, x[0, 0]); np.full_like(x, 2.5)
np.lib.stride_tricks.sliding_window_view(x, 2, axis=1); np.real(x); np.imag(x); np.angle(x); np.sinc(x)
"""

INSPECTING = """
np.shape(x); np.ndim(x); np.size(x, 1); np.iscomplex(x); np.iscomplexobj(x); np.isreal(x); np.isrealobj(x)
np.isposinf(x); np.isneginf(x); np.argmin(x); np.argmax(x, 1, keepdims=True); np.nanargmin(x + GAPS, 0)
np.nanargmax(x + GAPS); np.argsort(x, 0); np.argpartition(x, 2); np.any(x * MASK, 0); np.all(x * MASK, axis=1)
np.nonzero(x * MASK); np.flatnonzero(x * MASK); np.argwhere(x * MASK); np.count_nonzero(x * MASK); np.where(x * MASK)
np.lexsort((x[0], MASK[0])); np.searchsorted(rising(x), x[1]); np.digitize(x, [1, 2]); np.array_equal(x, x + 0)
np.array_equal(x, x[0]); np.array_equal(x + GAPS, x + GAPS, equal_nan=True); np.result_type(x, object) == object
"""

_REDUCING = """
np.F(x); np.F(x, 0); np.F(x, axis=-1, keepdims=True); np.F(cube(x), axis=(2, 0)); np.F(x[1, 1]); np.F(x, keepdims=True)
"""
_SKIPPING = "np.nanF(x); np.nanF(x + GAPS, 1); np.nanF(x * (1 + GAPS), axis=0, keepdims=True); np.nanF(x + GAPS)\n"
REDUCTIONS = (
    "".join(
        (_REDUCING + _SKIPPING).replace("F", name)
        for name in ("sum", "mean", "prod", "std", "var", "min", "max", "median")
    )
    + "".join(_REDUCING.replace("F", name) for name in ("average", "amin", "amax", "ptp"))
    + """
np.sum(x, 1, where=MASK, initial=2.0); np.mean(x, 0, where=MASK); np.prod(x, where=MASK, initial=2)
np.min(x, 0, where=MASK, initial=1.2); np.max(x, initial=9); np.std(x, 1, ddof=1); np.var(x, 0, where=MASK)
np.std(x, correction=1); np.nanvar(x + GAPS, ddof=1); np.var(x, 1, mean=x[:, :1] / 2); np.std(x, 0, None, None, 1, True)
np.average(x, weights=PLAIN); np.average(x, 1, x[0], returned=True); np.average(PLAIN, 0, x, keepdims=True)
np.average(cube(x), (1, 0), x[:, :2]); np.average(x, 0, returned=True); np.average([x[0, 0], 2], weights=x[1, :2])
np.quantile(x, 0.3); np.quantile(x, [0.1, 0.8], 1, keepdims=True); np.percentile(x, 40, axis=0, method="hazen")
np.percentile(x, q=[[0, 100]], method="lower"); np.nanquantile(x + GAPS, [0.3, 0.6], 1); np.nanpercentile(x + GAPS, 70)
np.cumsum(x); np.cumsum(x, 0); np.cumsum(cube(x), 1); np.cumsum(x - x.mean(0), 0); np.cumsum(x[0, 0] * PLAIN, -1)
np.cumsum(x[0, 0]); np.nancumsum(x + GAPS, 1); np.cumprod(x[0]); np.cumprod(x, 0); np.nancumprod(x * (1 + GAPS), 1)
np.cumprod(x - VALUES * (np.eye(3, 4) > 0), 1); np.prod(x - VALUES * (np.eye(3, 4) > 0), 1); np.prod(x * MASK, 0)
np.cumulative_sum(x, axis=1, include_initial=True); np.cumulative_prod(x[0], include_initial=True)
np.add.reduce(x); np.add.reduce(x, None, keepdims=True); np.multiply.reduce(x, 1); np.maximum.reduce(x, (0, 1))
np.minimum.reduce(x, initial=1.0); np.fmax.reduce(x + GAPS, 1); np.subtract.reduce(x); np.divide.reduce(x[0], initial=3)
np.hypot.reduce(x, None); np.hypot.reduce(x, 1, where=MASK); np.logaddexp.reduce(x, 1, keepdims=True)
np.logical_or.reduce(x * MASK); np.logical_and.accumulate(x * MASK); np.add.accumulate(x, 1); np.multiply.accumulate(x)
np.maximum.accumulate(x, 1); np.fmin.accumulate(x + GAPS, 1)[:, 1:]; np.subtract.accumulate(x, -1)
np.hypot.accumulate(x[0]); np.add.outer(x[0], x); np.power.outer(x[0], [1, 2]); np.subtract.outer([x[0, 0], 1], x[1])
np.less.outer(x[0], x[1])
"""
)

SERIES = """
np.convolve(flat(x), flat(x)[1:], "same"); np.correlate(flat(x)[2:], PLAIN.ravel(), "same")
np.diff(x); np.diff(x, 2, 0); np.diff(x, 0); np.diff(x, prepend=0, append=x[:, :1]); np.diff(PLAIN[0], prepend=x[0, 0])
np.ediff1d(x); np.ediff1d(x[0], to_end=[x[1, 1], 2], to_begin=0); np.gradient(x); np.gradient(x[0], x[1, 1])
np.gradient(x[1], rising(x)); np.gradient(PLAIN[0], rising(x), edge_order=2); np.gradient(x, 0.5, axis=0, edge_order=2)
np.gradient(x, [0, 1, 3], x[0, 0]); np.gradient(x[0], np.arange(4) + x[1] - VALUES[1]); np.gradient(x[0, :2])
np.trapezoid(x); np.trapezoid(x[1], x[0]); np.trapezoid(x, dx=x[0, 0], axis=0); np.trapezoid(PLAIN, x)
np.trapezoid(x, x[:, 0], axis=0); np.trapezoid(x[0, :1]); np.interp(x[1:], rising(x), x[1])
np.interp(1.7, rising(x), PLAIN[0]); np.interp(PLAIN, [0, 1, 1.5, 4], x[0])
np.interp(x, [1, 2], [3, 5], x[0, 0], x[0, 1]); np.interp(x[0], [1.5], x[1, :1])
np.interp(5 * x[1:], x[0], x[1], period=3 + x[2, 2]); np.interp(x[0, 0], [0, 9], [x[1, 1], 2])
np.convolve(flat(x), np.ones(5) / 5, "valid"); np.convolve(x[0], x[1, :3]); np.convolve(flat(x), x[0], "same")
np.convolve(x[0, :2], x[1], "same"); np.convolve(x[0, :3], PLAIN[0], "valid"); np.convolve(x[0, 0], [1, 2])
np.correlate(flat(x), x[0]); np.correlate(x[0], flat(x), "same"); np.correlate(flat(x), x[0], "same")
np.correlate(x[0, :3], flat(x), "full"); np.correlate(x[0, :3], x[1], "same"); np.correlate(x[0], PLAIN.ravel())
np.polyval(x[0], x[1:]); np.polyval(x[0], 2); np.polyval([1, 2, 3], x); np.polyval([x[0, 0], 2], x[1])
np.polyval(x[0, :1], PLAIN); np.polyval(x, 2); np.polyval(np.poly1d([1, 2]), x); np.unwrap(5 * x)
np.unwrap(5 * x, axis=0, period=3 + x[0, 0]); np.linspace(x[0, 0], x[1, 1], 5)
np.linspace(0, x[0], 3, False, True, axis=1); np.linspace(x[0, 0], 4, 1); np.logspace(x[0, 0], 1, 4)
np.logspace(0, x[0] / 3, 3, base=x[1, 1], axis=-1); np.geomspace(x[0, 0], x[1], 4)
"""

LINEAR_ALGEBRA = """
x @ x.T; x @ x[0]; x[:, 0] @ x; x[0] @ x[1]; PLAIN @ x.T; x @ PLAIN[0]; np.matmul(squares(x), x[:2])
np.matmul(x[0, :2], squares(x)); np.linalg.matmul(x, [x[0, 0], 1, 2, 3]); np.vecdot(x, x[0])
np.linalg.vecdot(x, PLAIN, axis=0); np.matvec(squares(x), x[:, :2]); np.vecmat(x[:, 0], x); np.dot(x, x.T)
np.dot(x[0, 0], x); np.dot(cube(x), squares(x)); np.dot([x[0, 0], 2], x[1, :2]); np.inner(x, PLAIN)
np.inner(x[0, 0], 2); np.vdot(x, PLAIN); np.outer(x, x[0]); np.linalg.outer(x[0], PLAIN[1]); np.tensordot(x, x)
np.tensordot(x, x.T, 1); np.linalg.tensordot(cube(x), x, axes=([1], [0])); np.tensordot(x[0], x[1], 0)
np.kron(x[:2, :2], x[0]); np.linalg.multi_dot([x, x.T, PLAIN]); np.cross(x[:, 0], x[:, 1]); np.cross(x, PLAIN, axis=0)
np.linalg.cross(x[:, :3], [0, 0, 1]); np.trace(x); np.trace(cube(x), 1, 0, 1); np.linalg.trace(squares(x))
np.einsum("ij,kj", x, x); np.einsum("ii", square(x)); np.einsum("ii->i", square(x)); np.einsum("ji", x)
np.einsum("ij->", x); np.einsum("i,ij,j", x[:, 0], x, x[0]); np.einsum("...ij,...j->i...", squares(x), x[:, :2])
np.einsum("...j,j", x, PLAIN[0]); np.einsum("ab, cd -> bc", x, PLAIN, optimize=True)
np.einsum(x, [0, 1], x[0], [1], [0]); np.einsum(x, [..., 0], x, [..., 0]); np.einsum("ij,ij->j", x, x[:1])
np.einsum(",i", x[0, 0], x[1]); np.einsum("bA,A", x, x[0]); np.einsum("i...i", cube(x)); np.linalg.norm(x)
np.linalg.norm(x - 1.5, 1, 1); np.linalg.norm(x[0] - 1.5, 3); np.linalg.norm(x - 2, np.inf, 0, True)
np.linalg.norm(x[0] - 1.5, -np.inf); np.linalg.norm(x[0], 0.5); np.linalg.norm(x, "fro"); np.linalg.norm(x - 1.5, 1)
np.linalg.norm(x, -1); np.linalg.norm(x, np.inf, (1, 0)); np.linalg.norm(x, 2); np.linalg.norm(x, -2)
np.linalg.norm(x, "nuc"); np.linalg.norm(x[0, 0]); np.linalg.vector_norm(cube(x), axis=(0, 1), ord=3)
np.linalg.matrix_norm(squares(x), ord=2, keepdims=True); np.linalg.solve(square(x), x[:, 3])
np.linalg.solve(square(PLAIN), x); np.linalg.solve(squares(x), [1, 2]); np.linalg.solve(square(x), [x[0, 0], 1, 2])
np.linalg.inv(square(x)); np.linalg.inv(squares(x)); np.linalg.inv(x[:1, :1]); np.linalg.det(x[:, :3])
np.linalg.det(x[:, 1:]); np.linalg.det(squares(x)); np.linalg.det(x[:1, :1])
np.linalg.det(x[:2, :2] - VALUES[:2, :2] + [[1, 2], [2, 4]]); np.linalg.slogdet(-square(x))
np.linalg.lstsq(x[:2].T, x[2]); np.linalg.lstsq(PLAIN.T, x.T); np.linalg.lstsq(x, x[:, :2] ** 2)
np.linalg.lstsq(square(x), [1, 2, 3]); np.linalg.lstsq(np.ones((4, 2)), x[0]); np.linalg.eigvalsh(square(x))
np.linalg.eigvalsh(squares(x), "U"); np.linalg.svdvals(x); np.linalg.matrix_power(x[:, :3], 3)
np.linalg.matrix_power(square(x), -2); np.linalg.matrix_power(square(x), 0)
"""

CALLS = [
    call.strip()
    for group in (SHAPING, INSPECTING, REDUCTIONS, SERIES, LINEAR_ALGEBRA)
    for line in group.splitlines()
    for call in line.split(";")
    if call.strip()
]


def as_function(call):
    return eval(f"lambda x: {call}")
