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
