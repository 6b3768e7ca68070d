"""Finds the input of a stored run again, and tells whether it is still the same."""

from __future__ import annotations

import hashlib
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from qgis.core import QgsProcessingContext, QgsProcessingFeedback, QgsProject, QgsVectorLayer

from ...core.model.codes import Code
from ...core.model.findings import Message, failure
from ...core.model.progress import Progress
from ...core.model.settings import Settings
from ..algorithms.adjust import Adjust
from ..algorithms.base import Log
from ..algorithms.handover import Finished
from ..algorithms.network_input import GivenNetwork
from ..layers.crs import Crs
from ..layers.destination import Destination, refuse_overwriting
from ..layers.overwritten import refuse_held
from ..layers.source import SomeFeatures, Source
from ..requirements import missing_package
from ..translation import tr
from .stored import Run, StoredInput


class OpenInput:
    """Takes hold of the layers as they are now, unsaved edits included. Then any thread may read them."""

    def __init__(self, project: QgsProject, run: Run) -> None:
        if missing := missing_package():
            raise failure(Code.MISSING_PACKAGE, missing)
        self._context = QgsProcessingContext()  # owns the layers that are opened by their path
        self._context.setProject(project)
        self._context.setTransformContext(project.transformContext())
        self._algorithm = Adjust()
        self._algorithm.initAlgorithm()
        self._algorithm.open_inputs(parameters_of(project, run), self._context)
        self._abstracts = bool({"ABSTRACT", "ERROR_FIGURE"} & run.outputs.keys())
        self.crs: Crs = self._algorithm.grid.crs

    @property
    def settings(self) -> Settings:
        return replace(self._algorithm.settings, abstracts=self._abstracts)

    def read(self, progress: Progress) -> GivenNetwork:
        return self._algorithm.read_network(Log(QgsProcessingFeedback()), progress)


def parameters_of(project: QgsProject, run: Run) -> dict[str, Any]:
    points, (first, *further) = (
        [_found(project, each) for each in run.inputs if each.role == role] for role in ("points", "observations")
    )
    inputs = {"POINTS": next(iter(points), None), "OBSERVATIONS": first, "FURTHER_OBSERVATIONS": further}
    return {**run.parameters, **inputs}


def stored_inputs(project: QgsProject, finished: Finished) -> list[StoredInput]:
    def stored(role: str, source: Source, features: Any) -> StoredInput:
        in_project = project.mapLayer(source.layer_id) is not None
        path, bar, rest = source.uri.partition("|")
        return StoredInput(
            role,
            source.name,
            source.layer_id if in_project else "",
            # Only files: the address of a database may hold a password.
            project.writePath(path) + bar + rest if not in_project and source.place.path else "",
            None if source.whole else np.asarray(features).tolist(),
        )

    given = finished.solved.given
    points = zip([finished.points] if finished.points else [], given.point_attributes.lines())
    observations = zip(finished.observations, given.observation_attributes.lines())
    return [*(stored("points", *each) for each in points), *(stored("observations", *each) for each in observations)]


def input_layers(project: QgsProject, run: Run) -> Iterator[Any]:
    return (layer for each in run.inputs if (layer := project.mapLayer(each.layer)) is not None)


def require_place_for_report(project: QgsProject, run: Run, report: Destination) -> None:
    """It must replace no file of an input, or of any other layer."""
    layers = (layer for layer in project.mapLayers().values() if isinstance(layer, QgsVectorLayer))
    by_path = [Destination.of_file(project.readPath(each.path.partition("|")[0])) for each in run.inputs if each.path]
    shown = map(Destination.of_layer, filter(report.is_shown_by, layers))
    refuse_overwriting({tr(Message("Report")): report}, [*by_path, *shown])
    report.require_writable(makes_folders=True)
    refuse_held(project, [report])


def input_checksum(given: GivenNetwork, crs: Crs) -> str:
    """It covers the numbers of the rows too, since decisions refer to them."""
    network = given.network
    digest = hashlib.sha256(" ".join([crs.authid() or crs.toProj(), *(one.sha256 for one in network.inputs)]).encode())
    digest.update(network.observations.line.astype("<i8").tobytes())
    return digest.hexdigest()


def _found(project: QgsProject, stored: StoredInput) -> Any:
    layer = project.mapLayer(stored.layer)
    path, bar, rest = stored.path.partition("|")
    if layer is not None and layer.isValid():
        if layer.providerType() == "memory" and not layer.featureCount():
            message = Message(
                "The input “{name}” is a temporary layer, and is empty now. This result cannot be adjusted again.",
                name=layer.name(),
            )
            raise failure(Code.INPUT_GONE, message)
        value = layer
    elif path and Path(project.readPath(path)).exists():
        value = project.readPath(path) + bar + rest
    else:
        message = Message("The input “{name}” is gone. This result cannot be adjusted again.", name=stored.name)
        raise failure(Code.INPUT_GONE, message)
    return value if stored.features is None else SomeFeatures(value, stored.features)
