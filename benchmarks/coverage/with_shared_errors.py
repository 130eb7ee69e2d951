"""Stated noise beside gains, backgrounds and other errors that points share. The default must be right, and silent."""

import numpy as np
from numpy.random import Generator

import unsicher as us
from benchmarks.coverage.judging import Experiment, Trial, curve, ideal, line, mean
from unsicher import Measurement


def read(random: Generator, truth: np.ndarray | float, u: np.ndarray | float) -> Measurement:
    return Measurement(random.normal(truth, u), u)


def independent(random: Generator) -> Trial:
    """independent stated errors of very different sizes"""
    x, u = np.linspace(0, 5, 40), random.lognormal(-2, 1, 40)
    y = read(random, 10 + x, u)
    return Trial(line(x, y), 1, ideal([x, 1], y, u))


def laboratories(random: Generator) -> Trial:
    """the mean of 30 laboratories with two values and a 10 % gain each"""
    lab = np.arange(60) // 2
    y = read(random, 5 * random.normal(1, 0.1, 30)[lab], 0.6) * Measurement(np.ones(30), 0.1)[lab]
    return Trial(mean(y), 5, y.value.mean())


def many_runs(random: Generator) -> Trial:
    """a line from 80 runs with a gain each"""
    run, x = np.arange(400) // 5, random.uniform(1, 3, 400)
    y = read(random, 2 * x * random.normal(1, 0.05, 80)[run], 0.2) * Measurement(np.ones(80), 0.05)[run]
    return Trial(line(x, y, through_origin=True), 2, ideal([x], y, 0.2, *(0.1 * x * (run == i) for i in range(80))))


def two_detectors(random: Generator) -> Trial:
    """a peak seen by two detectors of uncertain efficiency"""
    x, second = np.linspace(-3, 3, 50), np.arange(50) % 2
    efficiency = Measurement([1.0, 1.0], [0.01, 0.15])
    y = read(random, 8 * np.exp(-(x**2) / 2) * random.normal(1, efficiency.u)[second], 0.1) * efficiency[second]
    return Trial(curve("a*exp(-(x - m)^2/(2*s^2))", x, y, {"a": 8, "m": 0, "s": 1}), 8)


def gain_in_kelvin(random: Generator) -> Trial:
    """a gain on temperatures that were then shifted to kelvins"""
    x = np.linspace(0, 10, 60)
    y = read(random, (20 + 2 * x) * random.normal(1, 0.05), 0.5) * Measurement(1, 0.05) + 273.15
    return Trial(line(x, y), 2, ideal([x, 1], y, 0.5))


def gain_before_a_curved_background(random: Generator) -> Trial:
    """a gain on readings from which a known curve is taken off"""
    x = np.linspace(0, 3, 80)
    background = 4 * np.exp(-x)
    y = read(random, (2 * x + background) * random.normal(1, 0.08), 0.2) * Measurement(1, 0.08) - background
    return Trial(line(x, y), 2, ideal([x, 1], y, 0.2, 0.08 * (2 * x + background)))


def large_background(random: Generator) -> Trial:
    """the logarithm of precise readings less a background that is known to 20 %"""
    d = np.linspace(0, 3, 40)
    y = np.log(read(random, 50 * np.exp(-d) + 2, 0.01) - read(random, 2.0, 0.4))
    return Trial(line(d, y), -1)


def hum(random: Generator) -> Trial:
    """a small signal under a hum of uncertain amplitude"""
    x = np.linspace(0, 1, 100)
    wave = np.sign(np.sin(23 * x)) + x
    y = read(random, 0.2 * x, 0.05) + read(random, 0.0, 0.1) * wave
    return Trial(line(x, y), 0.2, ideal([x, 1], y, 0.05, 0.1 * wave))


def gain_on_x(random: Generator) -> Trial:
    """noise and a 10 % gain on x"""
    true_x = np.linspace(1, 10, 60)
    x = read(random, true_x, 0.2) * Measurement(random.normal(1, 0.1), 0.1)
    return Trial(line(x, read(random, true_x / 2, 0.05)), 0.5)


def resonance(random: Generator) -> Trial:
    """a narrow resonance against a frequency with noise and a 1 % gain"""
    f = np.linspace(950, 1050, 30)
    x = read(random, f, 0.3) * Measurement(random.normal(1, 0.01), 0.01)
    y = read(random, 1 / (1 + ((f - 1000) / 10) ** 2), 0.01)
    return Trial(curve("a/(1 + ((x - f0)/w)^2)", x, y, {"f0": x.value.mean(), "a": 1, "w": 10}), 1000)


def dilution_series(random: Generator) -> Trial:
    """duplicates of standards that were diluted from each other"""
    steps, twice = Measurement(np.full(6, 0.5), 0.004), np.arange(12) // 2
    x = np.exp(np.cumsum(np.log(steps)))[twice]
    y = read(random, 3 * np.cumprod(random.normal(0.5, 0.004, 6))[twice], 0.001)
    return Trial(line(x, y, "intercept"), 0)


def reference_reading(random: Generator) -> Trial:
    """transmissions relative to one noisy reading"""
    d = np.linspace(0.2, 3, 25)
    y = read(random, 100 * np.exp(-d), 1.0) / read(random, 100.0, 5.0)
    return Trial(curve("exp(-mu*x)", d, y, {"mu": 1}), 1)


def fixed_offset(random: Generator) -> Trial:
    """a fixed parameter that is far less certain than the points"""
    x = np.linspace(0, 4, 20)
    y = read(random, 5 * np.exp(-x) + 1, 0.01)
    return Trial(curve("a*exp(-x/tau) + c", x, y, {"tau": 1, "a": 5}, fixed={"c": read(random, 1.0, 0.05)}), 1)


def running_total(random: Generator) -> Trial:
    """a running total of measured steps"""
    return Trial(line(np.arange(15), np.cumsum(read(random, np.full(15, 2.0), 0.1))), 2)


def declared_correlation(random: Generator) -> Trial:
    """autocorrelated noise, declared as a covariance matrix"""
    x = np.arange(30.0)
    covariance = 0.2 * 0.8 ** abs(x - x[:, None])
    y = us.from_covariance(random.multivariate_normal(5 + x / 3, covariance), covariance)
    return Trial(line(x, y), 1 / 3, ideal([x, 1], y, 0, *np.linalg.cholesky(covariance).T))


def pooled(random: Generator) -> Trial:
    """one to three readings a point, pooled"""
    x, counts = np.arange(9.0), np.arange(9) % 3 + 1
    y = us.pooled_readings([random.normal(2 * each, 0.3, n) for each, n in zip(x, counts, strict=True)])
    return Trial(line(x, y), 2, ideal([x, 1], y, counts**-0.5))


def twenty_readings(random: Generator) -> Trial:
    """twenty readings a point"""
    x = np.arange(8.0)
    return Trial(line(x, [us.from_readings(random.normal(each, 0.3, 20)) for each in x]), 1)


EXPERIMENTS = [
    Experiment(simulate)
    for simulate in (
        *(independent, laboratories, many_runs, two_detectors, gain_in_kelvin, gain_before_a_curved_background, hum),
        *(
            large_background,
            resonance,
            gain_on_x,
            dilution_series,
            reference_reading,
            fixed_offset,
            running_total,
            declared_correlation,
            pooled,
        ),
        twenty_readings,
    )
]
