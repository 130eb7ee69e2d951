"""The argument parser, and the options that all commands take."""

import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace, RawDescriptionHelpFormatter
from collections.abc import Callable
from typing import Any, NoReturn

import unsicher as us
from unsicher.cli import console
from unsicher.notation import try_number
from unsicher.settings import CHOICES

_STYLE_HELP = {
    "rounding": "the rounding rule, by default that of DIN 1333",
    "notation": "how the uncertainty is written",
    "markup": "the kind of text",
    "exponent": "how powers of ten are written",
}


class UsageError(us.UnsicherError):
    """The arguments do not make a command."""


class Parser(ArgumentParser):
    def __init__(self, prog: str, description: str, example: str, usage: str | None = None) -> None:
        # An abbreviation that works today would break with the next option.
        super().__init__(
            prog,
            usage,
            description,
            f"example:\n  {example}",
            formatter_class=RawDescriptionHelpFormatter,
            allow_abbrev=False,
        )

    def _parse_optional(self, arg_string: str) -> Any:
        """Options have two dashes, so -0,5 and -x^2 are values. argparse has no public way to say so."""
        return super()._parse_optional(arg_string) if arg_string.startswith("--") or arg_string == "-h" else None

    def error(self, message: str) -> NoReturn:
        raise UsageError(f"{message[0].upper()}{message[1:]}. See {self.prog} --help.")

    def print_help(self, file: Any = None) -> None:
        console.write(self.format_help().rstrip(), file or sys.stdout)

    def add_common_options(self, json: bool) -> None:
        group = self.add_argument_group("output")
        for name, meaning in _STYLE_HELP.items():
            self.add_choice(group.add_argument, f"--{name}", CHOICES[name], meaning)
        group.add_argument("--digits", type=whole_number, metavar="N", help="digits of u, for rounding up or nearest")
        group.add_argument("--decimal", type=decimal_sign, metavar="SIGN", help=". or , (or the word point or comma)")
        if json:
            group.add_argument("--json", action="store_true", help="print JSON with unrounded figures")
        self.add_argument(
            "--define-unit",
            action="append",
            default=[],
            metavar="NAME[=SIZE]",
            help='a unit of your own, such as Skt or "RM=20 mm"',
        )
        self.add_argument("--version", action="version", version=f"unsicher {us.__version__}")

    @staticmethod
    def add_choice(add: Callable[..., object], flag: str, choices: tuple[str, ...], meaning: str) -> None:
        """The first choice is the library's default."""
        listed = ", ".join((f"{choices[0]} (default)", *choices[1:]))
        add(flag, choices=choices, metavar="WORD", help=f"{meaning}: {listed}")


def chosen(arguments: Namespace, *names: str) -> dict[str, Any]:
    """Those of these options that were given, as keyword arguments. The library has the defaults."""
    return {name: value for name in names if (value := getattr(arguments, name)) is not None}


def chosen_style(arguments: Namespace) -> dict[str, Any]:
    style = chosen(arguments, *CHOICES, "digits")
    wants_unicode = style.get("markup", "unicode") == "unicode" and not getattr(arguments, "json", False)
    return style | {"markup": "ascii"} if wants_unicode and not console.shows_symbols(sys.stdout) else style


def whole_number(text: str) -> int:
    """Also 1e6."""
    if text.isascii() and text.isdigit():
        return int(text)
    number = try_number(text)
    # 10.000 is ten to some and ten thousand to others.
    if number is None or not number.is_integer() or ("e" not in text.lower() and set(text) & set(".,")):
        raise ArgumentTypeError(f"{text!r} is no plain whole number")
    return int(number)


def decimal_sign(text: str) -> str:
    sign = {"point": ".", "comma": ","}.get(text, text)
    if sign not in CHOICES["decimal"]:
        raise ArgumentTypeError(f"{text!r} is no decimal sign; write point or comma")
    return sign
