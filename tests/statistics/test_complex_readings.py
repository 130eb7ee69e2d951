import math

import numpy as np
import pytest

import unsicher as us
from unsicher import ComplexMeasurement, Measurement

READINGS = np.array([1.0 + 2.0j, 1.3 + 2.1j, 0.8 + 1.6j, 1.1 + 2.4j, 0.9 + 1.9j])
TABLE = np.column_stack([READINGS, READINGS[::-1] ** 2])


def covariance_of_means(readings):
    return np.cov(np.ascontiguousarray(readings).view(float).reshape(len(readings), -1).T) / len(readings)


def willink_hall(groups):
    """From each group's 2 × 2 covariance and degrees of freedom."""

    def scatter(v):
        return 2 * v[0, 0] ** 2 + v[0, 0] * v[1, 1] + v[0, 1] ** 2 + 2 * v[1, 1] ** 2

    return scatter(sum(v for v, _ in groups)) / sum(scatter(v) / dof for v, dof in groups)


@pytest.mark.parametrize(
    ("given", "unit"),
    [
        (READINGS, "V"),
        (READINGS.tolist(), "V"),
        (READINGS * Measurement(1, 0, "V"), None),
        (READINGS * Measurement(1000, 0, "mV"), "V"),
        ([z * Measurement(1, 0, "V") for z in READINGS], None),
    ],
)
def test_the_mean_and_its_covariance(given, unit):
    z = us.from_readings(given, unit, name="U")
    assert (z.value, str(z.unit), z.dof, z.real.dof, abs(z).dof) == (pytest.approx(READINGS.mean()), "V", 4, 4, 4)
    assert us.covariance(z) == pytest.approx(covariance_of_means(READINGS))
    assert {"Re U", "Im U"} <= {row.name for row in us.budget(abs(z)).rows}


@pytest.mark.parametrize(
    "readings", [[1 + 1j, 2 + 3j], [1 + 1j, 2 + 2j, 4 + 4j], [1 + 0j, 2, 4], [1j, 3j, 2j], [1, 2 - 1j, 3 - 2j]]
)
def test_few_readings_and_readings_on_a_line(readings):
    z = us.from_readings(readings)
    assert us.covariance(z) == pytest.approx(covariance_of_means(np.array(readings)))
    assert z.dof == (z * (1 + 2j)).dof == len(readings) - 1


def test_a_table():
    z = us.from_readings(TABLE, "V", name="U")
    assert (z.value, z.dof.tolist(), (z[0] / z[1]).dof) == (pytest.approx(TABLE.mean(axis=0)), [4, 4], 4)
    assert us.covariance(z) == pytest.approx(covariance_of_means(TABLE))
    assert us.budget(z[1].imag).rows[0].name == "Im U[1]"
    U, I = us.from_readings(TABLE, ["V", "mA"], name=["U", "I"])
    assert (str(U.unit), str(I.unit), us.budget(I.real).rows[0].name) == ("V", "mA", "Re I")
    assert us.covariance([U, I]) == pytest.approx(covariance_of_means(TABLE))


def test_a_data_frame():
    frame = pytest.importorskip("pandas").DataFrame(TABLE)
    assert us.covariance(us.from_readings(frame)) == pytest.approx(covariance_of_means(TABLE))


def test_the_options_act_on_each_part():
    meter = us.Instrument("lock-in", "V", absolute=0.1, shared=False)
    gappy = np.append(READINGS, [complex(1, math.nan), complex(math.nan, 1)])
    for method in ("student", "max_deviation"):
        z = us.from_readings(gappy, method=method, instrument=meter, nan_policy="omit")
        for part, readings in ((z.real, READINGS.real), (z.imag, READINGS.imag)):
            alone = us.from_readings(readings, method=method, instrument=meter)
            assert (part.value, part.u, part.dof) == pytest.approx((alone.value, alone.u, alone.dof))
        assert z.dof == pytest.approx(us.from_readings(READINGS, instrument=meter).dof)
    assert us.from_readings([1 + 2j], instrument=meter).imag.u == pytest.approx(0.1)


