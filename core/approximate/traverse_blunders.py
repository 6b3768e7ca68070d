"""Finds a blunder in a traverse from its misclosure, where there is no majority that could outvote it."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from ..model.arrays import FloatArray
from ..model.progress import Progress
from .evidence import Evidence
from .figure import SCALE_SLACK
from .groups import line_key
from .traverses import Traverses

DENSE_MESH = 2.6  # legs at the average station, from where the loops themselves tell
SMALL_MESH = 100


def drop_traverse_blunders(evidence: Evidence, known: Any, slack: FloatArray, progress: Progress) -> Evidence | None:
    """Return a copy with the blunders taken out of their angles and lengths, or None if none is found."""
    traverses = Traverses(evidence, known, slack**2)
    stations = traverses.legs_at[traverses.legs_at > 0]
    if len(stations) > SMALL_MESH and stations.mean() > DENSE_MESH:
        return None
    turns: dict[int, tuple[int, float]] = {}
    stretches: dict[int, float] = {}
    for traverse in traverses:
        progress.check()
        legs, points, twist = traverse.legs(), traverse.points, traverse.angle_misclosure
        gap, arms = legs.sum() - traverse.span, np.cumsum(legs[::-1], dtype=complex)[::-1]
        across = np.sqrt(traverse.bend_variances[:-1] @ np.abs(arms) ** 2 + traverse.span_variance)
        allowed = across + np.sqrt(traverse.length_variances.sum()) + SCALE_SLACK * abs(traverse.span)
        if abs(twist) > np.sqrt(traverse.bend_variances.sum()):
            # Computed from both ends, the traverse agrees only at the station with the wrong angle.
            remaining = np.abs(gap + np.append(arms, 0) * (np.exp(-1j * twist) - 1))
            at = int(np.argmin(remaining))
            if remaining[at] < allowed and at < len(legs) and traverses.legs_at[points[at]] == 2:
                turns[points[at]] = points[at + 1], twist
        elif traverse.oriented and abs(gap) > allowed:
            # The misclosure is parallel to the wrong length.
            seen = gap * np.conj(legs) / traverse.lengths
            at = int(np.argmin(np.where(seen.real < traverse.lengths, np.abs(seen.imag), np.inf)))
            alone = 2 in traverses.legs_at[points[at : at + 2]]
            if abs(seen[at].imag) < allowed and seen[at].real < traverse.lengths[at] and alone:
                stretches[int(line_key(*points[at : at + 2]))] = traverse.lengths[at] - seen[at].real
    if not turns and not stretches:
        return None
    rays, lengths = evidence.rays, evidence.lengths
    angles, values, keys = rays.value.copy(), lengths.value.copy(), line_key(lengths.start, lengths.end)
    for station, (target, twist) in turns.items():
        angles[(rays.start == station) & (rays.end == target)] -= twist
    for key, length in stretches.items():
        values[keys == key] = length
    return replace(evidence, rays=replace(rays, value=angles), lengths=replace(lengths, value=values))
