"""Simulated networks against the results that GNU Gama gave for them. README.md explains the tolerances."""

import json
import math
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

from netadjust.api import adjust, read_files

FOLDER = Path(__file__).parent / "networks"
AXES = {"x": "north", "y": "east", "z": "height"}
TYPES = {"height-diff": "height_difference", "slope-distance": "slope_distance", "zenith-angle": "zenith"}
COMPONENTS = {"dx": "dn", "dy": "de", "dz": "dh", **{f"coordinate-{axis}": field for axis, field in AXES.items()}}
LAST_DIGIT = 1e-4  # mm or mgon


def recorded(name):
    return json.loads((FOLDER / f"{name}.json").read_bytes())


def close(expected, tolerance):
    return pytest.approx(expected, rel=0, abs=tolerance)


class Comparison:
    """`tilt` is by how much Gama's derivatives may be off, as a share of their size.

    That changes a standard deviation by up to the same share, an estimate by `reach` of its standard deviations, and
    the sum of squares, which is at its minimum, by the square of that.
    """

    def __init__(self, result, gama, tilt=0.0):
        self.result, self.gama, self.tilt = result, gama, tilt
        self.reach = tilt * math.sqrt(gama["redundancy"])

    def assert_all(self):
        self.assert_summary()
        self.assert_points()
        self.assert_orientations()
        self.assert_observations()

    def sigma(self, expected):
        return close(expected, LAST_DIGIT + self.tilt * expected)

    def assert_summary(self):
        summary, omega = self.result.summary, self.gama["sum_of_squares"]
        assert (summary["redundancy"], summary["defect"]) == (self.gama["redundancy"], self.gama["defect"])
        assert summary["omega"] == close(omega, 10 ** (math.floor(math.log10(omega)) - 7) + self.tilt**2 * omega)

    def assert_points(self):
        points = {row["id"]: row for row in self.result.points.rows() if row["status"] != "fixed"}
        assert set(points) == set(self.gama["points"])
        for name, theirs in self.gama["points"].items():
            for axis in set(AXES) & set(theirs):
                field, sigma = AXES[axis], theirs[f"s_{axis}"]
                assert points[name][field] == close(theirs[axis], (LAST_DIGIT + self.reach * sigma) / 1000), name
                assert points[name][f"s_{field}"] == self.sigma(sigma), name
            if "ellipse" in theirs:
                self.assert_ellipse(points[name], theirs)

    def assert_ellipse(self, ours, theirs):
        """The listed ellipse has few digits. Those of the covariance show in the ellipse's own covariance."""
        assert [ours["ell_a"], ours["ell_b"], ours["ell_dir"]] == close(theirs["ellipse"], 0.1)
        bearing = ours["ell_dir"] * math.pi / 200
        mixed = (ours["ell_a"] ** 2 - ours["ell_b"] ** 2) * math.sin(bearing) * math.cos(bearing)
        assert mixed == close(theirs["cov_xy"], LAST_DIGIT + 2 * self.tilt * theirs["s_x"] * theirs["s_y"])

    def assert_orientations(self):
        orientations = {row["name"].split()[0]: row for row in self.result.parameters.rows()}
        assert set(orientations) == set(self.gama["orientations"])
        for name, theirs in self.gama["orientations"].items():
            assert orientations[name]["value"] == close(theirs["value"], 1e-6 + self.reach * theirs["sigma"] / 1000)
            assert orientations[name]["sigma"] == self.sigma(theirs["sigma"])

    def assert_observations(self):
        assert len(self.result.observations) == len(self.gama["observations"])
        standardised = "sv" if self.result.summary["scaled_by"] == "aposteriori" else "nv"
        for ours, theirs in zip(self.result.observations.rows(), self.gama["observations"]):
            assert (ours["component"] or ours["type"]) == {**TYPES, **COMPONENTS}.get(theirs["type"], theirs["type"])
            assert [ours[end] for end in ("station", "backsight", "target") if ours[end]] == theirs["points"]
            assert ours["residual"] == close(theirs["residual"], LAST_DIGIT + self.reach * theirs["s_adjusted"])
            assert ours["s_adjusted"] == self.sigma(theirs["s_adjusted"])
            if not ours["component"]:
                assert abs(ours[standardised]) == close(theirs["standardised"], 0.001 + self.reach)


@pytest.mark.parametrize("name", ["levelling", "plane", "free", "vectors"])
def test_to_the_last_digit(name):
    Comparison(adjust(read_files([FOLDER / f"{name}.gkf"])), recorded(name)).assert_all()


def raised_sights(tree):
    """Yield each element with heights, and its level length and rise from mark to mark in Gama's result."""
    places = {point.get("id"): point.attrib for point in tree.iterfind(".//{*}point")}
    places.update(recorded("space")["points"])
    places = {name: np.array([float(place[axis]) for axis in AXES]) for name, place in places.items()}
    for station in tree.iterfind(".//{*}obs"):
        for sight in station.iterfind("*[@to_dh]"):
            x, y, rise = places[sight.get("to")] - places[station.get("from")]
            yield sight, math.hypot(x, y), rise, float(sight.get("to_dh")) - float(sight.get("from_dh"))


def test_sights_with_heights_agree_within_their_tilt():
    sights = raised_sights(ElementTree.parse(FOLDER / "space.gkf"))
    tilt = max(abs(raised) / level for _, level, _, raised in sights)
    assert tilt < 0.011
    Comparison(adjust(read_files([FOLDER / "space.gkf"])), recorded("space"), tilt).assert_all()


def test_sights_reduced_to_the_marks_agree_to_the_last_digit(tmp_path):
    tree = ElementTree.parse(FOLDER / "space.gkf")
    for sight, level, rise, raised in list(raised_sights(tree)):
        if sight.tag.endswith("z-angle"):
            reduction = (math.atan2(level, rise) - math.atan2(level, rise + raised)) * 200 / math.pi
        else:
            reduction = math.hypot(level, rise) - math.hypot(level, rise + raised)
        sight.attrib.update(val=f"{float(sight.get('val')) + reduction:.12f}", from_dh="0", to_dh="0")
    for element in tree.iter():
        element.tag = element.tag.partition("}")[2]
    tree.write(tmp_path / "marks.gkf")
    Comparison(adjust(read_files([tmp_path / "marks.gkf"])), recorded("space")).assert_all()
