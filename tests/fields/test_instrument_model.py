"""Standard deviations from the instrument model that the adjustment of every kind does not reach."""

import math

import pytest
from expected_observations import expected_observations
from field_cases import Case
from instrument_model import INSTRUMENT
from survey import Survey
from survey_files import network_from_files
from table_match import assert_table

from netadjust.api import Settings, adjust


def test_an_angle_has_the_centring_error_of_each_leg(tmp_path):
    case = Case(21, sigmas=False)
    survey = case.survey()
    result = adjust(network_from_files(tmp_path, survey, sigmas=False), case.settings)
    assert_table(result.observations, expected_observations(case.reference(survey)), ["source", "type", "component"])


def test_an_angle_between_equal_legs_is_two_directions(tmp_path):
    survey = Survey(22, noise=0)
    survey.point("S", 1000, 2000, role="fixed")
    survey.point("Back", 1030, 2040, role="fixed")
    survey.point("Fore", 1048, 1986)
    survey.observe("angle", "S", "Fore", "Back")
    survey.observe("distance", "S", "Fore")
    result = adjust(network_from_files(tmp_path, survey, sigmas=False), Settings(instrument=INSTRUMENT))
    centring = 0.0009 / 50 * 200_000 / math.pi
    assert list(result.observations["sigma"]) == pytest.approx([math.sqrt(2 * (0.7**2 + centring**2)), 1.3 + 0.3])
