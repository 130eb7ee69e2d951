"""Straight lines from ISO/TS 28037 and ISO 6143, and the calibration of the EURACHEM/CITAC guide."""

from decimal import Decimal

import numpy as np
import pytest

import unsicher as us
from unsicher import Measurement


def to_last_digit(figure):
    return pytest.approx(float(figure), rel=0, abs=10.0 ** Decimal(figure).as_tuple().exponent)


def series(inputs, name):
    if f"cov_{name}" in inputs:
        return us.from_covariance(inputs[name], inputs[f"cov_{name}"])
    return Measurement(inputs[name], inputs[f"u_{name}"]) if f"u_{name}" in inputs else inputs[name]


@pytest.mark.parametrize(
    "name", [*(f"iso28037_{kind}" for kind in ("equal", "unequal", "xy", "covariances", "scatter")), "iso6143_b2"]
)
def test_lines(published, name):
    inputs, expected = published[name]["inputs"], published[name]["published"]
    b, a = fit = us.fit_line(series(inputs, "x"), series(inputs, "y"), weights=inputs.get("weights", "auto"))
    found = {"a": a.value, "u_a": a.u, "b": b.value, "u_b": b.u, "cov": fit.covariance[0, 1], "chi2": fit.chi2}
    if name == "iso6143_b2":
        # The standard also leaves the covariances out of the result's uncertainty.
        expected = {key: expected[key] for key in ("a", "b")}
    assert {key: found[key] for key in expected} == {key: to_last_digit(figure) for key, figure in expected.items()}


def test_cadmium_from_ceramic_ware(published):
    inputs, expected = published["citac_a5"]["inputs"], published["citac_a5"]["published"]
    fit = us.fit_line(inputs["x"], inputs["y"])
    c0 = fit.inverse(fit.reading(inputs["new"]))
    assert (c0.value, c0.u, c0.dof) == (to_last_digit(expected["c0"]), to_last_digit(expected["u_c0"]), 13)
    x = np.array(inputs["x"])
    shares = 1 / 2 + 1 / 15 + (c0.value - x.mean()) ** 2 / (15 * x.var())
    assert c0.u == pytest.approx(fit.scatter / fit["slope"].value * shares**0.5)
