"""Makes input layers, runs NetAdjust's algorithms on them, and reads what comes out."""

import csv

from qgis.core import (
    QgsApplication,
    QgsFeature,
    QgsGeometry,
    QgsProcessingAlgRunnerTask,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProject,
    QgsVectorFileWriter,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QEventLoop
from shared_data import ROOT

from netadjust.plugin.compat import new_field, plain_value

TOWN = ROOT / "examples" / "town"
SCRATCH = "TEMPORARY_OUTPUT"


class Recorder(QgsProcessingFeedback):
    def __init__(self):
        super().__init__()
        self.lines = []

    def pushInfo(self, text):  # noqa: N802
        self.lines.append(text)

    def pushWarning(self, text):  # noqa: N802
        self.lines.append(text)


def run(algorithm="adjust", feedback=None, context=None, **parameters):
    import processing

    return processing.run(f"netadjust:{algorithm}", parameters, feedback=feedback or Recorder(), context=context)


def run_in_background(algorithm="adjust", feedback=None, context=None, **parameters):
    """As the dialog does. It raises the error that the log would show."""
    context, feedback, outcomes = context or QgsProcessingContext(), feedback or Recorder(), []
    context.setProject(QgsProject.instance())
    errors = []
    feedback.reportError = lambda text, _fatal=False: errors.append(text)
    known = QgsApplication.processingRegistry().algorithmById(f"netadjust:{algorithm}")
    task, loop = QgsProcessingAlgRunnerTask(known, parameters, context, feedback), QEventLoop()
    task.executed.connect(lambda succeeded, values: (outcomes.append((succeeded, values)), loop.quit()))
    QgsApplication.taskManager().addTask(task)
    loop.exec()
    ((succeeded, values),) = outcomes
    if not succeeded:
        raise QgsProcessingException("\n".join(errors))
    return values


def memory_layer(names, records, geometry="None", crs=None, name="layer"):
    """With a geometry type, each record ends with its WKT. A field has the type of its first value."""
    layer = QgsVectorLayer(geometry, name, "memory")
    layer.setCrs(type(layer.crs())(crs or ""))
    names = names.split()
    types = [type(next(value for value in column if value is not None)) for _, column in zip(names, zip(*records))]
    layer.dataProvider().addAttributes([new_field(*field) for field in zip(names, types)])
    layer.updateFields()
    for record in records:
        feature = QgsFeature(layer.fields())
        feature.setAttributes(list(record[: len(names)]))
        if geometry != "None" and record[-1]:
            feature.setGeometry(QgsGeometry.fromWkt(record[-1]))
        assert layer.dataProvider().addFeature(feature)
    return QgsProject.instance().addMapLayer(layer)


def saved(layer, path):
    options = QgsVectorFileWriter.SaveVectorOptions()
    options.driverName = QgsVectorFileWriter.driverForExtension(path.suffix)
    context = QgsProject.instance().transformContext()
    assert not QgsVectorFileWriter.writeAsVectorFormatV3(layer, str(path), context, options)[0]
    return str(path)


def table_in(path, name):
    return f"ogr:dbname='{path}' table=\"{name}\" (geom)"


def rows(layer):
    """Return the features as dictionaries, each with its `geometry`."""
    layer = QgsVectorLayer(layer) if isinstance(layer, str) else layer
    assert layer.isValid()
    return [
        {**dict(zip(layer.fields().names(), map(plain_value, feature.attributes()))), "geometry": feature.geometry()}
        for feature in layer.getFeatures()
    ]


def by_id(layer):
    return {row["id"]: row for row in rows(layer)}


def legend(layer):
    return [item.label() for item in layer.renderer().legendSymbolItems()]


def town_table(name):
    with (TOWN / f"{name}.csv").open(newline="") as file:
        return list(csv.DictReader(file))
