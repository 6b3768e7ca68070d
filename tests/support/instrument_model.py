"""The standard deviations of rows that bring none, as the manual states them."""

import math

import numpy as np
from survey import MGON

from netadjust.api import Instrument

# No two values are alike, and none is a default, so that taking one for another shows.
INSTRUMENT = Instrument(
    direction_mgon=0.7,
    zenith_mgon=1.1,
    centring_mm=0.9,
    distance_mm=1.3,
    distance_ppm=6.0,
    levelling_mm_per_root_km=1.7,
    height_difference_mm=2.6,
    gnss_plane_mm=4.3,
    gnss_height_mm=7.9,
    tape_mm=5.2,
    condition_mm=3.4,
)


def pointing_sigma(instrument, length):
    return math.hypot(instrument.direction_mgon * MGON, instrument.centring_mm / 1000 / length)


def distance_sigma(instrument, length):
    return instrument.distance_mm / 1000 + instrument.distance_ppm * 1e-6 * length


def model_sigma(instrument, row, place):
    def level(name):
        return math.dist(place[row.station][:2], place[name][:2])

    if row.type in ("direction", "azimuth"):
        return pointing_sigma(instrument, level(row.target))
    if row.type == "angle":
        return math.hypot(*(pointing_sigma(instrument, level(name)) for name in (row.target, row.backsight)))
    if row.type == "zenith":
        return instrument.zenith_mgon * MGON
    if row.type in ("distance", "local_offset"):
        return distance_sigma(instrument, level(row.target))
    if row.type == "slope_distance":
        up = place[row.target][2] + row.ht - place[row.station][2] - row.hi
        return distance_sigma(instrument, math.hypot(level(row.target), up))
    if row.type == "height_difference":
        by_length = instrument.levelling_mm_per_root_km * math.sqrt(row.length / 1000)
        return (by_length if row.length > 0 else instrument.height_difference_mm) / 1000
    if row.type in ("vector", "position"):
        return (instrument.gnss_height_mm if row.component in ("dh", "height") else instrument.gnss_plane_mm) / 1000
    return (instrument.condition_mm if row.type in ("right_angle", "collinear") else instrument.tape_mm) / 1000


def polar_covariance(instrument, dy, dx):
    """Return the covariance of dy = s sin r and dx = s cos r, from that of the distance s and the direction r."""
    length = math.hypot(dy, dx)
    jacobian = np.array([[dy / length, dx], [dx / length, -dy]])
    return (
        jacobian @ np.diag([distance_sigma(instrument, length), pointing_sigma(instrument, length)]) ** 2 @ jacobian.T
    )


def take_model_sigmas(survey, instrument, place, local_weights="full"):
    """Give every row the model's standard deviation, with the lengths of the sights between these places."""
    for row in survey.rows:
        row.sigma = model_sigma(instrument, row, place)
    survey.blocks = [block for block in survey.blocks if survey.rows[block[0][0]].type != "local_offset"]
    for number, (first, second) in enumerate(zip(survey.rows, survey.rows[1:])):
        if first.component == "dy" and local_weights == "full":
            covariance = polar_covariance(instrument, first.value, second.value)
            first.sigma, second.sigma = sigmas = np.sqrt(np.diag(covariance))
            survey.blocks.append(([number, number + 1], covariance / np.outer(sigmas, sigmas)))
