"""The parameters that say what the user wants to know of a network, and the layers that answer."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from qgis.core import QgsProcessingContext, QgsProcessingParameterFeatureSource, QgsProcessingParameterField

from ...core.model.arrays import FloatArray, int_range
from ...core.model.codes import Code
from ...core.model.findings import INFO, Message, failure
from ...core.model.network import Network
from ...core.model.progress import Progress
from ...core.model.quantities import Quantities
from ...core.model.result import Result
from ..layers.attributes import CarriedAttributes
from ..layers.destination import Destination
from ..layers.geometry import Places, with_parcels
from ..layers.parcels import ParcelLayer, read_parcels
from ..layers.read import read_layer
from ..layers.source import Source
from ..layers.write import Output
from ..styles.influence import style_influence
from ..styles.quantities import style_quantities
from ..translation import tr
from .base import Log, Values
from .network_input import NetworkAlgorithm, log_shifts
from .parameters import POLYGONS, Parameter, explained, source

QUANTITY_HELP = Message(
    "A quantity is a row like an observation, without a value: a distance, azimuth, angle, height_difference, vector "
    "or position, with an optional name. A line drawn from one point to another is their distance. A sigma is the "
    "precision that you require."
)


@dataclass(frozen=True)
class AskedQuantities:
    quantities: Quantities
    attributes: CarriedAttributes
    parcels: ParcelLayer | None

    def with_arcs(self, result: Result) -> Result:
        """Add to each parcel's area what its arcs enclose beyond its corners."""
        if self.parcels is None:
            return result
        bulges = np.append(np.zeros(len(self.quantities.rows)), self.parcels.bulges) / result.frame.length_unit**2
        return replace(
            result, quantities=result.quantities.with_columns({"value": result.quantities["value"] + bulges})
        )

    def outputs(self, result: Result, places: Places, observed: CarriedAttributes) -> list[Output]:
        if not len(self.quantities):
            return []
        table, lines = result.quantities, len(self.quantities.rows)
        shapes = with_parcels(places.sights() if lines else None, self.parcels.shapes if self.parcels else [])
        weakest_parcels = lines + np.argsort(-np.nan_to_num(table["sigma"][lines:]), kind="stable")
        names = [*table["name"][:lines], *table["name"][weakest_parcels]]
        numbered = table.with_columns({"_parcel": int_range(len(table)) - lines})
        return [
            Output("RESULTS", numbered, shapes, style_quantities, self.attributes),
            Output("INFLUENCE", result.influence, places.sights(), partial(style_influence, names=names), observed),
        ]


class QuantityAlgorithm(NetworkAlgorithm):
    def quantity_parameters(self) -> list[Parameter]:
        parcels = QgsProcessingParameterFeatureSource("PARCELS", tr(Message("Parcels")), [POLYGONS], optional=True)
        name = QgsProcessingParameterField(
            "PARCEL_NAME", tr(Message("Field that names the parcels")), None, "PARCELS", optional=True
        )
        return [
            explained(source("QUANTITIES", Message("Quantities"), optional=True), QUANTITY_HELP),
            explained(parcels, Message("Polygons whose corners are points of the network. Each area is a quantity.")),
            explained(name, Message("Without one, a field such as name or id is taken, or else the feature's id.")),
        ]

    def open_inputs(self, parameters: Values, context: QgsProcessingContext) -> list[Destination]:
        self._quantities = Source.of_parameter(self, parameters, "QUANTITIES", context)
        self._parcels = Source.of_parameter(self, parameters, "PARCELS", context)
        self._parcel_name = self.parameterAsString(parameters, "PARCEL_NAME", context)
        own = [each.place for each in (self._quantities, self._parcels) if each]
        return [*super().open_inputs(parameters, context), *own]

    def require_quantities(self) -> None:
        if not (self._quantities or self._parcels):
            message = Message("Choose quantities or parcels: a table, lines drawn between points, or polygons.")
            raise failure(Code.NO_QUANTITIES, message)

    def read_quantities(self, network: Network, log: Log, progress: Progress) -> AskedQuantities:
        from scipy.spatial import cKDTree

        from ...core.formats.quantity_files import quantities_in

        options = replace(self.options, columns={})
        quantities, carried, parcels = Quantities(snap=options.snap), {}, None
        if self._quantities:
            table, attributes = read_layer(self._quantities, self.grid, options, progress.part(0, 0.1))
            if table.line_ends is not None:
                points = replace(network.points, coordinates=self.located(network, progress.part(0.1, 0.3)))
                network = replace(network, points=points)
            quantities = quantities_in(table, network, options)
            # That passes on no notes.
            notes = [each for each in table.findings if each.code == Code.DATUM_SHIFT and each.severity == INFO]
            quantities = replace(quantities, findings=(*notes, *quantities.findings))
            carried = dict.fromkeys(quantities.rows.origin[:1].tolist(), attributes)
        if self._parcels:
            places = network.points.coordinates[:, :2]
            tree, origin = cKDTree(places[np.isfinite(places).all(axis=1)]), len(quantities.origins)
            parcels = read_parcels(
                self._parcels,
                self._parcel_name,
                self.grid,
                options,
                lambda place: tree.query(place)[0] <= options.snap,
                origin,
                progress.part(0.3, 1),
            )
            carried[origin] = parcels.attributes
            findings = (*quantities.findings, *parcels.findings)
            quantities = replace(quantities, parcels=tuple(parcels.parcels), findings=findings)
        if self._quantities and not len(quantities):
            message = Message("Every quantity is switched off. Set enabled to 1 for at least one.")
            raise failure(Code.NO_QUANTITIES, message, source=self._quantities.name)
        log_shifts(log, quantities.findings)
        return AskedQuantities(quantities, CarriedAttributes(carried), parcels)

    def located(self, network: Network, progress: Progress) -> FloatArray:
        """Return the points' coordinates in metres, with approximate ones for those that were given none."""
        from ...core.workflows.check import check
        from ...core.workflows.plan import is_measured

        coordinates = network.points.coordinates.copy()
        missing = np.isnan(coordinates[:, 0])
        if missing.any() and is_measured(network):
            points = check(network, self.settings, progress).points
            coordinates[missing, :2] = np.column_stack([points["east"], points["north"]])[missing]
            coordinates[missing, :2] *= self.options.grid_unit
        return coordinates
