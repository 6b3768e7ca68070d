"""The rows that a plane or a height adjustment derives from sights in space, on a flat earth."""

import math
from dataclasses import replace

from dense import HEIGHT, PLANE, axes_of


def _derived(row, kind, function, *sources):
    """Return a row with the value of a function of others, and the standard deviation that they propagate."""
    values, variance = [source.value for source in sources], 0.0
    for number, source in enumerate(sources):
        up, down = ([*values[:number], source.value + by, *values[number + 1 :]] for by in (1e-6, -1e-6))
        variance += ((function(*up) - function(*down)) / 2e-6 * source.sigma) ** 2
    return replace(row, type=kind, value=function(*values), sigma=math.sqrt(variance))


def _beside(survey, row, kind):
    sight = (kind, row.station, row.target)
    return next((other for other in survey.rows if (other.type, other.station, other.target) == sight), None)


def _distance(survey, slope):
    if zenith := _beside(survey, slope, "zenith"):
        return _derived(slope, "distance", lambda s, z: s * math.sin(z), slope, zenith)
    up = survey.given[slope.target][2] + slope.ht - survey.given[slope.station][2] - slope.hi
    return _derived(slope, "distance", lambda s: math.sqrt(s**2 - up**2), slope)


def _height_difference(survey, zenith):
    if slope := _beside(survey, zenith, "slope_distance"):
        return _derived(zenith, "height_difference", lambda z, s: s * math.cos(z), zenith, slope)
    if distance := _beside(survey, zenith, "distance"):
        return _derived(zenith, "height_difference", lambda z, s: s / math.tan(z), zenith, distance)
    level = math.dist(survey.given[zenith.target][:2], survey.given[zenith.station][:2])
    return _derived(zenith, "height_difference", lambda z: level / math.tan(z), zenith)


def in_dimension(survey, dimension):
    """Return the survey with the derived rows added, and those of the other dimension unused."""
    if dimension == "plane":
        axes, derived = PLANE, [_distance(survey, row) for row in survey.rows if row.type == "slope_distance"]
    else:
        axes, derived = HEIGHT, [_height_difference(survey, row) for row in survey.rows if row.type == "zenith"]
    rows = [replace(row, left_out="" if axes_of(row) == axes else "unused") for row in survey.rows]
    return replace(survey, rows=rows + derived)
