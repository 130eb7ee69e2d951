"""The guides to fits and to plots, as a user writes them."""

import copy
import math
from typing import Any, assert_type

import matplotlib.pyplot as plt
import numpy as np
import pint
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike, NDArray

import unsicher as us
from unsicher import Measurement, MeasurementArray

Floats = NDArray[np.float64]

# The result
t = Measurement([0, 1, 2, 3, 4, 6, 8, 11], unit="ms")
U = Measurement([6.03, 3.98, 2.88, 2.16, 1.63, 1.27, 1.05, 1.06], 0.05, "V")
n, one = np.arange(1.0, 5.0), Measurement(5, 0.1, "ms")
fit = assert_type(us.fit("a*exp(-x/tau) + c", t, U), us.Fit)
a, tau, c = fit
assert_type((a, list(fit), len(fit)), tuple[Measurement, list[Measurement], int])
assert_type((fit["tau"], fit[0], fit[np.argmin(n)]), tuple[Measurement, Measurement, Measurement])
assert_type((fit[1:]["c"], fit[[0, 2]]["a"], fit.params["a"]), tuple[Measurement, Measurement, Measurement])
assert_type((fit.params.value, fit.params.u), tuple[Floats, Floats])
assert_type((fit.names, fit.dof), tuple[tuple[str, ...], int])
assert_type((fit.covariance, fit.correlation), tuple[Floats, Floats])
assert_type((fit.y, fit.residuals, U - fit(t)), tuple[MeasurementArray, MeasurementArray, MeasurementArray])
for figure in (fit.chi2, fit.reduced_chi2, fit.p_value, fit.r2, fit.adjusted_r2, fit.scatter):
    print(round(assert_type(figure, float | Any), 2), figure > 0.05)
print(fit, fit.format(decimal=","), fit["tau"] * np.log(2), fit.x[0].u)

# Predictions and calibration
assert_type((fit(1), fit(one), fit("5(1) ms")), tuple[Measurement, Measurement, Measurement])
assert_type((fit(np.float64(2)), fit(pint.Quantity(2.0, "ms"))), tuple[Measurement, Measurement])
assert_type((fit(n), fit([1, 2]), fit([one, one])), tuple[MeasurementArray, MeasurementArray, MeasurementArray])
assert_type((fit.inverse(3), fit.inverse("3.0(1) V", near=one)), tuple[Measurement, Measurement])
assert_type((fit.inverse([2, 3]), fit.inverse(U[1:3])), tuple[MeasurementArray, MeasurementArray])
line = assert_type(us.fit_line([0, 1, 2, 3, 4], [0.02, 0.25, 0.46, 0.73, 0.95]), us.LineFit)
assert_type((line.slope, line.intercept, line(1)), tuple[Measurement, Measurement, Measurement])
assert_type((line.x, line(n), line((1, 2))), tuple[MeasurementArray, MeasurementArray, MeasurementArray])
assert_type((line.chi2, line.centroid), tuple[float | Any, float | Any])
assert_type((line.explain().n, line.explain().s_xx), tuple[int, float])
assert_type((line.reading(0.41), line.inverse(line.reading([0.41, 0.43]))), tuple[Measurement, Measurement])
assert_type(line.inverse(n / 5), MeasurementArray)
assert_type(copy.copy(line), us.LineFit)

# Limits, slopes and areas
limits = assert_type(fit.profile("tau", p=0.95), us.Profile)
assert_type((limits.value, limits.low, fit.profile(0).high), tuple[float, float, float])
assert_type((fit.derivative(one), fit.integral(0, "5 ms")), tuple[Measurement, Measurement])
assert_type((fit.derivative(n), fit.integral(0, n)), tuple[MeasurementArray, MeasurementArray])
assert_type((us.plot.profile(fit, "tau").figure, us.plot.contour(fit, "a", 1, p=0.9).figure), tuple[Figure, Figure])

# Data and options
meter = us.Instrument("meter", "V", resolution=0.01, digits=2, relative=0.005)
y = Measurement([1.1, 2.9, 4.9, 7.1], 0.2)
us.fit_line(range(6), meter.read([0.06, 0.93, 2.08, 2.94, 4.05, 4.97]))
us.fit_line(pint.Quantity(n, "s"), list(y), through_origin=True, weights=1 / y.u**2, scale="scatter")
us.fit_line(Measurement(n, 0.05), y, x_errors="effective_variance")
us.fit_line((1, 2, 3, 4), [1.1, math.nan, 4.9, 7.1], weights=[1, 1, 2, 2], nan_policy="omit")
for scale in ("auto", "stated", "scatter", "larger"):
    us.fit_line(n, y, scale=scale)
for degree in np.arange(1, 3):
    assert_type(us.fit_polynomial(n, y, degree)["a0"], Measurement)


def slope_of(x: ArrayLike, y: Measurement) -> Measurement:
    return us.fit_line(x, y).slope


slope_of(n, y)
assert_type(us.weighted_mean(Measurement([9.9, 10.2], relative=0.1), weights="model"), Measurement)
assert_type(
    (us.weighted_mean(["1.0(2)", "1.1(1)"]), us.weighted_mean(iter(y / y.value))), tuple[Measurement, Measurement]
)
assert_type(us.fit("c", [0, 1], [90, 110], likelihood="poisson")["c"], Measurement)

