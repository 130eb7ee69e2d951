"""The worked examples H.1 and H.2 of JCGM 100:2008."""

import math

import numpy as np
import pytest

import unsicher as us
from unsicher import Measurement


@pytest.mark.parametrize("u", ["u_unrounded", "u_printed"])
def test_end_gauge(gum, u):
    expected = gum["gum_h1"]["recomputed"][f"from_{u}"]
    x = {
        name: Measurement(given["value"], given[u], name=name, dof=given["dof"] or math.inf)
        for name, given in gum["gum_h1"]["inputs"].items()
    }
    d = x["d_mean"] + x["d1"] + x["d2"]
    theta = x["theta_mean"] + x["Delta"]
    l = x["l_s"] + d - x["l_s"] * (x["delta_alpha"] * theta + x["alpha_s"] * x["delta_theta"])
    found = {
        "l": l.value,
        "u_c": l.u,
        "dof_eff": l.dof,
        "u_d": d.u,
        "dof_d": d.dof,
        "k99_dof_truncated": us.coverage_factor(int(l.dof), 0.99),
        "k99_dof_real": us.expanded(l, 0.99).k,
        "U99_dof_real": us.expanded(l, 0.99).U,
    }
    assert found == pytest.approx({key: expected[key] for key in found}, rel=1e-8)
    contributing = {name: size for name, size in expected["contributions"].items() if size}
    assert {row.name: row.contribution for row in us.budget(l).rows} == pytest.approx(contributing)


def impedances(V, I, phi):
    return V / I * np.cos(phi), V / I * np.sin(phi), V / I


def assert_reproduces(expected, **results):
    found = {name: x.value for name, x in results.items()} | {f"u_{name}": x.u for name, x in results.items()}
    found |= {f"r_{a}{b}": us.correlation(results[a], results[b]) for a, b in ("RX", "RZ", "XZ")}
    assert found == pytest.approx({key: expected[key] for key in found}, rel=1e-9)
    assert [x.dof for x in results.values()] == [4, 4, 4]


def test_resistance_and_reactance_from_the_means(gum):
    table = np.column_stack(list(gum["gum_h2"]["inputs"].values()))
    R, X, Z = (x.to("ohm") for x in impedances(*us.from_readings(table, ["V", "mA", "rad"])))
    assert_reproduces(gum["gum_h2"]["recomputed"]["approach1"], R=R, X=X, Z=Z)


def test_resistance_and_reactance_from_each_observation(gum):
    V, I, phi = np.array(list(gum["gum_h2"]["inputs"].values()))
    R, X, Z = us.from_readings(np.column_stack(impedances(V, I / 1000, phi)), "ohm")
    assert_reproduces(gum["gum_h2"]["recomputed"]["approach2"], R=R, X=X, Z=Z)
