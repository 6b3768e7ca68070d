"""The textbook adjustment of a simulated survey: numerical derivatives, a bordered normal matrix, a dense inverse."""

import math

import numpy as np
from scipy.linalg import block_diag, null_space
from survey import ANGULAR, AXIS, COMPONENTS, Row, true_value

PLANE, HEIGHT = (0, 1), (2,)
SHARED_BY = {"scale": ("distance", "slope_distance", "local_offset"), "constant": ("distance", "slope_distance")}


def axes_of(row):
    if row.type in ("slope_distance", "zenith"):
        return PLANE + HEIGHT
    return HEIGHT if row.type == "height_difference" or row.component in ("dh", "height") else PLANE


def coordinates_of(row):
    return [(name, axis) for name in (row.station, row.target, row.backsight) if name for axis in axes_of(row)]


def turned(angle):
    return (angle + math.pi) % (2 * math.pi) - math.pi


class Dense:
    """Unknowns have the keys (id, axis), (station, set), ("scale", group) and ("constant", group).

    `released` holds the (id, axis) of control that counts as new. `every_row` has those of weighted control last.
    The arrays are of `rows`, which are those that take part. All is a priori, in metres and radians.
    With `linear_at`, the values of another solution, the equations are linearised there and solved once.
    """

    def __init__(self, survey, free=False, scale=False, constant=False, released=(), linear_at=None):
        self.survey = survey
        observed = {key for row in survey.rows if row.takes_part for key in coordinates_of(row)}
        self.roles = {
            (name, axis): "new" if (free and role != "datum") or (name, axis) in released else role
            for name, role in survey.roles.items()
            for axis in range(3)
            if (name, axis) in observed
        }
        self.control_rows = [self._control_row(*key) for key, role in self.roles.items() if role == "weighted"]
        self.every_row = survey.rows + self.control_rows
        self.rows = [row for row in self.every_row if row.takes_part]
        self.values = self._starting_values({"scale": scale, "constant": constant})
        self.values.update(linear_at or {})
        self.keys = list(self.values)
        self.is_coordinate = np.array([key in self.roles for key in self.keys])
        self.start = np.array(list(self.values.values()))

        self.sigma = np.array([row.sigma for row in self.rows])
        inside = np.flatnonzero([row.takes_part for row in self.every_row])
        correlation = block_diag(survey.correlation(), np.eye(len(self.control_rows)))[np.ix_(inside, inside)]
        self.covariance = correlation * np.outer(self.sigma, self.sigma)
        self.weight = np.linalg.inv(self.covariance)
        for _ in range(1 if linear_at else 4):
            self._step()
        self._statistics()

    def _control_row(self, name, axis):
        sigma = np.broadcast_to(self.survey.point_sigmas[name], 3)[axis]
        component = COMPONENTS["position"][axis]
        return Row("position", "", name, component=component, value=self.survey.given[name][axis], sigma=sigma)

    def _starting_values(self, estimated):
        values = {key: self.survey.given[key[0]][key[1]] for key, role in self.roles.items() if role != "fixed"}
        for row in self.rows:
            if row.type in ("direction", "local_offset"):
                values[row.station, row.set] = self.survey.orientations[row.station, row.set]
        for name, kinds in SHARED_BY.items():
            values.update({(name, row.group): 0.0 for row in self.rows if estimated[name] and row.type in kinds})
        return values

    def _step(self):
        self.design = np.array([self.gradient(row) for row in self.rows])
        whitened = self.design / self.sigma[:, None]
        norms = np.linalg.norm(whitened, axis=0)
        self.motions = null_space(whitened / norms, 1e-7) / norms[:, None]
        marked = [name for name, role in self.survey.roles.items() if role == "datum"] or list(self.survey.roles)
        border = self.motions * (self.is_coordinate & [key[0] in marked for key in self.keys])[:, None]
        self.border = border = border / (np.linalg.norm(border, axis=0) * 1e-6)
        self.defect = border.shape[1]
        normal = self.design.T @ self.weight @ self.design
        inverse = np.linalg.inv(np.block([[normal, border], [border.T, np.zeros((self.defect, self.defect))]]))
        self.cofactors = inverse[: len(self.keys), : len(self.keys)]
        unknowns, misfit = np.array(list(self.values.values())), [-self.residual(row) for row in self.rows]
        right = np.concatenate([self.design.T @ self.weight @ misfit, border.T @ (self.start - unknowns)])
        step = inverse[: len(self.keys)] @ right
        self.unknowns, self.residuals = unknowns + step, self.design @ step - misfit
        self.values = dict(zip(self.keys, self.unknowns.tolist()))

    def _statistics(self):
        self.omega = self.residuals @ self.weight @ self.residuals
        self.redundancy = len(self.rows) - len(self.keys) + self.defect
        of_adjusted = self.design @ self.cofactors @ self.design.T
        of_residuals = self.covariance - of_adjusted
        self.redundancy_numbers = np.diag(of_residuals @ self.weight)
        self.adjusted_sigma = np.sqrt(np.abs(np.diag(of_adjusted)))
        self.residual_sigma = np.sqrt(np.abs(np.diag(of_residuals)))
        firmness = np.abs(np.diag(self.weight @ of_residuals @ self.weight))
        self.error_sigma = 1 / np.sqrt(np.maximum(firmness, 1e-300))
        self.normalised = self.weight @ self.residuals * self.error_sigma
        self.fine_unit = np.array([math.pi / 200_000 if row.type in ANGULAR else 0.001 for row in self.rows])

    def column(self, name, field):
        return self.keys.index((name, AXIS[field])) if (name, AXIS[field]) in self.keys else None

    def place(self, name, values=None):
        """Return east, north and height. What is not adjusted is as given."""
        return [(values or self.values).get((name, axis), given) for axis, given in enumerate(self.survey.given[name])]

    def places(self):
        return {name: np.array(self.place(name)) for name in self.survey.given}

    def predicted(self, row, values=None):
        values = values or self.values
        place = {name: self.place(name, values) for name in (row.station, row.target, row.backsight) if name}
        scale, constant = (values.get((name, row.group), 0.0) for name in SHARED_BY)
        return true_value(row, place, values.get((row.station, row.set), math.nan), scale, constant)

    def residual(self, row):
        difference = self.predicted(row) - row.value
        return turned(difference) if row.type in ANGULAR else difference

    def gradient(self, row):
        """Return the derivatives of a row's value by all unknowns, from central differences."""
        gradient = np.zeros(len(self.keys))
        steps = {(row.station, row.set): 1e-5, ("scale", row.group): 1e-5, ("constant", row.group): 1e-3}
        for key, step in {**steps, **dict.fromkeys(coordinates_of(row), 1e-3)}.items():
            if key in self.values:
                up, down = (self.predicted(row, {**self.values, key: self.values[key] + by}) for by in (step, -step))
                gradient[self.keys.index(key)] = (turned(up - down) if row.type in ANGULAR else up - down) / (2 * step)
        return gradient

    def selection(self, name):
        """Return the gradients of a point's east, north and height."""
        return np.array([[float(key == (name, axis)) for key in self.keys] for axis in range(3)])

    def variance(self, gradient):
        return gradient @ self.cofactors @ gradient.T


def dense_adjustment(survey, **choices):
    return Dense(survey, **choices)
