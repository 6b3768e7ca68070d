"""Every output field, declared once. Its unit, its alias in QGIS, and its heading and digits in a report follow.

A name has at most ten letters, so that a Shapefile keeps it. It is never translated, changed or removed.
"""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum

from .findings import Message


class Quantity(Enum):
    """What a field holds. `Display` takes it from metres and radians into the unit named here."""

    PLAIN = "text, or a number without a unit"
    COORDINATE = "the unit of the CRS"
    LENGTH = "the user's unit of lengths and heights"
    MILLIMETRES = "mm"
    SQUARE_MILLIMETRES = "mm²"
    BEARING = "gon or degrees"
    FINE_ANGLE = "mgon or arc seconds"
    PPM = "ppm"
    VALUE = "the unit of the row's value"
    FINE_VALUE = "the unit of the row's residual"
    SHARE = "of one; a report prints per cent"
    EXACT = "a number that is never rounded"


(
    PLAIN,
    COORDINATE,
    LENGTH,
    MILLIMETRES,
    SQUARE_MILLIMETRES,
    BEARING,
    FINE_ANGLE,
    PPM,
    VALUE,
    FINE_VALUE,
    SHARE,
    EXACT,
) = Quantity


@dataclass(frozen=True)
class Field:
    title: Message
    quantity: Quantity = PLAIN
    symbol: Message | None = None  # heads a narrow column in a report, with a key below the table
    decimals: int | None = None  # in a report; None: as suits the quantity
    other_axis: str = ""  # the field that it changes places with where the CRS has its axes swapped
    needs_values: bool = False  # a plan leaves it empty


