"""Matthias (1984). The check values are his, recomputed without rounding."""

import math

import numpy as np
import pytest
from csv_input import network_of
from dense import dense_adjustment
from survey import GON, MGON, by_id, mesh

from netadjust.api import Instrument, NetAdjustError, Settings, adjust

MATTHIAS = Instrument(distance_mm=5, distance_ppm=0, direction_mgon=1e-4 / MGON, centring_mm=0)
LIKE_THE_SIMULATION = Instrument(distance_mm=2, distance_ppm=0, direction_mgon=1, centring_mm=0)
HELD = {"hold_local_orientation": True, "scaled_by": "apriori", "abstracts": True}
HEADER = "type,station,target,dy,dx"


def cofactors(result, name):
    row = next(row for row in result.abstract.rows() if row["id"] == name)
    return np.array([[row["q_east"], row["q_mixed"]], [row["q_mixed"], row["q_north"]]])


@pytest.mark.parametrize(
    ("length", "bearing", "weights"),
    [(20, 25, (21.92, -7.42, 7.08)), (100, 50, (2.5, 1.5, 2.5)), (300, 0, (0.11, 0, 4))],
)
def test_full_weights(length, bearing, weights, tmp_path):
    row = ("local_offset", "S", "N", length * math.sin(bearing * GON), length * math.cos(bearing * GON))
    result = adjust(network_of(tmp_path, {"S": (0, 0, "fixed")}, [HEADER, row]), Settings(instrument=MATTHIAS, **HELD))
    assert np.linalg.inv(cofactors(result, "N") / 100)[np.triu_indices(2)] == pytest.approx(weights, abs=0.005)


@pytest.mark.parametrize(("given", "bearing"), [((0.26, 0.08, 0.06), 81.28), ((0.29, 0.21, 0.15), 58.30)])
def test_bearing_of_the_major_axis(given, bearing, tmp_path):
    rows = [f"{HEADER},cov_yy,cov_xx,cov_yx", ("local_offset", "S", "N", 30, 40, *given)]
    result = adjust(network_of(tmp_path, {"S": (0, 0, "fixed")}, rows), Settings(**HELD))
    assert by_id(result.points)["N"]["ell_dir"] == pytest.approx(bearing, abs=0.005)


@pytest.mark.parametrize("weights", ["full", "simplified"])
def test_a_double_survey_is_the_weighted_mean(weights, tmp_path):
    stations = {"1": (0, 0, "fixed"), "2": (250, 40, "fixed"), "3": (60, 90, "fixed")}
    found = np.array([[50.01, 70.0], [49.98, 70.02], [50.0, 69.97]])
    offsets = found - [place[:2] for place in stations.values()]
    rows = [("local_offset", name, "4", *offset) for name, offset in zip(stations, offsets)]
    settings = Settings(instrument=MATTHIAS, local_weights=weights, **HELD)
    result = adjust(network_of(tmp_path, stations, [HEADER, *rows]), settings)
    matrices = []
    for y, x in offsets:
        jacobian = np.array([[y / math.hypot(y, x), x], [x / math.hypot(y, x), -y]]) * [5, 0.1]
        matrices.append(np.linalg.inv(jacobian @ jacobian.T) if weights == "full" else np.eye(2) / 25)
    expected = np.linalg.solve(sum(matrices), sum(matrix @ place for matrix, place in zip(matrices, found)))
    point = by_id(result.points)["4"]
    assert (point["east"], point["north"]) == pytest.approx(expected, abs=1e-9)
    np.testing.assert_allclose(cofactors(result, "4"), np.linalg.inv(sum(matrices)), atol=1e-9)
    if weights == "simplified":
        assert expected == pytest.approx(found.mean(axis=0))
        np.testing.assert_allclose(cofactors(result, "4") / 25, np.eye(2) / 3, atol=1e-9)
    figure = result.error_figure
    np.testing.assert_allclose(
        np.column_stack([figure["d_east"], figure["d_north"]]), (found - expected) * 1000, atol=0.02
    )


def test_holding_the_local_frames_leaves_a_set_of_directions_its_orientation(tmp_path):
    """The circle reads 30 gon to the north, so M lies to the east."""
    points = {"S": (0, 0, "fixed"), "B": (0, 200, "fixed")}
    offsets = [HEADER, "local_offset,S,N,30,40"]
    sights = ["type,station,target,value", "direction,S,B,30", "direction,S,M,130", "distance,S,M,80"]
    result = by_id(adjust(network_of(tmp_path, points, offsets, sights), Settings(**HELD)).points)
    places = [result[name][axis] for name in "NM" for axis in ("east", "north")]
    assert places == pytest.approx([30, 40, 80, 0], abs=1e-6)


def as_offsets(survey):
    return [
        (
            direction.station,
            direction.target,
            distance.value * math.sin(direction.value),
            distance.value * math.cos(direction.value),
        )
        for direction, distance in zip(survey.rows[::2], survey.rows[1::2])
    ]


def points_of(survey, approximations=True):
    return {
        name: (*(place[:2] if approximations or survey.roles[name] == "fixed" else ("", "")), survey.roles[name])
        for name, place in survey.given.items()
    }


