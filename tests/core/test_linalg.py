import numpy as np
import pytest
from scipy import sparse
from scipy.sparse import csgraph
from scipy.spatial import cKDTree

from netadjust.core.linalg.factor import Factor
from netadjust.core.linalg.forms import Forms
from netadjust.core.linalg.inverse import selected_inverse
from netadjust.core.linalg.normal import NormalEquations
from netadjust.core.linalg.ordering import dissect, elimination_order


def random_system(seed, count=700, placed=1.0, anchored=True):
    """Return a random graph's design matrix in elimination order, with its analysis."""
    rng = np.random.default_rng(seed)
    places = rng.uniform(0, 1, (count, 2))
    first = np.concatenate([np.repeat(np.arange(count), 5), rng.integers(count // 2, size=6)])
    second = np.concatenate([cKDTree(places).query(places, 6)[1][:, 1:].ravel(), rng.integers(count // 2, count, 6)])
    places[rng.uniform(size=count) > placed] = np.nan
    # Points that hang on two others, and chains of them.
    hanging = np.arange(count, count + 900)
    first = np.concatenate([first, rng.integers(count, size=900), hanging - 1])
    second = np.concatenate([second, hanging, hanging])
    first, second = np.minimum(first, second)[first != second], np.maximum(first, second)[first != second]
    count, places = count + 900, np.vstack([places, places[:1].repeat(900, axis=0)])
    plan = elimination_order((first, second), np.ones(count, int), places)
    order = plan.node
    assert len(plan.level_sizes)
    assert sorted(order) == list(range(count))
    rank, strength = np.argsort(order), rng.uniform(0.5, 2, len(first))
    rows = np.tile(np.arange(len(first)), 2)
    design = sparse.csr_matrix((np.append(strength, -strength), (rows, rank[np.append(first, second)])))
    if anchored:
        anchors = np.unique(csgraph.connected_components(design.T @ design)[1], return_index=True)[1]
        design = sparse.vstack([design, sparse.identity(count, format="csr")[anchors]], format="csr")
    normal = NormalEquations(design, [], plan)
    values = normal.assemble(design.data, np.ones(design.shape[0]), [])
    return design, normal, Factor(normal.structure, values, values[normal.structure.diagonal])


@pytest.mark.parametrize(("seed", "placed"), [(1, 1.0), (2, 1.0), (3, 0.9), (4, 0.0), (5, 0.0)])
def test_selected_inverse_and_solves_match_dense(seed, placed):
    design, normal, factor = random_system(seed, placed=placed)
    assert len(normal.structure.fronts) > 7
    dense = np.linalg.inv((design.T @ design).toarray())
    rows, columns = (design.T @ design).nonzero()
    inverse = selected_inverse(factor)
    np.testing.assert_allclose(inverse[normal.structure.find(rows, columns)], dense[rows, columns], atol=1e-11)
    np.testing.assert_allclose(
        normal.propagate(design.data, inverse)[0], np.diag(design @ dense @ design.T), atol=1e-11
    )
    right = np.random.default_rng(seed).normal(size=(len(dense), 3))
    np.testing.assert_allclose(factor.solve(right), dense @ right, atol=1e-10)
    np.testing.assert_allclose(factor.solve(right[:, 0]), dense @ right[:, 0], atol=1e-10)


def test_quadratic_forms_reach_beyond_the_pattern():
    design, _, factor = random_system(6)
    functions = sparse.random(60, design.shape[1], 0.0007, "csr", random_state=1)
    dense = functions @ np.linalg.inv((design.T @ design).toarray()) @ functions.T
    expected = [dense[start : start + 3, start : start + 3] for start in range(0, 60, 3)]
    np.testing.assert_allclose(Forms(factor, functions, 3).values, expected, atol=1e-11)
    begun = Forms(factor, functions, 3, stop_early=True)
    assert not np.allclose(begun.values, expected)
    selected_inverse(factor, forms=begun)
    np.testing.assert_allclose(begun.values, expected, atol=1e-11)


def test_a_vanishing_pivot_gives_the_null_vector():
    _, _, factor = random_system(7, anchored=False)
    assert len(factor.vanished) == 1
    np.testing.assert_allclose(factor.solve(factor.null_right_sides(np.array(factor.vanished))), 1.0, atol=1e-9)


@pytest.mark.parametrize("placed", [True, False])
def test_separators_of_a_grid_are_no_longer_than_its_diagonal(placed):
    side = 60
    node = np.arange(side * side).reshape(side, side)
    edges = np.append(node[1:], node[:, 1:]), np.append(node[:-1], node[:, :-1])
    places = np.column_stack(np.divmod(node.ravel(), side)) * (1.0 if placed else np.nan)
    fronts = dissect(edges, np.ones(side * side, int), places)[1]
    assert fronts.sum() == side * side
    assert fronts[-1] <= side + 1
