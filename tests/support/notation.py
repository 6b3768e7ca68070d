"""How a user writes what a simulated survey holds in metres and radians: the units, and the axes of the grid."""

import math
from dataclasses import dataclass

from survey import ANGULAR, AXIS

METRES_IN = {"m": 1.0, "ft": 0.3048, "us-ft": 1200 / 3937}
MM = 0.001
PARTNERS = [("east", "north"), ("de", "dn"), *((f"{start}_east", f"{start}_north") for start in "sdq")]
PARTNERS += [("s_de", "s_dn"), ("corr_eh", "corr_nh")]
OTHER_AXIS = {**dict(PARTNERS), **{second: first for first, second in PARTNERS}}


@dataclass(frozen=True)
class Notation:
    angles: str = "gon"
    length_unit: str = "m"
    crs: str = ""
    crs_name: str = ""
    crs_unit: str = ""
    origin: tuple = (0.0, 0.0)  # m, added to the survey's east and north
    swapped: bool = False  # bearings count from the axis that is called east

    @property
    def angle(self):
        return math.pi / {"gon": 200, "deg": 180}[self.angles]

    @property
    def fine_angle(self):
        return self.angle / {"gon": 1000, "deg": 3600}[self.angles]

    @property
    def length(self):
        return METRES_IN[self.length_unit]

    def fine(self, kind):
        return self.fine_angle if kind in ANGULAR else MM

    def fine_name(self, kind):
        return {"gon": "mgon", "deg": "arcsec"}[self.angles] if kind in ANGULAR else "mm"

    def bearing(self, angle):
        return angle % (2 * math.pi) / self.angle

    def coordinate(self, value, axis):
        if axis == 2:
            return value / self.length
        return (value + self.origin[axis]) / METRES_IN[self.crs_unit or self.length_unit]

    def value(self, row, value):
        if row.type == "position":
            return self.coordinate(value, AXIS[row.component])
        return self.bearing(value) if row.type in ANGULAR else value / self.length

    def name(self, word):
        """Return what the user calls a field or a component."""
        return OTHER_AXIS.get(word, word) if self.swapped else word

    def named(self, cells):
        return {self.name(field): cell for field, cell in cells.items()}


PLAIN = Notation()
DEGREES_AND_FEET = Notation("deg", "ft")
# Southing is the first axis and westing the second, and bearings count from grid south.
KROVAK = Notation(crs="EPSG:5513", crs_name="S-JTSK / Krovak", origin=(700_000.0, 1_050_000.0), swapped=True)
GRID_IN_FEET = Notation(
    crs="EPSG:2263", crs_name="NAD83 / New York Long Island (ftUS)", crs_unit="us-ft", origin=(350_000.0, 70_000.0)
)
