"""`unsicher fit`."""

from argparse import Action, ArgumentError, Namespace
from collections.abc import Callable

import unsicher as us
from unsicher import Measurement
from unsicher.cli.advice import with_flags
from unsicher.cli.axes import axes
from unsicher.cli.datafile import DataFile, add_reading_options, complete_rows
from unsicher.cli.output import Output, attributes, remarks, result_lines
from unsicher.cli.parser import Parser, UsageError, chosen, whole_number
from unsicher.cli.profiles import chosen_profiles, profile_lines
from unsicher.cli.saving import check_targets, save_plot
from unsicher.cli.values import converted, evaluated, named_values
from unsicher.fitting.options import CHOICES
from unsicher.fitting.result.fit import Fit
from unsicher.fitting.result.line import LineFit
from unsicher.settings import current

EXAMPLE = 'unsicher fit pendulum.csv --x l --y "T^2" --uy 0,01 --derive "g = 4*pi^2/slope" --plot pendulum.pdf'
_METHOD_HELP = {
    "weights": "what weights the points",
    "scale": "where the uncertainties come from",
    "x_errors": "how the uncertainties of x count",
    "likelihood": "how the points scatter",
}
_FIGURES = "covariance correlation chi2 dof reduced_chi2 p_value r2 adjusted_r2 scatter"


class _UnitOfLastDerived(Action):
    def __call__(self, parser: object, namespace: Namespace, values: object, option_string: str | None = None) -> None:
        place = len(namespace.derive) - 1
        if place < 0 or place in namespace.to:
            raise ArgumentError(self, "each --to follows the --derive whose result it converts")
        namespace.to = {**namespace.to, place: values}


def add_arguments(parser: Parser) -> None:
    parser.usage = "%(prog)s FILE --x COLUMN --y COLUMN [NAME=VALUE ...] [options]"
    add = parser.add_argument
    add("file", metavar="FILE", help="a text file or a workbook; - is the standard input")
    add("values", nargs="*", default=[], metavar="NAME=VALUE", help="further values for --derive, --x and --y")
    add = parser.add_argument_group("data").add_argument
    for letter in "xy":
        add(f"--{letter}", metavar="COLUMN", help="a name, a position from 0, or a formula of columns")
    for letter in "xy":
        add(f"--u{letter}", metavar="U", help=f"the uncertainty of the {letter} column: a column, a number or 2%%")
    model = parser.add_argument_group("model")
    add = model.add_mutually_exclusive_group().add_argument
    add("--model", help=f'line (default), a formula such as "a*exp(-x/tau)", or {", ".join(_model_names())}')
    add("--degree", type=whole_number, metavar="N", help="fit a polynomial")
    add = model.add_argument
    add("--through-origin", action="store_true", help="fit a line without an intercept")
    add("--start", nargs="+", action="extend", metavar="NAME=VALUE", help="start values for some or all parameters")
    add("--fixed", nargs="+", action="extend", metavar="NAME=VALUE", help="parameters that are not fitted")
    add("--prior", nargs="+", action="extend", metavar="NAME=VALUE", help="what is known of parameters that are fitted")
    add("--bounds", nargs=3, action="append", metavar=("NAME", "LOW", "HIGH"), help="-inf or inf for no bound")
    for name, meaning in _METHOD_HELP.items():
        parser.add_choice(add, f"--{name.replace('_', '-')}", CHOICES[name], meaning)
    add = parser.add_argument_group("results").add_argument
    add("--derive", action="append", default=[], metavar="FORMULA", help="a result from the parameters; repeatable")
    add("--to", action=_UnitOfLastDerived, default={}, metavar="UNIT", help="convert the --derive before it; or SI")
    add("--profile", nargs="*", action="extend", metavar="NAME", help="asymmetric limits of these parameters, or all")
    add("--explain", action="store_true", help="show the means and sums behind a line")
    add("--plot", metavar="FILE", help="draw the fit into a pdf, png or svg file")
    add("--save", metavar="FILE", help="save the parameters and derived results for us.load")
    add_reading_options(parser)


