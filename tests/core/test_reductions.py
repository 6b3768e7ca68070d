import csv
import json
import math
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from csv_input import written
from ellipsoid import GRIDS, write_survey
from pyproj import Proj
from shared_data import TOOLS, needs_shared
from survey import GON, by_id, found, mesh

from netadjust.__main__ import main
from netadjust.api import NetAdjustError, ReadOptions, Settings, adjust, check, read_files
from netadjust.core.formats.crs import projection_named

UTM = GRIDS["transverse Mercator"]
AXES = ("east", "north", "height")


def adjusted(files, crs=UTM[0], **settings):
    return adjust(read_files(files, ReadOptions(crs=crs)), Settings(**settings))


def miss(result, truth, axes=AXES):
    points = by_id(result.points)
    return max(abs(points[name][axis] - place[AXES.index(axis)]) for name, place in truth.items() for axis in axes)


@pytest.mark.parametrize("grid", GRIDS)
def test_the_truth_returns_in_any_conformal_grid(grid, tmp_path):
    files, truth = write_survey(tmp_path, *GRIDS[grid], undulation=45, refraction=0.13)
    result = adjusted(files, GRIDS[grid][0], undulation=45)
    assert miss(result, truth) < 5e-5
    assert np.abs(result.observations["residual"]).max() < 0.03
    assert set(result.checks["status"]) == {"passed"}
    assert not found(result, "outside_crs")


def test_long_sights(tmp_path):
    files, truth = write_survey(tmp_path, *UTM, reach=12_000)
    assert miss(adjusted(files, refraction=0), truth) < 0.001


@needs_shared
@pytest.mark.parametrize(
    ("crs", "centre"),
    [
        ("EPSG:25832", ("740000", "5400000")),
        ("EPSG:2154", ("700000", "7050000")),
        ("EPSG:2056", ("2750000", "1100000")),
        ("EPSG:2263", ("1300000", "250000")),
        ("EPSG:5513", ("1050000", "700000")),
    ],
)
def test_the_public_simulation_on_the_command_line(crs, centre, tmp_path):
    subprocess.run([sys.executable, TOOLS / "make_utm.py", tmp_path, "--crs", crs, "--centre", *centre], check=True)
    files = [str(tmp_path / name) for name in ("points.csv", "observations.csv")]
    assert main(["adjust", *files, "--crs", crs, "--refraction", "0", "--json", str(tmp_path / "result.json")]) == 0
    points = {point["id"]: point for point in json.loads((tmp_path / "result.json").read_bytes())["points"]}
    for row in csv.DictReader((tmp_path / "truth.csv").read_text().splitlines()):
        assert [points[row["id"]][axis] for axis in AXES] == pytest.approx(
            [float(row[axis]) for axis in AXES], abs=1e-4
        )


def test_each_reduction_matches_its_textbook_formula(tmp_path):
    files, truth = write_survey(tmp_path, *UTM, refraction=0.13)
    rows = list(adjusted(files).observations.rows())
    direction, zenith, slope = (
        next(row for row in rows if (row["type"], row["station"], row["target"]) == (kind, "P1", "P2"))
        for kind in ("direction", "zenith", "slope_distance")
    )
    (east, north, height), (other_east, other_north, other_height) = truth["P1"], truth["P2"]
    radius, length, mgon = 6_381_000, math.hypot(other_east - east, other_north - north), 200_000 / math.pi
    projection = Proj(UTM[0])
    scale = projection.get_factors(*projection((east + other_east) / 2, (north + other_north) / 2, inverse=True))
    assert slope["r_grid"] == pytest.approx((scale.meridional_scale - 1) * length * 1000, rel=0.01)
    assert slope["r_height"] == pytest.approx(-(height + other_height) / 2 / radius * length * 1000, rel=0.01)
    arc_to_chord = -(other_north - north) * (2 * east + other_east - 1_500_000) / (6 * radius**2)
    assert direction["r_grid"] == pytest.approx(arc_to_chord * mgon, rel=0.01)
    assert zenith["r_curve"] == pytest.approx(-length / (2 * radius) * mgon, rel=0.01)
    assert zenith["r_refract"] == pytest.approx(-0.13 * zenith["r_curve"], rel=0.001)
    assert slope["reduced"] == pytest.approx(slope["value"] + (slope["r_grid"] + slope["r_height"]) / 1000, abs=1e-9)
    assert slope["r_curve"] is None


