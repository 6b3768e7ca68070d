"""Names for the array types, and integer arrays that are alike on every platform.

The names tell the reader the element type, which numpy 1.20 cannot express. The default integer of numpy 1 has 32 bits
on Windows and overflows silently, so every integer array states its width.
"""

from __future__ import annotations

from typing import Any

import numpy as np

FloatArray = Any
IntArray = Any
BoolArray = Any
TextArray = Any  # dtype object, holding str or None
Sparse = Any  # scipy.sparse.csr_matrix


def int_range(*bounds: int) -> IntArray:
    return np.arange(*bounds, dtype=np.int64)


def int_cumsum(counts: IntArray | BoolArray | list[int]) -> IntArray:
    return np.cumsum(counts, dtype=np.int64)
