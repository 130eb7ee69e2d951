"""A difference in K that is taken for a temperature. Warnings are errors, so the other tests show silence."""

import numpy as np
import pytest

import unsicher as us
from unsicher import Measurement as M


def K(value, u=0.1):
    return M(value, u, "K")


def readings(*values):
    return us.from_readings(values, unit="K")


def line():
    return us.fit_line(M([0, 1, 2, 3], 0, "s"), K([290, 292, 294, 296]))


DIFFERENCES = [
    (lambda: K(300) - K(290), 10),
    (lambda: K(290) - K(300), -10),
    (lambda: K(300) - K(300), 0),
    (lambda: K(1000) - K(300), 700),
    (lambda: K(80) - K(77), 3),
    (lambda: M(4300, 1, "mK") - K(4.2), 0.1),
    (lambda: K(300, 0) - M("273.15 K"), 26.85),
    (lambda: (K(300) - K(290)) / 2 + K(0.5), 5.5),
    (lambda: M(K(300) - K(290), 0.2), 10),
    (lambda: M(30, 0.1, "°C").to("K") - M(68, 0.1, "°F").to("K"), 10),
    (lambda: K([300, 310]) - K(290), [10, 20]),
    (lambda: np.diff(K([300, 310, 330])), [10, 20]),
    (lambda: (x := K(np.linspace(290, 310, 5001))) - x.mean(), np.linspace(-10, 10, 5001)),
    (lambda: readings(300, 301, 302) - readings(290, 291, 292), 10),
    (lambda: M(K([300, 305], 0), 0.5) - M(K([290, 291], 0), 0.5), [10, 14]),
    (lambda: M(K(300, 0), 0.5) - K(290), 10),
    (lambda: K(77) - K(293), -216),
    (lambda: (x := K([77, 150, 300])) - x[0], [0, 73, 223]),
    (lambda: M(300, 1).with_unit("K") - M(290, 1).with_unit("K"), 10),
    (lambda: (probe := us.Instrument("probe", "K", absolute=0.2)).read([300, 305]) - probe.read(290), [10, 15]),
    (lambda: line()(M(3, 0, "s")) - line().intercept, 6),
]


@pytest.mark.parametrize(("difference", "kelvins"), DIFFERENCES)
def test_a_difference_that_is_converted_as_a_temperature_warns(difference, kelvins):
    x = difference()
    with pytest.warns(UserWarning, match="is a difference"):
        assert x.to("°C").value == pytest.approx(np.subtract(kelvins, 273.15))
    assert x.to("Δ°F").value == pytest.approx(np.multiply(kelvins, 1.8), abs=1e-9)
    assert (M(20, 0, "°C") + x / 10).value == pytest.approx(20 + np.divide(kelvins, 10))


@pytest.mark.parametrize("use", ["x.to('°F')", "x < T", "T >= x", "x - T", "np.maximum(T, x)", "M(x, unit='°C')"])
@pytest.mark.parametrize("warm", [300, [300, 310]])
def test_wherever_it_is_converted(use, warm):
    with pytest.warns(UserWarning, match="is a difference"):
        eval(use, globals(), {"x": K(warm) - K(290), "T": M(5, 0, "°C")})


@pytest.mark.parametrize(
    ("temperature", "kelvins"),
    [
        (lambda: K(4.2), 4.2),
        (lambda: K(300) - K(5), 295),
        (lambda: K(77) - K(2), 75),
        (lambda: K(1500) - K(150), 1350),
        (lambda: K(300) - M(250, 1, "ΔK"), 50),
        (lambda: K([10, 100, 300]) - K(0.5), [9.5, 99.5, 299.5]),
        (lambda: K(300) + (K(310) - K(305)), 305),
        (lambda: K(77) + 0.01 * (K(310) - K(300)), 77.1),
        (lambda: M(300, 1).with_unit("K") + (K(310) - K(305)), 305),
        (lambda: (0.3 * (M(1500, 1) - M(500, 1))).with_unit("K"), 300),
        (lambda: M(K(300, 0), 0.5) - M(K(5, 0), 0.5), 295),
        (lambda: K(77) + (K(373) - K(293)), 157),
        (lambda: 2 * K(300) - K(290), 310),
        (lambda: (K(300) + K(290)) / 2, 295),
        (lambda: K(300) * M(1, 0.01, "bar") / M(4, 0.01, "bar"), 75),
        (lambda: K(100) * (K(300) / K(300)), 100),
        (lambda: (K(400) ** 4 - K(300) ** 4) ** 0.25, 100 * 175**0.25),
        (lambda: 1 / (1 / K(298) + M(0.5, 0.01) / K(3950)), 1 / (1 / 298 + 0.5 / 3950)),
        (lambda: line()(M(10, 0, "s")), 310),
        (lambda: M(20, 0.1, "°C").to("K"), 293.15),
        (lambda: K([]), []),
    ],
)
def test_a_temperature_converts_in_silence(temperature, kelvins):
    assert temperature().to("°C").value == pytest.approx(np.subtract(kelvins, 273.15))


def test_a_comparison_warns_in_either_order():
    pair = [K(373) - K(293), M(80, 1, "°C")]
    for first, second in (pair, pair[::-1]):
        with pytest.warns(UserWarning, match="is a difference"):
            us.compare(first, second)
