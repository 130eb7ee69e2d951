"""The manual's list of functions is the code's. Run this file as a script to write it anew."""

import re
import textwrap
from pathlib import Path

import numpy as np

from unsicher.core.rules import RULES
from unsicher.measurement.numpy_functions.ufuncs import WITHOUT_RULE
from unsicher.measurement.numpy_table import SUPPORTED

PAGE = Path(__file__).parents[3] / "docs" / "arrays.md"
GROUPS = {
    "Shaping": ["reshaping"],
    "Joining": ["joining"],
    "Picking": ["selecting_and_sorting"],
    "New arrays": ["new_arrays"],
    "Reductions": ["sums_and_spreads", "products_and_running_sums", "extremes_and_quantiles"],
    "Series": ["calculus", "convolution", "interpolation"],
    "Products": ["matrix_products"],
    "Linear algebra": ["linalg", "norms"],
    "Indices, truths and shapes (plain results)": ["plain_results"],
    "Elementwise": ["other_elementwise", "complex_values"],
}


def generated_list():
    names = {title: [] for title in GROUPS}
    for entry in SUPPORTED.values():
        (title,) = [title for title, modules in GROUPS.items() if entry.module.rpartition(".")[2] in modules]
        names[title].append(entry.name)
    for name in {*RULES, *WITHOUT_RULE}:
        names.setdefault("Elementwise" if hasattr(np, name) else "From `scipy.special`", []).append(name)
    lines = [f"- **{title}:** {', '.join(f'`{name}`' for name in sorted(found))}" for title, found in names.items()]
    return "\n".join(textwrap.fill(line, 120, subsequent_indent="  ") for line in lines)


def updated_page():
    text, count = re.subn(
        r"(<!-- generated.*?-->\n).*?(<!-- end -->)",
        lambda match: f"{match[1]}{generated_list()}\n{match[2]}",
        PAGE.read_text(encoding="utf-8"),
        flags=re.DOTALL,
    )
    assert count == 1
    return text


def test_the_manual_lists_the_supported_functions():
    assert PAGE.read_text(encoding="utf-8") == updated_page(), f"Run python {__file__}"


if __name__ == "__main__":
    PAGE.write_text(updated_page(), encoding="utf-8")
