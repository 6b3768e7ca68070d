"""Orientation marks, plumb sights, hinges and spare rows, in networks that are computed from a known truth."""

import itertools
import math

import numpy as np
import pytest
from pytest import approx

from netadjust.api import NetAdjustError, ReadOptions, Review, Settings, adjust, check, read_files, read_quantities

GON = math.pi / 200
COLUMNS = ("type", "station", "target", "backsight", "value", "sigma", "set", "enabled")


class Job:
    """Books error-free rows, unless it is given a seed."""

    def __init__(self, folder, truth, seed=None):
        self.folder, self.truth = folder, {name: np.array(place, float) for name, place in truth.items()}
        self.rng, self.rows, self.listed = None if seed is None else np.random.default_rng(seed), [], []

    def give(self, names, role, off=(0, 0, 0)):
        self.listed += [(name, *(self.truth[name] + off), role) for name in names.split()]

    def bearing(self, station, target):
        east, north, _ = self.truth[target] - self.truth[station]
        return math.atan2(east, north) / GON

    def book(self, kind, station, target, backsight="", error=0.0, **more):
        east, north, up = self.truth[target] - self.truth[station]
        value = {
            "azimuth": self.bearing(station, target),
            "direction": self.bearing(station, target) - 37.0 * len(station) - ord(station[-1]),
            "angle": self.bearing(station, target) - self.bearing(station, backsight or target),
            "zenith": math.atan2(math.hypot(east, north), up) / GON,
            "distance": math.hypot(east, north),
            "slope_distance": math.hypot(east, north, up),
            "height_difference": up,
        }[kind] + error
        value += self.rng.normal(0, 0.001) if self.rng else 0.0
        value = value % 400 if kind in ("azimuth", "direction", "angle", "zenith") else value
        self.rows.append({"type": kind, "station": station, "target": target, "backsight": backsight, **more})
        self.rows[-1].setdefault("value", f"{value:.7f}")
        self.rows[-1].setdefault("sigma", 1)

    def sights(self, station, targets, kinds=("direction", "distance")):
        for target, kind in itertools.product(targets.split(), kinds):
            self.book(kind, station, target)

    def network(self, **options):
        lines = {
            "points.csv": [("id", "east", "north", "height", "role"), *self.listed],
            "rows.csv": [COLUMNS, *([row.get(column, "") for column in COLUMNS] for row in self.rows)],
        }
        for name, table in lines.items():
            (self.folder / name).write_text("".join(",".join(map(str, line)) + "\n" for line in table))
        files = [self.folder / name for name, table in lines.items() if len(table) > 1]
        return read_files(files, ReadOptions(**options))

    def adjust(self, **settings):
        return adjust(self.network(), Settings(scaled_by="apriori", **settings))

    def assert_true(self, result, names, axes=2, within=1e-5):
        for name in names.split():
            found = [point(result, name)[field] for field in ("east", "north", "height")[:axes]]
            assert found == approx(self.truth[name][:axes], abs=within), name


def point(result, name):
    return next(row for row in result.points.rows() if row["id"] == name)


def codes(result, *severities):
    return {finding.code for finding in result.findings if finding.severity in (severities or [finding.severity])}


def undetermined(result):
    return {row["id"] for row in result.points.rows() if row["status"] == "undetermined"}


# Orientation marks

TRAVERSE = {
    "A": (1000, 1000, 50),
    "P": (1120, 1040, 53),
    "Q": (1210, 950, 48),
    "E": (1330, 1010, 51),
    "M": (-1500, 1900, 120),
    "N": (1700, -2500, 80),
}


def traverse(folder, by_angles=False, space=False, seed=None, slip=0.0):
    job = Job(folder, TRAVERSE, seed)
    job.give("A", "fixed")
    job.book("azimuth", "A", "M")
    job.book("azimuth", "E", "N", error=slip)
    path = "MAPQEN"
    for back, station, fore in zip(path, path[1:], path[2:]):
        if by_angles:
            job.book("angle", station, fore, back)
        else:
            job.sights(station, f"{back} {fore}", ["direction"])
        for target in (back, fore):
            job.sights(station, target, ["zenith"] * space)
            job.sights(station, target, [] if target in "MN" else ["slope_distance" if space else "distance"])
    return job


