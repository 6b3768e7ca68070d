"""How often confidence regions hold the simulated truth. As a script, it prints the table of docs/weights.md."""

import math
import sys

import numpy as np
from scipy import stats
from survey import GON, Survey, mesh

CONTROL = {"A": (3000, 7000), "B": (3210, 7015), "C": (3190, 7170), "D": (2990, 7160)}
NEW = {"N1": (3060, 7040), "N2": (3140, 7055), "N3": (3130, 7125), "N4": (3050, 7110), "N5": (3100, 7085)}
SIGHTS = {"N1": "A B D N2 N4 N5", "N2": "A B C N1 N3 N5", "N3": "B C D N2 N4 N5", "N4": "A C D N1 N3 N5"}


def small_groups(seed):
    """Four free stations, each a group. Their directions and distances have a redundancy of 3 to 5 each."""
    survey = Survey(seed)
    for name, place in {**CONTROL, **NEW}.items():
        survey.point(name, *place, role="fixed" if name in CONTROL else "new")
    for station, targets in SIGHTS.items():
        survey.sight(station, *targets.split(), group=station)
    return survey


def large_groups(seed):
    """Sixteen stations. Directions and distances have a redundancy of more than 50 each."""
    return mesh(seed)


def levelling(seed):
    """Sixteen benchmarks in a grid, levelled both ways by four crews."""
    survey = Survey(seed)
    cells = [(i, j) for i in range(4) for j in range(4)]
    for i, j in cells:
        survey.point(f"H{i}-{j}", height=100 + i - j, role="fixed" if i == j and i in (0, 3) else "new")
    for i, j in cells:
        for k, m in cells:
            if abs(k - i) + abs(m - j) == 1:
                survey.observe("height_difference", f"H{i}-{j}", f"H{k}-{m}", group=f"crew {i // 2 * 2 + j // 2}")
    return survey


def one_station(seed):
    """A free station on four control points, with a redundancy of 5."""
    survey = Survey(seed)
    for name, place in CONTROL.items():
        survey.point(name, *place, role="fixed")
    survey.point("N1", *NEW["N1"])
    survey.sight("N1", *CONTROL)
    return survey


def taped_points(seed):
    """Nine stations, and three points that hang on a group of tapes with a redundancy of 6. Only these are counted."""
    survey = mesh(seed, side=3)
    for name, (i, j) in {"T1": (0, 0), "T2": (1, 0), "T3": (1, 1)}.items():
        survey.point(name, 1050 + 100 * i, 2050 + 100 * j)
        for corner in (f"P{i + k}-{j + m}" for k in (0, 1) for m in (0, 1)):
            survey.observe("tape", corner, name, sigma=0.01)
    return survey


JOBS = (small_groups, large_groups, levelling, one_station, taped_points)
# The stated standard deviation of a row over its true one.
STATED = {
    "right": lambda _row: 1.0,
    "halved": lambda _row: 0.5,
    "uneven": lambda row: 0.5 if row.type in ("direction", "tape") or row.group == "crew 1" else 2.0,
}
METHODS = {
    "plain": {},
    "components": {"apply_variance_components": True},
    "huber": {"outliers": "huber"},
    "danish": {"outliers": "danish"},
    "both": {"apply_variance_components": True, "outliers": "danish"},
}


def allowance(redundancy):
    """Return a 95 % ellipse by F over that by χ²."""
    return math.sqrt(2 * stats.f.ppf(0.95, 2, redundancy) / stats.chi2.ppf(0.95, 2))


def share_covered(survey, result):
    """Return the share of the new points whose 95 % ellipse, or height interval, holds the truth."""
    summary, inside = result.summary, []
    estimated = summary["scaled_by"] == "aposteriori"
    factor = stats.t.ppf(0.975, summary["redundancy"]) if estimated else stats.norm.ppf(0.975)
    points = [point for point in result.points.rows() if survey.roles[point["id"]] == "new"]
    for point in [point for point in points if point["id"].startswith("T")] or points:
        east, north, height = survey.truth[point["id"]]
        if point["conf_a"] is None:
            inside.append(abs(height - point["height"]) * 1000 <= point["s_height"] * factor)
        else:
            miss = complex(north - point["north"], east - point["east"]) * np.exp(-1j * point["ell_dir"] * GON) * 1000
            inside.append(math.hypot(miss.real / point["conf_a"], miss.imag / point["conf_b"]) <= 1)
    return np.mean(inside)


def simulate(job, stated, method, runs):
    """Yield the survey and the result of each seed."""
    for seed in range(runs):
        survey = job(seed)
        for row in survey.rows:
            row.sigma *= STATED[stated](row)
        yield survey, survey.adjust(**METHODS[method])


def print_table(runs, methods):
    print("job, stated σ, then per cent covered ± standard error for:", *methods)
    for job in JOBS:
        for stated in STATED:
            shares = [[100 * share_covered(*run) for run in simulate(job, stated, each, runs)] for each in methods]
            print(job.__name__, stated, *(f"{np.mean(each):.1f} ± {stats.sem(each):.1f}" for each in shares), sep=" | ")


if __name__ == "__main__":
    print_table(int(sys.argv[1]), sys.argv[2:] or list(METHODS))
