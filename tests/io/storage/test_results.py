"""What the rest of the package makes can be saved, or says what to save."""

import numpy as np
import pytest

import unsicher as us
from tests.checks import assert_is
from tests.io.storage import by_the_book
from unsicher import Measurement as M

X = M([0, 1, 2, 3], unit="s")
Y = M([1.1, 2.9, 4.9, 7.1], 0.5, "V")


@pytest.fixture
def from_elsewhere(document, loaded):
    """Reloaded under other IDs, so that nothing can come from the sources in memory."""

    def save_and_load(data):
        saved = document(data)
        for source in saved["sources"]:
            if "id" in source:
                source["id"] += "-elsewhere"
                source["checksum"] = by_the_book.checksum(source)
        return loaded(saved)

    return save_and_load


def test_readings_keep_their_degrees_of_freedom_and_widening(from_elsewhere):
    back = from_elsewhere(us.from_readings([1, 2, 3], method="student"))
    assert back.dof == pytest.approx(2)
    # Student's t for 95 % and two degrees of freedom is 4.302653.
    assert [M(end).value for end in us.interval(back)] == pytest.approx(2 + np.array([-1, 1]) * 4.302653 / 3**0.5)


def test_an_instrument_keeps_its_worst_case_and_its_name(from_elsewhere):
    reading = from_elsewhere(us.Instrument("calliper", "mm", resolution=0.1).read(12.3))
    assert us.worst_case(reading).limit == pytest.approx(0.05)
    assert all("calliper" in row.name for row in us.budget(reading).rows)


def test_constants_stay_themselves(reloaded):
    assert_is(reloaded(2 * us.constants.G) / us.constants.G, 2, 0)


def test_a_fit_is_saved_through_its_parameters(path, reloaded, from_elsewhere):
    fit = us.fit_line(X, Y)
    with pytest.raises(TypeError, match=r"fit\.params"):
        us.save(path, fit)
    slope, intercept = from_elsewhere(fit.params)
    assert_is(slope.to("V/s"), 2, "0.223607")
    assert_is(intercept.to("V"), 1, "0.418330")
    assert us.covariance(reloaded(fit.params)["slope"], Y[3]) == pytest.approx(0.3 * 0.25)
    assert from_elsewhere(us.fit_line(X, Y.value).params)[0].dof == pytest.approx(2)


def test_residuals_take_a_few_numbers_for_each_point(path):
    x = np.linspace(0, 1, 2000)
    y = M(np.sin(1e3 * x), 1)
    us.save(path, y - us.fit_line(x, y)(x))
    assert path.stat().st_size < 10 * 25 * x.size


def test_a_table_is_saved_through_its_columns(path, reloaded):
    lab_file = path.with_name("lab.csv")
    lab_file.write_text("sample;U [V];dU [V]\nA;1,5;0,1\nB;2,5;0,2\n")
    table = us.read_table(lab_file)
    with pytest.raises(TypeError, match=r"\{name: table\[name\] for name in table\.columns\}"):
        us.save(path, table)
    back = reloaded({name: table[name] for name in table.columns})
    assert list(back["sample"]) == ["A", "B"]
    assert_is(back["U"] - table["U"], 0, 0)
