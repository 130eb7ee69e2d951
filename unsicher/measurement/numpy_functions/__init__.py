"""NumPy's array functions on measurements: each is supported with all its correlations, or refused by name."""

from unsicher.measurement.numpy_functions import (  # noqa: F401 (each module registers its functions)
    contractions,
    filling,
    inspecting,
    interpolation,
    joining,
    linalg,
    norms,
    picking,
    pointwise,
    products,
    ranking,
    series,
    shaping,
    sums,
    ufunc_methods,
    ufuncs,
)
