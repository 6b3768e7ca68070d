"""The curves on which located neighbours put a point: rays, circles, and the arcs of a resection."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..model.arrays import FloatArray, IntArray, int_cumsum
from ..model.units import wrap
from .figure import SCALE_SLACK, PlaneFigure
from .groups import Columns, firsts, pairs_within, ranks

RAY, CIRCLE, ARC = 0, 1, 2
MOST_LOCI = 10  # of one point
STRAIGHT = 1e-5  # an angle this near to 0 or 200 gon still gets a circle of finite size


@dataclass(frozen=True)
class Loci(Columns):
    point: IntArray
    shape: IntArray
    anchor: Any  # start of a ray, centre of a circle, left target of an arc
    other: Any  # right target of an arc; else the anchor again
    value: FloatArray  # bearing, radius or angle
    slack: FloatArray  # of the value
    anchor_slack: FloatArray
    votes: FloatArray  # below one where several arcs share their rays

    def misses(self, place: Any) -> tuple[FloatArray, Any, FloatArray]:
        """Return how far one place for each locus lies off it, the direction in which that grows, and its slack."""
        out, second = place - self.anchor, place - self.other
        circle, arc = self.shape == CIRCLE, self.shape == ARC
        angle = wrap(np.angle(np.where(arc, second / out, out)) - self.value)
        gradient = np.where(circle, out / np.abs(out), 1j * np.conj(np.where(arc, 1 / second - 1 / out, 1 / out)))
        rate = np.abs(gradient)
        slack = self.slack / rate + self.anchor_slack * np.where(
            arc, (1 / np.abs(out) + 1 / np.abs(second)) / rate, 1.0
        )
        # Next to its anchor any angle would pass as fitting.
        slack = np.where(circle, slack, np.minimum(slack, 0.3 / rate))
        return np.where(circle, np.abs(out) - self.value, angle) / rate, gradient / rate, slack

    def circles(self) -> tuple[Any, FloatArray]:
        """Return centre and radius of circles and arcs."""
        double = np.exp(2j * np.where(np.abs(np.sin(self.value)) < STRAIGHT, STRAIGHT, self.value))
        arc = self.shape == ARC
        centre = self.anchor + np.where(arc, (self.anchor - self.other) / (double - 1), 0)
        return centre, np.where(arc, np.abs(centre - self.anchor), self.value)


def loci_of(frame: PlaneFigure, points: IntArray) -> Loci:
    """Return the loci of some points, sorted by point and shape."""
    rays, lengths = frame.ties.rays_from(points), frame.ties.lengths_from(points)
    rays, lengths = rays.take(frame.located[rays.end]), lengths.take(frame.located[lengths.end] & frame.scaled)

    def around(shape: int, rows: Any, other: IntArray, value: FloatArray, slack: FloatArray, votes: Any = 1.0) -> Loci:
        ones, given = np.ones(len(rows), np.int64), np.maximum(frame.slack[rows.end], frame.slack[other])
        places = frame.place[rows.end], frame.place[other]
        return Loci(rows.start, shape * ones, *places, value, slack, given, votes * ones)

    oriented = np.isfinite(frame.turn[rays.set])
    lines, loose = rays.take(oriented), rays.take(~oriented)
    loose = loose.take(np.lexsort((wrap(loose.value), loose.set, loose.start)))
    fan = int_cumsum(firsts(loose.start, loose.set)) - 1
    one, other = pairs_within(fan, 3)
    apart = frame.place[loose.end[one]] != frame.place[loose.end[other]]
    one, other = one[apart], other[apart]
    votes = (np.bincount(fan)[fan[one]] - 1) / np.bincount(fan[one])[fan[one]]
    left, right = loose.take(one), loose.take(other)
    loci = around(RAY, lines, lines.end, lines.value + frame.turn[lines.set] + math.pi, lines.slack).plus(
        around(CIRCLE, lengths, lengths.end, lengths.value, lengths.slack + SCALE_SLACK * lengths.value),
        around(ARC, left, right.end, right.value - left.value, left.slack + right.slack, votes),
    )
    loci = loci.take(np.lexsort((loci.shape, loci.point)))
    loci = loci.take(np.lexsort((ranks(3 * loci.point + loci.shape), loci.point)))  # the shapes take turns
    loci = loci.take(ranks(loci.point) < MOST_LOCI)
    return loci.take(np.lexsort((loci.shape, loci.point)))