@pytest.mark.parametrize(("by_angles", "space"), [(False, False), (True, False), (False, True)])
@pytest.mark.parametrize("sketched", ["", "P Q E", "M N", "P Q E M N"])
def test_marks_orient_and_close_a_traverse(tmp_path, by_angles, space, sketched):
    job = traverse(tmp_path, by_angles, space)
    job.give(sketched, "new", off=(3, -2, 1))
    result = job.adjust()
    job.assert_true(result, "P Q E", 2 + space)
    for mark in "MN":
        assert [point(result, mark)[field] for field in ("east", "north", "height", "s_east", "s_north")] == [None] * 5
        assert mark not in [*result.relative_ellipses["station"], *result.relative_ellipses["target"]]
    assert (result.summary["defect"], result.summary["redundancy"]) == (0, 7 if space else 4)
    assert str(result.verdict[0]).startswith("PASSED")
    assert [row["type"] for row in result.observations.rows()] == [row["type"] for row in job.rows]


@pytest.mark.parametrize("by_angles", [False, True])
@pytest.mark.parametrize("role", ["fixed", "datum", "free"])
def test_a_mark_gives_what_a_made_up_distance_would(tmp_path, by_angles, role):
    job = traverse(tmp_path, by_angles, seed=3)
    job.listed.clear()
    job.give("A E", role.replace("free", "fixed"))
    result = job.adjust(free=role == "free")
    job.book("distance", "A", "M")
    job.book("distance", "E", "N")
    made_up = job.adjust(free=role == "free")
    for name, field in itertools.product("APQE", ("east", "north", "s_east", "s_north")):
        assert point(result, name)[field] == approx(point(made_up, name)[field], abs=1e-5)
    for name in ("omega", "redundancy", "defect"):
        assert result.summary[name] == approx(made_up.summary[name])


@pytest.mark.parametrize("by_angles", [False, True])
@pytest.mark.parametrize("end", ["fixed", "new"])
def test_the_check_lists_the_angular_closure_between_marks(tmp_path, by_angles, end):
    job = traverse(tmp_path, by_angles, slip=0.02)
    job.give("E", end)
    result = check(job.network())
    (closure,) = (row for row in result.closures.rows() if row["kind"] == "traverse_angle")
    assert (abs(closure["misclosure"]), closure["status"]) == (approx(20, abs=1e-3), "exceeded")
    assert closure["permitted"] == approx(3.29 * math.sqrt(6 if by_angles else 10), rel=1e-3)
    assert len(result.closures) == (2 if end == "fixed" else 1)
    assert point(result, "M")["east"] is None


@pytest.mark.parametrize("slip", [1, 100, 200])
def test_a_gross_error_in_an_azimuth_to_a_mark_is_rejected(tmp_path, slip):
    job = traverse(tmp_path, slip=slip)
    job.give("E", "fixed")
    result = job.adjust(outliers="snoop")
    job.assert_true(result, "P Q")
    assert [row["target"] for row in result.observations.rows() if row["status"] == "rejected"] == ["N"]


def test_no_quantity_rests_on_the_range_of_a_mark(tmp_path):
    network = traverse(tmp_path).network()
    (tmp_path / "asked.csv").write_text("type,station,target\ndistance,A,M\ndistance,P,N\n")
    result = adjust(network, Settings(abstracts=True), quantities=read_quantities(tmp_path / "asked.csv", network))
    assert [row["value"] for row in result.quantities.rows()] == [None, None]
    assert not {"M", "N"} & set(result.abstract["target"])


@pytest.mark.parametrize("sketched", ["", "X M"])
def test_a_point_that_loses_its_second_station_becomes_a_mark(tmp_path, sketched):
    job = traverse(tmp_path)
    job.truth["X"] = np.array([900.0, 1500, 0])
    job.give(sketched, "new", (2, 1, 0))
    job.sights("X", "M P", ["direction"])
    result = job.adjust()
    job.assert_true(result, "P Q E")
    assert undetermined(result) == {"X"}
    assert "range_open" in codes(result)


def test_a_side_shot_without_distance_or_azimuth_is_still_missed(tmp_path):
    job = traverse(tmp_path, space=True)
    job.truth["X"] = np.array([900.0, 1500, 0])
    job.sights("P", "X", ["direction", "zenith"])
    assert undetermined(job.adjust()) == {"X"}


