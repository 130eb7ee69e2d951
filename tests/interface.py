"""Find the public interface, and write it down for the pin and for the manual.

After an intended change, `python -m tests.interface` writes both files anew.
"""

import dataclasses
import inspect
import io
import textwrap
from argparse import SUPPRESS
from functools import cache, cached_property
from pathlib import Path

import unsicher as us
from unsicher import settings
from unsicher.cli.program import COMMANDS, parser_for
from unsicher.core.source import DISTRIBUTIONS
from unsicher.fitting.options import CHOICES as FIT_CHOICES
from unsicher.measurement import functions
from unsicher.statistics.histogram import RULES as BIN_RULES
from unsicher.statistics.nan_policy import NAN_POLICIES
from unsicher.statistics.readings import METHODS

PIN = Path(__file__).parent / "public_interface.txt"
REFERENCE = Path(__file__).parent.parent / "docs" / "reference.md"
CHOICES = settings.CHOICES | FIT_CHOICES | {"distribution": DISTRIBUTIONS, "method": METHODS, "bins": BIN_RULES}
CHOICES["nan_policy"] = NAN_POLICIES
# The classes that users name but do not call, each with its label in `objects`.
RESULT_CLASSES = {
    "Unit": "x.unit",
    "Explanation": "formula.explain(…)",
    "Fit": "us.fit(…)",
    "Profile": "fit.profile(…)",
    "LineFit": "us.fit_line(…)",
    "Peaks": "us.find_peaks(…)",
    "Description": "us.describe(…)",
    "Comparison": "us.compare(…)",
    "Budget": "us.budget(…)",
    "WorstCase": "us.worst_case(…)",
    "Expanded": "us.expanded(…)",
    "MonteCarlo": "us.monte_carlo(…)",
    "DataTable": "us.read_table(…)",
    "Table": "us.table(…)",
}
CLASS_NAMES = {label: name for name, label in RESULT_CLASSES.items()}
PROTOCOLS = ("__call__", "__getitem__", "__iter__", "__len__", "__contains__", "__format__", "__bool__", "__float__")
TOPICS = {
    "[Measurements](measurements.md)": "Measurement MeasurementArray from_covariance correlate covariance correlation",
    "[Complex values](complex.md)": "ComplexMeasurement",
    "[Readings and results](readings.md)": "from_readings pooled_readings from_limits from_counts Instrument "
    "weighted_mean describe pearson compare budget worst_case interval expanded coverage_factor",
    "[Fits](fits.md)": "fit_line fit_polynomial fit_linear fit models",
    "[Fits of whole experiments](whole-experiments.md)": "fit_together fit_distribution",
    "[Peaks](peaks.md)": "find_peaks",
    "[Formulas](formulas.md) and [Monte Carlo](monte-carlo.md)": "Formula propagate solve monte_carlo",
    "[Text](notation.md) and [units](units.md)": "set_options options table define_unit constants",
    "[Files](files.md), [storage](storage.md) and [pandas](pandas.md)": "read_table save load to_series from_series",
    "[Plots](plots.md)": "plot",
    "[Performance](performance.md)": "compiled",
    "[Errors and warnings](measurements.md#errors-and-warnings)": " ".join(us.errors.__all__),
}


def names():
    """Everything that `us` and its modules export, by its name after `us.`."""
    found = {}
    for name in us.__all__:
        found[name] = thing = getattr(us, name)
        if inspect.ismodule(thing):
            found |= {f"{name}.{inner}": getattr(thing, inner) for inner in thing.__all__}
    return found


