import copy
import datetime
import errno
import json
import os
import stat

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import unsicher as us
from tests.checks import assert_is
from tests.io.storage import by_the_book
from unsicher import Measurement as M
from unsicher.measurement.access import from_source, jacobian_of

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX files")
X = M([1, 2, 4, 8, 16, 32], 0.1, "m", name="x", dof=4)
DATA = {
    "centred": X - X.mean(),
    "pair": us.from_covariance([1, 2], [[1, 0.5], [0.5, 1]], ["V", "µA"], names=["a", "b"]),
    "others": (X[[1, 0]], M([M(k, 1) for k in range(12)]), {1: np.arange(2)}),
}


@pytest.mark.parametrize("step", ["fsync", "replace"])
@pytest.mark.parametrize("failure", [OSError(errno.ENOSPC, "No space left on device"), KeyboardInterrupt()])
def test_a_failed_save_leaves_the_old_file_whole(path, monkeypatch, step, failure):
    def fail(*_):
        raise failure

    us.save(path, "old")
    monkeypatch.setattr(os, step, fail)
    with pytest.raises(type(failure)):
        us.save(path, DATA)
    assert us.load(path) == "old"
    assert list(path.parent.iterdir()) == [path]


@pytest.mark.parametrize(
    ("item", "advice"),
    [
        ({1, 2}, "of type set. A file holds"),
        (datetime.date(2020, 1, 2), r"str\(x\)"),
        (np.array([b"a"]), "array of .S1"),
        (np.array([2**63], dtype=np.uint64), "array of uint64"),
        (np.datetime64("2020-01-02"), "datetime64"),
        (np.ma.array([1.0, 2.0], mask=[0, 1]), r"Save Measurement\(x\)"),
    ],
)
def test_what_cannot_be_saved_is_named_with_its_place(path, item, advice):
    us.save(path, "old")
    with pytest.raises(TypeError, match=r"data\['runs'\]\[1\], .*" + advice):
        us.save(path, {"runs": [X, item]})
    assert us.load(path) == "old"


def test_data_that_contain_themselves(path):
    loop = []
    loop.append(loop)
    with pytest.raises(us.UnsicherError, match="contain themselves"):
        us.save(path, loop)


def test_wrong_paths(path):
    with pytest.raises(TypeError, match=r"us.save\(path, data\)"):
        us.save(DATA, path)
    with pytest.raises(FileNotFoundError, match=r"missing.+results\.json"):
        us.save(path.parent / "missing" / path.name, X)
    with pytest.raises(us.UnsicherError, match="is a folder"):
        us.save(path.parent, X)
    with pytest.raises(FileNotFoundError):
        us.load(path)


@posix_only
def test_links_and_permissions_stay(path):
    link = path.with_name("link.json")
    link.symlink_to(path)
    us.save(link, 1)
    path.chmod(0o640)
    us.save(link, 2)
    assert (link.is_symlink(), us.load(path), stat.S_IMODE(path.stat().st_mode)) == (True, 2, 0o640)


def test_a_write_protected_file_is_not_replaced(path, monkeypatch):
    us.save(path, "old")
    # A real protection would not hold for an administrator who runs the tests.
    monkeypatch.setattr(os, "access", lambda *_: False)
    with pytest.raises(PermissionError):
        us.save(path, "new")
    assert us.load(path) == "old"


def test_a_file_cut_off_anywhere(path):
    us.save(path, DATA["pair"])
    whole = path.read_bytes().rstrip()
    for length in range(len(whole)):
        path.write_bytes(whole[:length])
        with pytest.raises(us.ParseError, match=r"results\.json is damaged: it is cut off"):
            us.load(path)


@pytest.mark.parametrize("contents", [b"U;I\n1;2\n", b'{"a": 1}', b"[1]", b"\x80\x04\x95\xff"])
def test_other_files_point_to_read_table(path, contents):
    path.write_bytes(contents)
    with pytest.raises(us.ParseError, match=r"not written by us.save.*us.read_table"):
        us.load(path)


def test_a_newer_format(loaded):
    with pytest.raises(us.ParseError, match=r"format 3, from a newer release.*Update unsicher"):
        loaded({"format": "unsicher", "version": 3, "anything": []})


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_an_editor_may_reformat_a_file(document, path, encoding):
    text = json.dumps(document(DATA), indent=2, sort_keys=True).replace(".0,", ",").replace("\n", "\r\n")
    path.write_bytes(text.encode(encoding))
    assert_is(us.load(path)["centred"] - DATA["centred"], 0, 0)


