"""The observations that an input implies without listing them: weighted control, and priors such as taped heights."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..model.network import PART_OF_AXIS, Network, Points, Role
from ..model.rows import NO_POINT, Observations, Provenance
from ..model.settings import Settings
from ..observations.catalogue import KINDS
from ..observations.kind import Geometry, Kind
from ..observations.parameter import Parameter, Scope
from ..observations.position import POSITION
from ..observations.scopes import find_sharing


def add_implied_rows(network: Network, settings: Settings) -> Network:
    """Append them, each with an identity of its own. Those that turn out to be needless are dropped or set aside."""
    listed = network.observations
    parts = [_control_rows(network.points)]
    for kind in KINDS:
        if kind.prior_of and kind.prior_of.is_estimated(settings):
            parts.append(_prior_rows(listed, kind, kind.prior_of))
    if not any(map(len, parts)):
        return network
    rows = Observations.join([listed, *parts])
    return replace(network, observations=replace(rows, identity=np.arange(len(rows), dtype=np.int32)))


def _control_rows(points: Points) -> Observations:
    point, axis = np.nonzero((points.role == Role.WEIGHTED)[:, PART_OF_AXIS])
    part = np.take(PART_OF_AXIS, axis)
    return Observations.of(
        kind=np.array([KINDS.index(kind) for kind in POSITION], np.int64)[axis],
        target=point,
        value=points.coordinates[point, axis],
        sigma=points.sigma[point, axis],
        provenance=Provenance.CONTROL,
        origin=points.origin[point, part],
        line=points.line[point, part],
    )


def _prior_rows(listed: Observations, kind: Kind, parameter: Parameter) -> Observations:
    """Return one row for each unknown, placed where the first row that involves it stands."""
    sharing = find_sharing(listed, parameter)
    involved = np.flatnonzero(sharing.involved)
    first = listed.take(np.sort(involved[np.unique(sharing.key[involved], return_index=True)[1]]))
    as_given = kind.predict(Geometry(None, None, hi=first.hi, ht=first.ht))[0]  # with the parameter at zero
    of_sight = parameter.scope is Scope.SIGHT
    return Observations.of(
        kind=np.full(len(first), KINDS.index(kind), np.int64),
        target=first.target if of_sight else NO_POINT,
        ht=first.ht if of_sight else 0.0,
        value=as_given,
        provenance=Provenance.PRIOR,
        **{
            name: getattr(first, name)
            for name in ("station", "setup", "from_instrument", "set", "group", "origin", "line")
        },
    )
