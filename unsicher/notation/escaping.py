"""Users' names as text in each markup: never a command, a tag or a formula."""

import re
import unicodedata

from unsicher.settings import Options

# fmt: off
_GREEK = {
    "α": "alpha", "β": "beta", "γ": "gamma", "δ": "delta", "ε": "varepsilon", "ϵ": "epsilon", "ζ": "zeta", "η": "eta",
    "θ": "theta", "ϑ": "vartheta", "ι": "iota", "κ": "kappa", "λ": "lambda", "μ": "mu", "µ": "mu", "ν": "nu",
    "ξ": "xi", "π": "pi", "ρ": "rho", "ϱ": "varrho", "σ": "sigma", "ς": "varsigma", "τ": "tau", "υ": "upsilon",
    "φ": "varphi", "ϕ": "phi", "χ": "chi", "ψ": "psi", "ω": "omega", "Γ": "Gamma", "Δ": "Delta", "∆": "Delta",
    "Θ": "Theta", "Λ": "Lambda", "Ξ": "Xi", "Π": "Pi", "Σ": "Sigma", "Υ": "Upsilon", "Φ": "Phi", "Ψ": "Psi",
    "Ω": "Omega",
}
_SIGNS = {
    "±": "pm", "×": "times", "·": "cdot", "⋅": "cdot", "≤": "leq", "≥": "geq", "≈": "approx", "≠": "neq",
    "∞": "infty", "∂": "partial", "√": "surd", "∑": "Sigma", "→": "to", "ħ": "hbar", "ℏ": "hbar", "ℓ": "ell",
    "⟨": "langle", "⟩": "rangle", "∥": "parallel", "⊥": "perp", "∝": "propto",
}
# fmt: on
# What pdfLaTeX can set only in a formula.
_FORMULAS = (
    {char: rf"{{\{name}}}" for char, name in (_GREEK | _SIGNS).items()}
    | {char: f"{{}}^{{{plain}}}" for char, plain in zip("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻", "0123456789+-", strict=True)}
    | {char: f"{{}}_{{{plain}}}" for char, plain in zip("₀₁₂₃₄₅₆₇₈₉₊₋", "0123456789+-", strict=True)}
    | {"°": r"{}^{\circ}", "′": "{}'", "″": "{}''", "−": "{-}", "<": "{<}", ">": "{>}", "|": "{|}"}
    | {"\\": r"{\backslash}", "~": r"{\sim}"}
)
_LATEX_SPECIALS = {char: "\\" + char for char in "#$%&_{}"}
_IN_LATEX_MATH = str.maketrans(
    _FORMULAS | _LATEX_SPECIALS | {"^": r"\hat{\ }", " ": r"\ ", "Å": r"\mathring{A}", "'": "{}'", '"': "{}''"}
)
_IN_LATEX_TEXT = str.maketrans(
    {char: f"${formula}$" for char, formula in _FORMULAS.items()}
    | _LATEX_SPECIALS
    | {"\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}", '"': "''"}
    | {"[": "{[}", "*": "{*}", "`": "{`}"}  # the first two would be arguments of the \\ that ends a table's row
)
_IN_HTML = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "'": "&#x27;"})
_IN_MARKDOWN = str.maketrans({char: "\\" + char for char in "\\`*_[]|~$#"} | {"&": "&amp;", "<": "&lt;", ">": "&gt;"})
_IN_ASCII = str.maketrans(
    {char: name.removeprefix("var") for char, name in _GREEK.items()}
    | dict(zip("₀₁₂₃₄₅₆₇₈₉", "0123456789", strict=True))
    | {"ä": "ae", "ö": "oe", "ü": "ue", "Ä": "Ae", "Ö": "Oe", "Ü": "Ue", "ß": "ss", "²": "^2", "³": "^3", "…": "..."}
    | {"±": "+/-", "×": "x", "·": "*", "−": "-", "√": "sqrt", "Σ": "sum", "∂": "d", "≤": "<=", "≥": ">=", "∞": "inf"}
)
# A spreadsheet would run these as formulas. Some split at the other separator, too.
_CELL_START, _AS_FORMULA = r"(^|[,;])", r"(?=[\s\"]*[-=+@])"
_TABLES = {
    "ascii": _IN_ASCII,
    "latex": _IN_LATEX_TEXT,
    "siunitx": _IN_LATEX_TEXT,
    "html": _IN_HTML,
    "markdown": _IN_MARKDOWN,
}


def escape(text: str, style: Options) -> str:
    """Plain text as running text of the style's markup, on one line."""
    text = _one_line(text)
    if style.markup == "csv":
        return re.sub(_CELL_START + _AS_FORMULA, r"\1'", text)
    return text.translate(_TABLES.get(style.markup, {}))


def unescaped(text: str) -> str:
    """A CSV cell without the apostrophes that `escape` puts before -ln(I) and the like."""
    return re.sub(f"{_CELL_START}'{_AS_FORMULA}", r"\1", text) if "'" in text else text


def escape_math(text: str) -> str:
    r"""Plain text for the inside of `\mathrm{…}` in a formula of LaTeX or a notebook."""
    return re.sub(r"[^\x00-\x7f]+", r"\\textrm{\g<0>}", _one_line(text).translate(_IN_LATEX_MATH))


def _one_line(text: str) -> str:
    return re.sub(r"[\x00-\x1f\x7f-\x9f\u2028\u2029]+", " ", unicodedata.normalize("NFC", text))
