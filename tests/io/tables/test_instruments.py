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
    "LabVIEW": (
        "LabVIEW Measurement\t\nWriter_Version\t2\n***End_of_Header***\t\n\t\nChannels\t1\t\nSamples\t3\t\n"
        "Y_Unit_Label\tVolts\t\nX0\t-5,0E-1\t\nDelta_X\t0,5\t\n***End_of_Header***\t\t\nX_Value\tVoltage\n" + TABBED,
        ["X_Value", "Voltage|V"],
    ),
    "Logger Pro": ("Vernier Format 2\nLatest\nTime\tForce\nt\tF\ns\tN\n\n" + TABBED, ["t|s", "F|N"]),
    "PASCO Capstone": ('"Time (s) Run #1","Force (N) Run #1"\n' + BODY, ["Time Run #1|s", "Force Run #1|N"]),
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


@pytest.mark.parametrize(
    "text",
    [
        "$SPEC_ID:\nCs\n$MEAS_TIM:\n300 307\n$DATA:\n0 2\n    0\n   17\n    5\n$ROI:\n0\n$ENER_FIT:\n0.15 0.45\n",
        "<<PMCA SPECTRUM>>\nGAIN - 3\n<<CALIBRATION>>\n0 0\n600 10.5\n<<DATA>>\n0\n17\n5\n<<END>>\nCLCK=20;\n",
    ],
)
def test_a_spectrum_is_only_its_counts(text):
    table = read(text)
    assert table.columns == ["Counts"]
    assert_rows(table, [[0], [17], [5]])
    assert "lines 7-9" in str(table)


@pytest.mark.parametrize("separator", [",", ";", "\t", " "])
def test_stamps_of_the_serial_monitor(separator):
    table = read("14:02:10.100 -> t,A0\n14:02:11.123 -> 0,512\n14:02:11.623 -> 500,515\n".replace(",", separator))
    assert table.columns == ["Stamp", "t", "A0"]
    assert_rows(table, [["14:02:11.123", 0, 512], ["14:02:11.623", 500, 515]])
