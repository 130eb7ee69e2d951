import pytest

import unsicher as us
from tests.io.tables.helpers import labels, read


@pytest.mark.parametrize(
    ("heading", "label"),
    [
        *((form, "U|V") for form in ("U [V]", "U[V]", "U (V)", "U(V)", "U / V", "U/V", "U in V", "U [in V]")),
        *((form, "U|V") for form in ("U /V", "U/[V]", "U in [V]", "U {V}", "U_[V]", " U  ( V ) ", "U / [V]")),
        *((form, "v|m/s") for form in ("v / m/s", "v/(m/s)", "v / (m/s)", "v/m/s", "v in m/s", "v (m / s)")),
        ("c [J/(kg K)]", "c|J/(kg·K)"),
        *((form, "U|V") for form in ("U IN V", "U In V")),
        ("Time (ms) Run #1", "Time Run #1|ms"),
        ("I (A) in mA", "I (A)|mA"),
        ("T °C", "T|°C"),
        *((name, name) for name in ("IN 1", "AUX IN 2", "V IN", "U (t) - U0", "x (m) * 2")),
        ("U in in V", "U in|V"),
        ("1/T / 1/K", "1/T|1/K"),
        ("1/T [1/K]", "1/T|1/K"),
        ("U / I [Ohm]", "U / I|Ω"),
        ("U/I in Ohm", "U/I|Ω"),
        ("U(t) [V]", "U(t)|V"),
        ("U (roh) / V", "U (roh)|V"),
        ("U [V] (roh)", "U (roh)|V"),
        ("U [V] links", "U links|V"),
        ("T^2/s^2", "T^2|s²"),
        ("ϑ/°C", "ϑ|°C"),
        ("Time (S)", "Time|s"),
        ("G (S)", "G|S"),
        ("l [in]", "l|in"),
        ("I [a.u.]", "I"),
        ("N [-]", "N"),
        ("N [1]", "N"),
        *((name, name) for name in ("U/I", "s/t", "dU/dt", "U/U0", "1/T", "w/o lens", "U(t)", "sin(a)", "ln(U/V)")),
        *((name, name) for name in ("U_{A}", "x", "Spin up", "Magnet in")),
    ],
)
def test_name_and_unit(heading, label):
    table = read(f"n;{heading}\n1;2")
    assert labels(table) == ["n", label]
    assert table[1].name == table.columns[1]


def test_a_quotient_of_columns_has_no_unit():
    assert labels(read("F/N;m/kg;F/m;s/m\n1;2;3;4")) == ["F|N", "m|kg", "F/m", "s|m"]


@pytest.mark.parametrize(
    "text", ["x [Striche]\n2", "x/Striche\n2", "x in Striche\n2", "x\n(Striche)\n2", "x / 10^3 m\n2"]
)
def test_an_unknown_unit_keeps_the_numbers(text):
    with pytest.warns(us.TableWarning, match="(Striche|3 m)' of the column 'x' is unknown.*with_unit"):
        table = read(text)
    assert (table["x"].unit, table["x"].value.tolist()) == (None, [2])


def test_a_temperature_is_not_in_coulomb():
    with pytest.warns(us.TableWarning, match="coulomb"):
        assert labels(read("Temp (C);Q (C)\n20;1")) == ["Temp", "Q|C"]


@pytest.mark.parametrize(
    ("heading", "label"),
    [
        *((f"x [{unit}]", f"x|{unit}") for unit in ("MeV/c", "e", "u", "a_0", "Torr", "psi", "ft", "rpm", "Å", "mM")),
        *((f"I [{unit}]", "I|µA") for unit in ("mu A", "muA", r"$\mu$A", "µ A", "u A", "A*10^-6", "10^-6 A", "мкА")),
        *((form, "I|mA") for form in ("I, mA", "I, мА", "I (m A)", "I in 10^-3 A", "I [1e-3 A]", "I: [mA]")),
        ("I, A", "I|A"),
        ("Ток I, А", "Ток I|A"),
        ("v, m/s", "v|m/s"),
        ("ρ, г/см^3", "ρ|g/cm³"),
        ("R, кОм", "R|kΩ"),
        ("t, °С", "t|°C"),
        ("v [m s^-1]", "v|m/s"),
        ("WQ [b]", "WQ|b"),
        ("Center of mass (m)", "Center of mass|m"),
        ("Masse (t)", "Masse|t"),
        ("Masse m [t]", "Masse m|t"),
        ("Viskosität (P)", "Viskosität|P"),
        ("Volumen (l)", "Volumen|l"),
        ("Zeit für Strecke (s)", "Zeit für Strecke|s"),
        ("Distance (m)", "Distance|m"),
        *((name, name) for name in ("Probe, A", "x, y", "Höhe, h", "f(x, m)", "U, links", "Pendel A, T")),
    ],
)
def test_units_of_the_lab(heading, label):
    assert labels(read(f"n;{heading}\n1;2")) == ["n", label]


