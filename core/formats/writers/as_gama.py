"""A network in the grid as input for GNU Gama. Its enabled rows are written, and all have a standard deviation.

The axes are "ne" with clockwise angles: in other conventions Gama mirrors y, but not the covariances.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from html import escape

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from ...estimator.weights import off_diagonal
from ...model.arrays import IntArray, Sparse
from ...model.codes import Code
from ...model.findings import Message, NetAdjustError, failure
from ...model.network import Network, Role
from ...model.units import GON, MM
from ...observations.catalogue import KINDS, describe, per_row
from ...observations.parameters.orientation import ORIENTATION

CENTESIMAL_SECOND = GON / 10_000
_SIGHTS = {
    "direction": "direction",
    "angle": "angle",
    "azimuth": "azimuth",
    "distance": "distance",
    "tape": "distance",
    "slope_distance": "s-distance",
    "zenith": "z-angle",
}
_CLUSTERS = {
    **dict.fromkeys(_SIGHTS, "obs"),
    "height_difference": "height-differences",
    "vector": "vectors",
    "position": "coordinates",
}
_ATTRIBUTES = {"dn": "dx", "de": "dy", "dh": "dz", "north": "x", "east": "y", "height": "z"}  # in Gama's order
_COMPLETE = (["dx", "dy", "dz"], ["x", "y", "z"], ["x", "y"], ["z"])
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def gama_text(network: Network) -> Iterator[str]:
    preferences = network.preferences
    yield (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        '<gama-local xmlns="http://www.gnu.org/software/gama/gama-local">\n'
        '<network axes-xy="ne" angles="left-handed">\n'
        f"<description>{escape(_NOT_IN_XML.sub(' ', network.description))}</description>\n"
        f'<parameters sigma-apr="1" conf-pr="{preferences.confidence}" tol-abs="10000" '
        f'sigma-act="{preferences.scaled_by}"/>\n<points-observations>\n'
    )
    writer = _Writer(network)
    # Points come last, because Gama takes an observed position for the point's coordinates unless they follow.
    yield from writer.clusters()
    yield from writer.points()
    yield "</points-observations>\n</network>\n</gama-local>\n"


class _Writer:
    def __init__(self, network: Network) -> None:
        self._network = network
        self._observations = network.observations
        self._ids = [escape(name) for name in network.points.ids]
        for name in filter(_NOT_IN_XML.search, network.points.ids):
            message = Message("The id {name} has a character that XML cannot hold. Rename the point.", name=ascii(name))
            raise failure(Code.NOT_EXPORTABLE, message, (name,))
        self._unit = per_row(self._observations, lambda kind: CENTESIMAL_SECOND if kind.angular else MM)
        self._correlation = _correlation(network)

    def points(self) -> Iterator[str]:
        points = self._network.points
        for name, (east, north, height), roles in zip(self._ids, points.coordinates.tolist(), points.role.tolist()):
            text = f' x="{north:.7f}" y="{east:.7f}"' if np.isfinite(east + north) else ""
            text += f' z="{height:.7f}"' if np.isfinite(height) else ""
            parts = list(zip(("xy", "z"), roles))
            fixed = "".join(axes for axes, role in parts if role == Role.FIXED)
            free = "".join({Role.NEW: axes, Role.DATUM: axes.upper()}.get(role, "") for axes, role in parts)
            text += (f' fix="{fixed}"' if fixed else "") + (f' adj="{free}"' if free else "")
            yield f'<point id="{name}"{text}/>\n'

    def clusters(self) -> Iterator[str]:
        """A cluster holds what belongs together: a set, the components of a vector, correlated rows."""
        elements = self._elements()
        first_rows = np.array([element[0] for element in elements], np.int64)
        links = [(element[0], row) for element in elements for row in element[1:]]
        leaders: dict[tuple[int, int], int] = {}
        for row in first_rows[per_row(self._observations, lambda kind: ORIENTATION in kind.parameters)[first_rows]]:
            links.append((leaders.setdefault((self._observations.station[row], self._observations.set[row]), row), row))
        ends = np.array(links, np.int64).reshape(-1, 2).T
        tied = sparse.coo_matrix((np.ones(len(links)), ends), shape=self._correlation.shape)
        label = csgraph.connected_components(tied.tocsr() + abs(self._correlation), directed=False)[1]
        clusters: dict[int, list[list[int]]] = {}
        for element in elements:
            clusters.setdefault(label[element[0]], []).append(element)
        for cluster in clusters.values():
            yield from self._cluster(cluster)

    def _elements(self) -> list[list[int]]:
        """Return the rows of each XML element: the n-th components between two points form the n-th vector."""
        observations = self._observations
        elements: dict[object, list[int]] = {}
        seen: Counter[object] = Counter()
        for row in np.flatnonzero(observations.enabled).tolist():
            kind = KINDS[observations.kind[row]]
            if kind.name not in _CLUSTERS:
                raise self._refusal(row, Message("Gama has no such type."))
            ends = kind.name, observations.station[row], observations.target[row]
            seen[ends, kind.component] += 1
            elements.setdefault((ends, seen[ends, kind.component]) if kind.component else row, []).append(row)
        order = ["", *_ATTRIBUTES]
        return [
            sorted(rows, key=lambda row: order.index(KINDS[observations.kind[row]].component))
            for rows in elements.values()
        ]

    def _cluster(self, elements: list[list[int]]) -> Iterator[str]:
        observations = self._observations
        rows = np.array([row for element in elements for row in element], np.int64)
        kinds = [KINDS[code] for code in observations.kind[rows]]
        tag, *other_tags = {_CLUSTERS[kind.name] for kind in kinds}
        sets = {
            (observations.station[row], observations.set[row])
            for row, kind in zip(rows, kinds)
            if ORIENTATION in kind.parameters
        }
        if other_tags or len(sets) > 1:
            raise self._refusal(rows[0], Message("Gama cannot hold correlations between such types, or between sets."))
        yield f'<{tag} from="{self._ids[sets.pop()[0]]}">\n' if sets else f"<{tag}>\n"
        yield from map(self._element, elements)
        if kinds[0].component or (len(rows) > 1 and self._correlation[rows].nnz):
            yield from self._covariance(rows)
        yield f"</{tag}>\n"

    def _element(self, rows: list[int]) -> str:
        observations, row = self._observations, rows[0]
        kind = KINDS[observations.kind[row]]
        station, target, backsight = (self._ids[point] for point in observations.ends(row))
        if kind.component:
            values = {_ATTRIBUTES[KINDS[observations.kind[one]].component]: observations.value[one] for one in rows}
            if list(values) not in _COMPLETE:
                raise self._refusal(
                    row, Message("Gama needs all three components of a vector, and both of a position.")
                )
            start = f'point id="{target}"' if kind.name == "position" else f'vec from="{station}" to="{target}"'
            return f"  <{start}" + "".join(f' {name}="{value:.7f}"' for name, value in values.items()) + "/>\n"
        text = "" if ORIENTATION in kind.parameters else f' from="{station}"'
        text += f' bs="{backsight}" fs="{target}"' if "backsight" in kind.roles else f' to="{target}"'
        value = observations.value[row]
        text += f' val="{value / GON:.9f}"' if kind.angular else f' val="{value:.7f}"'
        text += f' stdev="{observations.sigma[row] / self._unit[row]:.10g}"'
        for name, height in (("from_dh", observations.hi[row]), ("to_dh", observations.ht[row])):
            text += f' {name}="{height:.7f}"' if height else ""
        return f"  <{_SIGHTS.get(kind.name, 'dh')}{text}/>\n"

    def _covariance(self, rows: IntArray) -> Iterator[str]:
        sigma = self._observations.sigma[rows] / self._unit[rows]
        matrix = (self._correlation[rows][:, rows].toarray() + np.eye(len(rows))) * np.outer(sigma, sigma)
        band = int(np.max(np.subtract(*np.nonzero(matrix))))
        yield f'  <cov-mat dim="{len(rows)}" band="{band}">\n'
        for place, line in enumerate(matrix.tolist()):
            yield "    " + " ".join(f"{value:.15g}" for value in line[place : place + band + 1]) + "\n"
        yield "  </cov-mat>\n"

    def _refusal(self, row: int, reason: Message) -> NetAdjustError:
        message = Message(
            "The {it} cannot be exported. {reason} Switch it off to export the rest.",
            it=describe(self._network, row),
            reason=reason,
        )
        return failure(
            Code.NOT_EXPORTABLE, message, self._network.points_of_rows(row), self._network.source_of_row(row)
        )


def _correlation(network: Network) -> Sparse:
    """Return the correlations between enabled rows, without the diagonal."""
    enabled = network.observations.enabled
    matrix = sparse.csr_matrix((len(enabled), len(enabled)))
    for batch in network.blocks:
        matrix += off_diagonal(
            batch.rows,
            batch.correlation * enabled[batch.rows][:, :, None] * enabled[batch.rows][:, None, :],
            len(enabled),
        )
    return matrix