def test_mistakes_and_doubts():
    with pytest.raises(us.UnsicherError, match=r"1\+nanj at index \[2\]"):
        us.from_readings([1j, 2j, complex(1, math.nan)])
    with pytest.raises(us.UnsicherError, match="uncertainties of their own"):
        us.from_readings(Measurement([1, 2], 0.1) * 1j)
    with pytest.raises(us.UnsicherError, match="single reading"):
        us.from_readings([1j])
    with pytest.raises(us.UnsicherError, match="no readings"):
        us.from_readings(np.zeros(0, complex))
    with pytest.warns(us.FitWarning, match="The imaginary parts of the readings are all equal"):
        us.from_readings([1 + 2j, 2 + 2j])
    with pytest.warns(us.FitWarning, match="The real and imaginary parts of the readings are all equal"):
        us.from_readings([0j, 0j])
    noise = np.random.default_rng(1).normal(size=(30, 4)).view(complex)
    with pytest.warns(us.FitWarning, match="The imaginary parts of the readings in column 1 drift"):
        us.from_readings(noise + np.arange(30)[:, None] * [0, 1j])


def test_willink_and_hall(published):
    example = published["willink_hall_1"]
    S11, Gp = (us.from_readings([complex(*pair) for pair in example["inputs"][name]]) for name in ("S11", "Gp"))
    G, figures = Gp - S11, example["published"]
    assert [f"{part:.5f}" for part in (G.value.real, G.value.imag)] == figures["value"]
    assert [f"{entry:.7f}" for entry in us.covariance(G).flat] == figures["cov"]
    assert f"{G.dof:.2f}" == figures["joint_dof"]


@pytest.mark.parametrize("scale", [1, 1e-200, 1e200])
def test_joint_degrees_of_freedom_of_an_array(scale):
    factors = np.array([1, 2 - 1j, 0.3j])
    x, normal = Measurement([1, 2, 3], [0.1, 0.2, 0.05], dof=3), Measurement(0, 0.07)
    z = scale * (factors * us.from_readings(READINGS) + (1 + 2j) * x + 1j * x[0] + normal)
    for place, factor in enumerate(factors):
        slopes = (1 + 2j) * np.eye(3)[place] + [1j, 0, 0]
        groups = [(np.outer(*[[c.real, c.imag]] * 2), 3) for c in slopes * x.u]
        groups += [(covariance_of_means(factor * READINGS), 4), (np.diag([0.07**2, 0]), math.inf)]
        assert z.dof[place] == pytest.approx(willink_hall(groups)) == z[place].dof


def test_joint_degrees_of_freedom_at_their_limits():
    x = Measurement(1, 0.1, dof=3) + Measurement(1, 0.2, dof=7)
    assert (x + 0j).dof == pytest.approx(x.dof) == ((3 - 1j) * x).dof
    assert (Measurement(1, 0.1) + 1j).dof == ComplexMeasurement(1, 2).dof == (1j * (x - x)).dof == math.inf


def test_against_gtc():
    gtc = pytest.importorskip("GTC")
    rng = np.random.default_rng(3)
    for _ in range(10):
        series = [(2 + 1j + 0.1 * rng.normal(size=(n, 2)) @ [1 + 0.5j, 1j]).tolist() for n in rng.integers(3, 7, 2)]
        found = []
        for estimate, real in (
            (us.from_readings, Measurement(2, 0.05, dof=4)),
            (gtc.ta.estimate, gtc.ureal(2, 0.05, 4)),
        ):
            a, b = map(estimate, series)
            found.append(a * a / (b + real))
        assert us.covariance(found[0]).ravel() == pytest.approx(found[1].v)
        assert found[0].dof == pytest.approx(found[1].df)
