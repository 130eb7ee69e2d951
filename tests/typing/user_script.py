"""The README, and the interface outside fits and plots, as a user writes them."""

import io
import math
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, assert_type

import numpy as np
import pint
from numpy.typing import NDArray
from uncertainties import ufloat  # type: ignore[import-untyped, unused-ignore]

import unsicher as us
from unsicher import Measurement, MeasurementArray

Floats = NDArray[np.float64]
Truths = NDArray[np.bool_]

# The README
l = Measurement(0.995, 0.002, "m")
T = Measurement("2,001(3) s")
g = assert_type(4 * np.pi**2 * l / T**2, Measurement)
E = Measurement([624.16, 655.61, 481.60, 553.74, 975.60, 1047.74], unit="keV", name="E")
K = Measurement([512.81, 538.98, 396.96, 457.65, 793.41, 852.34], 0.5, name="channel")
slope, offset = fit = us.fit_line(E, K)
assert_type(fit, us.LineFit)
assert_type((Measurement(800, 0.5) - offset) / slope, Measurement)
us.plot.fit(fit).figure.savefig("calibration.png")

# Making measurements
x, y = Measurement(2.3, 0.01), Measurement(3.6, 0.02)
n = np.linspace(1.2, 3.4, 3)
sequence: Sequence[float] = (1.0, 2.0, 3.0)
quantity = pint.Quantity(2.0, "m")
a = assert_type(Measurement([1.3, 2.4, 3.5], 0.01), MeasurementArray)
m = assert_type(Measurement([[1.0, 2.0], [3.0, 5.0]], 0.1), MeasurementArray)
assert_type(Measurement(n, relative=0.01), MeasurementArray)
assert_type(Measurement(sequence), MeasurementArray)
assert_type(Measurement(range(3)), MeasurementArray)
assert_type(Measurement(["1(2)", "3(4)"]), MeasurementArray)
assert_type(Measurement([x, 1]), MeasurementArray)
assert_type(Measurement(a, 0.1), MeasurementArray)
assert_type(Measurement(np.array([x, y])), MeasurementArray)
assert_type(Measurement(x, 0.1), Measurement)
assert_type(Measurement(np.mean(n), np.std(n)), Measurement)
assert_type(Measurement(Decimal("1.5"), Fraction(1, 10)), Measurement)
print(Measurement(quantity).u, Measurement(ufloat(1, 0.1)).u)
assert_type((x.value, x.u, x.relative, x.dof), tuple[float, float, float, float])
assert_type((a.value, a.u, a.relative, a.dof), tuple[Floats, Floats, Floats, Floats])
assert_type(l.unit, us.Unit | None)
assert_type((l.to("cm"), E.to_si().named("E")), tuple[Measurement, MeasurementArray])
assert_type(((x * y).sensitivity(x), (a * x).sensitivity(x), a.sum().sensitivity(a)), tuple[float, Floats, Floats])
assert_type(g.format(), str)

