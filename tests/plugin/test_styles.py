"""Which of the legend's entries draw which features."""

import pytest
from qgis.core import QgsExpressionContextUtils, QgsRenderContext
from qgis_layers import SCRATCH, memory_layer, run

from netadjust.core.observations.catalogue import KINDS
from netadjust.core.observations.conditions import COLLINEAR
from netadjust.plugin.styles.local_grid import zoom_by_width
from netadjust.plugin.styles.observations import MARKS, style_observations
from netadjust.plugin.styles.points import style_points


def drawn_as(layer):
    """Return each feature with the titles of the rules that draw it."""
    renderer, context = layer.renderer().clone(), QgsRenderContext()
    context.expressionContext().appendScopes(QgsExpressionContextUtils.globalProjectLayerScopes(layer))
    titles = {item.ruleKey(): item.label() for item in renderer.legendSymbolItems()}
    renderer.startRender(context, layer.fields())
    drawn = []
    for feature in layer.getFeatures():
        context.expressionContext().setFeature(feature)
        keys = renderer.legendKeysForFeature(feature, context)
        drawn.append((feature, [title for key, title in titles.items() if key in keys]))
    renderer.stopRender(context)
    return drawn


@pytest.mark.parametrize(
    ("status", "nv", "title"),
    [
        ("ok", -1.9, "Passed"),
        ("ok", -2.1, "Passed, test value above 2"),
        ("suspect", 5.0, "Suspect"),
        ("rejected", 5.0, "Rejected"),
        ("uncontrolled", None, "Uncontrolled"),
        ("disabled", 9.0, "Switched off"),
        ("unused", None, "Unused"),
    ],
)
def test_an_observation_is_drawn_once(status, nv, title):
    records = [("distance", *test, "LineString (0 0, 1 1)") for test in ((status, nv), ("ok", 0.0))]
    layer = memory_layer("type status nv", records, "LineString")
    style_observations(layer)
    assert drawn_as(layer)[0][1] == [title]


def test_every_mark_belongs_to_a_type_and_the_usual_types_have_one():
    released = {kind.name for kind in KINDS[: KINDS.index(COLLINEAR) + 1]}
    assert released - MARKS.keys() == {"position"}
    assert MARKS.keys() <= {kind.name for kind in KINDS}


def test_points_are_drawn_by_role_and_ringed_by_status(example):
    layer = run(**example, ADJUSTED_POINTS=SCRATCH)["ADJUSTED_POINTS"]
    titles = {feature["id"]: titles for feature, titles in drawn_as(layer)}
    assert [titles[name] for name in ("TP1", "101", "215")] == [
        ["Fixed control"],
        ["New point"],
        ["New point", "Uncontrolled"],
    ]


def test_ellipses_beyond_the_tolerance_stand_out(example):
    drawn = drawn_as(run(**example, OUTLIERS=1, TOLERANCE_MM=5, ELLIPSES=SCRATCH)["ELLIPSES"])
    assert {(feature["conf_a"] > 5, titles == ["Beyond the tolerance"]) for feature, titles in drawn} == {
        (True, True),
        (False, False),
    }


@pytest.mark.parametrize(("width", "shown"), [(100, ["New point"]), (10_000, [])])
def test_in_a_local_grid_the_width_of_the_map_decides_on_detail(width, shown):
    layer = memory_layer("id role status", [("N", "new", "ok", "Point (0 0)")], "Point")
    style_points(layer, detail_scale=1000)
    zoom_by_width(layer)
    QgsExpressionContextUtils.setLayerVariable(layer, "map_extent_width", width)
    assert drawn_as(layer)[0][1] == shown
    assert not any(rule.dependsOnScale() for rule in layer.renderer().rootRule().children())
