"""Checks that a CRS can carry an adjustment, and turns its axes into the engine's."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..geodesy.distortion import ground_per_grid
from ..geodesy.earth import are_reduced, centre_of
from ..model.arrays import FloatArray
from ..model.codes import Code
from ..model.findings import INFO, WARNING, Finding, Message, failure, some_of
from ..model.network import Network
from ..model.projection import Frame, Projection
from ..model.quantities import Quantities
from ..model.rows import Observations, Surface
from ..model.settings import Settings
from ..model.units import LENGTH_UNITS, MGON
from ..observations.catalogue import KINDS, code_of, per_row

CONFORMAL = 2e-6  # greatest over least scale at a point, less one
NEARLY_CONFORMAL = 1e-4  # enough where the user has reduced the observations, as in a Soldner grid
LARGEST_SCALE_ERROR = 0.05
SWAPPED_COMPONENT = {"east": "north", "north": "east", "de": "dn", "dn": "de"}


def frame_of(network: Network, settings: Settings) -> tuple[Frame, list[Finding]]:
    """Return how the network's coordinates are to be taken, or raise if its CRS is unfit."""
    length_unit = LENGTH_UNITS[settings.length_unit or "m"]
    projection = network.projection
    centre = centre_of(network) if projection else None
    if projection is None or centre is None:
        return Frame(projection.unit if projection else length_unit, length_unit), []
    (jacobian,), _ = ground_per_grid(projection, centre[None])
    findings = _outside(projection, centre)
    reduced = are_reduced(network.observations, settings)[network.observations.from_field()]
    _require_fit(projection, jacobian, bool(reduced.all()), findings)
    findings += _about_overriding(network, settings)
    if projection.unit != 1:
        findings.append(_about_unit(settings))
    swapped = bool(np.linalg.det(jacobian) < 0)
    if jacobian[1, 0 if swapped else 1] < -0.9:
        message = Message(
            "{crs} is oriented to the south here, so azimuths and other bearings count from grid south.",
            crs=projection.name,
        )
        findings.append(Finding(Code.CRS_AXES, INFO, message))
    return Frame(projection.unit, length_unit, swapped), findings


def _outside(projection: Projection, centre: FloatArray) -> list[Finding]:
    if projection.bounds is None:
        return []
    low, high = np.reshape(projection.bounds, (2, 2))
    margin = np.minimum((high - low) / 2, 300_000)

    def inside(place: FloatArray) -> bool:
        return bool(((place > low - margin) & (place < high + margin)).all())

    if inside(centre):
        return []
    values = {"crs": projection.name, "east": centre[0] / projection.unit, "north": centre[1] / projection.unit}
    if inside(centre[::-1]):
        message = Message(
            "The points (near {east:.0f}, {north:.0f}) lie outside the area of {crs}, but inside it with east and "
            "north swapped. Check which column is east and which is north.",
            **values,
        )
        raise failure(Code.SWAPPED_AXES, message)
    message = Message(
        "The points (near {east:.0f}, {north:.0f}) lie outside the area of {crs}, so its reductions may be wrong. "
        "Set the right CRS, mind a zone number in front of the east value, or remove the CRS for a local grid.",
        **values,
    )
    return [Finding(Code.OUTSIDE_CRS, WARNING, message)]


def _require_fit(projection: Projection, jacobian: FloatArray, reduced: bool, outside: list[Finding]) -> None:
    widest, narrowest = np.linalg.svd(jacobian, compute_uv=False) if np.isfinite(jacobian).all() else (np.nan, np.nan)
    out_of_scale = not abs(widest - 1) < LARGEST_SCALE_ERROR
    if outside and out_of_scale:
        raise failure(Code.OUTSIDE_CRS, outside[0].message)
    if narrowest > 0 and widest / narrowest - 1 > (NEARLY_CONFORMAL if reduced else CONFORMAL):
        message = Message(
            "{crs} distorts angles here by up to {angle:.1f} mgon, so survey angles cannot be adjusted in it. "
            "Reproject the points to a conformal grid, such as UTM or your national grid.",
            crs=projection.name,
            angle=2 * np.arcsin((widest - narrowest) / (widest + narrowest)) / MGON,
        )
        raise failure(Code.NOT_CONFORMAL, message)
    if out_of_scale:
        message = Message(
            "{crs} is not defined at these coordinates, or changes lengths there by more than 5 %. "
            "Set the right CRS, or reproject the points to a grid made for this area, such as UTM.",
            crs=projection.name,
        )
        raise failure(Code.OUTSIDE_CRS, message)


def _about_overriding(network: Network, settings: Settings) -> list[Finding]:
    """The user's word holds for all lengths, but may be meant only for inputs that do not speak for themselves."""
    observations = network.observations
    if settings.reduced is None:
        return []
    is_length = observations.enabled & per_row(observations, lambda kind: kind.scales_with_grid)
    overridden = is_length & (observations.surface == (Surface.GROUND if settings.reduced else Surface.GRID))
    if not overridden.any() or overridden.sum() == is_length.sum():
        return []
    message = Message(
        "The setting “lengths are already reduced” holds for all inputs, although {inputs} says the opposite of its "
        "own lengths. If that is not meant, leave the setting out, and give each table the column on_ground.",
        inputs=some_of(network.inputs_of_rows(overridden)),
    )
    return [Finding(Code.REDUCTION_OVERRIDDEN, WARNING, message)]


def _about_unit(settings: Settings) -> Finding:
    if settings.length_unit is None:
        message = Message(
            "East and north are in the unit of the CRS, but heights and lengths in tables and in the result count as "
            "metres. Set the length unit, to feet or to metres."
        )
        return Finding(Code.CRS_UNIT, WARNING, message)
    message = Message(
        "East and north are in the unit of the CRS, heights and lengths in {unit}, residuals in mm.",
        unit=settings.length_unit,
    )
    return Finding(Code.CRS_UNIT, INFO, message)


def into_frame(network: Network, frame: Frame) -> Network:
    if not frame.swapped:
        return network
    points = network.points
    points = replace(points, coordinates=points.coordinates[:, [1, 0, 2]], sigma=points.sigma[:, [1, 0, 2]])
    return replace(network, points=points).with_rows(kind=_swap_kinds(network.observations, frame))


def in_engine_frame(quantities: Quantities, frame: Frame) -> Quantities:
    return replace(quantities, rows=replace(quantities.rows, kind=_swap_kinds(quantities.rows, frame)))


def _swap_kinds(observations: Observations, frame: Frame) -> FloatArray:
    """Return the `kind` column with east and north exchanged, if the frame exchanges them."""
    if not frame.swapped:
        return observations.kind
    codes = [code_of(kind.name, SWAPPED_COMPONENT.get(kind.component, kind.component)) for kind in KINDS]
    return np.array(codes, np.int8)[observations.kind]
