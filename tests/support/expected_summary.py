"""The summary and the arithmetic checks that a dense adjustment leads to expect."""

from expected_observations import expected_observations
from table_match import Between, near


def expected_summary(reference, datum, defects=()):
    dense, notation = reference.dense, reference.notation
    return {
        "observations": len(dense.rows),
        "unknowns": len(dense.keys),
        "defect": dense.defect,
        "redundancy": dense.redundancy,
        "omega": dense.omega,
        "sigma0_ratio": reference.ratio,
        "scaled_by": "aposteriori" if reference.aposteriori else "apriori",
        "global_test": "failed" if reference.fails else "passed" if dense.redundancy else "none",
        # Convergence is quadratic from starts that are centimetres off; model weights take a second adjustment.
        "iterations": Between(1, 6),
        "outliers": sum(row["status"] in ("suspect", "rejected") for row in expected_observations(reference)),
        "datum": datum,
        "defects": list(defects),
        "angles": notation.angles,
        "confidence": reference.confidence,
        "confidence_factor": reference.ellipse_factor,
        "critical_value": reference.critical,
        "crs": f"{notation.crs} - {notation.crs_name}" if notation.crs else None,
    }


def expected_checks(reference):
    """Loewe's Σ is by how much the sum of squares falls as the points go from their given to their adjusted places."""
    dense = reference.dense
    change = dense.design @ ((dense.unknowns - dense.start) * dense.is_coordinate)
    values = {
        "final_check": near(0.0, 1e-5),
        "redundancy_sum": float(dense.redundancy),
        "sigma_both_ways": -change @ dense.weight @ change,
        "sum_of_squares": dense.omega,
    }
    return [{"name": name, "computed": value, "expected": value, "status": "passed"} for name, value in values.items()]
