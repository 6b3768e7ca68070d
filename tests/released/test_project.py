"""A project that release 0.1.0 saved in the middle of a review.

Its GeoPackage holds the input and four result layers. The steps were: switch on the distance from A to N2, release C,
switch off `dn` of the vector, and switch off the set mean of the direction from N1 to W.

To keep the file small, it was vacuumed, and the default style of its residuals was deleted. The project has that style.
"""

import shutil

import numpy as np
import pytest
from pytest import approx
from qgis.core import QgsVectorLayer
from qgis_layers import SCRATCH, by_id, memory_layer, rows, run

from netadjust.tests.released.inputs import CRS, POINTS
from netadjust.tests.released.pins import SAMPLES
from netadjust.tests.review.conftest import Office

OUTPUTS = {"ADJUSTED_POINTS", "RESIDUALS", "ELLIPSES", "FINDINGS"}
MEAN, COMPONENT = ("direction", "N1", "W"), ("vector", "C", "W")


@pytest.fixture
def folder(provider, tmp_path):
    return shutil.copytree(SAMPLES / "project-1", tmp_path / "moved")


@pytest.fixture
def office(folder):
    office = Office()
    assert office.project.read(str(folder / "survey.qgz"))
    office.settle()
    yield office
    office.controller.close()
    office.project.clear()


def disabled(office):
    found = rows(office.layer("RESIDUALS"))
    return {(row["type"], row["station"], row["target"]) for row in found if row["status"] == "disabled"}


def numbers(office):
    """The standard deviations are a priori, and the confidence is 99 %: these show that stored parameters act."""
    names = ("east", "north", "height", "s_point", "conf_a")
    points = by_id(office.layer("ADJUSTED_POINTS"))
    return {(point, name): row[name] for point, row in points.items() for name in names}


def test_it_shows_its_review_without_computing(office):
    assert (office.verdict, office.notice, office.said, office.review.solved) == ("PASSED", "", [], None)
    assert office.review.layers().keys() == OUTPUTS
    assert office.dock.observations.view.rows.rowCount() == len(rows(office.layer("RESIDUALS"))) > 0
    assert (len(office.review.run.decisions), len(office.review.run.history)) == (4, 4)
    assert disabled(office) == {MEAN, COMPONENT}


def test_computed_anew_it_is_the_same(office, tmp_path):
    stored = numbers(office)
    office.controller.save_report(office.review, str(tmp_path / "report.html"))
    office.settle()
    assert (office.notice, office.review.solved is not None) == ("", True)
    assert (tmp_path / "report.html").exists()
    office.press(office.dock.again)
    assert (office.verdict, office.notice, disabled(office)) == ("PASSED", "", {MEAN, COMPONENT})
    assert numbers(office) == approx(stored, abs=1e-6)


def test_it_takes_one_more_decision_and_is_saved_again(office, folder):
    stored, table = numbers(office), office.review.shown.observations
    ellipse = by_id(office.layer("ELLIPSES"))["N1"]["ell_a"]
    office.dock.observations.select(np.flatnonzero(table["type"] == "azimuth"))
    office.press(office.dock.switch)
    assert (office.notice, disabled(office)) == ("", {MEAN, COMPONENT, ("azimuth", "C", "N1")})
    assert numbers(office) != approx(stored, abs=1e-6)
    assert by_id(office.layer("ELLIPSES"))["N1"]["ell_a"] > ellipse
    assert [row["code"] for row in rows(office.layer("FINDINGS"))].count("switched_off") == 3
    office.reopen(folder / "survey.qgz")
    office.press(office.dock.undo)
    assert (office.notice, disabled(office)) == ("", {MEAN, COMPONENT})
    assert numbers(office) == approx(stored, abs=1e-6)


def test_its_stored_steps_are_undone(office):
    seen = []
    for _ in range(4):
        office.press(office.dock.undo)
        seen.append((office.notice, disabled(office), numbers(office)["C", "s_point"] is not None))
    assert seen == [
        ("", {COMPONENT}, True),
        ("", set(), True),
        ("", set(), False),
        ("", {("distance", "A", "N2")}, False),
    ]


def test_its_adjusted_points_serve_as_input(folder):
    def layer(name):
        return QgsVectorLayer(f"{folder / 'survey.gpkg'}|layername={name}", name)

    adjusted = layer("adjusted_points")
    new, old = by_id(adjusted)["N2"], by_id(POINTS)["N2"]
    place = approx((new["east"], new["north"]), abs=1e-6)

    drawn = memory_layer("name", [("mark", f"POINT({old['east']} {old['north']})")], "Point", CRS)
    (moved,) = rows(run("apply", ADJUSTED_POINTS=adjusted, INPUT=drawn, OUTPUT=SCRATCH)["OUTPUT"])
    assert tuple(moved["geometry"].asPoint()) == place

    fitted = by_id(run("transform", SOURCE=adjusted, TARGET=adjusted, OUTPUT=SCRATCH)["OUTPUT"])["N2"]
    assert (fitted["east"], fitted["north"]) == place

    again = by_id(run(POINTS=adjusted, OBSERVATIONS=layer("observations"), ADJUSTED_POINTS=SCRATCH)["ADJUSTED_POINTS"])
    assert tuple(again["N2"][axis] - again["N2"][f"d_{axis}"] / 1000 for axis in ("east", "north")) == place
