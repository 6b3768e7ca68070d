"""A job's equations, analysed once, and their linearisation at a state."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..linalg.factor import Factor
from ..linalg.normal import NormalEquations
from ..model.arrays import FloatArray, Sparse
from ..model.network import PART_OF_AXIS
from ..model.progress import Progress
from .equations import Equations
from .memory import require_memory
from .prepared_network import Job
from .starting_values import starting_state
from .unknowns import State, number_unknowns
from .weights import Weights


@dataclass(frozen=True)
class Linearisation:
    state: State
    design: Sparse
    misfit: FloatArray  # observed minus predicted


class System:
    """Every row is in the structure, with or without weight, so rejecting one needs no new analysis."""

    def __init__(self, job: Job, progress: Progress) -> None:
        self.progress = progress
        self.unknowns = unknowns = number_unknowns(job, progress)
        progress.check()
        self.equations = Equations(
            job.network.observations, unknowns.column, unknowns.extras, unknowns.count, earth=job.earth
        )
        blocks = [batch.rows for batch in job.network.blocks]
        self.normal = NormalEquations(self.equations.pattern, blocks, unknowns.order, progress)
        require_memory(self.normal.structure, len(job.active), job.settings.memory_limit_gb)

    def starting_state(self, job: Job) -> State:
        self.progress.check()
        coordinates = np.where(job.undetermined[:, PART_OF_AXIS], np.nan, job.start)
        carrying = job.active & (job.weight > 0)
        return starting_state(job.network.observations, carrying, coordinates, self.unknowns.extras)

    def linearise(self, state: State) -> Linearisation:
        self.progress.check()
        predicted, design = self.equations.linearise(state)
        return Linearisation(state, design, self.equations.misfit(predicted))

    def factor(self, design: Sparse, weights: Weights, held: Sequence[int] = (), damping: float = 0.0) -> Factor:
        self.progress.check()
        structure = self.normal.structure
        values = self.normal.assemble(design.data, weights.diagonal, weights.blocks)
        stiffness = self._stiffness(values[structure.diagonal])
        if damping:
            values[structure.diagonal] += damping * stiffness
        return Factor(structure, values, stiffness, held, self.progress)

    def _stiffness(self, diagonal: FloatArray) -> FloatArray:
        """East and north share their stiffness, so that a weakness is seen whichever way the axes run."""
        per_point = self.unknowns.per_point(diagonal)
        per_point[:, :2] = per_point[:, :2].max(axis=1, keepdims=True)
        stiffness = np.maximum(diagonal, self.unknowns.from_points(per_point))
        return np.where(stiffness > 0, stiffness, 1.0)


def weights_of(job: Job) -> Weights:
    return Weights(job.sigma, job.weight * job.active, job.network.blocks)
