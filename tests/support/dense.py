"""The textbook adjustment of a simulated survey: numerical derivatives, a bordered normal matrix, a dense inverse."""

import math
from types import SimpleNamespace

import numpy as np
from scipy.linalg import null_space
from survey import ANGULAR, AXIS, Row, true_value


def dense_adjustment(survey, free=False, scale=False, constant=False):
    roles = {name: "new" if free and role != "datum" else role for name, role in survey.roles.items()}
    rows = [row for row in survey.rows if row.enabled]
    axes = [(name, axis) for name in survey.given for axis in range(3) if np.isfinite(survey.given[name][axis])]
    for name, axis in axes:
        if roles[name] == "weighted":
            component = ("east", "north", "height")[axis]
            rows.append(Row("position", "", name, "", component, value=survey.given[name][axis]))
            rows[-1].sigma = survey.point_sigmas[name]
    coordinates = [(name, axis) for name, axis in axes if roles[name] != "fixed"]
    sets = list(dict.fromkeys((row.station, row.set) for row in rows if row.type == "direction"))
    groups = list(dict.fromkeys(row.group for row in rows if row.type.endswith("distance")))
    shared = [
        (name, group) for name, wanted in (("scale", scale), ("constant", constant)) for group in groups if wanted
    ]
    keys = coordinates + sets + shared
    start = np.array(
        [survey.given[name][axis] for name, axis in coordinates]
        + [survey.orientations[key] for key in sets]
        + [0.0] * len(shared)
    )
    angular = np.array([row.type in ANGULAR for row in rows])

    def misfit(unknowns):
        value = dict(zip(keys, unknowns))
        place = {
            name: [value.get((name, axis), np.nan_to_num(given[axis])) for axis in range(3)]
            for name, given in survey.given.items()
        }
        extras = [
            [value.get(key, 0.0) for key in ((row.station, row.set), ("scale", row.group), ("constant", row.group))]
            for row in rows
        ]
        differences = np.array([row.value - true_value(row, place, *these) for row, these in zip(rows, extras)])
        return np.where(angular, (differences + math.pi) % (2 * math.pi) - math.pi, differences)

    sigma = np.array([row.sigma for row in rows])
    correlation = np.eye(len(survey.rows))
    for members, block in survey.blocks:
        correlation[np.ix_(members, members)] = block
    enabled = np.flatnonzero([row.enabled for row in survey.rows])
    covariance = np.eye(len(rows))
    covariance[: len(enabled), : len(enabled)] = correlation[np.ix_(enabled, enabled)]
    covariance *= np.outer(sigma, sigma)
    weight = np.linalg.inv(covariance)
    marked = [name for name, role in roles.items() if role == "datum"] or list(roles)
    in_datum = np.array([key in coordinates and key[0] in marked for key in keys])
    steps = np.array([1e-3 if key in coordinates or key[0] == "constant" else 1e-5 for key in keys])

    unknowns = start.copy()
    for _ in range(4):
        design = (
            np.column_stack([(misfit(unknowns - step) - misfit(unknowns + step)) / 2 for step in np.diag(steps)])
            / steps
        )
        whitened = design / sigma[:, None]
        norms = np.linalg.norm(whitened, axis=0)
        border = null_space(whitened / norms, 1e-7) / norms[:, None] * in_datum[:, None]
        border /= np.linalg.norm(border, axis=0) * 1e-6
        normal = np.block([[design.T @ weight @ design, border], [border.T, np.zeros((border.shape[1],) * 2)]])
        inverse = np.linalg.inv(normal)[: len(keys)]
        unknowns += inverse @ np.concatenate([design.T @ weight @ misfit(unknowns), border.T @ (start - unknowns)])
    cofactors = inverse[:, : len(keys)]
    residuals = -misfit(unknowns)
    of_residuals = covariance - design @ cofactors @ design.T
    firmness = np.diag(weight @ of_residuals @ weight)

    def column(name, field):
        return keys.index((name, AXIS[field])) if (name, AXIS[field]) in keys else None

    return SimpleNamespace(
        keys=keys,
        unknowns=unknowns,
        cofactors=cofactors,
        design=design,
        weight=weight,
        column=column,
        residuals=residuals,
        omega=residuals @ weight @ residuals,
        defect=border.shape[1],
        redundancy=len(rows) - len(keys) + border.shape[1],
        redundancy_numbers=np.diag(of_residuals @ weight),
        adjusted_sigma=np.sqrt(np.diag(design @ cofactors @ design.T)),
        residual_sigma=np.sqrt(np.abs(np.diag(of_residuals))),
        normalised=weight @ residuals / np.sqrt(np.abs(firmness)),
        error_sigma=1 / np.sqrt(np.abs(firmness)),
        fine_unit=np.where(angular, math.pi / 200_000, 0.001),
    )
