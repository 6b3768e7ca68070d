"""Turns what the user has selected into decisions, and writes decisions into the input's edit buffer."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from qgis.core import QgsProject, QgsVectorLayer

from ...core.formats.tables import parse_columns
from ...core.formats.tables.mapping import match_columns
from ...core.formats.tables.vocabulary import OBSERVATION_COLUMNS, POINT_COLUMNS, ROLE_OF_WORD, key
from ...core.model.decisions import Decisions, RowKey
from ...core.model.findings import Message, some_of
from ...core.model.network import HOLDING_ROLES, PLANE, Role
from ..algorithms.handover import Solved
from ..compat import is_text, new_field, plain_value
from ..layers.text_file import DelimitedFile
from ..translation import tr
from .stored import Run, StoredInput

Edit = tuple[QgsVectorLayer, int, str, Any]  # layer, feature, column, value


def releasing(names: Iterable[str], released: bool, decisions: Decisions) -> Decisions:
    for name in names:
        decisions = decisions.releasing(name, released)
    return decisions


def write_into_input(project: QgsProject, run: Run, solved: Solved) -> list[Message]:
    """Return what to tell the user. The edits are left unsaved, and the decisions stay in force either way."""
    by_hand = parse_columns(run.parameters.get("COLUMNS") or "")
    edits: dict[QgsVectorLayer, list[Edit]] = {}
    wanted = [*_row_edits(project, run, solved), *_point_edits(project, run, solved, by_hand)]
    wanted += [[] for _ in run.decisions.accepted]
    written = 0
    for of_decision in filter(None, wanted):
        layer = of_decision[0][0]
        if layer.isEditable() or layer.startEditing():
            edits.setdefault(layer, []).extend(of_decision)
            written += 1
    said = []
    for layer, changes in list(edits.items()):
        layer.beginEditCommand(tr(Message("Decisions of the review")))
        if all(_change(*change, by_hand) for change in changes):
            layer.endEditCommand()
        else:
            layer.destroyEditCommand()
            said.append(Message("The layer “{name}” did not take the edits.", name=layer.name()))
            del edits[layer]
    if edits:
        names = some_of([layer.name() for layer in edits])
        said.append(
            Message("The decisions are now unsaved edits of: {names}. Save the edits to keep them.", names=names)
        )
    if written < len(wanted):
        message = Message(
            "Decisions that stay in the review only: {count}. Their input is not an editable layer with a role or "
            "enabled column, or they concern a set mean, a part of a feature or a remedy.",
            count=len(wanted) - written,
        )
        said.append(message)
    return said


def _editable(project: QgsProject, stored: StoredInput | None) -> QgsVectorLayer | None:
    """Not a text file, whose rows are known by line."""
    layer = project.mapLayer(stored.layer) if stored else None
    return layer if layer is not None and DelimitedFile.behind(layer, True) is None else None


def _row_edits(project: QgsProject, run: Run, solved: Solved) -> Iterator[list[Edit]]:
    """Yield the edits for each decision: none, if they would say more or less than it does."""
    inputs = dict(zip(solved.given.observation_origins, (each for each in run.inputs if each.role == "observations")))
    for keys, value in ((run.decisions.switched_off, 0), (run.decisions.switched_on, 1)):
        for row_key in sorted(keys):
            layer = _editable(project, inputs.get(row_key.origin))
            exact = layer is not None and _is_whole_feature(solved, row_key, keys)
            yield [(layer, row_key.line, "enabled", value)] if exact else []


def _is_whole_feature(solved: Solved, row_key: RowKey, decided: frozenset[RowKey]) -> bool:
    """Tell whether all observations of the key's feature are decided, and none of them stands for a mean."""
    keys, sets, given = solved.adjustment.keys, solved.adjustment.decided.sets, solved.given.network.observations
    own = np.flatnonzero((given.origin == row_key.origin) & (given.line == row_key.line))
    own_keys = set(map(keys.key_of, own.tolist()))
    if row_key not in own_keys or not own_keys <= decided:
        return False
    return np.count_nonzero(np.isin(sets.rows_of(given.identity), sets.rows_of(own))) == len(own)


def _point_edits(project: QgsProject, run: Run, solved: Solved, by_hand: Any) -> Iterator[list[Edit]]:
    layer = _editable(project, next((each for each in run.inputs if each.role == "points"), None))
    points = solved.given.network.points
    found = match_columns(layer.fields().names(), by_hand, POINT_COLUMNS, {}) if layer is not None else {}
    for name in sorted(run.decisions.released):
        if layer is None or "role" not in found or name not in points.ids:
            yield []
            continue
        feature = layer.getFeature(int(points.line[points.ids.index(name), PLANE]))
        roles = {column: found[column][0] for column in ("role", "role_plane", "role_height") if column in found}
        writable = (*HOLDING_ROLES, Role.NEW)
        yield [
            (layer, feature.id(), column, "new")
            for column, place in roles.items()
            if feature.isValid() and ROLE_OF_WORD.get(key(plain_value(feature[place]) or "new")) in writable
        ]


def _change(layer: QgsVectorLayer, feature: int, column: str, value: Any, by_hand: Any) -> bool:
    known = OBSERVATION_COLUMNS if column == "enabled" else POINT_COLUMNS
    found = match_columns(layer.fields().names(), by_hand, known, {})
    if column not in found and not layer.addAttribute(new_field(column, int)):
        return False
    place = found[column][0] if column in found else layer.fields().indexOf(column)
    return bool(layer.changeAttributeValue(feature, place, str(value) if is_text(layer.fields()[place]) else value))