FIELDS = {
    "id": Field(Message("Point")),
    "role": Field(Message("Role")),
    "role_plane": Field(Message("Role of the position")),
    "role_h": Field(Message("Role of the height")),
    "east": Field(Message("East"), COORDINATE, decimals=4, other_axis="north"),
    "north": Field(Message("North"), COORDINATE, decimals=4, other_axis="east"),
    "height": Field(Message("Height"), LENGTH, decimals=4),
    "s_east": Field(Message("σ east [mm]"), MILLIMETRES, other_axis="s_north"),
    "s_north": Field(Message("σ north [mm]"), MILLIMETRES, other_axis="s_east"),
    "s_height": Field(Message("σ height [mm]"), MILLIMETRES),
    "s_point": Field(Message("σ point [mm]"), MILLIMETRES),
    "ell_a": Field(Message("Ellipse a [mm]"), MILLIMETRES, symbol=Message("a")),
    "ell_b": Field(Message("Ellipse b [mm]"), MILLIMETRES, symbol=Message("b")),
    "ell_dir": Field(Message("Ellipse bearing"), BEARING, symbol=Message("θ"), decimals=1),
    "conf_a": Field(Message("Confidence a [mm]"), MILLIMETRES, symbol=Message("A")),
    "conf_b": Field(Message("Confidence b [mm]"), MILLIMETRES, symbol=Message("B")),
    "d_east": Field(Message("Δ east [mm]"), MILLIMETRES, other_axis="d_north", needs_values=True),
    "d_north": Field(Message("Δ north [mm]"), MILLIMETRES, other_axis="d_east", needs_values=True),
    "d_height": Field(Message("Δ height [mm]"), MILLIMETRES, needs_values=True),
    "status": Field(Message("Status")),
    "type": Field(Message("Type")),
    "station": Field(Message("Station")),
    "target": Field(Message("Target")),
    "backsight": Field(Message("Backsight")),
    "value": Field(Message("Value"), VALUE, needs_values=True),
    "adjusted": Field(Message("Adjusted"), VALUE, needs_values=True),
    "residual": Field(Message("Residual"), FINE_VALUE, symbol=Message("v"), needs_values=True),
    "unit": Field(Message("Unit")),
    "sigma": Field(Message("σ"), FINE_VALUE),
    "s_adjusted": Field(Message("σ adjusted"), FINE_VALUE),
    "s_residual": Field(Message("σ residual"), FINE_VALUE),
    "redundancy": Field(Message("Redundancy number"), symbol=Message("r"), decimals=2),
    "nv": Field(Message("Normalised residual"), symbol=Message("NV"), decimals=2, needs_values=True),
    "sv": Field(Message("Studentised residual"), symbol=Message("SV"), decimals=2, needs_values=True),
    "mdb": Field(Message("Detectable error"), FINE_VALUE, symbol=Message("MDB")),
    "effect": Field(Message("Effect on points [mm]"), MILLIMETRES, symbol=Message("EP")),
    "source": Field(Message("Source")),
    "component": Field(Message("Component")),
    "set": Field(Message("Set")),
    "group": Field(Message("Group")),
    "weight": Field(Message("Weight factor"), symbol=Message("w")),
    "length": Field(Message("Length"), LENGTH, decimals=3),
    "s_along": Field(Message("σ along [mm]"), MILLIMETRES),
    "s_across": Field(Message("σ across [mm]"), MILLIMETRES),
    "permitted": Field(Message("Permitted"), FINE_VALUE),
    "misclosure": Field(Message("Misclosure"), FINE_VALUE),
    "kind": Field(Message("Kind")),
    "name": Field(Message("Name")),
    "test": Field(Message("Test value / critical value")),
    "count": Field(Message("Count")),
    "factor": Field(Message("Factor")),
    "reduced": Field(Message("Reduced to the grid"), VALUE),
    "r_grid": Field(Message("Reduction for the projection"), FINE_VALUE),
    "r_height": Field(Message("Reduction for height"), FINE_VALUE),
    "r_curve": Field(Message("Reduction for curvature"), FINE_VALUE),
    "r_refract": Field(Message("Reduction for refraction"), FINE_VALUE),
    "v_along": Field(Message("Residual along [mm]"), MILLIMETRES, symbol=Message("v along"), needs_values=True),
    "v_across": Field(Message("Residual across [mm]"), MILLIMETRES, symbol=Message("v across"), needs_values=True),
    "quantity": Field(Message("Quantity")),
    "s_post": Field(Message("σ a posteriori"), FINE_VALUE, needs_values=True),
    "coeff": Field(Message("Coefficient"), decimals=3),
    "share": Field(Message("Share of the variance"), SHARE),
    "loss": Field(Message("Loss if dropped"), SHARE),
    "verdict": Field(Message("Verdict")),
    "rank": Field(Message("Rank")),
    "block": Field(Message("Correlated block")),
    "gain": Field(Message("Gain"), SHARE),
    "s_before": Field(Message("σ without it"), FINE_VALUE),
    "s_after": Field(Message("σ with it"), FINE_VALUE),
    "sector": Field(Message("Sector")),
    "start": Field(Message("From bearing"), BEARING),
    "end": Field(Message("To bearing"), BEARING),
    "bearing": Field(Message("Bearing"), BEARING),
    "fixes": Field(Message("Fixes")),
    "side": Field(Message("Sight from or to the point")),
    "orient": Field(Message("Orientation"), BEARING),
    "scale": Field(Message("Scale [ppm]"), PPM),
    "q_east": Field(Message("Cofactor east [mm²]"), SQUARE_MILLIMETRES, other_axis="q_north"),
    "q_north": Field(Message("Cofactor north [mm²]"), SQUARE_MILLIMETRES, other_axis="q_east"),
    "q_mixed": Field(Message("Mixed cofactor [mm²]"), SQUARE_MILLIMETRES),
    "de": Field(Message("Grid Δ east"), LENGTH, decimals=4, other_axis="dn"),
    "dn": Field(Message("Grid Δ north"), LENGTH, decimals=4, other_axis="de"),
    "dy": Field(Message("Local y"), LENGTH, decimals=4),
    "dx": Field(Message("Local x"), LENGTH, decimals=4),
    "v_y": Field(Message("Residual y [mm]"), MILLIMETRES, symbol=Message("v y")),
    "v_x": Field(Message("Residual x [mm]"), MILLIMETRES, symbol=Message("v x")),
    "n": Field(Message("Values used")),
    "mean": Field(Message("Mean"), VALUE),
    "s_mean": Field(Message("σ mean"), FINE_VALUE),
    "sigma0": Field(Message("σ₀"), FINE_VALUE),
    "s_prior": Field(Message("σ a priori"), FINE_VALUE),
    "ratio": Field(Message("Ratio of σ"), decimals=3),
    "global": Field(Message("Global test")),
    "spread": Field(Message("Range"), FINE_VALUE),
    "rejected": Field(Message("Rejected")),
    "first": Field(Message("First"), VALUE),
    "second": Field(Message("Second"), VALUE),
    "diff": Field(Message("Difference"), FINE_VALUE),
    "diff_net": Field(Message("Net difference"), FINE_VALUE),
    "d_point": Field(Message("Δ point [mm]"), MILLIMETRES),
    "model": Field(Message("Transformation")),
    "unknowns": Field(Message("Unknowns")),
    "line": Field(Message("Line")),
    "formula": Field(Message("Formula")),
    "correlate": Field(Message("Correlate"), decimals=3),
    "code": Field(Message("Code")),
    "severity": Field(Message("Severity")),
    "message": Field(Message("Message")),
    "points": Field(Message("Points")),
    "computed": Field(Message("Computed"), EXACT),
    "expected": Field(Message("Expected"), EXACT),
    "readings": Field(Message("Readings")),
    "face_1": Field(Message("Face I")),
    "face_2": Field(Message("Face II")),
    "rounds": Field(Message("Rounds")),
    "s_reading": Field(Message("σ reading"), FINE_VALUE),
    "collim": Field(Message("Collimation"), FINE_ANGLE),
    "index": Field(Message("Index error"), FINE_ANGLE),
    "omega": Field(Message("[pvv]"), decimals=3),
    "lines": Field(Message("Lines")),
}
