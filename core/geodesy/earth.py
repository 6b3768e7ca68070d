"""How a sight in the grid looks on the ground.

The sight is deformed step by step: by the projection, by its height, by the earth's curvature, by refraction. A kind
of observation names the steps that it feels, and each reduction is the difference of its own predictions before and
after that step. So no kind needs formulas of its own.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from ..model.arrays import BoolArray, FloatArray, IntArray
from ..model.network import Network
from ..model.projection import Frame
from ..model.rows import Observations, Surface
from ..model.settings import Settings
from ..model.units import EARTH_RADIUS
from ..observations.catalogue import by_kind, code_of
from ..observations.kind import CURVATURE, ELEVATION, GRID, REFRACTION, Geometry, Kind
from .distortion import Distortion, DistortionField, radii

USUAL_REFRACTION = 0.13


@dataclass(frozen=True)
class Earth:
    steps: Mapping[int, frozenset[str]]  # those that apply, for each Surface that rows have
    field: DistortionField | None  # None in a local grid, which lies at the network's mean height
    refraction: float
    undulation: float
    mean_height: float | None
    heights_given: bool

    def applies(self, step: str, observations: Observations) -> BoolArray:
        """Return the rows to which a step applies, if their kind feels it."""
        return np.isin(observations.surface, [surface for surface, steps in self.steps.items() if step in steps])

    def terrain(self, coordinates: FloatArray) -> Terrain:
        height = coordinates[:, 2]
        known = np.isfinite(height)
        typical = float(np.median(height[known])) if known.any() else 0.0
        mean = (typical if self.heights_given else 0.0) if self.mean_height is None else self.mean_height
        # Heights in a local system say how the points lie to each other, not how high.
        height = np.where(known, height if self.heights_given else height - typical + mean, mean)
        if self.field is None:
            return Terrain(self, height - mean, None)
        return Terrain(self, height + self.undulation, self.field.at(coordinates[:, :2]))


def are_reduced(observations: Observations, settings: Settings) -> BoolArray:
    """Return the rows whose lengths are already in the grid: as the user says, else as each row does."""
    if settings.reduced is None:
        return observations.surface == Surface.GRID
    return np.full(len(observations), settings.reduced)


def earth_of(network: Network, settings: Settings, frame: Frame) -> Earth | None:
    """Return None if the network is flat. It is already in the engine's frame."""
    field = None
    if network.projection and (centre := centre_of(network)) is not None:
        field = DistortionField(network.projection, centre, frame.swapped)
    observations = network.observations
    surfaces = np.flatnonzero(np.bincount(observations.surface[observations.from_field()])).tolist()
    steps = {surface: _steps_for(surface, settings, bool(network.projection), bool(field)) for surface in surfaces}
    if field is None and not any(steps.values()):
        return None
    refraction = USUAL_REFRACTION if settings.refraction is None else settings.refraction
    heights_given = bool(np.isfinite(network.points.coordinates[:, 2]).any())
    return Earth(steps, field, refraction, settings.undulation, settings.mean_height, heights_given)


def _steps_for(surface: int, settings: Settings, has_crs: bool, is_placed: bool) -> frozenset[str]:
    """`is_placed` says that the network's place in its CRS is known, and so the scale there."""
    asked_for = settings.refraction is not None or settings.estimate_refraction
    curved = asked_for or surface == Surface.GROUND or (surface == Surface.UNSTATED and has_crs)
    reduced = surface == Surface.GRID if settings.reduced is None else settings.reduced
    steps = {CURVATURE, REFRACTION} if curved else set()
    if is_placed and not reduced:
        steps |= {GRID, ELEVATION}
    elif curved and not reduced:
        steps.add(ELEVATION)
    return frozenset(steps)


def by_kind_and_steps(
    observations: Observations, earth: Earth | None, among: BoolArray = True
) -> Iterator[tuple[Kind, IntArray, frozenset[str]]]:
    """Yield the rows of each kind that are reduced alike, with the steps that they feel."""
    for kind, rows in by_kind(observations, among):
        felt = {surface: steps.intersection(kind.reductions) for surface, steps in earth.steps.items()} if earth else {}
        if len(set(felt.values())) <= 1:
            yield kind, rows, next(iter(felt.values()), frozenset())
            continue
        for surface, steps in felt.items():
            yield kind, rows[observations.surface[rows] == surface], steps


