"""Locates single points where their loci cross: intersections of bearings and distances, mixed ones, and resection."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..model.arrays import FloatArray, IntArray
from .figure import CLEARLY_BETTER, Grade, PlaneFigure, penalty
from .groups import Index, least, pairs_within, sums
from .loci import CIRCLE, MOST_LOCI, RAY, Loci, loci_of

CHUNK = 2000  # points at a time, which bounds the memory
TESTS_PER_STEP = 2500  # of a crossing against a locus, that take as long as one step of `Effort`
# Strength is about the sine of the angle at which the loci cross.
WEAK_CUT = 0.25
NO_CUT = 2e-3


def assess(frame: PlaneFigure, points: IntArray) -> None:
    """Store each point's best position and its grade in the frame."""
    frame.grade[points] = Grade.NOT
    points = points[frame.ties.degree[points] > 1]
    for start in range(0, len(points), CHUNK):
        frame.ties.progress.check()
        _assess(frame, loci_of(frame, points[start : start + CHUNK]))


def _assess(frame: PlaneFigure, loci: Loci) -> None:
    points, owner = np.unique(loci.point, return_inverse=True)
    one, other = pairs_within(owner, min(MOST_LOCI, int(np.bincount(owner).max(initial=1))))
    if not len(one):
        return
    index = Index(owner, len(points))
    places, whose = _crossings(loci.take(one), loci.take(other)).ravel(), np.repeat(owner[one], 2)
    candidate, rows = index.find(whose)
    tested = loci.take(rows)
    frame.ties.effort.steps += len(rows) / TESTS_PER_STEP
    miss, _, slack = tested.misses(places[candidate])
    on_anchor = np.minimum(np.abs(places[candidate] - tested.anchor), np.abs(places[candidate] - tested.other)) < 1e-3
    cost = np.where(on_anchor & (tested.shape != CIRCLE), np.inf, penalty(miss / slack))
    cost = np.nan_to_num(sums(candidate, cost, len(places)), nan=np.inf, posinf=np.inf)
    best = least(whose, cost)
    best = best[np.isfinite(cost[best])]
    group, rows = index.find(whose[best])
    loci, size, twin = loci.take(rows), len(best), best ^ 1
    place, fits, strength, slack = _polish(loci, group, places[best])
    votes, total = sums(group, loci.votes * fits, size), sums(group, loci.votes, size)
    mirrored = (cost[twin] < cost[best] + CLEARLY_BETTER) & (np.abs(places[twin] - places[best]) > 4 * slack)
    tangent = np.abs(places[twin] - places[best]) <= 4 * slack
    circles_touch = tangent & (sums(group, loci.shape == CIRCLE, size) > 1)
    grades = [
        (mirrored, Grade.MIRRORED),
        ((total < 1.99) | ~((strength > NO_CUT) | circles_touch), Grade.NOT),
        ((votes < total - 0.01) & (votes < 2.5), Grade.CONTRADICTED),
        (strength < WEAK_CUT, Grade.WEAK),
        (votes < 2.5, Grade.UNCHECKED),
    ]
    points = points[whose[best]]
    frame.grade[points] = np.select(
        [case for case, _ in grades], [np.int8(grade) for _, grade in grades], np.int8(Grade.CHECKED)
    )
    frame.candidates[points], frame.slack[points] = np.column_stack([place, places[twin]]), slack


def _crossings(one: Loci, other: Loci) -> Any:
    """Return both crossings of each pair; where the curves just miss each other, their nearest approach."""
    (centre, radius), (other_centre, other_radius) = one.circles(), other.circles()
    heading, other_heading = np.exp(1j * one.value), np.exp(1j * other.value)
    ray = one.shape == RAY  # rays come first in a pair

    seen = (other_centre - one.anchor) / heading
    base = np.abs(other_centre - centre)
    towards = (other_centre - centre) / base
    foot = (base**2 + (radius - other_radius) * (radius + other_radius)) / (2 * base)
    middle = np.where(ray, one.anchor + heading * seen.real, centre + towards * foot)
    half = np.sqrt(np.maximum(np.where(ray, other_radius**2 - seen.imag**2, radius**2 - foot**2), 0))
    step = half * np.where(ray, heading, 1j * towards)

    run = ((other.anchor - one.anchor) / other_heading).imag / (heading / other_heading).imag
    two_rays = other.shape == RAY
    first = np.where(two_rays, one.anchor + heading * run, middle + step)
    return np.column_stack([first, np.where(two_rays, np.nan, middle - step)])


def _polish(loci: Loci, group: IntArray, place: Any) -> tuple[Any, Any, FloatArray, FloatArray]:
    """Fit each place to all loci that agree with it. Return it, those loci, the strength of the cut and the slack."""
    size = len(place)
    miss, normal, slack = loci.misses(place[group])
    fits = np.abs(miss) < 2 * slack
    weight = 1 / (slack**2 + miss**2) * np.where(fits, 1, 1e-3)
    # In complex numbers the normal equations read: total·step + skew·conj(step) = right.
    total, skew = sums(group, weight, size), sums(group, weight * normal**2, size)
    right = -2 * sums(group, weight * miss * normal, size)
    step = (total * right - skew * np.conj(right)) / (total**2 - np.abs(skew) ** 2)
    count = np.bincount(group, minlength=size)
    strength = np.sqrt(np.maximum(1 - np.abs(sums(group, normal**2, size) / count) ** 2, 0))
    # Inherited slack is not amplified: neighbours share most of their error.
    inherited = sums(group, weight * loci.anchor_slack, size) / total
    own = sums(
        group, weight * np.where(loci.shape == CIRCLE, 0.02, loci.slack * np.abs(place[group] - loci.anchor)), size
    )
    slack = np.maximum(inherited, own / total / np.maximum(strength, WEAK_CUT))
    return np.where((strength > 0.05) & np.isfinite(step), place + step, place), fits, strength, slack
