"""The public interface stays as it is pinned, and all of it is documented. `test_examples` runs the examples."""

import doctest
import inspect
import re

import pytest

import unsicher as us
from tests import interface
from tests.test_examples import MODULES
from unsicher.measurement import functions
from unsicher.notation import Formattable

ADVICE = "If the change is intended and breaks no program, run python -m tests.interface."
LABELS = list(interface.objects())


def examples(thing):
    return "".join(example.source for example in doctest.DocTestParser().get_examples(thing.__doc__ or ""))


def test_the_interface_is_as_pinned():
    assert interface.pin().splitlines() == interface.PIN.read_text(encoding="utf-8").splitlines(), ADVICE


def test_the_reference_is_up_to_date():
    assert interface.reference().splitlines() == interface.REFERENCE.read_text(encoding="utf-8").splitlines(), ADVICE


def test_the_reference_has_every_name_once():
    assert sorted([*" ".join(interface.TOPICS.values()).split(), *functions.__all__]) == us.__all__


@pytest.mark.parametrize("module", [us, us.plot, us.models, us.constants], ids=lambda module: module.__name__)
def test_a_module_shows_only_what_it_exports(module):
    assert sorted(name for name in dir(module) if not name.startswith("_")) == sorted(module.__all__)


def test_every_kind_of_result_is_pinned():
    pinned = {type(thing).__name__ for thing in interface.objects().values()}
    ours = {
        name
        for module in MODULES
        if not module.endswith("__main__")
        for name, thing in vars(__import__(module, fromlist=["_"])).items()
        if inspect.isclass(thing) and thing.__module__ == module
    }
    members = [member for thing in interface.objects().values() for member in interface.members(thing).values()]
    routines = [getattr(thing, "fget", thing) for thing in [*interface.names().values(), *members]]
    hints = [routine.__annotations__.get("return") for routine in routines if inspect.isfunction(routine)]
    hints += [hint for thing in interface.objects().values() for hint in public_field_types(thing)]
    assert set(re.findall(r"\w+", str(hints))) & ours <= pinned


def public_field_types(thing):
    return [hint for name, hint in inspect.get_annotations(type(thing)).items() if not name.startswith("_")]


def test_every_name_has_an_example():
    things = {name: thing for name, thing in interface.names().items() if not isinstance(thing, us.Measurement)}
    assert [name for name, thing in things.items() if not examples(thing)] == []


@pytest.mark.parametrize("label", LABELS)
def test_every_member_is_documented(label):
    """A field is named in its class's docstring. Any other member has an example, its own or in that docstring."""
    thing = interface.objects()[label]
    kind, lacking = type(thing), []
    assert examples(kind)
    for name, member in interface.members(thing).items():
        if member is None:
            documented = re.search(rf"\b{name}\b", kind.__doc__)
        else:
            used = examples(member) or interface.is_numpys(member) or re.search(rf"\.{name}\b", examples(kind))
            documented = member.__doc__ and used
        lacking += [] if documented else [name]
    assert lacking == []


@pytest.mark.parametrize("label", [label for label in LABELS if hasattr(interface.objects()[label], "format")])
def test_everything_formats_alike(label):
    thing = interface.objects()[label]
    assert type(thing).format is Formattable.format
    assert str(thing) == repr(thing) == thing.format()
    with us.options(rounding="up", digits=3, markup="latex", decimal=","):
        expected = thing.format()
    assert expected != thing.format()
    assert thing.format(rounding="up", digits=3, markup="latex", decimal=",") == expected
    assert thing.format("latex", "comma", 3, "up") == thing.format("up", 3, None, "latex", None, ",") == expected


@pytest.mark.parametrize(
    ("words", "named", "message"),
    [
        (["latx"], {}, "Cannot use 'latx'"),
        ([".3f"], {}, "f-string"),
        (["din", "pdg"], {}, "sets rounding twice"),
        (["latex"], {"markup": "html"}, "sets markup twice"),
        ([0], {}, "digits must be from 1"),
    ],
)
def test_format_refuses_unclear_words(words, named, message):
    with pytest.raises(us.UnsicherError, match=message):
        us.Measurement(1, 0.1).format(*words, **named)


def test_a_verdict_is_as_true_as_it_says():
    assert us.monte_carlo("2*x", us.Measurement(5, 1), seed=1).validate()
    assert not us.monte_carlo("exp(x)", us.Measurement(0, 0.5), seed=1).validate()
