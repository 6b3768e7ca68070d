"""The public Python API. It needs no QGIS, and what it exports keeps working in later releases.

Everything else in the package is internal. See docs/python.md.
"""

from .core.formats import ReadOptions, read_files
from .core.formats.quantities import read_quantities
from .core.method_workflows import conditions, pairs, series, transform
from .core.methods.result import MethodResult
from .core.model.findings import Finding, NetAdjustError
from .core.model.progress import CancelledError, Progress
from .core.model.result import Result
from .core.model.settings import Instrument, Settings
from .core.model.table import Table
from .core.report.writing import write_report
from .core.workflows import adjust, best_sights, check, export_gama, plan

__all__ = [
    "CancelledError",
    "Finding",
    "Instrument",
    "MethodResult",
    "NetAdjustError",
    "Progress",
    "ReadOptions",
    "Result",
    "Settings",
    "Table",
    "adjust",
    "best_sights",
    "check",
    "conditions",
    "export_gama",
    "pairs",
    "plan",
    "read_files",
    "read_quantities",
    "series",
    "transform",
    "write_report",
]
