import json
import math
from itertools import combinations

import numpy as np
import pytest
from csv_input import network_of, quantities_of, written
from survey import GON, found, mesh

from netadjust.__main__ import main
from netadjust.api import NetAdjustError, ReadOptions, Settings, best_sights, plan, read_files

TABLE_1 = [  # Kubik's, in gon: the sights, Q_ff, the useless sight, and its exact sector
    ((300, 0), 1.000, 200.00, (170.48, 229.52)),
    ((300, 350), 1.000, 150.00, (131.65, 175.40)),
    ((0, 250), 3.000, 20.48, (5.36, 34.78)),
    ((400 / 3, 300, 350), 0.918, 143.10, (127.53, 162.66)),
]


def intersection(folder, bearings, kind="azimuth"):
    points = {
        f"F{number}": (500 * math.sin(angle * GON), 500 * math.cos(angle * GON), "fixed")
        for number, angle in enumerate([100, *bearings])
    }
    rows = [f"{kind if number > 2 else 'azimuth'},P,F{number},1" for number in range(1, len(points))]
    network = network_of(
        folder, {"P": (0, 0, "new"), **points}, ["type,station,target,sigma", *rows], values_optional=True
    )
    return network, quantities_of(folder, network, "azimuth,P,F0")


def variance(network, quantities):
    return plan(network, quantities=quantities).quantities["sigma"][0] ** 2


@pytest.mark.parametrize(("bearings", "cofactor", "useless", "sector"), TABLE_1)
def test_kubiks_table(bearings, cofactor, useless, sector, tmp_path):
    network, asked = intersection(tmp_path, bearings)
    assert variance(network, asked) == pytest.approx(cofactor, abs=0.0005)
    sectors = [row for row in best_sights(network, asked, "P").rows() if row["sector"] == "useless"]
    found_sectors = sorted((row["start"], row["bearing"], row["end"]) for row in sectors)
    for half, angles in zip((0, 200), found_sectors):
        expected = np.array([sector[0], useless, sector[1]]) + half
        np.testing.assert_allclose((np.array(angles) - expected + 200) % 400 - 200, 0, atol=0.0051)


@pytest.mark.parametrize("kind", ["azimuth", "distance"])
def test_the_best_sector_gives_what_it_promises(kind, tmp_path):
    network, asked = intersection(tmp_path, (0, 250))
    before = variance(network, asked)
    best = next(row for row in best_sights(network, asked, "P", kind=kind, sigma=1).rows() if row["sector"] == "best")

    def gain(bearing):
        return 1 - variance(*intersection(tmp_path, (0, 250, bearing), kind)) / before

    assert gain(best["bearing"]) == pytest.approx(best["gain"])
    assert max(gain(best["bearing"] + step) for step in (-1, 1)) < best["gain"]
    assert [gain(best[edge]) for edge in ("start", "end")] == pytest.approx([0.9 * best["gain"]] * 2)


def test_a_plan_predicts_the_a_priori_result():
    survey = mesh(1, 3, space=True, kinds=("direction", "slope_distance", "zenith"), off=0.0)
    adjusted = survey.adjust(scaled_by="apriori", tolerance_mm=2)
    for row in survey.rows:
        row.value = math.nan
    planned = plan(survey.network(), Settings(tolerance_mm=2))
    for table, fields in (
        ("points", ("ell_a", "s_height", "conf_a")),
        ("observations", ("redundancy", "mdb", "effect")),
    ):
        for field in fields:
            np.testing.assert_allclose(getattr(planned, table)[field], getattr(adjusted, table)[field], rtol=1e-3)
    assert list(planned.points["status"]) == list(adjusted.points["status"])
    assert all(np.isnan(planned.observations[field]).all() for field in ("value", "residual", "nv"))
    assert (planned.summary["global_test"], planned.summary["sigma0_ratio"]) == ("none", None)


POINTS = {"A": (0, 0, "fixed"), "B": (400, 0, "fixed"), "C": (400, 400, "fixed"), "S": (30, 380, "new")}
POINTS.update({"M": (150, 200, "new"), "N": (230, 260, "new")})
PLANNED = ["A,B,1", "A,M,1", "B,A,1", "B,N,1", "A,S,1"]
CANDIDATES = ["A,N", "B,M", "C,B", "C,M", "C,N", "S,A", "S,M", "S,N", "M,N"]


def sketch(folder, required, chosen=None, planned=PLANNED):
    rows = [f"{sight},0" for sight in CANDIDATES] if chosen is None else [f"{sight},1" for sight in chosen]
    network = network_of(folder, POINTS, ["station,target,enabled", *planned, *rows], values_optional=True)
    return network, quantities_of(folder, network, f"distance,M,N,,{required},front")


