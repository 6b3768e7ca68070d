"""What all tables share: the user's units, and the variance factor that scales precision."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from ..diagnosis.causes.wording import amount
from ..estimator.solution import Solution
from ..model.arrays import BoolArray, FloatArray, IntArray, TextArray
from ..model.display import Display, RowUnits
from ..model.findings import Message
from ..model.significance import normal_critical
from ..model.table import text_column
from ..model.units import LENGTH, Unit
from ..observations.catalogue import KINDS
from ..observations.kind import Kind
from ..quality.ellipses import PlaneCovariance
from .scaling import Scaling


class Presentation:
    def __init__(self, solution: Solution) -> None:
        self.solution = solution
        self.prepared = solution.prepared
        self.network = solution.prepared.network
        self.settings = settings = solution.prepared.settings
        self.display = Display(settings.angles, solution.prepared.frame)
        self.angle = self.display.angle
        self.scaling = scaling = Scaling.of(solution)
        self.ratio, self.aposteriori, self.scale = scaling.ratio, scaling.aposteriori, scaling.scale
        self.confidence = settings.confidence
        self.confidence_factor = scaling.confidence_factor(self.confidence, 2)
        self.interval_factor = scaling.confidence_factor(self.confidence, 1)
        self.critical = normal_critical(settings.alpha0)

    @cached_property
    def ids(self) -> TextArray:
        """Return the ids, with None appended for NO_POINT to index."""
        return text_column([*self.network.points.ids, None])

    def unit_of(self, kind: Kind) -> Unit:
        return self.display.unit_of(kind.angular, is_coordinate=kind.component in ("east", "north"))

    def units_of(self, kinds: IntArray) -> RowUnits:
        return RowUnits([self.unit_of(kind) for kind in KINDS], kinds)

    def amount(self, row: int, value: float) -> Message:
        """Write a difference in a row's unit, the coarse one if it is large."""
        unit = self.angle if KINDS[self.network.observations.kind[row]].angular else LENGTH
        return amount(value, unit)

    def ellipse_columns(self, cofactors: PlaneCovariance, exists: BoolArray = True) -> dict[str, FloatArray]:
        """Return the standard and the confidence ellipse, in metres and radians."""
        major, minor, bearing = (np.where(exists, column, np.nan) for column in cofactors.ellipse())
        major, minor = major * self.scale, minor * self.scale
        return {
            "ell_a": major,
            "ell_b": minor,
            "ell_dir": bearing,
            "conf_a": major * self.confidence_factor,
            "conf_b": minor * self.confidence_factor,
        }
