"""Readings whose noise no data sheet states. The default must be right, and silent."""

import numpy as np
from numpy.random import Generator

import unsicher as us
from benchmarks.coverage.judging import Experiment, Trial, curve, displayed, ideal, line, mean
from unsicher import Instrument, Measurement


def thermometer(random: Generator) -> Trial:
    """plain noisy y against a digital thermometer"""
    t = np.linspace(15, 45, 40)
    y = random.normal(100 + 0.39 * t, 0.5)
    return Trial(line(displayed(random, Instrument("t", resolution=0.1), t), y), 0.39, ideal([t, 1], y, 0.5))


def three_ranges(random: Generator) -> Trial:
    """a noisy signal over three ranges of a meter"""
    x = np.geomspace(0.05, 12, 24)
    signal = random.normal(1.5 * x, 0.004)
    ranges = [Instrument(f"{step}", resolution=step, digits=3, relative=1e-3) for step in (1e-4, 1e-3, 1e-2)]
    y = np.concatenate([displayed(random, *pair) for pair in zip(ranges, np.split(signal, [6, 14]), strict=True)])
    return Trial(line(x, y, "intercept"), 0)


def ohm(random: Generator) -> Trial:
    """voltmeter against ammeter, through the origin"""
    current = np.linspace(0.02, 0.3, 12)
    x = displayed(random, Instrument("A", resolution=1e-3, digits=1, relative=0.01), current)
    y = displayed(random, Instrument("V", resolution=0.01, digits=2, relative=0.005), random.normal(47 * current, 0.1))
    return Trial(line(x, y, through_origin=True), 47)


def tail_about_zero(random: Generator) -> Trial:
    """a decay whose tail a meter shows with either sign"""
    t = np.linspace(0, 12, 80)
    meter = Instrument("V", resolution=0.001, digits=20, relative=0.003)
    y = displayed(random, meter, random.normal(np.exp(-t), 0.02))
    return Trial(curve("a*exp(-x/tau) + c", t, y, {"tau": 1, "a": 1, "c": 0}), 1)


def oscillation(random: Generator) -> Trial:
    """a sine on an 8-bit oscilloscope with an uncertain time base"""
    t = np.linspace(0, 3, 90)
    scope = Instrument("scope", resolution=0.04, digits=1, relative=0.02)
    y = displayed(random, scope, random.normal(3 * np.sin(5 * t + 0.4), 0.1))
    x = t * random.normal(1, 0.001) * Measurement(1, 0.001)
    return Trial(curve("a*sin(w*x + p) + c", x, y, {"w": 5, "a": 3, "p": 0.4, "c": 0}), 5)


def inverse_square(random: Generator) -> Trial:
    """1/√I of a noisy light meter against distance"""
    r = np.linspace(1, 4, 15)
    y = displayed(random, Instrument("lux", resolution=0.01), random.normal(100 / r**2, 0.1)) ** -0.5
    return Trial(line(r, y), 0.1, ideal([r, 1], y, 5e-5 * r**3))


def noisy_logarithm(random: Generator) -> Trial:
    """the logarithm of a meter's readings, with noise up to 20 %"""
    t = np.linspace(0, 3, 60)
    y = np.log(displayed(random, Instrument("V", resolution=0.001), random.normal(5 * np.exp(-t), 0.05)))
    return Trial(line(t, y), -1)


def double_reciprocal(random: Generator) -> Trial:
    """a Lineweaver-Burk plot of six rounded readings"""
    s = 2.0 ** np.arange(-1, 5)
    rate = Instrument("rate", resolution=0.01).read(np.round(random.normal(10 * s / (3 + s), 0.05), 2))
    return Trial(line(1 / s, 1 / rate), 0.3)


def real_meter(random: Generator) -> Trial:
    """a decay on a meter whose offset and gain are independent"""
    t, meter = np.linspace(0, 8, 20), Instrument("V", resolution=0.001, digits=2, relative=0.005)
    y = meter.read(np.round(5 * np.exp(-t / 2) * random.normal(1, 0.005) + random.normal(0, 0.002), 3))
    return Trial(curve("a*exp(-x/tau)", t, y, {"a": 5, "tau": 2}), 5)


def repeated_weighing(random: Generator) -> Trial:
    """the mean of eight noisy readings of one balance"""
    y = displayed(random, Instrument("balance", resolution=0.001, digits=1), random.normal(np.full(8, 12.3456), 0.01))
    return Trial(mean(y), 12.3456, y.value.mean())


def two_balances(random: Generator) -> Trial:
    """the mean of noisy readings of a good and a poor balance"""
    good, poor = (Instrument("balance", absolute=u) for u in (0.005, 0.05))
    y = np.concatenate([displayed(random, each, random.normal(np.full(6, 50.0), 0.02)) for each in (good, poor)])
    return Trial(mean(y), 50, ideal([1], y, 0.02, np.repeat([0.005, 0], 6), np.repeat([0, 0.05], 6)))


def slight_noise(random: Generator) -> Trial:
    """five points whose noise is about the instrument's own error"""
    x = np.arange(5.0)
    y = displayed(random, Instrument("ruler", absolute=0.1, shared=False), random.normal(3 * x, 0.1))
    return Trial(line(x, y), 3, ideal([x, 1], y, 1))


def three_resistances(random: Generator) -> Trial:
    """three points with as many shared errors, and nothing else"""
    length, current = np.array([0.2, 0.4, 0.6]), np.full(3, 0.5)
    voltage = displayed(random, Instrument("V", absolute=0.01, relative=0.005), random.normal(5 * length, 0.04))
    y = voltage / displayed(random, Instrument("A", absolute=0.001, relative=0.01), current)
    return Trial(line(length, y * Measurement(random.normal(1, 0.02), 0.02), through_origin=True), 10)


def calibrated(random: Generator) -> Trial:
    """plain readings through a curved calibration"""
    standards, x = np.linspace(0, 10, 12), np.linspace(1, 4, 9)
    calibration = us.fit_polynomial(standards, Measurement(random.normal(standards, 0.1), 0.1), 2)
    return Trial(line(x, calibration(random.normal(2 * x, 0.05))), 2)


def new_reading(random: Generator) -> Trial:
    """a concentration from five standards and two new readings"""
    x = np.linspace(0.1, 0.9, 5)
    y, new = random.normal(0.25 * x, 0.005), random.normal(0.25 * 0.3, 0.005, 2)

    def result() -> Measurement:
        fit = us.fit_line(x, y)
        return fit.inverse(fit.reading(new))

    return Trial(result, 0.3)


EXPERIMENTS = [
    Experiment(simulate)
    for simulate in (
        *(thermometer, three_ranges, ohm, tail_about_zero, oscillation, inverse_square, noisy_logarithm),
        *(double_reciprocal, real_meter),
        *(repeated_weighing, two_balances, slight_noise, three_resistances, calibrated, new_reading),
    )
]
