import pickle
import subprocess
import sys

import pytest
import scipy.constants

import unsicher as us
from tests.checks import assert_is
from unsicher import constants


def test_published_values():
    assert_is(constants.G.to("m^3/(kg s^2)"), 6.67430e-11, 1.5e-15)
    assert_is(constants.h.to("J s"), 6.62607015e-34, 0)
    assert_is(constants.e.to("C"), 1.602176634e-19, 0)
    assert (constants.m_e * constants.c**2).to("keV").value == pytest.approx(510.99895, abs=1e-5)
    assert str(constants.h * constants.c / us.Measurement(500, 5, "nm")) == "(3.97 ± 0.04) × 10⁻¹⁹ J"


def test_every_name_and_every_entry_of_the_table():
    for name in set(dir(constants)) - {"codata"}:
        assert getattr(constants, name) is constants.codata(name)
    for key in scipy.constants.find():
        value, _, u = scipy.constants.physical_constants[key]
        assert (constants.codata(key).value, constants.codata(key).u) == (value, u)
    assert constants.codata("electron mass") is constants.m_e and constants.m_e.name == "m_e"


def test_a_constant_cancels_across_processes():
    script = "import pickle, sys, unsicher as us; pickle.dump(2 * us.constants.G, sys.stdout.buffer)"
    doubled = pickle.loads(subprocess.run([sys.executable, "-c", script], capture_output=True, check=True).stdout)
    assert doubled.u > 0
    assert_is(doubled - 2 * constants.G, 0, 0)


def test_a_new_edition_is_another_input(monkeypatch):
    key = "Newtonian constant of gravitation"
    old = constants.G
    monkeypatch.setitem(scipy.constants.physical_constants, key, (old.value, str(old.unit), 1e-15))
    assert us.covariance(constants._constant.__wrapped__(key), old) == 0


def test_unknown_names():
    with pytest.raises(AttributeError, match="m_e"):
        constants.me  # noqa: B018
    with pytest.raises(us.UnsicherError, match="Did you mean 'electron mass'"):
        constants.codata("elektron mass")
