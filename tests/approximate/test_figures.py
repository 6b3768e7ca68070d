"""Each classical figure, simulated, must give back its true coordinates."""

import numpy as np
import pytest
from simulated_survey import Survey

from netadjust.core.model.units import GON

# P0 to P3 surround P4 to P7.
FIELD = np.array(
    [
        [0, 0, 100],
        [620, 40, 131],
        [580, 560, 95],
        [-30, 500, 180],
        [190, 210, 112],
        [400, 250, 104],
        [330, 390, 150],
        [170, 370, 121],
    ]
) + np.array([32_500_000, 5_600_000, 0])
CONTROL = [0, 1, 2, 3]

PLANE_FIGURES = {
    "polar": lambda s: s.direction(0, 1).polar(0, 4),
    "polar by an angle": lambda s: s.angle(0, 1, 4).distance(4, 0),
    "azimuth and distance": lambda s: s.azimuth(4, 0).distance(0, 4),
    "bearings": lambda s: s.direction([0, 0, 1, 1], [1, 4, 0, 4]),
    "side intersection": lambda s: s.direction([0, 0, 4, 4], [1, 4, 0, 2]),
    "three distances": lambda s: s.distance(4, [0, 1, 2]),
    "two distances and an angle": lambda s: s.distance(4, [0, 1]).angle(4, 2, 3),
    "bearing and another point's distance": lambda s: s.azimuth(0, 6).distance(4, 6).vector(1, 4).distance(2, 6),
    "resection": lambda s: s.direction(4, [0, 1, 2]),
    "resection by angles": lambda s: s.angle(4, [0, 1], [1, 3]),
    "free station": lambda s: s.polar(4, [0, 1, 5, 6]),
    "free station with one distance": lambda s: s.polar(4, 0).direction(4, 2),
    "oriented traverse": lambda s: s.direction(0, 3).traverse([0, 4, 5, 6]),
    "traverse without orientation": lambda s: s.traverse([0, 4, 5, 6, 2]),
    "traverse closed by two directions": lambda s: s.traverse([0, 4, 5, 6]).direction([6, 5], [2, 1]),
    "free stations in a row": lambda s: s.polar(4, [0, 6, 7]).polar(5, [6, 7, 2]),
    "Hansen": lambda s: s.direction(4, [0, 1, 5]).direction(5, [0, 1, 4]),
    "Marek": lambda s: s.direction(4, [0, 3, 5]).direction(5, [1, 2, 4]),
    "directions only": lambda s: s.direction(
        [0, 0, 4, 4, 4, 7, 7, 7, 6, 6, 6], [4, 7, 0, 7, 6, 0, 4, 6, 4, 7, 2]
    ).direction(4, 2),
    "mirror decided by a later point": lambda s: s.distance([4, 4, 5, 5, 4], [0, 1, 1, 2, 5]),
    "braced block of distances": lambda s: s.distance(
        [4, 4, 4, 5, 5, 6, 0, 0, 0, 1, 1, 1, 2, 2, 2], [5, 6, 7, 6, 7, 7, 4, 5, 7, 4, 5, 6, 5, 6, 7]
    ),
    "braced block on single distances": lambda s: s.distance(
        [4, 4, 4, 5, 5, 6, 0, 1, 2, 3], [5, 6, 7, 6, 7, 7, 4, 5, 6, 7]
    ),
    "two points that fix each other": lambda s: s.azimuth([0, 1], [4, 5]).angle([2, 4], [4, 5], [5, 3]).distance(4, 5),
    "vectors": lambda s: s.vector([0, 5], [4, 4]),
    "positions": lambda s: s.position([4, 5]).polar(6, [4, 5, 7]),
}
SPACE_FIGURES = {
    "polar in both faces": lambda s: (
        s.direction(0, [1, 4, 5]).slope(0, [4, 5], 1.5, 2.1).zenith(0, 4, 1.5, 2.1).zenith(0, 5, 1.5, 2.1, face=2)
    ),
    "zenith angle to another target height": lambda s: s.azimuth(3, 7).slope(3, 7, 1.5, 0.1).zenith(3, 7, 1.5, 4.0),
    "zenith angle from the other end": lambda s: s.azimuth(3, 7).slope(3, 7, 1.5, 1.2).zenith(7, 3, 1.6, 1.3),
    "free station": lambda s: s.direction(4, [0, 3, 6]).slope(4, [0, 3, 6], 1.6).zenith(4, [0, 3, 6], 1.6),
    "slope distances and levelling": lambda s: s.slope(6, [0, 1, 2], 1.4, 0.3).level(3, 6),
    "spire": lambda s: s.direction([0, 0, 1, 1], [1, 6, 0, 6]).zenith(0, 6, 1.55),
    "steep zenith angle and levelling": lambda s: s.azimuth(3, 7).zenith(3, 7).level(0, 7),
    "four spheres": lambda s: s.slope(6, [0, 1, 2, 3], 1.4, 0.3),
    "vectors": lambda s: s.vector([0, 5], [4, 4]),
    "positions": lambda s: s.position([4, 5]),
}


@pytest.mark.parametrize("name", PLANE_FIGURES)
def test_plane_figure(name):
    survey = PLANE_FIGURES[name](Survey(FIELD, CONTROL))
    result = survey.located()
    assert survey.errors(result).max() < 0.1
    assert not result.findings
    assert not result.local.any()


