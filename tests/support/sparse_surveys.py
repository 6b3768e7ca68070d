"""Faultless surveys with barely enough observations, of random kinds between random points, and no sketch."""

import math

import numpy as np
from survey import ANGULAR, GON, Survey

KINDS = {
    "plane": ("direction", "direction", "distance", "distance", "angle"),
    "distances": ("distance",),
    "directions": ("direction",),
    "tapes": ("tape", "tape", "chainage", "offset"),
    "space": ("slope_distance", "slope_distance", "slope_distance", "zenith", "direction", "height_difference"),
}
THREE_POINTS = ("angle", "chainage", "offset")


def sparse_survey(sort, seed):
    """Three or four fixed points, up to six new ones, and from none to three rows more than unknowns."""
    job = Survey(seed)
    rng, space = job.rng, sort == "space"
    fixed = [f"K{number}" for number in range(rng.integers(3, 5))]
    new = [f"N{number}" for number in range(rng.integers(1, 4 if space else 7))]
    for name in (*fixed, *new):
        place = rng.uniform(0, 50 if sort == "tapes" else 200, 2) + np.array([3000, 7000])
        job.point(name, *place, rng.uniform(100, 130) if space else math.nan, "new" if name in new else "fixed", None)
    wanted = (3 if space else 2) * len(new) + rng.integers(4)
    while len(job.rows) - len({row.station for row in job.rows if row.type == "direction"}) < wanted:
        kind = rng.choice(KINDS[sort])
        least_seen = min(new, key=lambda name: sum(name in (row.station, row.target) for row in job.rows))
        others = rng.permutation([name for name in (*fixed, *new) if name != least_seen]).tolist()
        ends = [*rng.permutation([least_seen, others[0]]).tolist(), others[1] if kind in THREE_POINTS else ""]
        if kind == "direction" and not any((row.type, row.station) == (kind, ends[0]) for row in job.rows):
            job.observe(kind, ends[0], others[1])
        job.observe(kind, *ends, sigma=0.01 if sort == "tapes" else None)
    digits = rng.integers(4, 7)
    for row in job.rows:
        unit = GON if row.type in ANGULAR else 1
        row.value = round(row.value / unit, digits) * unit
    rng.shuffle(job.rows)
    return job
