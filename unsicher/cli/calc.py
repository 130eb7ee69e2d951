"""`unsicher calc`."""

from argparse import Namespace

import numpy as np

import unsicher as us
from unsicher import Measurement
from unsicher.cli.output import Output, attributes, result_lines
from unsicher.cli.parser import Parser, UsageError, chosen, whole_number
from unsicher.cli.values import add_conversion, converted, evaluated, named_values
from unsicher.notation import parse_number
from unsicher.propagation.formulas.parser import normal_name, require_variables

EXAMPLE = 'unsicher calc "R = U/I" "U=238,46+-7,34 V" "I=923.9(8.1) mA" --to ohm --budget'


def add_arguments(parser: Parser) -> None:
    parser.usage = "%(prog)s FORMULA [NAME=VALUE ...] [options]"
    add = parser.add_argument
    add("formula", metavar="FORMULA", help='such as "g = 4*pi^2*l/T^2"')
    add(
        "values",
        nargs="*",
        default=[],
        metavar="NAME=VALUE",
        help='one for each variable, such as "T=2,001(3) s", or a constant: c=c',
    )
    add_conversion(parser)
    add(
        "--correlation",
        nargs=3,
        action="append",
        default=[],
        metavar=("A", "B", "R"),
        help="the correlation coefficient of two variables; repeat it for more pairs",
    )
    add("--budget", action="store_true", help="show what each value contributes")
    add("--explain", action="store_true", help="show the derivation step by step")
    add("--worst-case", action="store_true", help="also add the contributions linearly")
    add("--monte-carlo", action="store_true", help="check the linear result by sampling")
    add("--samples", type=whole_number, metavar="N", help="the number of samples (default 1e6)")
    add("--seed", type=whole_number, metavar="N", help="make the samples repeatable")


def run(arguments: Namespace) -> Output:
    sampling = chosen(arguments, "samples", "seed")
    if sampling and not arguments.monte_carlo:
        raise UsageError(f"--{next(iter(sampling))} belongs to --monte-carlo. Add that, or leave it out.")
    formula = us.Formula(arguments.formula)
    values = _correlated(_values(formula, arguments.values), arguments.correlation)
    ordered = [values[name] for name in formula.variables]
    result = converted(evaluated(formula, values), arguments.to)
    shown, figures = [result], dict[str, object](result=result, inputs=ordered)
    if arguments.worst_case:
        worst = us.worst_case(result)
        shown.append(worst.as_input(f"{result.name} (worst case)" if result.name else "worst case"))
        figures["worst_case"] = attributes(worst, "value limit unit") | {"text": worst.format()}
    output = Output([result_lines(shown)], figures)
    if arguments.explain:
        ways = [formula.explain, formula.explain_worst_case] if arguments.worst_case else [formula.explain]
        figures["explanation"] = explanation = "\n\n".join(explain(*ordered).format() for explain in ways)
        output.blocks.append(explanation)
    if arguments.budget:
        budget = us.budget(result)
        output.blocks.append(budget.format())
        figures["budget"] = [attributes(row, "name value u unit sensitivity contribution share") for row in budget.rows]
    if arguments.monte_carlo:
        # Positional, since a variable may be called samples or seed.
        mc = us.monte_carlo(lambda *drawn: converted(formula(*drawn), arguments.to), *ordered, **sampling)
        output.blocks.append(mc.format())
        of_samples = {"samples": len(mc.samples), "interval": mc.interval()}
        figures["monte_carlo"] = attributes(mc, "value u unit outside linear_ok") | of_samples
    return output


def _values(formula: "us.Formula", texts: list[str]) -> dict[str, Measurement]:
    values = named_values(texts)
    require_variables(formula.variables, values)
    for name in values:
        if name not in formula.variables:
            listed = ", ".join(formula.variables) or "none"
            raise UsageError(f"The formula has no variable {name}. Its variables are {listed}.")
    return values


def _correlated(values: dict[str, Measurement], declared: list[list[str]]) -> dict[str, Measurement]:
    coefficients: dict[tuple[str, ...], float] = {}
    for *names, coefficient in declared:
        pair = tuple(sorted(map(normal_name, names)))
        if pair[0] == pair[1] or not set(pair) <= set(values):
            raise UsageError(
                f"--correlation takes two different variables and then a number. The variables are {', '.join(values)}."
            )
        if pair in coefficients:
            raise UsageError(f"There are two correlations for {' and '.join(pair)}. Leave one out.")
        coefficients[pair] = r = parse_number(coefficient)
        if not -1 <= r <= 1:
            raise UsageError(f"The correlation of {' and '.join(names)} must be from -1 to 1, not {coefficient}.")
    involved = [name for name in values if any(name in pair for pair in coefficients)]
    if not involved:
        return values
    matrix = np.eye(len(involved))
    for pair, r in coefficients.items():
        i, j = map(involved.index, pair)
        matrix[i, j] = matrix[j, i] = r
    return values | dict(zip(involved, us.correlate([values[name] for name in involved], matrix), strict=True))
