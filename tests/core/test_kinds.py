import numpy as np
import pytest

from netadjust.core.observations.catalogue import KINDS
from netadjust.core.observations.kind import Geometry


@pytest.mark.parametrize("kind", KINDS, ids=lambda kind: f"{kind.name} {kind.component}".strip())
def test_derivatives_match_finite_differences(kind):
    rng = np.random.default_rng(1)
    count = 40
    ends = {role: rng.uniform(-200, 200, (count, 3)) for role in ("station", "target", "backsight")}
    parameters = {name: rng.uniform(-0.01, 0.01, count) for name in kind.parameters}
    rest = {"hi": rng.uniform(0, 2, count), "ht": rng.uniform(0, 2, count), "observed": rng.uniform(0, 6.28, count)}

    def difference(values, step):
        results = []
        for sign in (1, -1):
            values += sign * step
            results.append(kind.predict(Geometry(**ends, **rest, parameters=parameters))[0].copy())
            values -= sign * step
        return (results[0] - results[1]) / (2 * step)

    expected = [difference(ends[role][:, axis], 1e-4) for role in kind.roles for axis in kind.axes]
    expected += [difference(parameters[name], 1e-6) for name in kind.parameters]
    derivatives = kind.predict(Geometry(**ends, **rest, parameters=parameters))[1]
    assert len(derivatives) == len(expected)
    for derivative, numerical in zip(derivatives, expected):
        np.testing.assert_allclose(np.broadcast_to(derivative, count), numerical, rtol=1e-6, atol=1e-7)
    for role in ends:
        for axis in range(3):
            if role not in kind.roles or axis not in kind.axes:
                assert not difference(ends[role][:, axis], 1e-4).any(), "it depends on a coordinate it does not declare"