def test_refraction_is_estimated(tmp_path):
    files, truth = write_survey(tmp_path, *UTM, refraction=-0.4)
    result = adjusted(files, estimate_refraction=True)
    assert result.parameters["value"][result.parameters["kind"] == "refraction"] == pytest.approx([-0.4], abs=0.001)
    assert miss(result, truth) < 1e-4


@pytest.mark.parametrize("face", [1, 2])
def test_refraction_is_estimated_from_either_face(face, tmp_path):
    """Between marks of one height, a sight of length s dips by (1 − k) s / 2R."""
    lengths = {"B": 1500, "C": 900}
    marks = [f"{name},{length},0,0,fixed" for name, length in {"A": 0, **lengths}.items()]
    sights = []
    for name, length in lengths.items():
        zenith = 100 + (1 + 0.4) * length / (2 * 6_380_000) / GON
        sights.append(f"zenith,A,{name},{zenith if face == 1 else 400 - zenith}")
    sights = [f"{sight},1,sights,{correlation}" for sight, correlation in zip(sights, ("", 0.3))]
    files = [
        written(tmp_path, "points.csv", ["id,east,north,height,role", *marks]),
        # Correlated rows are not reduced to set means, so face II reaches the adjustment as it is.
        written(tmp_path, "sights.csv", ["type,station,target,value,sigma,block,corr", *sights]),
    ]
    result = adjusted(files, None, refraction=0.13, estimate_refraction=True)
    assert list(result.observations["value"] > 200) == [face == 2] * 2
    assert result.parameters["value"][result.parameters["kind"] == "refraction"] == pytest.approx([-0.4], abs=0.001)


@pytest.mark.parametrize(("dimension", "axes"), [("plane", AXES[:2]), ("height", AXES[2:])])
def test_a_plane_or_a_height_adjustment_from_sights_in_space(dimension, axes, tmp_path):
    files, truth = write_survey(tmp_path, *UTM, refraction=0.13)
    result = adjusted(files, dimension=dimension)
    assert miss(result, truth, axes) < 1e-4
    assert all(by_id(result.points)["P5"][axis] is None for axis in AXES if axis not in axes)
    used = result.observations["type"][result.observations["status"] != "unused"]
    assert set(used) == ({"direction", "distance"} if dimension == "plane" else {"height_difference"})
    assert len(result.observations) == 4 * 42


def in_utm(survey):
    return replace(survey.network(), projection=projection_named(UTM[0]))


def ground_survey(height):
    """Return a plane survey whose distances are ground lengths, by PROJ's scale factor and the textbook's R/(R+h)."""
    survey, projection = mesh(1, corner=(740_000, 5_400_000)), Proj(UTM[0])
    for row in survey.rows:
        middle = (survey.truth[row.station] + survey.truth[row.target])[:2] / 2
        scale = projection.get_factors(*projection(*middle, inverse=True)).meridional_scale
        row.value *= (1 + height / 6_381_000) / scale if row.type == "distance" else 1
    return survey


def test_a_plane_network_takes_the_mean_height():
    expected = mesh(1, corner=(740_000, 5_400_000)).adjust()
    result = adjust(in_utm(ground_survey(800)), Settings(mean_height=750, undulation=50))
    np.testing.assert_allclose(result.points["east"], expected.points["east"], atol=1e-4, rtol=0)
    ppm = (mesh(1, corner=(740_000, 5_400_000)).rows[1].value / ground_survey(800).rows[1].value - 1) * 1e6
    assert found(result, "lengths_reduced")[0].message.values["total"] == pytest.approx(ppm, abs=1.5)
    assert found(adjust(in_utm(ground_survey(0))), "height_assumed")
    assert set(check(in_utm(ground_survey(0))).closures["status"]) <= {"ok"}


@pytest.mark.parametrize("more", [{}, {"scale": True}, {"outliers": "snoop"}])
def test_a_reduction_applied_twice_or_not_at_all(more):
    grid, ground = in_utm(mesh(1, corner=(740_000, 5_400_000))), in_utm(ground_survey(0))
    codes = ("reduction_twice", "reduction_missing", "scale_misfit")
    for network, reduced, expected in (
        (grid, False, ["reduction_twice"]),
        (ground, True, ["reduction_missing"]),
        (replace(ground, projection=None), False, [] if more.get("scale") else ["scale_misfit"]),
        (grid, True, []),
        (ground, False, []),
    ):
        result = adjust(network, Settings(reduced=reduced, **more))
        assert [finding.code for finding in result.findings if finding.code in codes] == expected
        assert not found(result, "control_released")


