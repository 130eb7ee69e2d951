# mypy: disable-error-code="overload-overlap"
"""The result of a fit."""

from __future__ import annotations

import pickle
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, Self, overload

import numpy as np

from unsicher.core.floats import Floats
from unsicher.core.jacobian import Jacobian, combination
from unsicher.core.variance import uncertainties
from unsicher.errors import FitError, FitWarning, warn
from unsicher.fitting.complex_parts import joined
from unsicher.fitting.data import flat_errors, in_unit_of_data
from unsicher.fitting.hints import Values
from unsicher.fitting.model.base import Model, Points
from unsicher.fitting.result import summary
from unsicher.fitting.result.curve import Curve
from unsicher.fitting.result.derivative import derivative
from unsicher.fitting.result.figures import Figures
from unsicher.fitting.result.integral import integral
from unsicher.fitting.result.inverse import roots, warn_if_bent
from unsicher.fitting.result.new_readings import mean_reading
from unsicher.fitting.result.profile import ONE_SIGMA, Profile, Profiler, in_terms_of
from unsicher.measurement import Measurement, MeasurementArray, NamedVector, access
from unsicher.measurement.hints import ArrayInput, ScalarOrText
from unsicher.notation import Printable
from unsicher.settings import Options
from unsicher.units import Unit, difference_unit

_PASS_CONSTANTS = "Make its constants arguments, pass them through fixed=, and fit again."


