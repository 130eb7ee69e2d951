"""`unsicher round`."""

from argparse import Namespace

from unsicher import Measurement
from unsicher.cli.output import Output, result_lines
from unsicher.cli.parser import Parser
from unsicher.cli.values import add_conversion, converted
from unsicher.settings import current

EXAMPLE = 'unsicher round "9.81234 +- 0.0234 m/s^2"'


def add_arguments(parser: Parser) -> None:
    parser.usage = "%(prog)s VALUE [options]"
    parser.add_argument("value", nargs="+", metavar="VALUE", help="a value with its uncertainty and any unit")
    add_conversion(parser)


def run(arguments: Namespace) -> Output:
    x = converted(Measurement(" ".join(arguments.value)), arguments.to)
    return Output([result_lines([x]) if current().markup == "csv" else x.format()], {"result": x})
