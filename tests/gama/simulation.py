"""Simulates small networks and writes them as Gama XML. It uses nothing of NetAdjust.

x is north and y is east. Standard deviations are in mm and cc.
"""

import math
import random

GON = math.pi / 200
PLACES = {
    "A": (2031.7, 1012.3, 104.2),
    "B": (2118.4, 1391.8, 131.9),
    "C": (2342.6, 1288.1, 88.5),
    "D": (2236.9, 968.4, 152.3),
    "P": (2102.2, 1121.6, 122.8),
    "Q": (2187.5, 1246.9, 97.1),
    "R": (2251.4, 1093.2, 139.6),
}
SIGHTS = {"A": "DPR", "P": "ABQR", "Q": "BCPR", "R": "ACDQ", "C": "BQ"}


def element(tag, **attributes):
    listed = " ".join(f'{name.rstrip("_")}="{value}"' for name, value in attributes.items())
    return f"<{tag} {listed}/>"


def difference(start, end):
    return [there - here for there, here in zip(PLACES[end], PLACES[start])]


def bearing(start, end):
    x, y, _ = difference(start, end)
    return math.atan2(y, x) / GON


class Network:
    def __init__(self, seed, description, axes, fixed="", datum="", scaled_by="aposteriori"):
        self.random = random.Random(seed)
        self.description, self.scaled_by, self.lines = f"Simulated, with seed {seed}: {description}", scaled_by, []
        self.points = {}
        for name, place in PLACES.items():
            off = 0.0 if name in fixed else 0.003 if name in datum else 0.05
            given = {axis: round(place["xyz".index(axis)] + self.random.gauss(0, off), 4) for axis in axes}
            role = {"fix": axes} if name in fixed else {"adj": axes.upper() if name in datum else axes}
            self.points[name] = {**given, **role}

    def observe(self, tag, value, typical, **ends):
        angular = tag in ("direction", "angle", "azimuth", "z-angle")
        sigma = round(typical * self.random.uniform(0.6, 1.6), 1)
        value += self.random.gauss(0, sigma) / (10_000 if angular else 1000)
        self.lines.append("  " + element(tag, **ends, val=f"{value % 400 if angular else value:.5f}", stdev=sigma))

    def plane_sights(self):
        for station, targets in SIGHTS.items():
            orientation = self.random.uniform(0, 400)
            self.lines.append(f'<obs from="{station}">')
            for target in targets:
                self.observe("direction", bearing(station, target) - orientation, 8, to=target)
                self.observe("distance", math.hypot(*difference(station, target)[:2]), 3, to=target)
            self.lines.append("</obs>")

    def sights_in_space(self):
        for station, targets in SIGHTS.items():
            orientation, hi = self.random.uniform(0, 400), round(self.random.uniform(1.3, 1.8), 3)
            self.lines.append(f'<obs from="{station}">')
            for target in targets:
                (x, y, z), ht = difference(station, target), round(self.random.uniform(0.1, 2.6), 3)
                ends, z = {"to": target, "from_dh": hi, "to_dh": ht}, z + ht - hi
                self.observe("direction", bearing(station, target) - orientation, 8, to=target)
                self.observe("s-distance", math.hypot(x, y, z), 3, **ends)
                self.observe("z-angle", math.atan2(math.hypot(x, y), z) / GON, 12, **ends)
            self.lines.append("</obs>")

    def correlated_errors(self, count, typical):
        """Return errors in metres, and the element with their full covariance matrix."""
        mix = [[round(self.random.gauss(0, typical / 2), 1) for _ in range(count + 3)] for _ in range(count)]
        causes = [self.random.gauss(0, 1) for _ in mix[0]]

        def dot(first, second):
            return sum(a * b for a, b in zip(first, second))

        rows = [" ".join(f"{dot(row, other):.2f}" for other in mix[number:]) for number, row in enumerate(mix)]
        matrix = [f'  <cov-mat dim="{count}" band="{count - 1}">', *(f"    {row}" for row in rows), "  </cov-mat>"]
        return [dot(row, causes) / 1000 for row in mix], matrix

    def vectors(self, *pairs):
        errors, matrix = self.correlated_errors(3 * len(pairs), 4)
        self.lines.append("<vectors>")
        for start, end in pairs:
            values = {f"d{axis}": f"{value + errors.pop(0):.5f}" for axis, value in zip("xyz", difference(start, end))}
            self.lines.append("  " + element("vec", from_=start, to=end, **values))
        self.lines += [*matrix, "</vectors>"]

    def coordinates(self, names):
        errors, matrix = self.correlated_errors(3 * len(names), 6)
        self.lines.append("<coordinates>")
        for name in names:
            values = {axis: f"{value + errors.pop(0):.5f}" for axis, value in zip("xyz", PLACES[name])}
            self.lines.append("  " + element("point", id=name, **values))
        self.lines += [*matrix, "</coordinates>"]

    def xml(self, approximations=None):
        """`approximations` replace the given coordinates of the points that they name."""
        points = []
        for name, point in self.points.items():
            better = (approximations or {}).get(name, {})
            points.append(element("point", id=name, **{**point, **better}))
        lines = [
            '<?xml version="1.0" encoding="UTF-8"?>',
            '<gama-local xmlns="http://www.gnu.org/software/gama/gama-local">',
            '<network axes-xy="ne" angles="left-handed">',
            f"<description>{self.description}</description>",
            f'<parameters sigma-apr="1" conf-pr="0.95" sigma-act="{self.scaled_by}"/>',
            "<points-observations>",
            *points,
            *self.lines,
            "</points-observations>",
            "</network>",
            "</gama-local>",
        ]
        return "\n".join(lines) + "\n"


def levelling():
    network = Network(1, "levelling between two fixed heights", "z", fixed="AC")
    network.lines.append("<height-differences>")
    for start, end in ("AP", "PB", "BQ", "QC", "CR", "RD", "DA", "PR", "QP", "RQ", "BP"):
        network.observe("dh", difference(start, end)[2], 1.5, from_=start, to=end)
    network.lines.append("</height-differences>")
    return network


def plane():
    network = Network(2, "directions, distances, angles and an azimuth on fixed control", "xy", fixed="ABC")
    network.plane_sights()
    network.lines.append('<obs from="D">')
    for back, fore in ("CR", "RA", "AQ"):
        network.observe("angle", bearing("D", fore) - bearing("D", back), 11, bs=back, fs=fore)
    network.observe("azimuth", bearing("D", "P"), 15, to="P")
    network.lines.append("</obs>")
    return network


def free():
    network = Network(3, "a free plane network on four datum points", "xy", datum="ABCR", scaled_by="apriori")
    network.plane_sights()
    return network


def space():
    network = Network(6, "sights in space with instrument and target heights", "xyz", fixed="ABC")
    network.sights_in_space()
    return network


def vectors():
    network = Network(5, "vectors and observed coordinates with full covariance matrices", "xyz", fixed="A")
    for session in (["AP"], ["PB", "PQ"], ["QC"], ["CR", "RD", "DA"], ["BC"], ["RQ"], ["AR"]):
        network.vectors(*session)
    network.coordinates("BD")
    return network


NETWORKS = (levelling, plane, free, space, vectors)
