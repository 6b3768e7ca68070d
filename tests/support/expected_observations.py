"""The table of observations that a dense adjustment leads to expect, where nothing is reduced."""

import math

import numpy as np
from notation import MM
from reference import naming
from survey import ANGULAR
from survey_files import source

REDUCTIONS = ("reduced", "r_grid", "r_height", "r_curve", "r_refract")


def identity(reference, row):
    """Return the fields that tell a row from all others."""
    in_points = list(reference.survey.given).index(row.target) + 2
    return {
        **naming(row),
        "component": reference.notation.name(row.component) or None,
        "source": source(row.line) if row.line else source(in_points, "points"),
    }


def expected_observations(reference):
    dense, notation = reference.dense, reference.notation
    numbers = {id(row): number for number, row in enumerate(dense.rows)}
    rows = []
    for row in dense.every_row:
        fine, residual = notation.fine(row.type), dense.residual(row)
        tests = _of_used(reference, numbers[id(row)]) if row.takes_part else _of_left_out(reference, row)
        along, across = on_sight(reference, row)
        variance = dense.variance(dense.gradient(row)) if math.isfinite(residual) else math.nan
        cells = {
            "value": notation.value(row, row.value),
            "adjusted": notation.value(row, row.value + residual),
            "residual": residual / fine,
            "unit": notation.fine_name(row.type),
            "sigma": row.sigma / fine,
            "s_adjusted": math.sqrt(abs(variance)) * reference.scale / fine,
            "sv": tests["nv"] / reference.ratio if reference.ratio else None,
            "set": row.set or None,
            "group": row.group or None,
            "v_along": along / MM,
            "v_across": across / MM,
        }
        rows.append({**identity(reference, row), **cells, **tests, **dict.fromkeys(REDUCTIONS)})
    return rows


def _of_used(reference, number):
    dense = reference.dense
    row, redundancy = dense.rows[number], dense.redundancy_numbers[number]
    fine, testable = reference.notation.fine(row.type), abs(redundancy) > 1e-6
    normalised = dense.normalised[number] if testable else math.nan
    detectable = reference.delta * dense.error_sigma[number] if testable else math.nan
    status = "suspect" if abs(normalised) > reference.critical else "uncontrolled" if abs(redundancy) < 0.01 else "ok"
    return {
        "redundancy": redundancy,
        "s_residual": dense.residual_sigma[number] * reference.scale / fine,
        "nv": normalised,
        "mdb": detectable / fine,
        "effect": _effect(reference, number, detectable) / MM,
        "status": status,
        "weight": 1.0,
    }


def _of_left_out(reference, row):
    """Its misfit is independent of the result, so their variances add."""
    dense = reference.dense
    return {
        **dict.fromkeys(("redundancy", "s_residual", "mdb", "effect")),
        "nv": dense.residual(row) / math.sqrt(row.sigma**2 + dense.variance(dense.gradient(row))),
        "status": row.left_out or "disabled",
        "weight": 0.0,
    }


def _effect(reference, number, detectable):
    dense, row = reference.dense, reference.dense.rows[number]
    share, lever = 1 - dense.redundancy_numbers[number], 1.0
    if row.type == "direction":
        in_set = [(other.type, other.station, other.set) == (row.type, row.station, row.set) for other in dense.rows]
        share -= dense.weight[number, number] / np.diag(dense.weight)[in_set].sum()
    if row.type in ANGULAR:
        _, level, up = reference.sight(row)
        lever = math.hypot(level, up) if row.type == "zenith" else level
    return max(share, 0.0) * detectable * lever


def on_sight(reference, row):
    """Return the residual along the sight and across it to the right, in metres."""
    dense = reference.dense
    if row.type in ("distance", "tape"):
        return dense.residual(row), math.nan
    if row.type == "slope_distance":
        _, level, up = reference.sight(row)
        return dense.residual(row) * math.cos(math.atan2(up, level)), math.nan
    if row.type in ("direction", "azimuth"):
        return math.nan, dense.residual(row) * reference.sight(row)[1]
    if row.type == "local_offset":
        y, x = (other for other in dense.every_row if other.line == row.line)
        reading, v_y, v_x = math.atan2(y.value, x.value), dense.residual(y), dense.residual(x)
        return v_y * math.sin(reading) + v_x * math.cos(reading), v_y * math.cos(reading) - v_x * math.sin(reading)
    return math.nan, math.nan
