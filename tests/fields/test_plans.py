"""Every field of a plan, of its candidates and of the best sights, against dense adjustments of exact values."""

import math
from copy import deepcopy
from dataclasses import replace
from itertools import groupby

import numpy as np
import pytest
from expected_observations import expected_observations
from expected_parameters import expected_parameters
from expected_points import expected_points, expected_relative_ellipses
from expected_quantities import expected_influence, expected_quantities
from expected_summary import expected_checks, expected_summary
from field_cases import CASES, QUANTITIES
from reference import Reference, naming
from survey import MGON, Row
from survey_files import network_from_files, quantities_from_file, source
from table_match import assert_record, assert_table, blanked
from uneven_survey import HOUSE, measure

from netadjust.api import Settings, adjust, plan

ROW = ("source", "type", "component")


def planned(case):
    """Return the survey with exact values at the places drawn. A disabled row would be a candidate."""
    survey = case.survey()
    survey.truth, survey.scale, survey.constant = survey.given, 0.0, 0.0
    survey.orientations = dict.fromkeys(survey.orientations, 0.0)
    # Only values tell the face, or that a vector lacks its height.
    survey.rows = [
        replace(row, enabled=True, face=1) for row in survey.rows if (row.type, row.target) != ("vector", "S")
    ]
    for name, place in HOUSE.items():
        survey.given[name][:2] = place
    return measure(survey, 0.0)


@pytest.mark.parametrize("name", ["fixed, scale and constant", "weighted", "free", "model", "degrees and feet, model"])
def test_a_plan(tmp_path, name):
    case = CASES[name]
    survey = planned(case)
    network = network_from_files(tmp_path, survey, case.notation, case.sigmas, values=False)
    result = plan(network, case.settings, quantities=quantities_from_file(tmp_path, network, QUANTITIES, case.notation))
    reference = replace(case, choices={**case.choices, "scaled_by": "apriori"}).reference(survey)

    summary = expected_summary(reference, case.datum, case.defects)
    assert_record(result.summary, {**summary, "omega": None, "sigma0_ratio": None, "global_test": "none"})
    assert_table(result.points, blanked(expected_points(reference), "d_east", "d_north", "d_height"), ["id"])
    measured = ("value", "adjusted", "residual", "nv", "sv", "v_along", "v_across")
    assert_table(result.observations, blanked(expected_observations(reference), *measured), ROW)
    assert_table(result.relative_ellipses, expected_relative_ellipses(reference), ["station", "target"], but=["length"])
    assert_table(result.parameters, blanked(expected_parameters(reference), "value"), ["kind", "name"])
    assert_table(result.checks, expected_checks(reference), ["name"])
    assert_table(result.quantities, blanked(expected_quantities(reference, QUANTITIES), "s_post"), ["name"])
    assert_table(result.influence, expected_influence(reference, QUANTITIES), ["quantity", *ROW])


@pytest.mark.parametrize("name", ["fixed", "degrees and feet"])
def test_length_of_planned_sights(tmp_path, name):
    case = CASES[name]
    survey = planned(case)
    result = plan(network_from_files(tmp_path, survey, case.notation, values=False), case.settings)
    expected = expected_relative_ellipses(case.reference(survey))
    assert_table(result.relative_ellipses, expected, ["station", "target"], only=["length"])


def test_a_correlated_row_that_is_checked_leaves_its_points_controlled(tmp_path):
    """The offset dy from S to C has the redundancy number −0.012, and yet an error of 11 mm in it is found."""
    case = replace(CASES["weighted"], seed=17)
    survey = planned(case)
    result = plan(network_from_files(tmp_path, survey, values=False), Settings())
    assert_table(result.points, expected_points(Reference(survey, Settings())), ["id"], only=["status"])


