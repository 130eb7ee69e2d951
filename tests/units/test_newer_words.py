"""Words that the first release left to users. A definition holds for the process, so each runs in a new one."""

import json
import subprocess
import sys

import pytest

import unsicher as us
from tests.checks import assert_is
from unsicher import Measurement as M
from unsicher.units import as_unit

WORDS = "Imp Impulse cpm pixels Pixel Pixels dBm dBW dBV dBu dBmV dBµV dBuV Imp2 dBm2"


def run(script, *arguments):
    start = "import sys, unsicher as us; from unsicher import Measurement as M\n"
    command = [sys.executable, "-X", "utf8", "-W", "error", "-c", start + script, *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", check=False)
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize(("text", "per_second"), [("Imp/s", 120), ("Impulse/min", 2), ("cps", 120), ("cpm", 2)])
def test_count_rates(text, per_second):
    assert_is(M(120, 12, text).to("1/s"), per_second, per_second / 10)


@pytest.mark.parametrize("text", ["pixels", "Pixel", "Pixels"])
def test_a_pixel_has_no_length_of_its_own(text):
    assert as_unit(text) is as_unit("pixel")
    assert_is((M(200, 2, text) * M(5, 0, f"µm/{text}")).to("mm"), 1, 0.01)
    with pytest.raises(us.UnitError, match="dimensions differ"):
        M(200, 2, text).to("mm")


def test_a_definition_wins_also_after_our_meaning_was_used():
    run(f"""
for word in {WORDS!r}.split():
    if not word.endswith("2"):
        M(1, 0.1, word), M(1, 0.1, "1/" + word)
for word in reversed({WORDS!r}.split()):
    us.define_unit(word, "2 m")
    assert M(3, 0.1, word).to("m").value == 6 and M(3, 0.1, "1/" + word).to("1/m").value == 1.5, word
    assert str(M(3, 0.1, word).unit) == word
""")


def test_our_meaning_and_the_users_stay_apart_in_a_file(tmp_path):
    script = """
ours = M(0, 1, "dBm")
us.define_unit("dBm")
us.save(sys.argv[1], [ours, M(3, 1, "dBm") + M(4, 1, "dBm")])
"""
    check = """
ours, own = us.load(sys.argv[1])
assert abs(ours.to("mW").value - 1) < 1e-14 and (own + M(1, 0, "dBm")).value == 8
"""
    run(script + check, tmp_path / "both.json")
    run(check, tmp_path / "both.json")


def released_file(path, unit):
    data = {"measurement": {"value": 96.0, "unit": unit, "terms": []}}
    path.write_text(json.dumps({"format": "unsicher", "version": 1, "data": data, "sources": [], "shared": []}))
    return path


@pytest.mark.parametrize("word", ["Imp", "dBm", "cpm"])
def test_a_users_unit_in_a_file_of_format_1_keeps_its_meaning(tmp_path, word):
    definition = {"factor": "2", "dimension": {"m": "1"}, "angle": "0"}
    path = released_file(tmp_path / "old.json", {"terms": [[word, "1"]], "definitions": {word: definition}})
    script = "M(1, 0, word); assert us.load(path).to('m').value == 192 == M(96, 0, word).to('m').value"
    run("word, path = sys.argv[1:];" + script, word, path)


def test_px_in_a_file_of_format_1_is_still_a_96th_of_an_inch(tmp_path):
    assert_is(us.load(released_file(tmp_path / "old.json", {"terms": [["px", "1"]]})).to("mm"), 25.4, 0)


@pytest.mark.parametrize(
    ("data", "version"),
    [
        (lambda: M(1, 0.1, "Imp/s"), 1),
        (lambda: M(1, 0.1, "pixels"), 1),
        (lambda: M(1, 0.1, "cpm"), 2),
        (lambda: M(1, 0.1, "mW").to("dBm"), 2),
        (lambda: M(1, 0.1, "dBm").to("mW"), 2),
        (lambda: us.from_covariance([1, 2], [[1, 0], [0, 1]], ["V", "dBµV"]), 2),
    ],
)
def test_only_new_symbols_need_format_2(tmp_path, data, version):
    us.save(path := tmp_path / "new.json", x := data())
    assert json.loads(path.read_text(encoding="utf-8"))["version"] == version
    assert us.load(path).unit == x.unit
