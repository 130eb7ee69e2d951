"""The public interface stays as it is pinned, and all of it is documented. `test_examples` runs the examples."""

import ast
import copy
import doctest
import inspect
import pickle
import re
import typing

import pytest

import unsicher as us
from tests import interface
from tests.test_examples import MODULES
from unsicher.measurement import functions
from unsicher.notation import Formattable

ADVICE = "If the change is intended and breaks no program, run python -m tests.interface."
LABELS = list(interface.objects())
WITH_FORMAT = [label for label, x in interface.objects().items() if hasattr(x, "format") and not isinstance(x, str)]


def examples(thing):
    return "".join(example.source for example in doctest.DocTestParser().get_examples(thing.__doc__ or ""))


def test_the_interface_is_as_pinned():
    assert interface.pin().splitlines() == interface.PIN.read_text(encoding="utf-8").splitlines(), ADVICE


def test_the_reference_is_up_to_date():
    assert interface.reference().splitlines() == interface.REFERENCE.read_text(encoding="utf-8").splitlines(), ADVICE


def test_the_reference_has_every_name_once():
    in_topics = " ".join(interface.TOPICS.values()).split()
    assert sorted([*in_topics, *functions.__all__, *interface.RESULT_CLASSES]) == us.__all__


def test_type_checkers_see_every_name_as_python_does():
    module = ast.parse(inspect.getsource(us))
    block = next(node for node in module.body if isinstance(node, ast.If) and "TYPE_CHECKING" in ast.unparse(node.test))
    declared = {}
    exec(ast.unparse(block.body), declared)
    at_once = {alias.name for node in module.body if isinstance(node, ast.ImportFrom) for alias in node.names}
    at_once |= {*us.errors.__all__, *us.measurement.__all__, *functions.__all__}
    del declared["__builtins__"]
    assert declared == {name: getattr(us, name) for name in us.__all__ if name not in at_once}


@pytest.mark.parametrize(("name", "label"), interface.RESULT_CLASSES.items())
def test_a_result_is_of_its_public_class(name, label):
    result, kind = interface.objects()[label], getattr(us, name)
    assert kind.__name__ == name
    for twin in (result, copy.copy(result), copy.deepcopy(result), pickle.loads(pickle.dumps(result))):
        assert type(twin) is kind
        assert str(twin) == str(result)
    assert f"{name}(" not in interface.reference() + interface.pin()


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
    # pd.Series is not our class of that name.
    assert set(re.findall(r"(?<!pd\.)\b\w+", str(hints))) & ours <= pinned


def public_field_types(thing):
    return [hint for name, hint in inspect.get_annotations(type(thing)).items() if not name.startswith("_")]


def test_every_name_has_an_example():
    things = {name: thing for name, thing in interface.names().items() if not isinstance(thing, us.Measurement | bool)}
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


@pytest.mark.parametrize("label", WITH_FORMAT)
def test_everything_formats_alike(label):
    thing = interface.objects()[label]
    if isinstance(thing, us.ComplexMeasurement):
        assert interface.signature(type(thing).format).replace("polar=False, ", "") == interface.signature(
            Formattable.format
        )
    else:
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


def test_annotations_can_be_read_at_run_time():
    members = [member for thing in interface.objects().values() for member in interface.members(thing).values()]
    special = [
        getattr(type(thing), name, None) for thing in interface.objects().values() for name in interface.PROTOCOLS
    ]
    unreadable = set()
    for thing in [*interface.names().values(), *members, *special, us.Measurement.__new__]:
        routine = getattr(thing, "fget", None) or getattr(thing, "func", thing)
        if inspect.isfunction(routine) or inspect.isclass(routine):
            try:
                typing.get_type_hints(routine)
            except NameError as error:
                unreadable.add(f"{routine.__module__}.{routine.__qualname__}: {error.name}")
    # Pandas, SymPy, Matplotlib and derivations load on first use, so their types are known to checkers only.
    assert [each for each in unreadable if not re.search(r"^unsicher\.plot|: (pd|sympy|Explanation)$", each)] == []
