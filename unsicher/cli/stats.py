"""`unsicher stats`."""

import os
import re
from argparse import Namespace

import numpy as np

import unsicher as us
from unsicher import Measurement
from unsicher.cli.datafile import DataFile, add_reading_options, complete_rows
from unsicher.cli.output import Output, attributes, remarks, result_lines
from unsicher.cli.parser import Parser, UsageError, chosen
from unsicher.cli.saving import check_targets, save_plot
from unsicher.errors import warn
from unsicher.notation import try_number
from unsicher.notation.numerals import SIGN, decimal_sign
from unsicher.statistics.readings import METHODS

EXAMPLE = "unsicher stats 9,81 9,79 9,83 9,80 --unit m/s^2\n  unsicher stats periods.csv T --plot periods.pdf"
_FIGURES = "n mean std standard_error minimum maximum unit edges counts sign_test normality"


def add_arguments(parser: Parser) -> None:
    parser.usage = "%(prog)s FILE [COLUMN] [options]\n       %(prog)s READING READING ... [options]"
    add = parser.add_argument
    add(
        "words",
        nargs="+",
        metavar="FILE [COLUMN] or READINGS",
        help="a column goes by its name or its position from 0; the file - is the standard input",
    )
    add("--unit", help="the unit of readings that have none; others are converted to it")
    add("--name", help="the name of the result and of the plot's axis")
    parser.add_choice(add, "--method", METHODS, "the uncertainty of the mean")
    add("--bins", type=_bins, help="the histogram's classes: sturges (default), scott, log, or their number")
    add("--reference", metavar="VALUE", help="the value about which the sign test counts (default: the mean)")
    add("--plot", metavar="FILE", help="draw the histogram into a pdf, png or svg file")
    add_reading_options(parser)


def _bins(text: str) -> int | str:
    return int(text) if text.isdecimal() else text


def run(arguments: Namespace) -> Output:
    first, *others = arguments.words
    in_file = _is_file(first, others)
    check_targets(first if in_file else None, plot=arguments.plot)
    given = _column(DataFile(first, arguments), others) if in_file else _typed(arguments.words)
    if given.size < 2:
        raise us.UnsicherError("A single reading shows no scatter. Give at least two, with spaces between them.")
    if np.any(given.u > 0):
        warn(
            "The readings' own uncertainties are not included: that of the mean comes from their scatter alone. "
            "To weight by them, use us.weighted_mean at the prompt.",
            UserWarning,
        )
    name = arguments.name or given.name
    readings = Measurement(given.value, unit=given.unit or arguments.unit, name=name)
    readings = readings if arguments.unit is None else readings.to(arguments.unit)
    summary = us.describe(readings, **chosen(arguments, "bins", "reference"))
    mean = us.from_readings(readings, name=name or "mean", **chosen(arguments, "method"))
    if arguments.plot is not None:
        save_plot(arguments.plot, lambda ax: us.plot.histogram(readings, ax=ax, **chosen(arguments, "bins")))
    method = [f"With the uncertainty by the method {arguments.method}:"] if arguments.method else []
    blocks = [summary.format(), remarks(method), result_lines([mean])]
    return Output(blocks, {"result": mean, **attributes(summary, _FIGURES)})


def _is_file(first: str, others: list[str]) -> bool:
    if len(others) < 2 and os.path.exists(first):
        return True
    # A missing 2024-05.csv is still meant as a file.
    return not re.match(rf"\s*{SIGN}?\(?[.,]?[0-9]", first) or bool(re.search(r"\.[A-Za-z]{3,4}$", first))


def _column(file: DataFile, keys: list[str]) -> Measurement:
    numeric = [column for column in file.table if isinstance(column, Measurement)]
    if len(keys) > 1 or (not keys and len(numeric) != 1):
        raise UsageError(f"Name one column after the file. {file.listing()}")
    column = file.find(keys[0]) if keys else numeric[0]
    if column is None:
        raise file.no_such_column(keys[0])
    return complete_rows([column])[0]


def _typed(words: list[str]) -> Measurement:
    """Also a pasted list: several numbers in one argument, or a comma or semicolon after each."""
    texts: list[str] = []
    for word in words:
        pieces = [piece for piece in re.split(r",?[ \t\r\n]+|;|,$", word) if piece]
        texts += pieces if all(try_number(piece) is not None for piece in pieces) else [word]
    for text in texts:
        if not re.search("[0-9]", text):
            raise UsageError(f"{text!r} is no reading. For a unit that all readings have, use --unit.")
    if {decimal_sign(text) for text in texts} >= {".", ","}:
        warn("The readings mix points and commas. Both are taken as decimal signs, not for thousands.", UserWarning)
    return Measurement(texts)
