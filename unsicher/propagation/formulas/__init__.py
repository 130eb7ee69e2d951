"""Formulas: parsed, evaluated, differentiated and explained. Only `sympy_adapter` loads SymPy."""
