"""One parameter for each field of Settings and Instrument, under the field's name in capitals."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import asdict, fields, replace
from typing import Any

from qgis.core import QgsProcessingAlgorithm, QgsProcessingContext

from ...core.model.network import Preferences
from ...core.model.setting_texts import SETTINGS, Setting
from ...core.model.settings import Instrument, Settings
from ..instruments.parameter import chosen_name, instrument_parameter
from ..instruments.store import model_named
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
ADJUSTMENT = tuple(name for name in SETTINGS if name not in (*CLOSURES, *INFLUENCE, "least_redundancy"))


def setting_parameters(
    names: Collection[str], basic: Collection[str] = (), advanced_ones: Collection[str] = ()
) -> list[Parameter]:
    """The last two move settings into, and out of, the short part of the dialog."""
    parameters = [
        _parameter(name, replace(setting, basic=name in basic or (setting.basic and name not in advanced_ones)))
        for name, setting in SETTINGS.items()
        if name in names
    ]
    return [*parameters, instrument_parameter()] if set(names) & set(INSTRUMENT) else parameters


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
    if saved := chosen_name(algorithm, parameters, context):
        instrument = model_named(saved)
    return Settings(**values, instrument=instrument)


def _parameter(name: str, setting: Setting) -> Parameter:
    key, default = name.upper(), _DEFAULTS[name]
    if setting.options:
        parameter = choice(key, setting.title, setting.options.values(), list(setting.options).index(default))
    elif isinstance(default, bool):
        parameter = switch(key, setting.title, default)
    else:
        parameter = number(key, setting.title, default, setting.low, setting.high)
    explained(parameter, setting.help_text)
    return parameter if setting.basic else advanced(parameter)
