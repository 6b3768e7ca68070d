"""The parameters in the forms that people quote, and the comparison of the models."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from ...model.arrays import BoolArray, FloatArray
from ...model.codes import Code
from ...model.findings import INFO, WARNING, Finding, Message
from ...model.significance import chi_square_critical, f_critical
from ...model.table import Table, text_column
from ...model.units import MM, PPM, Unit, wrap
from ...quality.ellipses import root
from ..given import MODELS
from .common_points import CommonPoints
from .fit import UNKNOWNS, Transformation

MODEL_NAMES = {"rigid": Message("three-parameter"), "helmert": Message("Helmert"), "affine": Message("affine")}
_SCALE = Unit("ppm", PPM, "ppm", PPM)


def parameter_table(
    found: Transformation, model: str, scale: float, angle: Unit, source_unit: float, target_unit: float
) -> Table:
    """east = east_0 + m11 · east + m12 · north, and north = north_0 + m21 · east + m22 · north, as in the tables."""
    (m11, m12), (m21, m22) = found.matrix
    length, factor = Unit("", target_unit, "mm", MM), Unit("", target_unit / source_unit, "", target_unit / source_unit)
    east, north = found.source_centre
    origin, determinant = found(np.zeros((1, 2)))[0], m11 * m22 - m12 * m21
    size, cosine, sine = math.sqrt(abs(determinant)), m11 + m22, m12 - m21
    rows: dict[str, tuple[float, Any, Unit]] = {
        "east_0": (origin[0], [1, -east, -north, 0, 0, 0], length),
        "north_0": (origin[1], [0, 0, 0, 1, -east, -north], length),
        "scale": (size - 1, np.array([0, m22, -m21, 0, -m12, m11]) * size / (2 * determinant or math.nan), _SCALE),
        "rotation": (math.atan2(sine, cosine), _turning(sine, cosine, [0, 0, 1, 0, -1, 0], [0, 1, 0, 0, 0, 1]), angle),
    }
    axes = np.eye(6)
    if determinant < 0:
        rows["rotation"] = (math.nan, axes[0] * math.nan, angle)
    if model == "affine":
        of_east = (math.atan2(-m21, m11), _turning(-m21, m11, -axes[4], axes[1]), angle)
        of_north = (math.atan2(m12, m22), _turning(m12, m22, axes[2], axes[5]), angle)
        along_east, along_north = math.hypot(m11, m21), math.hypot(m12, m22)
        rows["scale_east"] = (along_east - 1, (m11 * axes[1] + m21 * axes[4]) / along_east, _SCALE)
        rows["scale_north"] = (along_north - 1, (m12 * axes[2] + m22 * axes[5]) / along_north, _SCALE)
        rows["rotation_east"], rows["rotation_north"] = of_east, of_north
        rows["shear"] = (float(wrap(of_north[0] - of_east[0])), of_north[1] - of_east[1], angle)
    if model == "rigid":
        rows["scale"] = (0.0, axes[0] * math.nan, _SCALE)
    for name, index in (("m11", 1), ("m12", 2), ("m21", 4), ("m22", 5)):
        rows[name] = (found.numbers.flat[index], axes[index], factor)
    centre, fixed = found(found.source_centre[None])[0], Unit("", source_unit, "", math.nan)
    rows["source_centre_east"], rows["source_centre_north"] = (east, axes[0], fixed), (north, axes[0], fixed)
    rows["centre_east"], rows["centre_north"] = (centre[0], axes[0], length), (centre[1], axes[3], length)
    values, gradients, units = zip(*rows.values())
    sigma = root(np.einsum("pi,ij,pj->p", np.array(gradients), found.cofactors, np.array(gradients))) * scale
    return Table(
        {
            "name": text_column(list(rows)),
            "value": np.array(values) / [unit.size for unit in units],
            "sigma": sigma / [unit.fine_size for unit in units],
            "unit": text_column([unit.fine_name or None for unit in units]),
        }
    )


def _turning(sine: float, cosine: float, of_sine: Any, of_cosine: Any) -> FloatArray:
    """Return the gradient of atan2(sine, cosine) from those of its arguments."""
    return (cosine * np.array(of_sine, float) - sine * np.array(of_cosine, float)) / (sine**2 + cosine**2 or math.nan)


def model_table(common: CommonPoints, used: BoolArray, alpha: float) -> Table:
    """Test each model against the next simpler: by F, or by χ² where it leaves no redundancy."""
    precision = common.precision
    fits = {model: common.fit(model, used) for model in MODELS if common.carries(model, used)}
    tests = [math.nan]
    for simpler, richer in zip(fits.values(), list(fits.values())[1:]):
        gain, freedom = max(simpler.omega - richer.omega, 0.0), simpler.redundancy - richer.redundancy
        if richer.redundancy:
            variance = max(richer.omega / richer.redundancy, precision.floor)
            tests.append(gain / variance / f_critical(alpha, freedom, richer.redundancy))
        else:
            tests.append(gain / chi_square_critical(alpha, freedom) if precision.known else math.nan)
    return Table(
        {
            "model": text_column(list(fits)),
            "unknowns": np.array([UNKNOWNS[model] for model in fits], np.int64),
            "redundancy": np.array([fit.redundancy for fit in fits.values()], np.int64),
            "omega": np.array([fit.omega for fit in fits.values()]),
            "sigma0": np.array([precision.ratio(fit.omega, fit.redundancy) for fit in fits.values()])
            * precision.sigma0,
            "test": np.array(tests),
            "status": text_column([_significance(test) for test in tests]),
        }
    )


def _significance(test: float) -> str | None:
    return None if math.isnan(test) else "significant" if test > 1 else "insignificant"


def model_findings(models: Table, chosen: str) -> Iterator[Finding]:
    rows, place = list(models.rows()), MODELS.index(chosen)
    better = [row for row in rows[place + 1 :] if row["status"] == "significant"]
    if better:
        message = Message(
            "The {model} transformation fits significantly better. Choose it if you can explain why, such as by "
            "another scale or a distorted map; otherwise look for a wrong point.",
            model=MODEL_NAMES[better[-1]["model"]],
        )
        yield Finding(Code.RICHER_MODEL, WARNING, message)
    elif place < len(rows) and rows[place]["status"] == "insignificant":
        message = Message(
            "The {model} transformation does not fit significantly better than the {simpler} one.",
            model=MODEL_NAMES[chosen],
            simpler=MODEL_NAMES[MODELS[place - 1]],
        )
        yield Finding(Code.SIMPLER_MODEL, INFO, message)
