"""NetAdjust's entry in the Processing toolbox."""

from __future__ import annotations

from pathlib import Path

from qgis.core import QgsApplication, QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from .algorithms.adjust import Adjust
from .algorithms.apply import Apply
from .algorithms.bestsights import BestSights
from .algorithms.check import Check
from .algorithms.conditions import Conditions
from .algorithms.export import Export
from .algorithms.importfield import ImportField
from .algorithms.influence import Influence
from .algorithms.pairs import Pairs
from .algorithms.plan import Plan
from .algorithms.series import Series
from .algorithms.transform import Transform
from .shipped_models import MODELS

ALGORITHMS = (
    *(Adjust, Check, Influence, Plan, BestSights, ImportField, Export, Apply),
    *(Transform, Series, Pairs, Conditions),
)
ICON = str(Path(__file__).with_name("icon.svg"))


class Provider(QgsProcessingProvider):
    def id(self) -> str:
        return "netadjust"

    def name(self) -> str:
        return "NetAdjust"

    def icon(self) -> QIcon:
        return QIcon(ICON)

    def svgIconPath(self) -> str:
        return ICON

    def loadAlgorithms(self) -> None:
        for algorithm in ALGORITHMS:
            self.addAlgorithm(algorithm())
        if QgsApplication.processingRegistry().providerById(self.id()) is self:  # models look up their steps there
            for model in MODELS:
                self.addAlgorithm(model())

    def register(self) -> None:
        if QgsApplication.processingRegistry().addProvider(self):
            self.refreshAlgorithms()
