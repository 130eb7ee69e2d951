"""Physical constants with their uncertainties and units, from the CODATA table that comes with SciPy.

>>> us.constants.G.format(notation="concise")
'6.67430(15) × 10⁻¹¹ m³/(kg·s²)'
>>> (us.constants.m_e * us.constants.c**2).to("keV").format(digits=1)
'(510.9989507 ± 0.0000002) keV'

Each constant is one input, the same in every process and saved file. Correlations between different constants are not
included: take a ratio such as m_p/m_e from `codata`, where it is known better than its parts.
"""

import difflib as _difflib
from functools import cache as _cache

from unsicher import errors as _errors
from unsicher import units as _units
from unsicher.core import source as _source
from unsicher.measurement import Measurement as _Measurement
from unsicher.measurement import access as _access

_KEYS = {
    "c": "speed of light in vacuum",
    "h": "Planck constant",
    "hbar": "reduced Planck constant",
    "e": "elementary charge",
    "k_B": "Boltzmann constant",
    "k": "Boltzmann constant",
    "N_A": "Avogadro constant",
    "R": "molar gas constant",
    "F": "Faraday constant",
    "G": "Newtonian constant of gravitation",
    "g_n": "standard acceleration of gravity",
    "g": "standard acceleration of gravity",
    "atm": "standard atmosphere",
    "epsilon_0": "vacuum electric permittivity",
    "mu_0": "vacuum mag. permeability",
    "Z_0": "characteristic impedance of vacuum",
    "alpha": "fine-structure constant",
    "sigma": "Stefan-Boltzmann constant",
    "b_Wien": "Wien wavelength displacement law constant",
    "m_e": "electron mass",
    "m_p": "proton mass",
    "m_n": "neutron mass",
    "m_d": "deuteron mass",
    "m_alpha": "alpha particle mass",
    "m_mu": "muon mass",
    "m_u": "atomic mass constant",
    "u": "atomic mass constant",
    "eV": "electron volt",
    "R_inf": "Rydberg constant",
    "a_0": "Bohr radius",
    "E_h": "Hartree energy",
    "r_e": "classical electron radius",
    "lambda_C": "Compton wavelength",
    "mu_B": "Bohr magneton",
    "mu_N": "nuclear magneton",
    "g_e": "electron g factor",
    "Phi_0": "mag. flux quantum",
    "R_K": "von Klitzing constant",
    "K_J": "Josephson constant",
}
__all__ = ["codata"]
__all__ += _KEYS


def codata(name: str) -> _Measurement:
    """Any constant of the table, by the name that `scipy.constants.find` lists.

    >>> us.constants.codata("proton-electron mass ratio").format(notation="concise")
    '1836.15267343(4)'
    """
    if not isinstance(name, str):
        raise TypeError(f"A constant's name is a text, such as 'electron mass', not {name!r}.")
    return _constant(_KEYS.get(name, name))


@_cache
def _constant(key: str) -> _Measurement:
    from scipy import constants

    # The table itself also holds entries that CODATA has dropped, with their outdated values.
    keys = constants.find()
    if key not in keys:
        close = constants.find(key)[:3] or _difflib.get_close_matches(key, keys)
        advice = f"Did you mean {' or '.join(map(repr, close))}?" if close else "scipy.constants.find() lists them."
        raise _errors.UnsicherError(f"There is no CODATA constant {key!r}. {advice}")
    value, unit, u = constants.physical_constants[key]
    value, u = float(value), float(u)
    name = next((short for short, long in _KEYS.items() if long == key), key)
    traits = _source.Traits(name, _units.as_unit(unit.replace("J Hz^-1", "J s")), systematic=True)
    # With the numbers in its ID, a new edition's constant is another input than that in an old file.
    return _access.from_source(_source.Source(value, u, traits, id=f"CODATA:{key}:{value!r}:{u!r}"))


def __getattr__(name: str) -> _Measurement:
    if name not in _KEYS:
        raise AttributeError(f"There is no constant {name!r}. Choose from {', '.join(_KEYS)}, or call codata(name).")
    return _constant(_KEYS[name])


def __dir__() -> list[str]:
    return __all__
