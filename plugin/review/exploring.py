"""Lets the dock's tables and the map select each other, and answers clicks on the map."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np
from qgis.core import QgsPointXY
from qgis.gui import QgsMapCanvas
from qgis.PyQt import sip

from ...core.model.findings import Message
from ...core.model.table import Table
from ...core.model.units import ANGLE_UNITS
from ...ui.dock import ReviewDock
from ..algorithms.handover import Solved
from .connections import Connections
from .map_link import MapLink, PickTool
from .review import Review
from .shown import POINTS, RESIDUALS, Shown


class Explorer:
    def __init__(self, dock: ReviewDock, canvas: QgsMapCanvas) -> None:
        self._dock, self._canvas, self.map = dock, canvas, MapLink(canvas)
        self._review: Review | None = None
        self._shown: Shown | None = None
        self._pages = {POINTS: dock.points, RESIDUALS: dock.observations}
        self._of_layers, self._selecting = Connections(), False
        self._asked: dict[Any, tuple[str, ...]] = {}  # the points that the abstract and the distance are about
        self._first: str | None = None
        self._tool_before: Any = None
        self.tool, self.pair_tool = PickTool(canvas), PickTool(canvas)
        self.tool.clicked.connect(self._clicked)
        self.pair_tool.clicked.connect(self._clicked_for_pair)
        for tool, buttons in ((self.tool, dock.picks), (self.pair_tool, [dock.distance.pick])):
            for button in buttons:
                button.clicked.connect(partial(self._use, tool))
                tool.activated.connect(partial(button.setChecked, True))
                tool.deactivated.connect(partial(button.setChecked, False))
        for name, page in self._pages.items():
            page.view.picked.connect(partial(self._picked, name))
        dock.points.view.doubleClicked.connect(lambda: self.ask_about_selected())
        dock.ask.clicked.connect(lambda: self.ask_about_selected())
        dock.findings.picked.connect(self._light_named)
        dock.histogram.plot.picked.connect(self._select_observations)
        dock.distance.view.picked.connect(self._picked_carrier)
        dock.closed.connect(self.leave_map)

    def show(self, review: Review | None) -> None:
        shown, dock = review.shown if review else None, self._dock
        self._follow_selections(review)
        if review is self._review and shown is self._shown:
            return
        asked, self._asked = self._asked if review is self._review else {}, {}
        self._review, self._shown, self._first = review, shown, None
        self.map.clear()
        dock.abstract.clear()
        dock.distance.clear()
        self._selecting = True  # the layers keep their selections
        dock.points.show_table(shown.points if shown else Table())
        dock.observations.show_table(shown.observations if shown else Table())
        self._selecting = False
        if review is None or shown is None:
            dock.histogram.show_values(np.zeros(0), np.inf)
            self.leave_map()
            return
        dock.histogram.show_values(shown.observations["nv"], review.run.figures["critical_value"])
        for names in asked.values():
            if all(name in shown.row_of for name in names):
                self.ask(names, raised=False)

    def leave_map(self) -> None:
        self.map.clear()
        for tool in (self.tool, self.pair_tool):
            self._use(tool, False)

    def close(self) -> None:
        self.show(None)
        self.leave_map()
        for tool in (self.tool, self.pair_tool):
            tool.deleteLater()

    def ask_about_selected(self) -> None:
        rows = self._dock.points.view.selected()
        if self._shown and len(rows) in (1, 2):
            self.ask(tuple(self._shown.points["id"][rows]))

    def ask(self, names: tuple[str, ...], raised: bool = True) -> None:
        """Show the abstract of one point, or the distance between two."""
        review, page = self._review, self._dock.abstract if len(names) == 1 else self._dock.distance
        if review is None:
            return
        self._asked[page] = names
        if raised:
            self._dock.tabs.setCurrentWidget(page)

        def start(solved: Solved) -> None:
            shown = review.shown
            if shown is None or self._asked.get(page) != names or not all(name in shown.row_of for name in names):
                return
            points, adjustment = [shown.row_of[name] for name in names], solved.adjustment

            def work(_progress: Any) -> Any:
                if len(points) == 1:
                    return adjustment.abstracts(points[0])
                return adjustment.between(points[0], points[1], solved.result)

            def done(answer: Any) -> None:
                if self._shown is shown and self._asked.get(page) == names:
                    (self._show_point if len(points) == 1 else self._show_distance)(solved, shown, points, answer)

            review.worker.start(None, work, done)

        review.with_solution(start)

    def _follow_selections(self, review: Review | None) -> None:
        self._of_layers.clear()
        for name, layer in review.layers().items() if review else ():
            if name in self._pages:
                self._of_layers.add(layer, "selectionChanged", partial(self._selected_on_map, name))

    def _show_point(self, solved: Solved, _shown: Shown, points: list[int], tables: Any) -> None:
        result = solved.result
        point, (abstract, figure) = next(result.points.take(points).rows()), tables
        if result.frame.swapped:  # the figure has north up
            figure = figure.with_columns({"d_east": figure["d_north"], "d_north": figure["d_east"]})
        self._dock.abstract.show_point(point, abstract, figure, ANGLE_UNITS[result.summary["angles"]].size)

    def _show_distance(self, solved: Solved, shown: Shown, points: list[int], derived: Any) -> None:
        influence, page = derived.influence, self._dock.distance
        first = influence["_quantity"] == influence["_quantity"].min(initial=1)
        carrying = influence.take(first & (np.abs(np.nan_to_num(influence["share"])) > 1e-6))
        scaled = solved.result.summary["scaled_by"] == "aposteriori"
        unit = solved.adjustment.settings.length_unit or "m"
        page.show_distance(tuple(shown.points["id"][points]), derived.quantities, carrying, scaled, unit)
        if self._dock.tabs.currentWidget() is page and self._dock.isVisible():
            lit = carrying.take(carrying["_row"] >= 0)
            self.map.clear()
            self.map.light_sights(shown, lit["_row"], lit["share"].tolist())
            self.map.light_points(shown, points)

    def _use(self, tool: PickTool, used: bool) -> None:
        self._first, current = None, self._canvas.mapTool()
        if used:
            if current not in (self.tool, self.pair_tool):
                self._tool_before = current
            self._canvas.setMapTool(tool)
        elif current is tool:
            self._canvas.unsetMapTool(tool)
            if self._tool_before is not None and not sip.isdeleted(self._tool_before):
                self._canvas.setMapTool(self._tool_before)

    def _clicked(self, place: QgsPointXY) -> None:
        if self._shown is None:
            return
        point, rows = self.map.hit(self._shown, place)
        if point is not None:
            self._dock.points.select([point])
            self._picked(POINTS, zoom=False)
            self.ask((self._shown.points["id"][point],))
        else:
            self._select_observations(rows)

    def _clicked_for_pair(self, place: QgsPointXY) -> None:
        point = self.map.hit(self._shown, place)[0] if self._shown else None
        if self._shown is None or point is None:
            return
        name = self._shown.points["id"][point]
        if self._first in (None, name):
            self._first = name
            self._asked.pop(self._dock.distance, None)
            self._dock.distance.clear(Message("From {name}: now click the second point.", name=name))
            self.map.clear()
            self.map.light_points(self._shown, [point])
        else:
            names, self._first = (str(self._first), name), None
            self.ask(names)

    def _select_observations(self, rows: Any) -> None:
        self._dock.observations.select(rows)
        self._picked(RESIDUALS, zoom=False)
        if len(rows):
            self._dock.tabs.setCurrentWidget(self._dock.observations)

    def _picked(self, output: str, zoom: bool = True) -> None:
        review, shown = self._review, self._shown
        if review is None or shown is None or self._selecting:
            return
        rows, layer = self._pages[output].view.selected(), review.layers().get(output)
        if layer is not None and output in review.ids:
            self._selecting = True
            layer.selectByIds(review.ids[output][rows].tolist())
            self._selecting = False
        self._light(output, rows, zoom)

    def _selected_on_map(self, output: str) -> None:
        review = self._review
        if review is None or self._selecting or output not in review.ids or review.shown is not self._shown:
            return
        rows = np.flatnonzero(np.isin(review.ids[output], review.layers()[output].selectedFeatureIds()))
        self._pages[output].select(rows)
        self.map.clear()
        if len(rows):
            self._dock.tabs.setCurrentWidget(self._pages[output])

    def _picked_carrier(self) -> None:
        view = self._dock.distance.view
        rows = view.rows.table["_row"][view.selected()] if len(view.rows.table) else np.zeros(0, np.int64)
        self._light(RESIDUALS, rows[rows >= 0], zoom=True)

    def _light_named(self, names: list[str]) -> None:
        if self._shown:
            self._light(POINTS, [self._shown.row_of[name] for name in names if name in self._shown.row_of], zoom=True)

    def _light(self, output: str, rows: Any, zoom: bool) -> None:
        self.map.clear()
        if self._shown is None or not len(rows):
            return
        points = rows
        if output == POINTS:
            self.map.light_points(self._shown, rows)
        else:
            self.map.light_sights(self._shown, rows)
            ends = ("_station", "_target", "_backsight")
            points = np.concatenate([self._shown.observations[end][rows] for end in ends])
        if zoom and self._dock.zoom.isChecked():
            self.map.zoom(self._shown, points)
