import numpy as np
import pytest
from csv_input import network_of
from dense import dense_adjustment
from survey import by_id, found, largest_miss, mesh

from netadjust.api import adjust
from netadjust.core.formats.tables import RawTable, read_observations
from netadjust.core.model.builder import NetworkBuilder

HEADER = "type,station,target,backsight,value"
LINE = {"A": (100, 100, "fixed"), "B": (140, 130, "fixed")}  # 50 m long; along is (0.8, 0.6), right is (0.6, -0.8)


def place(result, name):
    return by_id(result.points)[name]["east"], by_id(result.points)[name]["north"]


@pytest.mark.parametrize("off", [0.05, None])
def test_a_measuring_line_matches_the_dense_adjustment(off):
    def make(off):
        survey = mesh(1, 3)
        for number, (east, north) in enumerate([(1030, 2060), (1070, 2040), (1110, 2090)]):
            survey.point(f"M{number}", east, north, off=off)
            for kind in ("chainage", "offset"):
                survey.observe(kind, "P0-0", f"M{number}", "P1-1", sigma=0.01)
        survey.sight("M1", "M0", "M2", kinds=("distance",), sigma=0.01)
        return survey

    survey, dense = make(off), dense_adjustment(make(0.05))
    result = survey.adjust()
    assert result.summary["omega"] == pytest.approx(dense.omega, rel=1e-6)
    np.testing.assert_allclose(result.observations["redundancy"], dense.redundancy_numbers, atol=1e-5)
    assert largest_miss(survey, result) < 0.04


def test_a_field_sketch_locates_its_points(tmp_path):
    """A house front from a measuring line, its back by a right angle, and a stone in the line."""
    rows = [
        "chainage,A,H1,B,10", "offset,A,H1,B,5", "chainage,A,H2,B,22", "offset,A,H2,B,5", "chainage,A,B,B,50.00",
        "tape,H1,H2,,12", "right_angle,H2,H3,H1,", "tape,H2,H3,,9", "tape,H3,B,,31.304952",
        "chainage,A,S,B,35", "collinear,S,B,A,",
    ]  # fmt: skip
    result = adjust(network_of(tmp_path, LINE, [HEADER, *rows]))
    for name, (along, right) in {"H1": (10, 5), "H2": (22, 5), "H3": (22, 14), "S": (35, 0)}.items():
        assert place(result, name) == pytest.approx(
            (100 + 0.8 * along + 0.6 * right, 100 + 0.6 * along - 0.8 * right), abs=1e-5
        )
    assert result.summary["redundancy"] == 3
    assert set(result.observations["sigma"]) == {10}


def test_conditions_have_residuals_in_mm(tmp_path):
    points = {"A": (0, 0, "fixed"), "B": (0, 100, "fixed"), "S": (0.03, 40, "fixed"), "C": (5, 99.98, "fixed")}
    result = adjust(
        network_of(tmp_path, points, [HEADER, "collinear,S,B,A,", "right_angle,B,C,A,", "collinear,S,A,B,"])
    )
    assert result.observations["residual"] == pytest.approx([30, 20, -30], abs=0.05)
    assert result.observations["nv"] == pytest.approx([3, 2, -3], abs=0.005)


def test_a_wrong_tape_measure_is_named(tmp_path):
    survey = mesh(2, 3)
    survey.observe("distance", "P0-1", "P2-1", sigma=0.01).value += 0.1
    survey.rows[-1].type = "tape"
    assert "tape measure P0-1 → P2-1 is off by about +" in str(found(survey.adjust(), "blunder")[0])


def test_a_drawn_line_with_a_value_is_a_tape_measure():
    builder = NetworkBuilder()
    builder.declare(["A", "B"], [[0, 0, np.nan], [30, 40, np.nan]], role=1)
    table = RawTable("tapes", ["value"], [[50.02]], [1], "feature", line_ends=np.array([[[0.0, 0], [30, 40]]]))
    read_observations(builder, table)
    (row,) = adjust(builder.build()).observations.rows()
    assert (row["type"], row["station"], row["target"], row["residual"]) == ("tape", "A", "B", pytest.approx(-20))


def test_a_measuring_line_as_a_field_book(tmp_path):
    result = adjust(network_of(tmp_path, LINE, ["station,backsight,target,Abszisse,Ordinate", "A,B,N,10,-5"]))
    assert place(result, "N") == pytest.approx((105, 110))
