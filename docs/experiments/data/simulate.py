"""Write the data files of the experiments into the current folder. None of them holds a real measurement.

Only NumPy is used, so that the truth behind the files does not depend on the library that analyses them.
"""

from pathlib import Path

import numpy as np

SEED = 1

# The pendulum, in SI units. Its length is that to the bob's centre, and its amplitude is horizontal.
G, LENGTH, AMPLITUDE, BOB_HEIGHT, BOB_DIAMETER = 9.81, 1.5024, 0.102, 0.04003, 0.02002
REACTION, MARKS = 0.04, 0.0005

# The spectrometer: channel = GAIN·E + OFFSET, with E in keV.
GAIN, OFFSET = 0.3412, 6.3
STANDARDS = {356.013: 6000, 510.999: 5000, 661.657: 4000, 1274.537: 1200}
SAMPLE = {1173.228: 900, 1332.492: 750}


def twenty_periods(length):
    mu = BOB_HEIGHT**2 / 12 + BOB_DIAMETER**2 / 16
    return 40 * np.pi * (1 + (AMPLITUDE / length) ** 2 / 16) * np.sqrt(length / G * (1 + mu / length**2))


def pendulum(random):
    """As a German Excel saves CSV."""
    repeated = random.normal(twenty_periods(LENGTH), REACTION, 20)
    x = np.arange(0, 101, 10)
    shortened = random.normal(twenty_periods(LENGTH - random.normal(x / 100, MARKS)), REACTION)
    tables = {
        "pendulum-timings.csv": ["Nr.;t in s", *(f"{i + 1};{t:.2f}" for i, t in enumerate(repeated))],
        "pendulum-lengths.csv": ["x in cm;t in s", *(f"{cm:.1f};{t:.2f}" for cm, t in zip(x, shortened, strict=True))],
    }
    return {
        name: ["Fadenpendel (simuliert);", header, *(row.replace(".", ",") for row in rows)]
        for name, (header, *rows) in tables.items()
    }


def capacitor():
    """Made-up readings, as typed into an editor."""
    volts = [9.52, 5.86, 3.84, 2.31, 1.50, 0.91, 0.59]
    rows = [f"{5 * i:5}   {U:5.2f}" for i, U in enumerate(volts)]
    return {"capacitor.txt": ["# Discharge of a capacitor (made-up data)", "t [s]   U [V]", *rows]}


def expected_counts(channels, lines, background):
    counts = np.full(channels.size, float(background))
    for energy, area in lines.items():
        sigma = GAIN * 0.33 * np.sqrt(energy)
        counts += area * np.exp(-0.5 * ((channels - GAIN * energy - OFFSET) / sigma) ** 2) / np.sqrt(2 * np.pi) / sigma
    return counts


def spectra(random):
    """As a multichannel analyser exports them."""
    channels = np.arange(512)
    standards = random.poisson(expected_counts(channels, STANDARDS, 12))
    sample = random.poisson(expected_counts(channels, SAMPLE, 1.5))
    rows = ["\t".join(map(str, row)) for row in zip(channels, standards, sample, strict=True)]
    return {"spectra.tsv": ["Simulated gamma spectra", "Live time: 600 s", "", "channel\tstandards\tsample", *rows]}


def files(seed=SEED):
    """The lines of each file, by its name."""
    # NumPy keeps the numbers of RandomState the same in all its versions, unlike those of default_rng.
    random = np.random.RandomState(seed)
    return pendulum(random) | capacitor() | spectra(random)


if __name__ == "__main__":
    for name, lines in files().items():
        Path(name).write_text("\n".join(lines) + "\n", encoding="utf-8")
