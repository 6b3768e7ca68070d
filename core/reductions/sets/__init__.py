"""From the faces and rounds of each set to one mean for each target."""

from .disputes import judged
from .origins import FinalOrigin, RawOrigin
from .reduction import ReducedSets, reduce_sets

__all__ = ["FinalOrigin", "RawOrigin", "ReducedSets", "judged", "reduce_sets"]
