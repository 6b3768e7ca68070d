"""The table of nuisance parameters."""

from __future__ import annotations

import numpy as np

from ..model.arrays import int_range
from ..model.display import RowUnits
from ..model.rows import NO_POINT
from ..model.table import Table, text_column
from ..model.units import in_circle
from ..observations.catalogue import KINDS
from ..observations.parameter import Scope
from ..observations.parameters.refraction import REFRACTION_COEFFICIENT
from ..quality.ellipses import root
from .presentation import Presentation


def parameter_table(shown: Presentation) -> Table:
    """A parameter with a prior is not here: it stands among the observations, as that prior's adjusted value.

    The size of a mistake stands in its finding.
    """
    solution, labels, ids = shown.solution, shown.network.labels, shown.network.points.ids
    with_prior = {kind.prior_of for kind in KINDS}
    listed = {
        each: unknowns
        for each, unknowns in solution.system.unknowns.parameters.items()
        if each not in with_prior and each.scope is not Scope.LISTED
    }
    names, values = [], []
    for parameter, unknowns in listed.items():
        value = solution.state.parameters[parameter]
        if parameter is REFRACTION_COEFFICIENT and shown.prepared.earth:
            value = value + shown.prepared.earth.refraction
        values.append(value if parameter.unit else in_circle(value))
        for point, label in zip(unknowns.point.tolist(), unknowns.label.tolist()):
            names.append(labels[label] if point == NO_POINT else ids[point] + (f" ({labels[label]})" if label else ""))
    column = np.concatenate([unknowns.column for unknowns in listed.values()])
    codes = np.repeat(int_range(len(listed)), [len(value) for value in values])
    columns = {
        "kind": text_column([parameter.name for parameter in listed])[codes],
        "name": text_column(names),
        "value": np.concatenate(values),
        "sigma": root(solution.covariance.entries(column, column)) * shown.scale,
    }
    return shown.display.table(columns, RowUnits([parameter.unit or shown.angle for parameter in listed], codes))
