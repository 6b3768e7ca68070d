"""One parameter for each field of Settings and Instrument, under the field's name in capitals."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import asdict, dataclass, field, fields, replace
from typing import Any

from qgis.core import QgsProcessingAlgorithm, QgsProcessingContext

from ...core.model.findings import Message
from ...core.model.network import Preferences
from ...core.model.settings import ANGLES, DIMENSIONS, LOCAL_WEIGHTS, OUTLIER_METHODS, SCALED_BY, Instrument, Settings
from ...core.model.units import LENGTH_UNITS
from .parameters import Parameter, advanced, choice, explained, number, switch

INSTRUMENT = tuple(spec.name for spec in fields(Instrument))
CLOSURES = ("loop_mm_per_root_km", "traverse_mgon_per_root_n", "traverse_mm", "traverse_ppm")
INFLUENCE = ("weak_loss", "leading")
STATIONS = ("local_weights", "hold_local_orientation")
REDUCTIONS = ("reduced", "length_unit", "dimension", "refraction", "undulation", "mean_height")
PLANNING = (
    *("angles", "free", "length_unit", "scale", "constant", "tolerance_mm", "tolerance_ppm"),
    *("confidence", "alpha0", "power", "least_redundancy", "memory_limit_gb", *STATIONS, *INSTRUMENT),
)
_DEFAULTS = {**asdict(Settings().completed(Preferences())), **asdict(Instrument())}


@dataclass(frozen=True)
class _Setting:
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
    "angles": _Setting(
        Message("Angle unit"),
        Message("Of the observations and the results. Their standard deviations are in mgon, or else in arc seconds."),
        basic=True,
        options=_options(
            ANGLES, gon=Message("Gon"), deg=Message("Decimal degrees"), dms=Message("Degrees, minutes and seconds")
        ),
    ),
    "outliers": _Setting(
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
    "free": _Setting(
        Message("Free network (release the control points)"),
        Message("Tests the observations alone, without the strain of the control."),
        basic=True,
    ),
    "reduced": _Setting(
        Message("Lengths are already reduced to the grid"),
        Message("Otherwise they count as measured on the ground, and are reduced for the CRS and the height."),
        basic=True,
    ),
    "length_unit": _Setting(
        Message("Unit of lengths and heights"),
        Message("Of the input and the results. East and north are in the unit of the CRS, or without one in this."),
        options={
            None: Message("Not stated (metres)"),
            **_options(
                tuple(LENGTH_UNITS), m=Message("Metres"), ft=Message("Feet"), **{"us-ft": Message("US survey feet")}
            ),
        },
    ),
    "dimension": _Setting(
        Message("Adjust"),
        Message("A plane or a height network can be derived from slope distances and zenith angles."),
        options=_options(
            DIMENSIONS,
            auto=Message("All that was observed"),
            plane=Message("Only east and north"),
            height=Message("Only heights"),
        ),
    ),
    "undulation": _Setting(
        Message("Geoid above the ellipsoid [m]"),
        Message("For heights above sea level. Each 6.4 m change the lengths by 1 ppm."),
        low=-200,
        high=200,
    ),
    "mean_height": _Setting(
        Message("Height of points that have none [m]"),
        Message("For the reduction of lengths. Without a value, it is the median of the points that have one."),
        low=-5000,
        high=9000,
    ),
    "refraction": _Setting(
        Message("Coefficient of refraction"),
        Message("Without a value, it is 0.13. In a local grid, only a value switches curvature and refraction on."),
        low=-20,
        high=20,
    ),
    "estimate_refraction": _Setting(Message("Estimate the refraction for each group of zenith angles")),
    "local_weights": _Setting(
        Message("Weights of local offsets"),
        options=_options(
            LOCAL_WEIGHTS,
            full=Message("Full (from the σ of distance and direction)"),
            simplified=Message("Simplified (the σ of the distance for both)"),
        ),
    ),
    "hold_local_orientation": _Setting(Message("Local offsets are finally oriented")),
    "scale": _Setting(Message("Estimate a scale for each group of distances")),
    "constant": _Setting(Message("Estimate an additive constant for each group of distances")),
    "apply_variance_components": _Setting(
        Message("Apply the estimated variance components"),
        Message("Adjusts again with the standard deviations found for each group. Otherwise they are only suggested."),
    ),
    "tolerance_mm": _Setting(
        Message("Tolerance for confidence ellipses [mm]"),
        Message("Points and sights with a longer major half axis are marked as imprecise."),
    ),
    "tolerance_ppm": _Setting(Message("Further tolerance for sights [ppm]")),
    "direction_mgon": _Setting(
        Message("σ of a direction [mgon]"),
        Message("This and the following hold for rows without a sigma. One arc second is 0.309 mgon."),
    ),
    "zenith_mgon": _Setting(Message("σ of a zenith angle [mgon]")),
    "centring_mm": _Setting(Message("σ of centring, instrument and target together [mm]")),
    "distance_mm": _Setting(Message("σ of a distance [mm]")),
    "distance_ppm": _Setting(Message("σ of a distance, further [ppm]")),
    "levelling_mm_per_root_km": _Setting(Message("σ of levelling [mm/√km]")),
    "height_difference_mm": _Setting(Message("σ of a height difference without a length [mm]")),
    "gnss_plane_mm": _Setting(Message("σ of GNSS east and north [mm]")),
    "gnss_height_mm": _Setting(Message("σ of GNSS height [mm]")),
    "tape_mm": _Setting(Message("σ of a tape measure, chainage or offset [mm]")),
    "condition_mm": _Setting(Message("σ of a right angle or straight line [mm]")),
    "weak_loss": _Setting(
        Message("Limit of weak observations"),
        Message("An observation is weak if, without it, the quantity's σ would grow by less than this share."),
    ),
    "leading": _Setting(
        Message("Observations listed for each quantity"),
        Message("The others are summed in one row. 0 lists all, but ten for a parcel."),
    ),
    "least_redundancy": _Setting(Message("Least redundancy number of a planned observation"), high=1),
    "scaled_by": _Setting(
        Message("Standard deviations of the results"),
        options=_options(
            SCALED_BY,
            aposteriori=Message("A posteriori (scaled by the fit)"),
            apriori=Message("A priori (from the given precisions)"),
        ),
    ),
    "confidence": _Setting(Message("Confidence level of ellipses"), low=0.01, high=0.999999),
    "alpha": _Setting(Message("Significance level of the global test (α)"), low=1e-6, high=0.5),
    "alpha0": _Setting(Message("Significance level for one observation (α₀)"), low=1e-6, high=0.5),
    "power": _Setting(Message("Power of the test, for detectable errors"), low=0.5, high=0.999999),
    "max_iterations": _Setting(Message("Most iterations"), low=1, high=10_000),
    "memory_limit_gb": _Setting(
        Message("Memory limit [GB]"), Message("A network that would need more is refused before it is solved.")
    ),
    "loop_mm_per_root_km": _Setting(
        Message("Permitted levelling misclosure [mm/√km]"),
        Message("Without a value, this and the following are derived from the standard deviations."),
    ),
    "traverse_mgon_per_root_n": _Setting(Message("Permitted angular misclosure of a traverse [mgon/√angles]")),
    "traverse_mm": _Setting(Message("Permitted linear misclosure of a traverse [mm]")),
    "traverse_ppm": _Setting(Message("Permitted linear misclosure of a traverse, further [ppm]")),
}
ADJUSTMENT = tuple(name for name in SETTINGS if name not in (*CLOSURES, *INFLUENCE, "least_redundancy"))


def setting_parameters(
    names: Collection[str], basic: Collection[str] = (), advanced_ones: Collection[str] = ()
) -> list[Parameter]:
    """The last two move settings into, and out of, the short part of the dialog."""
    return [
        _parameter(name, replace(setting, basic=name in basic or (setting.basic and name not in advanced_ones)))
        for name, setting in SETTINGS.items()
        if name in names
    ]


def read_settings(
    algorithm: QgsProcessingAlgorithm, parameters: dict[str, Any], context: QgsProcessingContext
) -> Settings:
    """Return the settings, with the defaults for those that the algorithm does not offer."""
    values: dict[str, Any] = {}
    for name, setting in SETTINGS.items():
        key, default = name.upper(), _DEFAULTS[name]
        if algorithm.parameterDefinition(key) is None:
            continue
        if setting.options:
            values[name] = list(setting.options)[algorithm.parameterAsEnum(parameters, key, context)]
        elif isinstance(default, bool):
            values[name] = algorithm.parameterAsBoolean(parameters, key, context)
        elif isinstance(default, int):
            values[name] = algorithm.parameterAsInt(parameters, key, context)
        elif algorithm.parameterAsString(parameters, key, context):  # as a number, empty would be 0
            values[name] = algorithm.parameterAsDouble(parameters, key, context)
    values["reduced"] = values.get("reduced") or None  # unticked, it is left to the input
    instrument = Instrument(**{name: values.pop(name) for name in INSTRUMENT if name in values})
    return Settings(**values, instrument=instrument)


def _parameter(name: str, setting: _Setting) -> Parameter:
    key, default = name.upper(), _DEFAULTS[name]
    if setting.options:
        parameter = choice(key, setting.title, setting.options.values(), list(setting.options).index(default))
    elif isinstance(default, bool):
        parameter = switch(key, setting.title, default)
    else:
        parameter = number(key, setting.title, default, setting.low, setting.high)
    explained(parameter, setting.help_text)
    return parameter if setting.basic else advanced(parameter)
