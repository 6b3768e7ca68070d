"""Any block of the covariance, in any datum, against the dense inverse."""

import numpy as np
import pytest
from dense import dense_adjustment
from scipy import sparse
from survey import AXIS, mesh

from netadjust.api import Settings
from netadjust.core.workflows.adjust import Adjustment

FIELDS = ("east", "north")


def columns_of(survey, solution, names):
    ids = list(survey.given)
    return np.array(
        [solution.system.unknowns.column[ids.index(name), AXIS[field]] for name in names for field in FIELDS]
    )


def dense_block(survey, names, others):
    dense = dense_adjustment(survey)
    padded = np.pad(dense.cofactors, (0, 1))
    rows, columns = (
        [-1 if (at := dense.column(name, field)) is None else at for name in these for field in FIELDS]
        for these in (names, others)
    )
    return padded[np.ix_(rows, columns)]


@pytest.mark.parametrize("fixed", [3, 0])
def test_a_block_between_points_that_no_sight_joins(fixed):
    survey = mesh(1, 5, fixed=fixed)
    solution = Adjustment.of(survey.network(), Settings()).outcome.solution
    names, others = ["P0-0", "P0-1", "P4-3"], ["P4-3", "P4-0", "P4-4", "P2-2"]
    block = solution.covariance.block(columns_of(survey, solution, names), columns_of(survey, solution, others))
    np.testing.assert_allclose(block, dense_block(survey, names, others), rtol=0, atol=1e-12)


def test_another_datum_equals_the_adjustment_on_those_datum_points():
    survey, datum, names = mesh(2, 5, fixed=0, off=0.0), ["P0-0", "P1-3", "P4-2"], ["P0-0", "P3-3", "P4-4"]
    solution = Adjustment.of(survey.network(), Settings(free=True)).outcome.solution
    columns = columns_of(survey, solution, names)
    before = solution.covariance.block(columns, columns)
    covariance = solution.covariance.in_datum(columns_of(survey, solution, datum))
    survey.roles.update(dict.fromkeys(datum, "datum"))
    expected = dense_block(survey, names, names)
    selection = sparse.identity(solution.system.unknowns.count, format="csr")[columns]
    for block in (covariance.block(columns, columns), covariance.propagate(selection, len(columns))[0]):
        np.testing.assert_allclose(block, expected, rtol=0, atol=1e-4 * expected.max())
    np.testing.assert_allclose(covariance.entries(columns, columns), np.diag(expected), rtol=1e-4)
    assert np.abs(before - expected).max() > 0.1 * expected.max()
    np.testing.assert_array_equal(solution.covariance.block(columns, columns), before)
