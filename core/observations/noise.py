"""The noise model: the standard deviation, in metres or radians, of every row that brings none.

Each kind of observation names one of these formulas. With c the centring of instrument and target together, and s the
length of a sight, centring turns a sight by c / s.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Callable

import numpy as np

from ..model.arrays import FloatArray
from ..model.settings import Settings
from ..model.units import MGON, MM, PPM

SHORTEST_OFFSET = 1 * MM  # keeps the direction of a local offset of zero defined


@dataclass(frozen=True)
class Legs:
    """The lengths that a row's noise depends on, in metres. NaN where the row has no such length."""

    target: FloatArray = np.nan  # of the sight from the station to the target
    backsight: FloatArray = np.nan
    levelled: FloatArray = np.nan


Noise = Callable[[Settings, Legs], FloatArray]


def complete(given: FloatArray, noise: Noise, settings: Settings, legs: Legs) -> FloatArray:
    """Return the given standard deviations, with those of the model in place of NaN."""
    with np.errstate(all="ignore"):  # a sight of no length is set aside elsewhere
        return np.where(np.isnan(given), noise(settings, legs), given)


def direction(settings: Settings, legs: Legs) -> FloatArray:
    """√(σ_direction² + (c / s)²)"""
    instrument = settings.instrument
    return np.hypot(instrument.direction_mgon * MGON, instrument.centring_mm * MM / legs.target)


def angle(settings: Settings, legs: Legs) -> FloatArray:
    """The difference of two directions, each with the length of its own leg."""
    return np.hypot(direction(settings, legs), direction(settings, Legs(legs.backsight)))


def zenith(settings: Settings, _legs: Legs) -> FloatArray:
    return settings.instrument.zenith_mgon * MGON


def distance(settings: Settings, legs: Legs) -> FloatArray:
    """a + b·s, as makers state it."""
    instrument = settings.instrument
    return _add_centring(settings, instrument.distance_mm * MM + instrument.distance_ppm * PPM * legs.target)


def levelling(settings: Settings, legs: Legs) -> FloatArray:
    """σ_km·√(length / 1 km), or a constant where there is no length."""
    instrument = settings.instrument
    by_length = instrument.levelling_mm_per_root_km * np.sqrt(np.abs(legs.levelled) / 1000)
    return np.where(legs.levelled > 0, by_length, instrument.height_difference_mm) * MM


def gnss_plane(settings: Settings, _legs: Legs) -> FloatArray:
    return _add_centring(settings, settings.instrument.gnss_plane_mm * MM)


def gnss_height(settings: Settings, _legs: Legs) -> FloatArray:
    return settings.instrument.gnss_height_mm * MM


def tape(settings: Settings, _legs: Legs) -> FloatArray:
    return settings.instrument.tape_mm * MM


def condition(settings: Settings, _legs: Legs) -> FloatArray:
    return settings.instrument.condition_mm * MM


def taped_height(settings: Settings, _legs: Legs) -> FloatArray:
    return settings.instrument.height_mm * MM


def taped_rise(settings: Settings, hi: FloatArray, ht: FloatArray) -> FloatArray:
    """Return the σ of ht − hi, for where the taped heights are no unknowns. A height of zero was not taped."""
    return np.sqrt(np.count_nonzero([hi, ht], axis=0)) * taped_height(settings, Legs())


def polar_covariance(settings: Settings, y: FloatArray, x: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Return σ(y), σ(x) and their correlation for a local offset that comes from a distance and a direction.

    The variances along and across the sight are turned into the axes. These are Matthias's full weights.
    """
    legs = Legs(np.maximum(np.hypot(y, x), SHORTEST_OFFSET))
    along = distance(settings, legs) ** 2
    across = (legs.target * direction(settings, legs)) ** 2
    bearing = np.arctan2(y, x)
    sine, cosine = np.sin(bearing), np.cos(bearing)
    sigma_y = np.sqrt(along * sine**2 + across * cosine**2)
    sigma_x = np.sqrt(along * cosine**2 + across * sine**2)
    return sigma_y, sigma_x, (along - across) * sine * cosine / (sigma_y * sigma_x)


def _add_centring(settings: Settings, sigma: FloatArray) -> FloatArray:
    return np.hypot(sigma, settings.instrument.centring_mm * MM) if settings.centring_for_all else sigma
