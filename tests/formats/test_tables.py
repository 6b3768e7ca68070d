"""What the columns of a table mean."""

from math import nan, pi

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from netadjust.core.formats import ReadOptions, parse_columns
from netadjust.core.model.findings import NetAdjustError
from netadjust.core.model.network import Role
from netadjust.core.observations.catalogue import KINDS

GON, SECOND = pi / 200, pi / 180 / 3600
ROWS = "type,station,target,value,sigma\n"


def kinds(network):
    return [KINDS[code].component or KINDS[code].name for code in network.observations.kind]


def said(network, code):
    return [str(finding) for finding in network.findings if finding.code == code]


def test_points(read, sample):
    points = read(sample("points.csv")).points
    assert points.ids == ["Mühle", "007", "7", "Église 2"]
    assert points.coordinates[0].tolist() == [32512345.678, 5612345.125, 101.25]
    assert np.isnan(points.coordinates[3]).all()
    assert points.role[:, 0].tolist() == [Role.FIXED, Role.WEIGHTED, Role.DATUM, Role.NEW]
    assert_allclose(points.sigma[1], [0.005, 0.005, 0.0085])
    assert points.line[:, 0].tolist() == [2, 3, 4, 5]


def test_one_observation_to_a_row(read, sample):
    network = read(sample("observations.csv"))
    rows = network.observations
    assert kinds(network)[1:] == ["direction", "angle", "distance", "slope_distance", "zenith", "height_difference"]
    assert_allclose(rows.value[2:], [50.0004 * GON, 1414.2136, 100.008, 99.3634 * GON, -1.25])
    assert_allclose(rows.sigma[2:], [0.0007 * GON, 0.0025, 0.002, nan, nan])
    assert network.points_of_rows(2) == ("007", "7", "Mühle")
    assert (rows.hi[4], rows.ht[4], rows.length[6]) == (1.55, 1.3, 120)
    assert np.flatnonzero(~rows.enabled).tolist() == [4]
    assert (network.labels[rows.set[0]], network.labels[rows.group[6]]) == ("1", "level")


def test_field_book(read, sample):
    network = read(sample("field_book.csv"))
    assert kinds(network)[3:7] == ["direction", "zenith", "slope_distance", "direction"]
    assert network.observations.line.tolist() == [2, 2, 2, 3, 3, 3, 4, 5, 5, 5]
    assert_allclose(network.observations.value[:3], [100.0012 * GON, 99.3634 * GON, 100.008])


def test_field_book_sigmas(read, errors):
    rows = read("from,to,hz,distance,s_hz,s_distance\nA,B,1,2,3,4").observations
    assert_allclose(rows.sigma, [0.003 * GON, 0.004])
    assert errors("from,to,hz,hd,sigma\nA,B,1,2,3") == [("ambiguous_sigma", "a, line 2")]


@pytest.mark.parametrize(
    ("columns", "counted"),
    [
        ("v,sd,hd,dh", ["zenith", "slope_distance"]),
        ("v,hd,dh", ["zenith", "distance"]),
        ("sd,hd,dh", ["distance", "height_difference"]),
        ("sd,dh", ["slope_distance", "height_difference"]),
    ],
)
def test_derived_values_stay_but_do_not_count(read, columns, counted):
    count = len(columns.split(","))
    network = read(f"station,target,{columns}\nA,B" + ",10" * count)
    assert len(network.observations) == count
    assert [kind for kind, on in zip(kinds(network), network.observations.enabled) if on] == counted
    assert bool(said(network, "derived_values")) == (count > 2)


@pytest.mark.parametrize(("column", "heights"), [("dh", (0, 0)), ("vd", (1.5, 2))])
def test_dh_is_from_mark_to_mark_and_vd_from_the_instrument(read, column, heights):
    network = read(f"station,target,{column},hi,ht\nA,B,1,1.5,2")
    assert (network.observations.hi[0], network.observations.ht[0]) == heights
    assert said(network, "dh_with_heights")


def test_station_named_once_above_its_sights(read, errors):
    network = read("station,hi,target,sd\nS,1.5,,\n,,A,10\n,,B,20\nT,1.6,A,30\n,,B,40")
    assert network.points.names(network.observations.station) == ("S", "S", "T", "T")
    assert network.observations.hi.tolist() == [1.5, 1.5, 1.6, 1.6]
    assert errors("station,target,sd\nS,A,1\nS,B,2\n,A,3\n,B,4")[0] == ("missing_point", "a, line 4")


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("station,target,sd,ht\nA,B,10,1.3\nA,C,10,", "missing_height"),
        ("station,target,hz\nA,B,1\nB,A,2\nA,C,3", "station_revisited"),
        ("station,target,backsight,hz\nA,B,C,1", "backsight_ignored"),
        ("type,station,target,hz,hd\ndirection,A,B,1,2\ndistance,A,B,,2", "unread_value"),
        ("type,station,target,value,unit\ndirection,A,B,1,deg", "unit_column"),
    ],
)
def test_doubts_are_voiced(read, text, code):
    assert said(read(text), code)


