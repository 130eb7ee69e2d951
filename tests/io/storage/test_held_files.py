"""Windows refuses to replace a file that another program holds open. Mocks stand in for it."""

import errno
import os
import time
from pathlib import Path

import pytest

import unsicher as us


@pytest.fixture
def pauses(monkeypatch):
    monkeypatch.setattr(time, "sleep", (slept := []).append)
    return slept


def refuse(monkeypatch, owner, name, times, number=errno.EACCES):
    original, refusals = getattr(owner, name), iter(range(times))

    def held(*arguments):
        if next(refusals, None) is not None:
            raise OSError(number, os.strerror(number))
        return original(*arguments)

    monkeypatch.setattr(owner, name, held)


def test_a_file_that_is_held_for_a_moment_is_saved(path, monkeypatch, pauses):
    us.save(path, "old")
    assert pauses == []
    refuse(monkeypatch, os, "replace", 3)
    us.save(path, "new")
    assert (us.load(path), os.listdir(path.parent), len(pauses)) == ("new", [path.name], 3)


def test_a_file_that_stays_held_stays_whole(path, monkeypatch, pauses):
    us.save(path, "old")
    refuse(monkeypatch, os, "replace", 1000)
    refuse(monkeypatch, Path, "unlink", 2)
    with pytest.raises(PermissionError, match=path.name):
        us.save(path, "new")
    assert (us.load(path), os.listdir(path.parent)) == ("old", [path.name])
    assert 0.5 < sum(pauses) < 3


def test_other_errors_are_not_waited_for(path, monkeypatch, pauses):
    refuse(monkeypatch, os, "replace", 1, errno.ENOSPC)
    with pytest.raises(OSError, match=path.name):
        us.save(path, "new")
    assert (pauses, os.listdir(path.parent)) == ([], [])
