"""The fields of empty point and observation layers, in the groups of their forms."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from ...core.formats.options import ReadOptions
from ...core.model.findings import Message

TYPES = {
    "direction": Message("Direction"),
    "distance": Message("Horizontal distance"),
    "slope_distance": Message("Slope distance"),
    "zenith": Message("Zenith angle"),
    "height_difference": Message("Height difference"),
    "angle": Message("Angle"),
    "azimuth": Message("Azimuth"),
    "vector": Message("GNSS vector"),
    "tape": Message("Tape measure"),
    "chainage": Message("Chainage"),
    "offset": Message("Offset"),
    "right_angle": Message("Right angle"),
    "collinear": Message("Straight line"),
}
ROLES = {
    "new": Message("New point"),
    "fixed": Message("Fixed control"),
    "weighted": Message("Weighted control"),
    "datum": Message("Datum point of a free network"),
    "unused": Message("Not used"),
}
ANGLE_UNITS = {"gon": Message("Gon"), "deg": Message("Decimal degrees")}


@dataclass(frozen=True)
class Rule:
    expression: str
    reason: Message
    strict: bool = True  # otherwise the form only warns


@dataclass(frozen=True)
class Column:
    name: str
    value_type: type  # bool is stored as 0 and 1
    alias: Message
    choices: Mapping[str, Message] = field(default_factory=dict)
    default: str = ""  # an expression
    rule: Rule | None = None
    required: bool = False
    unique: bool = False
    repeated: bool = False  # the next feature begins with the last value
    editable: bool = True


@dataclass(frozen=True)
class Group:
    columns: Sequence[Column]
    title: Message | None = None
    shown_if: str = ""


def point_groups() -> list[Group]:
    sigmas = (
        ("s_east", Message("σ east [mm]"), "\"role\" = 'weighted'"),
        ("s_north", Message("σ north [mm]"), "\"role\" = 'weighted'"),
        ("s_height", Message("σ height [mm]"), "coalesce(role_height, \"role\") = 'weighted' AND height IS NOT NULL"),
    )
    reason = Message("Weighted control needs a standard deviation above zero.")
    has_height = Rule(
        "height IS NOT NULL OR coalesce(role_height, '') NOT IN ('fixed', 'weighted')",
        Message("Control in height needs a height."),
    )
    named = Rule("trim(\"id\") <> ''", Message("Each point needs a name of its own."))
    return [
        Group(
            [
                Column("id", str, Message("Point"), rule=named, required=True, unique=True),
                Column("role", str, Message("Role"), ROLES, "'new'", required=True),
                Column("height", float, Message("Height [m]"), rule=has_height),
                Column("role_height", str, Message("Role of the height, if it differs"), ROLES),
                Column("note", str, Message("Remark")),
            ]
        ),
        Group(
            [
                Column(name, float, alias, rule=Rule(f"coalesce({name} > 0, NOT coalesce({needed}, false))", reason))
                for name, alias, needed in sigmas
            ],
            Message("Weighted control"),
            "'weighted' IN (\"role\", role_height)",
        ),
    ]


def observation_groups(angles: str, point_layers: Sequence[str]) -> list[Group]:
    """`point_layers` are expressions for the layer whose points name the ends of a line, the surest first."""
    three_points = _is("angle", "chainage", "offset", "right_angle", "collinear")
    valued = Rule(
        f'"value" IS NOT NULL OR {_is("vector", "right_angle", "collinear")}',
        Message("Without a value, the observation serves only for planning."),
        strict=False,
    )
    other_end = Rule("coalesce(target <> station, true)", Message("The target must differ from the station."))
    third = Rule(
        f"NOT {three_points} OR (backsight IS NOT NULL AND backsight IS NOT station AND backsight IS NOT target)",
        Message("This type needs a third point."),
    )
    positive = Message("Give a number above zero, or none.")
    value, sigma = {
        "gon": (Message("Value [m or gon]"), Message("σ, if known [mm or mgon]")),
        "deg": (Message("Value [m or degrees]"), Message("σ, if known [mm or arc seconds]")),
    }[angles]
    return [
        Group(
            [
                Column("type", str, Message("Type"), TYPES, "'distance'", required=True),
                Column("station", str, Message("Station"), default=_point_at("start_point", point_layers)),
                Column("target", str, Message("Target"), default=_point_at("end_point", point_layers), rule=other_end),
                Column("value", float, value, rule=valued),
                Column("sigma", float, sigma, rule=Rule("coalesce(sigma > 0, true)", positive)),
                Column("enabled", bool, Message("Use in the adjustment"), default="1"),
            ]
        ),
        Group(
            [Column("backsight", str, Message("Backsight, or end of the measuring line"), rule=third)],
            Message("Third point"),
            three_points,
        ),
        Group([Column("set", str, Message("Set"), repeated=True)], Message("Directions"), _is("direction")),
        Group(
            [Column("hi", float, Message("Instrument height [m]")), Column("ht", float, Message("Target height [m]"))],
            Message("Heights above the marks"),
            _is("slope_distance", "zenith", "height_difference"),
        ),
        Group(
            [Column("length", float, Message("Length [m]"), rule=Rule('coalesce("length" > 0, true)', positive))],
            Message("Levelled section"),
            _is("height_difference"),
        ),
        Group(
            [
                Column("de", float, Message("Δ east [m]")),
                Column("dn", float, Message("Δ north [m]")),
                Column("dh", float, Message("Δ height [m]")),
            ],
            Message("GNSS vector"),
            _is("vector"),
        ),
        Group(
            [
                Column("group", str, Message("Group"), repeated=True),
                Column("note", str, Message("Remark")),
                Column(
                    "angle_unit", str, Message("Angle unit"), ANGLE_UNITS, f"'{angles}'", required=True, editable=False
                ),
            ],
            Message("Further"),
        ),
    ]


def _is(*types: str) -> str:
    return '"type" IN ({})'.format(", ".join(f"'{name}'" for name in types))


def _point_at(end: str, layers: Sequence[str]) -> str:
    """Left empty where there are several, the end is judged by the adjustment."""
    near = f"distance($geometry, {end}(geometry(@parent))) <= {ReadOptions().snap}"
    found = ", ".join(f"try(aggregate({layer}, 'array_agg', \"id\", {near}))" for layer in layers)
    return f"with_variable('ids', coalesce({found}), if(array_length(@ids) = 1, @ids[0], NULL))"
