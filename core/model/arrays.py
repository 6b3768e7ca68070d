"""Names for the array types. They tell the reader the element type, which numpy 1.20 cannot express."""

from __future__ import annotations

from typing import Any

FloatArray = Any
IntArray = Any
BoolArray = Any
TextArray = Any  # dtype object, holding str or None
Sparse = Any  # scipy.sparse.csr_matrix
