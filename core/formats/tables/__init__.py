"""Tables of points and observations, whether from files or from layers. docs/input.md describes them."""

from ..options import ReadOptions, parse_columns
from .headers import promote_header
from .observations import read_observations
from .points import read_points
from .raw import RawTable
from .recognition import holds_observations, read_tables

__all__ = [
    "RawTable",
    "ReadOptions",
    "holds_observations",
    "parse_columns",
    "promote_header",
    "read_observations",
    "read_points",
    "read_tables",
]
