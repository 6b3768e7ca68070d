"""Says which reductions were applied, and whether the misfit suggests that they were the wrong ones."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from ..diagnosis.causes.scale_misfit import blame_reduction
from ..estimator.solution import Solution
from ..geodesy.earth import USUAL_REFRACTION, are_reduced
from ..model.arrays import BoolArray, FloatArray
from ..model.codes import Code
from ..model.findings import INFO, WARNING, Finding, Message, some_of
from ..model.rows import Surface
from ..model.significance import normal_critical
from ..model.units import EARTH_RADIUS, MM, PPM
from ..observations.catalogue import per_row
from ..observations.geometry import sight_lengths
from ..observations.kind import CURVATURE, ELEVATION, GRID
from ..observations.parameters.scale import SCALE
from .presentation import Presentation

NOTEWORTHY_SCALE = 10 * PPM
NOTEWORTHY_CURVATURE = 2 * MM
NOTEWORTHY_AMONG_CURVED = 0.5 * MM  # beside sights that have it, a flat earth was hardly meant


def reduction_findings(shown: Presentation, applied: dict[str, FloatArray]) -> Iterator[Finding]:
    observations, earth = shown.network.observations, shown.prepared.earth
    carrying = shown.solution.weights.carrying
    lengths = carrying & per_row(observations, lambda kind: kind.positive)
    zeniths = carrying & per_row(observations, lambda kind: CURVATURE in kind.reductions)
    if lengths.any():
        yield from _about_lengths(shown, applied, lengths)
    curved = zeniths & (earth.applies(CURVATURE, observations) if earth else False)
    flat = zeniths & ~curved & (observations.surface == Surface.UNSTATED)
    if earth and curved.any():
        if shown.settings.estimate_refraction:
            message = Message("Zenith angles were reduced for earth curvature, and the refraction was estimated.")
        else:
            message = Message(
                "Zenith angles were reduced for earth curvature, and for refraction with k = {k:g}.", k=earth.refraction
            )
        yield Finding(Code.CURVATURE, INFO, message)
    if flat.any():
        longest = np.max(sight_lengths(observations, shown.solution.state.coordinates)[flat])
        neglected = (1 - USUAL_REFRACTION) * longest**2 / (2 * EARTH_RADIUS)
        if neglected > (NOTEWORTHY_AMONG_CURVED if curved.any() else NOTEWORTHY_CURVATURE):
            message = Message(
                "Without a CRS the earth is taken as flat, which costs {size:.0f} mm in height on the longest sight. "
                "Give the CRS, or set the refraction coefficient (usually 0.13) to allow for curvature.",
                size=neglected / MM,
            )
            yield Finding(Code.CURVATURE_NEGLECTED, WARNING, message)


def _about_lengths(shown: Presentation, applied: dict[str, FloatArray], lengths: BoolArray) -> Iterator[Finding]:
    earth, projection, observations = shown.prepared.earth, shown.network.projection, shown.network.observations
    to_reduce = lengths & (earth.applies(ELEVATION, observations) if earth else False)
    if to_reduce.any() and not np.array_equal(to_reduce, lengths):
        message = Message(
            "The inputs differ: {count} lengths, in {inputs}, are taken as they are. Only the others are reduced.",
            count=int(np.count_nonzero(lengths & ~to_reduce)),
            inputs=some_of(shown.network.inputs_of_rows(lengths & ~to_reduce)),
        )
        yield Finding(Code.LENGTHS_AS_GIVEN, INFO, message)
    value = observations.value[to_reduce]
    if earth and projection and earth.field and to_reduce.any():
        grid, height = (applied[step][to_reduce] / value / PPM for step in (GRID, ELEVATION))
        total = grid + height
        figures = {"total": np.median(total), "grid": np.median(grid), "height": np.median(height)}
        figures.update(low=total.min(), high=total.max())
        message = Message(
            "Lengths count as measured on the ground, and were reduced to {crs} by {total:+.0f} ppm: "
            "{grid:+.0f} for the projection and {height:+.0f} for the height (in all from {low:+.0f} to {high:+.0f}).",
            crs=projection.name,
            **{name: round(ppm) for name, ppm in figures.items()},
        )
        yield Finding(Code.LENGTHS_REDUCED, INFO, message)
        if not earth.heights_given and earth.mean_height is None:
            message = Message(
                "No height is known, so lengths were reduced as if measured at height 0. Each 100 m of height makes "
                "16 ppm: set the mean height of the site."
            )
            yield Finding(Code.HEIGHT_ASSUMED, WARNING, message)
    elif projection and are_reduced(observations, shown.settings)[lengths].all():
        yield Finding(
            Code.LENGTHS_AS_GIVEN, INFO, Message("Lengths count as already reduced to the grid: 0 ppm applied.")
        )
    elif to_reduce.any():
        message = Message(
            "Lengths were reduced only to the mean height of the local grid, by at most {most:.1f} ppm.",
            most=np.max(np.abs(applied[ELEVATION][to_reduce] / value)) / PPM,
        )
        yield Finding(Code.LENGTHS_AS_GIVEN, INFO, message)
    else:
        yield Finding(
            Code.LENGTHS_AS_GIVEN, INFO, Message("Lengths are taken as they are in a local grid: 0 ppm applied.")
        )


def scale_findings(solution: Solution) -> Iterator[Finding]:
    """Compare an estimated scale with what the reductions amount to."""
    prepared = solution.prepared
    lengths = solution.weights.carrying & per_row(prepared.network.observations, lambda kind: kind.positive)
    excess, sigma = (_estimate_excess(solution, lengths) if lengths.any() else None) or (0.0, 0.0)
    significant = abs(excess) > max(NOTEWORTHY_SCALE, normal_critical(prepared.settings.alpha0) * sigma)
    if significant and (finding := blame_reduction(prepared, solution.state.coordinates, excess, sigma)):
        yield finding


def _estimate_excess(solution: Solution, lengths: BoolArray) -> tuple[float, float] | None:
    """Return by how much the largest group of lengths is too long, and its σ, if its scale is an unknown."""
    scales = solution.system.unknowns.parameters.get(SCALE)
    if not (scales and len(scales.column)) or "scale" in solution.datum.defects:
        return None
    main = np.argmax(np.bincount(scales.of_row[lengths] + 1, minlength=2)[1:])
    variance_factor = max(solution.omega / max(solution.redundancy, 1), 1)
    variance = solution.covariance.entries(scales.column, scales.column)[main] * variance_factor
    return -float(solution.state.parameters[SCALE][main]), math.sqrt(max(variance, 0))