# Several predictors
by_name = assert_type(us.fit_linear({"v": n, "s0": 1}, y), us.Fit)
assert_type(by_name({"v": 2, "s0": 1.0}), Measurement)
assert_type((by_name({"v": n, "s0": 1}), by_name({"v": n, "s0": n})), tuple[MeasurementArray, MeasurementArray])
by_matrix = us.fit_linear(np.vander(n, 2), y, names=["v", "s0"])
assert_type(by_matrix(np.vander(n, 2)), MeasurementArray)
by_tuple = us.fit("a*x1 + b*x2", (n, np.ones(4)), y)
assert_type(by_tuple((n, n)), MeasurementArray)
print(by_tuple((1, 2)).u, by_matrix((1, 2)).u, by_name.x["v"].u)


# Models
def decay(x: float, a: float, tau: float, c: float) -> float:
    return a * math.exp(-x / tau) + c


us.fit(decay, t.value, U.without_unit(), [5, 2, 1], bounds=([0, 0, 0], np.inf))
us.fit(lambda x, a, tau, c: a * np.exp(-x / tau) + c, t, U, {"tau": "2 ms", "a": 5}, bounds={"c": (0, None)})
constants = {"offset": Measurement(1, 0.02, "V")}
amplitude, tau = us.fit(us.models.exponential_offset, t, U, fixed=constants)
us.fit(us.models.exponential_offset, t, U, start=fit)
model = us.models.exponential_offset
assert_type((model(1, 5, 2, offset=1), model(n, 5, 2, 1), model(n, np.float64(5), 2, 1)), tuple[float, Floats, Floats])
print(model(n, *fit.params.value).max(), model(n, n, y[0], 1).u)
assert_type((model(one, *fit), model(1, y[0], 2, 1)), tuple[Measurement, Measurement])
assert_type((model(t, *fit), model(n, y[0], 2, 1)), tuple[MeasurementArray, MeasurementArray])
assert_type(us.models.sine(y, 1, 2, 0, 0), MeasurementArray)
assert_type(us.models.peaks(1, background="none")(y, 1, 2, 1), MeasurementArray)

# Several parts and priors
other = Measurement([2.1, 3.9, 6.1, 7.9], 0.2)
joint = us.fit_together({"a": ("a*x + b", n, y), "b": ("a*x", n, other)}, separate="b", priors={"a": Measurement(1, 9)})
assert_type(joint.parts["a"](1), Measurement)
us.fit_together([("a*x + b", n, y), ("a*x", n, other)], {"a": 1}, separate=["b"])
us.fit("a*x", n, other, priors=us.fit("a*x", n, Measurement(other.value, 1)))

# Plots
ax = us.plot.fit(fit, span=(0, one), yscale="log", label="data")
assert_type(us.plot.errorbar(t, U, ax=ax, color="C1").figure, Figure)
assert_type(us.plot.errorbar(1, one, ax=None).figure, Figure)
assert_type(us.plot.budget(tau).figure, Figure)
us.plot.budget(us.budget(tau), ax=ax.inset_axes((0.5, 0.5, 0.4, 0.4)))
simulated = us.monte_carlo("x^2", y, samples=1000, seed=1)
assert_type(us.plot.monte_carlo(simulated, 0, p=0.9).figure, Figure)
readings = np.random.default_rng(1).normal(2, 0.1, 30)
assert_type(us.plot.histogram(readings, "s", bins=5).figure, Figure)
assert_type(us.plot.probability(list(readings), bins=np.linspace(1.6, 2.4, 9)).figure, Figure)
page = plt.figure()
upper, lower = page.add_subplot(2, 1, 1), page.add_subplot(2, 1, 2)
assert_type(us.plot.fit(line, ax=upper, residuals=lower), Axes)


def draw(fit: us.Fit, ax: Axes | None = None) -> Axes:
    return us.plot.fit(fit, ax=ax, residuals=False)


draw(line)

# Peaks
angles = np.linspace(0, 10, 101)
peaks = assert_type(us.find_peaks(angles, Measurement(np.sin(angles), 0.01, "V"), prominence="0.1 V"), us.Peaks)
assert_type((peaks.positions, peaks.heights, peaks.widths), tuple[MeasurementArray, MeasurementArray, MeasurementArray])
assert_type(len(us.find_peaks(list(angles), np.sin(angles), dips=True, prominence=0.5, count=1)), int)
assert_type(us.plot.peaks(peaks, label="data").figure, Figure)

# Distributions
decays = np.random.default_rng(1).exponential(2, 50)
assert_type(us.fit_distribution("exp(-x/tau)", decays, range=(0, None))["tau"], Measurement)
assert_type(us.fit_distribution(lambda x, k: np.exp(-k * x), list(decays), {"k": 1}, bins=5), us.Fit)
assert_type(us.fit_distribution("exp(-x/tau)", Measurement(decays, unit="s"), range=("0 s", "1 min")), us.Fit)

# Complex values
impedances = us.ComplexMeasurement(Measurement([3.0, 3.1, 2.9], 0.1), Measurement([1.0, 2.1, 2.9], 0.1))
assert_type(us.fit("R + 1j*x*L", [1, 2, 3], impedances)["R"], Measurement)
assert_type(us.fit(lambda w, R, L: R + 1j * w * L, [1, 2, 3], [3 + 1j, 3.1 + 2j, 3 + 3j]), us.Fit)
assert_type(us.fit_together([("R + 1j*x*L", [1, 2, 3], impedances)]), us.Fit)
