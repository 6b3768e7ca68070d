"""Plane and height adjustments of steep sights in space: the derived rows, and all that follows from them."""

import pytest
from derived_rows import in_dimension
from expected_observations import expected_observations
from expected_parameters import expected_variance_components
from expected_points import expected_control, expected_points
from expected_summary import expected_summary
from instrument_model import INSTRUMENT, model_sigma
from notation import DEGREES_AND_FEET, PLAIN
from reference import Reference
from survey import Survey
from survey_files import network_from_files
from table_match import assert_record, assert_table
from uneven_survey import CONTROL, NEW, SIGHT_KINDS, SIGHTS, measure

from netadjust.api import Settings, adjust


def steep_sights():
    survey = Survey(51)
    for name, place in {**CONTROL, **NEW}.items():
        survey.point(name, *place, "fixed" if name in CONTROL else "new")
    for station, targets in SIGHTS.items():
        for target in targets:
            survey.sight(station, target, kinds=SIGHT_KINDS, hi=1.57, ht=survey.rng.uniform(0.1, 2.6))
    survey.sight("N3", "C", kinds=("zenith", "distance"), hi=1.41, ht=0.2)
    survey.observe("zenith", "B", "C", hi=1.66, ht=2.1)
    survey.observe("slope_distance", "C", "D", hi=1.38, ht=0.4)
    survey.observe("height_difference", "N3", "N1", length=640)
    survey.correlate(survey.components("vector", "A", "N2", (0.003, 0.005, 0.009), hi=1.71, ht=2.05))
    for row in survey.rows:
        row.sigma *= survey.rng.uniform(0.6, 1.6)
    return measure(survey, 0.6)


@pytest.mark.parametrize("dimension", ["plane", "height"])
@pytest.mark.parametrize(("notation", "sigmas"), [(PLAIN, True), (PLAIN, False), (DEGREES_AND_FEET, True)])
def test_derived_rows(tmp_path, dimension, notation, sigmas):
    survey = steep_sights()
    units = {"angles": notation.angles, "length_unit": notation.length_unit}
    settings = Settings(dimension=dimension, instrument=INSTRUMENT, **units)
    result = adjust(network_from_files(tmp_path, survey, notation, sigmas), settings)
    if sigmas:
        reference = Reference(in_dimension(survey, dimension), settings, notation)
    else:
        reference = with_model_sigmas(survey, settings)
    assert_table(result.observations, expected_observations(reference), ["source", "type", "component"])
    assert_table(result.points, expected_points(reference), ["id"])
    assert_table(result.control, expected_control(reference), ["id"])
    assert_table(result.variance_components, expected_variance_components(reference), ["group", "type", "component"])
    assert_record(result.summary, expected_summary(reference, "fixed"))


def with_model_sigmas(survey, settings):
    """Rows are derived before anything is adjusted, so with the measured lengths. The others take adjusted ones."""
    for row in survey.rows:
        row.sigma = model_sigma(INSTRUMENT, row, survey.truth)
        if row.type.endswith("distance"):
            row.sigma = INSTRUMENT.distance_mm / 1000 + INSTRUMENT.distance_ppm * 1e-6 * row.value
    derived = in_dimension(survey, settings.dimension)
    # No weight of a height adjustment depends on a sight, so the unused rows keep those of the starting coordinates.
    place = Reference(derived, settings).place if settings.dimension == "plane" else survey.given
    for row in derived.rows[: len(survey.rows)]:
        row.sigma = model_sigma(INSTRUMENT, row, place)
    return Reference(derived, settings)
