"""The error figure and the abstract that a dense adjustment leads to expect."""

import math
from collections import defaultdict
from statistics import fmean

import numpy as np
from dense import SHARED_BY
from expected_observations import on_sight
from expected_points import point_row
from notation import MM

OF_THE_POINT = ("id", "role", "east", "north", "height", "s_east", "s_north", "ell_a", "ell_b", "ell_dir")
OF_THE_SIGHT = ("side", "station", "target", "set", "orient", "scale", "bearing", "length", "de", "dn", "dy", "dx")
OF_THE_SIGHT += ("v_y", "v_x", "v_along", "v_across")


def _mean(values):
    known = [value for value in values if math.isfinite(value)]
    return fmean(known) if known else math.nan


def _sights(reference):
    """Yield the rows of each station, target and set, with their mean residuals along and across."""
    sights = defaultdict(list)
    for row in reference.dense.rows:
        if np.isfinite(on_sight(reference, row)).any():
            sights[row.station, row.target, row.set].append(row)
    for rows in sights.values():
        along, across = zip(*(on_sight(reference, row) for row in rows))
        yield rows, _mean(along), _mean(across)


def _on_axes(along, across, bearing):
    """Return east and north, or y and x, of a step along a bearing and one to the right of it."""
    sine, cosine = math.sin(bearing), math.cos(bearing)
    return np.array([along * sine + across * cosine, along * cosine - across * sine])


def expected_error_figure(reference):
    expected = []
    for (row, *_), along, across in _sights(reference):
        bearing = reference.sight(row)[0]
        east, north = -_on_axes(np.nan_to_num(along), np.nan_to_num(across), bearing)
        cells = {
            "id": row.target,
            "station": row.station,
            "set": row.set or None,
            "v_along": along / MM,
            "v_across": across / MM,
            "fixes": "across" if math.isnan(along) else "along" if math.isnan(across) else "point",
            "d_east": east / MM,
            "d_north": north / MM,
            "bearing": reference.notation.bearing(bearing),
        }
        expected.append(reference.notation.named(cells))
    return expected


def _sight_cells(reference, rows, along, across):
    values, notation, row = reference.dense.values, reference.notation, rows[0]
    kinds = {other.type for other in rows}
    bearing, length, _ = reference.sight(row)
    orientation = 0.0 if "azimuth" in kinds else math.nan
    if kinds & {"direction", "local_offset"}:
        orientation = values[row.station, row.set]
    scale = _mean(values.get(("scale", other.group), math.nan) for other in rows if other.type in SHARED_BY["scale"])
    residual = _on_axes(along, across, bearing - orientation)
    observed = _on_axes(length / (1 + np.nan_to_num(scale)), 0.0, bearing - orientation) - residual
    return {
        "station": row.station,
        "target": row.target,
        "set": row.set or None,
        "orient": notation.bearing(orientation),
        "scale": scale * 1e6,
        "bearing": notation.bearing(bearing),
        "length": length / notation.length,
        **dict(zip(("de", "dn"), _on_axes(length, 0.0, bearing) / notation.length)),
        **dict(zip(("dy", "dx"), observed / notation.length)),
        **dict(zip(("v_y", "v_x"), residual / MM)),
        "v_along": along / MM,
        "v_across": across / MM,
    }


def expected_abstract(reference):
    dense = reference.dense
    sights = [_sight_cells(reference, *sight) for sight in _sights(reference)]
    expected = []
    for name in reference.survey.given:
        point, gradient = point_row(reference, name), dense.selection(name)[:2]
        covariance = dense.variance(gradient) / MM**2 if gradient.any() else np.full((2, 2), math.nan)
        cells = {field: point[field] for field in OF_THE_POINT}
        cells.update(q_east=covariance[0, 0], q_north=covariance[1, 1], q_mixed=covariance[0, 1])
        own = [{**sight, "side": "from"} for sight in sights if sight["station"] == name]
        own += [{**sight, "side": "to"} for sight in sights if sight["target"] == name]
        expected += [reference.notation.named({**cells, **sight}) for sight in own or [dict.fromkeys(OF_THE_SIGHT)]]
    return expected