@pytest.mark.parametrize("more", [{}, {"scale": True}, {"free": True}])
@pytest.mark.parametrize("seed", range(3))
def test_full_weights_agree_with_directions_and_distances(seed, more, tmp_path):
    survey = mesh(seed, scale=30e-6 * more.get("scale", 0))
    network = network_of(tmp_path, points_of(survey, "free" in more), ["station,target,dy,dx", *as_offsets(survey)])
    local = adjust(network, Settings(instrument=LIKE_THE_SIMULATION, abstracts=True, **more))
    polar = survey.adjust(abstracts=True, **more)
    for field, limit in (("east", 1e-6), ("north", 1e-6), ("ell_a", 1e-3), ("ell_b", 1e-3)):
        np.testing.assert_allclose(local.points[field], polar.points[field], atol=limit, rtol=0)
    np.testing.assert_allclose(local.observations["v_along"][::2], polar.observations["residual"][1::2], atol=1e-3)
    np.testing.assert_allclose(local.observations["v_across"][::2], polar.observations["v_across"][::2], atol=1e-3)
    for field in ("orient", "dy", "dx", "v_y", "v_x", "v_along", "v_across", "scale"):
        np.testing.assert_allclose(local.abstract[field], polar.abstract[field], atol=5e-3, err_msg=field)


def test_block_elimination_gives_the_same_cofactors(tmp_path):
    """His equations (13) to (18), on the dense normal matrix of the polar survey."""
    survey = mesh(4, 3, scale=20e-6)
    dense = dense_adjustment(survey, scale=True)
    normal, count = dense.design.T @ dense.weight @ dense.design, 12
    reduced = normal[:count, :count] - normal[:count, count:] @ np.linalg.solve(
        normal[count:, count:], normal[count:, :count]
    )
    network = network_of(tmp_path, points_of(survey), ["station,target,dy,dx", *as_offsets(survey)])
    result = adjust(network, Settings(instrument=LIKE_THE_SIMULATION, scale=True, abstracts=True))
    first = dense.column("P1-1", "east")
    expected = np.linalg.inv(reduced)[first : first + 2, first : first + 2] * 1e6
    np.testing.assert_allclose(cofactors(result, "P1-1"), expected, atol=1e-3)


def test_the_abstract_lists_each_sight_from_and_to_a_point(tmp_path):
    survey = mesh(5, 3)
    offsets = as_offsets(survey)
    points = {**points_of(survey), "alone": (5, 5, "fixed")}
    result = adjust(network_of(tmp_path, points, ["station,target,dy,dx", *offsets]), Settings(abstracts=True))
    rows = [row for row in result.abstract.rows() if row["id"] == "P0-1"]
    assert [row["side"] for row in rows] == ["from"] * 5 + ["to"] * 5
    for row in rows:
        y, x = next(offset[2:] for offset in offsets if offset[:2] == (row["station"], row["target"]))
        assert (row["dy"], row["dx"]) == pytest.approx((y, x), abs=1e-6)
        assert row["v_along"] == pytest.approx((row["v_y"] * y + row["v_x"] * x) / math.hypot(y, x), abs=1e-3)
        assert row["v_across"] == pytest.approx((row["v_y"] * x - row["v_x"] * y) / math.hypot(y, x), abs=1e-3)
    assert [row["side"] for row in result.abstract.rows() if row["id"] == "alone"] == [None]


def test_provisional_coordinates(tmp_path):
    survey = mesh(6, 3)
    offsets, points = as_offsets(survey), points_of(survey)
    stood = {**{name: place[:2] for name, place in points.items()}, "P1-1": (500.0, 600.0)}
    rows = [
        ("local_offset", station, target, stood[station][0] + y, stood[station][1] + x)
        for station, target, y, x in offsets
    ]
    header = "type,station,target,east,north"
    result = adjust(network_of(tmp_path, points, [header, "local_offset,P1-1,P1-1,500,600", *rows]))
    expected = adjust(network_of(tmp_path, points, ["station,target,dy,dx", *offsets]))
    np.testing.assert_allclose(result.observations["residual"], expected.observations["residual"], atol=1e-5)
    with pytest.raises(NetAdjustError, match="Station P0-1 has no provisional coordinates"):
        network_of(tmp_path, points_of(survey, False), [header, *rows])


def test_directions_and_offsets_of_one_station_have_their_own_orientations(tmp_path):
    survey = mesh(7, 3)
    book = [(row.type, row.station, row.target, row.value / GON + 37) for row in survey.rows[::2]]
    network = network_of(
        tmp_path, points_of(survey), ["station,target,dy,dx", *as_offsets(survey)], ["type,station,target,value", *book]
    )
    result = adjust(network)
    assert (len(result.parameters), result.summary["global_test"]) == (18, "passed")


def test_geocentric_vectors_are_not_taken_for_offsets(tmp_path):
    for lines in (["station,target,dx,dy,dz", "A,B,1,2,3"], ["type,station,target,dx,dy,dz", "vector,A,B,1,2,3"]):
        with pytest.raises(NetAdjustError, match="geocentric"):
            network_of(tmp_path, {"A": (0, 0, "fixed")}, lines)
