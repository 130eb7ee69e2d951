"""The derivatives of a user's model: from running it on measurements, or else from differences."""

from collections.abc import Mapping, Sequence

import numpy as np

from unsicher.core.floats import Floats, all_finite
from unsicher.core.hub import Hub
from unsicher.core.jacobian import Jacobian, combination
from unsicher.core.matrices import dense, nonzeros
from unsicher.core.source import Source
from unsicher.core.terms import flat, is_thin
from unsicher.errors import FitError
from unsicher.fitting.model.base import Points
from unsicher.fitting.model.calling import UserFunction, spread
from unsicher.fitting.model.gaps import Evaluate
from unsicher.measurement import Measurement, MeasurementArray, access
from unsicher.propagation.black_boxes import finite_differences
from unsicher.units import Unit


class FunctionModel(UserFunction):
    # None until it has been tried.
    _takes_measurements: bool | None = None

    @property
    def is_differentiated_exactly(self) -> bool:
        return self._takes_measurements is not False

    @property
    def tolerance(self) -> float:
        return super().tolerance if self.is_differentiated_exactly else 1e-8

    def _run(
        self, x: Points, p: Floats, predictors: Sequence[Measurement], parameters: Mapping[str, object]
    ) -> MeasurementArray | None:
        """The values as a measurement, with these arguments for p and, if there are any, for x. None if that fails."""
        if self._takes_measurements is False:
            return None
        # Code such as np.where(x == 0, …) takes another turn for measurements than for floats.
        expected = self.unfilled_values(x, p) if predictors or self._takes_measurements is None else None
        try:
            result = self._result(self._called(predictors or self._predictors(x), parameters), x[0].shape)
        except ArithmeticError:
            return None
        except Exception:
            self._takes_measurements = False
            return None
        result = result if isinstance(result, Measurement) else access.constant(result)
        if expected is not None:
            if not _agree(spread(result.value, x[0].size), expected) or self._drops_x(x, p, predictors, result):
                self._takes_measurements = False
                return None
            self._takes_measurements = True
        return _flattened(result, x[0].size)

    def _drops_x(self, x: Points, p: Floats, predictors: Sequence[Measurement], result: Measurement) -> bool:
        """Whether the model changes with a predictor whose uncertainty it loses, as through `x.value`."""
        reached = set(access.jacobian_of(result).sources if predictors else ())
        for which, predictor in enumerate(predictors):
            if (sources := access.jacobian_of(predictor).sources) and reached.isdisjoint(sources):
                moved = [each * (1 + 1e-9) if i == which else each for i, each in enumerate(x)]
                if not np.array_equal(self.unfilled_values(moved, p), self.unfilled_values(x, p), equal_nan=True):
                    return True
        return False

    def _labelled(self, numbers: Measurement, unit: Unit | None) -> Measurement:
        return numbers if self.units is None or unit is None else numbers.with_unit(unit)

    def design(self, x: Points, p: Floats) -> Floats:
        return self.linearised(x, p)[1]

    def _filled(self, evaluate: Evaluate, x: Points, found: Floats) -> Floats:
        """Differences need no look beside the gaps, as the values that they are taken of have had one."""
        filled = self._gaps.filled(evaluate, x, found, self._looks_beside and self.is_differentiated_exactly)
        self._looks_beside |= filled is not found
        return filled

    def linearised(self, x: Points, p: Floats) -> tuple[Floats, Floats]:
        self._looks_beside |= self._shows_gaps
        values, design = self._unfilled_linearised(x, p)
        if not self._looks_beside and all_finite(design):
            return values, design

        def evaluate(near: Points) -> Floats:
            self.unfilled_values(near, p)  # if the model refuses these points, it is not for being measurements
            return self._unfilled_linearised(near, p)[1]

        design = self._filled(evaluate, x, design)
        return self.values(x, p), design

    def _unfilled_linearised(self, x: Points, p: Floats) -> tuple[Floats, Floats]:
        # A tiny u keeps the probes clear of the checks near stationary points.
        probes = [Source(number, 1e-300) for number in p.tolist()]
        units, parameters = self.units or {}, dict(self._nominal)
        for name, probe in zip(self.names, probes, strict=True):
            parameters[name] = self._labelled(access.from_source(probe), units.get(name))
        result = self._run(x, p, (), parameters)
        if result is None:
            return self._linearised_numerically(x, p)
        return result.value, _where_defined(_columns(access.jacobian_of(result), probes), result.value[:, None])

    def _linearised_numerically(self, x: Points, p: Floats) -> tuple[Floats, Floats]:
        values, scales = self.values(x, p), np.where(p == 0, 1e-3, 1e-3 * np.abs(p))
        design, pending = np.zeros((values.size, p.size)), np.ones(p.size, dtype=bool)
        # A parameter that happens to be near zero says nothing of its scale, so grow the step until it shows.
        for _ in range(5):
            found = finite_differences.slopes(lambda moved: self.values(x, moved), p, values, scales * pending)
            design[:, pending] = found.slope[:, pending]
            pending &= np.abs(design).max(axis=0) * scales < 1e-7 * np.abs(values).max()
            scales = scales * 1e4
            if not pending.any():
                break
        return values, design

    def slopes(self, x: Points, p: Floats) -> list[Floats]:
        slopes = self._unfilled_slopes(x, p)
        if not self._looks_beside and all(map(all_finite, slopes)):
            return slopes
        filled = self._filled(lambda near: np.column_stack(self._unfilled_slopes(near, p)), x, np.column_stack(slopes))
        return list(filled.T)

    def _unfilled_slopes(self, x: Points, p: Floats) -> list[Floats]:
        probes = [Source(np.array(each), 1e-300) for each in x]
        predictors = list(map(self._labelled, map(access.from_source, probes), self.layout.units))
        result = self._run(x, p, predictors, self._parameters(p))
        if result is None:
            return [self._numerical_slope(x, p, which) for which in range(len(x))]
        return [_where_defined(_diagonal(access.jacobian_of(result), probe), result.value) for probe in probes]

    def _numerical_slope(self, x: Points, p: Floats, which: int) -> Floats:
        sizes = np.abs(x[which])
        direction = np.where(sizes > 0, np.minimum(sizes, np.ptp(x[which]) or np.inf), np.ptp(x[which]) or 1.0)

        def moved(step: Floats) -> Floats:
            return self.values([each + step * direction if i == which else each for i, each in enumerate(x)], p)

        values = self.values(x, p)
        every_other = np.arange(float(direction.size)) % 2
        if np.any(
            (moved(1e-3 * every_other.reshape(direction.shape)) != values) & (every_other == 0) & np.isfinite(values)
        ):
            raise FitError(
                "This model takes only floats, and its value at one point depends on x at others, so the uncertainty "
                'of x cannot be followed. Write it with NumPy\'s functions, or pass x_errors="ignore".'
            )
        return finite_differences.slopes(moved, np.zeros(1), values, np.full(1, 1e-3)).slope[:, 0] / direction.reshape(
            -1
        )

    def carried(self, x: Points, p: Floats, x_errors: Sequence[Jacobian]) -> Jacobian:
        carried = self._unfilled_carried(x, p, x_errors)
        if not self._looks_beside or not carried.terms:
            return carried

        def evaluate(near: Points) -> Floats:
            slopes = self._unfilled_slopes(near, p) if self.is_differentiated_exactly else []
            return np.column_stack([self.unfilled_values(near, p), *slopes])

        # In a gap x acts through the slopes, and the constants' share is a limit, taken as that of a value is.
        bridged, exact_x = np.zeros(x[0].size), [Jacobian(carried.shape)] * len(x)
        pieces: list[tuple[Floats, Jacobian]] = []
        for bridge in self._gaps.bridges(evaluate, x, evaluate(x), looks_beside=True):
            for near, weights in bridge.weighted_points(x):
                pieces.append((weights, self._unfilled_carried(near, p, exact_x)))
                bridged[weights != 0] = 1
        if not pieces:
            return carried
        return combination(carried.shape, [(1 - bridged, carried), (bridged, super().carried(x, p, x_errors)), *pieces])

    def _unfilled_carried(self, x: Points, p: Floats, x_errors: Sequence[Jacobian]) -> Jacobian:
        constants = {name: value for name, value in self.fixed.items() if isinstance(value, Measurement)}
        predictors = []
        if any(errors.terms for errors in x_errors):
            for each, errors, unit in zip(x, x_errors, self.layout.units, strict=True):
                shaped = errors.rearranged(lambda a: a.reshape(x[0].shape), each.shape)
                predictors.append(self._labelled(access.from_parts(np.array(each), shaped, None), unit))
        if not predictors and not constants:
            return self._from_outside(x, p)
        changes = {name: value if self.units is not None else value.without_unit() for name, value in constants.items()}
        if (result := self._run(x, p, predictors, self._parameters(p) | changes)) is not None:
            return access.jacobian_of(result)
        pieces = [super().carried(x, p, x_errors), *(self._by_constant(x, p, *each) for each in constants.items())]
        return combination((x[0].size,), [(1.0, piece) for piece in (*pieces, self._from_outside(x, p))])

    def _from_outside(self, x: Points, p: Floats) -> Jacobian:
        """How the values depend on measurements that the function reads from outer variables."""
        result = self._result(self.raw(x, p), x[0].shape)
        if not isinstance(result, Measurement):
            return Jacobian((x[0].size,))
        return access.jacobian_of(_flattened(result, x[0].size))

    def _by_constant(self, x: Points, p: Floats, name: str, constant: Measurement) -> Jacobian:
        def moved(numbers: Floats) -> Floats:
            fixed = {**self.fixed, name: access.constant(numbers.reshape(constant.shape), constant.unit)}
            return FunctionModel(self.signature, fixed, self.layout, self.y_unit, self.units).values(x, p)

        point, scales = np.ravel(constant.value), np.ravel(access.quiet_u(constant))
        matrix = finite_differences.slopes(moved, point, self.values(x, p), scales).slope
        return access.jacobian_of(constant).mapped(matrix, (x[0].size,))


