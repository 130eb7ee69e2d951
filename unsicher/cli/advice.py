"""The library's messages advise on Python code. These say the same for the command line."""

import re

_OPTIONS = (
    "sheet|block|header_line|lines|cells|separator|encoding|unit"
    "|bins|samples|seed|start|fixed|weights|scale|likelihood|x_errors"
)
_KEYWORD = re.compile(rf"""(?<![\w'"(=-])({_OPTIONS})=(?:(['"])(\w+)\2|(?=([\w'"])?))""")
_REWORDINGS = {
    r"\bdecimal=',' or '\.'": "--file-decimal comma or point",
    r"\bdecimal=','": "--file-decimal comma",
    r"\bdecimal='\.'": "--file-decimal point",
    r"leave decimal out": "leave --file-decimal out",
    r"\blines=\((\d+), (\d+)\)": r"--lines \1-\2",
    r"\bheader_line=False": "--header-line none",
    r"\bread_table cannot": "unsicher cannot",
    r"; give them one with \.with_unit\(…\)| If something else is meant, use \.without_unit\(\)\.": "",
    r"\bpair=False": "--no-pair",
    r"\bbounds=\{'(\w+)': \(0, None\)\}": r"--bounds \1 0 inf",
    r"Use us\.monte_carlo\.": "Check it with unsicher calc --monte-carlo.",
    r"pool them with us\.pooled_readings, or use": "use",
    r"\bpriors names\b": "--prior names",
    r'\bfit\.profile\("([^"]+)"\)': r"--profile \1",
    r"Use us\.budget\b": "Use --budget",
    r"Give them one with \.with_unit\(…\), or call us\.define_unit\(…\) before reading": (
        "Name a unit of your own with --define-unit"
    ),
    r"us\.define_unit\(('[^']*')\) first": r"--define-unit \1",
    r'convert it with \.to\("K"\) first': "give it in K",
    r"Pass the measurements after the function, as its arguments": "Give the formula a variable with an uncertainty",
    r'as in Measurement\(([^,]+), unit="([^"]+)"\), or convert the value with \.to\([^)]*\)': (
        r'as a variable such as "d=\1 \2"'
    ),
    r"as in Measurement\(2, unit='m'\)": 'as a variable such as "d=2 m"',
    r", or use \.without_unit\(\)| or use \.without_unit\(\) first| or use \.with_unit\('[^']*'\)": "",
    r"label a plain number with \.with_unit\(unit\)": "give the values their units",
    r"drop a unit with \.without_unit\(\)": "check the units",
    r"Join it with Measurement\(values, uncertainties\)": "Name it with --ux or --uy",
    r"give us\.from_readings an instrument=us\.Instrument\(name, resolution=…\)": "add it with unsicher calc",
    r" For a covariance, use us\.from_covariance\.|; see us\.interval(?=\.)": "",
    r", or pass the data as a dict under its name": ", or by the name of its column",
}


def with_flags(message: str) -> str:
    for pattern, replacement in _REWORDINGS.items():
        message = re.sub(pattern, replacement, message)
    return _KEYWORD.sub(_as_flag, message)


def _as_flag(keyword: re.Match[str]) -> str:
    name, _, word, next_character = keyword.groups()
    return "--" + name.replace("_", "-") + (f" {word}" if word else " " if next_character else "")


def explained(error: Exception) -> str:
    """What went wrong, for someone who sees no traceback."""
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}." if error.filename else f"{error.strerror}."
    if isinstance(error, ZeroDivisionError):
        return "The formula divides by zero for these values."
    if isinstance(error, OverflowError):
        return "The result is beyond the range of floats. Check the formula and the units."
    if isinstance(error, MemoryError):
        return "There is not enough memory for this."
    if isinstance(error, ValueError | TypeError | ImportError):
        return with_flags(str(error))
    return f"This is a fault in unsicher; please report it. {type(error).__name__}: {error}"