@cache
def objects():
    """One object of each kind that users get, by how they get it. A base class comes before its subclasses."""
    x, y = us.Measurement(1, 0.1, "m"), us.Measurement([1.0, 2.1, 2.9], 0.1)
    line, formula, summary = us.fit_line([1, 2, 3], y), us.Formula("2*x"), us.describe([1, 2, 2, 3, 3, 3, 4, 4, 5])
    mc = us.monte_carlo(formula, x, samples=1000, seed=1)
    return {
        "Measurement": x,
        "MeasurementArray": y,
        "ComplexMeasurement": 1j * y,
        "fit.params": line.params,
        "x.unit": x.unit,
        "Instrument": us.Instrument("ruler", absolute=1),
        "Formula": formula,
        "formula.explain(…)": formula.explain(x),
        "us.fit(…)": us.fit_polynomial([1, 2, 3], y, 0, scale="scatter"),
        "us.fit_line(…)": line,
        "fit.profile(…)": line.profile("slope"),
        "line.explain()": line.explain(),
        "us.find_peaks(…)": us.find_peaks(range(5), us.Measurement([0, 2, 3, 2, 0], 0.1)),
        "us.describe(…)": summary,
        "description.paper": summary.paper,
        "description.sign_test": summary.sign_test,
        "description.normality": summary.normality,
        "us.compare(…)": us.compare(x, 1),
        "us.budget(…)": us.budget(x),
        "budget.rows[i]": us.budget(x).rows[0],
        "us.worst_case(…)": us.worst_case(x),
        "us.expanded(…)": us.expanded(x),
        "us.monte_carlo(…)": mc,
        "mc.validate(…)": mc.validate(),
        "us.read_table(…)": us.read_table(io.StringIO("a,b\n1,2\n")),
        "us.table(…)": us.table({"y": y}),
    }


def bases_of(thing):
    candidates = {"str": ""} | objects()
    return {label: base for label, base in candidates.items() if type(base) in type(thing).__mro__[1:]}


def members(thing):
    """The public members that an object does not inherit from `str` or one of `objects`. A plain field is None."""
    inherited = {name: _member(base, name) for base in bases_of(thing).values() for name in dir(base)}
    found = {name: _member(thing, name) for name in dir(thing) if not name.startswith("_")}
    return {name: member for name, member in found.items() if inherited.get(name, ...) is not member}


def _member(thing, name):
    member = inspect.getattr_static(type(thing), name, None)
    return member if inspect.isroutine(member) or isinstance(member, property | cached_property) else None


def is_numpys(member):
    """Whether a method only hands over to NumPy's function of its name."""
    return inspect.isfunction(member) and (member.__doc__ or "").startswith("As `np.")


def signature(thing, is_method=False):
    """Without types, which are hints and no promise."""
    if not callable(thing) or (inspect.isclass(thing) and issubclass(thing, Exception)):
        return ""
    parameters = list(inspect.signature(thing).parameters.values())
    if is_method and parameters[0].name == "self":
        del parameters[0]
    bare = [parameter.replace(annotation=parameter.empty) for parameter in parameters]
    return str(inspect.Signature(bare)).replace("'", '"')


def _pinned_name(name, thing):
    if name in RESULT_CLASSES:
        return f"us.{name}, the class of {RESULT_CLASSES[name]}"
    if inspect.isclass(thing) and issubclass(thing, Exception):
        return f"us.{name}, a kind of {thing.__base__.__name__}"
    return f"us.{name}{signature(thing)}" + (f" in {thing.unit or 1}" if isinstance(thing, us.Measurement) else "")


def _pinned_object(label, thing):
    ours = {name for base in type(thing).__mro__ if base.__module__.startswith("unsicher") for name in vars(base)}
    lines = [f"    all of {base}" for base in list(bases_of(thing))[-1:]]
    lines += [f"    {name}" for name in PROTOCOLS if name in ours]
    lines += [f"    .{name}{signature(member, is_method=True)}" for name, member in members(thing).items()]
    return "\n".join([label, *lines])


def _pinned_command(name):
    parser = parser_for(name)
    lines = [parser.prog]
    for action in parser._actions:
        if action.help is not SUPPRESS:
            values = "|".join(action.choices) if action.choices else action.metavar or action.dest.upper()
            values = "" if action.nargs == 0 else " ".join(values) if isinstance(values, tuple) else values
            count = {"*": "…", "+": "… (at least one)", "?": "(optional)"}.get(action.nargs, "")
            marks = [
                "(required)" * bool(action.required and action.option_strings),
                "(repeatable)" * ("Append" in type(action).__name__),
            ]
            lines.append("    " + " ".join(filter(None, [*action.option_strings, values, count, *marks])))
    return "\n".join(lines)


