"""Three ways through a user's function: `formulas/`, `black_boxes/` and `monte_carlo/`, which builds on the other two.

All three use `function_calls`. Nothing is imported here, so that each loads only what it needs.
"""
