"""Places for points that have none, such that those that are joined lie near each other."""

from __future__ import annotations

import numpy as np

from ....model.arrays import FloatArray, IntArray, int_range

PIVOTS = 30
REFINED_UP_TO = 300  # points
REFINEMENTS = 150


def schematic_places(count: int, edges: IntArray) -> FloatArray:
    """Scale the graph's distances from a few pivots (Brandes and Pich), and relax small graphs by majorising stress."""
    from scipy.sparse import coo_matrix
    from scipy.sparse.csgraph import connected_components, dijkstra

    places = np.full((count, 2), np.nan)
    joined, ends = np.unique(edges, return_inverse=True)
    size = len(joined)
    if size < 2:
        return places
    first, second = ends.reshape(-1, 2).T
    labels = connected_components(coo_matrix((np.ones(len(first)), (first, second)), (size, size)), directed=False)[1]
    leaders = np.unique(labels, return_index=True)[1]  # separate parts are strung together, unseen
    first, second = np.append(first, leaders[:-1]), np.append(second, leaders[1:])
    graph = coo_matrix((np.ones(len(first)), (first, second)), (size, size)).tocsr()
    small = size <= REFINED_UP_TO
    pivots = int_range(size) if small else np.linspace(0, size - 1, PIVOTS).astype(np.int64)
    distance = dijkstra(graph, directed=False, unweighted=True, indices=pivots).T
    squares = distance**2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1)[:, None] + squares.mean()
    vectors, values, _ = np.linalg.svd(centred, full_matrices=False)
    found = vectors[:, :2] * np.sqrt(values[:2] / 2)
    places[joined] = _relaxed(found, distance) if small else found
    return places


def _relaxed(places: FloatArray, distance: FloatArray) -> FloatArray:
    turn = int_range(len(places)) * 2.4  # parts points that the scaling put in one place
    places = places + 0.05 * np.column_stack([np.cos(turn), np.sin(turn)])
    weight = np.divide(1, distance**2, out=np.zeros_like(distance), where=distance > 0)
    inverse = np.linalg.pinv(np.diag(weight.sum(axis=1)) - weight, rcond=1e-10)
    for _ in range(REFINEMENTS):
        apart = np.hypot(*(places[:, None] - places).T)
        attraction = weight * distance / np.maximum(apart, 1e-9)
        places = inverse @ (attraction.sum(axis=1)[:, None] * places - attraction @ places)
    return places