def run(arguments: Namespace) -> Output:
    check_targets(arguments.file, plot=arguments.plot, save=arguments.save)
    values, formulas = named_values(arguments.values), [us.Formula(text) for text in arguments.derive]
    x, y = axes(arguments, DataFile(arguments.file, arguments), values)
    used = {*x.variables, *y.variables, *(name for formula in formulas for name in formula.variables)}
    for name in values:
        if name not in used:
            raise UsageError(
                f"No --derive, --x or --y uses {name}. To set a parameter, use --fixed, --prior or --start."
            )
    fixed = named_values(arguments.fixed or [])
    x_points, y_points = complete_rows([x.points, y.points])
    fit = _fitted(x_points, y_points, fixed, arguments)
    derived = _derived(formulas, arguments.to, [*values.values(), *fixed.values(), *fit])
    profiles = chosen_profiles(fit, arguments.profile)
    if arguments.plot is not None:
        save_plot(arguments.plot, lambda ax: us.plot.fit(fit, ax=ax))
    if arguments.save is not None:
        us.save(arguments.save, {result.name: result for result in (*fit, *derived)})
    figures = {"params": list(fit), "derived": derived, "n": fit.y.size, **attributes(fit, _FIGURES)}
    figures["summary"] = summary = _summary(fit)
    if profiles:
        figures["profiles"] = [vars(each) | {"text": each.format()} for each in profiles]
    explanation = ""
    if arguments.explain and isinstance(fit, LineFit):
        figures["explanation"] = explanation = fit.explain().format()
    blocks = [
        remarks([x.description, y.description]),
        summary,
        explanation,
        profile_lines(profiles),
        result_lines(derived),
    ]
    return Output(blocks, figures)


def _summary(fit: Fit) -> str:
    # In the other markups it goes into a document, and its quotes are escaped.
    return with_flags(fit.format()) if current().markup in ("unicode", "ascii", "markdown") else fit.format()


def _fitted(x: Measurement, y: Measurement, fixed: dict[str, Measurement], arguments: Namespace) -> Fit:
    method = chosen(arguments, "weights", "scale", "x_errors")
    has_model = arguments.model not in (None, "line")
    if (has_model or arguments.degree is not None) and (arguments.through_origin or arguments.explain):
        raise UsageError("--through-origin and --explain are for a line. Leave them out, or --model and --degree.")
    if has_model:
        bounds = arguments.bounds and {name: (low, high) for name, low, high in arguments.bounds}
        method |= chosen(arguments, "likelihood") | {"priors": named_values(arguments.prior or [])}
        return us.fit(_model(arguments.model), x, y, _start(arguments.start), fixed=fixed, bounds=bounds, **method)
    for name, given in chosen(arguments, "start", "fixed", "prior", "bounds", "likelihood").items():
        if given != "gaussian":
            raise UsageError(f'--{name} needs a --model. For a line, write --model "slope*x + intercept".')
    if arguments.degree is not None:
        return us.fit_polynomial(x, y, arguments.degree, **method)
    return us.fit_line(x, y, through_origin=arguments.through_origin, **method)


def _model(text: str) -> Callable[..., object] | str:
    if text in _model_names():
        model: Callable[..., object] = getattr(us.models, text)
        return model
    # As a formula, a misspelt name would be fitted as a constant.
    if text.strip().replace("-", "_").isidentifier() and "x" not in text.split("-"):
        raise UsageError(
            f"There is no model {text!r}. Choose from line, {', '.join(_model_names())}, or write a formula such as "
            '"a*exp(-x/tau)". For a polynomial or a constant, use --degree.'
        )
    return text


def _start(texts: list[str] | None) -> dict[str, Measurement] | list[str] | None:
    """By name, or all in the order of the parameters."""
    return named_values(texts) if texts and any("=" in text for text in texts) else texts


def _derived(formulas: list["us.Formula"], units: dict[int, str], given: list[Measurement]) -> list[Measurement]:
    """Each may use the ones before it."""
    known: dict[str, Measurement] = {}

    def remember(x: Measurement) -> Measurement:
        if x.name in known:
            raise UsageError(f"Two quantities are called {x.name}. Give one another name.")
        return known.setdefault(str(x.name), x)

    for x in given:
        remember(x)
    derived = []
    for place, formula in enumerate(formulas):
        if unknown := [name for name in formula.variables if name not in known]:
            raise UsageError(
                f"--derive needs {unknown[0]}, but knows only {', '.join(known)}. Add another value as "
                f'"{unknown[0]}=1.23+-0.04 m".'
            )
        result = converted(evaluated(formula, known), units.get(place))
        derived.append(remember(result.named(formula.name or str(formula))))
    return derived


def _model_names() -> list[str]:
    """Without `peaks`, which is no model until it knows their number."""
    return [name for name in us.models.__all__ if name != "peaks"]