CHANGES = {"u": 0.2, "value": [1, 2, 4, 8, 16, 33], "dof": 5, "systematic": True, "unit": {"terms": [["s", "1"]]}}


@pytest.mark.parametrize("field", [*CHANGES, "id"])
def test_an_edited_input(document, loaded, field):
    saved = document(X)
    saved["sources"][0][field] = CHANGES.get(field, "another")
    with pytest.raises(us.ParseError, match=r"the input x with the ID .* does not match its checksum"):
        loaded(saved)


def changed(source, **fields):
    return source | fields | {"checksum": by_the_book.checksum(source | fields)}


@pytest.mark.parametrize("field", CHANGES)
def test_one_id_with_conflicting_contents(document, loaded, field):
    saved = document(X)
    [source] = saved["sources"]
    other = changed(source, **{field: CHANGES[field]})
    with pytest.raises(us.ParseError, match="conflicts with another in this file"):
        loaded(saved | {"sources": [source, other]})
    with pytest.raises(us.ParseError, match="conflicts with one that was saved or loaded earlier"):
        loaded(saved | {"sources": [other]})
    first = loaded(saved | {"sources": [changed(source, id=f"foreign {field}")]})
    with pytest.raises(us.ParseError, match=f"ID foreign {field} conflicts with one that was saved or loaded"):
        loaded(saved | {"sources": [changed(other, id=f"foreign {field}")]})
    assert first.u.tolist() == [0.1] * 6


def test_conflicting_inputs_are_not_saved(path):
    x = M(1, 0.1)
    with pytest.raises(us.UnsicherError, match=r"was not written: .* conflicts with another in the data"):
        us.save(path, [x, from_source(jacobian_of(x).sources[0].twin(0.2))])
    assert not path.exists()


def test_a_unit_with_another_definition(document, loaded):
    us.define_unit("Handspan", "20 cm")
    saved = document(M(1, 0.1).with_unit("Handspan"))
    saved["data"]["measurement"]["unit"]["definitions"]["Handspan"]["factor"] = "1/4"
    with pytest.raises(us.UnitError, match=r"results\.json .*Handspan"):
        loaded(saved)


@pytest.mark.parametrize(
    ("term", "message"),
    [
        ({"source": 0, "index": -1, "coefficient": 1}, "between 0 and 5"),
        ({"source": 0, "index": 6, "coefficient": 1}, "between 0 and 5"),
        ({"source": 0, "index": 1.5, "coefficient": 1}, "whole number"),
        ({"source": -1, "index": 0, "coefficient": 1}, "no source number -1"),
        ({"source": 0, "coefficient": 1}, "which of 6"),
        ({"source": 0, "all": [3], "coefficient": 1}, "6 elements in the shape"),
        ({"source": 0, "all": [6], "coefficient": [1, 2]}, "does not match"),
        ({"source": 0, "all": [6], "coefficient": None}, "in place of a number"),
        ({"source": 0, "all": [6], "coefficient": 1, "power": 2}, 'unknown field "power"'),
        ({"source": 0, "all": [6]}, 'lacks the field "coefficient"'),
    ],
)
def test_a_term_that_breaks_the_format(document, loaded, term, message):
    saved = document(X)
    saved["data"]["measurement"]["terms"] = [term]
    with pytest.raises(us.ParseError, match=message):
        loaded(saved)


def test_a_field_given_twice(path):
    path.write_text('{"format": "unsicher", "version": 1, "data": 1, "data": 2, "sources": [], "shared": []}')
    with pytest.raises(us.ParseError, match="a field twice"):
        us.load(path)


def places(node):
    for key in range(len(node)) if isinstance(node, list) else node if isinstance(node, dict) else ():
        yield node, key
        yield from places(node[key])


WRONG = [None, True, -1, 10**6, 10**400, 0.5, "", "nan", [], [[]], [0, 1], {}, {"shape": [10**30, 0], "data": []}]


@given(data=st.data())
def test_any_damage_is_our_error_or_leaves_usable_results(document, loaded, data):
    whole = document(DATA)
    for _ in range(3):
        saved = copy.deepcopy(whole)
        node, key = data.draw(st.sampled_from(list(places(saved))))
        if data.draw(st.booleans()):
            del node[key]
        else:
            node[key] = copy.deepcopy(data.draw(st.sampled_from(WRONG)))
        try:
            back = loaded(saved)
        except us.UnsicherError as error:
            assert "results.json" in str(error)
        else:
            assert repr(back)
