"""Refuses a network that will not fit in memory, before it takes the program around it down."""

from __future__ import annotations

import os
import sys
from pathlib import Path

from ..linalg.structure import Structure
from ..model.codes import Code
from ..model.findings import Message, failure

BYTES_PER_ROW = 420  # from the analysis on: two linearisations, the statistics and the result tables
GIGABYTE = 1e9


def require_memory(structure: Structure, rows: int, limit_gb: float | None) -> None:
    needed = structure.factor_bytes() + BYTES_PER_ROW * rows
    available = available_bytes() if limit_gb is None else limit_gb * GIGABYTE
    if available is not None and needed > available:
        message = Message(
            "This network needs about {needed:.2f} GB of memory more, and {available:.2f} GB are available. Close "
            "other programs, adjust it in parts, or set a higher memory limit to try all the same.",
            needed=needed / GIGABYTE,
            available=available / GIGABYTE,
        )
        raise failure(Code.TOO_LARGE, message)


def available_bytes() -> float | None:
    """Return what can be had without swapping, or on macOS all that is installed. None if the system does not say."""
    try:
        if sys.platform == "win32":
            return _on_windows()
        if sys.platform == "linux":
            return _on_linux()
        return os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    except (OSError, ValueError, KeyError, AttributeError):
        return None


def _on_linux() -> float:
    fields = dict(line.split(":") for line in Path("/proc/meminfo").read_text().splitlines())
    available = int(fields["MemAvailable"].split()[0]) * 1024
    container = Path("/sys/fs/cgroup/memory.max")
    limit = container.read_text().strip() if container.exists() else ""
    return min(available, int(limit)) if limit.isdigit() else available


def _on_windows() -> float | None:
    import ctypes

    # MEMORYSTATUSEX is 64 bytes: its length and the load in the first word, then total and available memory.
    status = (ctypes.c_uint64 * 8)(64)
    kernel = getattr(ctypes, "windll").kernel32  # noqa: B009 (only Windows has it)
    return float(status[2]) if kernel.GlobalMemoryStatusEx(ctypes.byref(status)) else None
