"""Columns of numbers as text. Doing it digit by digit in numpy is several times faster than number by number."""

from __future__ import annotations

import numpy as np

from ...model.arrays import FloatArray

DIGITS = 15  # what a float can hold
_NOTHING, _ZERO = 0, ord("0")


def decimal_texts(values: FloatArray, decimals: int | None, null: str) -> list[str]:
    """Round to `decimals` (None: not at all) and leave out trailing zeros. What is not finite becomes `null`."""
    finite = np.isfinite(values)
    size = np.where(finite, np.abs(values), 0.0)
    if not finite.any():
        return [null] * len(values)
    if decimals is None or size.max() >= 10.0**DIGITS:
        return [repr(value) if ok else null for value, ok in zip(values.tolist(), finite.tolist())]
    whole = np.floor(size)
    step = 10.0 ** np.maximum(np.floor(np.log10(np.maximum(whole, 1))) + 1 + decimals - DIGITS, 0)
    fraction = (np.rint((size - whole) * 10.0**decimals / step) * step).astype(np.uint32)
    whole = whole.astype(np.int64) + (fraction == 10**decimals)

    point = 1 + len(str(whole.max()))
    letters = np.zeros((max(point + decimals + 1, len(null)) + 1, len(values)), np.uint8)
    letters[point], letters[-1] = ord("."), ord("\n")
    nonzero = np.zeros(len(values), bool)
    for place in range(point + decimals, point, -1):
        fraction, digit = np.divmod(fraction, 10)
        nonzero |= digit > 0
        letters[place] = (digit + _ZERO) * (nonzero | (place == point + 1))
    letters[0] = ord("-") * ((values < 0) & (nonzero | (whole > 0)))
    for place in range(point - 1, 0, -1):
        letters[place] = (whole % 10 + _ZERO) * ((whole > 0) | (place == point - 1))
        whole //= 10
    letters[:-1, ~finite] = np.frombuffer(null.encode().ljust(len(letters) - 1, b"\0"), np.uint8)[:, None]
    return list(letters.T.tobytes().translate(None, bytes([_NOTHING])).decode().splitlines())
