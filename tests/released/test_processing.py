"""Ids, parameters, outputs and output fields of every algorithm and shipped model."""

import sys
from pathlib import Path

from qgis.core import QgsProcessingParameterDefinition, QgsProcessingParameterNumber, QgsVectorLayer, QgsWkbTypes
from qgis.PyQt.QtCore import QVariant
from qgis_layers import SCRATCH, memory_layer, rows, run

from netadjust.tests.released import inputs
from netadjust.tests.released.inputs import CRS, NETWORK
from netadjust.tests.released.pins import grouped, hold

LAYER_TYPES = {-2: "layer", -1: "geometry", 0: "point", 1: "line", 2: "polygon", 3: "raster", 4: "file", 5: "table"}


def number(value):
    return int(value) if getattr(value, "value", None) is None else value.value


def is_optional(parameter):
    return bool(parameter.flags() & QgsProcessingParameterDefinition.Flag.FlagOptional)


def default_of(parameter):
    value = parameter.defaultValue()
    return None if isinstance(value, QVariant) and value.isNull() else value


def described(parameter):
    kind = parameter.type()
    entry = {"type": kind, "default": default_of(parameter)}
    if is_optional(parameter):  # one that is not may become so
        entry["optional"] = True
    if kind == "number":
        whole = parameter.dataType() == QgsProcessingParameterNumber.Type.Integer
        limits = {"min": parameter.minimum(), "max": parameter.maximum()}
        entry.update({key: None if abs(limit) == sys.float_info.max else limit for key, limit in limits.items()})
        entry["type"] = "integer" if whole else "double"
    elif kind == "enum":
        entry.update(choices=parameter.options(), several=parameter.allowMultiple())
        entry["by_text"] = parameter.usesStaticStrings()
    elif kind == "source":
        entry["takes"] = {LAYER_TYPES[number(each)] for each in parameter.dataTypes()}
    elif kind == "multilayer":
        entry["takes"] = LAYER_TYPES[number(parameter.layerType())]
    elif kind == "sink":
        entry["gives"] = LAYER_TYPES[number(parameter.dataType())]
    elif kind == "fileDestination":
        entry["extension"] = parameter.defaultFileExtension()
    if parameter.isDestination():
        entry["created"] = parameter.createByDefault()
    return entry


def test_parameters_and_outputs(provider):
    offered = {}
    for algorithm in provider.algorithms():
        name, parameters = algorithm.id(), algorithm.parameterDefinitions()
        offered[name] = {
            "required": {each.name() for each in parameters if not is_optional(each) and default_of(each) is None},
            # A saved model that does not mention such a parameter is invalid, even though it has a default.
            "mandatory": {"required": {each.name() for each in parameters if not is_optional(each)}},
            **grouped((each.name(), each.type()) for each in algorithm.outputDefinitions()),
        }
        offered.update({f"{name} {each.name()}": described(each) for each in parameters})
    hold("algorithms", offered)


def points(records):
    return memory_layer("id", [(name, f"POINT({east} {north})") for name, east, north in records], "Point")


def small_inputs():
    """Yield an algorithm's name with input that fills all its outputs. Give each new algorithm an entry."""
    adjusted = run(**NETWORK, ADJUSTED_POINTS=SCRATCH)["ADJUSTED_POINTS"]
    given = {row["id"]: f"{row['east']} {row['north']}" for row in rows(inputs.POINTS)}
    ring = ", ".join(given[name] for name in ("A", "N1", "N2", "B", "A"))
    parcels, further = (memory_layer("name", [("1", f"POLYGON(({ring}))")], "Polygon", CRS) for _ in range(2))
    asked = {**NETWORK, "QUANTITIES": inputs.QUANTITIES}
    candidates = memory_layer("station target", [("B", "N1")])
    yield "adjust", NETWORK
    yield "check", NETWORK
    yield "export", {"POINTS": inputs.POINTS, "OBSERVATIONS": inputs.SIGHTS}
    yield "influence", {**asked, "PARCELS": parcels}
    yield "plan", {**asked, "CANDIDATES": candidates}
    yield "bestsights", {**asked, "POINT_ID": "N1"}
    yield "apply", {"ADJUSTED_POINTS": adjusted, "INPUT": parcels, "FURTHER_LAYERS": [further]}
    yield "importfield", {"INPUT": inputs.FIELD_FILE}
    source = points(inputs.SOURCE)
    yield "transform", {"SOURCE": source, "TARGET": points(inputs.TARGET), "LAYER": source, "SIGMA": 3}
    yield "series", {"INPUT": memory_layer("name value sigma", inputs.SERIES)}
    yield "pairs", {"INPUT": memory_layer("name first second sigma", inputs.PAIRS)}
    angles = memory_layer("name value sigma unit", inputs.ANGLES)
    yield "conditions", {"INPUT": angles, "CONDITIONS": inputs.CONDITION, "FUNCTIONS": inputs.FUNCTION}
    yield "fieldtoreport", {"FIELD_FILE": inputs.FIELD_FILE}
    yield "freetoconstrained", {"POINTS": inputs.POINTS, "OBSERVATIONS": inputs.OBSERVATIONS[0]}


def test_what_each_algorithm_returns(provider):
    offered = {}
    for name, given in small_inputs():
        algorithm = provider.algorithm(name)
        wanted = {each.name(): SCRATCH for each in algorithm.destinationParameterDefinitions()}
        returned = run(name, **given, **wanted)
        values = []
        for key in (each.name() for each in algorithm.outputDefinitions()):
            value = returned.get(key)
            if isinstance(value, QgsVectorLayer):
                types = grouped((each.name(), QVariant.typeToName(each.type())) for each in value.fields())
                offered[f"{name} {key}"] = {"geometry": QgsWkbTypes.displayString(value.wkbType()), **types}
            elif key in wanted and value and Path(value).is_file():
                values.append((key, "file"))
            elif key not in wanted and value is not None:
                values.append((key, type(value).__name__))
        offered[name] = grouped(values)
    hold("layers", offered)
