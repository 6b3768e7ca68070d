"""An adjusted network as a plain one in the grid, which any other program can adjust to the same result."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..estimator.equations import Equations
from ..estimator.solution import Solution
from ..estimator.unknowns import NOT_UNKNOWN
from ..model.codes import Code
from ..model.findings import INFO, WARNING, Finding, Message, some_of
from ..model.network import PART_OF_AXIS, Network, Preferences, Role
from ..model.projection import Frame
from ..model.rows import NO_POINT, Provenance
from ..model.units import FULL_CIRCLE
from ..observations.catalogue import per_row
from ..observations.kind import SPACE_AXES
from ..observations.parameters.orientation import ORIENTATION
from .scaling import Scaling

USABLE_APPROXIMATION = 0.5  # m


def grid_network(solution: Solution) -> Network:
    """Values are reduced, every row has its standard deviation, and rows that took no part are disabled."""
    prepared, unknowns, state = solution.prepared, solution.system.unknowns, solution.state
    observations = prepared.network.observations
    in_space = per_row(observations, lambda kind: kind.axes == SPACE_AXES)
    observations = replace(
        observations, from_instrument=observations.from_instrument & in_space, ht=observations.ht * in_space
    )
    orientations = unknowns.parameters[ORIENTATION]
    parameters = {ORIENTATION: orientations.as_constants()}
    flat = Equations(observations, np.full(unknowns.column.shape, NOT_UNKNOWN, np.int64), parameters, 0)
    # Gama 2.33 can start an orientation of 200 gon at 0, and then drops the set. A set's zero is arbitrary.
    turned = np.where(np.cos(state.parameters[ORIENTATION]) < -0.9999, np.pi, 0.0)
    value = (
        flat.predict(replace(state, parameters={ORIENTATION: state.parameters[ORIENTATION] - turned}))
        - solution.residuals
    )
    value[per_row(observations, lambda kind: kind.angular)] %= FULL_CIRCLE
    carrying = solution.weights.carrying
    sigma = prepared.sigma / np.sqrt(np.where(carrying, prepared.weight, 1.0))

    role = np.where(prepared.role == Role.FIXED, np.int8(Role.FIXED), np.int8(Role.NEW))
    role = np.where(prepared.observed(), role, np.int8(Role.UNUSED))
    datum = solution.datum.columns
    role[unknowns.parts(datum)] = Role.DATUM
    given = prepared.network.points.coordinates
    coordinates = np.where(np.abs(given - state.coordinates) < USABLE_APPROXIMATION, given, state.coordinates)
    coordinates[unknowns.point[datum], unknowns.axis[datum]] = solution.datum.reference
    coordinates = np.where((role == Role.UNUSED)[:, PART_OF_AXIS], given, prepared.marks.hide(coordinates))
    scaled_by = "apriori" if Scaling.of(solution).held_back else prepared.settings.scaled_by
    return replace(
        prepared.network,
        points=replace(prepared.network.points, coordinates=coordinates, role=role),
        observations=replace(
            observations, value=value, sigma=sigma, enabled=carrying & ~observations.are(Provenance.PRIOR)
        ),
        findings=tuple(_differences(solution)),
        preferences=Preferences(scaled_by=scaled_by, confidence=prepared.settings.confidence),
        projection=None,
    )


def _differences(solution: Solution) -> list[Finding]:
    prepared, findings = solution.prepared, []
    is_prior = prepared.network.observations.are(Provenance.PRIOR)
    if solution.fails_global_test:
        message = Message("The exported network fails the global test. Adjust it to see why.")
        findings.append(Finding(Code.GLOBAL_TEST_FAILED, WARNING, message))
    if left_out := int(np.count_nonzero(~solution.weights.carrying & ~is_prior)):
        message = Message(
            "Observations that are disabled, rejected or unused are not exported: {count}.", count=left_out
        )
        findings.append(Finding(Code.NOT_EXPORTED, WARNING, message))
    if prepared.earth:
        findings.append(
            Finding(Code.EXPORTED_REDUCED, INFO, Message("The values are exported as reduced to the grid."))
        )
    if (is_prior & solution.weights.carrying).any():
        message = Message(
            "Instrument and target heights are applied as adjusted, because the file cannot hold their standard "
            "deviations. It gives the same coordinates, but heights that seem more precise than they are."
        )
        findings.append(Finding(Code.EXPORTED_PARAMETERS, WARNING, message))
    if prepared.freed:
        message = Message(
            "The values are corrected for the mistakes that were found, because the file cannot hold these as "
            "unknowns. It gives the same coordinates, with smaller standard deviations."
        )
        findings.append(Finding(Code.EXPORTED_PARAMETERS, WARNING, message))
    if np.count_nonzero(solution.system.unknowns.point == NO_POINT) > len(prepared.freed):
        message = Message(
            "Scale, constant and refraction are applied as estimated, because the file cannot hold them as unknowns. "
            "It gives the same coordinates, with slightly smaller standard deviations."
        )
        findings.append(Finding(Code.EXPORTED_PARAMETERS, WARNING, message))
    if names := prepared.network.points.names(prepared.marks.point):
        message = Message(
            "The orientation marks {names} are exported without coordinates. Other programs may drop them with their "
            "azimuths; give each a made-up distance there.",
            names=some_of(names),
        )
        findings.append(Finding(Code.RANGE_OPEN, WARNING, message, names))
    if prepared.frame != Frame():
        message = Message("The file is in metres, with x along the meridian, whatever the unit and axes of the CRS.")
        findings.append(Finding(Code.EXPORTED_FRAME, WARNING, message))
    return findings
