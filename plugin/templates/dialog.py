"""Asks where, and in which CRS, the empty layers are to be."""

from __future__ import annotations

from pathlib import Path

from qgis.core import QgsProject, QgsVectorLayer
from qgis.gui import QgsFileWidget, QgsProjectionSelectionWidget
from qgis.PyQt.QtWidgets import QComboBox, QDialog, QDialogButtonBox, QFormLayout, QWidget

from ...core.model.findings import Message
from ..layers.crs import Crs
from ..notice import Notice
from ..translation import tr
from .columns import ANGLE_UNITS
from .layers import add_survey_layers, is_grid

WIDTH = 90  # characters


class SurveyLayersDialog(QDialog):
    """Once it is accepted, it has the `layers`."""

    def __init__(self, project: QgsProject, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr(Message("New Survey Layers")))
        self.setMinimumWidth(WIDTH * self.fontMetrics().averageCharWidth())
        self._project = project
        self.layers: tuple[QgsVectorLayer, ...] = ()
        self.file, self.crs, self.angles = QgsFileWidget(), QgsProjectionSelectionWidget(), QComboBox()
        self.notice = Notice()
        self.file.setStorageMode(QgsFileWidget.StorageMode.SaveFile)
        self.file.setFilter("GeoPackage (*.gpkg)")
        self.file.setConfirmOverwrite(False)
        self.file.lineEdit().setPlaceholderText(tr(Message("None: temporary layers, lost when QGIS closes")))
        self.crs.setOptionVisible(QgsProjectionSelectionWidget.CrsOption.CrsNotSet, True)
        self.crs.setNotSetText(tr(Message("None (a local grid)")))
        self.crs.setCrs(project.crs() if is_grid(project.crs()) else Crs())
        for name, title in ANGLE_UNITS.items():
            self.angles.addItem(tr(title), name)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        form = QFormLayout(self)
        form.addRow(tr(Message("GeoPackage")), self.file)
        form.addRow(tr(Message("CRS")), self.crs)
        form.addRow(tr(Message("Angle unit")), self.angles)
        form.addRow(self.notice)
        form.addRow(buttons)

    def accept(self) -> None:
        if self.notice.attempt(self._create):
            super().accept()

    def _create(self) -> None:
        name = self.file.filePath().strip()
        file = Path(name if name.lower().endswith(".gpkg") else f"{name}.gpkg").expanduser() if name else None
        if file and not file.is_absolute():
            file = Path(self._project.homePath() or Path.home()) / file
        self.layers = add_survey_layers(self._project, self.crs.crs(), self.angles.currentData(), file)
        snapping = self._project.snappingConfig()
        if not snapping.enabled():  # lines find their points by their ends
            snapping.setEnabled(True)
            snapping.setMode(type(snapping.mode()).AllLayers)
            self._project.setSnappingConfig(snapping)
