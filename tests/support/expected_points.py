"""The tables of points, relative ellipses and control that a dense adjustment leads to expect."""

import math

import numpy as np
from dense import HEIGHT, PLANE, axes_of, coordinates_of
from notation import MM
from scipy import stats
from survey import COMPONENTS

AXES = COMPONENTS["position"]


def ellipse(reference, covariance):
    variances, vectors = np.linalg.eigh(covariance)
    minor, major = np.sqrt(np.abs(variances)) * reference.scale / MM
    return {
        "ell_a": major,
        "ell_b": minor,
        "ell_dir": math.atan2(*vectors[:, 1]) % math.pi / reference.notation.angle,
        "conf_a": major * reference.ellipse_factor,
        "conf_b": minor * reference.ellipse_factor,
    }


def expected_points(reference, suspect=()):
    return [reference.notation.named(point_row(reference, name, suspect)) for name in reference.survey.given]


def point_row(reference, name, suspect=()):
    """The fields are named by the survey's own axes."""
    dense, place = reference.dense, reference.place[name]
    adjusted = dense.selection(name).any(axis=1)
    covariance = dense.variance(dense.selection(name))
    sigma = np.where(adjusted, np.sqrt(np.abs(np.diag(covariance))) * reference.scale / MM, np.nan)
    shift = np.where(adjusted, (place - reference.survey.given[name]) / MM, np.nan)
    row = {"id": name, "role": reference.survey.roles[name], "s_point": math.sqrt(sigma[0] ** 2 + sigma[1] ** 2)}
    for axis, field in enumerate(AXES):
        row[field] = reference.notation.coordinate(place[axis], axis)
        row[f"s_{field}"], row[f"d_{field}"] = sigma[axis], shift[axis]
    for field, value in ellipse(reference, covariance[:2, :2]).items():
        row[field] = value if adjusted[0] else None
    extent = row["conf_a"] if adjusted[0] else sigma[2] * reference.interval_factor
    statuses = {
        "unused": not any(key[0] == name for key in dense.roles),
        "released": any(key[0] == name for key in reference.released),
        "suspect": name in suspect,
        "fixed": not adjusted.any(),
        "imprecise": extent > (reference.settings.tolerance_mm or math.inf),
        "uncontrolled": _is_uncontrolled(dense, name),
        "ok": True,
    }
    # A point here has one role. What is adjusted as new although it is control says so.
    for field, axis in (("role_plane", 0), ("role_h", 2)):
        as_new = row["role"] in ("fixed", "weighted") and dense.roles.get((name, axis)) == "new"
        lacking = np.isnan(reference.survey.given[name][axis])
        released = any(key == (name, axis) for key in reference.released)
        row[field] = "new" if as_new and (lacking or released) else None
    return {**row, "status": next(status for status, holds in statuses.items() if holds)}


def _is_uncontrolled(dense, name):
    """Tell whether a part of the point has only rows that nothing checks."""
    checked = {
        key for row, r in zip(dense.rows, dense.redundancy_numbers) if abs(r) >= 0.01 for key in coordinates_of(row)
    }
    return any(key[0] == name and key not in checked for key in dense.roles if key in dense.values)


def expected_relative_ellipses(reference):
    dense, settings, order = reference.dense, reference.settings, list(reference.survey.given)
    pairs = {
        tuple(sorted((row.station, other), key=order.index))
        for row in dense.rows
        for other in (row.target, row.backsight)
        if row.station and other and axes_of(row) != HEIGHT
    }
    rows = []
    for station, target in pairs:
        gradient = (dense.selection(target) - dense.selection(station))[:2]
        if gradient.any():
            east, north, _ = reference.place[target] - reference.place[station]
            length, bearing = math.hypot(east, north), math.atan2(east, north)
            row = {"station": station, "target": target, "length": length / reference.notation.length}
            row.update(ellipse(reference, dense.variance(gradient)))
            for field, towards in (("s_along", bearing), ("s_across", bearing + math.pi / 2)):
                variance = dense.variance(np.array([math.sin(towards), math.cos(towards)]) @ gradient)
                row[field] = math.sqrt(abs(variance)) * reference.scale / MM
            row["permitted"] = (settings.tolerance_mm or math.nan) + settings.tolerance_ppm * length / 1000
            rows.append({**row, "status": "imprecise" if row["conf_a"] > row["permitted"] else "ok"})
    return rows


def expected_control(reference):
    """Adjust again with each part of each control point released. It holds for a network without blunders."""
    dense, settings = reference.dense, reference.settings
    control = [key for key, role in dense.roles.items() if role in ("fixed", "weighted")]
    names = dict.fromkeys(name for name, _ in control)
    parts = [(name, part) for name in names for part in (PLANE, HEIGHT) if (name, part[0]) in control]
    released = {(name, part): reference.releasing(*((name, axis) for axis in part)) for name, part in parts}
    tested = {key: other for key, other in released.items() if other.redundancy < dense.redundancy}
    alpha = min(settings.alpha0, settings.alpha / max(len(tested), 1))
    rows = {name: {"id": name, **{f"d_{field}": None for field in AXES}, "test": math.nan} for name in names}
    for (name, part), other in tested.items():
        critical = stats.chi2.isf(alpha, dense.redundancy - other.redundancy) * max(reference.ratio**2, 1)
        rows[name]["test"] = np.fmax(rows[name]["test"], math.sqrt((dense.omega - other.omega) / critical))
        for axis in part:
            rows[name][f"d_{AXES[axis]}"] = (other.values[name, axis] - reference.survey.given[name][axis]) / MM
    for row in rows.values():
        row["status"] = "uncontrolled" if math.isnan(row["test"]) else "suspect" if row["test"] > 1 else "ok"
    return [reference.notation.named(row) for row in rows.values()]
