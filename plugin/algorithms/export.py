"""netadjust:export"""

from __future__ import annotations

from collections.abc import Mapping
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
from ...core.formats.writers.as_list import COORDINATE_LISTS
from ...core.model.arrays import FloatArray
from ...core.model.builder import NetworkBuilder
from ...core.model.codes import Code
from ...core.model.findings import Message, failure, some_of
from ...core.model.progress import Progress
from ...core.model.result import Result
from ...core.model.settings import ADJUST, settings_for
from ...core.model.units import LENGTH_UNITS
from ..layers.read import read_layer
from ..translation import tr
from .base import Log, Values
from .network_input import NetworkAlgorithm
from .parameters import choice
from .settings import setting_parameters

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
        Message(
            "A coordinate list needs only points, such as the adjusted ones. If you also give observations, the "
            "network is adjusted first, and the list holds the adjusted points."
        ),
    )
    TAGS = Message("survey, export, Gama, XML, GSI, Leica, CSV, coordinate list, setting out")

    def initAlgorithm(self, _configuration: Any = None) -> None:
        filters = tr(Message("Gama XML (*.gkf *.xml);;CSV (*.csv);;Leica GSI (*.gsi);;All files (*.*)"))
        for parameter in (
            choice("FORMAT", Message("Format"), map(_TITLES.__getitem__, FORMATS)),
            *self.input_parameters(optional=True),
            *setting_parameters(settings_for(ADJUST)),
            *self.reading_parameters(),
            QgsProcessingParameterFileDestination("OUTPUT", tr(Message("File")), filters),
        ):
            self.addParameter(parameter)
        self.addOutput(QgsProcessingOutputNumber("POINT_COUNT", tr(Message("Number of points"))))

    def compute(self, parameters: Values, context: QgsProcessingContext, log: Log, progress: Progress) -> Values:
        name = FORMATS[self.parameterAsEnum(parameters, "FORMAT", context)]
        path = _fitting(Path(self.parameterAsFileOutput(parameters, "OUTPUT", context)), name)
        count = self._network(path, log, progress) if name == "gama" else self._list(path, name, log, progress)
        return {"OUTPUT": str(path), "POINT_COUNT": count}

    def _network(self, path: Path, log: Log, progress: Progress) -> int:
        from ...core.workflows.export import gama_export

        if not self.observations:
            message = Message("A network for Gama needs observations. Choose them, or a coordinate list as the format.")
            raise failure(Code.NO_OBSERVATIONS, message)
        network = self.read_network(log, progress.part(0, 0.3)).network
        content, findings = gama_export(network, self.settings, progress.part(0.3, 1))
        self.writer.write_file(path, content)
        log.findings(findings)
        log.verdict([Message('Written. To confirm the result, run: gama-local "{path}"', path=str(path))])
        return len(network.points)

    def _list(self, path: Path, name: str, log: Log, progress: Progress) -> int:
        from ...core.workflows.adjust import adjust

        if not self.observations:
            return self._write_list(path, name, *self._given_points(log, progress), log)
        result = adjust(self.read_network(log, progress.part(0, 0.3)).network, self.settings, progress.part(0.3, 1))
        log.findings(result.findings)
        log.verdict(result.verdict)
        count = self._write_list(path, name, *_adjusted_points(result), log)
        log.last_word(result)
        return count

    def _given_points(self, log: Log, progress: Progress) -> tuple[list[str], FloatArray, list[str]]:
        if self.points is None:
            raise failure(Code.NO_POINTS, Message("A coordinate list needs points. Choose their layer."))
        table, _ = read_layer(self.points, self.grid, self.options, progress)
        builder = NetworkBuilder()
        read_points(builder, table, self.options)
        network = builder.build()
        log.findings([finding for finding in network.findings if finding.code != Code.ADJUSTED_CONTROL])
        unused = _unused(table.by_header())
        return list(network.points.ids), network.points.coordinates.copy(), unused

    def _write_list(
        self, path: Path, name: str, names: list[str], coordinates: FloatArray, unused: list[str], log: Log
    ) -> int:
        """The coordinates come in metres."""
        if name != "gsi":
            coordinates /= [*[self.options.grid_unit] * 2, LENGTH_UNITS[self.options.length_unit or "m"]]
        known, ids = np.isfinite(coordinates).any(axis=1), np.array(names, object)
        if not known.any():
            raise failure(
                Code.NO_POINTS, Message("No point has coordinates."), source=self.points.name if self.points else ""
            )
        self.writer.write_file(path, lambda: COORDINATE_LISTS[name](list(ids[known]), coordinates[known]))
        if unused := list(filter(set(ids[known]).__contains__, unused)):
            message = Message(
                "These points are not control, and no observation reaches them. They are listed as they were given, "
                "not adjusted: {ids}.",
                ids=some_of(unused),
            )
            log.warn(message)
        if not known.all():
            log.warn(Message("These points have no coordinates, and are left out: {ids}.", ids=some_of(ids[~known])))
        if name == "gsi" and self.options.grid_unit != 1:
            log.warn(Message("The GSI file is in metres, although the points are not."))
        log.verdict([Message("Points written to {path}: {count}.", path=str(path), count=int(known.sum()))])
        return int(known.sum())


def _adjusted_points(result: Result) -> tuple[list[str], FloatArray, list[str]]:
    points, frame = result.points, result.frame
    coordinates = np.column_stack([points["east"], points["north"], points["height"]])
    unused = _unused({field: points[field] for field in ("id", "role", "status")})
    return points["id"].tolist(), coordinates * [frame.unit, frame.unit, frame.length_unit], unused


def _unused(cells: Mapping[str, Any]) -> list[str]:
    """Return the points that a result only passes on, and that are no control."""
    rows = zip(*(cells.get(field, ()) for field in ("id", "role", "status")))
    return [str(name) for name, role, status in rows if status == "unused" and role not in ("fixed", "weighted")]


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
        raise failure(Code.BAD_SETTING, message, source=str(path))
    return path
