"""Kubik's sectors by brute force: add a sight to a fixed point in each bearing, and invert the normal matrix again."""

import math

import numpy as np
from scipy.optimize import brentq, minimize_scalar
from survey import Row, true_value
from table_match import near


def _gain(dense, quantity, point, sight, length):
    """Return the share by which the quantity's variance falls, as a function of the sight's bearing."""
    normal, gradient = dense.design.T @ dense.weight @ dense.design, dense.gradient(quantity)

    def gain(bearing):
        far = length * np.array([math.sin(bearing), math.cos(bearing), 0])
        values = [true_value(sight, {"here": by * step, "far": far}) for step in np.eye(3) for by in (1e-3, -1e-3)]
        row = np.array([math.remainder(up - down, math.tau) / 2e-3 for up, down in zip(values[::2], values[1::2])])
        row = row @ dense.selection(point) / sight.sigma
        return 1 - gradient @ np.linalg.solve(normal + np.outer(row, row), gradient) / dense.variance(gradient)

    return gain


def _least(function):
    rough = min(np.linspace(0, math.pi, 36), key=function)
    return minimize_scalar(function, bounds=(rough - 0.1, rough + 0.1), method="bounded", options={"xatol": 1e-9}).x


def expected_sectors(reference, name, quantity, point, kind, length, sigma, useless):
    """Return each sector and its opposite. The network must have no datum defect."""
    notation = reference.notation
    gain = _gain(reference.dense, quantity, point, Row(kind, "here", "far", sigma=sigma), length)
    worst, best = _least(gain), _least(lambda bearing: -gain(bearing))

    def edges(level, inside, outside):
        after = inside + (outside - inside) % math.pi
        return [brentq(lambda bearing: gain(bearing) - level, inside, end) for end in (after - math.pi, after)]

    def bearing(angle):
        # An extremum is flat: rounding of 1e-11 in the gain moves it by the root of that.
        return near(notation.bearing(angle), 1e-5 / notation.angle)

    assert gain(best) > useless
    sectors = {"useless": (worst, edges(useless, worst, best))}
    sectors["best"] = best, edges(max(0.9 * gain(best), useless), best, worst)
    return [
        {
            "quantity": name,
            "id": point,
            "sector": sector,
            "start": notation.bearing(start + half),
            "end": notation.bearing(end + half),
            "bearing": bearing(centre + half),
            "gain": gain(centre),
            "length": length / notation.length,
            "sigma": sigma / notation.fine(kind),
        }
        for sector, (centre, (start, end)) in sectors.items()
        for half in (0, math.pi)
    ]
