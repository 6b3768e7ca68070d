"""Result tables to Processing's outputs."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any, Callable
from uuid import uuid4

from qgis.core import (
    QgsFeature,
    QgsFields,
    QgsGeometry,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsVectorLayer,
)

from ...core.formats.tables.numbers import parse_number
from ...core.formats.writers.as_csv import not_a_formula
from ...core.formats.writers.files import Content
from ...core.model.progress import Progress
from ...core.model.table import Table
from ..compat import new_field
from ..report import HTML, PDF, report_contents
from ..styles.symbols import Style
from .attributes import CarriedAttributes
from .crs import Crs
from .destination import Destination, text_of
from .geometry import NO_SHAPES, Shapes, Wkb
from .overwritten import reopen
from .presentation import Presentation
from .safekeeping import Safekeeping
from .sinks import Sinks
from .written import Contents

REPORTS = {"REPORT": HTML, "REPORT_PDF": PDF}


@dataclass(frozen=True)
class Output:
    """What goes into the sink parameter `name`."""

    name: str
    table: Table
    shapes: Shapes = NO_SHAPES
    style: Style | None = None
    carried: CarriedAttributes = field(default_factory=CarriedAttributes)


class Writer:
    """Writes the outputs that the user asked for. Use it within `sinks.all_or_nothing()`."""

    def __init__(
        self,
        algorithm: QgsProcessingAlgorithm,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        safekeeping: Safekeeping,
    ) -> None:
        self._algorithm, self._parameters, self._context = algorithm, parameters, context
        self._safekeeping, self.sinks = safekeeping, Sinks(algorithm, context, safekeeping)
        self._presentations: dict[str, Presentation] = {}
        self._names: dict[str, str] = {}
        self.run = uuid4().hex

    def write(self, outputs: Sequence[Output], crs: Crs, progress: Progress, reported: Any = None) -> dict[str, str]:
        """Return the id of each layer, and the path of each report of the result `reported`.

        The first output ends up on top of the map. What went to `sinks` before takes its place with these.
        """
        wanted = [output for output in outputs if self.is_wanted(output.name)]
        total, done = sum(len(output.table) for output in wanted) or 1, 0
        written = {}
        for rank, output in enumerate(wanted):
            share = progress.part(done / total, (done + len(output.table)) / total)
            written[output.name] = self._write(output, crs, rank, share)
            done += len(output.table)
        written.update(self._write_reports(reported, progress.part(done / total, done / total)))
        self._safekeeping.put_in_place()
        return written

    def write_file(self, path: Path, content: Content) -> None:
        """For an algorithm whose only output is a file that is no layer."""
        self._safekeeping.write_file(Destination.of_file(path), content)
        self._safekeeping.put_in_place()

    def present(
        self, context: QgsProcessingContext, loaded: Callable[[str, QgsVectorLayer], None] | None = None
    ) -> None:
        """Style what was written. Call this on the thread that started the algorithm.

        `loaded` is told the name of each output that is loaded into a project afterwards, and its layer.
        """
        for layer_id, presentation in self._presentations.items():
            on_load = partial(loaded, self._names[layer_id]) if loaded else None
            self.sinks.present(layer_id, presentation, context, on_load)
        for layer_id, place in self.sinks.places.items():  # last, since storing a style changes the file
            own = self._presentations.get(layer_id)
            reopen(context.project(), [place], own.follow if own else None)

    def is_wanted(self, name: str) -> bool:
        # Asking QGIS for the destination would already list the layer for loading.
        return bool(text_of(self._parameters.get(name), self._context))

    def wants_report(self) -> bool:
        return any(map(self.is_wanted, REPORTS))

    def _write_reports(self, result: Any, progress: Progress) -> dict[str, str]:
        if result is None or not self.wants_report():
            return {}
        paths = {
            name: self._algorithm.parameterAsFileOutput(self._parameters, name, self._context)
            for name in REPORTS
            if self.is_wanted(name) and self._algorithm.parameterDefinition(name)
        }
        contents = report_contents(result, progress)
        for name, path in paths.items():
            self._safekeeping.write_file(Destination.of_file(path), contents[REPORTS[name]])
        return paths

    def _destination(self, output: Output) -> Destination:
        return Destination.of_parameter(self._parameters[output.name], self._context)

    def _write(self, output: Output, crs: Crs, rank: int, progress: Progress) -> str:
        table, destination = output.table, self._destination(output)
        fields = QgsFields()
        for own in table.fields:
            fields.append(new_field(own, table.type_of(own)))
        for carried in output.carried.fields(table.fields, destination.name_limit):
            fields.append(carried)
        batches = (_features(rows, output, fields, destination.suffix == ".csv") for rows in chunks_of(table, progress))
        contents = Contents(fields, output.shapes.wkb_type, crs, batches)
        layer_id = self.sinks.write(output.name, self._parameters[output.name], contents)
        self._presentations[layer_id] = Presentation(output.style, table.fields, crs, self.run, rank)
        self._names[layer_id] = output.name
        return layer_id


def chunks_of(table: Table, progress: Progress) -> Iterator[Table]:
    done = 0
    for rows in table.chunks():
        progress(done / len(table))
        done += len(rows)
        yield rows


def _features(rows: Table, output: Output, fields: QgsFields, for_spreadsheets: bool) -> list[QgsFeature]:
    columns = [*map(rows.values, rows.fields), *output.carried.columns(rows)]
    if for_spreadsheets:
        columns = [list(map(_not_a_formula, column)) for column in columns]
    return features_of(columns, output.shapes.of(rows), fields)


def features_of(columns: Sequence[Sequence[Any]], shapes: Sequence[Wkb], fields: QgsFields) -> list[QgsFeature]:
    features = []
    for values, wkb in zip(zip(*columns), shapes):
        feature = QgsFeature(fields)
        feature.setAttributes(list(values))
        if wkb:
            geometry = QgsGeometry()
            geometry.fromWkb(wkb)
            feature.setGeometry(geometry)
        features.append(feature)
    return features


def _not_a_formula(value: Any) -> Any:
    return not_a_formula(value) if isinstance(value, str) and parse_number(value, None) is None else value