# Plumb sights


def shaft(folder, depth=-40.0):
    job = Job(folder, {"T": (20, 20, 100), "A": (0, 0, 100), "B": (60, 10, 101), "U": (20, 20, 100 + depth)})
    job.give("T A B", "fixed")
    job.sights("T", "A B", ["direction", "zenith", "slope_distance"])
    return job


@pytest.mark.parametrize(
    ("depth", "zeniths"),
    [(-40, [200]), (40, [0]), (40, [400]), (-40, [200, 200]), (40, [0, 400]), (-40, [199.9999, 200.0001])],
)
@pytest.mark.parametrize("sketch", [None, (1, -1, 2), (0, 0, 0)])
def test_a_plumb_sight_in_either_face(tmp_path, depth, zeniths, sketch):
    job = shaft(tmp_path, depth)
    job.give("U" if sketch else "", "new", sketch)
    for zenith, direction in zip(zeniths, (0, 57)):
        job.book("direction", "T", "U", value=direction * (depth < 0))
        job.book("zenith", "T", "U", value=zenith)
        job.book("slope_distance", "T", "U")
    result = job.adjust()
    job.assert_true(result, "U", 3)
    across = 40 * GON / math.sqrt(len(zeniths))  # 1 mgon at 40 m, in mm
    assert [point(result, "U")[field] for field in ("s_east", "s_north")] == approx([across] * 2, rel=0.01)
    assert codes(result, "warning") <= {"sigmas_pessimistic"}
    assert "plumb_sight" in codes(result)


@pytest.mark.parametrize("dimension", ["auto", "plane", "height"])
@pytest.mark.parametrize("kinds", [["distance", "height_difference"], ["zenith", "slope_distance"]])
def test_a_plumb_sight_in_each_dimension(tmp_path, dimension, kinds):
    job = shaft(tmp_path)
    job.sights("T", "U", kinds)
    found = point(job.adjust(dimension=dimension), "U")
    if dimension != "height":
        assert (found["east"], found["north"]) == approx((20, 20), abs=1e-6)
    if dimension != "plane":
        assert found["height"] == approx(60, abs=1e-6)


def test_two_plumb_lines_orient_a_lower_level(tmp_path):
    job = shaft(tmp_path)
    job.truth.update(V=np.array([60.0, 10, 58]), W=np.array([45.0, 60, 59]))
    job.sights("T", "U", ["zenith", "slope_distance"])
    job.sights("V", "B", ["direction", "zenith", "slope_distance"])
    job.sights("V", "U W", ["direction", "zenith", "slope_distance"])
    result = job.adjust()
    job.assert_true(result, "U V W", 3)
    assert str(result.verdict[0]).startswith("PASSED")


def test_a_plumb_sight_in_a_projection(tmp_path):
    job = Job(tmp_path, {"T": (500_020, 5_400_020, 100), "U": (500_020, 5_400_020, 60)})
    job.give("T", "fixed")
    job.sights("T", "U", ["zenith", "slope_distance"])
    job.assert_true(adjust(job.network(crs="EPSG:25832")), "U", 3)


def test_a_zero_that_stands_for_no_distance_is_still_refused(tmp_path):
    job = shaft(tmp_path)
    job.book("distance", "T", "U")
    job.book("height_difference", "T", "U")
    job.book("zenith", "T", "U", value=120)
    with pytest.raises(NetAdjustError, match="zero or negative"):
        job.adjust()


def test_a_zenith_angle_of_zero_beside_a_direction_is_doubted(tmp_path):
    job = shaft(tmp_path, 40)
    job.sights("T", "U", ["direction", "zenith", "slope_distance"])
    assert "plumb_sight" in codes(job.adjust(), "warning")


def test_a_plumb_sight_is_switched_off_and_on_in_a_review(tmp_path):
    job = shaft(tmp_path)
    job.sights("T", "U", ["zenith", "slope_distance"])
    job.sights("A", "U T", ["direction", "zenith", "slope_distance"])
    first = Review(job.network())
    off = first.switch_off(len(job.rows))
    assert list(off.result.observations["status"][-2:]) == ["disabled"] * 2
    assert off.result.summary["redundancy"] == first.result.summary["redundancy"] - 2
    assert off.switch_on(len(job.rows)).result.summary == first.result.summary


