"""Misclosures as computed on paper, with tolerances from numerical error propagation."""

import math
from copy import copy
from dataclasses import replace
from functools import partial

import numpy as np
from dense import turned
from notation import MM
from scipy import stats


def _covariance(function, rows):
    """Propagate the rows' standard deviations through a function of the rows."""
    effects = []
    for number, row in enumerate(rows):
        up, down = (
            [*rows[:number], replace(row, value=row.value + by * row.sigma), *rows[number + 1 :]] for by in (0.1, -0.1)
        )
        effects.append((np.atleast_1d(function(up)) - function(down)) / 0.2)
    return np.transpose(effects) @ effects


def _closure(kind, path, length, misclosure, permitted, notation):
    sort = "angle" if kind == "traverse_angle" else "distance"
    return {
        "kind": kind,
        "points": " – ".join(path),
        "length": length / notation.length,
        "misclosure": misclosure / notation.fine(sort),
        "permitted": permitted / notation.fine(sort),
        "unit": notation.fine_name(sort),
        "status": "ok" if abs(misclosure) <= permitted else "exceeded",
    }


def _between(rows, kind, start, end):
    return [row for row in rows if row.type == kind and {row.station, row.target} == {start, end}]


def _rise(row, start):
    """From mark to mark: up to the instrument, along the sight, and down from the reflector."""
    return (row.hi + row.value - row.ht) * (1 if row.station == start else -1)


def levelling_closure(survey, path, settings, notation):
    sections = [(start, _between(survey.rows, "height_difference", start, end)) for start, end in zip(path, path[1:])]
    if len(path) == 3 and path[0] == path[-1]:
        sections = [(start, [run]) for (start, _), run in zip(sections, sections[0][1])]
    misclosure = variance = length = 0.0
    for start, runs in sections:
        weights = [run.sigma**-2 for run in runs]
        misclosure += np.average([_rise(run, start) for run in runs], weights=weights)
        variance += 1 / sum(weights)
        length += np.mean([run.length for run in runs])
    if path[0] != path[-1]:
        misclosure -= survey.given[path[-1]][2] - survey.given[path[0]][2]
        variance += sum(survey.point_sigmas[end] ** 2 for end in (path[0], path[-1]) if survey.roles[end] == "weighted")
    permitted = stats.norm.isf(settings.alpha0 / 2) * math.sqrt(variance)
    if settings.loop_mm_per_root_km:
        permitted = settings.loop_mm_per_root_km * MM * math.sqrt(length / 1000)
    kind = "levelling_loop" if path[0] == path[-1] else "levelling_line"
    return _closure(kind, path, length, misclosure, permitted, notation)


def _angle(rows, station, back, fore):
    for row in rows:
        if row.type == "angle" and row.station == station and {row.backsight, row.target} == {back, fore}:
            return row.value if row.target == fore else -row.value
    readings = {row.target: row.value for row in rows if (row.type, row.station) == ("direction", station)}
    return readings[fore] - readings[back]


class Traverse:
    """`before` and `after` are the control points that orient its ends, if any do. A ring needs none."""

    def __init__(self, survey, path, before=None, after=None):
        self.survey, self.path, self.ring = survey, path, path[0] == path[-1]
        self.before, self.after = (path[-2], None) if self.ring else (before, after)
        stations = [name for name in (self.before, *path, self.after) if name]
        self.corners = list(zip(stations[1:], stations, stations[2:]))
        self.closes_in_angle = self.ring or bool(before and after)
        self.variances = np.diag(_covariance(self._angles, survey.rows))

    def _angles(self, rows):
        return np.array([_angle(rows, *corner) for corner in self.corners])

    def _bearing(self, start, end):
        return 0.0 if self.ring else math.atan2(*(self.survey.given[end] - self.survey.given[start])[:2])

    def lengths(self, rows):
        legs = [_between(rows, "distance", start, end) for start, end in zip(self.path, self.path[1:])]
        return np.array(
            [np.average([row.value for row in leg], weights=[row.sigma**-2 for row in leg]) for leg in legs]
        )

    def twist(self, rows):
        carried = self._bearing(self.before, self.path[0]) + np.sum(self._angles(rows) - math.pi)
        return turned(carried - self._bearing(self.path[-1], self.after))

    def gap(self, rows):
        """Return the gap in east and north, or the one in length alone where nothing orients the traverse."""
        angles, lengths = self._angles(rows), self.lengths(rows)
        if self.closes_in_angle:
            angles = angles - self.twist(rows) * self.variances / self.variances.sum()
        if self.before:
            bearings = self._bearing(self.before, self.path[0]) + np.cumsum(angles - math.pi)[: len(lengths)]
        else:
            bearings = np.cumsum([0.0, *(angles - math.pi)])
        span = (self.survey.given[self.path[-1]] - self.survey.given[self.path[0]])[:2]
        reached = np.array([lengths @ np.sin(bearings), lengths @ np.cos(bearings)])
        return reached - span if self.before else np.linalg.norm(reached) - np.linalg.norm(span)

    def covariance(self, method):
        """Propagate the errors of the observations and of weighted control into the twist or the gap."""
        survey = self.survey
        covariance = _covariance(partial(method, self), survey.rows)
        for name in (name for name, role in survey.roles.items() if role == "weighted"):
            for shift in np.diag(survey.point_sigmas[name])[:2]:
                up, down = (method(self._with_moved(name, by * shift), survey.rows) for by in (0.1, -0.1))
                covariance += np.outer(up - down, up - down) / 0.2**2
        return covariance

    def _with_moved(self, name, shift):
        moved = copy(self)
        moved.survey = replace(self.survey, given={**self.survey.given, name: self.survey.given[name] + shift})
        return moved

    def closures(self, settings, notation):
        rows, critical = self.survey.rows, stats.norm.isf(settings.alpha0 / 2)
        length = self.lengths(rows).sum()
        if self.closes_in_angle:
            permitted = critical * math.sqrt(self.covariance(Traverse.twist).item())
            if settings.traverse_mgon_per_root_n:
                permitted = settings.traverse_mgon_per_root_n * math.pi / 200_000 * math.sqrt(len(self.corners))
            yield _closure("traverse_angle", self.path, length, self.twist(rows), permitted, notation)
        gap, covariance = self.gap(rows), self.covariance(Traverse.gap)
        if self.before:
            test_value, gap = gap @ np.linalg.solve(covariance, gap), np.linalg.norm(gap)
            permitted = gap * math.sqrt(stats.chi2.isf(settings.alpha0, 2) / test_value)
        else:
            permitted = critical * math.sqrt(covariance.item())
        if settings.traverse_mm:
            permitted = settings.traverse_mm * MM + settings.traverse_ppm * 1e-6 * length
        yield _closure("traverse_position", self.path, length, gap, permitted, notation)
