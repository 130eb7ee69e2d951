import runpy
from pathlib import Path


def test_the_readmes_first_script(capsys):
    runpy.run_path(str(Path(__file__).parent.parent / "docs" / "calibration.py"))
    assert capsys.readouterr().out == "982.8 ± 0.8\n"
