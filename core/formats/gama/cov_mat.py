"""A <cov-mat>: the upper band of a covariance matrix, row by row."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ...model.arrays import FloatArray, IntArray, int_range
from ...model.codes import Code
from ...model.findings import Message
from ..problems import shown
from ..tables.correlations import MAX_BLOCK
from .element import Element, to_number


def read_band(element: Element, text: str, count: int) -> FloatArray | None:
    """Return the band of `count` observations with the diagonal as its first column, or None after an error."""
    size, width = element.number("dim"), element.number("band") + 1
    if np.isnan(size + width):
        return None
    if size != count or not (1 <= width <= size and width.is_integer()):
        message = Message(
            'This <cov-mat> follows {count} observed value(s), so it needs dim="{count}" and a band below that.',
            count=count,
        )
        element.error(Code.BAD_COVARIANCE, message)
        return None
    words, columns = text.split(), int(width)
    expected = count * columns - columns * (columns - 1) // 2
    if len(words) != expected:
        message = Message(
            "This <cov-mat> holds {found} numbers, but its dim and band call for {expected}.",
            found=len(words),
            expected=expected,
        )
        element.error(Code.BAD_COVARIANCE, message)
        return None
    values = np.fromiter(map(to_number, words), float, len(words))
    if np.isnan(values).any():
        message = Message("“{text}” in this <cov-mat> is not a number.", text=shown(words[np.isnan(values).argmax()]))
        element.error(Code.BAD_NUMBER, message)
        return None
    band = np.zeros((count, columns))
    band[np.add.outer(int_range(count), int_range(columns)) < count] = values
    if (band[:, 0] <= 0).any():
        message = Message(
            "This <cov-mat> is not positive definite: the variance in its row {row} must be greater than zero.",
            row=int((band[:, 0] <= 0).argmax()) + 1,
        )
        element.error(Code.BAD_COVARIANCE, message)
        return None
    return band


def correlated_blocks(element: Element, band: FloatArray, signs: FloatArray) -> Iterator[tuple[IntArray, FloatArray]]:
    """Yield the rows and correlations of each independent block. `signs` is -1 for values that were negated."""
    rows = int_range(len(band))
    last_partner = rows + band.shape[1] - 1 - (band[:, ::-1] != 0).argmax(axis=1)
    ends = np.flatnonzero(np.maximum.accumulate(last_partner) == rows) + 1
    scale = signs / np.sqrt(band[:, 0])
    for start, end in zip([0, *ends[:-1]], ends):
        if end - start > MAX_BLOCK:
            message = Message("This <cov-mat> correlates more than the limit of {limit} values.", limit=MAX_BLOCK)
            element.error(Code.TOO_LARGE, message)
        elif end - start > 1:
            correlation = np.eye(end - start)
            row, offset = np.nonzero(band[start:end, 1:])
            column = row + offset + 1
            with np.errstate(over="ignore"):
                values = band[start + row, offset + 1] * scale[start + row] * scale[start + column]
            correlation[row, column] = correlation[column, row] = values
            yield rows[start:end], correlation
