import asyncio
from concurrent.futures import ThreadPoolExecutor

import pytest

import unsicher as us
from unsicher import settings

X = us.Measurement(6.3279, 0.057)


@pytest.fixture(autouse=True)
def restore_defaults(monkeypatch):
    monkeypatch.setattr(settings, "_defaults", settings.Options())


def test_arguments_go_before_blocks_and_blocks_before_defaults():
    us.set_options(decimal=",", notation="concise")
    with us.options(rounding="nearest"), us.options(decimal="."):
        assert str(X) == "6.328(57)"
        assert X.format(notation="plusminus") == f"{X:plusminus}" == "6.328 ± 0.057"
    assert str(X) == "6,33(6)"


def test_a_rule_named_anew_has_its_own_digits():
    us.set_options(rounding="nearest", digits=3)
    assert (str(X), X.format("din"), X.format(digits=2)) == ("6.3279 ± 0.0570", "6.33 ± 0.06", "6.328 ± 0.057")


def test_a_block_ends_on_an_error():
    with pytest.raises(ZeroDivisionError), us.options(decimal=","):
        X / 0
    assert str(X) == "6.33 ± 0.06"


def test_other_threads_see_defaults_but_no_block():
    us.set_options(notation="concise")
    with ThreadPoolExecutor(1) as pool:
        pool.submit(str, X).result()  # started before the block, as some Pythons copy the context into new threads
        with us.options(decimal=","):
            assert pool.submit(str, X).result() == "6.33(6)"


def test_tasks_keep_their_own_blocks():
    async def printed(decimal):
        with us.options(decimal=decimal):
            await asyncio.sleep(0)
            return str(X)

    async def both():
        return await asyncio.gather(printed(","), printed("."))

    assert asyncio.run(both()) == ["6,33 ± 0,06", "6.33 ± 0.06"]


@pytest.mark.parametrize(
    ("options", "error", "cause"),
    [
        ({"rounding": "DIN"}, us.UnsicherError, "choose from 'din'"),
        ({"decimal": ";"}, us.UnsicherError, "choose from"),
        ({"digits": 0}, us.UnsicherError, "from 1 to 15"),
        ({"digits": 2.5}, TypeError, "whole number"),
        ({"memory_limit": "2 GB"}, TypeError, "number of bytes"),
        ({"memory_limit": -1}, us.UnsicherError, "positive"),
        ({"colour": "red"}, TypeError, "no option 'colour'"),
    ],
)
def test_bad_options_change_nothing(options, error, cause):
    with pytest.raises(error, match=cause):
        us.set_options(notation="concise", **options)
    with pytest.raises(error, match=cause), us.options(**options):
        pass
    assert str(X) == "6.33 ± 0.06"