@dataclass(frozen=True)
class Terrain:
    """The earth under each point, for one set of coordinates."""

    earth: Earth
    height: FloatArray  # above the surface that the grid is a picture of
    distortion: Distortion | None

    def stages(
        self, observations: Observations, kind: Kind, rows: IntArray, at: Geometry, wanted: frozenset[str]
    ) -> Iterator[tuple[str, Geometry]]:
        """Yield each of the `wanted` steps, and the geometry after it. The last is what the instrument saw."""
        if not wanted:
            return
        station = observations.station[rows]
        legs = [
            self._leg(station, getattr(observations, role)[rows], getattr(at, role) - at.station, at, wanted)
            for role in kind.roles[1:]
        ]
        origin = np.broadcast_to(0.0, at.station.shape)
        for (step, target), *other in zip(*legs):
            yield (
                step,
                replace(at, station=origin, target=target, backsight=other[0][1] if other else None, hi=0.0, ht=0.0),
            )

    def _leg(
        self, start: IntArray, end: IntArray, offset: FloatArray, at: Geometry, wanted: frozenset[str]
    ) -> Iterator[tuple[str, FloatArray]]:
        # As north + i·east, a sight's argument is its bearing.
        sight, up = offset[:, 1] + 1j * offset[:, 0], offset[:, 2] + at.ht - at.hi
        low, high = self.height[start] + at.hi, self.height[end] + at.ht
        radius, skew = self._ellipsoid(start, sight)
        if GRID in wanted:
            sight = sight * self._unproject(start, end, offset)
            yield GRID, _stack(sight, up)
        half_angle = np.abs(sight) / (2 * radius)
        if ELEVATION in wanted:
            chord = np.sqrt((1 + low / radius) * (1 + high / radius)) * (1 - half_angle**2 / 6)
            sight = sight * chord * (1 - 1j * skew * high)
            yield ELEVATION, _stack(sight, up)
        # Only the slope of the sight changes from here on.
        level = np.abs(sight)
        for step, dip in ((CURVATURE, half_angle), (REFRACTION, -self.earth.refraction * half_angle)):
            if step in wanted:
                forward, up = level * np.cos(dip) + up * np.sin(dip), up * np.cos(dip) - level * np.sin(dip)
                sight, level = sight * forward / level, forward
                yield step, _stack(sight, up)

    def _unproject(self, start: IntArray, end: IntArray, offset: FloatArray) -> FloatArray:
        """Return the factor that undoes the scale along the line, and turns the chord into the geodesic's tangent."""
        if self.distortion is None:
            return 1.0
        east, north = offset[:, 0], offset[:, 1]
        first, last = self.distortion.gradient[start], self.distortion.gradient[end]
        bend, bulge = first - last, 2 * first + last
        log_scale = (self.distortion.log_scale[start] + self.distortion.log_scale[end]) / 2
        log_scale += (bend[:, 0] * east + bend[:, 1] * north) / 12
        # A geodesic bulges towards the larger scale.
        return np.exp(-log_scale) * (1 + 1j * (bulge[:, 0] * north - bulge[:, 1] * east) / 6)

    def _ellipsoid(self, start: IntArray, sight: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Return the radius along the sight, and the turn per metre of target height from the skew of the normals."""
        if self.distortion is None or self.earth.field is None:
            return EARTH_RADIUS, 0.0
        meridian, across = (
            1 / radius[start] for radius in radii(self.earth.field.projection, self.distortion.latitude)
        )
        squared = np.abs(sight) ** 2  # zero on a plumb sight
        doubled = sight**2 / np.where(squared > 0, squared, 1.0) * np.exp(-2j * self.distortion.north)[start]
        return 2 / (meridian + across + (meridian - across) * doubled.real), (meridian - across) * doubled.imag / 2


def _stack(sight: FloatArray, up: FloatArray) -> FloatArray:
    return np.stack([sight.imag, sight.real, up]).T


def centre_of(network: Network) -> FloatArray | None:
    """Return a typical east and north, which a few wrong points do not move. None if no position is known."""
    places = network.points.coordinates[:, :2]
    places = places[np.isfinite(places).all(axis=1) & places.any(axis=1)]
    if len(places):
        return places[np.argsort(places[:, 0])[len(places) // 2]]
    observations = network.observations
    values = [observations.value[observations.kind == code_of("position", axis)] for axis in ("east", "north")]
    return (
        np.array([np.nanmedian(axis) for axis in values]) if all(np.isfinite(axis).any() for axis in values) else None
    )
