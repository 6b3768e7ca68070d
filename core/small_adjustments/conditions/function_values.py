"""Functions of the adjusted observations, and Kubik's influence of each observation on them."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...estimator.residuals import TESTABLE
from ...model.arrays import FloatArray
from ...model.codes import Code
from ...model.findings import Message, failure
from ...model.table import Table, first_that_holds, text_column
from ..given import Measurements
from .lines import Line, linearised
from .solver import Problem, Solved, spread_of

NO_INFLUENCE = 1e-7  # of an error of one standard deviation, in those of the unadjusted function
MOST_ROWS = 5_000_000


def function_tables(
    lines: Sequence[Line],
    given: Measurements,
    problem: Problem,
    solved: Solved,
    firmness: FloatArray,
    scale: float,
    weak_loss: float,
) -> tuple[Table, Table]:
    """The coefficients are c = F (I − Q Bᵀ (B Q Bᵀ)⁻¹ B)."""
    if len(lines) * len(given) > MOST_ROWS:
        raise failure(Code.TOO_LARGE, Message("There are too many functions for so many observations. Take fewer."))
    sigma = problem.sigma
    values, gradient = linearised(lines, problem.values + solved.residuals)
    coefficient, unadjusted = gradient.toarray(), spread_of(gradient, sigma)
    if solved.normal and len(lines):
        coefficient -= (solved.gradient.T @ solved.normal.solve(solved.gradient @ (coefficient * sigma**2).T)).T
    coefficient[np.abs(coefficient) * sigma <= NO_INFLUENCE * unadjusted[:, None]] = 0.0
    parts = (coefficient * sigma) ** 2
    variance = parts.sum(axis=1)
    with np.errstate(all="ignore"):
        share = np.where(parts > 0, parts / variance[:, None], 0.0)
        growth = np.where(firmness * sigma**2 > TESTABLE, share / (firmness * sigma**2), np.inf)
        loss = np.where(parts > 0, np.sqrt(1 + growth) - 1, 0.0).ravel()
    to_fine = np.array([line.unit.size / line.unit.fine_size for line in lines])
    names = text_column([line.name for line in lines])
    functions = Table(
        {
            "name": names,
            "value": values,
            "sigma": np.sqrt(variance) * scale * to_fine,
            "unit": text_column([line.unit.fine_name or None for line in lines]),
            "s_before": unadjusted * scale * to_fine,
            "formula": text_column([line.text for line in lines]),
        }
    )
    influence = Table(
        {
            "quantity": np.repeat(names, len(given)),
            "name": np.tile(given.names, len(lines)),
            "coeff": (coefficient * to_fine[:, None] * problem.fine).ravel(),
            "share": share.ravel(),
            "loss": np.where(np.isinf(loss), np.nan, loss),
            "verdict": first_that_holds(
                "relevant", independent=loss == 0, weak=loss < weak_loss, essential=np.isinf(loss)
            ),
        }
    )
    return functions, influence
