"""The tables of points and of relative ellipses."""

from __future__ import annotations

import numpy as np

from ..estimator.prepared_network import PreparedNetwork
from ..model.arrays import BoolArray, FloatArray, TextArray
from ..model.network import CONTROL_ROLES, HEIGHT, PART_OF_AXIS, PLANE, VERTICAL, Role, known_parts
from ..model.progress import Progress
from ..model.table import Table, first_that_holds, look_up, text_column
from ..model.units import MM, PPM
from ..quality.ellipses import PlaneCovariance, point_covariances, relative_covariances, root, sighted_pairs
from ..quality.reliability import uncontrolled_points
from .presentation import Presentation

ROLE_NAMES = text_column(["new" if role == Role.UNUSED else role.name.lower() for role in Role])


def located_columns(prepared: PreparedNetwork, coordinates: FloatArray) -> dict[str, FloatArray]:
    """Return the fields that need no adjustment. A point shows the role of the part that is observed."""
    points = prepared.network.points
    observed = prepared.observed()
    height_only = (observed[:, VERTICAL] & ~observed[:, PLANE]) | (points.role[:, PLANE] == Role.UNUSED)
    is_mark = prepared.marks.parts(len(points))
    is_mark[:, VERTICAL] = is_mark[:, PLANE] & ~observed[:, VERTICAL]
    coordinates = np.where((prepared.undetermined | is_mark)[:, PART_OF_AXIS], np.nan, coordinates)
    drawn = np.where(is_mark[:, [PLANE]], points.coordinates, prepared.start)
    return {
        "id": text_column(points.ids),
        "role": ROLE_NAMES[np.where(height_only, points.role[:, VERTICAL], points.role[:, PLANE])],
        "east": coordinates[:, 0],
        "north": coordinates[:, 1],
        "height": coordinates[:, 2],
        "_origin": points.origin[:, PLANE],
        "_line": points.line[:, PLANE],
        # Where to draw a point that has no adjusted position.
        "_given__east": drawn[:, 0],
        "_given__north": drawn[:, 1],
    }


def own_role_columns(prepared: PreparedNetwork, located: dict[str, FloatArray]) -> dict[str, TextArray]:
    """Return the role of position and height where `role` is not theirs, so that the table can be an input again.

    What was adjusted as new, because it had moved or was not given, must not come back as control.
    """
    points = prepared.network.points
    is_control = np.isin(points.role, CONTROL_ROLES)
    as_new = is_control & (prepared.released | ~known_parts(points.coordinates))
    role = np.where(as_new, np.int8(Role.NEW), points.role)
    columns = {}
    for name, part, coordinate in (("role_plane", PLANE, "east"), ("role_h", VERTICAL, "height")):
        own = ROLE_NAMES[role[:, part]]
        own[np.isnan(located[coordinate]) | (own == located["role"])] = None
        columns[name] = own
    return columns


def point_tables(shown: Presentation, suspect: BoolArray, progress: Progress) -> tuple[Table, Table]:
    """Return the points and the relative ellipses."""
    plane, height = point_covariances(shown.solution)
    progress.check()
    points = point_table(shown, plane, height, suspect)
    progress.check()
    return points, _relative_ellipses(shown, plane)


def point_table(shown: Presentation, plane: PlaneCovariance, height: FloatArray, suspect: BoolArray) -> Table:
    solution, prepared = shown.solution, shown.prepared
    adjusted = solution.system.unknowns.column >= 0
    coordinates = solution.state.coordinates.copy()
    floating = np.zeros(len(adjusted), bool)
    floating[solution.datum.floating_heights] = True
    coordinates[floating, HEIGHT], adjusted[floating, HEIGHT] = np.nan, False
    adjusted[prepared.marks.point, :HEIGHT] = False
    # A new point that lost its observations must not pass its approximation on as a result.
    observed = prepared.observed() & ~prepared.marks.parts(len(adjusted))
    coordinates = np.where(observed[:, PART_OF_AXIS], coordinates, prepared.network.points.coordinates)
    sigma = np.where(adjusted, root(np.column_stack([plane.east, plane.north, height])) * shown.scale, np.nan)
    shift = np.where(adjusted, coordinates - prepared.network.points.coordinates, np.nan)
    ellipses = shown.ellipse_columns(plane, adjusted[:, 0])
    tolerance = shown.settings.tolerance_mm
    located = located_columns(prepared, coordinates)
    status = first_that_holds(
        "ok",
        undetermined=prepared.undetermined.any(axis=1) | floating,
        unused=~observed.any(axis=1),
        released=prepared.released.any(axis=1),
        suspect=suspect,
        fixed=~adjusted.any(axis=1),
        imprecise=_extent(shown, ellipses["conf_a"], sigma[:, HEIGHT])
        > (np.inf if tolerance is None else tolerance * MM),
        uncontrolled=uncontrolled_points(solution),
    )
    columns = {
        **located,
        "s_east": sigma[:, 0],
        "s_north": sigma[:, 1],
        "s_height": sigma[:, 2],
        "s_point": np.hypot(sigma[:, 0], sigma[:, 1]),
        **{name: ellipses.pop(name) for name in ("ell_a", "ell_b", "ell_dir")},
        "d_east": shift[:, 0],
        "d_north": shift[:, 1],
        "d_height": shift[:, 2],
        "status": status,
        **ellipses,
        **own_role_columns(prepared, located),
        **{
            f"__q_{name}": np.where(adjusted[:, 0], getattr(plane, name), np.nan) for name in ("east", "north", "mixed")
        },
    }
    return shown.display.table(columns)


def _extent(shown: Presentation, major: FloatArray, height_sigma: FloatArray) -> FloatArray:
    """Return what the tolerance applies to: the ellipse, or the confidence interval of a point with a height only."""
    return np.where(np.isnan(major), height_sigma * shown.interval_factor, major)


def _relative_ellipses(shown: Presentation, plane: PlaneCovariance) -> Table:
    first, second = sighted_pairs(shown.solution)
    cofactors = relative_covariances(shown.solution, plane, first, second)
    coordinates = shown.solution.state.coordinates
    east, north = (coordinates.take(second, axis=0) - coordinates.take(first, axis=0)).T[:HEIGHT]
    length = np.sqrt(east * east + north * north)
    east, north = (difference / np.where(length > 0, length, np.nan) for difference in (east, north))
    ellipses = shown.ellipse_columns(cofactors)
    tolerance = shown.settings.tolerance_mm
    permitted = (np.nan if tolerance is None else tolerance * MM) + shown.settings.tolerance_ppm * PPM * length
    return shown.display.table(
        {
            "station": look_up(shown.ids, first),
            "target": look_up(shown.ids, second),
            "length": length,
            **ellipses,
            "s_along": cofactors.along(east, north) * shown.scale,
            "s_across": cofactors.along(north, -east) * shown.scale,
            "permitted": permitted,
            "status": first_that_holds("ok", imprecise=ellipses["conf_a"] > permitted),
            "_station": first,
            "_target": second,
        }
    )
