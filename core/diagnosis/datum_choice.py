"""Decides which islands get a datum, and from which points.

An island with datum points always does. Without any, it does in a free adjustment, or if it is the bulk of a network
with too little control. Otherwise its coordinates would look real and mean nothing, so it is set aside.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..estimator.datum import Datum, can_define, completed
from ..estimator.prepared_network import PreparedNetwork, RowStatus, observation_counts, rows_needing
from ..model.arrays import BoolArray, IntArray
from ..model.codes import Code
from ..model.findings import INFO, WARNING, Finding, Message, failure, some_of
from ..model.network import CONTROL_ROLES, EAST, HEIGHT, PART_OF_AXIS, PLANE, VERTICAL, Role, known_parts
from ..model.rows import NO_POINT
from .freedom import Freedom, Island
from .motions import DEFECTS, FLEXING

CONTROL_NEEDED = {PLANE: 2, VERTICAL: 1}
DATUM_CODES = (Code.FREE_DATUM, Code.DATUM_ASSUMED, Code.NO_HEIGHT_DATUM, Code.RANGE_OPEN, Code.DATUM_POINT_LOST)


def _count_control(prepared: PreparedNetwork) -> IntArray:
    """Without a sketch, control behind points that were set aside counts too: a local system is no substitute."""
    is_control, observed = np.isin(prepared.role, CONTROL_ROLES), prepared.observed()
    is_sketched = (observed & ~is_control & known_parts(prepared.network.points.coordinates)).any(axis=0)
    lost = (prepared.status == RowStatus.SET_ASIDE) & rows_needing(prepared.network.observations, prepared.undetermined)
    behind = (observation_counts(prepared.network, lost) > 0) & ~is_sketched
    return np.count_nonzero((observed | behind) & is_control, axis=0)


def strays(freedom: Freedom) -> BoolArray:
    """Return the unknowns of the islands that plainly get no datum: all at once, since there may be thousands."""
    prepared, unknowns = freedom.prepared, freedom.unknowns
    control = _count_control(prepared)
    has_datum = prepared.role == Role.DATUM
    if prepared.settings.free:
        has_datum |= known_parts(prepared.network.points.coordinates)
    groups = np.zeros(0, np.int64)
    taken = groups  # heights that hang on positions are a case of their own
    for part, axis in ((PLANE, EAST), (VERTICAL, HEIGHT)):
        along = unknowns.axis == axis
        present = np.unique(freedom.group_of[along])
        if control[part] >= CONTROL_NEEDED[part]:
            adrift = np.setdiff1d(present[~freedom.feel_shift(axis)[present]], taken)
            groups = np.append(groups, np.setdiff1d(adrift, freedom.group_of[along & has_datum[unknowns.point, part]]))
        taken = present
    return np.isin(freedom.group_of, groups)


def lost_datum_points(prepared: PreparedNetwork) -> list[Finding]:
    chosen = prepared.role == Role.DATUM
    if not chosen.any():
        return []
    had_rows = observation_counts(prepared.network, prepared.status == RowStatus.SET_ASIDE) > 0
    lost = chosen & ((had_rows & ~prepared.observed()) | prepared.marks.parts(len(chosen)))
    names = prepared.network.points.names(np.flatnonzero(lost.any(axis=1)))
    if not names:
        return []
    message = Message(
        "The observations do not determine the datum points {names}, so these do not hold the network, and every "
        "coordinate may differ from what you intended. Tie them in with more sights, or choose other datum points.",
        names=some_of(names),
    )
    return [Finding(Code.DATUM_POINT_LOST, WARNING, message, names)]


def choose_datum(
    freedom: Freedom, islands: list[Island], held: list[int]
) -> tuple[PreparedNetwork, Datum] | PreparedNetwork:
    """Return the network with its datum, or a smaller network if something had to be set aside."""
    prepared, unknowns = freedom.prepared, freedom.unknowns
    choice = _Choice(freedom, islands)
    moving = np.zeros(unknowns.count, bool)
    floating = np.zeros(unknowns.count, bool)
    for island in islands:
        lacking = [part for part in choice.open_parts(island) if not choice.may_float(island, part)]
        if lacking == [VERTICAL] and (choice.part[island.columns] == PLANE).any():
            floating[island.columns] = True  # its slope sights still serve the plane
        elif lacking:
            moved = island.motions.columns[_moves(island)]
            displaced = unknowns.point[moved[unknowns.axis[moved] >= 0]]  # a point that the others turn about stays
            moving[island.columns[np.isin(unknowns.point[island.columns], displaced)]] = True
            moving[moved] = True
    if moving.any():
        return freedom.set_aside(moving)

    chosen = [choice.datum_columns(island) for island in islands]
    columns = np.concatenate(chosen)
    given = prepared.network.points.coordinates
    reference = unknowns.from_points(np.where(np.isfinite(given), given, freedom.coordinates))[columns]
    heights = unknowns.point[floating & (unknowns.axis == HEIGHT)]
    defects = [name for island in islands for name in island.motions.names]
    findings = [choice.finding(island, these) for island, these in zip(islands, chosen) if not floating[these].all()]
    findings += [choice.flexing(these) for island, these in zip(islands, chosen) if FLEXING in island.motions.names]
    return prepared.add_findings(*findings, *_floating_finding(prepared, heights)), Datum(
        defects, held, columns, reference, heights
    )


def _moves(island: Island) -> BoolArray:
    """Return which of the motions' columns take part in them."""
    size = np.abs(np.linalg.qr(island.motions.vectors)[0]).max(axis=1)
    return size > 1e-10 * size.max()


