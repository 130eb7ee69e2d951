"""Measurements as text."""

from typing import Any

from unsicher.units import Unit


def format_values(value: Any, u: Any, unit: Unit | None, **options: Any) -> str:
    return f"{value} ± {u} {unit or ''}".strip()


def format_with_spec(value: Any, u: Any, unit: Unit | None, spec: str) -> str:
    return format_values(value, u, unit)


def notebook_latex(value: Any, u: Any, unit: Unit | None) -> str:
    return format_values(value, u, unit)
