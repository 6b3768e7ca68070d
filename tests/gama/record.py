"""Writes the simulated networks and GNU Gama's results for them. Usage: python record.py PATH_OF_GAMA_LOCAL"""

import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from xml.etree import ElementTree

from simulation import NETWORKS, PLACES

FOLDER = Path(__file__).parent / "networks"
ANGULAR = ("direction", "angle", "azimuth", "zenith-angle")
CORRELATED = ("dx", "dy", "dz", "coordinate-x", "coordinate-y", "coordinate-z")
RUNS = 3


def run(gama, xml):
    """Return the results as XML without its namespace, and as text."""
    with tempfile.TemporaryDirectory() as folder:
        given, result, listing = (Path(folder) / name for name in ("given.xml", "result.xml", "result.txt"))
        given.write_text(xml)
        subprocess.run([gama, given, "--xml", result, "--text", listing, "--language", "en"], check=True)
        return ElementTree.fromstring(re.sub(r'xmlns="[^"]*"', "", result.read_text())), listing.read_text()


def coordinates(root):
    return {
        point.findtext("id"): {axis.tag.lower(): float(axis.text) for axis in point if axis.tag != "id"}
        for point in root.findall("coordinates/adjusted/point")
    }


def covariances(root):
    """Return the upper triangle by row and column: coordinates in mm, then orientations in cc."""
    size, values = int(root.findtext(".//cov-mat/dim")), [float(it.text) for it in root.findall(".//cov-mat/flt")]
    return dict(zip(((row, column) for row in range(size) for column in range(row, size)), values))


def listed_ellipses(listing):
    """Only the text has them: half axes in mm and the bearing in gon."""
    section = listing.partition("Mean errors and parameters of error ellipses")[2].partition("Adjusted observations")[0]
    rows = [line.split() for line in section.splitlines()]
    return {row[0]: [float(cell) for cell in row[3:6]] for row in rows if len(row) >= 8 and row[0] in PLACES}


def unknowns(root, listing):
    covariance, ellipses, number, points, orientations = covariances(root), listed_ellipses(listing), 0, {}, {}
    for name, place in coordinates(root).items():
        point = points[name] = {axis: round(value, 7) for axis, value in place.items()}
        if "x" in place:
            point.update(cov_xy=round(covariance[number, number + 1], 4), ellipse=ellipses[name])
        for axis in place:
            point[f"s_{axis}"] = round(covariance[number, number] ** 0.5, 4)
            number += 1
    for row, orientation in enumerate(root.findall(".//orientation-shifts/orientation"), number):
        sigma = round(covariance[row, row] ** 0.5 / 10, 4)
        orientations[orientation.findtext("id")] = {"value": float(orientation.findtext("adj")), "sigma": sigma}
    return points, orientations


def propagated(root, names, axis):
    """Return the standard deviation of one point's coordinate, or of the difference of two points' coordinates."""
    covariance, keys = covariances(root), [(name, own) for name, place in coordinates(root).items() for own in place]
    signs = {keys.index((name, axis)): sign for name, sign in zip(names, (1, -1)) if (name, axis) in keys}
    return sum(signs[i] * signs[j] * covariance[min(i, j), max(i, j)] for i in signs for j in signs) ** 0.5


def observations(root):
    for row in root.find("observations"):
        names = [end.text for end in row if end.tag in ("id", "from", "to", "left", "right")]
        residual = float(row.findtext("adj")) - float(row.findtext("obs"))
        cells = {"type": row.tag, "points": names, "residual": round(residual * 1000, 4)}
        if row.tag in CORRELATED:
            # Gama's own figures for these belong to the decorrelated rows, not to the observed ones.
            yield {**cells, "s_adjusted": round(propagated(root, names, row.tag[-1]), 4)}
        else:
            sigma = float(row.findtext("stdev")) / (10 if row.tag in ANGULAR else 1)
            yield {**cells, "s_adjusted": round(sigma, 4), "standardised": float(row.findtext("std-residual"))}


def results(root, listing):
    equations, (points, orientations) = root.find(".//project-equations"), unknowns(root, listing)
    return {
        "program": "GNU Gama " + root.find("network-general-parameters").get("gama-local-version"),
        "input": root.findtext("description").strip(),
        "units": "m and gon; residuals and standard deviations in mm and mgon",
        "redundancy": int(equations.findtext("degrees-of-freedom")),
        "defect": int(equations.findtext("defect")),
        "sum_of_squares": float(equations.findtext("sum-of-squares")),
        "points": points,
        "orientations": orientations,
        "observations": list(observations(root)),
    }


def compact(content):
    """Return JSON with one line for each point, orientation and observation."""

    def text(value):
        if isinstance(value, dict) and value:
            return "{\n" + ",\n".join(f'  "{key}": {json.dumps(row)}' for key, row in value.items()) + "\n }"
        if isinstance(value, list):
            return "[\n" + ",\n".join(f"  {json.dumps(row)}" for row in value) + "\n ]"
        return json.dumps(value)

    return "{\n" + ",\n".join(f' "{key}": {text(value)}' for key, value in content.items()) + "\n}\n"


def main(gama):
    for simulate in NETWORKS:
        network, approximations = simulate(), None
        # Gama stops linearising at a tolerance, so it starts again from its own result. That keeps a free network's
        # datum, since the result is already fitted onto the datum points. The file keeps the rough start.
        for _ in range(RUNS):
            root, listing = run(gama, network.xml(approximations))
            approximations = coordinates(root)
        (FOLDER / f"{simulate.__name__}.gkf").write_text(network.xml())
        (FOLDER / f"{simulate.__name__}.json").write_text(compact(results(root, listing)))


if __name__ == "__main__":
    main(*sys.argv[1:])
