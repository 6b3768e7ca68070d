"""Whether the transformation that brought a layer from another CRS is accurate enough for what it moves."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..model.arrays import FloatArray, IntArray
from ..model.codes import Code, Effect
from ..model.findings import INFO, WARNING, Finding, Message
from ..model.network import Network
from ..model.settings import Settings
from ..model.units import MM
from ..observations import noise
from ..observations.catalogue import code_of
from ..small_adjustments.method_result import MethodResult


@dataclass(frozen=True)
class Shift:
    """An operation between two CRSs, as it was applied to some places."""

    source_crs: str
    operation: str
    accuracy: float  # m; 0 for a mere change of projection, NaN if it is not known
    is_outside: bool = False  # of the area for which the accuracy is stated


@dataclass(frozen=True)
class Tolerance:
    metres: float
    name: Message

    @classmethod
    def of_positions(cls, sigma: FloatArray) -> Tolerance:
        least = float(sigma.min())
        return cls(least, Message("the σ of the observed positions, {sigma:.4g} mm", sigma=least / MM))

    @classmethod
    def of_snapping(cls, distance: float) -> Tolerance:
        return cls(distance, Message("the snap distance, {distance:g} m", distance=distance))

    @classmethod
    def of_fit(cls, result: MethodResult) -> Tolerance:
        """Take the σ that a transformation's common points were given, or else the one that they show."""
        common = result.tables["residuals"]
        given = np.concatenate([common["s_east"], common["s_north"]])
        sigma = float(np.nanmin(given)) if np.isfinite(given).any() else result.summary["sigma0"] or 0.0
        return cls(sigma * MM, Message("the σ of the common points, {sigma:.1f} mm", sigma=sigma))


def shift_finding(shift: Shift, tolerance: Tolerance, layer: str) -> Finding:
    names = {"crs": shift.source_crs, "operation": shift.operation}
    if shift.accuracy == 0:
        message = Message("Transformed from {crs} by “{operation}”, which is exact.", **names)
        return Finding(Code.DATUM_SHIFT, INFO, message, source=layer)
    if math.isnan(shift.accuracy):
        told = Message("Transformed from {crs} by “{operation}”, whose accuracy is unknown.", **names)
    else:
        told = Message(
            "Transformed from {crs} by “{operation}”, with an accuracy of {accuracy:g} m.",
            **names,
            accuracy=shift.accuracy,
        )
    if shift.is_outside:
        doubt = Message("Places lie outside the area that this operation is made for, and may be far off.")
    elif shift.accuracy <= tolerance.metres:
        return Finding(Code.DATUM_SHIFT, INFO, told, source=layer)
    else:
        doubt = Message("The places may be off by more than {tolerance}.", tolerance=tolerance.name)
    message = Message(
        "{transformed} {doubt} Choose a better operation under Project Properties › Transformations, or bring the "
        "layer into the CRS of the points first, by a transformation that you can vouch for.",
        transformed=told,
        doubt=doubt,
    )
    return Finding(Code.DATUM_SHIFT, WARNING, message, source=layer)


def observed_positions(network: Network, origin: int, settings: Settings) -> tuple[IntArray, FloatArray]:
    """Return the line and the σ of each observed east and north of one input. A review may enable any of them."""
    rows = network.observations
    in_plane = np.isin(rows.kind, [code_of("position", "east"), code_of("position", "north")])
    counting = in_plane & (rows.origin == origin) & (settings.dimension != "height")
    return rows.line[counting], noise.complete(rows.sigma[counting], noise.gnss_plane, settings, noise.Legs())


def with_shifts(result: MethodResult, shifts: Sequence[Finding]) -> MethodResult:
    """Add the findings on a further layer. With a doubt among them, the result has not passed."""
    headline, *rest = result.verdict
    doubts = [finding.message for finding in shifts if finding.effect is Effect.DOUBT]
    if doubts and headline.template.startswith("PASSED"):
        headline = Message("CHECK: the observations fit, but the coordinates rest on something doubtful.")
    return replace(result, findings=[*shifts, *result.findings], verdict=[headline, *rest, *doubts[:1]])
