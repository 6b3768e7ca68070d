"""The plot is measured as one would on paper: with its own scale bars."""

import itertools
import math
import re

import numpy as np
import pytest
from report_page import Page
from survey import mesh

from netadjust import api
from netadjust.core.model.colours import BLUE
from netadjust.core.output.report.figures.labels import placed_labels
from netadjust.core.output.report.figures.svg import FONT_SIZE, text_width


def per_unit(page, title):
    """Return the length on the sheet of one unit of a scale bar, and that unit."""
    (label,) = [text for text in page.shapes("text") if text.text.startswith(title)]
    halves = [box for box in page.shapes("rect") if box.get("height") == "4"]
    half = min(halves, key=lambda box: abs(float(box.get("x")) + float(box.get("width")) - float(label.get("x"))))
    amount, unit = label.text.split()[-2:]
    return 2 * float(half.get("width")) / float(amount), unit


def ellipses(page):
    """Return x, y, the turn and the major half axis of each, without the legend's."""
    return [
        (*map(float, re.findall(r"-?[\d.]+", shape.get("transform"))), float(shape.get("ry")))
        for shape in page.shapes("ellipse")[:-1]
    ]


def test_ellipses_and_distances_agree_with_the_scale_bars():
    result = mesh().adjust()
    page, points = Page.of(result), [row for row in result.points.rows() if row["conf_a"]]
    points.sort(key=lambda point: -point["conf_a"])  # small ellipses are drawn on top
    drawn, (per_metre, _), (per_mm, _) = ellipses(page), per_unit(page, "Map"), per_unit(page, "Errors")
    assert len(drawn) == len(points)
    for (x, y, turn, major), point in zip(drawn, points):
        assert (x - drawn[0][0]) / per_metre == pytest.approx(point["east"] - points[0]["east"], abs=0.6)
        assert (drawn[0][1] - y) / per_metre == pytest.approx(point["north"] - points[0]["north"], abs=0.6)
        assert major / per_mm == pytest.approx(point["conf_a"], rel=0.02)
        assert turn == pytest.approx(point["ell_dir"] * 0.9, abs=0.06)


@pytest.mark.parametrize(
    ("crs", "unit", "corner", "north", "east"),
    [
        ("EPSG:2263", "us-ft", (1_000_000, 200_000), (0, 1), (1, 0)),
        ("EPSG:2065", "m", (1_050_000, 740_000), (-1, 0), (0, -1)),  # Křovák: x to the south, y to the west
        ("EPSG:2053", "m", (10_000, 2_900_000), (0, -1), (-1, 0)),  # Lo: x to the west, y to the south
    ],
)
def test_north_is_up_in_any_grid(tmp_path, crs, unit, corner, north, east):
    places = {"O": np.array(corner), "North": corner + 300 * np.array(north), "East": corner + 400 * np.array(east)}
    (tmp_path / "p.csv").write_text(
        "id,east,north,role\n" + "".join(f"{name},{x},{y},datum\n" for name, (x, y) in places.items())
    )
    (tmp_path / "o.csv").write_text(
        "type,station,target,value\ndistance,O,North,300\ndistance,O,East,400\ndistance,North,East,500\n"
    )
    network = api.read_files(sorted(tmp_path.iterdir()), api.ReadOptions(crs=crs, length_unit=unit))
    page = Page.of(api.adjust(network, api.Settings(reduced=True)))
    marks = [mark for mark in page.shapes("polygon") if mark.get("fill") == BLUE][:3]
    origin, up, right = (np.array(mark.get("points").split()[0].split(","), float) for mark in marks)
    scale, named = per_unit(page, "Map")
    assert named == unit
    assert (up - origin) / scale == pytest.approx([0, -300], abs=1)
    assert (right - origin) / scale == pytest.approx([400, 0], abs=1)


def test_levelling_without_positions_is_a_schematic(tmp_path):
    (tmp_path / "p.csv").write_text("id,height,role\nA,100,fixed\n")
    runs = "".join(f"height_difference,{a},{b},0.001\n" for a, b in ("AB", "BC", "CD", "DA", "BD"))
    (tmp_path / "o.csv").write_text("type,station,target,value\n" + runs)
    page = Page.of(api.adjust(api.read_files(sorted(tmp_path.iterdir()))))
    labels = {text.text for text in page.shapes("text")}
    assert "Schematic" in page.text()
    assert {"A", "B", "C", "D", "±σ of the height"} <= labels
    assert not any(label == "N" or label.startswith("Map") for label in labels)


def test_labels_do_not_overlap():
    places = np.random.default_rng(1).uniform(100, 300, (150, 2))
    labels = list(placed_labels([f"P{number}" for number in range(150)], places, places, 400))
    assert 20 < len(labels) < 150
    for (x, y, text), (other_x, other_y, other) in itertools.combinations(labels, 2):
        assert abs(y - other_y) >= FONT_SIZE or x + text_width(text) <= other_x or other_x + text_width(other) <= x


def test_a_crowd_is_thinned_and_says_so():
    page = Page.of(mesh(side=30).adjust())
    assert 20 < len(ellipses(page)) < 200
    assert all(math.isfinite(value) for each in ellipses(page) for value in each)
    assert "only the largest is drawn" in page.text()
    assert "more than 500 points" in page.text("abstracts")