@pytest.mark.parametrize(
    "heading",
    [
        *("Winkel [alpha]", "Streuung (sigma)", "Welle (λ)", "Zeit (t)", "Zeit [t]", "Spannung (U)", "Radius (R)"),
        *("Druck (P)", "Feld (B)", "Dicke (D)", "Temperatur (T)", "Kraft (F)", "Masse (m)", "Weg (s)", "Fallhöhe (h)"),
        *("Länge des Pendels (l)", "Total mass (m)", "Fall-Höhe (h)", "Dauer einer Schwingung (T)", "Breite (b)"),
        *("Length (l)", "Volume (V)", "Konzentration (c)", "Acceleration (g)", "Anzahl (N)", "U (in)"),
    ],
)
def test_a_symbol_is_no_unit(heading):
    with pytest.warns(us.TableWarning, match="symbol of a quantity|would be gram"):
        table = read(f"n;{heading}\n1;2")
    assert labels(table) == ["n", heading.rpartition(" ")[0]]


@pytest.mark.parametrize("unit", ["k_B", "m_e", "furlong", "hand", "pt", "U/ml", "N_A"])
def test_a_rare_unit_is_kept_with_a_warning(unit):
    for text in (f"x [{unit}]\n2", f"x\n2 {unit}"):
        with pytest.warns(us.TableWarning, match="rare in a lab"):
            assert read(text, separator=";")["x"].unit is us.Measurement(1, 0, unit).unit


@pytest.mark.parametrize("heading", ["l (cm)", "l / cm", "l/cm", "l in cm", "l [cm]"])
def test_a_heading_below_a_title_is_no_product_of_units(heading):
    table = read(f"# zweiter Teil\n# {heading}\n4.1\n4.3")
    assert labels(table) == ["l|cm"]
    assert table["zweiter Teil"] is table["l"]


@pytest.mark.parametrize(
    ("heading", "name", "whole"), [("U:", "U", "U:"), ("U, мВ", "U", "U, мВ"), ("'-ln(I) / V", "-ln(I)", "'-ln(I)")]
)
def test_a_column_is_also_found_by_its_name_as_written(heading, name, whole):
    table = read(f"n;{heading}\n1;2")
    assert table.columns == ["n", name]
    assert whole in table
    assert table[whole] is table[name]


def test_a_count_rate_may_be_labelled_as_a_plain_rate():
    rate = read("N [Imp/s]\n12")["N"]
    assert rate.with_unit("1/s").to("1/min").value.tolist() == [720]
    with pytest.raises(us.UnitError, match="already"):
        rate.with_unit("1/min")


def test_an_uncertainty_in_percent_of_a_level_is_not_applied():
    with pytest.warns(us.TableWarning, match="units differ"):
        assert read("L [dBu];dL [%]\n-20;5")["L"].u.tolist() == [0]
    assert read("L [dBu];dL [dB]\n-20;0,5")["L"].u.tolist() == [0.5]


@pytest.mark.parametrize(("heading", "name"), [("U/В", "U/В"), ("I/mu A", "I/mu A"), ("N/Imp/s", "N/Imp")])
def test_a_column_is_also_found_with_a_part_of_its_unit(heading, name):
    table = read(f"n;{heading}\n1;2")
    assert table[name] is table[1]


def test_a_plain_name_keeps_its_column():
    assert labels(read("U, mV;U\n1;2")) == ["U, mV|mV", "U"]
