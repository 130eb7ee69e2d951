"""The points of a joint fit as one series, and each part's piece of the result."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from unsicher.core.floats import Floats
from unsicher.core.jacobian import Jacobian, combination
from unsicher.core.joining import concatenated
from unsicher.fitting.data import Data, Layout
from unsicher.fitting.model.joint import JointModel, Part
from unsicher.fitting.solving.chances import chi2_tail
from unsicher.fitting.solving.estimate import Estimate
from unsicher.fitting.solving.final_errors import FinalErrors
from unsicher.fitting.solving.goodness import Goodness
from unsicher.fitting.solving.part_shares import (
    Share,
)
from unsicher.measurement import access

_Series = TypeVar("_Series", Floats, Jacobian)


@dataclass(frozen=True)
class _JointLayout(Layout):
    places: JointModel | None = None

    def index(self, point: int | np.integer) -> int | str:
        return int(point) if self.places is None else self.places.index(int(point))


def stacked_data(model: JointModel) -> Data:
    """All points and the priors, as plain numbers."""
    count, none = max(len(part.data.predictors) for part in model.parts), np.zeros(model.priors.target.size)
    x = [
        np.concatenate(
            [*(_padded(part.data.x_values, i, np.zeros(part.data.y.size)).flat for part in model.parts), none]
        )
        for i in range(count)
    ]
    y = np.concatenate([*(part.data.y_values for part in model.parts), model.priors.target])
    layout = _JointLayout("tuple", ("x",) * count, (None,) * count, x, places=model)
    *predictors, target = (access.as_array(access.constant(each)) for each in (*x, y))
    return Data(layout, predictors, target)


def without_model(data: Data) -> Data:
    """For the result, which must pickle even if a model does not."""
    layout = data.layout
    return Data(Layout(layout.kind, layout.names, layout.units, layout.measured), data.predictors, data.y)


def _padded(series: Sequence[_Series], which: int, missing: _Series) -> _Series:
    return series[which] if which < len(series) else missing


def stacked_errors(of_blocks: Sequence[Sequence[Jacobian]]) -> list[Jacobian]:
    return [
        concatenated([_padded(series, which, Jacobian(series[0].shape)) for series in of_blocks])
        for which in range(max(map(len, of_blocks)))
    ]


def misses_of(model: JointModel, x: Sequence[Floats], p: Floats, finals: Sequence[FinalErrors]) -> Jacobian:
    """How y − model depends on the inputs."""
    misses = []
    for (part, own), ((y_errors, *x_errors), _) in zip(model.split(x), finals, strict=True):
        carried = part.model.carried(own, part.own(p), x_errors)
        misses.append(combination(y_errors.shape, [(1.0, y_errors), (-1.0, carried)]))
    return concatenated([*misses, model.priors.errors])


def estimate_of_part(
    whole: Estimate, part: Part, share: Share, final: FinalErrors, chi2_shares: Floats | None
) -> Estimate:
    test = None
    if chi2_shares is not None:
        chi2 = float(chi2_shares[part.rows].sum())
        p_value = chi2_tail(max(chi2, 0.0), share.dof)
        test = Goodness(chi2, chi2, p_value, p_value)
    shared = whole.shared_misses
    return whole._replace(
        optimum=share.optimum,
        x=part.points(whole.x),
        target=whole.target[part.rows],
        y_errors=final.series[0],
        x_errors=final.series[1:],
        dof=share.dof,
        goodness=test,
        own_errors=final.own,
        shared_misses=shared[part.rows] if isinstance(shared, np.ndarray) else shared,
        objective=None,
        bounds=None,
        doubts=(),
    )
