"""The dock with the result of the example, used by mouse and keyboard."""

import math

import numpy as np
import pytest
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QLocale, QPoint, Qt
from qgis.PyQt.QtGui import QColor, QKeySequence
from qgis.PyQt.QtTest import QSignalSpy, QTest
from qgis.PyQt.QtWidgets import QApplication, QStyledItemDelegate, QStyleOptionViewItem

from netadjust.core.model.colours import BLUE, BROWN, RED
from netadjust.core.model.findings import Message
from netadjust.plugin.review.figures import figures_of, findings_of
from netadjust.ui.columns import ranked_observations, ranked_points
from netadjust.ui.dock import ReviewDock

GON = math.pi / 200
Key, Modifier = Qt.Key, Qt.KeyboardModifier


@pytest.fixture
def dock(result):
    dock = ReviewDock()
    dock.show_runs(["observations"], 0)
    dock.show_notice("")
    dock.show_activity(None)
    dock.verdict.show_figures(figures_of(result), None, "")
    dock.observations.show_table(ranked_observations(result.observations))
    dock.points.show_table(ranked_points(result.points))
    dock.findings.show_findings(findings_of(result))
    dock.histogram.show_values(result.observations["nv"], result.summary["critical_value"])
    dock.resize(640, 760)
    dock.show()
    assert QTest.qWaitForWindowExposed(dock)
    yield dock
    sip.delete(dock)


def open_page(dock, page):
    dock.tabs.setCurrentWidget(page)
    QApplication.processEvents()


def click(widget, place, modifier=Modifier.NoModifier):
    QTest.mouseClick(widget, Qt.MouseButton.LeftButton, modifier, place)


def column_of(view, field):
    return [column.field for column in view.rows.columns].index(field)


def cell(view, row, field):
    return view.rows.index(row, column_of(view, field))


def texts(view, field):
    return [cell(view, row, field).data().strip() for row in range(view.rows.rowCount())]


def click_cell(view, row, field, modifier=Modifier.NoModifier):
    click(view.viewport(), view.visualRect(cell(view, row, field)).center(), modifier)


