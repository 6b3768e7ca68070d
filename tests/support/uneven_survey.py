"""A simulated survey with every kind of observation. Nothing in it is symmetric, so that swaps and signs show."""

import math

import numpy as np
from survey import ANGULAR, MGON, Survey, true_value

CONTROL = {
    "A": (1012.3, 2031.7, 104.2),
    "B": (1391.8, 2118.4, 131.9),
    "C": (1288.1, 2342.6, 88.5),
    "D": (968.4, 2236.9, 152.3),
}
NEW = {"N1": (1121.6, 2102.2, 122.8), "N2": (1246.9, 2187.5, 97.1), "N3": (1093.2, 2251.4, 139.6)}
# It has a right angle at T2, and T4 in the line of T1 and T2.
HOUSE = {"T1": (1150, 2140), "T2": (1174, 2147), "T3": (1170.5, 2159), "T4": (1157.2, 2142.1)}
CONTROL_SIGMAS = {"A": (3, 5, 8), "B": (6, 2, 4), "C": (4, 7, 3), "D": (2.5, 4.5, 6), "BM": (1, 1, 1.5)}  # mm
SIGHTS = {"A": ("D", "N1", "N3"), "N1": ("A", "B", "N2", "N3"), "N2": ("B", "C", "N1", "N3"), "D": ("N3", "C")}
SIGHT_KINDS = ("direction", "slope_distance", "zenith")


def uneven_survey(seed, role="fixed", zeniths=True, angles=True, absolute=True, held=("A", "B", "C", "D", "BM")):
    """The `held` points have the `role`. Without `absolute`, nothing observes the network's place or bearing."""
    survey = Survey(seed)
    _points(survey, role, held)
    _total_station(survey, SIGHT_KINDS if zeniths else SIGHT_KINDS[:2])
    _levelling(survey)
    _local_stations(survey)
    _ties(survey)
    if angles:
        _angles(survey)
    if absolute:
        _gnss(survey)
    for row in survey.rows:
        row.sigma *= survey.rng.uniform(0.6, 1.6)
    survey.find("slope_distance", "N1", "B").enabled = survey.find("direction", "N2", "N3").enabled = False
    return survey


def _points(survey, role, held):
    for name, place in {**CONTROL, "BM": (math.nan, math.nan, 110.4)}.items():
        survey.point(name, *place, role if name in held else "new", sigma=np.array(CONTROL_SIGMAS[name]) / 1000)
    for name, place in NEW.items():
        survey.point(name, *place)
    survey.point("H1", height=118.7)
    survey.point("H2", height=125.1)
    survey.point("S", 1190.4, 2270.8)
    survey.point("Spur", 1301.5, 2139.2)
    for name, place in HOUSE.items():
        survey.point(name, *place)
    survey.point("Idle", 1400.2, 2400.9, 99.3)


def _total_station(survey, kinds):
    for station, targets in SIGHTS.items():
        hi, group = survey.rng.uniform(1.3, 1.8), "other" if station == "N2" else ""
        for target in targets:
            survey.sight(station, target, kinds=kinds, hi=hi, ht=survey.rng.uniform(0.1, 2.6), group=group)
    survey.sight("N1", "C", "D", "N2", "T1", set="second")
    survey.observe("distance", "N1", "N2", set="second")
    survey.observe("distance", "N2", "Spur", group="other")
    survey.observe("direction", "N2", "Spur", group="other")
    survey.observe("distance", "B", "C")
    survey.observe("distance", "N3", "C", group="other")
    if "zenith" in kinds:
        # Correlated rows are not reduced to set means, so face II reaches the adjustment as it is.
        survey.correlate([survey.observe("zenith", "N3", "B", hi=1.62, ht=0.4, face=face) for face in (1, 2)])


def _angles(survey):
    survey.correlate([survey.observe("angle", "N3", fore, back) for back, fore in (("D", "C"), ("C", "N2"))])
    survey.observe("angle", "B", "N2", "A")


def _levelling(survey):
    for station, target, length in [("BM", "H1", 420), ("H1", "N1", 1350), ("N3", "H1", 780), ("N1", "N2", 260)]:
        survey.observe("height_difference", station, target, length=length)
    for station, target in [("A", "BM"), ("N2", "C"), ("B", "N2"), ("D", "N3"), ("N3", "N2")]:
        survey.observe("height_difference", station, target, hi=1.48, ht=survey.rng.uniform(0.1, 2.6))
    survey.observe("height_difference", "H1", "H2", length=2900)


def _local_stations(survey):
    for target in ("N2", "N3", "C", "T3"):
        survey.correlate(survey.components("local_offset", "S", target, (0.002, 0.003), set="frame"))


def _ties(survey):
    for target in HOUSE:
        for kind in ("chainage", "offset"):
            survey.observe(kind, "N1", target, "N2", sigma=0.005)
    for station, target in (("T1", "T2"), ("T3", "T2"), ("T4", "T3")):
        survey.observe("tape", station, target, sigma=0.004)
    survey.observe("right_angle", "T2", "T3", "T1", sigma=0.003)
    survey.observe("collinear", "T4", "T2", "T1", sigma=0.003)


def _gnss(survey):
    survey.observe("azimuth", "N3", "N1", sigma=1.5 * MGON)
    survey.correlate(survey.components("vector", "A", "N2", (0.003, 0.005, 0.009), hi=1.71, ht=2.05))
    survey.correlate(survey.components("vector", "N3", "B", (0.004, 0.003, 0.007)))
    survey.correlate(survey.components("position", "", "N1", (0.006, 0.004, 0.011), ht=1.93))
    survey.components("position", "", "N3", (0.005, 0.008, 0.012), ht=2.2)
    survey.components("vector", "C", "S", (0.004, 0.006))


def measure(survey, noise):
    """Draw all values afresh, with errors of `noise` times what the rows' covariance says."""
    errors = np.linalg.cholesky(survey.correlation()) @ survey.rng.normal(size=len(survey.rows))
    for row, error in zip(survey.rows, errors):
        orientation = survey.orientations[row.station, row.set]
        row.value = true_value(row, survey.truth, orientation, survey.scale, survey.constant)
        row.value += noise * row.sigma * error
        if row.type in ANGULAR:
            row.value %= 2 * math.pi
        elif row.type in ("right_angle", "collinear"):
            row.value = 0.0
    return survey