def with_candidates(case):
    """Return the plan, and the rows of each candidate."""
    survey = planned(case)
    first = len(survey.rows)
    survey.observe("distance", "B", "Spur", sigma=0.0012)
    survey.observe("direction", "N1", "Spur", sigma=0.4 * MGON)
    survey.observe("distance", "D", "T3", sigma=0.0009)
    survey.observe("angle", "A", "T3", "B", sigma=0.6 * MGON)
    survey.observe("height_difference", "H2", "N3", sigma=0.0011)
    survey.correlate(survey.components("vector", "C", "N3", (0.001, 0.002, 0.003)))
    for row in survey.rows[first:]:
        row.enabled = False
    return measure(survey, 0.0), [list(rows) for _, rows in groupby(survey.rows[first:], lambda row: row.line)]


def sigmas_with(survey, candidates, quantities):
    """Return the quantities' standard deviations in the plan with these candidates."""
    lines, trial = {rows[0].line for rows in candidates}, deepcopy(survey)
    for row in trial.rows:
        row.enabled |= row.line in lines
    dense = Reference(trial, Settings()).dense
    return np.array([math.sqrt(dense.variance(dense.gradient(row))) for row in quantities.values()])


@pytest.mark.parametrize("name", ["fixed", "degrees and feet, model", "swapped axes, fixed"])
def test_candidates_are_ranked_by_their_gain(tmp_path, name):
    case = replace(CASES[name], sigmas=True)
    (survey, candidates), notation = with_candidates(case), case.notation
    quantities = {name: replace(QUANTITIES[name], sigma=math.nan) for name in ("width", "spur", "bearing", "rise")}
    quantities["spur bearing"] = Row("azimuth", "Spur", "C")
    network = network_from_files(tmp_path, survey, notation, values=False)
    result = plan(network, case.settings, quantities=quantities_from_file(tmp_path, network, quantities, notation))
    before, expected = sigmas_with(survey, [], quantities), []
    for rows in candidates:
        after = sigmas_with(survey, [rows], quantities)
        best = int(np.argmin(after / before))
        quantity, asked = list(quantities.items())[best]
        fine = notation.fine(asked.type)
        cells = {"quantity": quantity, "s_before": before[best] / fine, "s_after": after[best] / fine}
        cells.update(gain=1 - after[best] / before[best], source=source(rows[0].line), status="spare")
        expected.append({**naming(rows[0]), **cells})
    for rank, row in enumerate(sorted(expected, key=lambda row: -row["gain"]), 1):
        row["rank"] = rank
    assert_table(result.candidates, expected, ["source"])


def test_a_proposal_meets_the_requirement_and_needs_each_of_its_sights(tmp_path):
    survey, candidates = with_candidates(CASES["fixed"])
    quantities = {"spur": Row("distance", "Spur", "B", sigma=0.001), "rise": Row("height_difference", "H2", "N2")}
    quantities["rise"].sigma = 0.0018
    required = np.array([row.sigma for row in quantities.values()])
    network = network_from_files(tmp_path, survey, values=False)
    asked = quantities_from_file(tmp_path, network, quantities)
    result = plan(network, Settings(least_redundancy=0), quantities=asked)
    sources = {row["source"] for row in result.candidates.rows() if row["status"] == "proposed"}
    proposed = [rows for rows in candidates if source(rows[0].line) in sources]
    reached = sigmas_with(survey, proposed, quantities)
    assert result.quantities["sigma"] == pytest.approx(reached * 1000, rel=1e-5)
    assert (reached <= required).all()
    assert 1 < len(proposed) < len(candidates)
    for rows in proposed:
        assert (sigmas_with(survey, [other for other in proposed if other is not rows], quantities) > required).any()


def test_the_rows_that_are_not_listed_are_summed(tmp_path):
    survey, quantities = CASES["fixed"].survey(), {"width": QUANTITIES["width"]}
    network = network_from_files(tmp_path, survey)
    result = adjust(network, Settings(leading=4), quantities=quantities_from_file(tmp_path, network, quantities))
    every = expected_influence(Reference(survey, Settings()), quantities)
    listed = sorted(every, key=lambda row: -abs(row["share"]))[:4]
    rest = {"quantity": "width", "type": "rest", "rank": 5, "share": 1 - sum(row["share"] for row in listed)}
    assert_table(result.influence, [*listed, {**dict.fromkeys(every[0]), **rest}], ROW)
