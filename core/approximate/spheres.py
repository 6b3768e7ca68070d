"""Trilateration in space, from slope distances that have no zenith angle."""

from __future__ import annotations

from itertools import combinations, islice
from typing import Any

import numpy as np

from ..model.arrays import FloatArray, IntArray
from ..model.progress import Progress
from .evidence import SpaceSights
from .figure import CLEARLY_BETTER, SCALE_SLACK, penalty
from .groups import Index

MOST_TRIPLES = 20
SEEDS_TRIED = 5


class Spheres:
    """Works point by point: such networks are small."""

    def __init__(self, slopes: SpaceSights, count: int, progress: Progress) -> None:
        self._sights = slopes.plus(SpaceSights(slopes.end, slopes.start, slopes.value, slopes.slack, -slopes.lift))
        self._at, self._progress = Index(self._sights.start, count), progress
        self.rivals: dict[int, FloatArray] = {}

    def extend(self, coordinates: FloatArray) -> bool:
        """Fill in, in place, the points that located ones determine. Return whether there were any."""
        complete, advanced = np.isfinite(coordinates).all(axis=1), False
        awake = np.unique(self._sights.start[complete[self._sights.end] & ~complete[self._sights.start]])
        while len(awake):
            placed = []
            for point in awake.tolist():
                self._progress.check()
                found = self._candidates(point, coordinates)
                if len(found) == 2:
                    self.rivals[point] = found
                elif len(found):
                    coordinates[point] = np.where(np.isnan(coordinates[point]), found[0], coordinates[point])
                    placed.append(point)
            complete[placed], advanced = True, advanced or bool(placed)
            near = self._sights.end[self._at.find(np.array(placed, np.int64))[1]]
            awake = np.unique(near[~complete[near]])
        return advanced

    def build(self, coordinates: FloatArray) -> FloatArray | None:
        """Return a part built from a tetrahedron of its own, if there is one with a point that is still missing."""
        missing = np.flatnonzero(np.isnan(coordinates).any(axis=1) & (self._at.counts > 2))
        for first in missing[np.argsort(-self._at.counts[missing])][:SEEDS_TRIED].tolist():
            around = self._distances(first)
            for second, third in islice(combinations(around, 2), 10 * MOST_TRIPLES):
                opposite = self._distances(second).get(third)
                if opposite is None or not around[second]:
                    continue
                along = (around[second] ** 2 + around[third] ** 2 - opposite**2) / (2 * around[second])
                across = np.sqrt(max(around[third] ** 2 - along**2, 0))
                if across < 0.2 * max(around[second], around[third]):
                    continue
                local = np.full(coordinates.shape, np.nan)
                local[[first, second, third]] = [[0, 0, 0], [around[second], 0, 0], [along, across, 0]]
                rivals, self.rivals = self.rivals, {}
                self.extend(local)
                if self.rivals:
                    apex = max(self.rivals, key=lambda point: abs(self.rivals[point][0, 2]))
                    local[apex] = self.rivals[apex][0]
                    self.extend(local)
                self.rivals = rivals
                if np.isfinite(local[:, 0]).sum() > 3:
                    return local
        return None

    def join(self, local: FloatArray, coordinates: FloatArray) -> bool:
        """Move a part onto the complete points in it, in place. Three of them leave its handedness open."""
        inside = np.isfinite(local[:, 0])
        common = inside & np.isfinite(coordinates).all(axis=1)
        if common.sum() < 3:
            return False
        source, target = local[common].mean(axis=0), coordinates[common].mean(axis=0)
        left, spread, right = np.linalg.svd((local[common] - source).T @ (coordinates[common] - target))
        if spread[1] < 1e-6 * spread[0]:
            return False
        images = np.array([(local - source) @ (left * [1, 1, side]) @ right + target for side in (1, -1)])
        errors = np.nansum((images[:, inside] - coordinates[inside]) ** 2, axis=(1, 2)) ** 0.5
        if errors.max() < 3 * errors.min() + 0.1:
            self.rivals.update({point: images[:, point] for point in np.flatnonzero(inside & ~common).tolist()})
            return False
        np.copyto(coordinates, images[np.argmin(errors)], where=np.isnan(coordinates))
        return True

    def _distances(self, point: int) -> dict[int, float]:
        sights = self._sights.take(self._at.find(np.array([point], np.int64))[1])
        return dict(zip(sights.end.tolist(), sights.value.tolist()))

    def _candidates(self, point: int, coordinates: FloatArray) -> Any:
        """Return no position, the one that fits best, or two that fit alike."""
        sights = self._sights.take(self._at.find(np.array([point], np.int64))[1])
        sights = sights.take(np.isfinite(coordinates[sights.end]).all(axis=1))
        centres = coordinates[sights.end] + sights.lift[:, None] * [0, 0, 1]
        if np.isfinite(coordinates[point, :2]).all():
            level = np.linalg.norm(centres[:, :2] - coordinates[point, :2], axis=1)
            rise = np.sqrt(np.maximum(sights.value**2 - level**2, 0))
            places = np.tile(coordinates[point], (len(sights), 2, 1))
            places[:, :, 2] = centres[:, 2:] + rise[:, None] * [1, -1]
        else:
            distinct = np.unique(sights.end, return_index=True)[1].tolist()
            triples = np.array(list(islice(combinations(distinct, 3), MOST_TRIPLES)), np.int64).reshape(-1, 3)
            places = _crossings(centres, sights.value, triples)
        places = places[np.isfinite(places).all(axis=(1, 2))].reshape(-1, 3)
        if not len(places):
            return places
        slack = sights.slack + 0.1 * SCALE_SLACK * sights.value
        cost = penalty((np.linalg.norm(places[:, None] - centres, axis=2) - sights.value) / slack).sum(axis=1)
        if np.isfinite(coordinates[point, 2]):
            cost += penalty((places[:, 2] - coordinates[point, 2]) / 0.5)
        best = int(np.argmin(cost))
        mirrored = np.linalg.norm(places[best] - places[best ^ 1]) > 10 * slack.max()
        return places[[best, best ^ 1] if mirrored and cost[best ^ 1] < cost[best] + CLEARLY_BETTER else [best]]


def _crossings(centres: FloatArray, radii: FloatArray, triples: IntArray) -> FloatArray:
    """Return the two points that each three spheres share, as (triples, 2, 3)."""
    origin, squares = centres[triples[:, 0]], radii[triples] ** 2
    one, other = centres[triples[:, 1]] - origin, centres[triples[:, 2]] - origin
    normal = np.cross(one, other)
    area = (normal**2).sum(axis=1, keepdims=True)
    first = ((one**2).sum(axis=1) + squares[:, 0] - squares[:, 1])[:, None] / 2
    second = ((other**2).sum(axis=1) + squares[:, 0] - squares[:, 2])[:, None] / 2
    foot = (first * np.cross(other, normal) + second * np.cross(normal, one)) / area
    step = normal * np.sqrt(np.maximum(squares[:, :1] - (foot**2).sum(axis=1, keepdims=True), 0) / area)
    return (origin + foot)[:, None] + np.stack([step, -step], axis=1)
