import json

import pytest

import unsicher as us


@pytest.fixture
def path(tmp_path):
    return tmp_path / "results.json"


@pytest.fixture
def reloaded(path):
    def save_and_load(data):
        us.save(path, data)
        return us.load(path)

    return save_and_load


@pytest.fixture
def document(path):
    """The JSON that saving gives."""

    def save_and_parse(data):
        us.save(path, data)
        return json.loads(path.read_text(encoding="utf-8"), parse_constant=pytest.fail)

    return save_and_parse


@pytest.fixture
def loaded(path):
    """What loading gives for this JSON."""

    def write_and_load(document):
        path.write_text(json.dumps(document), encoding="utf-8")
        return us.load(path)

    return write_and_load