# Operators
assert_type(2 * x - y / 2 + 2**x + x % 1 + x // 1, Measurement)
assert_type(np.float64(2) * x, Measurement)
assert_type(np.mean(n) * x, Measurement)
assert_type(x * np.mean(n), Measurement)
assert_type(n * x, MeasurementArray)
assert_type(x * n, MeasurementArray)
assert_type(x * [1, 2], MeasurementArray)
assert_type(x * a, MeasurementArray)
assert_type(a * x, MeasurementArray)
assert_type(a * n, MeasurementArray)
assert_type(1 / a, MeasurementArray)
assert_type(np.float64(2) * a, MeasurementArray)
assert_type((abs(x), -x, abs(a), -a), tuple[Measurement, Measurement, MeasurementArray, MeasurementArray])
assert_type(divmod(x, 1), tuple[Measurement, Measurement])
assert_type(divmod(a, 1), tuple[MeasurementArray, MeasurementArray])
assert_type(divmod(x, [1, 2]), tuple[MeasurementArray, MeasurementArray])
assert_type((x == y, x != 1, x < y, 1 <= x), tuple[bool, bool, bool, bool])  # noqa: SIM300
assert_type((a == x, a != 1, a < x, x < a, x < n), tuple[Truths, Truths, Truths, Truths, Truths])
assert_type((max(x, y), sorted([x, y])), tuple[Measurement, list[Measurement]])
assert_type(sum([x, y], Measurement(0)), Measurement)
print((a == n).any(), (a @ a).u, (m @ m)[0].u, (n * a).u, (x * quantity).u, (x * ufloat(1, 0.1)).u)

# Arrays
assert_type((a[0], a[np.argmax(n)], a[a.argmin()]), tuple[Measurement, Measurement, Measurement])
assert_type((m[0, 1], a.take(0), list(a)), tuple[Measurement, Measurement, list[Measurement]])
assert_type(a[1:], MeasurementArray)
assert_type(a[a > 2], MeasurementArray)
assert_type(a[[0, 2]], MeasurementArray)
assert_type(a[a.argsort()], MeasurementArray)
assert_type(a.take([0, 2]), MeasurementArray)
assert_type(m[0, :], MeasurementArray)
assert_type((a.max(), a.sum(), a.mean(), a.std(ddof=1)), tuple[Measurement, Measurement, Measurement, Measurement])
assert_type((m.sum(axis=0), m.max(1)), tuple[MeasurementArray, MeasurementArray])
assert_type(m.T.reshape(4).cumsum(), MeasurementArray)

# NumPy's functions, whose types are up to NumPy
print(np.sqrt(x).u, (y * np.exp(-x)).u, np.mean(a), np.std(a), np.sum(a), np.sqrt(a)[0].u)
assert_type(Measurement(np.concatenate([a, np.diff(a)])), MeasurementArray)

# The functions of `math`
assert_type((us.sqrt(2), us.sqrt(np.mean(n)), us.floor(2.5)), tuple[float, float, int])
assert_type((us.sqrt(x), us.floor(x), us.gamma(x)), tuple[Measurement, Measurement, Measurement])
assert_type((us.sqrt(n), us.sqrt([1, 2.0]), us.sqrt([[1.0]]), us.floor(n)), tuple[Floats, Floats, Floats, Floats])
assert_type(us.sqrt(a), MeasurementArray)
assert_type(us.sqrt([x, 1]), MeasurementArray)
assert_type((us.sqrt(sequence), us.sqrt(list(a))), tuple[Floats, MeasurementArray])
assert_type((us.atan2(1, 2), us.atan2(x, 1), us.pow(2, x)), tuple[float, Measurement, Measurement])
assert_type((us.atan2(n, 1), us.pow(2, n), us.pow(n, n)), tuple[Floats, Floats, Floats])
assert_type((us.atan2(a, 1), us.atan2(1, a)), tuple[MeasurementArray, MeasurementArray])
assert_type((us.atan2(n, x), us.atan2(x, n)), tuple[MeasurementArray, MeasurementArray])
assert_type((us.atan2(n, a), us.atan2(a, n)), tuple[MeasurementArray, MeasurementArray])
assert_type((us.log(2), us.log(x), us.log(n), us.log(a)), tuple[float, Measurement, Floats, MeasurementArray])
assert_type((us.log(8, 2), us.log(8, x), us.log(n, x)), tuple[float, Measurement, MeasurementArray])
assert_type((us.hypot(3, 4), us.hypot(1, 2, x), us.hypot(n, 1)), tuple[float, Measurement, Floats])
assert_type((us.hypot(a, a, 1), us.hypot(n, x)), tuple[MeasurementArray, MeasurementArray])
assert_type((us.dist([0, 0], [3, 4]), us.dist([x, 1], (0, 0))), tuple[float, Measurement])
assert_type((us.prod([2.0, 3]), us.prod([x, 2]), us.prod([a, a])), tuple[float, Measurement, MeasurementArray])
assert_type((us.fsum([1, 2]), us.fsum([x, 1]), us.fsum(a)), tuple[float, Measurement, Measurement])
assert_type(us.fsum(each**2 for each in a), Measurement)
assert_type((us.ldexp(1, 2), us.ldexp(x, 2), us.ldexp(a, 2)), tuple[float, Measurement, MeasurementArray])
assert_type((us.modf(x), us.modf(n)), tuple[tuple[Measurement, Measurement], tuple[Floats, Floats]])
assert_type((us.frexp(x), us.frexp(a)), tuple[tuple[Measurement, int], tuple[MeasurementArray, NDArray[np.intc]]])
assert_type((us.isnan(x), us.isinf(1), us.isfinite(a), us.isnan(n)), tuple[bool, bool, Truths, Truths])

# Correlation
assert_type((us.covariance(x, y), us.correlation(x, x + y)), tuple[float, float])
assert_type((us.covariance(a), us.correlation([x, y]), us.covariance(x, a)), tuple[Floats, Floats, Floats])
assert_type(us.correlate([x, y], 0.5), tuple[Measurement, ...])
assert_type(us.from_covariance(n, np.eye(3), "m"), MeasurementArray)
vector = us.from_covariance([2, 5], np.eye(2), ["V", "mA"], names=["U", "I"])
assert_type((vector["U"], vector[1], vector[:1]["U"]), tuple[Measurement, Measurement, Measurement])
assert_type(vector.without_unit(), MeasurementArray)
assert_type(us.from_covariance([2, 5], np.eye(2), ["V", "mA"]).units, tuple[us.Unit | None, ...])

# Readings
readings, rows = [9.79, 9.83, 9.80, 9.82], [[5.0, 19.6], [5.2, 20.5], [4.9, 19.3]]
meter = us.Instrument("DMM", "V", absolute="1 mV", relative="0.5 %")
assert_type((meter.unit, meter.absolute), tuple[us.Unit | None, float])
assert_type((meter.read(12), meter.read("1 V"), meter.read(n)), tuple[Measurement, Measurement, MeasurementArray])
assert_type(us.from_readings(readings, "V", instrument=meter, name="U"), Measurement)
assert_type(us.from_readings(Measurement(readings, unit="V")), Measurement)
assert_type(us.from_readings(rows), MeasurementArray)
assert_type(us.from_readings(np.array(rows), ["V", "mA"])[0], Measurement)
assert_type(us.from_readings(rows, name=["U", "I"])["U"], Measurement)
U, I = us.from_readings(np.array(rows))
print(us.from_readings(np.array(readings)).u)
assert_type(us.pooled_readings(rows, "s"), MeasurementArray)
assert_type(us.pooled_readings({"short": readings, "long": readings})["long"], Measurement)
assert_type(us.pooled_readings(rows, name=["a", "b", "c"])["a"], Measurement)
assert_type((us.from_limits(9, 12), us.from_limits(0, n)), tuple[Measurement, MeasurementArray])
assert_type((us.from_counts(95), us.from_counts([95, 105])), tuple[Measurement, MeasurementArray])

# Results
assert_type((us.interval(x), us.interval(a)), tuple[tuple[float, float], tuple[Floats, Floats]])
assert_type((us.coverage_factor(9), us.coverage_factor(n, sigmas=1)), tuple[float, Floats])
assert_type((us.expanded(x).U, us.expanded(x).k, us.expanded(a, k=2).U), tuple[float, float, Floats])
assert_type((us.worst_case(x).limit, us.worst_case(a).limit), tuple[float, Floats])
assert_type((us.worst_case(x).as_input(), us.worst_case(a).as_input()), tuple[Measurement, MeasurementArray])
assert_type((us.budget(g), us.budget(g).rows[0].share), tuple[us.Budget, float])
assert_type((us.compare(x, y), us.compare(x, 2).sigmas), tuple[us.Comparison, float])
assert_type((us.describe(readings), us.describe(readings).edges), tuple[us.Description, Floats])
assert_type(us.pearson(n, [1, 3, 2]), float)


def report(expanded: us.Expanded, worst: us.WorstCase) -> str:
    return f"{expanded.U} {worst.limit}"


report(us.expanded(x), us.worst_case(a))

# Formulas
area = us.Formula("A = a*b")
assert_type((area(x, b="2(1)"), area(2, 3)), tuple[Measurement, Measurement])
assert_type((area(a, y), area(x, b=n)), tuple[MeasurementArray, MeasurementArray])
assert_type(area.explain(x, y), us.Explanation[Measurement])
assert_type(area.explain_worst_case(x, y).result.limit, float)
assert_type(us.solve(lambda z: z**2 - x, 1), Measurement)
assert_type(us.solve(lambda z: z**2 - a, [1, 1, 1]), MeasurementArray)


@us.propagate
def root(z: float) -> float:
    return math.sqrt(z)


def powers(z: float) -> Floats:
    return np.array([z, z**2])


assert_type((root(2.0), root(x), us.propagate(powers)(x)), tuple[float, Measurement, MeasurementArray])
print(us.propagate(lambda z: (z, z))(x)[0].u)

one = assert_type(us.monte_carlo("a*b", x, y, samples=1000, seed=1), us.MonteCarlo[float])
assert_type((one.u, one.outside, one.linear, one.as_input()), tuple[float, int, Measurement, Measurement])
assert_type((one.interval(), one.validate().d_low), tuple[tuple[float, float], float])
many = assert_type(us.monte_carlo(powers, x, samples=1000, seed=1), us.MonteCarlo[Floats])
assert_type((many.u, many.outside, many.validate().d_low), tuple[Floats, NDArray[np.intp], Floats])
assert_type((many.linear, many.as_input()), tuple[MeasurementArray, MeasurementArray])
assert_type(us.monte_carlo(area, x, y, samples=1000, seed=1), us.MonteCarlo[float])
assert_type(us.monte_carlo(area, a, y, samples=1000, seed=1), us.MonteCarlo[Floats])
untold = assert_type(us.monte_carlo(lambda z: z**2, x, samples=1000, seed=1), us.MonteCarlo[Any])
print(round(untold.u, 2), round(untold.linear.u, 2), untold.as_input().u)

# Tables and files
data = assert_type(us.read_table(io.StringIO("t / s,U / V\n0,1.5\n1,1.2")), us.DataTable)
print(data["U"].mean().u, (data.to_pandas()["U"] * x).sum())
assert_type(us.table({"a": a, "n": n}, "latex"), us.Table)
assert_type(us.from_series(us.to_series(a)), MeasurementArray)
print((a * us.to_series(a)).iloc[0], us.sqrt(us.to_series(a)).u)
us.save("results.json", {"g": g})
print(us.load("results.json")["g"].u)
with us.options(decimal=","):
    print(f"{g:.2u}", us.constants.c.value)
