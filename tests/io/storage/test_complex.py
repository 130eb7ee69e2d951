import math

import numpy as np
import pytest

import unsicher as us
from tests.io.storage import by_the_book
from unsicher import ComplexMeasurement, Measurement

GAIN = Measurement(2.0, 0.1, name="gain")
SCALAR = GAIN * ComplexMeasurement(Measurement(3, 0.2, "V"), Measurement(-4, 0.3, "V"))
ARRAY = SCALAR * np.exp(1j * Measurement([[0.1, 0.7, 2.0], [0.4, 1.0, 3.0]], 0.01))
MEAN = us.from_readings([1 + 2j, 1.2 + 2.1j, 0.9 + 1.7j], "ohm", name="Z")


@pytest.mark.parametrize("z", [SCALAR, ARRAY, MEAN, GAIN + 1j], ids=["scalar", "array", "mean", "exact part"])
def test_a_measurement_comes_back_as_itself(reloaded, z):
    back = reloaded({"z": [z]})["z"][0]
    assert (type(back), back.unit) == (ComplexMeasurement, z.unit)
    assert np.array_equal(back.value, z.value)
    assert np.array_equal(back.dof, z.dof)
    assert not np.any(us.covariance(back - z))


def test_the_format_is_as_described(document):
    saved = document(ARRAY)
    parts = [ARRAY.real.ravel(), ARRAY.imag.ravel()]
    assert by_the_book.covariance(saved, by_the_book.parts(saved["data"])) == pytest.approx(us.covariance(parts))
    assert document(1 - 2j)["data"] == {"complex": {"real": 1.0, "imag": -2.0}}


@pytest.mark.parametrize("data", [SCALAR, [1, {"z": 1j}], np.array([1j]), {1j: 0}])
def test_only_complex_data_need_format_2(document, data):
    assert (document(data)["version"], document([SCALAR.real, abs(SCALAR)])["version"]) == (2, 1)


def test_plain_numbers_keep_every_bit(reloaded):
    numbers = [0.1 + 0.3j, complex(-0.0, math.inf), complex(math.nan, -0.0), np.complex64(0.5j), np.complex128(2)]
    back = reloaded(numbers)
    assert {type(each) for each in back} == {complex}
    assert np.array(back).tobytes() == np.array(numbers).tobytes()
    for array in (np.array(numbers), np.array([[1j], [2]], np.complex64), np.zeros((0, 2), complex), np.array(1j)):
        back = reloaded(array)
        assert (back.shape, back.tobytes()) == (array.shape, array.astype(complex).tobytes())


def test_an_array_of_objects(reloaded):
    objects = np.empty(2, object)
    objects[0], objects[1] = SCALAR, SCALAR.real
    assert reloaded(objects).value.tolist() == [6 - 8j, 6]


@pytest.mark.parametrize(
    "body",
    [
        [1, 2],
        {"real": 1},
        {"real": 1, "imag": 2, "unit": "V"},
        {"real": 1, "imag": "2"},
        {"real": True, "imag": 2},
        {"real": 1, "imag": None},
        {"real": 10**400, "imag": 0},
        {"real": {"complex": {"real": 1, "imag": 2}}, "imag": 2},
        {"real": {"floats": [1, 2]}, "imag": {"floats": [1]}},
        {"real": {"texts": ["1"]}, "imag": {"texts": ["1"]}},
    ],
)
def test_damaged_numbers(document, loaded, body):
    with pytest.raises(us.ParseError, match="is damaged"):
        loaded(document(1j) | {"data": {"complex": body}})


MIXED = us.from_covariance([1, 2], np.eye(2), ["V", "A"])
CELSIUS = Measurement(20, 1, "°C")


@pytest.mark.parametrize(
    "parts",
    [
        (SCALAR.real, GAIN),
        (SCALAR.real, ARRAY.imag),
        (GAIN, 1.0),
        (MIXED, MIXED),
        (MIXED[:1], MIXED),
        (CELSIUS, CELSIUS),
    ],
)
def test_parts_that_do_not_belong_together(document, loaded, parts):
    saved = document(dict(zip(("real", "imag"), parts, strict=True)))
    with pytest.raises(us.ParseError, match=r"is damaged.*parts"):
        loaded(saved | {"version": 2, "data": {"complex": saved["data"]["dict"]}})
