"""What was known of some parameters before the fit: each prior counts as one more measurement."""

from collections.abc import Mapping, Sequence

import numpy as np

from unsicher.core.jacobian import Jacobian
from unsicher.core.joining import concatenated
from unsicher.core.matrices import dense, triangular_root
from unsicher.core.variance import covariance_root
from unsicher.errors import FitError, UnitError
from unsicher.fitting.data import flat_errors
from unsicher.fitting.model.joint import Priors
from unsicher.fitting.result.fit import Fit
from unsicher.measurement import Measurement, NamedVector, access
from unsicher.propagation.formulas.parser import normal_name
from unsicher.units import Unit


def checked_priors(priors: object) -> dict[str, Measurement]:
    if isinstance(priors, Fit | NamedVector):
        priors = {each.name: each for each in priors}
    if not isinstance(priors, Mapping | None):
        raise TypeError(
            "priors is a dict of measurements by name, such as {'l': Measurement(10, 0.001)}, or an earlier fit; not "
            f"{priors!r:.40}."
        )
    checked = {}
    for name, given in (priors or {}).items():
        prior = access.operand(given, texts=True)
        if np.ndim(access.value_of(prior)):
            raise FitError(f"The prior of {name} must be one measurement, such as Measurement(10, 0.1).")
        if not isinstance(prior, Measurement) or not (u := access.quiet_u(prior)):
            raise FitError(f"The prior of {name} has no uncertainty. Give it one, or hold the parameter with fixed=.")
        if not (np.isfinite(prior.value) and np.isfinite(u)):
            raise FitError(f"The prior of {name} is not finite. For a parameter of which nothing is known, give none.")
        checked[normal_name(str(name))] = prior
    return checked


def in_units(priors: Mapping[str, Measurement], units: Mapping[str, Unit | None]) -> dict[str, Measurement]:
    """As with a start, a plain number is in its parameter's unit."""
    converted = {}
    for name, prior in priors.items():
        try:
            converted[name] = prior if prior.unit is None else prior.to(units[name])
        except UnitError as error:
            raise UnitError(f"The prior of {name} has the wrong unit: {error}") from None
    return converted


def as_points(priors: Mapping[str, Measurement], names: Sequence[str]) -> Priors:
    columns = np.array([names.index(name) for name in priors], dtype=np.intp)
    if not priors:
        return Priors(columns, np.zeros((0, 0)), np.zeros(0), Jacobian((0,)))
    errors = concatenated([flat_errors(prior) for prior in priors.values()])
    root = triangular_root(np.hstack([dense(covariance_root(errors)), np.zeros((len(priors), len(priors)))]))
    u = np.array([access.quiet_u(prior) for prior in priors.values()])
    for name in np.array(list(priors))[np.abs(root.diagonal()) < 1e-12 * u][:1]:
        raise FitError(
            f"The prior of {name} follows exactly from the other priors, so it has no uncertainty of its own. Write "
            "that relation into the model."
        )
    matrix = np.linalg.inv(root / u[:, None]) / u
    values = np.array([prior.value for prior in priors.values()])
    return Priors(columns, matrix, matrix @ values, errors.mapped(matrix, errors.shape))
