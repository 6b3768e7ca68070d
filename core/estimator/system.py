"""A network's equations, analysed once, and their linearisation at a state."""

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
from .prepared_network import PreparedNetwork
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

    def __init__(self, prepared: PreparedNetwork, progress: Progress) -> None:
        self.unknowns = unknowns = number_unknowns(prepared, progress)
        progress.check()
        self.equations = Equations(
            prepared.network.observations, unknowns.column, unknowns.parameters, unknowns.count, earth=prepared.earth
        )
        blocks = [batch.rows for batch in prepared.network.blocks]
        self.normal = NormalEquations(self.equations.pattern, blocks, unknowns.order, progress)
        require_memory(self.normal.structure, len(prepared.active), prepared.settings.memory_limit_gb)

    def starting_state(self, prepared: PreparedNetwork) -> State:
        coordinates = np.where(prepared.undetermined[:, PART_OF_AXIS], np.nan, prepared.start)
        return starting_state(prepared.network.observations, prepared.used, coordinates, self.unknowns.parameters)

    def linearise(self, state: State) -> Linearisation:
        predicted, design = self.equations.linearise(state)
        return Linearisation(state, design, self.equations.misfit(predicted))

    def factor(
        self, design: Sparse, weights: Weights, held: Sequence[int], progress: Progress, damping: float = 0.0
    ) -> Factor:
        progress.check()
        structure = self.normal.structure
        values = self.normal.assemble(design.data, weights.diagonal, weights.blocks)
        diagonal_scale = self._diagonal_scale(values[structure.diagonal])
        if damping:
            values[structure.diagonal] += damping * diagonal_scale
        return Factor(structure, values, diagonal_scale, held, progress)

    def _diagonal_scale(self, diagonal: FloatArray) -> FloatArray:
        """East and north share their scale, so that a weakness is seen whichever way the axes run."""
        per_point = self.unknowns.per_point(diagonal)
        per_point[:, :2] = per_point[:, :2].max(axis=1, keepdims=True)
        diagonal_scale = np.maximum(diagonal, self.unknowns.from_points(per_point))
        return np.where(diagonal_scale > 0, diagonal_scale, 1.0)


def weights_of(prepared: PreparedNetwork) -> Weights:
    return Weights(prepared.sigma, prepared.weight, prepared.network.blocks)
