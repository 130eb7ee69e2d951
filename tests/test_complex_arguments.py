"""No public function drops an imaginary part: it takes a complex value, or says what to pass instead."""

import numpy as np
import pytest

import unsicher as us
from unsicher import ComplexMeasurement, Measurement

X = Measurement(np.arange(1.0, 10), 0.1)
NUMBERS = X.value + 1j * np.array([3, 1, 4, 1, 5, 9, 2, 6, 5])
MEASURED = X + 1j * Measurement(NUMBERS.imag, 0.2)
x, meter, square = X[1], us.Instrument("meter", absolute=0.1), us.Formula("a^2")

OF_ONE = {
    "Measurement u": lambda z: Measurement(1, z),
    "budget": us.budget,
    "compare": lambda z: us.compare(z, x),
    "compare to": lambda z: us.compare(x, z),
    "correlate": lambda z: us.correlate([z, x], 0.5),
    "correlate by": lambda z: us.correlate([x, X[0]], z),
    "expanded": us.expanded,
    "interval": us.interval,
    "worst_case": us.worst_case,
    "from_counts": us.from_counts,
    "from_limits": lambda z: us.from_limits(0, z),
    "Instrument": lambda z: us.Instrument("meter", absolute=z),
    "Instrument.read": meter.read,
    "Formula.explain": square.explain,
    "Formula.explain_worst_case": square.explain_worst_case,
    "describe reference": lambda z: us.describe(NUMBERS.imag, reference=z),
    "find_peaks prominence": lambda z: us.find_peaks(X.value, NUMBERS.imag, prominence=z),
    "plot.budget": lambda z: us.plot.budget(z),
}
OF_MANY = {
    "from_covariance": lambda z: us.from_covariance(z, np.eye(9)),
    "from_counts": us.from_counts,
    "pooled_readings": lambda z: us.pooled_readings([z, z]),
    "describe": us.describe,
    "pearson": lambda z: us.pearson(X.value, z),
    "expanded": us.expanded,
    "Instrument.read": meter.read,
    "find_peaks": lambda z: us.find_peaks(X.value, z),
    "find_peaks x": lambda z: us.find_peaks(z, X),
    "to_series": lambda z: us.to_series(z),
    "plot.errorbar": lambda z: us.plot.errorbar(X, z),
    "plot.errorbar x": lambda z: us.plot.errorbar(z, X),
    "plot.histogram": lambda z: us.plot.histogram(z),
    "plot.probability": lambda z: us.plot.probability(z),
}
ADVICE = r"complex.*\.real.*\.imag"


def require_packages(name):
    if name.startswith(("plot", "to_series")):
        pytest.importorskip("pandas" if name == "to_series" else "matplotlib")


@pytest.mark.parametrize("z", [MEASURED[0], 1 + 2j, np.complex64(1 + 2j)], ids=["measured", "plain", "numpy"])
@pytest.mark.parametrize("name", OF_ONE)
def test_a_single_value_is_refused(name, z):
    require_packages(name)
    with pytest.raises(TypeError, match=ADVICE):
        OF_ONE[name](z)


@pytest.mark.parametrize(
    "z", [MEASURED, list(MEASURED), NUMBERS, NUMBERS.tolist()], ids=["measured", "measured list", "plain", "plain list"]
)
@pytest.mark.parametrize("name", OF_MANY)
def test_an_array_is_refused(name, z):
    require_packages(name)
    with pytest.raises(TypeError, match=ADVICE):
        OF_MANY[name](z)


def test_other_ways_in():
    pandas, _ = pytest.importorskip("pandas"), pytest.importorskip("matplotlib")
    for call in (
        lambda: us.from_series(pandas.Series(NUMBERS)),
        lambda: us.plot.monte_carlo(us.monte_carlo(lambda x: 1j * x, x, samples=100)),
    ):
        with pytest.raises(TypeError, match=ADVICE):
            call()
    with pytest.raises(us.UnsicherError, match=r"1j, which is not a plain, finite, real number"):
        us.Formula(lambda a: 1j * a).explain(x)


def test_a_complex_value_counts_as_its_parts_in_a_covariance():
    a, b = Measurement(1, 3), Measurement(2, 4)
    z = a + 1j * (a + b)
    assert us.covariance(z).tolist() == [[9, 9], [9, 25]]
    assert us.correlation(z) == pytest.approx(np.array([[1, 0.6], [0.6, 1]]))
    assert us.covariance(z, b).tolist() == us.covariance(b, z).tolist() == [0, 16]
    assert us.covariance(z, 1j * b).tolist() == [[0, 0], [0, 16]]
    assert us.covariance([b, z]).tolist() == [[16, 0, 16], [0, 9, 9], [16, 9, 25]]
    assert us.covariance(MEASURED[:2]) == pytest.approx(np.diag([0.01, 0.04, 0.01, 0.04]))


def test_a_complex_column_fills_two_of_a_table():
    z = ComplexMeasurement(Measurement([1, 2], 0.1, "ohm"), Measurement([3, -4], 0.2, "ohm"))
    expected = us.table({"n": [1, 2], "Re Z": z.real, "Im Z": z.imag})
    assert us.table({"n": [1, 2], "Z": z}) == us.table({"n": [1, 2], "Z": list(z)}) == expected
    assert us.table({"Z": [z[0], None]}) == us.table({"Re Z": [z.real[0], None], "Im Z": [z.imag[0], None]})
    assert us.table({"Z": z[0]}) == us.table({"Re Z": z.real[0], "Im Z": z.imag[0]})
    assert "(1+2j)" in us.table({"Z": np.array([1 + 2j])})
