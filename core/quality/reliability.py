"""Baarda's reliability: which errors the network would notice, and what those that it would not can do."""

from __future__ import annotations

import numpy as np

from ..estimator.prepared_network import observation_counts
from ..estimator.solution import Solution
from ..model.arrays import BoolArray, FloatArray
from ..model.rows import Provenance
from ..model.significance import noncentrality
from ..observations.catalogue import per_row
from ..observations.geometry import sight_lengths
from ..observations.parameter import Scope
from ..observations.parameters.orientation import ORIENTATION

UNCONTROLLED = 0.01  # redundancy number


def detectable_errors(solution: Solution) -> FloatArray:
    """Return the smallest error that the test finds: δ₀ / √(P Qv P)ᵢᵢ, or δ₀ σᵢ / √rᵢ, in metres or radians."""
    settings = solution.prepared.settings
    sigma = np.where(solution.weights.carrying, solution.statistics.error_sigma, np.nan)
    return noncentrality(settings.alpha0, settings.power) * sigma


def effects(solution: Solution, detectable: FloatArray) -> FloatArray:
    """Return what a just undetected error does to the relative position of its points.

    The share 1 − r of it goes into the unknowns. Of that, what a set's orientation takes up moves no point.
    """
    observations, weight = solution.prepared.network.observations, solution.weights.diagonal
    angular = per_row(observations, lambda kind: kind.angular)
    absorbed = 1 - solution.statistics.redundancy
    sets = solution.system.unknowns.parameters[ORIENTATION].of_row
    rows = np.flatnonzero((sets >= 0) & solution.weights.carrying & angular)
    absorbed[rows] -= weight[rows] / np.bincount(sets[rows], weight[rows])[sets[rows]]
    lever = np.where(angular, sight_lengths(observations, solution.coordinates), 1.0)
    return np.maximum(absorbed, 0.0) * detectable * lever


def effective_redundancy(solution: Solution) -> FloatArray:
    """Return each row's redundancy number r, with a taped height and its sights taken as one measurement.

    They share their redundancy in proportion to their variances, so the more precise one seems unchecked although an
    error in it shows as well as in the other. r·(σ² + σₒ²) / σ² undoes that, where σₒ is the other's part in its unit.
    """
    prepared, redundancy = solution.prepared, solution.statistics.redundancy
    observations = prepared.network.observations
    is_prior = observations.are(Provenance.PRIOR)
    if not is_prior.any():
        return redundancy
    squares = solution.last.design.copy()  # scipy's own power() would sort the entries of the original
    squares.data **= 2
    variance = np.where(prepared.used, prepared.sigma**2, np.inf)
    # An instrument height is left out here: all its sights have the same error, which their station takes up.
    of_sight = per_row(observations, lambda kind: bool(kind.prior_of and kind.prior_of.scope is Scope.SIGHT))
    from_priors = squares @ (squares.T @ np.where(of_sight & prepared.used, variance, 0.0))
    weight_of_sights = squares @ (squares.T @ np.where(is_prior, 0.0, 1 / variance))
    from_sights = 1 / np.where(weight_of_sights > 0, weight_of_sights, np.inf)
    return redundancy * (1 + np.where(is_prior, from_sights, from_priors) / variance)


def are_uncontrolled(solution: Solution) -> BoolArray:
    """Return the rows whose errors hardly show. A correlated one can be checked with a negative redundancy number."""
    return np.abs(effective_redundancy(solution)) < UNCONTROLLED


def uncontrolled_points(solution: Solution) -> BoolArray:
    """Return the points that a blunder could move unseen.

    These are the points that rows without any redundancy move, and those that have only uncontrolled rows.
    """
    carrying = solution.weights.carrying
    unknowns = solution.system.unknowns
    controlled = observation_counts(solution.prepared.network, carrying & ~are_uncontrolled(solution)) > 0
    uncontrolled = (solution.prepared.adjusted() & ~controlled).any(axis=1)
    unchecked = np.flatnonzero(carrying & np.isnan(solution.statistics.error))
    if len(unchecked):
        errors = np.zeros(len(carrying))
        errors[unchecked] = np.random.default_rng(0).uniform(1, 2, len(unchecked)) * solution.prepared.sigma[unchecked]
        moved = solution.factor.solve(solution.last.design.T @ solution.weights.times(errors))
        uncontrolled |= (unknowns.per_point(np.abs(moved) * np.sqrt(solution.factor.diagonal_scale)) > 1e-2).any(axis=1)
    return uncontrolled
