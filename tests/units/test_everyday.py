"""Units that work without loading Pint, held against the installed Pint."""

import pickle
import subprocess
import sys
from fractions import Fraction

import pint
import pytest

from unsicher.units import everyday, pint_adapter, pint_files

NAMES = [*everyday._SI_UNITS, *everyday._MEASURED_MASSES]
# Some releases of Pint list these, and others do not.
NOT_IN_EVERY_PINT = {
    *("millimeter", "absorbance_unit", "meter_Hg", "centimeter_Hg", "millimeter_Hg", "meter_H2O", "centimeter_H2O")
}


def run(script, *arguments, given=b""):
    done = subprocess.run([sys.executable, "-c", script, *arguments], input=given, capture_output=True, check=False)
    assert done.returncode == 0, done.stderr.decode()
    return done.stdout


@pytest.fixture(scope="module")
def registry():
    return pint.UnitRegistry(non_int_type=Fraction)


def test_the_files_give_the_names_and_symbols_of_a_new_registry():
    new = pint.UnitRegistry(non_int_type=Fraction)
    expected = {word: (new.get_name(word), new.get_symbol(word)) for word in list(new)}
    assert {word: (entry.name, entry.symbol) for word, entry in pint_files.read_entries().items()} == expected


def test_each_size_is_exactly_pints(registry):
    entries = pint_files.read_entries()
    assert set(NAMES) - entries.keys() <= NOT_IN_EVERY_PINT
    for name in entries.keys() & NAMES:
        assert entries[name].name == name
        assert everyday.meaning(name, entries) == pint_adapter.meaning_in(registry, name)


def test_a_mass_in_another_form_is_left_to_pint():
    entries = {"atomic_mass_constant": pint_files.Entry("atomic_mass_constant", "m_u", "1.66053906892e-24 gram")}
    assert everyday.meaning("dalton", entries) is None


READ_ALL = """
import dataclasses, pickle, sys
import unsicher as us
from unsicher.units import as_unit, everyday, pint_adapter, terms_of, vocabulary

def missing():
    raise FileNotFoundError

if sys.argv[1] == "pint":
    pint_adapter.read_entries, everyday.meaning = missing, lambda *_: None

def read(text):
    try:
        return [(dataclasses.astuple(symbol), power) for symbol, power in terms_of(as_unit(text))]
    except us.UnitError as error:
        return str(error)

prefixes = ["", *vocabulary._PREFIX_SPELLINGS]
words = pickle.load(sys.stdin.buffer)
pickle.dump({prefix + word: read(prefix + word) for prefix in prefixes for word in words}, sys.stdout.buffer)
"""


def test_each_prefix_before_each_spelling_reads_as_with_pint_alone():
    words = pickle.dumps([word for word, entry in pint_files.read_entries().items() if entry.name in NAMES])
    ours, pints = (pickle.loads(run(READ_ALL, route, given=words)) for route in ("table", "pint"))
    assert {"Pa", "min", "cd", "ft", "mm", "dam", "Gy", "hbar", "ct", "pt", "nmi", "kilogram"} <= ours.keys()
    assert ours == pints


LAB_WORK = r"""
import copy, io, pickle, sys
import numpy as np
import unsicher as us
from unsicher import Measurement as M
from unsicher.cli import main

for text in (
    "m g s A K mol cd Hz N Pa J W C V F Ω S Wb T H lm lx Bq Gy Sv kat rad sr kg mm µm um nm dam ms mA kV MΩ kOhm pF "
    "hPa meter kilometers kilogram millimeter Volt seconds ° deg Grad arcmin % ‰ ppm °C degF ΔK Δ°C min h d a l mL bar "
    "mbar hbar Torr mmHg atm psi eV MeV/c^2 u Da Å rpm U/min dB dBm counts Imp/s cps inch ft G Oe kWh mAh cal Nm J/kgK"
).split():
    x = M(1234.5, 0.5, text)
    for y in (x, x.to_si(), pickle.loads(pickle.dumps(x)), copy.deepcopy(x)):
        for markup in ("unicode", "ascii", "latex", "siunitx", "html"):
            y.format(markup, "prefix")
for name in set(us.constants.__all__) - {"codata"}:
    str(getattr(us.constants, name).to_si())
us.define_unit("Skt")
us.define_unit("RM", "20 mm")
table = us.read_table(io.StringIO("Zeit / s;Strom;U [mV];T in °C;Ausschlag (Skt)\n1;2;3;4;5\n2;3;5;4;6\n3;5;6;4;8\n"))
fit = us.fit_line(table["Zeit"], table["U"])
str(fit), str(np.sin(M("30(1)°")) * M("2.0(1) RM") / M("3 ms"))
us.save(sys.argv[1], {"slope": fit.slope})
str(us.load(sys.argv[1]))
assert main(["calc", "R = U/I", "U=238,46+-7,34 V", "I=923.9(8.1) mA", "--to", "ohm", "--budget"]) == 0
try:
    M(1, 0.1, "furlongg")
except us.UnitError as error:
    assert "Did you mean 'furlong'" in str(error)
assert "pint" not in sys.modules

speed = M(1, 0.1, "km/h").unit
assert round(M(1, unit="furlong").to("ft").value) == 660 and "pint" in sys.modules
import pint
assert M(pint.UnitRegistry().Quantity(1, "km/h")).unit is speed is M(1, unit="kilometer/hour").unit
"""


def test_lab_work_loads_no_pint_and_keeps_its_units_when_pint_comes(tmp_path):
    assert b"R = " in run(LAB_WORK, str(tmp_path / "saved.json"))
