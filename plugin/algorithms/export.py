"""netadjust:export"""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np
from qgis.core import (
    QgsProcessingContext,
    QgsProcessingOutputNumber,
    QgsProcessingParameterFileDestination,
    QgsProcessingUtils,
)

from ...core.formats.tables import read_points
from ...core.formats.tables.raw import is_blank
from ...core.formats.writers.as_list import COORDINATE_LISTS
from ...core.formats.writers.files import refuse_overwriting, write_together
from ...core.model.builder import NetworkBuilder
from ...core.model.findings import Message, failure, some_of
from ...core.model.progress import Progress
from ...core.model.units import LENGTH_UNITS
from ..layers.destination import Destination
from ..layers.read import read_layer
from ..translation import tr
from .base import Log, Values
from .network_input import NetworkAlgorithm
from .parameters import choice
from .settings import ADJUSTMENT, setting_parameters

FORMATS = ("gama", *COORDINATE_LISTS)
_TITLES = {
    "gama": Message("Network for GNU Gama (XML)"),
    "enh": Message("Coordinate list: id, east, north, height (CSV)"),
    "neh": Message("Coordinate list: id, north, east, height (CSV)"),
    "gsi": Message("Coordinate list for Leica instruments (GSI-16)"),
}
_SUFFIXES = {"gama": (".gkf", ".xml"), "enh": (".csv",), "neh": (".csv",), "gsi": (".gsi",)}


class Export(NetworkAlgorithm):
    ID = "export"
    TITLE = Message("Export network or coordinates")
    SUMMARY = Message("Writes a network for GNU Gama, or a point layer as a coordinate list.")
    HELP = (
        Message(
            "With the Gama file, a second program can confirm a result. Give the points, observations and settings of "
            "your adjustment. The file holds the values reduced to the grid, with their standard deviations."
        ),
        Message("A coordinate list needs only points, such as the adjusted ones. Nothing is adjusted for it."),
    )
    TAGS = Message("survey, export, Gama, XML, GSI, Leica, CSV, coordinate list, setting out")

    def initAlgorithm(self, _configuration: Any = None) -> None:
        filters = tr(Message("Gama XML (*.gkf *.xml);;CSV (*.csv);;Leica GSI (*.gsi);;All files (*.*)"))
        for parameter in (
            choice("FORMAT", Message("Format"), map(_TITLES.__getitem__, FORMATS)),
            *self.input_parameters(optional=True),
            *setting_parameters(ADJUSTMENT),
            *self.reading_parameters(),
            QgsProcessingParameterFileDestination("OUTPUT", tr(Message("File")), filters),
        ):
            self.addParameter(parameter)
        self.addOutput(QgsProcessingOutputNumber("POINT_COUNT", tr(Message("Number of points"))))

    def open_inputs(self, parameters: Values, context: QgsProcessingContext) -> list[Destination]:
        self._inputs = super().open_inputs(parameters, context)
        return self._inputs

    def compute(self, parameters: Values, context: QgsProcessingContext, log: Log, progress: Progress) -> Values:
        name = FORMATS[self.parameterAsEnum(parameters, "FORMAT", context)]
        path = _fitting(Path(self.parameterAsFileOutput(parameters, "OUTPUT", context)), name)
        refuse_overwriting([path], [place.path for place in self._inputs if place.path])
        count = self._network(path, log, progress) if name == "gama" else self._list(path, name, log, progress)
        return {"OUTPUT": str(path), "POINT_COUNT": count}

    def _network(self, path: Path, log: Log, progress: Progress) -> int:
        from ...core.workflows import export_gama

        if not self.observations:
            message = Message("A network for Gama needs observations. Choose them, or a coordinate list as the format.")
            raise failure("no_observations", message)
        network = self.read_network(log, progress.part(0, 0.3)).network
        log.findings(export_gama(network, path, self.settings, progress.part(0.3, 1)))
        log.verdict([Message('Written. To confirm the result, run: gama-local "{path}"', path=str(path))])
        return len(network.points)

    def _list(self, path: Path, name: str, log: Log, progress: Progress) -> int:
        if self.points is None:
            raise failure("no_points", Message("A coordinate list needs points. Choose their layer."))
        table, _ = read_layer(self.points, self.grid, self.options, progress)
        builder = NetworkBuilder()
        read_points(builder, table, self.options)
        network = builder.build()
        coordinates = network.points.coordinates.copy()
        cells = dict(zip(table.headers, table.columns))
        if {"status", "east"} <= cells.keys():
            # A result draws an undetermined point where it was given, which is no coordinate to hand on.
            rows = zip(table.lines, cells["status"], cells["east"])
            drawn_only = [line for line, status, east in rows if status == "undetermined" and is_blank(east)]
            coordinates[np.isin(network.points.line, drawn_only), :2] = np.nan
        if name != "gsi":
            coordinates /= [*[self.options.grid_unit] * 2, LENGTH_UNITS[self.options.length_unit or "m"]]
        known, ids = np.isfinite(coordinates).any(axis=1), np.array(network.points.ids, object)
        if not known.any():
            raise failure("no_points", Message("No point has coordinates."), source=self.points.name)
        write_together({path: lambda: COORDINATE_LISTS[name](list(ids[known]), coordinates[known])})
        log.findings(network.findings)
        if not known.all():
            log.warn(Message("These points have no coordinates, and are left out: {ids}.", ids=some_of(ids[~known])))
        if name == "gsi" and self.options.grid_unit != 1:
            log.warn(Message("The GSI file is in metres, although the points are not."))
        log.verdict([Message("Points written to {path}: {count}.", path=str(path), count=int(known.sum()))])
        return int(known.sum())


def _fitting(path: Path, name: str) -> Path:
    """Give a temporary file the format's ending, and refuse a name that promises another format."""
    own = _SUFFIXES[name]
    if Path(QgsProcessingUtils.tempFolder()) in path.parents:
        return path.with_suffix(own[0])
    if path.suffix.lower() not in own and any(path.suffix.lower() in others for others in _SUFFIXES.values()):
        message = Message(
            "The file ends in {given}, but the format is “{format}”. Choose another format, or end the name in {own}.",
            given=path.suffix,
            format=_TITLES[name],
            own=own[0],
        )
        raise failure("bad_setting", message, source=str(path))
    return path
