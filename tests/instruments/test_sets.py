"""Faces and rounds, on simulated field books."""

import math
import random

import numpy as np
import pytest
from pytest import approx

from netadjust.core.model.settings import CompletedSettings
from netadjust.core.preparation.sets.reduction import reduce_sets
from netadjust.core.workflows.adjust import adjust

TARGETS = {"A": (399.9995, 99.0, 80.0), "B": (120.0, 80.0, 150.0), "C": (230.0, 104.0, 60.0), "D": (310.0, 100.0, 90.0)}
COLLIMATION, INDEX = 0.003, -0.002
THERE_AND_BACK = "A B C D d c b a"  # small letters are face II


def sight(letter, zero=0.0, hit=None, zeniths=True):
    hz, v, sd = TARGETS[hit or letter.upper()]
    lever = 1 / math.sin(v * math.pi / 200) if zeniths else 1
    hz, v = (hz + COLLIMATION * lever, v) if letter.isupper() else (hz + 200 - COLLIMATION * lever, 400 - v)
    return ["S", letter.upper(), (hz + zero) % 400, v + INDEX if zeniths else "", sd]


def rounds(order, zeros=(0.0,), **options):
    return [sight(letter, zero, **options) for zero in zeros for letter in order.split()]


def book(rows, header="station,target,hz,v,sd"):
    return "\n".join([header, *(",".join(map(str, row)) for row in rows)])


def reduced(read, rows):
    return reduce_sets(read(book(rows)), CompletedSettings())


def column(sets, kind, name="mean"):
    own = sets.table.take(sets.table["type"] == kind)
    return dict(zip(own["target"], own[name]))


def assert_true(sets, zeniths=True):
    assert column(sets, "direction") == approx({name: it[0] for name, it in TARGETS.items()}, abs=1e-8)
    assert column(sets, "slope_distance") == approx({name: it[2] for name, it in TARGETS.items()}, abs=1e-9)
    if zeniths:
        assert column(sets, "zenith") == approx({name: it[1] for name, it in TARGETS.items()}, abs=1e-8)


def disputes(sets):
    return [finding for finding in sets.network.findings if finding.code == "faces_disagree"]


@pytest.mark.parametrize("order", [THERE_AND_BACK, "A a B b C c D d", "A a b B C c d D", "A B C D A a d c b a"])
@pytest.mark.parametrize("zeros", [(0,), (0, 0, 0), (0, 66.7, 133.3), (0, 0.02), (0, 200)])
def test_means_and_instrument_errors(read, order, zeros):
    sets = reduced(read, rounds(order, zeros))
    assert_true(sets)
    assert len(sets.network.observations) == 12
    assert not disputes(sets)
    assert (sets.table["collim"][0], sets.table["index"][0]) == approx((3, -2), abs=1e-5)
    assert sets.table["readings"].sum() == 3 * len(order.split()) * len(zeros)


@pytest.mark.parametrize("order", [THERE_AND_BACK, "A a B b C c D d"])
@pytest.mark.parametrize("zeros", [(0,), (0, 0), (0, 100)])
def test_faces_without_zenith_angles(read, order, zeros):
    sets = reduced(read, rounds(order, zeros, zeniths=False))
    assert_true(sets, zeniths=False)
    assert sets.table["collim"][0] == approx(3, abs=1e-5)


def test_single_faces_and_incomplete_rounds(read):
    assert_true(reduced(read, rounds("A B C c b a") + rounds("B C d c b", [50])))


def test_scatter_follows_the_textbook_formula_for_complete_rounds(read):
    chance = random.Random(1)
    noise = np.array([[chance.gauss(0, 0.0004) for _ in TARGETS] for _ in range(5)])
    rows = [
        f"09F1   1{at + 2:4d}{'':20}{100 * at + 10 * turn + 5 + noise[turn, at]:10.6f}" for turn, at in np.ndindex(5, 4)
    ]
    sets = reduce_sets(read("\n".join(["00NMSDR20     V03-05    01-Jan-26 00:00 211111", *rows])), CompletedSettings())
    noise = noise.round(6)
    residuals = noise - noise.mean(axis=0) - noise.mean(axis=1)[:, None] + noise.mean()
    pooled = math.sqrt((residuals**2).sum() / (4 * 3)) * 1000
    assert math.sqrt(np.mean(sets.table["s_reading"] ** 2)) == approx(pooled)
    assert sets.table["s_mean"] == approx(sets.table["s_reading"] / math.sqrt(5))
    assert np.isnan(sets.network.observations.sigma).all()  # the instrument model weighs the means


