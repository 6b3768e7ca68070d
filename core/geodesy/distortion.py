"""The scale of a projection from place to place, measured on the projection itself, so that any kind works."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..model.arrays import FloatArray
from ..model.projection import Projection

TILE = 25_000.0  # m; over it a quadratic follows the logarithm of the scale to 0.002 ppm
FARTHEST_TILE = 40
STEP = 100.0  # m, of the difference quotients
_SAMPLES = np.array([(east, north) for east in (0.0, -0.5, 0.5) for north in (0.0, -0.5, 0.5)])


@dataclass(frozen=True)
class Distortion:
    """At some places: the grid's effect on a small figure."""

    log_scale: FloatArray
    gradient: FloatArray  # (n, 2) of log_scale, per metre
    latitude: FloatArray
    north: FloatArray  # grid bearing of true north


def radii(projection: Projection, latitude: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Return the radii of curvature along the meridian and across it."""
    flatness = (projection.semi_minor / projection.semi_major) ** 2
    stretch = 1 - (1 - flatness) * np.sin(latitude) ** 2
    return projection.semi_major * flatness / stretch**1.5, projection.semi_major / np.sqrt(stretch)


def ground_per_grid(projection: Projection, places: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Return d(true east, true north) / d(x, y) as (n, 2, 2), and the latitudes. `places` are x, y in metres."""
    around = (
        places[:, None, :] + STEP * np.array([[0, 0], [1, 0], [0, 1], [-1, 0], [0, -1]], np.int64)
    ) / projection.unit
    with np.errstate(all="ignore"):
        longitude, latitude = np.radians(projection.to_geographic(*around.reshape(-1, 2).T)).reshape(2, -1, 5)
        # Differences are taken in space, which knows no pole and no date line.
        up = np.stack(
            [np.cos(latitude) * np.cos(longitude), np.cos(latitude) * np.sin(longitude), np.sin(latitude)], -1
        )
        flatness = (projection.semi_minor / projection.semi_major) ** 2
        position = up * radii(projection, latitude)[1][..., None] * [1, 1, flatness]
        east = np.stack([-np.sin(longitude[:, 0]), np.cos(longitude[:, 0]), np.zeros(len(places))], -1)
        horizon = np.stack([east, np.cross(up[:, 0], east)], 1)
        return horizon @ (position[:, 1:3] - position[:, 3:]).transpose(0, 2, 1) / (2 * STEP), latitude[:, 0]


class DistortionField:
    """Interpolates the distortion in tiles around a centre, which it measures when they are first needed."""

    def __init__(self, projection: Projection, centre: FloatArray, swapped: bool) -> None:
        self.projection = projection
        self._centre = centre
        self._order = [1, 0] if swapped else [0, 1]
        side = 2 * FARTHEST_TILE + 1
        self._tiles = np.full((side * side, 8), np.nan)  # six coefficients, latitude, bearing of north

    def at(self, places: FloatArray) -> Distortion:
        """`places` are east and north as the engine has them. An unknown place counts as the centre."""
        offset = np.clip(np.nan_to_num((places - self._centre) / TILE), -FARTHEST_TILE, FARTHEST_TILE)
        cell = np.rint(offset)
        number = ((cell + FARTHEST_TILE) @ [2 * FARTHEST_TILE + 1, 1]).astype(np.int64)
        for missing in np.flatnonzero(
            (np.bincount(number, minlength=len(self._tiles)) > 0) & np.isnan(self._tiles[:, 0])
        ):
            self._measure(missing)
        constant, by_east, by_north, east_east, east_north, north_north, latitude, bearing = self._tiles[number].T
        east, north = (offset - cell).T
        slope_east, slope_north = by_east + east_east * east + east_north * north, by_north + north_north * north
        gradient = [slope_east + east_east * east, slope_north + north_north * north + east_north * east]
        log_scale = constant + slope_east * east + slope_north * north
        return Distortion(log_scale, np.column_stack(gradient) / TILE, latitude, bearing)

    def _measure(self, number: int) -> None:
        cell = np.array(divmod(number, 2 * FARTHEST_TILE + 1), np.int64) - FARTHEST_TILE
        places = self._centre + (cell + _SAMPLES) * TILE
        jacobian, latitude = ground_per_grid(self.projection, places[:, self._order])
        jacobian = jacobian[:, :, self._order]
        with np.errstate(all="ignore"):
            log_scale = -np.log(np.linalg.det(jacobian)) / 2
        if not (np.abs(log_scale) < 1).all():  # only a grossly wrong point gets here, and the adjustment will name it
            self._tiles[number] = 0.0
            return
        east, north = _SAMPLES.T
        powers = np.column_stack([np.ones(len(east)), east, north, east * east, east * north, north * north])
        coefficients = np.linalg.lstsq(powers, log_scale, rcond=None)[0]
        self._tiles[number] = [*coefficients, latitude[0], np.arctan2(*jacobian[0, 1])]
