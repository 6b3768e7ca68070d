"""Writes a simulated survey as CSV files, and reads them through the public API."""

import csv
import math
from itertools import combinations, groupby

import numpy as np
from notation import MM, PLAIN
from survey import COMPONENTS

from netadjust.api import ReadOptions, read_files, read_quantities

LETTER = {"de": "e", "dn": "n", "dh": "h", "east": "e", "north": "n", "height": "h", "dy": "y", "dx": "x"}
CONDITIONS = ("right_angle", "collinear")


def source(line, table="observations"):
    return f"{table}.csv, line {line}"


def write_table(path, lines):
    """Each line is a dictionary. Numbers keep all their digits, and NaN is an empty cell."""

    def text(cell):
        return ("" if math.isnan(cell) else f"{cell:.13f}") if isinstance(cell, float) else cell

    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, list(dict.fromkeys(name for line in lines for name in line)))
        writer.writeheader()
        writer.writerows({name: text(cell) for name, cell in line.items()} for line in lines)
    return path


def point_lines(survey, notation):
    for name, given in survey.given.items():
        line = {"id": name, "role": survey.roles[name]}
        sigmas = np.broadcast_to(survey.point_sigmas[name], 3)
        for axis, field in enumerate(COMPONENTS["position"]):
            line[field] = notation.coordinate(given[axis], axis)
            if survey.roles[name] == "weighted" and math.isfinite(given[axis]):
                line[f"s_{field}"] = sigmas[axis] / MM
        yield notation.named(line)


def observation_lines(survey, notation, sigmas, values):
    correlation = survey.correlation()
    for _, numbered in groupby(enumerate(survey.rows), lambda item: item[1].line):
        numbers, rows = zip(*numbered)
        first = rows[0]
        line = {name: getattr(first, name) for name in ("type", "station", "target", "backsight", "set", "group")}
        line.update({name: getattr(first, name) / notation.length or math.nan for name in ("hi", "ht", "length")})
        line["enabled"] = int(first.enabled)
        for row in rows:
            if values and row.type not in CONDITIONS:
                line[row.component or "value"] = notation.value(row, row.value)
            if sigmas:
                line[f"s_{row.component}" if row.component else "sigma"] = row.sigma / notation.fine(row.type)
        if sigmas or first.type != "local_offset":
            line.update(_correlations(survey, correlation, numbers))
        yield notation.named(line)


def _correlations(survey, correlation, numbers):
    for block, (members, _) in enumerate(survey.blocks):
        if numbers[0] in members and len(numbers) == 1:
            earlier = members[: members.index(numbers[0])]
            yield "block", f"block {block}"
            yield "corr", " ".join(f"{correlation[numbers[0], other]:.13f}" for other in earlier)
        elif numbers[0] in members:
            for pair in combinations(numbers, 2):
                yield "corr_" + "".join(LETTER[survey.rows[one].component] for one in pair), correlation[pair]


def read_options(notation, **more):
    return ReadOptions(angles=notation.angles, length_unit=notation.length_unit, crs=notation.crs or None, **more)


def network_from_files(folder, survey, notation=PLAIN, sigmas=True, values=True):
    """Without `sigmas` the instrument model holds, and without `values` it is a plan."""
    files = [
        write_table(folder / "points.csv", list(point_lines(survey, notation))),
        write_table(folder / "observations.csv", list(observation_lines(survey, notation, sigmas, values))),
    ]
    return read_files(files, read_options(notation, values_optional=not values))


def quantities_from_file(folder, network, quantities, notation=PLAIN):
    """`quantities` maps names to rows, whose `sigma` is the required one. A vector or position has all components."""
    lines = []
    for name, row in quantities.items():
        line = {"name": name, **{field: getattr(row, field) for field in ("type", "station", "target", "backsight")}}
        line.update(hi=row.hi / notation.length, ht=row.ht / notation.length)
        lines.append({**line, "sigma": row.sigma / notation.fine(row.type)})
    return read_quantities(write_table(folder / "quantities.csv", lines), network, read_options(notation))
