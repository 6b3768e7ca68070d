"""Every field of every table of an adjustment, against a dense textbook adjustment of the same simulated survey."""

import math
from collections import defaultdict
from types import SimpleNamespace

import pytest
from expected_observations import expected_observations, identity
from expected_parameters import expected_parameters, expected_variance_components
from expected_points import expected_control, expected_points, expected_relative_ellipses
from expected_quantities import blocks_of, expected_influence, expected_quantities
from expected_sights import expected_abstract, expected_error_figure
from expected_summary import expected_checks, expected_summary
from field_cases import CASES, QUANTITIES
from survey_files import network_from_files, quantities_from_file
from table_match import assert_record, assert_table

from netadjust.api import Table, adjust

ROW = ("source", "type", "component")
PAIR = ("station", "target")


@pytest.fixture(scope="module", params=CASES)
def run(request, tmp_path_factory):
    case, folder = CASES[request.param], tmp_path_factory.mktemp("survey")
    survey = case.survey()
    network = network_from_files(folder, survey, case.notation, case.sigmas)
    quantities = quantities_from_file(folder, network, QUANTITIES, case.notation)
    result = adjust(network, case.settings, quantities=quantities)
    return SimpleNamespace(case=case, result=result, reference=case.reference(survey))


def test_no_table_is_forgotten(run):
    """Closures, sets and candidates have test files of their own."""
    tables = {name: table for name, table in vars(run.result).items() if isinstance(table, Table)}
    assert {name for name in tables if f"test_{name}" not in globals()} == {"closures", "sets", "candidates"}


def test_summary(run):
    assert_record(run.result.summary, expected_summary(run.reference, run.case.datum, run.case.defects))


def test_points(run):
    assert_table(run.result.points, expected_points(run.reference), ["id"])


def test_observations(run):
    assert_table(run.result.observations, expected_observations(run.reference), ROW)


def test_relative_ellipses(run):
    assert_table(run.result.relative_ellipses, expected_relative_ellipses(run.reference), PAIR, but=["length"])


def test_length_of_relative_ellipses(run):
    assert_table(run.result.relative_ellipses, expected_relative_ellipses(run.reference), PAIR, only=["length"])


def test_parameters(run):
    assert_table(run.result.parameters, expected_parameters(run.reference), ["kind", "name"])


def test_control(run):
    assert_table(run.result.control, expected_control(run.reference), ["id"])


def test_variance_components(run):
    expected = expected_variance_components(run.reference)
    assert_table(run.result.variance_components, expected, ["group", "type", "component"])


def test_checks(run):
    assert_table(run.result.checks, expected_checks(run.reference), ["name"])


def test_error_figure(run):
    assert_table(run.result.error_figure, expected_error_figure(run.reference), ["id", "station", "set"])


def test_abstract(run):
    assert_table(run.result.abstract, expected_abstract(run.reference), ["id", "side", *PAIR, "set"])


def test_the_abstract_holds_the_sights_as_measured(run):
    """It goes back from the adjusted sight by linear terms. The others, residual² / length, stay below 0.005 mm."""
    survey, unit = run.reference.survey, run.case.notation.length
    reading, length = (survey.find(kind, "N1", "T1").value for kind in ("direction", "distance"))
    length += run.reference.dense.values.get(("constant", ""), 0.0)
    measured = {
        ("N1", "T1"): [length * math.sin(reading), length * math.cos(reading)],
        ("S", "N2"): [row.value for row in survey.rows if (row.station, row.target) == ("S", "N2")],
    }
    shown = {(row["station"], row["target"]): row for row in run.result.abstract.rows()}
    for sight, offsets in measured.items():
        assert [shown[sight]["dy"] * unit, shown[sight]["dx"] * unit] == pytest.approx(offsets, abs=5e-6)


def test_quantities(run):
    assert_table(run.result.quantities, expected_quantities(run.reference, QUANTITIES), ["name"], but=["status"])


def test_status_of_quantities(run):
    assert_table(run.result.quantities, expected_quantities(run.reference, QUANTITIES), ["name"], only=["status"])


def test_influence(run):
    assert_table(run.result.influence, expected_influence(run.reference, QUANTITIES), ["quantity", *ROW])


def test_rows_share_a_block_number_if_they_are_correlated(run):
    numbered, dense = defaultdict(set), run.reference.dense
    for row in run.result.influence.rows():
        if row["block"]:
            numbered[row["block"]].add(tuple(row[field] for field in ROW))
    keys = [tuple(identity(run.reference, row)[field] for field in ROW) for row in dense.rows]
    expected = {frozenset(keys[number] for number in block) for block in blocks_of(dense) if len(block) > 1}
    assert set(map(frozenset, numbered.values())) == expected
