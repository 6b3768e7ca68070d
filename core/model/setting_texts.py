"""What dialogs and reports call each field of Settings and Instrument, and its choices."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from .findings import Message
from .settings import ANGLES, DIMENSIONS, LOCAL_WEIGHTS, OUTLIER_METHODS, SCALED_BY
from .units import LENGTH_UNITS


@dataclass(frozen=True)
class Setting:
    title: Message
    help_text: Message | None = None
    basic: bool = False
    options: Mapping[Any, Message] = field(default_factory=dict)
    low: float = 0
    high: float | None = None


def _options(names: tuple[str, ...], **titles: Message) -> dict[str, Message]:
    """Keep the core's order, which saved models rely on."""
    return {name: titles[name] for name in names}


SETTINGS = {
    "angles": Setting(
        Message("Angle unit"),
        Message("Of the observations and the results. Their standard deviations are in mgon, or else in arc seconds."),
        basic=True,
        options=_options(
            ANGLES, gon=Message("Gon"), deg=Message("Decimal degrees"), dms=Message("Degrees, minutes and seconds")
        ),
    ),
    "outliers": Setting(
        Message("Blunders"),
        Message("Rejected observations stay in the output, with their misfit."),
        basic=True,
        options=_options(
            OUTLIER_METHODS,
            report=Message("Report them, remove nothing"),
            snoop=Message("Reject them one by one (data snooping)"),
            huber=Message("Reduce their weight (Huber)"),
            danish=Message("Reduce their weight (Danish method)"),
        ),
    ),
    "free": Setting(
        Message("Free network (release the control points)"),
        Message("Tests the observations alone, without the strain of the control."),
        basic=True,
    ),
    "reduced": Setting(
        Message("Lengths are already reduced to the grid"),
        Message("Otherwise they count as measured on the ground, and are reduced for the CRS and the height."),
        basic=True,
    ),
    "length_unit": Setting(
        Message("Unit of lengths and heights"),
        Message("Of the input and the results. East and north are in the unit of the CRS, or without one in this."),
        options={
            None: Message("Not stated (metres)"),
            **_options(
                tuple(LENGTH_UNITS), m=Message("Metres"), ft=Message("Feet"), **{"us-ft": Message("US survey feet")}
            ),
        },
    ),
    "dimension": Setting(
        Message("Adjust"),
        Message("A plane or a height network can be derived from slope distances and zenith angles."),
        options=_options(
            DIMENSIONS,
            auto=Message("All that was observed"),
            plane=Message("Only east and north"),
            height=Message("Only heights"),
        ),
    ),
    "undulation": Setting(
        Message("Geoid above the ellipsoid [m]"),
        Message("For heights above sea level. Each 6.4 m changes the lengths by 1 ppm."),
        low=-200,
        high=200,
    ),
    "mean_height": Setting(
        Message("Height of points that have none [m]"),
        Message("For the reduction of lengths. Without a value, it is the median of the points that have one."),
        low=-5000,
        high=9000,
    ),
    "refraction": Setting(
        Message("Coefficient of refraction"),
        Message("Without a value, it is 0.13. In a local grid, only a value switches curvature and refraction on."),
        low=-20,
        high=20,
    ),
    "estimate_refraction": Setting(Message("Estimate the refraction for each group of zenith angles")),
    "local_weights": Setting(
        Message("Weights of local offsets"),
        options=_options(
            LOCAL_WEIGHTS,
            full=Message("Full (from the σ of distance and direction)"),
            simplified=Message("Simplified (the σ of the distance for both)"),
        ),
    ),
    "hold_local_orientation": Setting(Message("Local offsets already have their final orientation")),
    "scale": Setting(Message("Estimate a scale for each group of distances")),
    "constant": Setting(Message("Estimate an additive constant for each group of distances")),
    "apply_variance_components": Setting(
        Message("Apply the estimated variance components"),
        Message("Adjusts again with the standard deviations found for each group. Otherwise they are only suggested."),
    ),
    "tolerance_mm": Setting(
        Message("Tolerance for confidence ellipses [mm]"),
        Message("Points and sights with a longer major half axis are marked as imprecise."),
    ),
    "tolerance_ppm": Setting(Message("Further tolerance for sights [ppm]")),
    "direction_mgon": Setting(
        Message("σ of a direction [mgon]"),
        Message("This and the following hold for rows without a sigma. One arc second is 0.309 mgon."),
    ),
    "zenith_mgon": Setting(Message("σ of a zenith angle [mgon]")),
    "centring_mm": Setting(Message("σ of centring, instrument and target together [mm]")),
    "distance_mm": Setting(Message("σ of a distance [mm]")),
    "distance_ppm": Setting(Message("σ of a distance, further [ppm]")),
    "levelling_mm_per_root_km": Setting(Message("σ of levelling [mm/√km]")),
    "height_difference_mm": Setting(Message("σ of a height difference without a length [mm]")),
    "gnss_plane_mm": Setting(Message("σ of GNSS east and north [mm]")),
    "gnss_height_mm": Setting(Message("σ of GNSS height [mm]")),
    "tape_mm": Setting(Message("σ of a tape measure, chainage or offset [mm]")),
    "condition_mm": Setting(Message("σ of a right angle or straight line [mm]")),
    "weak_loss": Setting(
        Message("Limit of weak observations"),
        Message("An observation is weak if, without it, the quantity's σ would grow by less than this share."),
    ),
    "leading": Setting(
        Message("Observations listed for each quantity"),
        Message("The others are summed in one row. With 0, a quantity lists all and a parcel ten."),
    ),
    "least_redundancy": Setting(Message("Least redundancy number of a planned observation"), high=1),
    "scaled_by": Setting(
        Message("Standard deviations of the results"),
        options=_options(
            SCALED_BY,
            aposteriori=Message("A posteriori (scaled by the fit)"),
            apriori=Message("A priori (from the given precisions)"),
        ),
    ),
    "confidence": Setting(Message("Confidence level of ellipses"), low=0.01, high=0.999999),
    "alpha": Setting(Message("Significance level of the global test (α)"), low=1e-6, high=0.5),
    "alpha0": Setting(Message("Significance level for one observation (α₀)"), low=1e-6, high=0.5),
    "power": Setting(Message("Power of the test, for detectable errors"), low=0.5, high=0.999999),
    "max_iterations": Setting(Message("Maximum iterations"), low=1, high=10_000),
    "memory_limit_gb": Setting(
        Message("Memory limit [GB]"), Message("A network that would need more is refused before it is solved.")
    ),
    "loop_mm_per_root_km": Setting(
        Message("Permitted levelling misclosure [mm/√km]"),
        Message("Without a value, this and the following are derived from the standard deviations."),
    ),
    "traverse_mgon_per_root_n": Setting(Message("Permitted angular misclosure of a traverse [mgon/√angles]")),
    "traverse_mm": Setting(Message("Permitted linear misclosure of a traverse [mm]")),
    "traverse_ppm": Setting(Message("Permitted linear misclosure of a traverse, further [ppm]")),
}
