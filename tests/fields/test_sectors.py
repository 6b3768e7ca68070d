"""Every field of the best sights from a point, against a search over all bearings."""

import math
from statistics import median

import pytest
from dense import HEIGHT, axes_of
from expected_sectors import expected_sectors
from field_cases import CASES
from reference import Reference
from survey import MGON, Row
from survey_files import network_from_files, quantities_from_file
from table_match import assert_table

from netadjust.api import best_sights

QUANTITY = Row("distance", "Spur", "C", group=None)  # in the grid: no estimated scale applies


def sectors_and_reference(folder, case, **sight):
    survey = case.survey()
    network = network_from_files(folder, survey, case.notation)
    quantities = quantities_from_file(folder, network, {"reach": QUANTITY}, case.notation)
    table = best_sights(network, quantities, "Spur", case.settings, **sight)
    return table, Reference(survey, case.settings, case.notation)


def assert_sectors(table, expected, **fields):
    """Nothing but its bearings tells a sector from its opposite."""
    assert len(table) == len(expected)
    for row, wanted in zip(table["start"].argsort(), sorted(expected, key=lambda row: row["start"])):
        assert_table(table.take([row]), [wanted], ["sector"], **fields)


@pytest.mark.parametrize("name", ["fixed", "weighted", "swapped axes", "grid in feet"])
@pytest.mark.parametrize(("kind", "sigma", "unit"), [("distance", 1.4, 0.001), ("azimuth", 0.6, MGON)])
def test_sectors_of_a_stated_sight(tmp_path, name, kind, sigma, unit):
    table, reference = sectors_and_reference(tmp_path, CASES[name], kind=kind, length=140, sigma=sigma, useless=0.15)
    assert_sectors(table, expected_sectors(reference, "reach", QUANTITY, "Spur", kind, 140.0, sigma * unit, 0.15))


def usual_sectors(reference, kind):
    """The new sight is like those that the point has."""
    own = [row for row in reference.dense.rows if row.target == "Spur" and axes_of(row) != HEIGHT]
    length = median(math.dist(reference.place[row.station][:2], reference.place["Spur"][:2]) for row in own)
    sigma = median(row.sigma for row in own if (row.type == "distance") == (kind == "distance"))
    return expected_sectors(reference, "reach", QUANTITY, "Spur", kind, length, sigma, 0.1)


@pytest.mark.parametrize("name", ["fixed", "degrees and feet"])
@pytest.mark.parametrize("kind", ["distance", "azimuth"])
def test_sectors_of_the_usual_sight(tmp_path, name, kind):
    table, reference = sectors_and_reference(tmp_path, CASES[name], kind=kind)
    assert_sectors(table, usual_sectors(reference, kind), but=["length"])


@pytest.mark.parametrize("name", ["fixed", "degrees and feet"])
def test_length_of_the_usual_sight(tmp_path, name):
    table, reference = sectors_and_reference(tmp_path, CASES[name], kind="distance")
    assert_sectors(table, usual_sectors(reference, "distance"), only=["length"])
