"""Which rows involve a nuisance parameter, and which of them share one unknown."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..model.arrays import BoolArray, IntArray
from ..model.grouping import number_in_order
from ..model.rows import NO_POINT, Observations
from .catalogue import per_row
from .parameter import Parameter, Scope


@dataclass(frozen=True)
class Sharing:
    """Arrays over all rows. The last three mean nothing where a row is not `involved`."""

    involved: BoolArray
    key: IntArray  # equal for the rows that share one unknown
    point: IntArray  # that the unknown belongs to; NO_POINT if it is shared across the network
    label: IntArray  # its set or group


def find_sharing(observations: Observations, parameter: Parameter) -> Sharing:
    involved = per_row(observations, lambda kind: kind.involves(parameter), bool)
    if parameter.scope is Scope.LISTED:
        involved &= np.isin(observations.identity, parameter.readings)
        zeros = np.broadcast_to(np.int64(0), len(involved))
        return Sharing(involved, zeros, np.broadcast_to(np.int64(NO_POINT), len(involved)), zeros)
    if parameter.raises:  # a height of zero was not taped
        involved &= (observations.hi if parameter.raises == "station" else observations.ht) != 0
    if parameter.scope is Scope.GROUP:
        return Sharing(
            involved, observations.group, np.broadcast_to(np.int64(NO_POINT), len(involved)), observations.group
        )
    if parameter.scope is Scope.SETUP:
        return Sharing(involved, observations.setup, observations.station, observations.set)
    if parameter.scope is Scope.SIGHT:
        return Sharing(involved, _sight_keys(observations, involved), observations.target, observations.set)
    # Local offsets have frames of their own, apart from the directions of the same station.
    local = ~per_row(observations, lambda kind: kind.angular, bool)
    key = (observations.station.astype(np.int64) << 32) + (observations.set << 1) + local
    return Sharing(involved, key, observations.station, observations.set)


def _sight_keys(observations: Observations, involved: BoolArray) -> IntArray:
    """A position has no set-up. There, each input and set counts as one."""
    rows = np.flatnonzero(involved)
    setup = observations.setup[rows]
    origin, label = (np.where(setup < 0, column[rows], 0) for column in (observations.origin, observations.set))
    key = np.zeros(len(involved), np.int64)
    key[rows] = number_in_order(origin, setup, label, observations.target[rows], observations.ht[rows])[0]
    return key
