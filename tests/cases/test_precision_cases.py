"""Small jobs whose standard deviations must not shrink by chance. Expected values are the simulated truth."""

import math
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from survey import by_id, found

from netadjust.api import Settings, adjust, read_files

SAMPLES = Path(__file__).with_name("samples")
GAMA_RUNS = """<gama-local><network>{parameters}<points-observations>
<point id="A" z="10" fix="z"/><point id="N" adj="z"/>
<height-differences><dh from="A" to="N" val="1.000" stdev="2"/><dh from="A" to="N" val="1.001" stdev="2"/>
</height-differences></points-observations></network></gama-local>"""


def stations(**settings):
    return adjust(read_files(sorted((SAMPLES / "variance-components-overconfident").iterdir())), Settings(**settings))


def tapes(observations="obs_plus_AB.csv", **settings):
    folder = SAMPLES / "green-uncontrolled"
    return adjust(read_files([folder / "points.csv", folder / observations]), Settings(**settings))


def test_small_groups_do_not_make_a_point_look_precise():
    """All standard deviations are right, but the job fails the global test by chance."""
    result = stations(apply_variance_components=True)
    point, apriori = by_id(result.points)["N2"], by_id(stations(scaled_by="apriori").points)["N2"]
    assert point["s_east"] > apriori["s_east"]
    assert abs(point["east"] - 3140) * 1000 < 3 * point["s_east"]


def test_the_table_shows_the_factors_that_were_applied():
    result = stations(apply_variance_components=True)
    rows = {(row["group"], row["type"]): row for row in result.variance_components.rows()}
    assert len(rows) == 8
    for observation in result.observations.rows():
        row, given = rows[observation["group"], observation["type"]], {"mgon": 1, "mm": 2}[observation["unit"]]
        assert row["status"] == "applied"
        assert (row["factor"] * given, row["sigma"]) == approx((observation["sigma"],) * 2)
    said = " ".join(str(finding.message) for finding in found(result, "variance_applied"))
    assert all(f"multiplied by {row['factor']:.2f}" in said for row in rows.values())


def test_a_tape_between_control_points_does_not_scale_new_points_down():
    result, without = tapes(), tapes("obs.csv")
    for field in ("s_east", "s_north", "ell_a"):
        np.testing.assert_allclose(result.points[field], without.points[field])
    assert (result.summary["redundancy"], result.summary["scaled_by"]) == (1, "apriori")
    assert result.summary["sigma0_ratio"] == approx(0.2)  # 2 mm off, with σ = 10 mm
    assert "not scaled down" in str(found(result, "low_redundancy")[0].message)
    assert not str(result.verdict[0]).startswith("PASSED")


def test_the_confidence_ellipse_is_no_smaller_than_either_scaling_makes_it():
    sizes = [by_id(tapes(scaled_by=each).points)["D"]["conf_a"] for each in (None, "apriori", "aposteriori")]
    assert sizes[0] == approx(max(sizes[1:]))


def test_a_posteriori_on_request_scales_down_and_says_by_how_much():
    result = tapes(scaled_by="aposteriori")
    assert by_id(result.points)["D"]["s_point"] == approx(0.2 * by_id(tapes("obs.csv").points)["D"]["s_point"])
    (finding,) = found(result, "low_redundancy")
    assert finding.severity == "warning"
    assert "scaled down to 20 %" in str(finding.message)


@pytest.mark.parametrize("parameters", ["", '<parameters sigma-act="aposteriori"/>'])
def test_a_gama_file_is_scaled_as_gama_does(tmp_path, parameters):
    """The mean of two runs that differ by 1 mm has an a posteriori σ of 0.5 mm."""
    (tmp_path / "runs.gkf").write_text(GAMA_RUNS.format(parameters=parameters))
    assert by_id(adjust(read_files([tmp_path / "runs.gkf"])).points)["N"]["s_height"] == approx(0.5)


def test_a_factor_that_is_not_applied_is_named():
    result = tapes(apply_variance_components=True)
    (finding,) = found(result, "variance_not_applied")
    assert finding.severity == "warning"
    assert "tape" in str(finding.message)
    assert list(result.observations["sigma"]) == approx([10] * 5)
    assert math.isnan(result.variance_components["factor"][0])
