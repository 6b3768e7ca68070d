"""The stochastic model where standard deviations are optional, and the tests that remain possible without them."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from ..model.arrays import FloatArray, IntArray
from ..model.codes import Code
from ..model.findings import Message, failure
from ..model.settings import Settings
from ..model.significance import chi_square_critical
from .given import Measurements

_STEPS = (10.0, 1.0, 0.1, 0.01)  # of the last digit, in mm, mgon or arc seconds
_FINEST = 0.001


@dataclass(frozen=True)
class Precision:
    """If it is not `known`, `sigma` holds only the ratios, with 1 mm, mgon or arc second for the weight 1."""

    sigma: FloatArray
    known: bool
    sigma0: float  # of the weight 1, in mm, mgon or arc seconds
    floor: float  # the least variance factor that the rounding of the values lets one believe

    def ratio(self, omega: float, redundancy: int) -> float:
        return math.sqrt(max(omega, 0.0) / redundancy) if redundancy > 0 else math.nan

    def scaled_by(self, redundancy: int, settings: Settings) -> str:
        apriori = self.known and (settings.scaled_by == "apriori" or redundancy < 1)
        return "apriori" if apriori else "aposteriori"

    def scale(self, omega: float, redundancy: int, settings: Settings) -> float:
        """Return the factor on all standard deviations: NaN if there is neither a given nor an estimated one."""
        return 1.0 if self.scaled_by(redundancy, settings) == "apriori" else self.ratio(omega, redundancy)

    def global_test(self, omega: float, redundancy: int, alpha: float) -> str:
        if not self.known or redundancy < 1:
            return "none"
        return "passed" if omega <= chi_square_critical(alpha, redundancy) else "failed"

    def chance(self, part: Any, freedom: int, omega: float, redundancy: int) -> Any:
        """Return how likely so large a part of omega is, judged by the rest of it alone (Pope's test, or F)."""
        rest = redundancy - freedom
        if rest < 1:
            return np.full(np.shape(part), np.nan)
        return special.fdtrc(freedom, rest, part / freedom / np.maximum((omega - part) / rest, self.floor))


def precision_of(sigma: FloatArray, weight: FloatArray, default: float | None, fine: Any, values: Any) -> Precision:
    """Complete the standard deviations. `default` is that of the weight 1, in the unit whose size is `fine`."""
    known = default is not None or bool(np.isfinite(sigma).all())
    from_weight = (default or 1.0) * fine / np.sqrt(np.where(np.isnan(weight), 1.0, weight))
    sigma = np.where(np.isnan(sigma), from_weight, sigma) if known else from_weight
    shown = sigma / fine
    equal = known and np.ptp(shown) <= 1e-9 * shown.max() and (default is None or np.isnan(weight).all())
    floor = (_last_digit(np.transpose(values) / fine) / 2 / shown.min()) ** 2
    return Precision(sigma, known, float(shown.max()) if equal else default or 1.0, floor)


def precision_of_rows(given: Measurements, rows: IntArray, default: float | None) -> Precision:
    """Rows that are adjusted together need a standard deviation each, or none at all."""
    missing = np.isnan(given.sigma[rows])
    if default is None and missing.any() and not missing.all():
        row = rows[missing.argmax()]
        message = Message(
            "{name} has no standard deviation here, but other rows have one. Fill it in, or give a standard "
            "deviation for rows without one.",
            name=given.names[row],
        )
        raise failure(Code.MISSING_SIGMA, message, source=given.source(row))
    fine = np.array([given.units[row].fine_size for row in rows.tolist()])
    return precision_of(given.sigma[rows], given.weight[rows], default, fine, given.values[rows])


def _last_digit(values: FloatArray) -> float:
    """Readings that agree but for their last digit must not make an outlier of the one that differs."""
    return next((step for step in _STEPS if np.abs(values / step - np.rint(values / step)).max() < 1e-3), _FINEST)
