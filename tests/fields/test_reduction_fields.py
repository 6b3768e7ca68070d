"""The reductions of every kind of observation, in a survey without errors that lies high and far from the meridian."""

import math
from dataclasses import replace

import numpy as np
import pytest
from expected_observations import REDUCTIONS
from notation import Notation
from survey import ANGULAR, GON, Survey, by_id, true_value
from survey_files import network_from_files
from table_match import assert_record, near
from textbook_reductions import Grid, LocalGrid, on_the_ground
from uneven_survey import SIGHT_KINDS, measure

from netadjust.api import Settings, adjust

UTM = Notation(crs="EPSG:25832", origin=(760_000.0, 5_400_000.0))
UTM_IN_DEGREES_AND_FEET = replace(UTM, angles="deg", length_unit="ft", crs_unit="m")
LAMBERT = Notation(crs="EPSG:2154", origin=(650_000.0, 7_050_000.0))
PLACES = {"A": (0, 0, 1210), "B": (930, 240, 1340), "C": (310, 870, 1105), "P": (520, 330, 1415), "Q": (140, 480, 1260)}
PLANE_ONLY = {"M": (610, 60), "S": (700, 610)}
UNDULATION, MEAN_HEIGHT, REFRACTION = 47.0, 1150.0, 0.21
# A thousandth of a millimetre, or that across the longest sight. The largest reductions are 10⁵ times as large.
LINEAR, ANGLE = 1e-6, 1e-9


def exact_survey(frame_orientation=0.0):
    survey = Survey(81)
    for name, place in {**PLACES, **PLANE_ONLY}.items():
        survey.point(name, *place, role="fixed" if name in "ABC" else "new")
    for station, targets in {"A": "BCPQ", "P": "ABCQ", "C": "QP"}.items():
        for target in targets:
            survey.sight(station, target, kinds=SIGHT_KINDS, hi=1.6, ht=survey.rng.uniform(0.1, 2.6))
    survey.correlate([survey.observe("zenith", "Q", "B", hi=1.5, ht=0.3, face=face) for face in (1, 2)])
    survey.observe("angle", "Q", "B", "C")
    survey.sight("B", "Q", kinds=("distance", "azimuth", "height_difference"))
    survey.sight("P", "M", kinds=("distance", "tape"))
    for kind in ("chainage", "offset"):
        survey.observe(kind, "A", "M", "B")
    survey.components("vector", "A", "Q", (0.003, 0.004, 0.008))
    survey.components("position", "", "P", (0.005, 0.006, 0.01))
    survey.orientations["S", ""] = frame_orientation
    for target in "BCP":
        survey.components("local_offset", "S", target, (0.002, 0.003))
    return measure(survey, 0.0)


def heights(survey, base):
    return {name: np.nan_to_num(place[2], nan=MEAN_HEIGHT) - base for name, place in survey.truth.items()}


def assert_reductions(folder, survey, notation, grid, above, only=REDUCTIONS[1:], **choices):
    measured, applied = on_the_ground(survey, grid, above, REFRACTION)
    for row, exact, own in zip(measured.rows, survey.rows, applied):
        for field in set(own) - set(only):
            del own[field]
        row.value = exact.value - sum(own.values())
    units = {"angles": notation.angles, "length_unit": notation.length_unit}
    settings = Settings(refraction=REFRACTION, mean_height=MEAN_HEIGHT, **units, **choices)
    result = adjust(network_from_files(folder, measured, notation), settings)
    assert len(result.observations) == len(survey.rows)
    for shown, exact, row, own in zip(result.observations.rows(), survey.rows, measured.rows, applied):
        tolerance, fine = ANGLE if row.type in ANGULAR else LINEAR, notation.fine(row.type)
        coarse = tolerance / (notation.angle if row.type in ANGULAR else notation.length)
        expected = {field: near(own.get(field, math.nan) / fine, tolerance / fine) for field in REDUCTIONS[1:]}
        expected["reduced"] = near(notation.value(row, exact.value), coarse)
        expected["value"] = expected["adjusted"] = near(notation.value(row, row.value), coarse)
        expected["type"] = row.type
        assert_record({field: shown[field] for field in expected}, expected)


@pytest.mark.parametrize("notation", [UTM, UTM_IN_DEGREES_AND_FEET, LAMBERT], ids=["UTM", "feet", "Lambert"])
def test_reductions_to_a_projection(tmp_path, notation):
    survey = exact_survey()
    assert_reductions(tmp_path, survey, notation, Grid(notation), heights(survey, -UNDULATION), undulation=UNDULATION)


class FlatSights(Grid):
    """Lengths are those in the grid, and only the radius comes from the ellipsoid."""

    def geodesic(self, start, end):
        return (math.dist(start[:2], end[:2]), *super().geodesic(start, end)[1:])


def test_lengths_that_are_already_reduced(tmp_path):
    survey = exact_survey()
    assert_reductions(
        tmp_path, survey, UTM, FlatSights(UTM), heights(survey, 0), ("r_curve", "r_refract"), reduced=True
    )


def test_a_local_grid_lies_at_the_mean_height(tmp_path):
    survey = exact_survey()
    assert_reductions(tmp_path, survey, Notation(), LocalGrid(), heights(survey, MEAN_HEIGHT), REDUCTIONS[2:])


def test_a_turned_station_is_adjusted_to_its_truth(tmp_path):
    survey = exact_survey(frame_orientation=37 * GON)
    measured, _ = on_the_ground(survey, Grid(UTM), heights(survey, 0), REFRACTION)
    result = adjust(
        network_from_files(tmp_path, measured, UTM), Settings(refraction=REFRACTION, mean_height=MEAN_HEIGHT)
    )
    station = by_id(result.points)["S"]
    assert [station["east"], station["north"]] == pytest.approx(np.add(PLANE_ONLY["S"], UTM.origin), abs=LINEAR)


def test_local_offsets_are_reduced_in_their_own_frame(tmp_path):
    survey = exact_survey(frame_orientation=37 * GON)
    assert_reductions(tmp_path, survey, UTM, Grid(UTM), heights(survey, 0))


def test_an_estimated_refraction(tmp_path):
    """Only zenith angles between fixed points observe it, so it is a weighted mean."""
    survey = Survey(82)
    for name, place in PLACES.items():
        survey.point(name, *place, role="new" if name == "Q" else "fixed")
    survey.sight("A", "Q", kinds=("azimuth", "distance", "height_difference"))
    rows = [survey.observe("zenith", *pair, sigma=survey.rng.uniform(5e-6, 2e-5)) for pair in ("AB", "BA", "CP", "AC")]
    measured, applied = on_the_ground(survey, LocalGrid(), heights(survey, MEAN_HEIGHT), REFRACTION)
    settings = Settings(estimate_refraction=True, mean_height=MEAN_HEIGHT, scaled_by="apriori")
    (shown,) = adjust(network_from_files(tmp_path, measured), settings).parameters.rows()
    slopes = np.array([own["r_curve"] / row.sigma for row, own in zip(rows, applied[3:])])
    errors = np.array([(row.value - true_value(row, survey.truth)) / row.sigma for row in rows])
    value, sigma = REFRACTION + slopes @ errors / (slopes @ slopes), 1 / math.sqrt(slopes @ slopes)
    assert_record(shown, {"kind": "refraction", "name": "", "value": near(value, 1e-5), "sigma": sigma})