class Fit(Figures, Printable):
    """The result of a fit. It prints a summary, unpacks to its parameters, and is called to predict.

    It comes from `us.fit`, `us.fit_line`, or another function whose name begins so. The class is there for annotations
    and `isinstance`; its constructor is not public.

    `fit["a"]` and `a, b = fit` give the elements of `fit.params`.

    names, dof, x, y: the parameters' names, the degrees of freedom, and the data
    chi2, p_value: against the stated uncertainties, or None without any; for counts, chi2 is the deviance

    >>> fit = us.fit_line([0, 1, 2, 3], Measurement([1.1, 2.9, 4.9, 7.1], 0.5))
    >>> fit.params[0], fit(1.5), round(fit.chi2, 2)
    (2.00 ± 0.23, 4.00 ± 0.25, 0.16)
    >>> [round(figure, 3) for figure in (fit.reduced_chi2, fit.scatter, fit.r2, fit.adjusted_r2)]
    [0.08, 0.141, 0.998, 0.997]
    >>> fit.covariance.round(3).tolist(), fit.correlation.round(1).tolist()
    ([[0.05, -0.075], [-0.075, 0.175]], [[1.0, -0.8], [-0.8, 1.0]])
    >>> fit.x[1], fit.y[1], fit.residuals[1]
    (1 ± 0, 2.9 ± 0.5, -0.1 ± 0.5)
    """

    _parts: Mapping[Any, Fit] = MappingProxyType({})

    @property
    def parts(self) -> Mapping[Any, Fit]:
        """After `us.fit_together`, the fit of each data set by its key, with its own share of χ².

        >>> fit = us.fit_together([("m", [0], Measurement([1], 0.5)), ("m", [0], Measurement([2], 0.5))])
        >>> round(fit.parts[1].chi2, 6), fit.parts[1].residuals
        (1.0, [-0.5 ± 0.4])
        """
        return self._parts

    def __iter__(self) -> Iterator[Measurement]:
        return iter(self.params)

    def __len__(self) -> int:
        return len(self.names)

    @overload
    def __getitem__(self, key: str | int | np.integer) -> Measurement: ...
    @overload
    def __getitem__(self, key: slice | ArrayInput) -> NamedVector: ...
    def __getitem__(self, key: str | int | np.integer | slice | ArrayInput) -> Measurement:
        return self.params[key]

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> object:
            # Not as attributes, since a parameter may be called dof or scatter.
            hint = f' The parameter is fit["{name}"].' if name in vars(self).get("names", ()) else ""
            hint = " To draw a fit, use us.plot.fit(fit)." if name == "plot" else hint
            raise AttributeError(f"A fit has no attribute {name!r}.{hint}", name=name, obj=self)

    @cached_property
    def residuals(self) -> MeasurementArray:
        """y − fit(x), with the uncertainties that the fit gave the points: those from the scatter, if it took them."""
        predicted = self._errors_at(self._usable_model(), self._data.x_values, self._estimate.x_errors)
        errors = combination(predicted.shape, [(1.0, self._estimate.y_errors), (-1.0, predicted)])
        data = self._data
        residuals = access.as_array(_shaped(self._misses, errors, [data.y], difference_unit(data.y.unit)))
        if data.layout.is_complex:
            residuals = joined([access.in_rows_of(part, data.parts) for part in residuals])
        return residuals

    @overload
    def __call__(self, x: ScalarOrText | Mapping[str, ScalarOrText]) -> Measurement: ...
    @overload
    def __call__(self, x: tuple[ScalarOrText, ...]) -> Any: ...  # several points, or one of several predictors
    @overload
    def __call__(self, x: ArrayInput) -> MeasurementArray: ...
    def __call__(self, x: object) -> Measurement:
        """The model at x, correlated with the parameters. Plain numbers are in the unit of the data."""
        predictors = self._data.layout.unpacked(x)
        result: Measurement = joined([self._predicted(part, predictors) for part in self._usable_model().real_parts()])
        return result

    def _predicted(self, model: Model, predictors: Sequence[Measurement]) -> Measurement:
        points = [np.atleast_1d(each.value) for each in predictors]
        errors = self._errors_at(model, points, [flat_errors(each) for each in predictors])
        values = model.values(points, self._estimate.optimum.p)
        result = _shaped(values, errors, predictors, self._data.y.unit)
        # Where y ran flat through a grid, so does the result, so that the two can be subtracted.
        return access.rearranged(result, np.ravel) if self._data.layout.grid and result.ndim > 1 else result

    def _errors_at(self, model: Model, x: Points, x_errors: Sequence[Jacobian]) -> Jacobian:
        optimum, shape = self._estimate.optimum, (x[0].size,)
        with np.errstate(all="ignore"):
            from_parameters = self._estimate.errors.mapped(
                model.design(x, optimum.p) @ optimum.projection.factor, shape
            )
            return combination(shape, [(1.0, from_parameters), (1.0, model.carried(x, optimum.p, x_errors))])

    def reading(self, values: ScalarOrText | Values) -> Measurement:
        """The mean of new readings of y that scatter as the fitted points do, as for `inverse`.

        It shares the fit's degrees of freedom. Values that an instrument read keep its error. If the errors of the
        fitted points differ, no one scatter applies, and there is a `FitError`.

        >>> fit = us.fit_line([0, 1, 2, 3], [1.1, 2.9, 4.9, 7.1])
        >>> x = fit.inverse(fit.reading([3.9, 4.1]))
        >>> x, x.dof
        (1.50 ± 0.07, 2.0)
        """
        self._require_real("fit.reading")
        return mean_reading(values, self._data, self._estimate)

    @overload
    def inverse(self, y: ScalarOrText, near: ScalarOrText | None = None) -> Measurement: ...
    @overload
    def inverse(self, y: ArrayInput, near: ScalarOrText | None = None) -> MeasurementArray: ...
    def inverse(self, y: object, near: object = None) -> Measurement:
        """The x at which the model gives y, as for a calibration. If there are several, `near` picks one.

        >>> us.fit_line([0, 1, 2, 3], Measurement([1.1, 2.9, 4.9, 7.1], 0.5)).inverse(Measurement(4, 0.6))
        1.5 ± 0.4
        """
        self._require_real("fit.inverse")
        if len(self._data.predictors) != 1:
            raise FitError("Only a fit with one predictor has an inverse.")
        model, p, unit = self._usable_model(), self._estimate.optimum.p, self._data.layout.units[0]
        wanted = in_unit_of_data(y, self.y.unit, "y")
        start = None if near is None else float(in_unit_of_data(near, unit, "x").value)
        x = [roots(model, p, self._data.x_values[0], np.ravel(wanted.value), start)]
        slopes = model.slopes(x, p)[0]
        from_fit = self._errors_at(model, x, [Jacobian(x[0].shape)])
        errors = combination(x[0].shape, [(1 / slopes, flat_errors(wanted)), (-1 / slopes, from_fit)])
        warn_if_bent(model, p, self._estimate.own_root, x[0], uncertainties(errors))
        return _shaped(x[0], errors, [wanted], unit)

    @overload
    def derivative(self, x: ScalarOrText) -> Measurement: ...
    @overload
    def derivative(self, x: ArrayInput) -> MeasurementArray: ...
    def derivative(self, x: object) -> Measurement:
        """The slope of the model at x, correlated with the parameters. Plain numbers are in the unit of the data.

        >>> us.fit_polynomial([-1, 0, 1], Measurement([2.0, 1.0, 4.0], 0.1), 2).derivative(1)
        5.00 ± 0.26
        """
        result: Measurement = joined([derivative(curve, x) for curve in self._curves("a derivative")])
        return result

    @overload
    def integral(self, a: ScalarOrText, b: ScalarOrText) -> Measurement: ...
    @overload
    def integral(self, a: ScalarOrText | ArrayInput, b: ScalarOrText | ArrayInput) -> MeasurementArray: ...
    def integral(self, a: object, b: object) -> Measurement:
        """The area under the model from a to b, correlated with the parameters. A limit may be uncertain, or infinite.

        >>> us.fit_line([0, 1, 2, 3], Measurement([1.1, 2.9, 4.9, 7.1], 0.5)).integral(0, 3)
        12.0 ± 0.8
        """
        result: Measurement = joined([integral(curve, a, b) for curve in self._curves("an integral")])
        return result

    def _curves(self, what: str) -> list[Curve]:
        parts = self._usable_model().real_parts()
        return [Curve(part, self._estimate.optimum.p, self._data, self._errors_at, what) for part in parts]

    def _require_real(self, what: str) -> None:
        if self._data.layout.is_complex:
            raise FitError(
                f"{what} needs real y, and this fit has complex ones. Work out what you need from the parameters, or "
                "fit one real quantity, such as abs(y)."
            )

    def profile(self, name: str | int | np.integer, p: float = ONE_SIGMA) -> Profile:
        """The limits that hold a parameter with the probability `p`, from the rise of the cost with all else refitted.

        Use it where the data fix a parameter only loosely. For a linear model it equals `us.interval`. A side that
        does not close is infinite, or the bound.

        >>> us.fit("exp(-x/tau)", [1, 2, 3], Measurement([0.6, 0.4, 0.2], 0.15)).profile("tau")
        2.0 +0.6 −0.5
        """
        whole, key = self._in_whole(name)
        limits = Profiler(whole._usable_model(), whole._estimate, whole.params, key, p).limits()
        return limits if whole is self else in_terms_of(self[name], limits)

    def _in_whole(self, key: Any) -> tuple[Fit, Any]:
        """The fit whose cost was minimised, and what it calls a parameter."""
        return self, key

    def _written(self, style: Options) -> str:
        return summary.written(self, self._title(), self._method(style), style)

    def _title(self) -> str:
        return summary.title(self)

    def _method(self, style: Options) -> list[str]:
        return [summary.method(self, style)]

    def _usable_model(self) -> Model:
        if self._model is None:
            raise FitError(
                "This fit came through pickle without its model, which was a lambda or a local function. Define the "
                "model with def at the top of a module, or give it as a formula."
            )
        # A function looks up its outer variables at each call, and a loop or a notebook may have rebound them.
        if self._outside and (now := self._model.outside(self._estimate.x, self._estimate.optimum.p)):
            (values, sources), (fitted, used) = now, self._outside
            if not np.allclose(values, fitted, rtol=0, atol=1e-9 * np.abs(fitted).max()):
                raise FitError(f"A variable that the model uses has changed since the fit. {_PASS_CONSTANTS}")
            if sources != used:
                warn(
                    "The model uses other measurements than it did in the fit, so their correlation with the "
                    f"parameters is lost, and the uncertainty is wrong. {_PASS_CONSTANTS}",
                    FitWarning,
                )
        return self._model

    def __getstate__(self) -> dict[str, object]:
        try:
            pickle.dumps(self._model)
        except (pickle.PicklingError, AttributeError, TypeError):
            kept: dict[str, object] = {"_ill_defined": self._ill_defined}
            with suppress(FitError):
                kept["residuals"] = self.residuals
            return {**vars(self), **kept, "_model": None}
        return vars(self)

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, memo: object) -> Self:
        return self


def _shaped(values: Floats, errors: Jacobian, points: Sequence[Measurement], unit: Unit | None) -> Measurement:
    """A result for each of these points."""
    shape = points[0].shape
    jacobian = errors.rearranged(lambda a: a.reshape(shape), shape)
    return access.in_rows_of(access.from_parts(np.array(values).reshape(shape), jacobian, unit), points)