@pytest.mark.parametrize(
    "text",
    [
        "Art;Standpunkt;Zielpunkt;Messwert;Standardabweichung\nSchrägstrecke;A;B;12,5;2",
        "TYP;VON;NACH;WERT;StdAbw\nschraegstrecke;A;B;12,5;2",
        "Type;De;À;Valeur;Écart-type\ndistance inclinée;A;B;12,5;2",
        "kind,From,To,Value [m],SD\nSlope Distance,A,B,12.5,2",
        "Station,Point visé,Distance inclinée (km),s_sd_m\nA,B,0.0125,0.002",
        "station,target,sd,s_sd\n,,[mm],[cm]\nA,B,12500,0.2",
    ],
)
def test_other_words_and_units(read, text):
    network = read(text)
    assert kinds(network) == ["slope_distance"]
    assert network.points_of_rows(0) == ("A", "B")
    assert_allclose([network.observations.value[0], network.observations.sigma[0]], [12.5, 0.002])


@pytest.mark.parametrize(
    "text",
    [
        "Punktnummer;Hochwert;Rechtswert;Höhe;Punktart\nP;2;1;3;Festpunkt",
        "N°;E;N;Altitude;Rôle\nP;1;2;3;fixe",
        "name,easting,northing,z,fixed\nP,1,2,3,yes",
    ],
)
def test_other_words_for_points(read, text):
    points = read(text).points
    assert (points.ids, points.coordinates.tolist(), points.role.tolist()) == (["P"], [[1, 2, 3]], [[Role.FIXED] * 2])


def test_the_log_names_taken_and_ignored_columns(read):
    assert said(read("Punkt,east,north,Bemerkung\nP,1,2,alt"), "columns") == [
        "a: Columns read: Punkt → id, east, north. Columns ignored: Bemerkung."
    ]


def test_x_and_y_are_never_guessed(read, errors):
    text = "id,x,y\nP,5600000,500000"
    assert errors(text) == [("ambiguous_axes", "a")]
    assert errors(text, crs="EPSG:3857") == [("ambiguous_axes", "a")]
    for choice in ({"crs": "EPSG:25832"}, {"columns": parse_columns("east=Y; north=X")}):
        assert read(text, **choice).points.coordinates[0, :2].tolist() == [500000, 5600000]


def test_mapping_by_hand(read, errors):
    network = read("a,b,c,sd\nA,B,5,9", columns=parse_columns("station=a, target=b; hd=c; sd="))
    assert kinds(network) == ["distance"]
    assert errors("id,east,north\nP,1,2", columns={"eest": "east"}) == [("bad_setting", "a")]
    with pytest.raises(NetAdjustError, match="east=Y"):
        parse_columns("east")


@pytest.mark.parametrize(
    "text", ["12-34-56.7", "12°34'56.7\"", "12° 34′ 56,7″", "12 34 56.7", "12:34:56.7", "12°34.945'"]
)
@pytest.mark.parametrize("unit", ["dms", "deg"])
def test_degrees_minutes_seconds(read, text, unit):
    rows = read(f"type;station;target;value;sigma\ndirection;A;B;{text};3", angles=unit).observations
    assert_allclose([rows.value[0], rows.sigma[0]], [45296.7 * SECOND, 3 * SECOND], rtol=1e-14)


@pytest.mark.parametrize(
    ("text", "seconds"), [("12.34567", 45296.7), ("12.3", 45000), ("-0.0030", -30), ("-0-00-30", -30)]
)
def test_packed_degrees(read, text, seconds):
    rows = read(f"{ROWS}direction,A,B,{text},", angles="dms", packed_dms=True).observations
    assert rows.value[0] == pytest.approx(seconds * SECOND, rel=1e-14)


@pytest.mark.parametrize(
    ("text", "choices", "code"),
    [
        ("12.34567", {"angles": "dms"}, "ambiguous_angle"),
        ("12.7", {"angles": "dms", "packed_dms": True}, "bad_number"),
        ("12-64-00", {"angles": "dms"}, "bad_number"),
        ("12-34-56", {}, "angle_unit"),
    ],
)
def test_doubtful_angles(errors, text, choices, code):
    assert errors(f"{ROWS}direction,A,B,{text},", **choices) == [(code, "a, line 2")]


@pytest.mark.parametrize(
    ("columns", "cells"),
    [
        ("s_de,s_dn,s_dh,corr_en,corr_nh", "2,3,4,0.5,-0.25"),
        ("s_east,s_north,s_height,cov_de_dn,cov_dh_dn", "2,3,4,3,-3"),
        ("cov_ee,cov_nn,cov_hh [m²],cov_en,cov_nh", "4,9,16e-6,3,-3"),
    ],
)
def test_vectors(read, columns, cells):
    network = read(f"station,target,de,dn,dh,{columns}\nA,B,1,2,3,{cells}\nA,C,4,5,,{cells}")
    assert kinds(network) == ["de", "dn", "dh", "de", "dn"]
    assert network.observations.value.tolist() == [1, 2, 3, 4, 5]
    assert_allclose(network.observations.sigma[:3], [0.002, 0.003, 0.004])
    plane, space = sorted(network.blocks, key=lambda blocks: blocks.rows.size)
    assert (plane.rows.tolist(), space.rows.tolist()) == ([[3, 4]], [[0, 1, 2]])
    assert_allclose(space.correlation[0], [[1, 0.5, 0], [0.5, 1, -0.25], [0, -0.25, 1]])


