"""The result of a Monte Carlo run of a complex function."""

from __future__ import annotations

import math
from functools import cached_property
from typing import Any, NoReturn

import numpy as np
from numpy.typing import NDArray

from unsicher.core.floats import Floats, Indices, Numbers
from unsicher.core.source import Source, Traits
from unsicher.core.traits import part_names
from unsicher.measurement import ComplexMeasurement, Measurement, access
from unsicher.notation import Printable
from unsicher.propagation.function_calls import parts_joined
from unsicher.propagation.monte_carlo.result import MonteCarlo, Validation, place_in
from unsicher.settings import Options
from unsicher.units import Unit

_PER_PART = (
    "A complex result has {0} for each part: use mc.real.{1} and mc.imag.{1}. For the size or the phase, simulate abs "
    "or np.angle of the function."
)


class _BothParts(MonteCarlo[Floats]):
    """The real and the imaginary parts along a last axis."""

    _counted = "parts"

    @property
    def _size(self) -> Numbers:
        return np.asarray(np.abs(self.value).max(axis=-1, keepdims=True))

    def _place(self, position: int) -> str:
        return f"{place_in(self.linear.shape[:-1], position // 2)}, {('real', 'imag')[position % 2]}"

    def report(self, style: Options) -> str:
        return self._written(style)

    def correlations(self) -> list[float]:
        """Of the two parts of each element; 0 where one of them is constant."""
        columns, value, u = self._finite_columns(), self.value.ravel(), self.u.ravel()
        found = []
        for pair in range(0, len(columns), 2):
            if u[pair] > 0 and u[pair + 1] > 0:
                real, imag = ((columns[part] - value[part]) / u[part] for part in (pair, pair + 1))
                found.append(float(np.clip(real @ imag / (real.size - 1), -1, 1)))
            else:
                found.append(0.0)
        return found


class ComplexMonteCarlo(Printable):
    """The distribution of a complex result. `real` and `imag` are the `MonteCarlo` results of its parts.

    `samples` has a row for each trial, and `value` is their mean. `outside` counts the trials without a finite result,
    which are NaN there. `linear` is the result of linear propagation.

    Get one from `us.monte_carlo`; the constructor is not public.

    >>> mc = us.monte_carlo(lambda phase: np.exp(1j * phase), Measurement(0, 0.5), seed=1)
    >>> round(mc.real.value, 2), round(mc.imag.u, 2), mc.linear_ok, mc.outside, mc.unit
    (0.88, 0.44, False, 0, None)
    """

    linear: ComplexMeasurement[Any]
    samples: NDArray[np.complex128]

    def __init__(self, samples: Floats, linear: Measurement) -> None:
        """The two parts lie along the first axis of `linear`, and of each sample."""
        pairs = np.ascontiguousarray(np.moveaxis(samples, 1, -1))
        pairs[~np.isfinite(pairs).all(axis=-1)] = np.nan
        self._parts = _BothParts(pairs, access.rearranged(linear, lambda parts: np.moveaxis(parts, 0, -1)))
        self.samples, self.linear = pairs.view(np.complex128)[..., 0], parts_joined(linear)

    @cached_property
    def real(self) -> MonteCarlo:
        """The distribution of the real part."""
        return MonteCarlo(self.samples.real.copy(), self.linear.real)

    @cached_property
    def imag(self) -> MonteCarlo:
        """The distribution of the imaginary part."""
        return MonteCarlo(self.samples.imag.copy(), self.linear.imag)

    @property
    def value(self) -> complex | NDArray[np.complex128]:
        """The mean of the samples."""
        value = np.array(self._parts.value).view(np.complex128)[..., 0]
        return value if value.ndim else complex(value)

    @property
    def unit(self) -> Unit | None:
        """The unit of the result, or None."""
        return self._parts.unit

    @property
    def outside(self) -> int | Indices:
        """The number of trials without a finite result."""
        counts = self._parts.outside[..., 0]
        return counts if counts.ndim else int(counts)

    @property
    def linear_ok(self) -> bool:
        """Whether linear propagation describes both parts: `validate().ok`."""
        return self._parts.linear_ok

    def validate(self, p: float = 0.95, shortest: bool = False, digits: int | None = None) -> Validation[Floats]:
        """As `MonteCarlo.validate`. The last axis of the figures holds the real and the imaginary part.

        >>> us.monte_carlo(lambda x: (2 + 1j) * x, Measurement(5, 1), seed=1).validate().tolerance
        array([0.05, 0.05])
        """
        return self._parts.validate(p, shortest, digits)

    def as_input(self, name: str | None = None) -> ComplexMeasurement[Any]:
        """A new, normal input with the samples' mean, and the uncertainties and the correlation of their two parts.

        It is independent of the arguments, and an array's elements are independent of each other.

        >>> z = us.monte_carlo(lambda x: (1 - 2j) * x, Measurement(5, 1), seed=1).as_input()
        >>> round(us.correlation(z.real, z.imag), 6)
        -1.0
        """
        shape, inputs = self.linear.shape, []
        values, u = self._parts.value.reshape(-1, 2), self._parts.u.reshape(-1, 2)
        for position, r in enumerate(self._parts.correlations()):
            names = None if name is None else part_names(name, place_in(shape, position).lstrip())
            factor = np.array([[1.0, 0.0], [r, math.sqrt(1 - r * r)]])
            source = Source(values[position].copy(), u[position].copy(), Traits(unit=self.unit, names=names), factor)
            inputs.append(access.from_source(source))
        pairs = access.as_measurement(inputs)
        return parts_joined(access.rearranged(pairs, lambda flat: flat.T.reshape(2, *shape)))

    def __getattr__(self, name: str) -> NoReturn:
        if name in ("u", "interval"):
            raise AttributeError(_PER_PART.format(*(("a u", "u") if name == "u" else ("an interval", "interval()"))))
        raise AttributeError(f"'ComplexMonteCarlo' object has no attribute {name!r}")

    def _written(self, style: Options) -> str:
        return self._parts.report(style)