# Rows that are not adjusted


@pytest.mark.parametrize("enabled", ["yes", "no"])
def test_a_row_of_the_other_dimension_chooses_the_start_unless_it_is_disabled(tmp_path, enabled):
    job = Job(tmp_path, {"A": (0, 0, 0), "B": (100, 0, 0), "C": (40, 90, 5), "P": (30, -40, 25)})
    job.give("A B C", "fixed")
    job.sights("A", "P B", ["distance"])
    job.sights("B", "P", ["distance"])
    job.book("height_difference", "A", "P")
    job.book("zenith", "C", "P", enabled=enabled)
    result = job.adjust(dimension="plane")
    assert ("ambiguous_position" in codes(result)) == (enabled == "no")
    if enabled == "yes":
        job.assert_true(result, "P")


# Hinges


def hinged(folder, link):
    """A braced figure of six points, and a station H with three side shots that is better observed than any."""
    truth = {f"R{number}": (100 * (number // 2) + 7 * number, 80 * (number % 2) + number**2, 0) for number in range(6)}
    job = Job(folder, {**truth, "H": (-90, -60, 0), "S1": (-150, -20, 0), "S2": (-140, -130, 0), "S3": (-40, -150, 0)})
    for one, other in itertools.combinations(range(6), 2):
        if other - one <= 2:
            job.book("distance", f"R{one}", f"R{other}")
    for _ in range(3):
        job.sights("H", "S1 S2 S3")
    job.sights("H", "R0", link)
    return job


@pytest.mark.parametrize("link", [["direction"], ["distance"], ["direction", "distance"]])
def test_a_free_network_keeps_its_largest_rigid_part(tmp_path, link):
    job = hinged(tmp_path, link)
    job.give(" ".join(job.truth), "new")
    result = job.adjust(free=True)
    assert undetermined(result) == {"H", "S1", "S2", "S3"}
    job.assert_true(result, "R0 R1 R2 R3 R4 R5")


def test_the_part_with_the_datum_points_is_kept(tmp_path):
    job = hinged(tmp_path, ["direction", "distance"])
    job.give("S1 S2", "datum")
    job.give("H S3 R0 R1 R2 R3 R4 R5", "new", (0.1, 0.2, 0))
    result = job.adjust()
    assert undetermined(result) == {"R1", "R2", "R3", "R4", "R5"}
    job.assert_true(result, "H S3 R0")


@pytest.mark.parametrize("role", ["datum", "fixed"])
def test_datum_points_settle_a_hinge_while_a_loose_point_is_set_aside(tmp_path, role):
    job = hinged(tmp_path, ["direction", "distance"])
    job.truth["X"] = np.array([300.0, 300, 0])
    job.sights("R5", "X X", ["distance"])
    job.give("R3 R4", role)
    job.give("S2", "datum")
    job.give("H S1 S3 R0 R1 R2 R5 X", "new", (0.1, 0.2, 0))
    result = job.adjust()
    assert undetermined(result) == {"X"}
    assert result.summary["defect"] == (4 if role == "datum" else 1)
    job.assert_true(result, "H S1 S3 R0 R5")


@pytest.mark.parametrize("rows", [1, 2])
def test_a_datum_point_that_moves_alone_is_reported_as_lost(tmp_path, rows):
    job = hinged(tmp_path, ["direction", "distance"])
    job.truth["X"] = np.array([300.0, 300, 0])
    job.sights("R5", "X", ["distance"] * rows)
    job.give(" ".join(job.truth), "datum")
    result = job.adjust()
    assert undetermined(result) == {"X"}
    assert [finding.points for finding in result.findings if finding.code == "datum_point_lost"] == [("X",)]
    assert str(result.verdict[0]).startswith("CHECK")


def test_a_datum_point_that_cannot_settle_its_arm_is_lost_and_the_rest_is_kept(tmp_path):
    job = hinged(tmp_path, ["distance"])
    job.give("R4", "fixed")
    job.give("S2", "datum")
    job.give("H S1 S3 R0 R1 R2 R3 R5", "new")
    result = job.adjust()
    assert undetermined(result) == {"H", "S1", "S2", "S3"}
    assert {"datum_point_lost", "datum_assumed"} <= codes(result)
