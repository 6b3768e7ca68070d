"""Kubik (1966): coefficients and losses against really changing and dropping observations."""

import math
from dataclasses import replace

import numpy as np
import pytest
from csv_input import network_of, quantities_of, written
from survey import GON, Survey, found, mesh

from netadjust.api import NetAdjustError, Settings, adjust, read_files
from netadjust.core.model.quantities import Parcel, Quantities

ASKED = ["distance,P0-1,P2-1", "azimuth,P1-0,P1-2", "angle,P1-1,P2-1,P0-1", "position,,P1-2", "chainage,P0-0,P1-1,P2-1"]


def derived(survey, folder, asked=ASKED, **settings):
    network = survey.network()
    return adjust(network, Settings(**settings), quantities=quantities_of(folder, network, *asked))


def influence_of(result, row):
    return result.influence.take(result.influence["source"] == f"observations, line {row + 2}")


@pytest.mark.parametrize("free", [False, True])
def test_coefficients_and_losses_are_what_really_happens(free, tmp_path):
    survey = mesh(1, 3)
    survey.correlate(survey.rows[10:13])
    before = derived(survey, tmp_path, free=free)
    known = before.quantities["status"] != "undetermined"
    assert list(known) == [True] * 5 + [False, True]  # the position's height
    for number in (0, 11, 31, 44):
        row, listed = survey.rows[number], influence_of(before, number)
        row.value += 0.01 * GON / 10 if row.type == "direction" else 0.001
        change = (derived(survey, tmp_path, free=free).quantities["value"] - before.quantities["value"])[known] * 1000
        row.value -= 0.01 * GON / 10 if row.type == "direction" else 0.001
        np.testing.assert_allclose(listed["coeff"], change, atol=2e-4)
        dropped = survey.rows[10:13] if number == 11 else [row]
        for one in dropped:
            one.enabled = False
        growth = (derived(survey, tmp_path, free=free).quantities["sigma"] / before.quantities["sigma"])[known] - 1
        for one in dropped:
            one.enabled = True
        np.testing.assert_allclose(listed["loss"], growth, atol=2e-5)
    np.testing.assert_allclose(np.bincount(before.influence["_quantity"], before.influence["share"])[known], 1)
    dependent = before.quantities["name"][before.quantities["status"] == "datum_dependent"]
    assert list(dependent) == (["azimuth P1-0-P1-2", "east P1-2", "north P1-2"] if free else [])


def test_an_observed_quantity_has_the_precision_of_its_adjusted_observation(tmp_path):
    survey = mesh(2, 3)
    result = derived(survey, tmp_path, ["distance,P1-1,P2-1,,,boundary"])
    (quantity,), number = result.quantities.rows(), survey.index(survey.find("distance", "P1-1", "P2-1"))
    observation = list(result.observations.rows())[number]
    assert (quantity["value"], quantity["s_post"]) == pytest.approx(
        (observation["adjusted"], observation["s_adjusted"])
    )
    assert influence_of(result, number)["coeff"] == pytest.approx([1 - observation["redundancy"]])
    assert set(result.influence["quantity"]) == {"boundary"}


def test_verdicts(tmp_path):
    survey = mesh(3, 3)
    survey.point("X", 900, 1900)
    survey.point("Y", 1300, 2300)
    needed = survey.sight("P1-0", "X")
    idle = survey.sight("P2-2", "Y")
    result = derived(survey, tmp_path, ["distance,X,P0-1"])
    verdicts = {
        row: influence_of(result, survey.index(rows[1]))["verdict"][0] for row, rows in (("X", needed), ("Y", idle))
    }
    assert verdicts == {"X": "essential", "Y": "independent"}
    influence = derived(survey, tmp_path, ["distance,P2-1,P0-1"], weak_loss=0.01).influence
    assert set(influence["verdict"][influence["loss"] > 0.01]) == {"relevant"}
    assert set(influence["verdict"][(influence["loss"] > 0) & (influence["loss"] < 0.01)]) == {"weak"}


def test_differences_add_nothing_to_a_sum(tmp_path):
    """§3.2: n values and their successive differences. As heights, the sum is that of n quantities."""
    rows = [f"height_difference,O,H{number},{number + 0.003 * (-1) ** number},1" for number in range(5)]
    rows += [f"height_difference,H{number},H{number + 1},1.002,1" for number in range(4)]
    files = (
        written(tmp_path, "p.csv", ["id,height,role", "O,0,fixed"]),
        written(tmp_path, "o.csv", ["type,station,target,value,sigma", *rows]),
    )
    network = read_files(files)
    asked = quantities_of(tmp_path, network, *(f"height_difference,O,H{number}" for number in range(5)))
    influence = adjust(network, quantities=asked).influence
    np.testing.assert_allclose(np.bincount(influence["_row"], influence["coeff"]), [1] * 5 + [0] * 4, atol=1e-12)


