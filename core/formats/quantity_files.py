"""A table of quantities: rows like observations, without a value, with an optional name."""

from __future__ import annotations

import os
from dataclasses import replace
from pathlib import Path

import numpy as np

from ..model.builder import NetworkBuilder
from ..model.codes import Code
from ..model.findings import ERROR, INFO, Finding, Message, NetAdjustError, capped, failure
from ..model.network import Network
from ..model.quantities import Quantities
from ..observations.catalogue import about_row, per_row
from ..observations.parameters.orientation import ORIENTATION
from .delimited import read_delimited
from .options import ReadOptions
from .tables import RawTable, promote_header, read_observations
from .tables.texts import parse_texts
from .tables.vocabulary import key

_NAME = ("name", "quantity", "bezeichnung", "nom")


def read_quantities(path: str | os.PathLike[str], network: Network, options: ReadOptions | None = None) -> Quantities:
    """Read a CSV file of quantities between the points of a network."""
    options = options or ReadOptions()
    return quantities_in(read_delimited(Path(path), options), network, options)


def quantities_in(table: RawTable, network: Network, options: ReadOptions) -> Quantities:
    options = replace(options, values_optional=True, columns={}, line_types=("distance",))
    table = promote_header(table, options)
    builder = NetworkBuilder()
    builder.declare(network.points.ids, network.points.coordinates)
    read_observations(builder, table, options)
    read = builder.build()
    rows = read.observations
    if not len(rows):
        message = Message("The table holds no quantity. Give rows with a type, such as distance, and their points.")
        raise failure(Code.NO_QUANTITIES, message, source=table.name)
    errors = [*_unknown_points(read, len(network.points)), *_unfit(read)]
    if errors:
        raise NetAdjustError(*errors)
    names = dict.fromkeys(np.asarray(table.lines, np.int64).tolist(), "")
    for header, column in zip(table.headers, table.columns):
        if key(header) in _NAME:
            texts = parse_texts(column)
            names.update(zip(np.asarray(table.lines, np.int64).tolist(), texts.mapped(texts.words, object)))
            break
    rows = rows.take(rows.enabled)
    findings = tuple(finding for finding in read.findings if finding.severity != INFO)
    return Quantities(
        rows,
        tuple(names[line] for line in rows.line.tolist()),
        snap=options.snap,
        origins=read.origins,
        findings=findings,
        inputs=tuple(replace(each, reading=()) for each in read.inputs),
    )


def _unknown_points(read: Network, known: int) -> list[Finding]:
    ends = read.observations.ends()

    def finding(row: int) -> Finding:
        message = Message("The network has no point {name}. Correct the id.", name=read.points.ids[ends[row].max()])
        return Finding(Code.UNKNOWN_POINT, ERROR, message, source=read.source_of_row(row))

    return capped(np.flatnonzero(ends.max(axis=1) >= known), finding)


def _unfit(read: Network) -> list[Finding]:
    rows = read.observations
    oriented = per_row(rows, lambda kind: ORIENTATION in kind.parameters)
    circular = (rows.station == rows.target) | ((rows.station == rows.backsight) & (rows.station >= 0))
    needs_frame = Message("This type depends on how an instrument stood. Ask for an azimuth, an angle or a vector.")
    return [
        *capped(np.flatnonzero(oriented), lambda row: about_row(read, row, Code.BAD_QUANTITY, ERROR, needs_frame)),
        *capped(
            np.flatnonzero(circular),
            lambda row: about_row(
                read, row, Code.BAD_QUANTITY, ERROR, Message("The row names one point twice. Correct it.")
            ),
        ),
    ]
