"""Tables as layers deliver them: typed cells, geometry, and sheets with a title."""

from math import nan

import numpy as np
import pytest

from netadjust.core.formats.tables import RawTable, ReadOptions, read_tables
from netadjust.core.model.builder import NetworkBuilder
from netadjust.core.model.findings import NetAdjustError


def layer(headers, *rows, **geometry):
    shapes = {name: np.array(value, float) for name, value in geometry.items()}
    return RawTable("layer", headers.split(), list(map(list, zip(*rows))), range(1, len(rows) + 1), "feature", **shapes)


def network_of(*tables, **choices):
    builder = NetworkBuilder()
    read_tables(builder, tables, ReadOptions(**choices))
    return builder.build()


def test_ids_typed_as_numbers_meet_ids_typed_as_text():
    points = layer("id east north", (7.0, 1, 2.5), (7.1, None, nan), (8, 3, 4))
    network = network_of(layer("station target hd enabled", ("7", "7.1", 5, True), ("8", 7, "6,5", False)), points)
    assert network.points.ids == ["7", "7.1", "8"]
    assert network.observations.value.tolist() == [5, 6.5]
    assert network.observations.enabled.tolist() == [True, False]


def test_a_sheet_with_a_title():
    rows = [("Survey of the east side", None, None), (None,) * 3, ("id", "east", "north"), (1, 2.5, 3), (None,) * 3]
    points = network_of(layer("Field1 Field2 Field3", *rows)).points
    assert (points.ids, points.coordinates[0, :2].tolist(), points.line[:, 0].tolist()) == (["1"], [2.5, 3], [4])


def test_geometry_gives_the_place_unless_columns_are_mapped():
    table = layer("id east north height", ("P", 11, 21, 5), points=[[10, 20, 0]])
    network = network_of(table)
    assert network.points.coordinates.tolist() == [[10, 20, 5]]
    assert "geometry_differs" in [finding.code for finding in network.findings]
    assert network_of(table, columns={"east": "east", "north": "north"}).points.coordinates.tolist() == [[11, 21, 5]]


def test_geometry_tells_x_from_y():
    table = layer("id x y", ("P", 2000, 100), ("Q", 2050, 150), points=[[100, 2000, nan], [nan] * 3])
    assert network_of(table).points.coordinates[:, :2].tolist() == [[100, 2000], [150, 2050]]


@pytest.mark.parametrize(("z", "height"), [(0, nan), (12.5, 12.5)])
def test_z_of_zero_is_no_height(z, height):
    np.testing.assert_equal(network_of(layer("id", ("P",), points=[[1, 2, z]])).points.coordinates[0, 2], height)


def test_positions_from_geometry():
    assert network_of(layer("type id", ("position", "P"), points=[[1, 2, nan]])).observations.value.tolist() == [1, 2]


POINTS = layer("id", "A", "B", "C", points=[[0, 0, nan], [10, 0, nan], [10.05, 0, nan]])


def test_a_line_takes_the_points_at_its_ends():
    network = network_of(layer("hd", (10,), line_ends=[[[10, 0], [0.02, 0.03]]]), POINTS)
    assert network.points_of_rows(0) == ("B", "A")


@pytest.mark.parametrize(("end", "words"), [([5, 0], "No point lies within 0.1 m"), ([10.02, 0], "points B, C both")])
def test_a_line_end_with_no_point_or_two(end, words):
    with pytest.raises(NetAdjustError, match=f"layer, feature 1: .*{words}"):
        network_of(POINTS, layer("hd", (10,), line_ends=[[[0, 0], end]]))