def _flattened(result: Measurement, size: int) -> MeasurementArray:
    flattened = result if result.shape == (size,) else access.rearranged(result, lambda numbers: spread(numbers, size))
    return flattened  # type: ignore[return-value]  # it has an axis


def _agree(found: Floats, expected: Floats) -> bool:
    if not np.count_nonzero(found != expected):
        return True
    scale = np.abs(expected).max(where=np.isfinite(expected), initial=0)
    return bool(np.allclose(found, expected, rtol=1e-9, atol=1e-9 * scale, equal_nan=True))


def _where_defined(derivatives: Floats, values: Floats) -> Floats:
    """In the chain rule a zero wins over NaN, so 0/0 may come with derivatives that look sound."""
    return derivatives if all_finite(values) else np.where(np.isfinite(values), derivatives, np.nan)


def _columns(jacobian: Jacobian, probes: Sequence[Source]) -> Floats:
    """The sensitivities to single inputs, side by side."""
    result = np.zeros((len(probes), jacobian.size))
    for basis, index, coefficient in jacobian.terms:
        if basis in probes:
            row = result[probes.index(basis)]
            row += coefficient
        elif isinstance(basis, Hub):
            for probe in basis.columns.starts.keys() & probes:
                result[probes.index(probe)] += coefficient * dense(basis.matrix[:, basis.columns.span(probe)])[index, 0]
    return result.T


def _diagonal(jacobian: Jacobian, probe: Source) -> Floats:
    """The sensitivity of each element to the input at its own position."""
    positions, result = np.arange(jacobian.size), np.zeros(jacobian.size)
    for term in jacobian.terms:
        if term.basis == probe:
            result += np.where(flat(term.index, jacobian.shape) == positions, term.coefficient, 0.0)
        elif isinstance(term.basis, Hub) and probe in term.basis.columns.starts and is_thin(term, jacobian.size):
            rows, columns, entries = nonzeros(Jacobian(jacobian.shape, [term]).by_source()[probe])
            result[rows[rows == columns]] += entries[rows == columns]
    return result
