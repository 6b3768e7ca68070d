"""The tables of quantities and of influence that a dense adjustment leads to expect."""

import math
from dataclasses import replace

import numpy as np
from expected_observations import identity
from reference import naming
from scipy.linalg import null_space
from survey import COMPONENTS
from table_match import Between


def scalars(reference, quantities):
    """Yield each quantity's name and row. A vector or a position is one for each component."""
    for name, row in quantities.items():
        for component in COMPONENTS.get(row.type, [""]):
            # No scale or constant is estimated for this group: a quantity is in the grid.
            yield f"{name} {reference.notation.name(component)}".strip(), replace(row, component=component, group=None)


def expected_quantities(reference, quantities):
    dense, notation = reference.dense, reference.notation
    expected = []
    for name, row in scalars(reference, quantities):
        gradient, fine = dense.gradient(row), notation.fine(row.type)
        sigma = math.sqrt(dense.variance(gradient))
        statuses = {
            "suspect": reference.fails,
            "imprecise": sigma > row.sigma,
            "datum_dependent": (
                np.abs(gradient @ dense.motions) > 1e-6 * np.abs(gradient) @ abs(dense.motions) + 1e-12
            ).any(),
            "ok": True,
        }
        cells = {
            "name": name,
            "component": notation.name(row.component) or None,
            "value": notation.value(row, dense.predicted(row)),
            "sigma": sigma / fine,
            "unit": notation.fine_name(row.type),
            "s_post": sigma * reference.ratio / fine,
            "permitted": row.sigma / fine,
            "status": next(status for status, holds in statuses.items() if holds),
        }
        expected.append({**naming(row), **cells})
    return expected


def variances_without(dense, dropped, gradients):
    """Return each quantity's variance in the same datum once some rows are dropped; inf if it is then open."""
    kept = np.setdiff1d(np.arange(len(dense.rows)), dropped)
    whitened = np.linalg.solve(np.linalg.cholesky(dense.covariance[np.ix_(kept, kept)]), dense.design[kept])
    units = 1 / np.linalg.norm(dense.design / dense.sigma[:, None], axis=0)
    basis = units[:, None] * (null_space(dense.border.T * units) if dense.defect else np.eye(len(units)))
    _, strengths, directions = np.linalg.svd(whitened @ basis, full_matrices=False)
    parts, firm = gradients @ basis @ directions.T, strengths > 1e-6
    is_open = np.linalg.norm(parts[:, ~firm], axis=1) > 1e-6 * np.linalg.norm(parts, axis=1)
    return np.where(is_open, np.inf, ((parts[:, firm] / strengths[firm]) ** 2).sum(axis=1))


def blocks_of(dense):
    """Return for each row the numbers of the rows that it is correlated with, itself included."""
    return [tuple(np.flatnonzero(line)) for line in dense.covariance]


def expected_influence(reference, quantities):
    """The loss comes from adjusting without the row, or without its block."""
    dense, notation = reference.dense, reference.notation
    names, rows = zip(*scalars(reference, quantities))
    gradients = np.array([dense.gradient(row) for row in rows])
    blocks = blocks_of(dense)
    without = {block: variances_without(dense, block, gradients) for block in set(blocks)}
    identities = [identity(reference, row) for row in dense.rows]
    expected = []
    for place, (name, quantity, gradient) in enumerate(zip(names, rows, gradients)):
        variance = dense.variance(gradient)
        coefficients = gradient @ dense.cofactors @ dense.design.T @ dense.weight
        shares = coefficients * (dense.covariance @ coefficients) / variance
        for number, row in enumerate(dense.rows):
            loss = math.sqrt(without[blocks[number]][place] / variance) - 1
            reach = max(abs(coefficients[other]) * dense.sigma[other] for other in blocks[number])
            size = abs(shares[number])
            cells = {
                "quantity": name,
                "coeff": coefficients[number] * notation.fine(row.type) / notation.fine(quantity.type),
                "share": shares[number],
                "loss": loss,
                "verdict": _verdict(loss, reach / math.sqrt(variance), reference.settings.weak_loss),
                # Equal shares may come in any order.
                "rank": Between(np.sum(np.abs(shares) > size + 1e-7) + 1, np.sum(np.abs(shares) > size - 1e-7)),
                "block": Between(1, len(reference.survey.blocks)) if len(blocks[number]) > 1 else None,
            }
            expected.append({**identities[number], **cells})
    return expected


def _verdict(loss, reach, weak_loss):
    """`reach` is what an error of one standard deviation does, in standard deviations of the quantity."""
    if reach < 1e-7:
        return "independent"
    return "essential" if math.isinf(loss) else "weak" if loss < weak_loss else "relevant"
