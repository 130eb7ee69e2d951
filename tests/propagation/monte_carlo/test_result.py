import math
import pickle

import numpy as np
import pytest
from scipy import stats

import unsicher as us
from tests.checks import assert_is, shown
from tests.latex import compile_latex, page_text
from unsicher import Measurement


def as_input(given):
    if "u" in given:
        return Measurement(given["value"], given["u"], given.get("unit"), distribution=given["distribution"])
    return us.from_limits(given["value"] - given["half_width"], given["value"] + given["half_width"], given["unit"])


@pytest.mark.parametrize(
    ("name", "verdict"), [("normal", True), ("rectangular", None), ("rectangular_dominant", False)]
)
def test_jcgm_101_additive_model(gum, name, verdict):
    case = gum["jcgm101_9_2"]["cases"][name]
    exact, published = case["recomputed"]["exact"], case["published"]
    mc = us.monte_carlo(lambda *x: sum(x), *map(as_input, case["inputs"]), seed=101)
    # Four standard errors at 10⁶ samples are 0.004 u for the mean, 0.003 u for u, and 0.011 u for an end.
    assert mc.value == pytest.approx(0, abs=0.004 * exact["u"])
    assert mc.u == pytest.approx(exact["u"], rel=0.003)
    assert mc.interval() == pytest.approx(exact["symmetric95"], abs=0.011 * exact["u"])
    assert mc.linear.u == shown(str(published["gum"]["u"]))
    check = mc.validate()
    assert check.tolerance == published["delta"]
    distance = case["recomputed"]["gum"]["symmetric95"][1] - exact["symmetric95"][1]
    assert (check.d_low, check.d_high) == pytest.approx((distance, distance), abs=0.011 * exact["u"])
    # The guide's own two runs of the rectangular case disagree, as 0.0405 is close to its tolerance.
    assert mc.linear_ok is (max(check.d_low, check.d_high) <= 0.05 if verdict is None else verdict)


def test_jcgm_101_mass_calibration(gum):
    case = gum["jcgm101_9_3"]
    air, nominal = Measurement(1.2, unit="kg/m^3"), Measurement(100, unit="g")

    def deviation(m_Rc, dm_Rc, rho_a, rho_W, rho_R):
        return (m_Rc + dm_Rc) * (1 + (rho_a - air) * (1 / rho_W - 1 / rho_R)) - nominal

    mc = us.monte_carlo(deviation, seed=101, **{name: as_input(given) for name, given in case["inputs"].items()})
    exact, first_order = case["recomputed"]["exact"], case["published"]["gum_first_order"]
    assert str(mc.unit) == "mg"
    assert (mc.value, mc.u) == pytest.approx((exact["y"], exact["u"]), abs=3e-4)
    assert mc.interval() == pytest.approx(exact["symmetric95"], abs=1e-3)
    assert mc.interval(shortest=True) == pytest.approx(case["published"]["monte_carlo"]["shortest95"], abs=3e-3)
    assert_is(mc.linear, "1.2340", str(first_order["u"]))
    check = mc.validate(shortest=True)
    assert (check.d_low, check.d_high) == pytest.approx((first_order["d_low"], first_order["d_high"]), abs=3e-3)
    assert check.tolerance == case["published"]["delta"]
    assert mc.linear_ok is False


def test_a_square_at_zero_is_chi_squared():
    mc = us.monte_carlo(np.square, Measurement(0, 1), seed=1)
    assert (mc.value, mc.u) == pytest.approx((1, math.sqrt(2)), rel=0.01)
    assert mc.interval(0.9) == pytest.approx(stats.chi2(1).ppf([0.05, 0.95]), rel=0.04)
    assert mc.interval(0.9, shortest=True) == pytest.approx((0, stats.chi2(1).ppf(0.9)), abs=0.02)
    assert (mc.linear.u, mc.linear_ok) == (0, False)


@pytest.mark.parametrize("method", ["standard_error", "student"])
def test_the_linear_interval_uses_students_t(method):
    mean = us.from_readings([9.8, 10.1, 10.4, 9.9, 10.3], method=method)
    assert us.monte_carlo("2*x", mean, seed=1).linear_ok


def test_the_digits_set_the_tolerance():
    mc = us.monte_carlo("x", Measurement(1, 0.07), samples=1000, seed=1)
    assert [mc.validate(digits=n).tolerance for n in (None, 1, 2, 3)] == [0.005, 0.005, 0.0005, 0.00005]
    assert "within the sampling error" in str(mc)


def test_an_exact_result():
    mc = us.monte_carlo("x/3", Measurement(0.1, 0), samples=100)
    assert (mc.value, mc.u, mc.linear_ok) == (0.1 / 3, 0, True)


def test_bad_probabilities():
    mc = us.monte_carlo("x", Measurement(1, 0.1), samples=5)
    with pytest.raises(us.UnsicherError, match=r"0\.95 for 95 %"):
        mc.interval(95)
    with pytest.raises(us.UnsicherError, match="samples=200000"):
        mc.interval()
    assert "too few" in str(mc)


def test_printing_and_pickling(tmp_path):
    mc = pickle.loads(pickle.dumps(us.monte_carlo("x", us.from_limits(0, 20, "m"), seed=1)))
    assert [" ".join(line.split()) for line in str(mc).splitlines()[2:]] == [
        "Monte Carlo (10 ± 6) m 0.5 m 19.5 m",
        "linear (10 ± 6) m -1.3 m 21.3 m",
        "1000000 samples do not confirm the linear result.",
    ]
    assert "<table" in mc._repr_html_()
    assert "MonteCarlo(10±6)m" in page_text(compile_latex(mc.format("latex"), tmp_path))


def test_an_array_result():
    mc = us.monte_carlo(np.exp, Measurement(np.zeros((7, 2)), 0.5), samples=20_000, seed=1)
    assert mc.samples.shape == (20_000, 7, 2)
    np.testing.assert_allclose(mc.value, math.exp(0.125), rtol=0.02)
    np.testing.assert_allclose(mc.interval()[1], math.exp(0.98), rtol=0.04)
    assert "first 12 of 14" in str(mc)
