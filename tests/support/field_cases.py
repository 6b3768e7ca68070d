"""The surveys, notations and settings with which all fields of an adjustment are tested."""

from dataclasses import dataclass, field, replace

from instrument_model import INSTRUMENT, take_model_sigmas
from notation import DEGREES_AND_FEET, GRID_IN_FEET, KROVAK, PLAIN, Notation
from reference import Reference
from survey import MGON, Row
from uneven_survey import measure, uneven_survey

from netadjust.api import Settings

QUANTITIES = {
    "width": Row("distance", "T3", "N3", sigma=0.0005),
    "spur": Row("distance", "Spur", "B", sigma=0.05),
    "slope": Row("slope_distance", "N3", "B", hi=1.2, ht=0.3),
    "bearing": Row("azimuth", "S", "N1", sigma=20 * MGON),
    "corner": Row("angle", "N2", "N1", "S", sigma=0.1 * MGON),
    "steepness": Row("zenith", "N2", "D", hi=0.4, ht=1.9),
    "rise": Row("height_difference", "H2", "N2"),
    "baseline": Row("vector", "N1", "N3"),
    "place": Row("position", "", "N2"),
    "front": Row("tape", "T1", "T3"),
    "foot": Row("chainage", "N3", "T2", "B"),
    "clearance": Row("offset", "N3", "T2", "B"),
    "square": Row("right_angle", "T2", "T3", "T4"),
    "straight": Row("collinear", "T1", "T2", "T4"),
}
ALL_DEFECTS = ("shift_east", "shift_north", "shift_height", "rotation")
# Other levels than the defaults, and a tolerance that some points and sights miss.
STRICT = {"confidence": 0.99, "alpha": 0.02, "alpha0": 0.01, "power": 0.9, "tolerance_mm": 6.0, "tolerance_ppm": 9.0}


@dataclass
class Case:
    seed: int
    datum: str = "fixed"
    defects: tuple = ()
    layout: dict = field(default_factory=dict)  # for uneven_survey
    notation: Notation = PLAIN
    choices: dict = field(default_factory=dict)  # for Settings
    sigmas: bool = True  # False: from the instrument model
    noise: float = 1.0

    @property
    def settings(self):
        units = {"angles": self.notation.angles, "length_unit": self.notation.length_unit}
        return Settings(**{"instrument": INSTRUMENT, "abstracts": True, **units, **self.choices})

    def survey(self):
        survey = uneven_survey(self.seed, **self.layout)
        survey.scale, survey.constant = 35e-6 * self.settings.scale, 0.004 * self.settings.constant
        if not self.sigmas:
            self.weigh(survey, survey.truth)
        return measure(survey, self.noise)

    def weigh(self, survey, place):
        take_model_sigmas(survey, self.settings.instrument, place, self.settings.local_weights)

    def reference(self, survey):
        """The instrument model takes the adjusted lengths, so the weights and the result are found in turns."""
        for _ in range(0 if self.sigmas else 2):
            self.weigh(survey, Reference(survey, self.settings).place)
        return Reference(survey, self.settings, self.notation)


WITHOUT_CENTRING = {"instrument": replace(INSTRUMENT, centring_mm=0.0)}
IN_A_GRID = {"reduced": True}
CASES = {
    "fixed": Case(1, noise=0.9),
    "fixed, a priori": Case(2, choices={**STRICT, "scaled_by": "apriori"}, noise=0.6),
    "fixed, scale and constant": Case(3, choices={**STRICT, "scale": True, "constant": True}),
    "weighted": Case(18, "weighted", layout={"role": "weighted"}, choices=STRICT),
    "free": Case(5, "free", ALL_DEFECTS, {"absolute": False}, choices={"free": True}),
    "datum points": Case(6, "free", ALL_DEFECTS, {"role": "datum", "absolute": False, "held": ("A", "C", "D")}),
    "one fixed point": Case(7, "partly_fixed", ("rotation",), {"absolute": False, "held": ("B",)}),
    "model": Case(8, sigmas=False, layout={"angles": False}),
    "model, simplified": Case(9, sigmas=False, choices={**WITHOUT_CENTRING, "local_weights": "simplified"}),
    "degrees and feet": Case(10, "weighted", (), {"role": "weighted"}, DEGREES_AND_FEET, {**STRICT, "scale": True}),
    "degrees and feet, model": Case(11, notation=DEGREES_AND_FEET, sigmas=False, choices=WITHOUT_CENTRING),
    "swapped axes": Case(12, "weighted", (), {"role": "weighted", "zeniths": False}, KROVAK, IN_A_GRID),
    "swapped axes, fixed": Case(16, layout={"zeniths": False}, notation=KROVAK, choices=IN_A_GRID),
    "grid in feet": Case(14, layout={"zeniths": False}, notation=GRID_IN_FEET, choices=IN_A_GRID),
    "failing": Case(15, noise=1.6),
}
