"""Made-up data in the layouts that instruments export."""

import pytest

from tests.io.tables.helpers import assert_rows, labels, read

ROWS = [[-0.5, 0.25], [0, 0.5], [0.5, 0.75]]
BODY = "-5.0e-01,0.25\n0.0e+00,0.5\n5.0e-01,0.75\n"
TABBED = "-0,5\t0,25\n0\t0,5\n0,5\t0,75\n"

LAYOUTS = {
    "CASSY Lab": (
        'MIN=0\t-1\nMAX=5\t1\nSCALE=1\t0,5\nDEC=1\t2\nDEF="Weg" s_A1 / m\t"Kraft" F / N\n' + TABBED,
        ["s_A1|m", "F|N"],
    ),
    "CASSY Lab 2": ("Zeit t / s\tSpannung U_A1 / V\n" + TABBED, ["Zeit t|s", "Spannung U_A1|V"]),
    "phyphox": ('"Time (s)"\t"Gyroscope x (rad/s)"\n' + TABBED, ["Time|s", "Gyroscope x|rad/s"]),
    "PicoScope": ("Time,Channel A\n(ms),(mV)\n\n" + BODY, ["Time|ms", "Channel A|mV"]),
    "Keysight": ("x-axis,1\nsecond,Volt\n" + BODY, ["x-axis|s", "1|V"]),
    "Rohde & Schwarz": ("in s,C1 in V\n" + BODY, ["None|s", "C1|V"]),
    "LeCroy": (
        "LECROYWR,4711,Waveform\nSegments,1,SegmentSize,3\nSegment,TrigTime,TimeSinceSegment1\n"
        "#1,01-Jan-2024 10:00:00,0\nTime,Ampl\n" + BODY,
        ["Time", "Ampl"],
    ),
    "Tektronix, settings above": (
        "Model,MSO2024\nFirmware Version,1.25\n\nPoint Format,Y\nHorizontal Units,S\nHorizontal Scale,0.1\n"
        "Sample Interval,0.5\nRecord Length,3\nGating,0.0% to 100.0%\nProbe Attenuation,10\nVertical Units,V\n"
        "Vertical Offset,0\nVertical Scale,1\nLabel,\nTIME,CH1\n" + BODY,
        ["TIME|s", "CH1|V"],
    ),
    "Tektronix, settings beside": (
        "Record Length,3,,-0.5,0.25,\nVertical Units,A,,0,0.5,\nHorizontal Units,s,,0.5,0.75,\n",
        ["None|s", "None|A"],
    ),
    "Siglent": (
        "Record Length,Analog:3\nSample Interval,CH1:0.5\nVertical Units,CH1:V\nSource,CH1\nSecond,Value\n" + BODY,
        ["Second", "Value|V"],
    ),
}


@pytest.mark.parametrize("instrument", LAYOUTS)
def test_layout(instrument):
    text, names = LAYOUTS[instrument]
    table = read(text)
    assert labels(table) == names
    assert_rows(table, ROWS)


def test_sample_numbers_become_times():
    table = read("X,CH1,Start,Increment,\nSequence,Volt,-5.0e-01,2.5e-01\n0,1.5e-01,\n1,2.5e-01,\n2,3.5e-01,\n")
    assert labels(table) == ["X", "CH1|V", "Time|s"]
    assert_rows(table, [[0, 0.15, -0.5], [1, 0.25, -0.25], [2, 0.35, 0]])
