"""The pages that answer a question: about one point, and about the distance between two."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from ..core.model.findings import Message
from ..core.model.table import Table
from .columns import ABSTRACT, INFLUENCE
from .error_figure import ErrorFigure
from .look import button, number, plain_label, tr
from .tables import TableView


class _Page(QWidget):
    def __init__(self, hint: Message, pick: Message, columns: Any) -> None:
        super().__init__()
        self._hint = hint
        self.title, self.text, self.view = plain_label(bold=True), plain_label(), TableView(columns)
        self.text.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.pick = button(pick, hint)
        self.pick.setCheckable(True)
        above, self._middle, self._layout = QHBoxLayout(), QHBoxLayout(), QVBoxLayout(self)
        above.addWidget(self.title, 1)
        above.addWidget(self.pick)
        self._middle.addWidget(self.text, 2)
        self._layout.setContentsMargins(6, 6, 4, 4)
        self._layout.addLayout(above)
        self._layout.addLayout(self._middle)
        self._layout.addWidget(self.view, 1)

    def clear(self, hint: Message | None = None) -> None:
        self.title.clear()
        self.text.setText(tr(hint or self._hint))
        self.view.show_table(Table())


class AbstractPage(_Page):
    def __init__(self) -> None:
        hint = Message("Click a point on the map to see its abstract and error figure.")
        super().__init__(hint, Message("Pick on Map"), ABSTRACT)
        self.figure = ErrorFigure()
        self._middle.addWidget(self.figure, 3)
        self._layout.setStretch(1, 1)
        self.clear()

    def clear(self, hint: Message | None = None) -> None:
        super().clear(hint)
        self.figure.hide()

    def show_point(self, point: Mapping[str, Any], abstract: Table, figure: Table, angle_unit: float) -> None:
        lines = []
        for field, name in (("east", Message("East")), ("north", Message("North")), ("height", Message("Height"))):
            if point[field] is not None:
                sigma = number(point[f"s_{field}"], 1)
                lines.append(f"{tr(name)}\n{number(point[field], 4)}" + (f"  ±{sigma} mm" if sigma else ""))
        self.title.setText(tr(Message("Point {name}", name=point["id"])))
        self.text.setText("\n\n".join(lines) or tr(Message("The observations do not determine this point.")))
        self.figure.show_figure(point, figure, angle_unit)
        self.figure.show()
        self.view.show_table(abstract.take(abstract["_station"] >= 0))


class DistancePage(_Page):
    def __init__(self) -> None:
        hint = Message("Click two points on the map to see their distance, and the observations that carry it.")
        super().__init__(hint, Message("Pick Two Points"), INFLUENCE)
        self.clear()

    def show_distance(
        self, names: tuple[str, str], quantities: Table, influence: Table, scaled: bool, unit: str
    ) -> None:
        """`quantities` holds distance and height difference. `scaled` takes their σ a posteriori."""
        lines, carried = [], Message("The observations that carry the height difference are lit on the map:")
        for row in quantities.rows():
            value, sigma = number(row["value"], 4), number(row["s_post" if scaled else "sigma"], 1)
            if value and row["type"] == "distance":
                lines.append(Message("Distance: {value}, σ = {sigma} mm", value=f"{value} {unit}", sigma=sigma))
                carried = Message("The observations that carry the distance are lit on the map:")
            elif value:
                lines.append(
                    Message("Height difference: {value}, σ = {sigma} mm", value=f"{value} {unit}", sigma=sigma)
                )
        if (quantities["status"] == "datum_dependent").any():
            lines.append(Message("In this free network, that depends on the choice of datum points."))
        if not lines:
            lines.append(Message("The network does not determine the distance between these points."))
        elif len(influence):
            lines.append(carried)
        self.title.setText(f"{names[0]} → {names[1]}")
        self.text.setText("\n".join(map(tr, lines)))
        percent = {name: 100 * np.asarray(influence[name]) for name in ("share", "loss")}
        self.view.show_table(influence.with_columns(percent))