def shoelace(corners):
    east, north = (np.array(corners) - corners[0]).T
    return abs(east @ np.roll(north, -1) - north @ np.roll(east, -1)) / 2


def test_area_precision_agrees_with_a_simulation():
    outer, hole = ["P0-0", "P1-0", "P2-0", "P2-1", "P1-2", "P0-1"], ["P1-1", "A", "B"]

    def simulated(seed):
        survey = mesh(4, 3, corner=(32_500_000, 5_800_000), noise=0.0)
        for name, step in (("A", (20, 0, 0)), ("B", (0, -20, 0))):
            survey.point(name, *(survey.truth["P1-1"] + step), off=0.02)
            survey.sight("P1-0", name)
        rng = np.random.default_rng(seed)
        for row in survey.rows:
            row.value += rng.normal() * row.sigma
        rings = [[np.array([survey.given[name][:2] for name in ring])] for ring in (outer, hole)]
        result = adjust(survey.network(), quantities=Quantities(parcels=(Parcel("17/2", *rings),)))
        true = [shoelace([survey.truth[name][:2] for name in ring]) for ring in (outer, hole)]
        return result, result.quantities["value"][0] - (true[0] - true[1])

    results, errors = zip(*map(simulated, range(300)))
    sigma, influence = results[0].quantities["sigma"][0], results[0].influence
    assert np.std(errors) == pytest.approx(sigma, rel=3 / math.sqrt(2 * 300))
    assert abs(np.mean(errors)) < 3 * sigma / math.sqrt(300)
    assert (len(influence), influence["type"][-1], influence["share"].sum()) == (11, "rest", pytest.approx(1))


def test_an_area_in_square_feet(tmp_path):
    """A right triangle with legs of 300 and 400 ft. Only the longer is uncertain, by 5 mm."""
    points = {"A": (0, 0, "fixed"), "B": (300, 0, "fixed"), "N": (0, 400, "new")}
    sights = ["type,station,target,value,sigma", "azimuth,A,N,0,1", "distance,A,N,400,5"]
    network = network_of(tmp_path, points, sights, length_unit="ft")
    parcel = Parcel("lot", [np.array([place[:2] for place in points.values()]) * 0.3048])
    (row,) = adjust(network, Settings(length_unit="ft"), quantities=Quantities(parcels=(parcel,))).quantities.rows()
    assert (row["value"], row["sigma"]) == pytest.approx((300 * 400 / 2, 300 / 2 * 0.005 / 0.3048))
    assert row["unit"] == "ft2"


def test_corners_off_the_network_are_pointed_out():
    survey = mesh(5, 3)
    on = np.array([survey.given[name][:2] for name in ("P0-1", "P1-1", "P1-2")])
    parcels = (Parcel("part", [np.vstack([on, [900, 2300]])]), Parcel("off", [on + 3]))
    result = adjust(survey.network(), quantities=Quantities(parcels=parcels))
    assert list(result.quantities["status"]) == ["ok", "undetermined"]
    assert "part" in str(found(result, "corners_off_network")[0])
    assert (
        adjust(survey.network(), quantities=replace(Quantities(parcels=parcels), snap=5.0)).quantities["status"][1]
        == "ok"
    )


@pytest.mark.parametrize(("line", "text"), [("distance,P0-0,Q", "no point Q"), ("direction,P0-0,P1-1", "azimuth")])
def test_a_bad_quantity_is_named_by_line(line, text, tmp_path):
    with pytest.raises(NetAdjustError, match=f"quantities.csv, line 2: .*{text}"):
        derived(mesh(6, 3), tmp_path, [line])


def test_a_quantity_between_fixed_points_depends_on_nothing(tmp_path):
    survey = Survey()
    for name, east in (("A", 0), ("B", 100)):
        survey.point(name, east, 0, role="fixed")
    survey.observe("distance", "A", "B")
    result = derived(survey, tmp_path, ["distance,A,B"])
    assert (result.quantities["sigma"][0], result.influence["verdict"][0]) == (0, "independent")
