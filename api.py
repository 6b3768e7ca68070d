"""The public Python API. It needs no QGIS, and what it exports keeps working in later releases.

Everything else in the package is internal. See docs/python.md.
"""

from .core.formats import ReadOptions, read_files
from .core.formats.decision_files import read_decisions
from .core.formats.quantity_files import read_quantities
from .core.model.decisions import Decisions
from .core.model.findings import Finding, NetAdjustError
from .core.model.progress import CancelledError, Progress
from .core.model.result import Result
from .core.model.settings import Instrument, Settings
from .core.model.table import Table
from .core.output.report.writing import write_report
from .core.small_adjustments.method_result import MethodResult
from .core.workflows.adjust import adjust
from .core.workflows.best_sights import best_sights
from .core.workflows.check import check
from .core.workflows.export import export_gama
from .core.workflows.plan import plan
from .core.workflows.review import Review
from .core.workflows.small_adjustments import conditions, pairs, series, transform

__all__ = [
    "CancelledError",
    "Decisions",
    "Finding",
    "Instrument",
    "MethodResult",
    "NetAdjustError",
    "Progress",
    "ReadOptions",
    "Result",
    "Review",
    "Settings",
    "Table",
    "adjust",
    "best_sights",
    "check",
    "conditions",
    "export_gama",
    "pairs",
    "plan",
    "read_decisions",
    "read_files",
    "read_quantities",
    "series",
    "transform",
    "write_report",
]
