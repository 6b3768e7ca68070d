"""netadjust:bestsights"""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
from qgis.core import (
    QgsProcessingContext,
    QgsProcessingOutputNumber,
    QgsProcessingOutputString,
    QgsProcessingParameterPoint,
    QgsProcessingParameterString,
)

from ...core.model.codes import Code
from ...core.model.findings import Message, failure
from ...core.model.network import Network
from ...core.model.progress import Progress
from ...core.model.settings import ADJUST, settings_for
from ..layers.destination import Destination
from ..layers.geometry import sectors
from ..layers.write import Output
from ..styles.planning import style_sectors
from ..translation import tr
from .base import Log, Values
from .parameters import POLYGONS, advanced, choice, explained, number, sink
from .quantity_input import QUANTITY_HELP, QuantityAlgorithm
from .settings import setting_parameters

SIGHTS = {"azimuth": Message("A bearing"), "distance": Message("A distance")}  # append only
QUANTITIES_LOGGED = 10


class BestSights(QuantityAlgorithm):
    ID = "bestsights"
    TITLE = Message("Best sights from a point")
    SUMMARY = Message(
        "Draws the sectors around a point in which one more sight helps a quantity most, and those in which it is "
        "useless."
    )
    HELP = (
        Message("Points and observations are those of “Adjust network”. Observations without values count as a plan."),
        QUANTITY_HELP,
        Message(
            "Name a new point, or pick it on the map. Then look for a control point in the green sector. The far "
            "end of the sight counts as free of error. To compare real sights, give them to “Plan network”."
        ),
    )
    TAGS = Message("survey, planning, design, sector, Kubik, intersection")

    def initAlgorithm(self, _configuration: Any = None) -> None:
        usual = Message("Without a value, it is that of the sights which the point has.")
        for parameter in (
            *self.input_parameters(),
            *self.quantity_parameters(),
            QgsProcessingParameterString("POINT_ID", tr(Message("Id of the point")), optional=True),
            QgsProcessingParameterPoint("POINT", tr(Message("Or the point nearest to")), optional=True),
            choice("SIGHT", Message("The new sight measures"), SIGHTS.values()),
            advanced(explained(number("SIGHT_LENGTH", Message("Length of the new sight [m]"), None), usual)),
            advanced(explained(number("SIGHT_SIGMA", Message("σ of the new sight [mm, mgon or ″]"), None), usual)),
            advanced(number("USELESS", Message("Useless if the variance falls by less than this share"), 0.1, 0, 1)),
            *setting_parameters(settings_for(ADJUST), advanced_ones=("outliers", "free", "reduced")),
            *self.reading_parameters(unmeasured=True),
            sink("SECTORS", Message("Sectors"), POLYGONS, by_default=True),
        ):
            self.addParameter(parameter)
        self.addOutput(QgsProcessingOutputString("POINT_USED", tr(Message("Id of the point"))))
        self.addOutput(QgsProcessingOutputNumber("BEST_BEARING", tr(Message("Best bearing for the first quantity"))))
        self.addOutput(QgsProcessingOutputNumber("BEST_GAIN", tr(Message("Share by which its variance then falls"))))

    def open_inputs(self, parameters: Values, context: QgsProcessingContext) -> list[Destination]:
        places = super().open_inputs(parameters, context)
        self._name = self.parameterAsString(parameters, "POINT_ID", context).strip()
        picked = parameters.get("POINT")
        self._picked = self.parameterAsPoint(parameters, "POINT", context, self.grid.crs) if picked else None
        if bool(self._name) == (self._picked is not None):
            raise failure(Code.BAD_SETTING, Message("Either give the id of the point, or pick it on the map."))
        return places

    def compute(self, parameters: Values, context: QgsProcessingContext, log: Log, progress: Progress) -> Values:
        from ...core.workflows.best_sights import best_sights, user_frame

        self.require_quantities()
        network = self.read_measured_or_planned(log, progress.part(0, 0.2)).network
        quantities = self.read_quantities(network, log, progress.part(0.2, 0.3)).quantities
        name = self._name or self._nearest(network, progress.part(0.3, 0.4))
        table = best_sights(
            network,
            quantities,
            name,
            self.settings,
            progress.part(0.4, 0.9),
            kind=list(SIGHTS)[self.parameterAsEnum(parameters, "SIGHT", context)],
            length=self.parameterAsDouble(parameters, "SIGHT_LENGTH", context) or None,
            sigma=self.parameterAsDouble(parameters, "SIGHT_SIGMA", context) or None,
            useless=self.parameterAsDouble(parameters, "USELESS", context),
        )
        frame = user_frame(network, self.settings)
        best: dict[str, Values | None] = dict.fromkeys(table["quantity"])
        for row in table.rows():
            if row["sector"] == "best":
                best[row["quantity"]] = best[row["quantity"]] or row
        output = Output("SECTORS", table, sectors(frame), partial(style_sectors, names=list(best)))
        written = self.writer.write([output], self.grid.crs, progress.part(0.9, 1))
        log.findings([*network.findings, *quantities.findings])
        log.verdict(list(self._verdict(name, best)))
        first = next(iter(best.values())) or {}
        return {**written, "POINT_USED": name, "BEST_BEARING": first.get("bearing"), "BEST_GAIN": first.get("gain")}

    def _nearest(self, network: Network, progress: Progress) -> str:
        picked = np.multiply([self._picked.x(), self._picked.y()], self.options.grid_unit)  # type: ignore[union-attr]
        distances = np.hypot(*(self.located(network, progress)[:, :2] - picked).T)
        if np.isnan(distances).all():
            raise failure(Code.NOT_ADJUSTED, Message("No point has a position. Give the id of the point."))
        return network.points.ids[int(np.nanargmin(distances))]

    def _verdict(self, point: str, best: dict[str, Values | None]) -> Iterator[Message]:
        for quantity, row in list(best.items())[:QUANTITIES_LOGGED]:
            if row is None:
                yield Message("No sight from {point} helps {quantity} much.", point=point, quantity=quantity)
            else:
                yield Message(
                    "From {id}, the best sight for {quantity} has the bearing {bearing:.1f} {unit} or the opposite "
                    "one. It lowers the variance by {percent:.0f} %.",
                    **row,
                    unit="gon" if self.settings.angles == "gon" else "°",
                    percent=100 * row["gain"],
                )