@pytest.mark.parametrize("zeros", [(0, 0), (0, 100), (0, 50, 100)])
@pytest.mark.parametrize("place", range(16))
def test_other_rounds_outvote_any_wrong_reading(read, zeros, place):
    rows = rounds(THERE_AND_BACK, zeros)
    rows[place][2] += 1.5
    sets = reduced(read, rows)
    assert_true(sets)
    assert [finding.source for finding in disputes(sets)] == [f"file1.txt, line {place + 2}"]
    assert set(sets.network.observations.line[~sets.network.observations.enabled]) == {place + 2}


def test_a_face_on_another_target_of_the_set_is_named(read):
    rows = rounds(THERE_AND_BACK)
    rows[6] = sight("b", hit="C")
    sets = reduced(read, rows)
    assert_true(sets)
    (finding,) = disputes(sets)
    assert "face II in file1.txt, line 8, where it fits the target C" in str(finding)


def test_two_faces_that_nothing_decides_are_both_disabled(read):
    rows = rounds(THERE_AND_BACK)
    rows[6][2] += 0.5
    observations = reduced(read, rows).network.observations
    assert set(observations.line[~observations.enabled]) == {3, 8}


def test_the_network_tells_the_wrong_face(read):
    rows = rounds(THERE_AND_BACK)
    rows[6][2] += 0.5
    points = ["id,east,north,height,role", "S,0,0,0,fixed"]
    for name, (hz, v, sd) in TARGETS.items():
        hz, v = hz * math.pi / 200, v * math.pi / 200
        points.append(
            f"{name},{sd * math.sin(v) * math.sin(hz)},{sd * math.sin(v) * math.cos(hz)},{sd * math.cos(v)},fixed"
        )
    result = adjust(read(book(rows), "\n".join(points)))
    assert [finding.source for finding in result.findings if finding.code == "wrong_face"] == ["file1.txt, line 8"]


def test_other_target_heights_are_not_averaged(read):
    rows = [["S", "A", 0, 99, 80, 1.3], ["S", "A", 200, 301.4, 80.01, 1.8]]
    sets = reduce_sets(read(book(rows, "station,target,hz,v,sd,ht")), CompletedSettings())
    assert list(sets.table["mean"]) == approx([0, 99, 80, 98.6, 80.01])


def test_given_sigmas_are_propagated(read):
    sets = reduce_sets(
        read(book([["S", "A", 0, 2], ["S", "A", 200, 2]], "station,target,hz,s_hz")), CompletedSettings()
    )
    assert sets.network.observations.sigma == approx([math.sqrt(2) * math.pi / 200_000])


def test_tables_in_one_face_and_gama_files_stay_as_they_are(read):
    gama = """<gama-local><network><points-observations><obs from="S"><z-angle to="A" val="99" stdev="5"/>
        <z-angle to="A" val="301" stdev="5"/></obs></points-observations></network></gama-local>"""
    for network in (read(book(rounds("A B A B"))), read(gama)):
        assert reduce_sets(network, CompletedSettings()).network is network


def test_sights_that_share_a_line_are_told_apart(read):
    element = '<RawObservation horizAngle="{2}" zenithAngle="{3}" slopeDistance="{4}">'
    element += '<TargetPoint name="{1}"/></RawObservation>'
    sights = "".join(element.format(*row) for row in rounds("A a B b C c D d"))
    units = '<Units><Metric linearUnit="meter" angularUnit="grads"/></Units>'
    text = f'<LandXML>{units}<InstrumentSetup id="1" stationName="S">{sights}</InstrumentSetup></LandXML>'
    assert_true(reduce_sets(read(text), CompletedSettings()))


def test_no_wrong_reading_reaches_a_mean(read):
    """Noisy sets of every shape, each with one gross error: a mean may be missing, but never wrong."""
    chance, lost = random.Random(4), 0
    for _ in range(400):
        left = list("ABCD"[: chance.randint(2, 4)])
        right = [name.lower() for name in left]
        order = chance.choice([left + right[::-1], left + right, [it for pair in zip(left, right) for it in pair]])
        step = chance.choice([0, 0.01, 50])
        rows = rounds(" ".join(order), [step * turn for turn in range(chance.randint(1, 3))])
        for row in rows:
            row[2] += chance.gauss(0, 0.0005)
        chance.choice(rows)[2] += chance.choice([-1, 1]) * chance.choice([0.04, 0.07, 1, 50, 150])
        sets = reduced(read, rows)
        assert disputes(sets), rows
        errors = np.array([mean - TARGETS[name][0] for name, mean in column(sets, "direction").items()])
        lost += np.isnan(errors).sum()
        errors = (errors[np.isfinite(errors)] + 200) % 400 - 200
        assert not len(errors) or np.ptp(errors) < 0.004, rows
    assert lost < 200  # a third of the sets have one round, where nothing tells the wrong face