def _floating_finding(prepared: PreparedNetwork, points: IntArray) -> Iterator[Finding]:
    if len(points):
        names = prepared.network.points.names(np.sort(points))
        message = Message(
            "No observation ties the heights of {names} to a known height, so they are left empty. "
            "Their positions are adjusted.",
            names=some_of(names),
        )
        yield Finding(Code.NO_HEIGHT_DATUM, WARNING, message, names)


class _Choice:
    def __init__(self, freedom: Freedom, islands: list[Island]) -> None:
        self._freedom = freedom
        self._prepared = prepared = freedom.prepared
        unknowns = freedom.unknowns
        self.part = np.where(unknowns.axis >= 0, np.take(PART_OF_AXIS, unknowns.axis), NO_POINT)
        self._marked = unknowns.from_points(prepared.role[:, PART_OF_AXIS] == Role.DATUM) > 0
        self._given = unknowns.from_points(np.isfinite(prepared.network.points.coordinates)) > 0
        control = _count_control(prepared)
        self._main: dict[int, Island] = {}
        for part in (PLANE, VERTICAL):
            adrift = [one for one in islands if part in self.open_parts(one) and not self._has_datum(one, part)]
            sizes = [np.sum(self.part[island.columns] == part) for island in adrift]
            most = np.sum(self.part == part)
            if adrift and (sum(sizes) == most or max(sizes) > most / 2) and control[part] < CONTROL_NEEDED[part]:
                self._main[part] = adrift[int(np.argmax(sizes))]

    def open_parts(self, island: Island) -> list[int]:
        parts = self.part[island.motions.columns[_moves(island)]]
        return [part for part in (PLANE, VERTICAL) if (parts == part).any()]

    def _has_datum(self, island: Island, part: int) -> bool:
        columns = island.columns[self.part[island.columns] == part]
        return bool(self._marked[columns].any() or (self._prepared.settings.free and self._given[columns].any()))

    def may_float(self, island: Island, part: int) -> bool:
        # Datum points in the plane also settle a tilt or a scale, which move heights too.
        by_plane = part == VERTICAL and "shift_height" not in island.motions.names and PLANE in self.open_parts(island)
        return self._has_datum(island, part) or self._main.get(part) is island or by_plane

    def datum_columns(self, island: Island) -> IntArray:
        """Take the marked points; where a part has none, those with given coordinates; failing that, others."""
        columns = island.motions.columns
        part, marked = self.part[columns], self._marked[columns]
        unmarked = np.isin(part, [one for one in self.open_parts(island) if not marked[part == one].any()])
        given = self._given[columns]
        without_given = np.isin(part, [one for one in (PLANE, VERTICAL) if not given[part == one].any()])
        vectors, preferred = island.motions.vectors, marked | unmarked & (given | without_given)
        for chosen in (marked, preferred):
            if can_define(vectors, part >= 0, chosen):
                return columns[chosen]
        if can_define(vectors, part >= 0, marked | unmarked):
            # Computed coordinates must not pull at the given ones, so they settle only what those cannot.
            return columns[completed(vectors, part >= 0, preferred, unmarked)]
        names = self._names(columns[marked])
        message = Message(
            "The datum points {names} are too few, or lie too close together, to settle what the observations leave "
            "open: {motions}. Give more points the role “datum”.",
            names=some_of(names),
            motions=[DEFECTS[name] for name in island.motions.names],
        )
        raise failure(Code.DATUM_INSUFFICIENT, message, names)

    def _names(self, columns: IntArray) -> tuple[str, ...]:
        return self._prepared.network.points.names(np.unique(self._freedom.unknowns.point[columns]))

    def flexing(self, columns: IntArray) -> Finding:
        names = self._names(columns)
        message = Message(
            "The observations leave parts of the network free to move against each other. The datum points {names} "
            "settle that, so the network's shape is only as good as their given coordinates. Add sights that brace it.",
            names=some_of(names),
        )
        return Finding(Code.FREE_DATUM, WARNING, message, names)

    def finding(self, island: Island, columns: IntArray) -> Finding:
        names, anchors = self._names(columns), self._freedom.neighbours(island.columns)
        motions = island.motions.names
        values = {
            "defect": len(motions),
            "motions": [DEFECTS[name] for name in dict.fromkeys(motions)],
            "names": some_of(names),
        }
        intended = self._prepared.settings.free or self._marked[columns].all()
        if not self._given[columns].all():
            # Beside given coordinates, those in an arbitrary turn or level would look as real.
            intended = intended and not anchors and not self._given[island.columns].any()
            message = Message(
                "Datum defect {defect} ({motions}), with too few given coordinates to settle it: in these respects "
                "the result is in a local system. Give control points to get it in yours.",
                **values,
            )
        elif intended:
            message = Message("Datum defect {defect} ({motions}), settled by least corrections at {names}.", **values)
        elif "rotation" in motions and len(anchors) == 1:
            message = Message(
                "These {count} points can turn about {anchor}. This defect ({motions}) is settled by least "
                "corrections at {names}, so the result is only as good as their given coordinates. "
                "Add a second control point or an azimuth, or choose datum points.",
                count=len(self._names(island.columns[self.part[island.columns] >= 0])),
                anchor=anchors[0],
                **values,
            )
        else:
            message = Message(
                "The control leaves a datum defect of {defect} ({motions}). It is settled by least corrections at "
                "{names}, so the result is only as good as their given coordinates. "
                "Give control points the role “fixed”, or choose a free adjustment.",
                **values,
            )
        return Finding(
            Code.FREE_DATUM if intended else Code.DATUM_ASSUMED, INFO if intended else WARNING, message, names
        )