def click_header(view, field):
    header, column = view.horizontalHeader(), column_of(view, field)
    middle = header.sectionViewportPosition(column) + header.sectionSize(column) // 2
    click(header.viewport(), QPoint(middle, header.height() // 2))


def pixels_of(widget, colour, tolerance=0):
    """Return x and y of what the widget paints in this colour."""
    picture, wanted = widget.grab().toImage(), QColor(colour).getRgb()
    rows = [[picture.pixelColor(x, y).getRgb() for x in range(picture.width())] for y in range(picture.height())]
    return np.argwhere(np.abs(np.subtract(rows, wanted)).max(axis=2) <= tolerance)[:, ::-1]


def test_the_verdict_gives_the_figures_before_and_after_a_step(dock, adjustment, result):
    assert dock.verdict.headline.text().startswith("FAILED")
    assert [label.text() for label in dock.verdict.now[1:5]] == ["failed", "1.35", "141 / 69", "1"]
    assert len(pixels_of(dock.verdict, RED)) > 50
    blunder = np.flatnonzero(result.observations["status"] == "suspect").tolist()
    mended = adjustment.again(adjustment.switch(blunder, on=False)).result()
    dock.verdict.show_figures(figures_of(mended), figures_of(result), "")
    assert [labels[3].text() for labels in (dock.verdict.before, dock.verdict.now)] == ["141 / 69", "140 / 68"]
    assert dock.verdict.before[3].isVisible()
    assert not len(pixels_of(dock.verdict, RED))


def test_progress_takes_the_place_of_the_commands(dock):
    dock.show_activity(Message("Adjusting"))
    cancelled = QSignalSpy(dock.cancel.clicked)
    click(dock.cancel, dock.cancel.rect().center())
    assert (dock.again.isVisible(), dock.progress.isVisible(), len(cancelled)) == (False, True, 1)


def test_the_blunder_comes_first_and_is_tinted(dock):
    view = dock.observations.view
    first = [texts(view, field)[0] for field in ("type", "station", "target", "status")]
    assert first == ["distance", "103", "106", "Suspect"]
    picture = view.viewport().grab().toImage()
    suspect, passed = (picture.pixelColor(view.visualRect(cell(view, row, "type")).topRight()) for row in (0, 1))
    assert suspect.red() > suspect.green() + 20
    assert passed.red() == passed.green()


def test_numbers_stand_to_the_right_and_follow_the_locale(dock, result):
    view, option = dock.observations.view, QStyleOptionViewItem()
    QStyledItemDelegate().initStyleOption(option, cell(view, 0, "nv"))
    assert option.displayAlignment & Qt.AlignmentFlag.AlignRight
    QLocale.setDefault(QLocale("de_DE"))
    assert texts(view, "nv")[0].lstrip("-") == f"{np.nanmax(np.abs(result.observations['nv'])):.1f}".replace(".", ",")


def test_a_click_on_the_header_sorts_and_keeps_the_selection(dock, result):
    view = dock.observations.view
    click_cell(view, 0, "type")
    selected, sizes = view.selected().tolist(), np.abs(result.observations["residual"])
    click_header(view, "residual")
    assert sizes[view.rows.order].tolist() == sorted(sizes)
    click_header(view, "residual")
    assert sizes[view.rows.order].tolist() == sorted(sizes, reverse=True)
    assert view.selected().tolist() == selected
    view.sort_by(None)
    assert view.rows.order[:1].tolist() == selected


def test_typing_filters_the_rows(dock, result):
    page = dock.observations
    filtered = QSignalSpy(page.changed)
    QTest.keyClicks(page.search, "dist 106")
    assert filtered.wait(30_000)
    sights = [(row["type"], row["station"], row["target"]) for row in result.observations.rows()]
    wanted = [row for row, (kind, *ends) in enumerate(sights) if "dist" in kind and "106" in ends]
    assert sorted(page.view.rows.order) == wanted != []


def test_the_list_of_statuses_filters_the_rows(dock):
    page = dock.observations
    QTest.keyClick(page.status, Key.Key_Down)
    assert (page.status.currentText(), texts(page.view, "status")) == ("Suspect (1)", ["Suspect"])
    page.select([0, 1])  # which the filter hides
    assert (page.status.currentText(), page.view.selected().tolist()) == ("All (141)", [0, 1])


def test_mouse_and_keys_select_whole_rows(dock):
    view = dock.points.view
    open_page(dock, dock.points)
    picked = QSignalSpy(view.picked)
    click_cell(view, 1, "id")
    QTest.keyClick(view, Key.Key_Down, Modifier.ShiftModifier)
    click_cell(view, 5, "status", Modifier.ControlModifier)
    assert view.selected().tolist() == sorted(view.rows.order[[1, 2, 5]])
    assert len(picked) == 3
    view.select([0])
    assert (view.selected().tolist(), len(picked)) == ([0], 3)
    QTest.keySequence(view, QKeySequence(QKeySequence.StandardKey.SelectAll))
    assert len(view.selected()) == 34


def test_a_copied_cell_is_a_bare_number(dock, result):
    view = dock.observations.view
    click_cell(view, 0, "residual")
    QTest.keySequence(view, QKeySequence(QKeySequence.StandardKey.Copy))
    assert QApplication.clipboard().text() == f"{result.observations['residual'][view.rows.order[0]]:.1f}"


def test_a_click_on_a_finding_gives_its_points_and_its_remedy(dock, result):
    findings = dock.findings
    open_page(dock, dock.findings_page)
    picked, first = QSignalSpy(findings.picked), findings.visualItemRect(findings.item(0))
    click(findings.viewport(), first.center())
    assert list(picked) == [[["103", "106"]]]
    assert findings.selected_remedy() == result.findings[0].remedy.as_json()
    assert first.height() >= 2 * findings.fontMetrics().height()
    assert first.width() <= findings.viewport().width()


def test_the_red_bar_of_the_histogram_selects_the_blunder(dock, result):
    plot = dock.histogram.plot
    open_page(dock, dock.histogram)
    picked = []
    plot.picked.connect(picked.extend)
    red = pixels_of(plot, RED)
    outermost = red[np.abs(red[:, 0] - plot.width() / 2).argmax()]
    click(plot, QPoint(*outermost.tolist()))
    assert result.observations["status"][picked].tolist() == ["suspect"]
    assert dock.histogram.caption.text().startswith(f"{np.isfinite(result.observations['nv']).sum()} normalised")


def test_the_abstract_of_a_point_and_its_error_figure(dock, adjustment, result):
    page, row = dock.abstract, result.points["id"].tolist().index("103")
    point, (abstract, rays) = list(result.points.rows())[row], adjustment.abstracts(row)
    page.show_point(point, abstract, rays, GON)
    open_page(dock, page)
    assert f"{point['east']:.4f}  ±{point['s_east']:.1f} mm" in page.text.text()
    assert {"102", "104", "106", "108"} <= set(texts(page.view, "station"))
    centre = np.array([page.figure.width(), page.figure.height()]) / 2
    half_width, half_height = np.abs(pixels_of(page.figure, BLUE, 60) - centre).max(axis=0)
    assert half_width / half_height == pytest.approx(point["s_east"] / point["s_north"], abs=0.04)
    brown, scale = pixels_of(page.figure, BROWN), half_height / point["conf_a"]
    for ray in rays.rows():
        end = centre + scale * np.array([ray["d_east"], -ray["d_north"]])
        assert np.hypot(*(brown - end).T).min() < 2


def test_the_distance_between_two_points(dock, adjustment, result):
    rows = [result.points["id"].tolist().index(name) for name in ("103", "106")]
    derived = adjustment.between(*rows, result)
    carrying = derived.influence.take(derived.influence["_quantity"] == 0)
    dock.distance.show_distance(("103", "106"), derived.quantities, carrying, True, "m")
    open_page(dock, dock.distance)
    length = math.hypot(*(np.diff(result.points[axis][rows])[0] for axis in ("east", "north")))
    assert dock.distance.text.text().startswith(f"Distance: {length:.4f} m, σ = ")
    assert texts(dock.distance.view, "share") == [f"{100 * share:.0f}" for share in carrying["share"]]


def test_the_arrow_keys_step_the_magnification_through_round_factors(dock):
    box, seen = dock.magnification, []
    box.setValue(1300)
    for key in (Key.Key_Up, Key.Key_Up, Key.Key_Down, Key.Key_Down):
        QTest.keyClick(box, key)
        seen.append(box.value())
    assert seen == [2000, 5000, 2000, 1000]
