"""Moving drawn features, at a size where the product of two indices no longer fits in 32 bits."""

import numpy as np
import pytest

from netadjust.core.cadastre.moved_points import MovedPoints
from netadjust.core.workflows.move_features import Rules, displace

PLOT = [(0, 0), (20, 0), (20, 20), (0, 20), (0, 0)]
NEIGHBOUR = [(20, 10), (40, 0), (40, 20), (20, 10)]  # its first corner lies on the plot's east side
SEGMENTS = [0, 1, 2, 3, 5, 6, 7]
SIDE = 84  # plots, which makes 49,392 vertices and as many edges


@pytest.fixture(params=[np.int64, np.int32], ids=["64 bits", "32 bits"])
def default_integer(request, monkeypatch):
    """With 32 bits, `np.arange` is that of numpy 1 on Windows."""
    arange = np.arange

    def imitated(*bounds, dtype=None):
        made = arange(*bounds, dtype=dtype)
        return made.astype(request.param) if dtype in (None, int) and made.dtype.kind == "i" else made

    monkeypatch.setattr(np, "arange", imitated)


def test_corners_follow_their_edges_in_a_large_drawing(default_integer):
    origins = np.array([(500_000 + 50.0 * i, 5_400_000 + 50.0 * j) for i in range(SIDE) for j in range(SIDE)])[:, None]
    vertices = (origins + np.array([*PLOT, *NEIGHBOUR])).reshape(-1, 2)
    starts = np.add.outer(np.arange(0, len(vertices), 9, dtype=np.int64), SEGMENTS).ravel()
    old, shift = (origins + PLOT[1:3]).reshape(-1, 2), (0.05, 0)
    names = np.array([f"P{number}" for number in range(len(old))], object)
    points = MovedPoints(names, old, old + shift, np.full(len(old), "ok", object), {}, 1.0)

    moved = displace(vertices, starts, np.zeros(len(starts), bool), points, Rules())

    on_east_side = np.tile([east == 20 for east, _ in (*PLOT, *NEIGHBOUR)], len(origins))
    assert np.abs(moved.places - vertices - np.outer(on_east_side, shift)).max() < 1e-6
    assert (moved.between, len(moved.crossings), moved.spots) == ({}, 0, [])
