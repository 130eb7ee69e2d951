"""Choose the command, run it, and turn whatever goes wrong into one message and an exit code."""

import difflib
import importlib
import os
import sys
from argparse import SUPPRESS, Namespace
from collections.abc import Callable, Sequence
from types import ModuleType

import unsicher as us
from unsicher.cli import console
from unsicher.cli.advice import explained, with_flags
from unsicher.cli.doubts import passed_to
from unsicher.cli.output import Output
from unsicher.cli.parser import Parser, UsageError, chosen_style

COMMANDS = {
    "calc": "propagate uncertainties through a formula",
    "fit": "fit a line or another model to the columns of a file",
    "stats": "summarise repeated readings, and give their mean",
    "round": "round a value with its uncertainty",
}
_LISTED = "\n".join(f"  {name:7}{summary}" for name, summary in COMMANDS.items())
_DESCRIPTION = f"""Calculate with measured values. Without a command, this opens a Python prompt.

commands, each with its own --help:
{_LISTED}"""
_EXAMPLE = 'unsicher calc "R = U/I" "U=238,46+-7,34 V" "I=923.9(8.1) mA" --to ohm'

# As a shell reports a program that a signal ended.
_INTERRUPTED, _PIPE_CLOSED = 130, 141


def main(argv: Sequence[str] | None = None) -> int:
    """Run the program and return its exit code."""
    console.prepare()
    try:
        try:
            return _dispatch(list(sys.argv[1:] if argv is None else argv))
        finally:
            sys.stdout.flush()
    except KeyboardInterrupt:
        console.write("unsicher: interrupted", sys.stderr)
        return _INTERRUPTED
    except BrokenPipeError:
        # Python flushes once more when it exits, and would complain then.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _PIPE_CLOSED
    except Exception as error:
        console.tell("error", explained(error))
        return 2 if isinstance(error, UsageError) else 1


def _dispatch(words: list[str]) -> int:
    name = next((word for word in words if word in COMMANDS), None)
    if name is None:
        return _prompt(words)
    words.remove(name)
    arguments = parser_for(name).parse_intermixed_args(words)
    _run(_command(name).run, arguments)
    return 0


def _command(name: str) -> ModuleType:
    return importlib.import_module(f"unsicher.cli.{name}")


def parser_for(name: str | None) -> Parser:
    """The parser of a command, or of the prompt."""
    if name is None:
        parser = Parser("unsicher", _DESCRIPTION, _EXAMPLE, usage="unsicher [COMMAND] [options]")
        parser.add_argument("unknown", nargs="*", help=SUPPRESS)
    else:
        parser = Parser(f"unsicher {name}", f"{COMMANDS[name].capitalize()}.", _command(name).EXAMPLE)
        _command(name).add_arguments(parser)
    parser.add_common_options(json=name is not None)
    return parser


def _prompt(words: list[str]) -> int:
    parser = parser_for(None)
    arguments, rest = parser.parse_known_args(words)
    for word in arguments.unknown:
        guess = "".join(f" Did you mean {close}?" for close in difflib.get_close_matches(word, COMMANDS, 1))
        parser.error(f"There is no command {word!r}.{guess} The commands are {', '.join(COMMANDS)}")
    if rest:
        parser.error(f"Without a command there is no option {rest[0]}")
    from unsicher.cli import prompt

    # As defaults, so that us.set_options can change them at the prompt.
    us.set_options(**chosen_style(arguments))
    _define_units(arguments)
    return prompt.run()


def _run(command: Callable[[Namespace], Output], arguments: Namespace) -> None:
    caught: list[str] = []
    with passed_to(caught.append, UserWarning, RuntimeWarning), us.options(**chosen_style(arguments)):

        def doubts() -> list[str]:
            return list(dict.fromkeys(map(with_flags, caught)))

        try:
            _define_units(arguments)
            output = command(arguments)
            console.write(output.as_json(doubts()) if arguments.json else output.as_text(), sys.stdout)
        finally:
            # Last, where a long output does not push them off the screen.
            for doubt in doubts():
                console.tell("warning", doubt)


def _define_units(arguments: Namespace) -> None:
    for text in arguments.define_unit:
        name, _, definition = text.partition("=")
        us.define_unit(name.strip(), definition.strip() or None)
