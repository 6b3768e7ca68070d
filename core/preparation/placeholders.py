"""Zeros that stand for "not known" among the coordinates of new points."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..model.codes import Code
from ..model.findings import WARNING, Finding, Message, some_of
from ..model.network import HEIGHT, PLANE, VERTICAL, Network, Role

SURELY_NO_HEIGHT = 5.0  # m between zero and the nearest other height


def clear_placeholders(network: Network) -> Network:
    """Left in, they would decide mirror solutions, free datums and reductions. A plausible zero stays."""
    points = network.points
    plane, heights = points.coordinates[:, :2], points.coordinates[:, HEIGHT]
    at_origin = (points.role[:, PLANE] == Role.NEW) & (plane == 0).all(axis=1)
    if at_origin.sum() == 1:
        others = plane[np.isfinite(plane).all(axis=1) & ~at_origin]
        centre = others.mean(axis=0) if len(others) > 1 else np.zeros(2)
        at_origin &= np.hypot(*centre) > 10 * np.abs(others - centre).max(initial=0) and points.is_control().any()
    at_zero = (points.role[:, VERTICAL] == Role.NEW) & (heights == 0)
    if at_zero.any():
        others = np.abs(heights[np.isfinite(heights) & ~at_zero])
        at_zero &= at_origin | (others.min(initial=np.inf) > SURELY_NO_HEIGHT and points.is_control()[:, HEIGHT].any())
    if not (at_origin | at_zero).any():
        return network
    coordinates = np.where(np.column_stack([at_origin, at_origin, at_zero]), np.nan, points.coordinates)
    names = points.names(np.flatnonzero(at_origin | at_zero))
    message = Message(
        "A position or height of zero is taken as not known for these new points: {names}. Leave such cells empty.",
        names=some_of(names),
    )
    finding = Finding(Code.PLACEHOLDER_COORDINATES, WARNING, message, names)
    return replace(network, points=replace(points, coordinates=coordinates), findings=(*network.findings, finding))
