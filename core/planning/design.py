"""The a priori solution of a network whose rows have no values yet."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..approximate.start import locate_points
from ..diagnosis.determinacy import establish_datum
from ..estimator.equations import Equations
from ..estimator.iteration import first_step
from ..estimator.prepared_network import PreparedNetwork, RowStatus, observation_counts, require_no_errors
from ..estimator.solution import Solution
from ..estimator.unknowns import NOT_UNKNOWN, State
from ..model.arrays import BoolArray, FloatArray, IntArray
from ..model.codes import Code
from ..model.findings import ERROR, Message, NetAdjustError
from ..model.network import HEIGHT, PLANE, Network, known_parts
from ..model.progress import Progress
from ..model.rows import Surface
from ..model.settings import CompletedSettings
from ..preparation.crs_frame import frame_of, into_frame
from ..preparation.implied_rows import add_implied_rows
from ..preparation.input_checks import point_findings
from ..preparation.prepare import prepare


def prepare_plan(
    network: Network, settings: CompletedSettings, with_candidates: bool
) -> tuple[PreparedNetwork, BoolArray]:
    """Return the network with the values that an error-free instrument would read, and which rows are no candidates.

    A candidate is a line of the input that is switched off. In the network it is switched on.
    """
    lines, enabled = _lines(network), network.observations.enabled
    candidates = np.setdiff1d(lines, lines[enabled]) if with_candidates else lines[:0]
    network = network.with_rows(enabled=enabled | np.isin(lines, candidates))
    observed = observation_counts(network, network.observations.enabled) > 0
    frame, _ = frame_of(network, settings)
    network = into_frame(add_implied_rows(network, settings), frame)
    coordinates = network.points.coordinates.copy()
    errors = point_findings(
        network,
        observed[:, PLANE] & ~known_parts(coordinates)[:, PLANE],
        Code.UNPLACED_POINT,
        ERROR,
        lambda name: Message(
            "Point {name} has no position. To plan, draw every point where it will roughly be.", name=name
        ),
    )
    if errors:
        raise NetAdjustError(*errors)
    heights = coordinates[:, HEIGHT]
    heights[np.isnan(heights)] = np.nanmedian(heights) if np.isfinite(heights).any() else 0.0
    equations = Equations(network.observations, np.full(coordinates.shape, NOT_UNKNOWN, np.int64), {}, 0)
    values = equations.predict(State(coordinates, {}))
    values = np.where(network.observations.from_field(), values, network.observations.value)
    # Reductions change no precision.
    flat = replace(
        network.with_rows(value=values, surface=np.full(len(values), Surface.GRID, np.int8)), projection=None
    )
    prepared = prepare(flat, replace(settings, scaled_by="apriori", refraction=None))
    require_no_errors(prepared)
    prepared = replace(
        prepared, findings=tuple(finding for finding in prepared.findings if finding.code != Code.REPEATED_ROWS)
    )
    is_candidate = np.isin(_lines(prepared.network), candidates) & prepared.network.observations.from_field()
    return replace(prepared, start=coordinates, frame=frame, earth=None), ~is_candidate


def _lines(network: Network) -> IntArray:
    return network.observations.line * (len(network.origins) + 1) + network.observations.origin


def solve_design(
    prepared: PreparedNetwork, chosen: BoolArray, progress: Progress, weight: FloatArray = 1.0
) -> Solution:
    """Return the solution with the chosen rows alone."""
    status = np.where(chosen, prepared.status, np.int8(RowStatus.DISABLED))
    prepared = replace(prepared, status=status, weight_factor=prepared.weight_factor * weight)
    solution = first_step(establish_datum(locate_points(prepared, progress), progress), progress)
    solution.covariance.selected_inverse(progress)
    return solution
