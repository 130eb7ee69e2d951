"""Data on which the textbook's formula misleads. The default must warn, and the remedy that it names must be right."""

import numpy as np
from numpy.random import Generator

import unsicher as us
from benchmarks.coverage.judging import Experiment, Trial, curve, line, mean
from unsicher import Instrument, Measurement


def percentage(random: Generator) -> Trial:
    """a decay with 12 % of each reading"""
    x = np.linspace(0, 4, 60)
    y = Measurement(9 * np.exp(-x) * random.normal(1, 0.12, 60), relative=0.12)
    return Trial(curve("a*exp(-x/tau)", x, y, {"a": 9, "tau": 1}), 9)


def percentage_and_floor(random: Generator) -> Trial:
    """10 % of the reading plus a constant, typed with two digits"""
    x = np.linspace(0, 10, 80)
    y = random.normal(3 * x, 0.3 * x + 0.2)
    u = [float(f"{0.1 * abs(each) + 0.2:.2g}") for each in y]
    return Trial(line(x, Measurement(y, u)), 3)


def percentage_on_x(random: Generator) -> Trial:
    """8 % of each reading of x"""
    true_x = np.linspace(1, 10, 80)
    x = Measurement(true_x * random.normal(1, 0.08, 80), relative=0.08)
    return Trial(line(x, Measurement(random.normal(2 * true_x, 0.02), 0.02), through_origin=True), 2)


def rates(random: Generator) -> Trial:
    """the mean of count rates from times of different length"""
    times = random.uniform(5, 30, 60)
    return Trial(mean(us.from_counts(random.poisson(3 * times)) / times), 3)


def reciprocal(random: Generator) -> Trial:
    """reciprocals of noisy readings"""
    x = np.linspace(1, 3, 100)
    return Trial(line(x, 1 / Measurement(random.normal(1 / x, 0.02), 0.02), through_origin=True), 1)


def four_readings(random: Generator) -> Trial:
    """four readings a point"""
    x = np.linspace(0, 1, 12)
    return Trial(line(x, [us.from_readings(random.normal(each, 0.1, 4)) for each in x]), 1)


def three_students(random: Generator) -> Trial:
    """the mean of three results from three readings each"""
    return Trial(mean([us.from_readings(random.normal(9.81, 0.05, 3)) for _ in range(3)]), 9.81)


def few_sweeps(random: Generator) -> Trial:
    """five sweeps of twelve points"""
    x = np.linspace(0, 1, 12)
    return Trial(line(x, us.from_readings(random.normal(x, 0.1, (5, 12)))), 1)


def many_sweeps(random: Generator) -> Trial:
    """25 sweeps of fifteen points"""
    x = np.linspace(0, 1, 15)
    return Trial(line(x, us.from_readings(random.normal(x, 0.1, (25, 15)))), 1)


def two_read_once(random: Generator) -> Trial:
    """two points read once, among means of readings"""
    x, meter = np.arange(9.0), Instrument("meter", resolution=0.01, digits=3)
    readings = np.round(random.normal(x[:, None] + random.normal(0, 0.03), 0.2, (9, 15)), 2)
    y = [
        meter.read(row[0]) if i in (0, 5) else us.from_readings(row, instrument=meter) for i, row in enumerate(readings)
    ]
    return Trial(line(x, y), 1)


def published_matrix(random: Generator) -> Trial:
    """a published covariance that contains a gain"""
    x, u = np.linspace(1, 5, 30), random.uniform(0.1, 0.3, 30)
    y = random.normal((2 * x + 1) * random.normal(1, 0.08), u)
    return Trial(line(x, us.from_covariance(y, np.diag(u**2) + 0.08**2 * np.outer(y, y))), 2)


def two_published_sets(random: Generator) -> Trial:
    """the same for two data sets with a gain each"""
    which, gains = np.arange(40) // 25, np.array([0.06, 0.1])
    y = random.normal(10 * random.normal(1, gains)[which], 0.3)
    effects = y * gains[which]
    return Trial(
        mean(us.from_covariance(y, 0.09 * np.eye(40) + np.outer(effects, effects) * (which == which[:, None]))), 10
    )


def understated(random: Generator) -> Trial:
    """stated errors that are five times too small"""
    x = np.linspace(0, 1, 15)
    return Trial(line(x, Measurement(random.normal(x, 0.1), 0.02)), 1)


EXPERIMENTS = [
    *(
        Experiment(each, {"weights": "model"})
        for each in (percentage, percentage_and_floor, percentage_on_x, rates, reciprocal)
    ),
    *(
        Experiment(each, {"weights": "equal"})
        for each in (four_readings, three_students, few_sweeps, many_sweeps, two_read_once)
    ),
    *(Experiment(each, {"weights": "diagonal"}) for each in (published_matrix, two_published_sets)),
    Experiment(understated, {"scale": "scatter"}),
]
