"""Set means of readings with unequal standard deviations, against a dense adjustment of the readings."""

import numpy as np
import pytest
from csv_input import written
from pytest import approx

from netadjust.api import NetAdjustError, Settings, adjust, read_files

POINTS = ["id,east,north,height,role", "S,0,0,0,fixed", "A,0,100,0,fixed", "B,100,0,0,fixed", "C,0,-100,0,fixed"]


def adjusted(folder, rows):
    book = written(
        folder, "book.csv", ["type,station,target,value,sigma", *((kind, "S", *rest) for kind, *rest in rows)]
    )
    return adjust(read_files([written(folder, "points.csv", POINTS), book]), Settings())


@pytest.mark.parametrize("targets", ["A", "AB", "ABC"])
def test_unequal_faces_give_the_mean_and_sigma_with_the_index_error_unknown(tmp_path, targets):
    readings = [
        ("A", 1, 100.0031, 1),
        ("A", -1, 300.0052, 4),
        ("B", 1, 100.0024, 2),
        ("B", -1, 300.0017, 1),
        ("C", 1, 100.0018, 1),
        ("C", -1, 300.0025, 1),
    ]
    readings = [reading for reading in readings if reading[0] in targets]
    result = adjusted(tmp_path, [("zenith", target, value, sigma) for target, _, value, sigma in readings])
    design = np.array([[*(target == each for each in targets), face] for target, face, _, _ in readings], float)
    in_face_1 = np.array([value if face > 0 else 400 - value for _, face, value, _ in readings])
    weight = np.diag([sigma**-2.0 for *_, sigma in readings])
    cofactors = np.linalg.inv(design.T @ weight @ design)
    assert list(result.observations["value"]) == approx((cofactors @ design.T @ weight @ in_face_1)[:-1], abs=1e-9)
    assert list(result.observations["sigma"]) == approx(np.sqrt(np.diag(cofactors))[:-1])


def test_a_rough_round_counts_little_and_does_not_shift_the_others(tmp_path):
    rounds = ((0, 1, (0, 100, 200)), (50, 10, (0.003, 100, 199.994)))
    rows = [
        ("direction", target, (zero + value + half) % 400, sigma)
        for zero, sigma, values in rounds
        for half in (0, 200)
        for target, value in zip("ABC", values)
    ]
    means = adjusted(tmp_path, rows).observations["value"]
    assert (means[1] - means[0]) % 400 == approx(100 - 0.003 / 101, abs=1e-9)
    assert (means[2] - means[0]) % 400 == approx(200 - 0.009 / 101, abs=1e-9)


FACES = [("direction", "A", 0, 1), ("direction", "A", 200, 1), ("direction", "B", 100, 1), ("direction", "B", 300, 1)]


@pytest.mark.parametrize("order", [1, -1])
def test_a_reading_without_sigma_weighs_as_the_model_says(tmp_path, order):
    result = adjusted(tmp_path, [*FACES, *[("distance", "A", 100, ""), ("distance", "A", 100.04, 30)][::order]])
    *_, mean = result.observations.rows()
    weights = np.array([2.2, 30]) ** -2.0
    assert (mean["value"], mean["sigma"]) == approx(
        (100 + 0.04 * weights[1] / weights.sum(), weights.sum() ** -0.5), abs=1e-4
    )


def test_a_rough_reading_does_not_hide_that_precise_ones_disagree(tmp_path):
    rows = [("distance", "A", value, sigma) for value, sigma in ((100, 1), (100.03, 30), (100.06, 1))]
    assert "faces_disagree" in [finding.code for finding in adjusted(tmp_path, [*FACES, *rows]).findings]


def test_a_sigma_of_zero_in_a_set_is_an_error(tmp_path):
    with pytest.raises(NetAdjustError, match="line 7: The standard deviation"):
        adjusted(tmp_path, [*FACES, ("distance", "A", 100, 1), ("distance", "A", 100.001, 0)])


def test_a_direction_without_sigma_or_distance_weighs_as_its_other_face(tmp_path):
    rows = [("direction", "A", 0, 6.4), ("direction", "A", 200.006, ""), *FACES[2:]]
    first, _ = adjusted(tmp_path, rows).observations.rows()
    assert (first["value"], first["sigma"]) == approx((0.003, 6.4 / 2**0.5))