@pytest.mark.parametrize("name", SPACE_FIGURES)
def test_figure_in_space(name):
    survey = SPACE_FIGURES[name](Survey(FIELD, CONTROL))
    result = survey.located(heights=True)
    assert survey.errors(result, axes=3).max() < 0.1
    assert not result.local.any()


def test_known_coordinates_stay_and_unwanted_parts_stay_empty():
    survey = Survey(FIELD, CONTROL).vector([0, 1], 4).vector(0, 1)
    result = survey.located()
    assert np.array_equal(result.coordinates[CONTROL], FIELD[CONTROL])
    assert np.isnan(result.coordinates[4, 2])
    assert np.isnan(result.coordinates[5:]).all()


def test_two_distances_are_reported_with_both_solutions():
    result = Survey([[0, 0], [80, 0], [40, 30]], [0, 1], noise=0).distance(2, [0, 1]).located()
    (finding,) = result.findings
    assert (finding.code, finding.points) == ("ambiguous_position", ("P2",))
    assert "east 40.00, north 30.00" in str(finding)
    assert "east 40.00, north -30.00" in str(finding)
    assert np.isnan(result.coordinates[2]).all()


def test_distances_to_points_in_a_line_do_not_decide():
    result = Survey([[0, 0], [80, 0], [200, 0], [40, 30]], [0, 1, 2]).distance(3, [0, 1, 2]).located()
    assert [finding.points for finding in result.findings] == [("P3",)]


def test_distance_network_on_two_known_points_can_be_folded_over():
    survey = Survey(FIELD, [0, 1]).distance([0, 0, 1, 1, 4], [4, 5, 4, 5, 5])
    result = survey.located()
    assert [finding.points for finding in result.findings] == [("P4",), ("P5",)]
    assert np.isnan(result.coordinates[4:]).all()


def test_three_spheres_are_reported():
    result = Survey(FIELD, CONTROL).slope(6, [0, 1, 2]).located(heights=True)
    assert [finding.points for finding in result.findings] == [("P6",)]


def test_points_that_fix_each_other_through_a_triangle_of_angles():
    truth = [[1074, 1112], [2622, 2106], [1469, 1933], [1871, 2855], [516, 2181]]
    survey = Survey(truth, range(3)).angle([1, 0, 2, 4], [2, 4, 4, 3], [3, 2, 3, 2])
    assert survey.errors(survey.located()).max() < 0.2


def test_resection_on_the_danger_circle_gives_nothing():
    bearings = np.array([0, 90, 170, 290]) * GON
    survey = Survey(100 * np.column_stack([np.sin(bearings), np.cos(bearings)]), [0, 1, 2]).direction(3, [0, 1, 2])
    assert np.isnan(survey.located().coordinates[3]).all()


@pytest.mark.parametrize("observe", [lambda s: s.direction(0, [1, 4]), lambda s: s.distance(0, 4)])
def test_one_observation_locates_nothing(observe):
    result = observe(Survey(FIELD, CONTROL)).located()
    assert np.isnan(result.coordinates[4]).all()
    assert not result.findings


def test_block_on_one_known_point_is_attached_there():
    survey = Survey(FIELD, CONTROL).traverse([0, 4, 5, 6]).direction(1, 2).polar(1, 7)
    result = survey.located()
    assert np.flatnonzero(result.local[:, 0]).tolist() == [4, 5, 6]
    assert survey.distortion(result, [0, 4, 5, 6]) < 0.05


def test_free_network_honours_its_azimuth():
    survey = Survey(FIELD).traverse([0, 4, 5, 6]).azimuth(5, 6)
    result = survey.located()
    shift = (result.coordinates - FIELD)[[0, 4, 5, 6], :2]
    assert np.ptp(shift, axis=0).max() < 0.05
    assert np.nanmin(result.coordinates[:, :2], axis=0) == pytest.approx([1000, 1000], abs=0.05)
    assert result.local[[0, 4, 5, 6], 0].all()


def test_islands_keep_apart():
    survey = Survey(FIELD).traverse([0, 1, 2, 3]).traverse([4, 5, 6, 7])
    result = survey.located()
    assert result.coordinates[:4, 0].max() < result.coordinates[4:, 0].min()
    assert max(survey.distortion(result, range(4)), survey.distortion(result, range(4, 8))) < 0.05


def test_free_network_of_slope_distances():
    survey = Survey(FIELD, noise=0.1).slope(*np.triu_indices(8, 1))
    result = survey.located(heights=True)
    assert survey.distortion(result, range(8), axes=3) < 0.05
    assert result.local.all()


def test_free_levelling_starts_at_a_hundred():
    result = Survey(FIELD, noise=0).level([0, 2], [1, 1]).located(plane=False, heights=True)
    assert result.coordinates[:3, 2] == pytest.approx([100, 131, 95])
    assert result.local[:3, 1].all()


def test_rough_sketches_serve_as_known_points():
    survey = Survey(FIELD).polar(4, [0, 1, 2]).distance(5, [0, 1, 2, 3]).direction(6, [0, 1, 2, 3])
    sketch = np.full(FIELD.shape, np.nan)
    sketch[:4] = FIELD[:4] + survey.random.normal(0, 2, (4, 3))
    assert survey.errors(survey.located(known=sketch)).max() < 8
