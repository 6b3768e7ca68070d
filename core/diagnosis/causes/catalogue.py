"""All causes, by their codes. Of those that explain a misfit alike, the earlier is preferred."""

from __future__ import annotations

from .antenna_height import AntennaHeight
from .cause import Cause
from .circle_moved import CircleMoved
from .eccentric_station import EccentricStation
from .index_error import IndexOff
from .instrument_height import InstrumentHeight
from .name_reused import NameReused
from .offset_exchanged import OffsetExchanged
from .offset_side import OffsetSide
from .prism_constant import PrismConstant
from .reversed_line import ReversedLine
from .scale_misfit import ScaleMisfit
from .staff_misread import StaffMisread
from .swapped_targets import SwappedTargets
from .target_height import TargetHeight
from .wrong_station import WrongStation
from .wrong_target import WrongTarget

CAUSES: dict[str, Cause] = {
    cause.code: cause
    for cause in (
        InstrumentHeight(),
        TargetHeight(),
        AntennaHeight(),
        StaffMisread(),
        PrismConstant(),
        ScaleMisfit(),
        IndexOff(),
        CircleMoved(),
        EccentricStation(),
        ReversedLine(),
        OffsetSide(),
        OffsetExchanged(),
        SwappedTargets(),
        WrongTarget(),
        WrongStation(),
        NameReused(),
    )
}