def pin():
    blocks = [
        "# The public interface. Users' programs rely on each line: add to it, but never change or remove one.",
        "\n".join(_pinned_name(name, thing) for name, thing in names().items()),
        "\n".join(f"default {name}={value!r}" for name, value in dataclasses.asdict(settings.Options()).items()),
        "\n".join(f"{name}: {' | '.join(choices)}" for name, choices in CHOICES.items()),
        *(_pinned_object(label, thing) for label, thing in objects().items()),
        *map(_pinned_command, [None, *COMMANDS]),
    ]
    return "\n\n".join(blocks) + "\n"


def _summary(thing):
    """The first paragraph of a docstring."""
    if thing is us.compiled:
        return "True if the innermost files run compiled, and False if they run as Python. The results are the same."
    return " ".join(inspect.getdoc(thing).partition("\n\n")[0].split())


def _cell(text):
    return text.replace("|", r"\|")


def _table(head, rows):
    return "\n".join([f"| {head} | meaning |", "|---|---|", *(f"| {_cell(a)} | {_cell(b)} |" for a, b in rows)])


def _listed(lead, items):
    return textwrap.fill(f"{lead} {', '.join(f'`{item}`' for item in items)}.", 120)


def _topic(title, exported):
    things = {name: thing for name, thing in names().items() if name.partition(".")[0] in exported.split()}
    things = dict(sorted(things.items(), key=lambda item: exported.split().index(item[0].partition(".")[0])))
    constants = [name.partition(".")[2] for name, thing in things.items() if isinstance(thing, us.Measurement)]
    rows = [
        (f"`{name}{'' if thing is us.MeasurementArray else signature(thing)}`", _summary(thing))
        for name, thing in things.items()
        if not isinstance(thing, us.Measurement)
    ]
    return [f"## {title}", _table("name", rows), *([_listed("The constants are", constants)] if constants else [])]


def _object(label, thing):
    own, blocks = members(thing), [f"### `{CLASS_NAMES.get(label, label)}`"]
    if label not in us.__all__:
        origin = f" From `{label}`." if label in CLASS_NAMES else ""
        blocks.append(textwrap.fill(_summary(type(thing)) + origin, 120))
    notes = [f"It has all of `{CLASS_NAMES.get(base, base)}`." for base in list(bases_of(thing))[-1:]]
    if fields := [name for name, member in own.items() if member is None]:
        notes.append(_listed("Fields:", fields))
    if numpys := [name for name, member in own.items() if is_numpys(member)]:
        notes.append(_listed("Methods that do what NumPy's functions do:", numpys))
    if "format" in own and label != "Measurement":
        notes.append("`format` is as for a `Measurement`.")
        del own["format"]
    rows = [(f"`{name}{signature(m, True)}`", _summary(m)) for name, m in own.items() if m and not is_numpys(m)]
    return [*blocks, *(["\n".join(notes)] if notes else []), *([_table("member", rows)] if rows else [])]


def reference():
    blocks = [
        "# Reference",
        "<!-- generated by python -m tests.interface -->",
        "These are all public names, after `import unsicher as us`; anything else may change. `help(us.fit)` shows a\n"
        "name's whole description, with an example. The [command line](command-line.md) has a page of its own.",
        *(block for topic in TOPICS.items() for block in _topic(*topic)),
        "## Mathematical functions",
        _listed(
            "As in `math`, for measurements, arrays and numbers, some also in NumPy's spelling:", functions.__all__
        ),
        "## Objects",
        _listed("The classes of results are", RESULT_CLASSES),
        "Use them in annotations, with `isinstance` and with `help`, as in `help(us.Budget)`. Their constructors are\n"
        "not public: get each object from the call named below. Smaller results, such as the sums from\n"
        "`line.explain()`, have no public class and stand under what gives them.",
        *(block for label, thing in objects().items() for block in _object(label, thing)),
    ]
    return "\n\n".join(blocks) + "\n"


if __name__ == "__main__":
    PIN.write_text(pin(), encoding="utf-8")
    REFERENCE.write_text(reference(), encoding="utf-8")
