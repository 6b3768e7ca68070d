"""The groups of unknowns that hang together, what each is free to do, and how to say so."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from ..estimator.datum import minimal_hold
from ..estimator.prepared_network import PreparedNetwork, observation_counts
from ..estimator.system import Linearisation, System
from ..estimator.weights import Weights
from ..linalg.factor import VANISHING_PIVOT
from ..model.arrays import BoolArray, FloatArray, IntArray, int_range
from ..model.codes import Code
from ..model.findings import WARNING, Finding, Message, some_of
from ..model.network import PLANE, VERTICAL
from ..model.rows import NO_POINT
from ..observations.parameter import Parameter
from ..preparation.orientation_marks import marks_among
from .motions import FLEXING, MOTIONS, UNFELT, Motions, free_motions, generators

RIGID = ("shift_east", "shift_north", "shift_height", "rotation", "scale")
CORE_POINTS = 4
MOVING = 1e-6  # of a null vector's largest coordinate
EXPLAINED = 200  # groups that get a finding of their own; the rest share one


@dataclass(frozen=True)
class Island:
    """Unknowns that observations connect, and that can move as a whole."""

    columns: IntArray
    motions: Motions


class Freedom:
    def __init__(
        self,
        prepared: PreparedNetwork,
        system: System,
        here: Linearisation,
        weights: Weights,
        diagonal_scale: FloatArray,
    ) -> None:
        self.prepared = prepared
        self.unknowns = system.unknowns
        self.coordinates = here.state.coordinates
        self._diagonal_scale = diagonal_scale
        self._whitened = (sparse.diags(weights.root) @ here.design).tocsc()
        self._rows = np.flatnonzero(weights.carrying)
        self._pattern = system.equations.pattern[self._rows].tocsc()
        self._counts = observation_counts(prepared.network, weights.carrying).sum(axis=1)
        self._shared = np.flatnonzero(self.unknowns.point == NO_POINT)
        self.groups = self._find_connected(self.unknowns.point != NO_POINT)
        self.group_of = np.full(self.unknowns.count, -1, np.int64)  # of each unknown that belongs to a point
        for number, group in enumerate(self.groups):
            self.group_of[group] = number

    def _find_connected(self, among: BoolArray) -> list[IntArray]:
        columns = np.flatnonzero(among)
        ties = self._pattern[:, columns]
        labels = csgraph.connected_components(ties.T @ ties, directed=False)[1]
        order = np.argsort(labels, kind="stable")
        return np.split(columns[order], np.flatnonzero(np.diff(labels[order])) + 1) if len(columns) else []

    def _motions(self, group: IntArray) -> Motions:
        return free_motions(group, self._shared, self._generators(group), self._whitened, self._diagonal_scale)

    def _generators(self, group: IntArray) -> FloatArray:
        return generators(self.unknowns, self.coordinates, self.prepared.marks, group)

    def ends_of(self, columns: IntArray) -> IntArray:
        """Return the points of the rows that involve these unknowns."""
        return self.prepared.network.observations.ends(self._rows[np.unique(self._pattern[:, columns].indices)])

    def feel_shift(self, axis: int) -> BoolArray:
        """Return the groups that some row keeps from shifting along an axis."""
        along = np.flatnonzero(self.unknowns.axis == axis)
        design = self._whitened[:, along]
        felt = np.abs(design @ np.ones(len(along))) > UNFELT * (abs(design) @ np.ones(len(along)))
        return np.isin(int_range(len(self.groups)), self.group_of[along[abs(design).T @ felt > 0]])

    def moving_alone(self, among: BoolArray) -> BoolArray:
        """Return the coordinates of those of these points that can move while everything else stays."""
        columns = self.unknowns.column[np.unique(self.unknowns.point[among])]
        scaled = self._whitened @ sparse.diags(self._diagonal_scale**-0.5)
        blocks = np.zeros((len(columns), 3, 3))
        for one, other in np.ndindex(3, 3):
            products = np.ravel(scaled[:, columns[:, one]].multiply(scaled[:, columns[:, other]]).sum(axis=0))
            blocks[:, one, other] = np.where((columns[:, [one, other]] >= 0).all(axis=1), products, one == other)
        alone = columns[np.linalg.eigvalsh(blocks)[:, 0] < VANISHING_PIVOT]
        return np.isin(int_range(self.unknowns.count), alone)

    def flexing_islands(self, islands: list[Island], held: list[int], null_space: FloatArray) -> list[Island]:
        """Return the islands with all their defects. `null_space` has a column for each of the `held` unknowns."""
        rigid = {self.group_of[island.columns[0]]: island.motions.names for island in islands}
        flexing = []
        for number in np.unique(self.group_of[held][self.group_of[held] >= 0]):
            group, names, own = self.groups[number], rigid.get(number, []), self.group_of[held] == number
            columns = np.concatenate([group, self._shared])
            names = names + [FLEXING] * (own.sum() - len(names))
            flexing.append(Island(group, Motions(names, columns, null_space[np.ix_(columns, own)])))
        return flexing

    def islands_with(self, loose: Sequence[int]) -> list[Island]:
        marked = np.zeros(self.unknowns.count, bool)
        marked[list(loose)] = True
        # A loose shared unknown can stand for a motion of any group.
        any_group = marked[self.unknowns.point == NO_POINT].any()
        islands = (Island(group, self._motions(group)) for group in self.groups if any_group or marked[group].any())
        return [island for island in islands if island.motions.names]

    def hold(self, island: Island, spread: bool, among: BoolArray | None = None) -> list[int]:
        """Choose coordinates that stop an island: far apart for accuracy, or around its best-observed point."""
        columns = island.motions.columns
        points = self.unknowns.point[columns]
        is_coordinate = self.unknowns.axis[columns] >= 0
        counts = self._counts[points] * is_coordinate
        if spread:
            preference = np.where(counts >= np.median(counts[is_coordinate]), 1.0, 1e-3)
        else:
            centre = points[np.argmax(counts if among is None else counts * among[columns] + counts * 1e-9)]
            rows = self._pattern[:, columns[(points == centre)]].indices
            near = np.isin(points, self.prepared.network.observations.ends(self._rows[rows]))
            preference = np.where(points == centre, 1.0, np.where(near, 1e-2 * (counts / counts.max()) ** 4, 1e-14))
        return list(columns[minimal_hold(island.motions.vectors, preference * is_coordinate)].tolist())

    def against_core(self, island: Island, null_vector: FloatArray) -> BoolArray:
        """Return the unknowns that move against the best-observed part of an island, whatever that part does itself.

        A side shot with an azimuth stops the island turning as a whole, and yet it is the shot that is loose.
        """
        columns = island.columns
        points = self.unknowns.point[columns]
        centre = points[np.argmax(self._counts[points])]
        rows = self._rows[self._pattern[:, columns[points == centre]].indices]
        near = np.intersect1d(self.prepared.network.observations.ends(rows), points)
        core = np.isin(points, near[np.argsort(-self._counts[near])[:CORE_POINTS]])
        root = np.sqrt(self._diagonal_scale[columns])
        motions = self._generators(columns)[:, [list(MOTIONS).index(name) for name in RIGID]]
        motions, moved = motions * root[:, None], null_vector[columns] * root
        left = np.abs(moved - motions @ np.linalg.lstsq(motions[core], moved[core], rcond=None)[0])
        moving = np.zeros(self.unknowns.count, bool)
        moving[columns] = left > MOVING * np.abs(moved).max()
        return moving

    def set_aside(self, moving: BoolArray) -> PreparedNetwork:
        """Return the network without what moves. A shared unknown is given up before any point is."""
        for parameter, unknowns in reversed(self.unknowns.parameters.items()):
            shared = np.flatnonzero(moving[unknowns.column] & (unknowns.point == NO_POINT))
            if len(shared):
                return self._drop_parameter(parameter, int(unknowns.label[shared[-1]]))
        marks = marks_among(self.prepared, self.unknowns.parts(np.flatnonzero(moving)))
        moving = moving & ~np.isin(self.unknowns.point, marks)
        groups = self._find_connected(moving)
        parts = self.unknowns.parts(np.flatnonzero(moving))
        prepared = self.prepared.set_parts_aside(parts, *self._explanations(groups))
        # An orientation that turns alone has no coordinate to stand for it.
        return (
            prepared
            if parts.any()
            else prepared.set_rows_aside(self._rows[self._pattern[:, np.flatnonzero(moving)].indices])
        )

    def _drop_parameter(self, parameter: Parameter, group: int) -> PreparedNetwork:
        label = self.prepared.network.labels[group]
        message = Message(
            "The observations do not determine the {unknown}, so it is not estimated. "
            "It needs sights of different lengths whose ends are known from control or from other observations.",
            unknown=Message("{name} of group “{group}”", name=parameter.label, group=label)
            if label
            else parameter.label,
        )
        prepared = replace(self.prepared, dropped_parameters=self.prepared.dropped_parameters | {(parameter, group)})
        return prepared.add_findings(Finding(Code.UNDETERMINED_PARAMETER, WARNING, message))

    def _explanations(self, groups: list[IntArray]) -> Iterator[Finding]:
        groups = sorted(groups, key=len, reverse=True)
        for group in groups[:EXPLAINED]:
            yield self._explain(group, self._motions(group).names)
        if len(groups) > EXPLAINED:
            yield self._explain(np.concatenate(groups[EXPLAINED:]), [])

    def neighbours(self, group: IntArray) -> tuple[str, ...]:
        """Name the points outside a group that observations tie its coordinates to."""
        group = group[self.unknowns.axis[group] >= 0]
        own = np.append(self.unknowns.point[group], self.prepared.marks.point)
        return self.prepared.network.points.names(np.setdiff1d(self.ends_of(group), own))

    def _explain(self, group: IntArray, motions: list[str]) -> Finding:
        parts = self.unknowns.parts(group)
        points = np.flatnonzero(parts.any(axis=1)) if parts.any() else np.unique(self.unknowns.point[group])
        names = self.prepared.network.points.names(points)
        anchors = self.neighbours(group)
        values = {"count": len(names), "names": some_of(names), "anchors": some_of(anchors)}
        code = Code.UNDETERMINED
        if motions and not anchors:
            code = Code.ISLAND
            message = Message(
                "No observation ties these {count} points to control: {names}. They are set aside. Connect them to "
                "the rest, or give them control or datum points. Open: {motions}.",
                motions=[MOTIONS[name] for name in motions],
                **values,
            )
        elif parts[:, VERTICAL].any() and not parts[:, PLANE].any():
            message = Message(
                "The observations do not determine the height of {names}, which is set aside. "
                "Add a height difference or a zenith angle to a known height.",
                **values,
            )
        elif len(names) == 1:
            message = Message(
                "The observations from {anchors} do not determine point {names}, so it is set aside. "
                "Add a sight that crosses them at a good angle, or a distance.",
                **values,
            )
        elif "rotation" in motions and len(anchors) == 1:
            message = Message(
                "These {count} points can turn about {anchors}: {names}. They are set aside. "
                "Add a sight from or to another known point, or an azimuth.",
                **values,
            )
        elif motions == ["scale"] and len(anchors) == 1:
            message = Message(
                "These {count} points can move towards and away from {anchors}: {names}. They are set aside. "
                "Add a distance.",
                **values,
            )
        else:
            message = Message(
                "These {count} points can move without changing any observation: {names}. They are set aside. "
                "They hang on {anchors}; add sights that brace them.",
                **values,
            )
        return Finding(code, WARNING, message, names)
