"""Tables, the map, and the answers about points."""

import numpy as np
import pytest
from qgis.core import QgsCoordinateReferenceSystem, QgsProcessingModelAlgorithm, QgsProcessingModelOutput
from qgis.core import QgsProcessingModelChildAlgorithm as Child
from qgis.core import QgsProcessingModelChildParameterSource as Value
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QTextDocument
from qgis.PyQt.QtWidgets import QLabel
from qgis_layers import SCRATCH, by_id, memory_layer, rows, run

from netadjust.core.model.table import Table, text_column
from netadjust.ui.columns import OBSERVATIONS, ranked_observations
from netadjust.ui.table_model import TableModel


def column(model, field):
    place = [each.field for each in model.columns].index(field)
    return [model.text(row, place) for row in range(model.rowCount())]


def test_sorting_and_filtering():
    columns = {
        "type": text_column(["distance", "direction", "distance", "zenith"]),
        "station": text_column(["P10", "p9", "P100", "A"]),
        "nv": np.array([1.0, np.nan, -2.5, 0.3]),
        "status": text_column(["ok", "uncontrolled", "ok", "rejected"]),
    }
    model = TableModel(OBSERVATIONS)
    model.show(ranked_observations(Table(columns)))
    assert column(model, "station") == ["A", "P100", "P10", "p9"]
    model.sort(1)
    assert column(model, "station") == ["A", "p9", "P10", "P100"]
    model.sort(3, Qt.SortOrder.DescendingOrder)
    assert column(model, "nv") == ["-2.5", "1.0", "0.3", ""]
    model.filter("p1 DIST")
    assert column(model, "station") == ["P100", "P10"]
    model.filter("p", "uncontrolled")
    assert column(model, "station") == ["p9"]


def test_the_map_selects_rows_even_if_filtered_out(office, example):
    office.adjust(**example)
    page = office.dock.observations
    page.search.setText("TP1")
    page.status.activated.emit(0)
    assert set(column(page.view.rows, "target")) == {"TP1"}
    office.layer("RESIDUALS").selectByExpression("station = '108'")
    stations = office.review.shown.observations["station"]
    assert page.view.selected().tolist() == np.flatnonzero(stations == "108").tolist()
    page.view.sort_by("redundancy")
    assert page.view.selected().tolist() == np.flatnonzero(stations == "108").tolist()


def test_clicks_on_a_map_in_another_crs(office, example):
    office.adjust(**example)
    office.canvas.setDestinationCrs(QgsCoordinateReferenceSystem("EPSG:4326"))
    office.dock.observations.view.selectRow(0)
    points, explorer = office.layer("ADJUSTED_POINTS"), office.controller.explorer
    first, second = (
        office.canvas.mapSettings().layerToMapCoordinates(points, by_id(points)[name]["geometry"].asPoint())
        for name in ("103", "106")
    )
    assert office.canvas.extent().contains(first)
    assert office.canvas.extent().height() < 0.01
    explorer.tool.clicked.emit(first + (second - first) * 0.7)
    assert {(each["station"], each["target"]) for each in office.layer("RESIDUALS").selectedFeatures()} == {
        ("103", "106"),
        ("106", "103"),
    }
    explorer.tool.clicked.emit(first)
    office.settle()
    assert {ray["station"] for ray in office.dock.abstract.figure.rays} == {"102", "104", "106", "108"}
    for place in (first, second):
        explorer.pair_tool.clicked.emit(place)
    office.settle()
    pairs = rows(run(**example, RELATIVE_ELLIPSES=SCRATCH)["RELATIVE_ELLIPSES"])
    pair = next(row for row in pairs if {row["station"], row["target"]} == {"103", "106"})
    assert "Distance: {length:.4f} m, σ = {s_along:.1f} mm".format(**pair) in office.dock.distance.text.text()
    assert office.dock.distance.view.rows.table["share"].sum() == pytest.approx(100)
    office.dock.close()
    assert not explorer.map.bands


def test_fixed_points_have_an_abstract_and_a_distance(office, example):
    office.adjust(**example)
    for names in (("BM1",), ("TP1", "TP2")):
        office.controller.explorer.ask(names)
        office.settle()
        office.dock.grab()
    assert "σ = 0.0 mm" in office.dock.distance.text.text()
    assert (office.notice, office.dock.abstract.title.text()) == ("", "Point BM1")
    assert office.dock.histogram.plot.counts.sum() == np.isfinite(office.review.shown.observations["nv"]).sum()


def test_names_stay_text_in_a_levelling_without_positions(office):
    names = ["<b>A</b>", "=1+'\"&amp;", "<img src=x>{0}"]
    points = memory_layer("id height role", [(names[0], 10.0, "fixed")], name="<i>points</i>")
    legs = [(0, 1, 1.0), (1, 2, 1.0), (2, 0, -2.0), (0, 1, 1.001), (1, 2, 1.05), (0, 2, 2.001)]
    sights = [("height_difference", names[start], names[end], rise) for start, end, rise in legs]
    office.adjust(POINTS=points, OBSERVATIONS=memory_layer("type station target value", sights))
    office.switch_worst()
    office.review.set_view("precision")
    for asked in (names[1:2], names[1:]):
        office.controller.explorer.ask(tuple(asked))
        office.settle()
    assert f"{names[1]} → {names[2]}" in office.dock.verdict.detail.text()
    assert "Height difference: 1.000" in office.dock.distance.text.text()
    assert {label.textFormat() for label in office.dock.widget().findChildren(QLabel)} == {Qt.TextFormat.PlainText}
    model, tip = office.dock.points.view.rows, QTextDocument()
    for row, name in enumerate(column(model, "id")):
        tip.setHtml(model.data(model.index(row, 0), Qt.ItemDataRole.ToolTipRole))
        assert tip.toPlainText() == name
    assert sorted(column(model, "id")) == sorted(names)


def test_a_model_does_not_open_the_dock(office, example):
    child, output, model = Child("netadjust:adjust"), QgsProcessingModelOutput("out"), QgsProcessingModelAlgorithm("m")
    child.setChildId("adjust")
    for name, layer in example.items():
        child.addParameterSources(name, [Value.fromStaticValue(layer.id())])
    output.setChildId("adjust")
    output.setChildOutputName("RESIDUALS")
    child.setModelOutputs({"out": output})
    model.addChildAlgorithm(child)
    model.updateDestinationParameters()
    office.adjust(outputs=[model.destinationParameterDefinitions()[0].name()], algorithm=model)
    assert (office.verdict, office.dock.isVisible()) == ("FAILED", False)


def test_the_verdict_tells_how_many_suspects_chance_gives(office, example):
    office.adjust(**example, ALPHA0=0.05)
    assert office.dock.verdict.now[4].text().endswith("(by chance about 7)")  # of 141 observations
