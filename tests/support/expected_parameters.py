"""The tables of parameters and of variance components that a dense adjustment leads to expect."""

import math
from collections import defaultdict

from dense import HEIGHT, axes_of
from notation import MM
from scipy import stats
from table_match import near


def expected_parameters(reference):
    dense, notation = reference.dense, reference.notation
    rows = []
    for column, (first, label) in enumerate(dense.keys):
        value, sigma = dense.unknowns[column], math.sqrt(abs(dense.cofactors[column, column])) * reference.scale
        if first in ("scale", "constant"):
            unit = 1e-6 if first == "scale" else MM
            rows.append({"kind": first, "name": label, "value": near(value / unit, 1e-4), "sigma": sigma / unit})
        elif not dense.is_coordinate[column]:
            name, value = f"{first} ({label})" if label else first, notation.bearing(value)
            rows.append({"kind": "orientation", "name": name, "value": value, "sigma": sigma / notation.fine_angle})
    return rows


def variance_groups(dense):
    """Return the numbers of the rows of each group, type and component."""
    groups = defaultdict(list)
    for number, row in enumerate(dense.rows):
        component = ("height" if axes_of(row) == HEIGHT else "plane") if row.component else None
        groups[row.group or None if row.line else "control", row.type, component].append(number)
    return groups


def expected_variance_components(reference):
    dense, notation = reference.dense, reference.notation
    squares = dense.residuals * (dense.weight @ dense.residuals)
    rows = []
    for (group, kind, component), numbers in variance_groups(dense).items():
        redundancy = dense.redundancy_numbers[numbers].sum()
        factor = math.sqrt(squares[numbers].sum() / redundancy) if redundancy >= 3 else math.nan
        rows.append(
            {
                "group": group,
                "type": kind,
                "component": component,
                "count": len(numbers),
                "redundancy": redundancy,
                "factor": factor,
                "sigma": stats.gmean(dense.sigma[numbers]) * factor / notation.fine(kind),
                "unit": notation.fine_name(kind),
                "status": _status(factor, redundancy, reference.settings.alpha),
            }
        )
    return rows


def _status(factor, redundancy, alpha):
    """A factor must be significant, and beyond 1.2 either way."""
    if math.isnan(factor):
        return "uncontrolled"
    low, high = stats.chi2.interval(1 - alpha, redundancy)
    if low <= factor**2 * redundancy <= high or 1 / 1.2 <= factor <= 1.2:
        return "ok"
    return "optimistic" if factor > 1 else "pessimistic"
