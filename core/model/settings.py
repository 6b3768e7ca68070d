"""What the user chooses. Pass every value by keyword: new ones are added over time."""

from __future__ import annotations

import math
from collections.abc import Collection
from dataclasses import dataclass, fields, replace

from .findings import Message, failure
from .network import Preferences
from .units import ANGLE_UNITS, LENGTH_UNITS

# Processing models store the position in these lists: append only.
ANGLES = tuple(ANGLE_UNITS)
SCALED_BY = ("aposteriori", "apriori")
OUTLIER_METHODS = ("report", "snoop", "huber", "danish")
DIMENSIONS = ("auto", "plane", "height")
LOCAL_WEIGHTS = ("full", "simplified")


def require_choice(name: str, value: object, choices: Collection[str]) -> None:
    if value not in choices:
        message = Message(
            "The setting {name} is {value}. Choose one of: {choices}.", name=name, value=value, choices=list(choices)
        )
        raise failure("bad_setting", message)


def require_range(name: str, value: float | None, low: float, high: float = math.inf) -> None:
    if value is not None and not (low <= value <= high and math.isfinite(value)):
        message = Message(
            "The setting {name} is {value}. Give a number from {low:g} to {high:g}.",
            name=name,
            value=value,
            low=low,
            high=high,
        )
        raise failure("bad_setting", message)


@dataclass(frozen=True)
class Instrument:
    """Standard deviations for rows that bring none. The unit is part of each name."""

    direction_mgon: float = 1.0
    zenith_mgon: float = 1.5
    centring_mm: float = 0.5  # of instrument and target together; it acts on directions, angles and azimuths
    distance_mm: float = 2.0
    distance_ppm: float = 2.0
    levelling_mm_per_root_km: float = 1.0
    height_difference_mm: float = 2.0  # where a height difference has no length
    gnss_plane_mm: float = 10.0  # each of east and north, of positions and vectors
    gnss_height_mm: float = 20.0
    tape_mm: float = 10.0  # also of chainages and offsets
    condition_mm: float = 10.0  # of right angles and straight lines

    def __post_init__(self) -> None:
        for spec in fields(self):
            require_range(spec.name, getattr(self, spec.name), 0)


@dataclass(frozen=True)
class Settings:
    """How to adjust. None means: as the input file says, else the default named here."""

    angles: str | None = None  # unit of angles in the result; "gon"
    free: bool = False  # release the control, and fit the network onto its datum points
    scale: bool = False  # estimate a scale for each group of distances
    constant: bool = False  # estimate an additive constant for each group of distances
    scaled_by: str | None = None  # variance factor of all standard deviations; "aposteriori"
    confidence: float | None = None  # of confidence ellipses; 0.95
    alpha: float = 0.05  # significance of the global test, and of tests over the whole network
    alpha0: float = 0.001  # significance of the test of one observation
    power: float = 0.8  # of that test, for the detectable error
    outliers: str = "report"
    apply_variance_components: bool = False  # False: they are only suggested
    tolerance_mm: float | None = None  # for confidence ellipses of points and sights; None: no test
    tolerance_ppm: float = 0.0  # added for sights
    max_iterations: int = 50
    instrument: Instrument = Instrument()
    # Permitted misclosures. None: propagated from the standard deviations, at the significance `alpha0`.
    loop_mm_per_root_km: float | None = None  # of levelling loops and lines
    traverse_mgon_per_root_n: float | None = None  # n is the number of angles
    traverse_mm: float | None = None
    traverse_ppm: float | None = None  # of the traverse's length, added to `traverse_mm`
    dimension: str = "auto"  # "plane" or "height": adjust only that, also from sights in space
    reduced: bool | None = None  # lengths are already reduced to the grid; False
    refraction: float | None = None  # 0.13. Given for a local grid, it switches earth curvature on
    estimate_refraction: bool = False  # for each group of zenith angles
    undulation: float = 0.0  # m, of the geoid above the ellipsoid
    mean_height: float | None = None  # m, of points that have none; the median of those that have one
    length_unit: str | None = None  # of heights and lengths in the result, and of a local grid; "m"
    local_weights: str = "full"  # of local offsets without a standard deviation
    hold_local_orientation: bool = False  # their frames are finally oriented
    abstracts: bool = False  # also make the abstract and the error figure
    weak_loss: float = 0.05  # an observation is weak if a quantity's σ would grow by less without it
    leading: int = 0  # observations listed for each quantity; 0: all, and ten for a parcel
    least_redundancy: float = 0.1  # that a proposed plan gives every observation
    memory_limit_gb: float | None = None  # a job that would need more is refused; what the computer has free

    def __post_init__(self) -> None:
        if self.angles is not None:
            require_choice("angles", self.angles, ANGLES)
        if self.scaled_by is not None:
            require_choice("scaled_by", self.scaled_by, SCALED_BY)
        require_choice("outliers", self.outliers, OUTLIER_METHODS)
        require_range("confidence", self.confidence, 0.01, 0.999999)
        require_range("alpha", self.alpha, 1e-9, 0.5)
        require_range("alpha0", self.alpha0, 1e-9, 0.5)
        require_range("power", self.power, 0.5, 0.999999)
        require_range("tolerance_mm", self.tolerance_mm, 0)
        require_range("tolerance_ppm", self.tolerance_ppm, 0)
        for name in ("loop_mm_per_root_km", "traverse_mgon_per_root_n", "traverse_mm", "traverse_ppm"):
            require_range(name, getattr(self, name), 0)
        require_choice("local_weights", self.local_weights, LOCAL_WEIGHTS)
        require_range("weak_loss", self.weak_loss, 0)
        require_range("memory_limit_gb", self.memory_limit_gb, 0)
        require_range("leading", self.leading, 0)
        require_range("least_redundancy", self.least_redundancy, 0, 1)
        require_choice("dimension", self.dimension, DIMENSIONS)
        require_choice("length_unit", self.length_unit or "m", LENGTH_UNITS)
        require_range("refraction", self.refraction, -20, 20)
        require_range("undulation", self.undulation, -200, 200)
        require_range("mean_height", self.mean_height, -5000, 9000)
        require_range("max_iterations", self.max_iterations, 1, 10_000)

    def completed(self, preferences: Preferences) -> Settings:
        """Return these settings with every choice that is left to the file made."""
        return replace(
            self,
            angles=self.angles or preferences.angles or "gon",
            scaled_by=self.scaled_by or preferences.scaled_by or "aposteriori",
            confidence=self.confidence or preferences.confidence or 0.95,
            length_unit=self.length_unit or preferences.length_unit,
            reduced=preferences.curved is False if self.reduced is None else self.reduced,
        )
