"""Discrete Fourier transforms, and the filters that a transform and its inverse make together."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from unsicher.core.floats import ComplexFloats, Floats, Indices
from unsicher.core.jacobian import Jacobian, combination
from unsicher.core.terms import Term
from unsicher.core.transforms import Diagonal, NoForm, Pairable, Picks, all_of, split_common, transformed

# Beyond this many distances between the picks of two terms, a filter has no form that is worth it.
_MOST_LAGS = 16
_ROUNDING = 1e-14


@np.errstate(all="ignore")
def fourier_transform(real: Jacobian, imag: Jacobian, length: int, count: int) -> tuple[Jacobian, Jacobian]:
    """The parts of Σⱼ zⱼ exp(−2πi jk / length) for k < count, from those of z. All have one row for each lane."""
    shape = real.shape[0], count
    commons, others = map(list, zip(split_common(real), split_common(imag), strict=True))
    # The real and the imaginary part of a transform, and the factor by which it enters.
    found: list[tuple[complex, Jacobian, Jacobian]] = []
    for basis in dict.fromkeys(term.basis for terms in others for term in terms):
        if isinstance(basis, Fourier) and (basis.lanes, basis.length) == (shape[0], length):
            parts = [[term for term in terms if term.basis is basis] for terms in others]
            if (kernel := _kernel(basis, parts, real.shape[1])) is not None:
                found.append((1, _filtered(basis, kernel.real, count), _filtered(basis, kernel.imag, count)))
                others = [[term for term in terms if term.basis is not basis] for terms in others]
    for factor, common, terms in zip((1, 1j), commons, others, strict=True):
        for term in common:
            spectrum = (np.fft.rfft if count <= length // 2 + 1 else np.fft.fft)(term.coefficient, length)[:, :count]
            re, im = (Jacobian(shape, [term._replace(coefficient=c)]) for c in (spectrum.real, spectrum.imag))
            found.append((factor, re, im))
        for half in transformed(terms, (shape[0], real.shape[1]), partial(Fourier, length=length)):
            found.append((factor, *_unfolded(half, length, count)))
    return (
        combination(shape, [(1.0, re) if factor == 1 else (-1.0, im) for factor, re, im in found]),
        combination(shape, [(1.0, im) if factor == 1 else (1.0, re) for factor, re, im in found]),
    )


def mirror_counts(length: int, count: int) -> Floats:
    """For the first bins of a real series: 2 if a bin stands for its mirror image too, and 1 if it is its own."""
    return np.where(2 * np.arange(count) % length, 2.0, 1.0)


def _folded(length: int, count: int) -> tuple[Indices, Floats]:
    """For a real series, the bin in the first half that each bin repeats, and the sign of its imaginary part there."""
    bins = np.arange(count)
    signs = np.sign(length - 2.0 * bins)
    signs[0] = 0.0
    return np.minimum(bins, length - bins), signs


def _unfolded(half: Jacobian, length: int, count: int) -> tuple[Jacobian, Jacobian]:
    bins, signs = _folded(length, count)
    shape = half.shape[0], count

    def part(first: int) -> Jacobian:
        key = slice(first, 2 * count, 2) if count <= length // 2 + 1 else 2 * bins + first
        return half.rearranged(lambda values: values[:, key], shape)

    return part(0), part(1).scaled(signs)


class Fourier(Pairable):
    """The real and imaginary parts, in turn, of the first half of the transform of a lane, padded to `length`."""

    def __init__(self, inner: Jacobian, length: int) -> None:
        super().__init__(inner, 2 * (length // 2 + 1))
        self.length = length

    @property
    def settings(self) -> tuple[Any, ...]:
        return (self.length,)

    def results(self, values: Floats) -> ComplexFloats:
        return np.fft.rfft(values, self.length)

    def forward(self, values: Floats) -> Floats:
        return np.ascontiguousarray(self.results(values)).view(float)

    def backward(self, weights: Floats, lanes: Indices) -> Floats:
        # The inverse counts each bin twice, for its mirror image, except those that are their own.
        bins = np.ascontiguousarray(weights).view(complex) / mirror_counts(self.length, self.width // 2)
        return np.fft.irfft(bins, self.length, norm="forward")[:, : self.inner.shape[1]]

    def envelope(self, sizes: Floats, power: int = 1) -> Floats:
        return np.asarray(sizes.sum(axis=1, keepdims=True))

    def picks(self, terms: Sequence[Term]) -> list[Picks]:
        """The two parts of one bin become one pick, with a complex weight."""
        found: list[tuple[Indices, ComplexFloats]] = []
        for term in terms:
            bins, weight = term.index >> 1, np.where(term.index & 1, -1j, 1) * term.coefficient
            same = next((i for i, (other, _) in enumerate(found) if np.array_equal(other, bins)), None)
            if same is None:
                found.append((bins, weight))
            else:
                found[same] = bins, found[same][1] + weight
        return [Picks(*self.located(bins, self.width // 2), weight) for bins, weight in found]

    def entries(self, lane: Indices, position: Indices, element: Indices) -> ComplexFloats:
        return self._turned(position * element)

    def _turned(self, steps: Indices) -> ComplexFloats:
        return np.asarray(np.exp(steps % self.length * (-2j * np.pi / self.length)))

    def covariance(self, other: Fourier, diagonal: Diagonal) -> Callable[[Picks, Picks], Floats]:
        """With V the transform of the diagonal, E[Xₖ Yₗ] = V[k + l] and E[Xₖ Yₗ*] = V[k − l]."""
        if other.length != self.length:
            raise NoForm
        spectrum = np.fft.fft(diagonal.entries, self.length)

        def of_pair(first: Picks, second: Picks) -> Floats:
            weight = (
                second.weight * self._turned(second.position * diagonal.offset) if diagonal.offset else second.weight
            )
            # Counted from the end, the sum of two bins needs no remainder.
            plus, minus = first.position + second.position - self.length, first.position - second.position
            same, mirrored = (plus, minus) if diagonal.slope > 0 else (minus, plus)
            both = weight * spectrum[first.lane, same] + weight.conj() * spectrum[first.lane, mirrored]
            return (first.weight * both).real / 2  # type: ignore[no-any-return]

        return of_pair


def _kernel(basis: Fourier, parts: Sequence[Sequence[Term]], count: int) -> ComplexFloats | None:
    """If the terms of the two parts are the conjugate of each bin times a factor, their transform is a convolution
    of the original series. Gives its kernel."""
    bins, signs = _folded(basis.length, count)
    expected = np.arange(basis.lanes)[:, None] * (basis.width // 2) + bins
    on_real, on_imag = np.zeros((2, basis.lanes, count), complex)
    for factor, terms in zip((1, 1j), parts, strict=True):
        for term in terms:
            if np.any((term.index >> 1 != expected) & (term.coefficient != 0)):
                return None
            on_real += np.where(term.index & 1, 0, factor * term.coefficient)
            on_imag += np.where(term.index & 1, factor * term.coefficient, 0)
    if not np.all((signs == 0) | (np.abs(on_real - 1j * signs * on_imag) <= _ROUNDING * np.abs(on_real))):
        return None
    kernel = np.fft.fft(on_real, basis.length)
    return kernel if np.isfinite(kernel).all() else None


def _filtered(basis: Fourier, kernel: Floats, count: int) -> Jacobian:
    shape, largest = (basis.lanes, count), float(np.abs(kernel).max())
    if not largest:
        return Jacobian(shape)
    result = all_of(Convolution(basis.inner, kernel / largest)).scaled(largest)
    return result if count == basis.length else result.rearranged(lambda values: values[:, :count], shape)


class Convolution(Pairable):
    """Number p of a lane is Σⱼ kernel[lane, p − j] · element j, where the kernel's index wraps round."""

    def __init__(self, inner: Jacobian, kernel: Floats) -> None:
        super().__init__(inner, kernel.shape[1])
        self.kernel = kernel

    @property
    def settings(self) -> tuple[Any, ...]:
        return (self.kernel,)

    def _convolved(self, kernel: Floats, values: Floats) -> Floats:
        return np.fft.irfft(np.fft.rfft(kernel) * np.fft.rfft(values, self.width), self.width)

    def forward(self, values: Floats) -> Floats:
        return self._convolved(self.kernel, values)

    def backward(self, weights: Floats, lanes: Indices) -> Floats:
        kernel = self.kernel if self.lanes == 1 else self.kernel[lanes]
        return self._convolved(np.roll(kernel[:, ::-1], 1, axis=1), weights)[:, : self.inner.shape[1]]

    def envelope(self, sizes: Floats, power: int = 1) -> Floats:
        return np.asarray((np.abs(self.kernel) ** power).sum(axis=1, keepdims=True) * sizes.max(axis=1, keepdims=True))

    def entries(self, lane: Indices, position: Indices, element: Indices) -> Floats:
        return np.asarray(self.kernel[lane, position - element])

    def covariance(self, other: Convolution, diagonal: Diagonal) -> Callable[[Picks, Picks], Floats]:
        if other.width != self.width or diagonal.slope < 0:
            raise NoForm
        kernels = other.kernel.take(np.arange(self.lanes) + diagonal.shift, axis=0, mode="clip")

        def of_pair(first: Picks, second: Picks) -> Floats:
            lags, weight = (second.position - first.position) % self.width, first.weight * second.weight
            lags, weight = np.broadcast_arrays(lags, weight)
            distinct = np.flatnonzero(np.bincount(lags[weight != 0]))
            if distinct.size > _MOST_LAGS:
                raise NoForm
            result = np.zeros(lags.shape)
            for lag in distinct:
                both = self.kernel * np.roll(kernels, diagonal.offset - lag, axis=1)
                result += (lags == lag) * self._convolved(both, diagonal.entries)[first.lane, first.position]
            return result * weight  # type: ignore[no-any-return]

        return of_pair
