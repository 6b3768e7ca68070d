"""Gama XML. Expected values follow from the format's manual."""

from math import nan, pi

import pytest
from numpy.testing import assert_allclose

from netadjust.core.model.network import Preferences, Role
from netadjust.core.model.rows import Surface
from netadjust.core.observations.catalogue import KINDS

GON, CC, SECOND = pi / 200, pi / 200e4, pi / 180 / 3600


def gama(body, network=""):
    return (
        f"<gama-local><network {network}><points-observations>\n{body}\n</points-observations></network></gama-local>"
    )


def test_sample(read, sample):
    network = read(sample("network.gkf"))
    points, rows = network.points, network.observations
    assert_allclose(points.coordinates[:2], [[-2000.25, -1000.5, 100], [-2000.25, -1100.5, nan]])
    assert points.role.tolist() == [[Role.FIXED] * 2, [Role.DATUM, Role.NEW], [Role.NEW, Role.UNUSED]]
    assert_allclose(rows.value[:6], [0.0012 * GON, 324003.6 * SECOND, 2000.002, 99.5 * GON, 100.0004 * GON, 0.985])
    assert_allclose(rows.sigma[:6], [10 * CC, 3 * SECOND, 0.008000006, 15 * CC, 14 * CC, 0.001])
    assert (rows.hi[3], rows.ht[3], rows.hi[5], rows.length[5]) == (1.5, 1.3, 0, 250)
    assert network.points_of_rows(4) == ("Mühle", "7", "007")
    assert network.source_of_row(2) == "a, line 13"
    assert network.preferences == Preferences(None, "apriori", 0.99)
    assert (rows.surface == Surface.GRID).all()
    assert network.description.startswith("Invented")


@pytest.mark.parametrize(
    ("axes", "east", "north"),
    [
        *(("ne", 2, 1), ("sw", -2, -1), ("es", 1, -2), ("wn", -1, 2)),
        *(("en", 1, 2), ("nw", -2, 1), ("se", 2, -1), ("ws", -1, -2)),
    ],
)
def test_axes_turn_points_vectors_and_covariances(read, axes, east, north):
    body = """<point id="A" x="1" y="2" fix="xy"/>
    <vectors><vec from="A" to="B" dx="1" dy="2" dz="3"/><cov-mat dim="3" band="1">4 3 9 0 16</cov-mat></vectors>"""
    network = read(gama(body, f'axes-xy="{axes}"'))
    assert network.points.coordinates[0, :2].tolist() == [east, north]
    rows = network.observations
    assert dict(zip((KINDS[code].component for code in rows.kind), rows.value)) == {"de": east, "dn": north, "dh": 3}
    assert_allclose(rows.sigma, [0.002, 0.003, 0.004])
    assert network.blocks[0].rows.tolist() == [[0, 1]]
    assert network.blocks[0].correlation[0, 0, 1] == pytest.approx(0.5 if east * north > 0 else -0.5)


def test_right_handed_angles_are_turned_but_not_zenith_angles(read):
    body = """<obs from="A"><azimuth to="B" val="50"/><z-angle to="B" val="90-00-00"/>
    <cov-mat dim="2" band="1">4 3 9</cov-mat></obs>"""
    network = read(gama(body, 'angles="right-handed"'))
    assert_allclose(network.observations.value, [350 * GON, 100 * GON])
    assert_allclose(network.observations.sigma, [2 * CC, 3 * SECOND])
    assert network.blocks[0].correlation[0, 0, 1] == pytest.approx(-0.5)


def test_points_merge_and_fix_goes_before_adj(read):
    body = """<point id="A" x="1" y="2"/><point id="A" z="3" adj="xyz" fix="xy"/>
    <coordinates><point id="A" x="1.1" y="2.1"/><point id="B" z="5" adj="z"/>
    <cov-mat dim="3" band="0">1 1 1</cov-mat></coordinates><obs><distance from="A" to="C" val="1"/></obs>"""
    network = read(gama(body))
    assert_allclose(network.points.coordinates, [[2, 1, 3], [nan, nan, 5], [nan] * 3])
    assert network.points.role.tolist() == [[Role.FIXED, Role.NEW], [Role.UNUSED, Role.NEW], [Role.UNUSED] * 2]
    assert network.observations.value.tolist() == [1.1, 2.1, 5, 1]


def test_a_point_declared_twice_with_other_values_is_named(read):
    network = read(gama('<point id="A" z="1"/>\n<point id="A" z="2"/>'))
    assert network.points.coordinates[0, 2] == 2
    assert [(finding.code, finding.source) for finding in network.findings] == [("duplicate_id", "a, line 3")]


def test_each_obs_is_a_set_and_a_file_without_points_has_new_ones(read):
    text = gama('<obs from="A"><direction to="B" val="1"/></obs>' * 2)
    network = read(text, text, "station,target,hz,set\nA,B,1,1")
    assert len(set(network.observations.set)) == 5
    assert (network.points.role == Role.NEW).all()


@pytest.mark.parametrize("encoding", ["iso-8859-2", "windows-1250", "cp-1250", "utf-16"])
def test_legacy_encodings_and_obsolete_names(read, encoding):
    text = f"""<?xml version="1.0" encoding="{encoding}"?><!DOCTYPE gama-xml SYSTEM "gama-xml.dtd">
    <gama-xml version="2.0"><network><parameters update-constrained-coordinates="no" angles="360"/>
    <points-observations><obs from="Říš &amp; ž"><angle to="L" rs="R" val="1" stdev="1"/></obs></points-observations>
    </network></gama-xml>"""
    network = read(text.encode(encoding.replace("cp-", "cp")))
    assert network.points_of_rows(0) == ("Říš & ž", "R", "L")
    assert network.preferences.angles == "deg"


@pytest.mark.parametrize(
    ("body", "code"),
    [
        ('<point id="A" x="1,5" y="2"/>', "bad_number"),
        ('<point id="A" x="1"/>', "bad_attribute"),
        ('<point id="A" adj="yes"/>', "bad_attribute"),
        ('<obs from="A"><distance to="B" val="1" stdv="2"/></obs>', "bad_attribute"),
        ('<obs><direction to="B" val="1"/></obs>', "bad_attribute"),
        ('<obs from="A"><distance to="B" val="nan"/></obs>', "bad_number"),
        ('<distance from="A" to="B" val="1"/>', "bad_element"),
        ('<obs from="A"><distance to="B" val="1"/><cov-mat dim="1" band="0">0</cov-mat></obs>', "bad_covariance"),
        ('<obs from="A"><distance to="B" val="1"/><cov-mat dim="1" band="0">1 2</cov-mat></obs>', "bad_covariance"),
        ('<obs><cov-mat dim="999999999" band="99999999">1</cov-mat></obs>', "bad_covariance"),
        ('<point id="A"></obs>', "bad_xml"),
        ("<a>" * 200, "too_large"),
    ],
)
def test_located_errors(errors, body, code):
    assert errors(gama(body)) == [(code, "a, line 2")]


@pytest.mark.parametrize(
    "doctype", ['[<!ENTITY name "text">]', '[<!ENTITY name SYSTEM "other.xml">]', 'SYSTEM "a.dtd"']
)
def test_entities_are_refused(errors, doctype):
    assert errors(f"<!DOCTYPE gama-local {doctype}>" + gama('<point id="A&name;"/>'))[0][0] == "xml_entity"


def test_an_endless_tag_is_refused(errors):
    assert errors(gama(f'<point id="{"x" * 12_000_000}"/>')) == [("too_large", "a, line 2")]
