"""A plane or a height adjustment from sights in space: each yields a horizontal distance or a height difference."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..geodesy.earth import Earth
from ..model.arrays import BoolArray, FloatArray, IntArray
from ..model.codes import Code
from ..model.findings import INFO, WARNING, Finding, Message, capped
from ..model.network import EAST, HEIGHT, Network
from ..model.rows import Observations, Provenance
from ..model.settings import Settings
from ..model.units import EARTH_RADIUS, wrap
from ..observations.catalogue import KINDS, about_row, code_of, describe, per_row
from ..observations.kind import CURVATURE
from ..observations.noise import Legs, complete, taped_rise


def are_of_other_dimension(observations: Observations, settings: Settings) -> BoolArray:
    """Return the rows that a plane or a height adjustment leaves out."""
    if settings.dimension == "auto":
        return np.zeros(len(observations), bool)
    if settings.dimension == "plane":
        return per_row(observations, lambda kind: HEIGHT in kind.axes)
    return per_row(observations, lambda kind: EAST in kind.axes)


def derive_for_dimension(
    network: Network, settings: Settings, earth: Earth | None, switched_off: IntArray, plumb: BoolArray
) -> Network:
    """Append the derived rows. One that a review has `switched_off` stays, disabled, so that it can be switched on."""
    if settings.dimension == "auto":
        return network
    observations, plane = network.observations, settings.dimension == "plane"
    sights = _PairedSights(network, settings, earth)
    sources = observations.kind == code_of("slope_distance" if plane else "zenith")
    if plane:
        sources &= ~plumb  # these have no level length
    rows = np.flatnonzero(sources & (observations.enabled | np.isin(observations.identity, switched_off)))
    value, sigma = sights.distances(rows) if plane else sights.height_differences(rows)
    derivable = np.isfinite(value)
    kind = np.full(derivable.sum(), code_of("distance" if plane else "height_difference"), np.int8)
    derived = replace(
        observations.take(rows[derivable]),
        kind=kind,
        booked_kind=kind,
        value=value[derivable],
        sigma=sigma[derivable],
        provenance=np.full(len(kind), Provenance.DERIVED, np.int8),
    )
    left_out = are_of_other_dimension(observations, settings) & observations.from_field()
    findings = [
        _summary(plane, int(derived.enabled.sum()), int(left_out.sum())),
        *_underivable(network, rows[~derivable & observations.enabled[rows]]),
    ]
    if any(np.isin(batch.rows, rows).any() for batch in network.blocks):
        message = Message("The derived observations are taken as uncorrelated. Adjust in 3D to use their covariances.")
        findings.append(Finding(Code.CORRELATIONS_DROPPED, WARNING, message))
    return replace(
        network, observations=Observations.join([observations, derived]), findings=(*network.findings, *findings)
    )


def _summary(plane: bool, derived: int, left_out: int) -> Finding:
    if plane:
        message = Message(
            "Plane adjustment: {derived} horizontal distances were derived from slope distances. "
            "The {left_out} observations that involve heights are listed as unused.",
            derived=derived,
            left_out=left_out,
        )
    else:
        message = Message(
            "Height adjustment: {derived} height differences were derived from zenith angles. "
            "The {left_out} observations that involve positions are listed as unused.",
            derived=derived,
            left_out=left_out,
        )
    return Finding(Code.DIMENSION, INFO, message)


def _underivable(network: Network, rows: IntArray) -> list[Finding]:
    def finding(row: int) -> Finding:
        message = Message(
            "The {it} is not used. It needs both a zenith angle and a distance on its sight, with the same instrument "
            "and target heights, or else control at both ends.",
            it=describe(network, row),
        )
        return about_row(network, row, Code.UNDERIVABLE, WARNING, message)

    return capped(rows, finding)


class _PairedSights:
    """Rows with the same station, target, set and heights belong to one sight."""

    def __init__(self, network: Network, settings: Settings, earth: Earth | None) -> None:
        self._observations = observations = network.observations
        self._settings = settings
        keys = [observations.station, observations.target, observations.set, observations.hi, observations.ht]
        self._sight, self._line = (
            np.unique(np.column_stack(some), axis=0, return_inverse=True)[1].ravel() for some in (keys, keys[:2])
        )
        # The angle between the line of sight and the chord's own horizon, per metre.
        self._dip = np.zeros(len(observations))
        if earth:
            self._dip[earth.applies(CURVATURE, observations)] = (1 - earth.refraction) / (2 * EARTH_RADIUS)
        control = np.where(network.points.is_control(), network.points.coordinates, np.nan)
        self._given = control[observations.target] - control[observations.station]
        self._given[:, HEIGHT] += observations.ht - observations.hi

    def _rows(self, name: str) -> IntArray:
        return np.flatnonzero((self._observations.kind == code_of(name)) & self._observations.enabled)

    def _values(self, rows: IntArray) -> tuple[FloatArray, FloatArray]:
        """Return value and standard deviation of rows of one kind; zenith angles as read in face left."""
        value, sigma = self._observations.value[rows], self._observations.sigma[rows]
        if not len(rows):
            return value, sigma
        kind = KINDS[self._observations.kind[rows[0]]]
        sigma = complete(sigma, kind.noise, self._settings, Legs(value))
        return np.abs(wrap(value)) if kind.angular else value, sigma

    def _beside(self, rows: IntArray, name: str) -> tuple[FloatArray, FloatArray]:
        """Return the mean of another kind on the sights of these rows, and its standard deviation."""
        others = self._rows(name)
        value, sigma = self._values(others)
        sight = self._line if name == "distance" else self._sight  # a horizontal distance is the same at any height
        count = len(sight)
        with np.errstate(all="ignore"):
            weight = np.bincount(sight[others], sigma**-2.0, count)
            mean = np.bincount(sight[others], value / sigma**2, count) / weight
            return mean[sight[rows]], weight[sight[rows]] ** -0.5

    def distances(self, rows: IntArray) -> tuple[FloatArray, FloatArray]:
        """Return s·sin z and its σ for slope distances. Without a zenith angle, cos z = Δh / s from the control."""
        slope, slope_sigma = self._values(rows)
        zenith, zenith_sigma = self._beside(rows, "zenith")
        measured = np.isfinite(zenith)
        with np.errstate(invalid="ignore"):
            zenith = np.where(
                measured,
                zenith - self._dip[rows] * slope * np.sin(zenith),
                np.arccos(self._given[rows, HEIGHT] / slope),
            )
            by_angle = np.hypot(slope_sigma * np.sin(zenith), slope * np.cos(zenith) * zenith_sigma)
            rise_sigma = taped_rise(self._settings, self._observations.hi[rows], self._observations.ht[rows])
            by_control = np.hypot(slope_sigma, rise_sigma * np.cos(zenith)) / np.sin(zenith)
        return slope * np.sin(zenith), np.where(measured, by_angle, by_control)

    def height_differences(self, rows: IntArray) -> tuple[FloatArray, FloatArray]:
        """Return s·cos z, or d·cot z with a horizontal distance, and its σ for zenith angles."""
        zenith, zenith_sigma = self._values(rows)
        slope, slope_sigma = self._beside(rows, "slope_distance")
        level, level_sigma = self._beside(rows, "distance")
        from_control = np.isnan(level)
        level = np.where(from_control, np.hypot(*self._given[rows, :2].T), level)
        has_slope = np.isfinite(slope)
        zenith = zenith - self._dip[rows] * np.where(has_slope, slope * np.sin(zenith), level)
        sine, cosine = np.sin(zenith), np.cos(zenith)
        with np.errstate(all="ignore"):
            by_slope = np.hypot(slope_sigma * cosine, slope * sine * zenith_sigma)
            by_level = np.hypot(np.where(from_control, 0, level_sigma) * cosine / sine, level * zenith_sigma / sine**2)
            return np.where(has_slope, slope, level / sine) * cosine, np.where(has_slope, by_slope, by_level)
