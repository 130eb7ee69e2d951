import runpy


def test_the_files_are_what_the_script_writes(data, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    runpy.run_path(data / "simulate.py", run_name="__main__")

    def texts(folder):
        paths = [path for path in folder.iterdir() if path.suffix in (".csv", ".tsv", ".txt")]
        return {path.name: path.read_text(encoding="utf-8") for path in paths}

    assert len(texts(data)) == 4
    assert texts(tmp_path) == texts(data)
