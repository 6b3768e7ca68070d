"""Columns of numbers as text. Doing it digit by digit in numpy is several times faster than number by number."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...model.arrays import FloatArray, IntArray

DIGITS = 15  # what a float can hold
_NOTHING, _ZERO = 0, ord("0")


def joined_texts(columns: Sequence[tuple[str, FloatArray, int | None]], null: str) -> list[str]:
    """Return one text for each row of several columns, each given with the text before it and its decimals.

    Numbers are rounded to these (None: not at all), without trailing zeros. What is not finite becomes `null`.
    """
    count = len(columns[0][1])
    pieces = []
    for before, values, decimals in columns:
        pieces += [_repeated(before, count), _letters(values, decimals, null)]
    letters = np.concatenate([*pieces, _repeated("\n", count)])
    return list(letters.T.tobytes().translate(None, bytes([_NOTHING])).decode().splitlines())


def _repeated(text: str, count: int) -> IntArray:
    return np.broadcast_to(np.frombuffer(text.encode(), np.uint8)[:, None], (len(text), count))


def _letters(values: FloatArray, decimals: int | None, null: str) -> IntArray:
    """Return the bytes as (places, rows), padded with _NOTHING."""
    finite = np.isfinite(values)
    size = np.where(finite, np.abs(values), 0.0)
    if not finite.any():
        return _repeated(null, len(values))
    if decimals is None or size.max() >= 10.0**DIGITS:
        texts = np.array([repr(value) if ok else null for value, ok in zip(values.tolist(), finite.tolist())], bytes)
        return texts.view(np.uint8).reshape(len(values), -1).T
    whole = np.floor(size)
    step = 10.0 ** np.maximum(np.floor(np.log10(np.maximum(whole, 1))) + 1 + decimals - DIGITS, 0)
    fraction = (np.rint((size - whole) * 10.0**decimals / step) * step).astype(np.uint32)
    whole = whole.astype(np.int64) + (fraction == 10**decimals)

    point = 1 + len(str(whole.max()))
    letters = np.zeros((max(point + decimals + 1, len(null)), len(values)), np.uint8)
    letters[point] = ord(".")
    nonzero = np.zeros(len(values), bool)
    for place in range(point + decimals, point, -1):
        fraction, digit = _without_last_digit(fraction)
        nonzero |= digit > 0
        letters[place] = (digit + _ZERO) * (nonzero | (place == point + 1))
    letters[0] = np.uint8(ord("-")) * ((values < 0) & (nonzero | (whole > 0)))
    for place in range(point - 1, 0, -1):
        shown = (whole > 0) | (place == point - 1)
        whole, digit = _without_last_digit(whole)
        letters[place] = (digit + _ZERO) * shown
    letters[:, ~finite] = np.frombuffer(null.encode().ljust(len(letters), b"\0"), np.uint8)[:, None]
    return letters


def _without_last_digit(numbers: IntArray) -> tuple[IntArray, IntArray]:
    rest = numbers // 10  # several times quicker than divmod
    return rest, (numbers - rest * 10).astype(np.uint8)