@pytest.mark.parametrize(
    ("crs", "corner", "code"),
    [
        ("EPSG:3857", (1_000_000, 6_000_000), "not_conformal"),
        ("EPSG:3035", (5_000_000, 2_500_000), "not_conformal"),
        ("EPSG:4326", (10, 50), "geographic_crs"),
        ("EPSG:25832", (5_400_000, 740_000), "swapped_axes"),
        ("EPSG:25832", (32_740_000, 5_400_000), "outside_crs"),
        ("EPSG:0", (0, 0), "bad_setting"),
    ],
)
def test_an_unfit_crs_is_refused(crs, corner, code):
    with pytest.raises(NetAdjustError) as caught:
        adjust(replace(mesh(2, corner=corner).network(), projection=projection_named(crs)))
    assert caught.value.findings[0].code == code


def test_a_local_grid_is_flat_unless_refraction_is_given(tmp_path):
    files, truth = write_survey(tmp_path, *UTM, reach=400)
    flat, curved = adjusted(files, None, free=True), adjusted(files, None, free=True, refraction=0)
    assert found(flat, "curvature_neglected")
    assert flat.summary["sigma0_ratio"] > 1 > 100 * curved.summary["sigma0_ratio"]
    assert miss(curved, truth, ["height"]) < 1e-4


def test_lengths_and_heights_in_feet(tmp_path):
    code, foot = GRIDS["US feet"][0], 1200 / 3937
    files, truth = write_survey(tmp_path, *GRIDS["US feet"])
    assert found(adjusted(files, code), "crs_unit")[0].severity == "warning"
    for file, columns in zip(files, (["height"], ["sd", "hi", "ht"])):
        rows = [
            {**row, **{name: float(row[name]) / foot for name in columns}}
            for row in csv.DictReader(file.read_text().splitlines())
        ]
        file.write_text("\n".join(",".join(map(str, line)) for line in [rows[0], *(row.values() for row in rows)]))
    result = adjust(read_files(files, ReadOptions(crs=code, length_unit="us-ft")), Settings(refraction=0))
    assert miss(result, {name: (x, y, height / foot) for name, (x, y, height) in truth.items()}) < 2e-4
    assert result.observations["value"][result.observations["type"] == "slope_distance"][0] == pytest.approx(
        rows[0]["sd"]
    )


def test_swapped_axes_keep_positions_and_precision_with_their_columns(tmp_path):
    code = GRIDS["southing and westing"][0]
    files, truth = write_survey(tmp_path, *GRIDS["southing and westing"])
    x, y, _ = truth["P5"]
    (tmp_path / "rtk.csv").write_text(f"type,target,east,north,s_east,s_north\nposition,P5,{x},{y + 0.02},0.02,50\n")
    result = adjusted([*files, tmp_path / "rtk.csv"], code, refraction=0, scaled_by="apriori")
    point = by_id(result.points)["P5"]
    assert point["s_east"] < 0.021 < 0.3 < point["s_north"]
    assert math.sin(point["ell_dir"] * math.pi / 200) == pytest.approx(1, abs=0.001)  # along y, which runs west
    rows = {row["component"]: row for row in result.observations.rows() if row["type"] == "position"}
    assert (rows["east"]["value"], rows["north"]["residual"]) == pytest.approx((x, -20), abs=0.05)


def test_a_table_that_states_its_length_unit_keeps_it(tmp_path):
    code = GRIDS["US feet"][0]
    files, truth = write_survey(tmp_path, *GRIDS["US feet"])
    for file in files:
        header, *rows = file.read_text().splitlines()
        file.write_text("\n".join([f"{header},length_unit", *(f"{row},m" for row in rows)]))
    result = adjust(read_files(files, ReadOptions(crs=code, length_unit="us-ft")), Settings(refraction=0))
    assert miss(result, {name: (x, y, height * 3937 / 1200) for name, (x, y, height) in truth.items()}) < 2e-4
