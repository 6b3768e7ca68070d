"""Plane positions found so far, in the grid or in a local frame. A position is north + i·east."""

from __future__ import annotations

import copy
from enum import IntEnum
from typing import Any

import numpy as np

from ..model.arrays import BoolArray, FloatArray, IntArray
from ..model.units import wrap
from .blocks import Ties
from .differences import Links
from .evidence import Rays
from .groups import median_angles

SCALE_SLACK = 1.5e-3  # lengths on the ground against the grid
CLEARLY_BETTER = 2.0  # difference of `penalty` that decides between two solutions


class Grade(IntEnum):
    """How well a waiting point is determined. Better ones are placed first."""

    NOT = 0
    CHECKED = 1
    UNCHECKED = 2
    WEAK = 3
    CONTRADICTED = 4
    MIRRORED = 5
    UNDECIDABLE = 6


def penalty(misfit: FloatArray) -> FloatArray:
    """Score misfits, in units of their slack, so that one blunder cannot outweigh several good observations."""
    return np.log1p(np.minimum(misfit * misfit, 1e4))


class PlaneFigure:
    def __init__(self, ties: Ties, scaled: bool = True, border: BoolArray | None = None) -> None:
        self.ties = ties
        self.scaled = scaled  # False: lengths do not hold in it
        self.border = border  # points of the grid, beyond which a local frame need not grow
        self.place = np.full(ties.count, np.nan, complex)
        self.slack = np.zeros(ties.count)
        self.located = np.zeros(ties.count, bool)
        self.turn = np.full(ties.bundle_count, np.nan)  # orientation of each bundle
        self.turn_disputed = np.zeros(ties.bundle_count, bool)
        self.block_factor = np.full(len(ties.bundle_of_block), np.nan, complex)  # rotation and scale, once joined
        self.block_disputed = np.zeros(len(ties.bundle_of_block), bool)
        self.grade = np.zeros(ties.count, np.int8)
        self.candidates = np.zeros((ties.count, 2), complex)  # of waiting points: the best, and its mirror image

    def copy(self) -> PlaneFigure:
        twin = copy.copy(self)
        vars(twin).update({name: value.copy() for name, value in vars(self).items() if isinstance(value, np.ndarray)})
        return twin

    def put(self, points: IntArray, place: Any, slack: Any) -> None:
        self.place[points], self.slack[points] = place, slack
        self.located[points], self.grade[points] = True, Grade.NOT

    def turns_of(self, rays: Rays) -> tuple[FloatArray, FloatArray]:
        """Return the orientation that each ray between located points implies, and its slack."""
        sight = self.place[rays.end] - self.place[rays.start]
        across = np.hypot(self.slack[rays.start], self.slack[rays.end]) / np.maximum(np.abs(sight), 1e-9)
        return np.angle(sight) - rays.value, np.hypot(rays.slack, across)

    def length_misfits(self, lengths: Links) -> FloatArray:
        slack = lengths.slack + self.slack[lengths.start] + self.slack[lengths.end] + SCALE_SLACK * lengths.value
        return (np.abs(self.place[lengths.end] - self.place[lengths.start]) - lengths.value) / slack

    def penalty_at(self, points: IntArray) -> float:
        """Score how badly the observations between some points and all located ones fit."""
        rays, lengths = self.ties.rays_from(points), self.ties.lengths_from(points)
        rays, lengths = rays.take(self.located[rays.end]), lengths.take(self.located[lengths.end] & self.scaled)
        turns, slack = self.turns_of(rays)
        bundles, bundle = np.unique(rays.set, return_inverse=True)
        held = self.turn[bundles]
        turn = np.where(np.isnan(held), median_angles(bundle, turns, 1 / slack, len(bundles)), held)
        return float(penalty(wrap(turns - turn[bundle]) / slack).sum() + penalty(self.length_misfits(lengths)).sum())
