"""Solves B v + w = 0 for the least vᵀ P v, again and again from the adjusted values until they meet the conditions."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ...linalg.factor import VANISHING_PIVOT, Factor
from ...linalg.inverse import selected_inverse
from ...linalg.normal import NormalEquations
from ...linalg.ordering import elimination_order
from ...model.arrays import BoolArray, FloatArray, IntArray, Sparse, int_range
from ...model.codes import Code
from ...model.findings import ERROR, WARNING, Finding, Message, NetAdjustError, failure, some_of
from ...model.progress import Progress
from .lines import Line, linearised

# The part of a condition's squared gradient that the others leave. Conditions that are not linear depend on each other
# exactly only where they are met, so the doubtful ones wait until the others are.
DOUBTFUL, DEPENDENT = 1e-4, 1e-11
SETTLED, ROUNDING = 1e-6, 1e-3  # of a standard deviation
MOST_PAIRS = 20_000_000
EXPLAINED = 50


class Correlates:
    """The normal equations B Q Bᵀ of conditions with a fixed pattern."""

    def __init__(self, gradient: Sparse, progress: Progress) -> None:
        if (np.bincount(gradient.indices).astype(float) ** 2).sum() > MOST_PAIRS:
            message = Message("Too many conditions share the same observations. Adjust them as a network instead.")
            raise failure(Code.TOO_LARGE, message)
        count = gradient.shape[0]
        pattern = sparse.csr_matrix((np.ones(gradient.nnz), gradient.indices, gradient.indptr), shape=gradient.shape)
        shared = sparse.triu(pattern @ pattern.T, 1).tocoo()
        nowhere = np.full((count, 2), np.nan)
        order = elimination_order((shared.row, shared.col), np.ones(count, np.int64), nowhere, progress)
        self._order = order.node
        self._rank, self._progress = np.argsort(self._order), progress
        self._normal = NormalEquations(self._design(gradient), [], order, progress)

    def factorise(self, gradient: Sparse, sigma: FloatArray, least_pivot: float = VANISHING_PIVOT) -> BoolArray:
        """Return the conditions whose pivot is a smaller part of their diagonal than the least."""
        structure, self._data = self._normal.structure, self._design(gradient).data
        values = self._normal.assemble(self._data, sigma**2, [])
        diagonal = values[structure.diagonal]
        stiffness = np.where(diagonal > 0, diagonal, 1.0) * least_pivot / VANISHING_PIVOT
        self._factor = Factor(structure, values, stiffness, (), self._progress)
        return np.isin(self._rank, self._factor.vanished)

    def solve(self, right: FloatArray) -> FloatArray:
        return self._factor.solve(right[self._order])[self._rank]

    def firmness(self) -> FloatArray:
        """Return the diagonal of Bᵀ (B Q Bᵀ)⁻¹ B, which is that of P Qv P."""
        return self._normal.propagate(self._data, selected_inverse(self._factor, self._progress))[0]

    def _design(self, gradient: Sparse) -> Sparse:
        return gradient[self._order].T.tocsr()


@dataclass(frozen=True)
class Solved:
    kept: IntArray  # the independent conditions
    residuals: FloatArray
    correlates: FloatArray
    gradient: Sparse
    normal: Correlates | None  # None without conditions
    iterations: int
    findings: list[Finding]


@dataclass(frozen=True)
class Problem:
    lines: Sequence[Line]
    offsets: FloatArray  # full circles, taken off the lines' values
    values: FloatArray
    sigma: FloatArray
    fine: FloatArray  # 1 mm, mgon or arc second; dependence is judged by these, whatever the weights
    max_iterations: int
    progress: Progress

    def at(self, chosen: IntArray, residuals: FloatArray) -> tuple[FloatArray, Sparse]:
        self.progress.check()
        misclosure, gradient = linearised([self.lines[each] for each in chosen], self.values + residuals)
        return misclosure - self.offsets[chosen], gradient


def solve(problem: Problem) -> Solved:
    everything, nothing = int_range(len(problem.lines)), np.zeros(len(problem.values))
    _, gradient = problem.at(everything, nothing)
    if not len(everything):
        return Solved(everything, nothing, np.zeros(0), gradient, None, 0, [])
    whole = Correlates(gradient, problem.progress)
    waiting = whole.factorise(gradient, problem.fine, DOUBTFUL)
    solved = _iterated(problem, everything[~waiting], nothing)
    if not waiting.any():
        return solved
    dependent = whole.factorise(problem.at(everything, solved.residuals)[1], problem.fine, DEPENDENT)
    if (dependent != waiting).any():
        solved = _iterated(problem, everything[~dependent], solved.residuals)
    solved.findings.extend(_dependent(problem, solved, everything[dependent]))
    if any(finding.severity == ERROR for finding in solved.findings):
        raise NetAdjustError(*solved.findings)
    return solved


def spread_of(gradient: Sparse, sigma: FloatArray) -> FloatArray:
    """Return the standard deviation that each line has from the unadjusted observations."""
    return np.sqrt(gradient.multiply(gradient) @ sigma**2)


def _iterated(problem: Problem, kept: IntArray, residuals: FloatArray) -> Solved:
    misclosure, gradient = problem.at(kept, residuals)
    if not len(kept):
        return Solved(kept, residuals, misclosure, gradient, None, 0, [])
    normal, sigma = Correlates(gradient, problem.progress), problem.sigma
    off = np.abs(misclosure) / spread_of(gradient, sigma)
    for iteration in range(1, problem.max_iterations + 1):
        if normal.factorise(gradient, sigma).any():
            break
        correlates = -normal.solve(misclosure - gradient @ residuals)
        step = sigma**2 * (gradient.T @ correlates) - residuals
        residuals = residuals + step
        if np.abs(step / sigma).max() < (SETTLED if iteration < 10 else ROUNDING):
            return Solved(kept, residuals, correlates, gradient, normal, iteration, [])
        try:
            misclosure, gradient = problem.at(kept, residuals)
        except NetAdjustError:  # the step has left the range in which a formula is defined
            break
    message = Message(
        "The adjustment does not converge, and this condition is the furthest from being met. Check its constants, "
        "its signs and the units, and whether it can be met together with the others."
    )
    raise NetAdjustError(problem.lines[kept[off.argmax()]].finding(Code.NO_CONVERGENCE, ERROR, message))


def _dependent(problem: Problem, solved: Solved, dependent: IntArray) -> list[Finding]:
    misclosure, gradient = problem.at(dependent, solved.residuals)
    spread, kept_spread = spread_of(gradient, problem.sigma), spread_of(solved.gradient, problem.sigma)
    contradicts = np.abs(misclosure) > ROUNDING * spread + 1e-12
    findings = []
    for row in np.argsort(~contradicts, kind="stable")[:EXPLAINED]:
        line, others = problem.lines[dependent[row]], []
        if solved.normal and spread[row] > 0:
            factors = solved.normal.solve(solved.gradient @ (problem.sigma**2 * gradient[row].toarray()[0]))
            involved = solved.kept[np.abs(factors) * kept_spread > 1e-4 * spread[row]]
            others = list(dict.fromkeys(problem.lines[each].number for each in involved))
        if not others:
            message = Message("The observations cancel out of this condition, or do not change it. Correct it.")
            findings.append(line.finding(Code.EMPTY_CONDITION, ERROR, message))
        elif contradicts[row]:
            message = Message(
                "This contradicts line(s) {others}: when they are met, it is off by {off:.6g} {unit}. Correct one.",
                others=some_of(others),
                off=misclosure[row],
                unit=line.unit.name,
            )
            findings.append(line.finding(Code.CONTRADICTORY_CONDITION, ERROR, message))
        else:
            message = Message(
                "This is dependent: it follows from line(s) {others}, so it is left out. Is another one missing?",
                others=some_of(others),
            )
            findings.append(line.finding(Code.DEPENDENT_CONDITION, WARNING, message))
    return findings
