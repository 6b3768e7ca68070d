"""The plots of a network and of a transformation."""

from __future__ import annotations

import numpy as np

from ....model.arrays import BoolArray, FloatArray, IntArray, int_range
from ....model.colours import AMBER, GREEN, GREY, INK, PURPLE, RED
from ....model.findings import Message
from ....model.result import Result
from ....model.table import Table
from ....model.units import ANGLE_UNITS
from ....small_adjustments.method_result import MethodResult
from ..common_sections import having_status
from ..composer import Composer
from ..document import Figure
from .plot import Plot
from .schematic import schematic_places

WORST_MARKED = 10
SIGHT = "#8fa3b5"
# From the bottom to the top: statuses, title, colour, width and dashes.
_LOOKS = (
    (("disabled", "unused"), Message("Not used"), GREY, 0.9, "2 3"),
    (("uncontrolled",), Message("Uncontrolled observation"), PURPLE, 0.6, None),
    (("ok",), Message("Observation"), SIGHT, 0.6, None),
    (("closed",), Message("Loop or traverse"), SIGHT, 0.6, None),
    (("proposed",), Message("Proposed sight"), GREEN, 1.6, None),
    (("rejected",), Message("Rejected observation"), AMBER, 2.2, "6 3"),
    (("suspect",), Message("Suspect observation"), RED, 2.2, None),
    (("exceeded",), Message("Closure beyond tolerance"), RED, 2.2, None),
)


def network_plot(page: Composer, result: Result) -> Figure | None:
    points = result.points
    edges, statuses = _edges(result)
    places = _places(page, points, result.frame.swapped)
    joined = np.unique(edges) if len(edges) else int_range(len(points))
    schematic = 2 * np.isfinite(places[joined]).all(axis=1).sum() <= len(joined)
    if schematic and len(edges):
        places = schematic_places(len(points), edges)
    if not np.isfinite(places).all(axis=1).any():
        return None
    plot = Plot(page, places)
    for words, title, colour, width, dashes in _LOOKS:
        thin = plot.crowded and width < 1
        plot.lines(edges[_among(statuses, *words)], title, colour, width / 2 if thin else width, dashes)
    if "conf_a" in points:
        plot.magnify(np.fmax(points["conf_a"], points["s_height"]))
        _ellipses(plot, points, result.summary)
        plot.bars(points["s_height"], Message("±σ of the height"))
    noted = np.zeros(len(points), bool)
    if plot.crowded:
        worst = _ends_of_the_worst(result.observations)
        plot.highlight(worst, Message("Target of one of the worst observations"))
        noted[worst] = True
    else:
        noted[edges[_among(statuses, "suspect", "rejected")]] = True
    if schematic and len(edges):
        plot.remarks.insert(0, Message("Schematic: the drawing shows how the points are joined, not where they lie."))
    else:
        plot.map_scale(page.grid_unit)
    plot.points(points["id"], points["role"], points["status"], noted)
    return plot.figure()


def transformation_plot(page: Composer, result: MethodResult) -> Figure:
    points, residuals = result.tables["points"], result.tables["residuals"]
    row_of = {name: row for row, name in enumerate(points["id"].tolist())}
    rows = [row_of[name] for name in residuals["id"]]
    shift, statuses = np.full((len(points), 2), np.nan), points["status"].copy()
    shift[rows], statuses[rows] = np.column_stack([residuals["d_east"], residuals["d_north"]]), residuals["status"]
    left_out = _among(statuses, "rejected", "disabled")
    plot = Plot(page, _places(page, points, False))
    plot.magnify(np.fmax(points["conf_a"], np.where(left_out, np.nan, np.hypot(*shift.T))))
    _ellipses(plot, points, result.summary)
    for chosen, title, colour in (
        (~left_out & (statuses != "suspect"), Message("Residual vectors"), INK),
        (left_out, Message("Misfit of a point left out"), AMBER),
        (statuses == "suspect", Message("Suspect residual"), RED),
    ):
        plot.arrows(np.where(chosen[:, None], shift, np.nan), title, colour)
    plot.map_scale(page.grid_unit)
    plot.points(points["id"], points["role"], statuses, left_out)
    return plot.figure()


def _places(page: Composer, points: Table, swapped: bool) -> FloatArray:
    """Return them with grid north at the top, and east to the right."""
    places = np.column_stack([points["east"], points["north"]])
    if "_given__east" in points:
        places = np.where(
            np.isfinite(places), places, np.column_stack([points["_given__east"], points["_given__north"]])
        )
    return (places[:, ::-1] if swapped else places) * (-1 if page.record.south_oriented else 1)


def _ends_of_the_worst(observations: Table) -> IntArray:
    """In a large network a sight is too short to be seen, and chance alone makes many suspect."""
    rows = having_status(observations, "suspect", "rejected")
    if not len(rows):
        return np.zeros(0, np.int64)
    points = np.where(rows["_target"] < 0, rows["_station"], rows["_target"])
    return points[np.argsort(-np.abs(rows["residual"] / rows["sigma"]))[:WORST_MARKED]]


def _ellipses(plot: Plot, points: Table, summary: dict) -> None:
    title = Message("Confidence ellipse ({percent:g} %)", percent=100 * summary["confidence"])
    plot.ellipses(points["conf_a"], points["conf_b"], points["ell_dir"] * ANGLE_UNITS[summary["angles"]].size, title)


def _edges(result: Result) -> tuple[IntArray, np.ndarray]:
    """Return the pairs of points to join, and the status of each."""
    edges, statuses = [np.zeros((0, 2), np.int64)], [np.zeros(0, object)]
    for table in (result.observations, result.candidates):
        if len(table):
            station = np.where(table["_station"] < 0, table["_target"], table["_station"])
            for end in (table["_target"], table["_backsight"]):
                edges.append(np.column_stack([station, end])[end >= 0])
                statuses.append(table["status"][end >= 0])
    if len(result.closures):
        for path, status in zip(result.closures["_points"], result.closures["status"]):
            edges.append(np.array([path[:-1], path[1:]], np.int64).T)
            statuses.append(np.full(len(path) - 1, "closed" if status == "ok" else status, object))
    return np.concatenate(edges), np.concatenate(statuses)


def _among(statuses: np.ndarray, *words: str) -> BoolArray:
    return np.any([statuses == word for word in words], axis=0) if len(statuses) else np.zeros(0, bool)
