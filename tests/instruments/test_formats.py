"""Each format on small simulated files, with values worked out from the raw lines."""

import random
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from netadjust.core.model.findings import NetAdjustError
from netadjust.core.model.network import Role
from netadjust.core.model.rows import Surface
from netadjust.core.workflows.adjust import adjust

SAMPLES = Path(__file__).with_name("samples")
FT = 0.3048
SIGHT = "21.322+05000000 22.322+10000000 31..00+00010000"


def sample(name):
    return (SAMPLES / name).read_text()


def said(network, code):
    return [str(finding) for finding in network.findings if finding.code == code]


@pytest.mark.parametrize(
    ("word", "name", "expected"),
    [
        ("21.322+12345678", "direction", 123.45678),
        ("21.323+09000000", "direction", 100),
        ("21.324+04030000", "direction", 45),
        ("21.325+16000000", "direction", 100),
        ("21.322-10000000", "direction", 300),
        ("32..00+00012345", "distance", 12.345),
        ("32..01+00012345", "distance", 12.345 * FT),
        ("32..06+00012345", "distance", 1.2345),
        ("32..07+00012345", "distance", 1.2345 * FT),
        ("32..08+00012345", "distance", 0.12345),
        ("32..00+0012.345", "distance", 12.345),
    ],
)
@pytest.mark.parametrize("star", [None, "*", ""])
def test_gsi_units(read, at_line, word, name, expected, star):
    words = ["110001+000000P1", word]
    line = " ".join(words) if star is None else star + " ".join(f"{it[:7]}00000000{it[7:]}" for it in words)
    assert at_line(read(line), 1)[name] == approx(expected, abs=1e-9)


@pytest.mark.parametrize(
    "text",
    [
        f"410001+00000002 42....+000000S1 43....+00001550\n110002+000000P1 {SIGHT}",
        f"410001+00000021 42....+000000S1 43....+0001.550\n110002+000000P1 {SIGHT}",
        f"110001+000000S1 84..10+00001000 85..10+00002000 86..10+00000300 88..10+00001550\n110002+000000P1 {SIGHT}",
        f"110001+000000S1 88..10+00001550\n110002+000000P1 {SIGHT}",
        f"16....+000000S1 88..10+00001550\n110002+000000P1 {SIGHT}",
        f"!\n110002+000000P1 {SIGHT} 16....+000000S1 88..10+00001550",
        "110001+000000S1 81..10+00001000 82..10+00002000\n"
        f"110002+000000P1 {SIGHT} 84..10+00001000 85..10+00002000 88..10+00001550",
    ],
)
def test_gsi_stations(read, at_line, text):
    expected = {"direction": 50, "zenith": 100, "slope_distance": 10, "station": "S1", "target": "P1", "hi": 1.55}
    assert at_line(read(text), 2) == approx({**expected, "ht": 0})


def test_unnamed_stations_and_sets_of_two_files_stay_apart(read):
    network = read(f"110001+000000P1 {SIGHT}", f"110001+000000P1 {SIGHT}")
    assert len(set(network.observations.station)) == len(set(network.observations.set)) == 2
    assert len(said(network, "station_assumed")) == 2


def test_a_zero_distance_is_not_measured(read, at_line):
    found = at_line(read("110001+000000P1 21.322+05000000 22.322+09900000 31..00+00000000"), 1)
    assert "slope_distance" not in found
    assert found["zenith"] == approx(99)


def test_sdr2x_in_feet(read, at_line):
    network = read(sample("survey.sdr"))
    expected = {"station": "1", "target": "3", "hi": 5 * FT, "ht": 4.5 * FT, "slope_distance": 328.084 * FT}
    assert at_line(network, 6) == approx({**expected, "direction": 1000 / 9, "zenith": 100})
    assert at_line(network, 5)["direction"] == approx(100 / 9)  # the circle on the backsight, not its azimuth
    assert network.points.coordinates[network.points.ids.index("1")] == approx([2000 * FT, 1000 * FT, 100 * FT])
    assert (network.points.role == Role.NEW).all()
    assert (network.preferences.angles, *set(network.observations.surface)) == ("deg", Surface.GROUND)


def test_sdr_angles_left_and_from_the_horizon(read, at_line):
    instrument = f"01NM:{'':44}32{'':20}-30.000"
    text = sample("survey.sdr").replace("121111", "211112").replace("13NMSimulated data", instrument)
    network = read(text)
    assert [at_line(network, 6)[name] for name in ("direction", "zenith")] == approx([300, 10])
    assert "-30.000" in said(network, "correction_not_applied")[0]


def test_m5_free_station(read, at_line):
    network = read(sample("survey.m5"))
    expected = {"station": "100", "target": "12", "hi": 1.6, "ht": 1.3, "slope_distance": 60}
    assert at_line(network, 5) == approx({**expected, "direction": 150, "zenith": 99})
    assert [at_line(network, 9)[it] for it in ("direction", "distance", "height_difference")] == approx(
        [100, 30.48, FT]
    )
    assert len(set(network.observations.set)) == 1