def test_positions(read):
    network = read("type,point,east,north,height,sigma,s_height,ht\nposition,P,1,2,3,10,20,2")
    assert kinds(network) == ["east", "north", "height"]
    assert network.points.names(network.observations.target) == ("P",) * 3
    assert_allclose(network.observations.sigma, [0.01, 0.01, 0.02])
    assert network.observations.ht.tolist() == [0, 0, 2]


def test_blocks_of_any_size(read, errors):
    text = "station,target,hd,block,corr\nA,B,1,k,\nA,C,1,,\nA,D,1,k,0.1\nA,E,1,k,0.2 -0.3"
    (blocks,) = read(text).blocks
    assert blocks.rows.tolist() == [[0, 2, 3]]
    assert_array_equal(blocks.correlation[0], [[1, 0.1, 0.2], [0.1, 1, -0.3], [0.2, -0.3, 1]])
    assert errors(text + " 0.4") == [("bad_covariance", "a, line 5")]


def test_a_long_table_keeps_its_order_and_correlations(read, monkeypatch):
    monkeypatch.setattr("netadjust.core.formats.tables.handover.ROWS_AT_ONCE", 2)
    network = read("station,target,hd,de,dn,corr_en\nA,B,1,,,\nA,B,,2,3,0.1\n,,,,,\nA,C,4,,,\nA,C,,5,6,0.2\nA,D,7,,,")
    assert network.observations.value.tolist() == [1, 2, 3, 4, 5, 6, 7]
    assert network.blocks[0].rows.tolist() == [[1, 2], [4, 5]]
    assert network.blocks[0].correlation[:, 0, 1].tolist() == [0.1, 0.2]


def test_rows_without_values(read, errors):
    text = f"{ROWS}distance,A,B,,2\nvector,A,B,,"
    assert errors(text) == [("missing_value", "a, line 2"), ("missing_value", "a, line 3")]
    for planned, expected in (
        (text, ["distance", "de", "dn", "dh"]),
        ("from,to,hz,hd\nA,B,,", ["direction", "distance"]),
    ):
        network = read(planned, values_optional=True)
        assert kinds(network) == expected
        assert np.isnan(network.observations.value).all()


def test_the_engine_judges_sigmas(read):
    assert read(f"{ROWS}distance,A,A,1,0\ndistance,A,B,1,-2").observations.sigma.tolist() == [0, -0.002]


def test_all_errors_come_together(errors):
    text = f"{ROWS}distance,A,B,1O.5,\ndistanse,A,B,1,\ndistance,A,,1,\n,A,B,1,\ndistance,A,B,1e999,"
    assert sorted(errors(text), key=lambda error: error[1]) == [
        ("bad_number", "a, line 2"),
        ("unknown_type", "a, line 3"),
        ("missing_point", "a, line 4"),
        ("missing_type", "a, line 5"),
        ("bad_number", "a, line 6"),
    ]
    many = errors(ROWS + "distance,A,B,x,\n" * 1000)
    assert (len(many), many[-1][0]) == (51, "too_many_errors")


@pytest.mark.parametrize(
    ("text", "code", "source"),
    [
        ("id,east,north,role\nP,1,2,fxed", "unknown_role", "a, line 2"),
        ("id,east,north,role\nP,,,fixed", "missing_coordinate", "a, line 2"),
        ("id,east,north\nP,1,", "missing_coordinate", "a, line 2"),
        ("id,east,north\n,1,2", "missing_id", "a, line 2"),
        ("id,east,north\nP,1,2\nP,1,3", "duplicate_id", "a, line 3"),
        ("id,east,height\nP,1,2", "missing_column", "a"),
        ("id,easting,rechtswert,north\nP,1,2,3", "ambiguous_column", "a"),
        ("from,to,dh,distance\nA,B,1,200", "ambiguous_column", "a"),
        ("station,target,value\nA,B,1", "missing_column", "a"),
        ("type,station,target,value\nangle,A,B,1", "missing_column", "a"),
        ("station,target,de,dn,cov_ee\nA,B,1,2,0", "bad_covariance", "a, line 2"),
        ("station,target,de,dn,cov_en\nA,B,1,2,1", "bad_covariance", "a, line 2"),
    ],
)
def test_located_errors(errors, text, code, source):
    assert errors(text) == [(code, source)]


@pytest.mark.parametrize("choices", [{"angles": "rad"}, {"packed_dms": True}, {"encoding": "hex"}, {"decimal": ";"}])
def test_bad_options(choices):
    with pytest.raises(NetAdjustError):
        ReadOptions(**choices)
