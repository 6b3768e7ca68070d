"""What the expected tables share: a dense adjustment, the user's notation, and the factors that scale precision."""

import math

from dense import dense_adjustment
from notation import PLAIN
from scipy import stats


class Reference:
    def __init__(self, survey, settings, notation=PLAIN, released=()):
        self.survey, self.settings, self.notation, self.released = survey, settings, notation, tuple(released)
        self._choices = {name: getattr(settings, name) for name in ("free", "scale", "constant")}
        self.dense = dense = dense_adjustment(survey, released=self.released, **self._choices)
        self.place = dense.places()
        self.ratio = math.sqrt(dense.omega / dense.redundancy) if dense.redundancy else math.nan
        by_chance = settings.scaled_by is None and dense.redundancy < 3 and self.ratio < 1
        self.aposteriori = settings.scaled_by != "apriori" and dense.redundancy > 0 and not by_chance
        self.scale = self.ratio if self.aposteriori else 1.0
        self.confidence = settings.confidence or 0.95
        self.critical = stats.norm.isf(settings.alpha0 / 2)
        self.delta = self.critical + stats.norm.ppf(settings.power)
        self.fails = dense.redundancy > 0 and dense.omega > stats.chi2.isf(settings.alpha, dense.redundancy)
        self.ellipse_factor, self.interval_factor = self._confidence_factors()
        if by_chance:
            self.hold_back()

    def hold_back(self):
        """Do not scale down, and take the larger of the a priori and the a posteriori confidence region."""
        self.aposteriori = True
        by_f = self._confidence_factors()
        self.aposteriori, self.scale = False, 1.0
        both = zip(self._confidence_factors(), by_f)
        self.ellipse_factor, self.interval_factor = (max(apriori, self.ratio * other) for apriori, other in both)

    def releasing(self, *coordinates):
        """Solve the linearised equations again with more unknowns, as a test of linear hypotheses does."""
        released = self.released + coordinates
        return dense_adjustment(self.survey, released=released, linear_at=self.dense.values, **self._choices)

    def _confidence_factors(self):
        level, redundancy = self.confidence, self.dense.redundancy
        if self.aposteriori:
            return math.sqrt(2 * stats.f.ppf(level, 2, redundancy)), stats.t.ppf((1 + level) / 2, redundancy)
        return math.sqrt(stats.chi2.ppf(level, 2)), stats.norm.ppf((1 + level) / 2)

    def sight(self, row):
        """Return the adjusted bearing, horizontal length and rise from the instrument to the reflector."""
        east, north, up = self.place[row.target] - self.place[row.station]
        return math.atan2(east, north), math.hypot(east, north), up + row.ht - row.hi


def naming(row):
    """Return the fields that say which observation or quantity a row is."""
    return {field: getattr(row, field) or None for field in ("type", "station", "target", "backsight")}