def planned(*arguments, **more):
    network, asked = sketch(*arguments, **more)
    return plan(network, quantities=asked)


def test_gains_are_what_adding_the_sight_really_gives(tmp_path):
    result = planned(tmp_path, "")
    before = planned(tmp_path, "", []).quantities["sigma"][0]
    assert list(result.candidates["rank"]) == list(range(1, 10))
    assert np.all(np.diff(result.candidates["gain"]) <= 0)
    for row in result.candidates.rows():
        after = planned(tmp_path, "", [f"{row['station']},{row['target']}"]).quantities["sigma"][0]
        assert (row["s_before"], row["s_after"], row["gain"]) == pytest.approx(
            (before, after, 1 - after / before), abs=1e-6
        )


@pytest.mark.parametrize(("base", "required"), [(PLANNED, 1.6), ([], 1.9)])
def test_the_proposal_meets_the_target_and_needs_each_of_its_sights(base, required, tmp_path):
    def sound(result):
        used = result.observations.take(~np.isin(result.observations["status"], ["unused", "disabled"]))
        return result.quantities["sigma"][0] <= required and used["redundancy"].min() >= 0.1

    def trial(chosen):
        try:
            result = planned(tmp_path, required, chosen, base)
        except NetAdjustError:
            return False
        return sound(result) and not result.summary["defect"]

    result = planned(tmp_path, required, planned=base)
    chosen = [f"{row['station']},{row['target']}" for row in result.candidates.rows() if row["status"] == "proposed"]
    assert sound(result)
    assert trial(chosen)
    assert not any(trial(list(fewer)) for fewer in combinations(chosen, len(chosen) - 1))
    assert str(result.verdict[0]).startswith("PLAN IS SOUND")


def test_the_proposal_serves_the_requirement_that_is_missed(tmp_path):
    """Three heights have 2.83 mm each, and only M needs better: 2 mm. One run from A achieves that.

    The runs to N and O gain more over all three heights, but M would need both of them.
    """
    points = ["id,east,north,height,role", "A,0,0,10,fixed", "M,100,0,11,new", "N,0,100,12,new", "O,90,80,9,new"]
    runs = [f"height_difference,A,{name},4,1" for name in "MMNNOO"]
    runs += ["height_difference,M,N,2,0", "height_difference,A,M,2.5,0", "height_difference,M,O,2,0"]
    files = [
        written(tmp_path, "points.csv", points),
        written(tmp_path, "runs.csv", ["type,station,target,sigma,enabled", *runs]),
    ]
    network = read_files(files, ReadOptions(values_optional=True))
    required = [f"height_difference,A,{name},,{sigma}" for name, sigma in (("M", 2), ("N", 10), ("O", 10))]
    result = plan(network, quantities=quantities_of(tmp_path, network, *required))
    proposed = {(row["station"], row["target"]) for row in result.candidates.rows() if row["status"] == "proposed"}
    assert proposed == {("A", "M")}
    assert list(result.quantities["sigma"]) == pytest.approx([(2 / 4**2 + 1 / 2.5**2) ** -0.5, 8**0.5, 8**0.5])


def test_it_says_when_no_choice_meets_the_target(tmp_path):
    result = planned(tmp_path, 0.5)
    best = planned(tmp_path, 0.5, CANDIDATES).quantities["sigma"][0]
    assert f"reach {best:.2f}" in str(found(result, "target_unreachable")[0])
    assert set(result.candidates["status"]) == {"spare"}
    assert str(result.verdict[0]).startswith("PLAN FALLS SHORT")


def test_a_point_without_a_position_cannot_be_planned(tmp_path):
    with pytest.raises(NetAdjustError, match="Point X has no position"):
        plan(network_of(tmp_path, POINTS, ["station,target", "A,X"], values_optional=True))


def test_on_the_command_line(tmp_path):
    expected = planned(tmp_path, 1.6)
    files = [str(tmp_path / name) for name in ("points.csv", "observations0.csv")]
    asked = written(tmp_path, "asked.csv", ["name,type,station,target,sigma", "front,distance,M,N,1.6"])
    assert main(["adjust", *files, "--plan", "--quantities", str(asked), "--json", str(tmp_path / "plan.json")]) == 0
    result = json.loads((tmp_path / "plan.json").read_bytes())
    assert result["quantities"][0]["sigma"] == pytest.approx(expected.quantities["sigma"][0], abs=1e-6)
    assert sum(row["share"] for row in result["influence"]) == pytest.approx(1, abs=1e-4)
