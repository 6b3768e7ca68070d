"""A finished adjustment with its solution, and its way from the algorithm to whoever reviews it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, Callable

from qgis.core import QgsVectorLayer

from ...core.model.result import Result
from ..layers.crs import Crs
from ..layers.source import Source
from ..layers.write import Output
from .network_input import GivenNetwork
from .network_outputs import NetworkOutputs

if TYPE_CHECKING:
    from ...core.workflows.adjust import Adjustment


@dataclass(frozen=True)
class Solved:
    given: GivenNetwork
    adjustment: Adjustment
    result: Result
    crs: Crs

    @cached_property
    def layers(self) -> NetworkOutputs:
        return NetworkOutputs(self.result)

    def outputs(self, magnification: float) -> list[Output]:
        layers, result = self.layers, self.result
        return [
            layers.points("ADJUSTED_POINTS", self.given.point_attributes),
            layers.error_figure(magnification),
            *layers.ellipses(magnification),
            layers.residuals(self.given.observation_attributes),
            layers.findings(),
            Output("ABSTRACT", result.abstract),
            Output("PARAMETERS", result.parameters),
            Output("CONTROL", result.control),
            Output("VARIANCE_COMPONENTS", result.variance_components),
        ]


@dataclass(frozen=True)
class Finished:
    id: str
    solved: Solved
    outputs: Sequence[Output]
    magnification: float
    parameters: dict[str, Any]  # those that are neither layers nor files, as plain values
    points: Source | None
    observations: Sequence[Source]
    in_model: bool


# Told of each output that is loaded into a project, with its name. Without a desktop there are none.
LISTENERS: list[Callable[[Finished, str, QgsVectorLayer], None]] = []


def announce(finished: Finished, output: str, layer: QgsVectorLayer) -> None:
    for listener in LISTENERS:
        listener(finished, output, layer)
