"""Calibrate a spectrometer with six known energies, and find the energy of a peak in channel 800."""

import unsicher as us
from unsicher import Measurement

E = [624.16, 655.61, 481.60, 553.74, 975.60, 1047.74]
K = Measurement([512.81, 538.98, 396.96, 457.65, 793.41, 852.34], 0.5)
slope, offset = us.fit_line(E, K)
print((Measurement(800, 0.5) - offset) / slope)
