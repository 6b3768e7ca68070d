"""The reductions of a sight by the formulas of geodesy, with pyproj's geodesics for the projection's part."""

import math
from dataclasses import replace

from dense import turned
from pyproj import CRS, Transformer
from survey import ANGULAR, true_value

REDUCED_KINDS = ("direction", "angle", "distance", "slope_distance", "zenith", "tape", "chainage", "offset")
REDUCED_KINDS += ("local_offset",)


class Grid:
    """A projected CRS in metres, whose first axis points east."""

    def __init__(self, notation):
        crs = CRS(notation.crs)
        self.geod, self.origin = crs.get_geod(), notation.origin
        self.projection = Transformer.from_crs(crs.geodetic_crs, crs, always_xy=True)

    def _geographic(self, place):
        return self.projection.transform(place[0] + self.origin[0], place[1] + self.origin[1], direction="INVERSE")

    def geodesic(self, start, end):
        """Return its length, the grid bearing of its tangent, the radius along it, and the skew per metre of height."""
        here = self._geographic(start)
        azimuth, _, length = self.geod.inv(*here, *self._geographic(end))
        ahead, behind = (self.projection.transform(*self.geod.fwd(*here, azimuth, by)[:2]) for by in (200, -200))
        latitude, azimuth, squared = math.radians(here[1]), math.radians(azimuth), self.geod.es
        normal = self.geod.a / math.sqrt(1 - squared * math.sin(latitude) ** 2)
        meridian = normal**3 * (1 - squared) / self.geod.a**2
        radius = 1 / (math.cos(azimuth) ** 2 / meridian + math.sin(azimuth) ** 2 / normal)
        skew = squared / (1 - squared) * math.cos(latitude) ** 2 * math.sin(2 * azimuth) / (2 * normal)
        return length, math.atan2(ahead[0] - behind[0], ahead[1] - behind[1]), radius, skew


class LocalGrid:
    def geodesic(self, start, end):
        return math.dist(start[:2], end[:2]), math.atan2(end[0] - start[0], end[1] - start[1]), 6_380_000.0, 0.0


def _leg(grid, start, end, low, high):
    """Return the far end as seen from the station: in the grid, on the ellipsoid and at the sight's height."""
    length, bearing, radius, skew = grid.geodesic(start, end)
    raised = 2 * radius * math.sin(length / (2 * radius)) * math.sqrt((1 + low / radius) * (1 + high / radius))
    polar = [(length, bearing), (raised, bearing - skew * high)]
    return [end - start, *((s * math.sin(t), s * math.cos(t), end[2] - start[2]) for s, t in polar)]


def reductions(row, place, grid, above, refraction, orientation=0.0):
    """Return what to add to a reading, by field. `above` gives each point's height above the grid's surface."""
    if row.type not in REDUCED_KINDS:
        return {}
    ends = [name for name in (row.target, row.backsight) if name]
    low = above[row.station] + row.hi
    legs = [_leg(grid, place[row.station], place[name], low, above[name] + row.ht) for name in ends]
    values = [true_value(row, {row.station: (0, 0, 0), **dict(zip(ends, stage))}, orientation) for stage in zip(*legs)]
    found = {"r_grid": values[0] - values[1], "r_height": values[1] - values[2]}
    if row.type == "zenith":
        length, _, radius, _ = grid.geodesic(place[row.station], place[row.target])
        half_angle = length / (2 * radius) * (1 if row.face == 1 else -1)
        found.update(r_curve=-half_angle, r_refract=refraction * half_angle)
    return {field: turned(value) if row.type in ANGULAR else value for field, value in found.items()}


def on_the_ground(survey, *arguments):
    """Return the survey with the values that would be measured, and the reductions of each row."""
    applied = [
        reductions(row, survey.truth, *arguments, survey.orientations[row.station, row.set]) for row in survey.rows
    ]
    rows = [replace(row, value=row.value - sum(own.values())) for row, own in zip(survey.rows, applied)]
    return replace(survey, rows=rows), applied
