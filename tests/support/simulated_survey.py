"""Simulated observations between points whose true coordinates are known."""

import numpy as np
from scipy.spatial.distance import pdist

from netadjust.core.approximate.locating import locate
from netadjust.core.model.builder import NetworkBuilder
from netadjust.core.model.network import Role
from netadjust.core.model.units import FULL_CIRCLE, MGON, MM
from netadjust.core.observations.catalogue import code_of


class Survey:
    """Points are numbered; `truth` holds east, north and perhaps height. Methods take scalars or arrays."""

    def __init__(self, truth, fixed=(), seed=0, noise=1.0, scale=1.0):
        truth = np.array(truth, float)
        self.truth = np.column_stack([truth, np.zeros(len(truth))])[:, :3]
        self.fixed, self.noise, self.scale = list(fixed), noise, scale
        self.random = np.random.default_rng(seed)
        self.orientation = self.random.uniform(0, FULL_CIRCLE, len(truth))
        self.parts = []

    def _add(self, kind, station, target, value, sigma, component="", **more):
        value = value + self.noise * sigma * self.random.normal(size=np.shape(value))
        columns = {"station": station, "target": target, "value": value, "sigma": sigma}
        self.parts.append({"kind": code_of(kind, component), **columns, **more})
        return self

    def _sight(self, station, target):
        return (self.truth[target] - self.truth[station]).T

    def _bearing(self, station, target):
        return np.arctan2(*self._sight(station, target)[:2])

    def direction(self, station, target, error=0.0):
        value = (self._bearing(station, target) - self.orientation[station] + error) % FULL_CIRCLE
        return self._add("direction", station, target, value, 0.5 * MGON)

    def angle(self, station, backsight, target, error=0.0):
        value = (self._bearing(station, target) - self._bearing(station, backsight) + error) % FULL_CIRCLE
        return self._add("angle", station, target, value, 0.7 * MGON, backsight=backsight)

    def azimuth(self, station, target):
        return self._add("azimuth", station, target, self._bearing(station, target) % FULL_CIRCLE, 0.5 * MGON)

    def distance(self, station, target, error=0.0):
        value = np.hypot(*self._sight(station, target)[:2]) * self.scale + error
        return self._add("distance", station, target, value, 2 * MM)

    def polar(self, station, target):
        return self.direction(station, target).distance(station, target)

    def traverse(self, points):
        points = np.array(points)
        return self.polar(points[:-1], points[1:]).direction(points[1:], points[:-1])

    def slope(self, station, target, hi=0.0, ht=0.0):
        east, north, up = self._sight(station, target)
        value = np.sqrt(east**2 + north**2 + (up + ht - hi) ** 2)
        return self._add("slope_distance", station, target, value, 2 * MM, hi=hi, ht=ht)

    def zenith(self, station, target, hi=0.0, ht=0.0, face=1):
        east, north, up = self._sight(station, target)
        value = np.arctan2(np.hypot(east, north), up + ht - hi)
        return self._add("zenith", station, target, value if face == 1 else FULL_CIRCLE - value, MGON, hi=hi, ht=ht)

    def level(self, station, target, error=0.0, length=np.nan):
        value = self._sight(station, target)[2] + error
        return self._add("height_difference", station, target, value, MM, length=length)

    def vector(self, station, target):
        for component, value in zip(("de", "dn", "dh"), self._sight(station, target)):
            self._add("vector", station, target, value, 5 * MM, component)
        return self

    def position(self, target):
        for component, value in zip(("east", "north", "height"), self.truth[target].T):
            self._add("position", -1, target, value, 10 * MM, component)
        return self

    def network(self):
        """Return the network, with coordinates for the fixed points only."""
        builder, role = NetworkBuilder(), np.full(len(self.truth), Role.NEW)
        role[self.fixed] = Role.FIXED
        given = np.where((role == Role.FIXED)[:, None], self.truth, np.nan)
        builder.declare([f"P{point}" for point in range(len(role))], given, role)
        for part in self.parts:
            builder.add(**part)
        return builder.build()

    def observed(self):
        ends = self.network().observations.ends()
        return np.isin(np.arange(len(self.truth)), ends)

    def located(self, plane=True, heights=False, known=None, **more):
        network = self.network()
        wanted = self.observed()[:, None] & [plane, heights]
        known = network.points.coordinates if known is None else known
        return locate(network, np.ones(len(network.observations), bool), known, wanted, **more)

    def errors(self, result, axes=2):
        """Return how far each observed point lies from the truth; infinite where it is missing."""
        errors = np.linalg.norm((result.coordinates - self.truth)[self.observed(), :axes], axis=1)
        return np.nan_to_num(errors, nan=np.inf)

    def distortion(self, result, points, axes=2):
        """Return the largest error of a distance between some points."""
        points = list(points)
        return np.abs(pdist(result.coordinates[points, :axes]) - pdist(self.truth[points, :axes])).max()