def test_rw5_ways_to_state_an_angle(read, at_line):
    network = read(sample("survey.rw5"))
    assert [at_line(network, line)["direction"] for line in range(5, 12)] == approx([0, 50, 350, 210, 190, 100, 150])
    assert at_line(network, 7)["zenith"] == approx(90)
    assert [at_line(network, 8)[it] for it in ("distance", "height_difference", "hi", "ht")] == [30, 1.25, 1.5, 1.8]
    (skipped,) = (it for it in network.findings if it.code == "records_skipped" and it.severity == "warning")
    assert "“GPS”" in str(skipped)
    assert "line 12" in str(skipped)


def test_nikon_in_us_feet_from_the_horizon(read, at_line):
    network = read(sample("survey.raw"))
    expected = {"station": "1", "target": "3", "hi": 1.2, "ht": 1.2, "slope_distance": 120}
    assert at_line(network, 9) == approx({**expected, "direction": 150, "zenith": 99})
    assert at_line(network, 12) == approx({**expected, "direction": 350, "zenith": 301})
    assert at_line(network, 10)["slope_distance"] == approx(12)
    assert at_line(network, 8)["direction"] == approx(50)
    assert not at_line(network, 11)
    assert network.points.coordinates[0] == approx([1200, 0, 12])


def test_landxml(read, at_line):
    network = read(sample("survey.xml"))
    expected = {"station": "A", "target": "C", "hi": 5 * FT, "ht": 6 * FT, "slope_distance": 100 * FT}
    assert at_line(network, 11) == approx({**expected, "direction": 45, "zenith": 90})
    assert at_line(network, 10)["target"] == "B"
    assert not at_line(network, 13)
    assert not at_line(network, 14)
    assert [at_line(network, 17)[it] for it in ("target", "azimuth", "distance")] == approx(["A", 201, 200 * FT])
    assert network.points.coordinates[0] == approx([2000 * FT, 1000 * FT, 100 * FT])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("110001+000000P1 81..00+00001000 82..00+00002000", "coordinates of 1 points, but no measurements"),
        ("00NMSDR33 V04-04.02     01-Jan-26 00:00 111111\n13NMnote", "None of the 2 records"),
        ("110001+000000P1 21.322+0500", "line 1: “21.322.0500” is not a complete GSI word"),
        ("110001+000000P1 21.324+01075000", "line 1: .* not an angle in degrees"),
        ("OC,OP1,N 1,E 2,EL3\nSS,OP1,FP2,AR1,ZE90,SD5", "line 1: No mode record"),
    ],
)
def test_errors_say_where_and_why(read, text, words):
    with pytest.raises(NetAdjustError, match=words):
        read(text)


def stored(**points):
    words = "110001+{:0>8} 81..00+{:08d} 82..00+{:08d}\n"
    return "".join(words.format(name, east * 1000, north * 1000) for name, (east, north) in points.items())


def test_stored_coordinates_that_fit_place_the_network(read):
    result = adjust(read(sample("survey.gsi"), stored(S1=(500, 500), S2=(0, 0), P1=(550, 550))))
    s2 = result.points.take(result.points["id"] == "S2")
    assert (s2["east"][0], s2["north"][0]) == approx((500, 600), abs=0.001)
    assert [it.points for it in result.findings if it.code == "stored_dropped"] == [("S2",)]


def test_mirrored_coordinates_are_not_used(read):
    network = read(sample("survey.gsi"), stored(S1=(500, 500), S2=(600, 500), P1=(550, 550)))
    assert said(network, "stored_mirrored")
    assert np.isnan(network.points.coordinates).all()


def test_stored_coordinates_yield_to_control_in_another_frame(read):
    control = "id,east,north,role\nS1,32000,5000,fixed\nS2,32000,5100,fixed\n"
    network = read(sample("survey.gsi"), stored(S1=(500, 500), S2=(500, 600), P1=(550, 550)), control)
    assert np.isnan(network.points.coordinates[network.points.ids.index("P1")]).all()
    assert network.points.coordinates[network.points.ids.index("S2"), 1] == 5100


@pytest.mark.parametrize("name", sorted(path.name for path in SAMPLES.iterdir()))
def test_a_damaged_file_gives_a_network_or_a_located_error(read, name):
    original, chance, errors = sample(name), random.Random(name), []
    for _ in range(120):
        text = original
        for _ in range(chance.randint(1, 3)):
            at, lines = chance.randrange(len(text)), text.splitlines(keepends=True)
            chance.shuffle(lines)
            text = chance.choice(
                [
                    text[:at] + chance.choice("0123456789.,-+ |\nex*é") + text[at + 1 :],
                    text[:at] + chance.choice("0123456789") + text[at + 1 :],
                    text[: at + 1] + text[at + chance.randint(2, 40) :],
                    text[: at + 1],
                    text + "".join(lines[:3]),
                ]
            )
        try:
            assert np.isfinite(read(text).observations.value).all()
        except NetAdjustError as error:
            errors += [finding for finding in error.findings if finding.severity == "error"]
    assert errors
    assert all(finding.source.startswith("file1.txt") for finding in errors)
