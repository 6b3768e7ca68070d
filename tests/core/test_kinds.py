import numpy as np
import pytest

from netadjust.core.model.rows import Observations
from netadjust.core.observations.catalogue import KINDS, PARAMETERS
from netadjust.core.observations.geometry import geometry

ROLES = ("station", "target", "backsight")


@pytest.mark.parametrize("kind", KINDS, ids=lambda kind: f"{kind.name} {kind.component}".strip())
def test_derivatives_match_finite_differences(kind):
    rng = np.random.default_rng(1)
    count = 40
    rows = np.arange(count)
    coordinates = rng.uniform(-200, 200, (3 * count, 3))
    ends = dict(zip(ROLES, np.split(coordinates, 3)))
    numbers = {role: rows + place * count for place, role in enumerate(ROLES)}
    values = {"ht": rng.uniform(0, 2, count), "value": rng.uniform(0, 6.28, count)}
    observations = Observations.of(kind=KINDS.index(kind), **numbers, **values)
    parameters = {each: rng.uniform(-0.01, 0.01, count) for each in PARAMETERS}

    def predict():
        return kind.predict(geometry(observations, kind, rows, coordinates, parameters))

    def difference(values, step):
        results = []
        for sign in (1, -1):
            values += sign * step
            results.append(predict()[0].copy())
            values -= sign * step
        return (results[0] - results[1]) / (2 * step)

    derivatives = predict()[1]
    assert len(derivatives) == len(kind.roles) * len(kind.axes) + len(kind.parameters)
    by_coordinates = [difference(ends[role][:, axis], 1e-4) for role in kind.roles for axis in kind.axes]
    pairs = list(zip(derivatives, by_coordinates))
    for parameter, values in parameters.items():
        if kind.involves(parameter):
            pairs.append((derivatives[kind.place_of(parameter)], difference(values, 1e-6)))
        else:
            assert not difference(values, 1e-6).any(), "it depends on a parameter it does not declare"
    for derivative, numerical in pairs:
        np.testing.assert_allclose(np.broadcast_to(derivative, count), numerical, rtol=1e-6, atol=1e-7)
    for role in ends:
        for axis in range(3):
            if role not in kind.roles or axis not in kind.axes:
                assert not difference(ends[role][:, axis], 1e-4).any(), "it depends on a coordinate it does not declare"
