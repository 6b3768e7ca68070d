"""`netadjust`, or `python -m netadjust`."""

from __future__ import annotations

import gc
import os
import sys
from collections.abc import Sequence


def main(argv: Sequence[str] | None = None) -> int:
    """Return the exit code: 0 with a result, 1 without one, 2 for wrong usage."""
    # Most fronts are too small for threads, and on a busy computer waiting threads slow a run down several times.
    # OpenBLAS reads this when numpy is imported.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(100_000)  # importing and reading make many objects and few cycles
    from .cli.commands import run

    return run(argv)


if __name__ == "__main__":
    sys.exit(main())
