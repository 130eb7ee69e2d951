"""NumPy's array functions on measurements: each is supported with all its correlations, or refused by name."""

from unsicher.measurement.numpy_functions import (  # noqa: F401 (each module registers its functions)
    calculus,
    complex_linear,
    complex_products,
    complex_values,
    convolution,
    extremes_and_quantiles,
    interpolation,
    joining,
    linalg,
    matrix_products,
    new_arrays,
    norms,
    other_elementwise,
    plain_results,
    products_and_running_sums,
    reshaping,
    selecting_and_sorting,
    sums_and_spreads,
    ufunc_methods,
    ufuncs,
)
