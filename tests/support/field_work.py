"""Simulated jobs as surveyors book them, and the mistakes that they make in them.

A mistake takes a job and spoils it. It returns the code that names it and a point that the finding must list.
"""

import csv
import math
from itertools import groupby

import numpy as np
from survey import GON, MGON, Survey, true_value

from netadjust.api import read_files

SIGMAS = {"direction": 1.2 * MGON, "zenith": 1.5 * MGON, "slope_distance": 0.0022, "distance": 0.0022}
NOT_OFFERED = ("suspect", "undetermined", "unused")


class RingTraverse(Survey):
    """Seven stations round a block. Neighbours share two marks, control lies outside, and each takes side shots."""

    def __init__(self, seed, space=True):
        super().__init__(seed)
        self.kinds = ("direction", "zenith", "slope_distance") if space else ("direction", "distance")
        self.space, self.stations = space, [f"T{number}" for number in range(1, 8)]
        turns = np.linspace(0, 2 * math.pi, 7, endpoint=False)
        for number, turn in enumerate(turns, 1):
            self.place(f"T{number}", turn, 95, 115)
            self.place(f"K{number}", turn + 0.45, 190, 260, "fixed")
            self.place(f"A{number}", turn + 0.35, 60, 80)
            self.place(f"B{number}", turn + 0.55, 125, 145)
            for letter, side, radius in (("x", -0.15, 80), ("y", 0.0, 135), ("z", 0.18, 100)):
                self.place(f"{letter}{number}", turn + side, radius - 4, radius + 4)
        for number in range(1, 8):
            last, following = (number - 2) % 7 + 1, number % 7 + 1
            before, after = [f"{each}{last}" for each in "TKAB"], [f"{each}{number}" for each in "ABK"]
            self.set_up(f"T{number}", [*before, *(f"{each}{number}" for each in "xyz"), *after, f"T{following}"])

    def place(self, name, turn, near, far, role="new"):
        turn, radius = turn + self.rng.uniform(-0.05, 0.05), self.rng.uniform(near, far)
        height = 300 + self.rng.uniform(-4, 4) if self.space else math.nan
        self.point(name, 2000 + radius * math.sin(turn), 6000 + radius * math.cos(turn), height, role, off=None)

    def set_up(self, station, targets, label=""):
        heights = {"hi": round(self.rng.uniform(1.45, 1.7), 3), "ht": 1.6} if self.space else {}
        for target in targets:
            for kind in self.kinds:
                self.observe(kind, station, target, sigma=SIGMAS[kind], set=label, **heights)

    def any_station(self):
        return self.stations[self.rng.integers(7)]

    def sights(self, station):
        """Return the rows of a station, sight by sight: four ties, three side shots, four ties."""
        return [list(rows) for _, rows in groupby(self.at(station), lambda row: row.target)]

    def at(self, station):
        return [row for row in self.rows if row.station == station]

    def either_way(self, low, high):
        return self.rng.uniform(low, high) * self.rng.choice([-1, 1])

    def measure_from(self, rows, moved):
        """Change values as if some points had been elsewhere, by these shifts."""
        elsewhere = {**self.truth, **{name: self.truth[name] + shift for name, shift in moved.items()}}
        for row in rows:
            row.value += true_value(row, elsewhere) - true_value(row, self.truth)


def add(rows, error, *kinds):
    for row in rows:
        row.value += error * (row.type in kinds)


def add_to_lengths(rows, error):
    add(rows, error, "distance", "slope_distance")


def joined(sights):
    return [row for sight in sights for row in sight]


def instrument_height(job):
    station, error = job.any_station(), job.either_way(0.04, 1.2)
    for row in job.at(station):
        row.hi = round(row.hi + error, 3)
    return "instrument_height", station


def target_height(job):
    sight = job.sights(job.any_station())[job.rng.choice([0, 10])]
    for row in sight:
        row.ht = 1.9
    return "target_height", sight[0].target


def pole_left_extended(job):
    station = job.any_station()
    for row in joined(job.sights(station)[job.rng.integers(2, 9) :]):
        job.measure_from([row], {row.target: [0, 0, 0.4]})
    return "target_height", station


def prism_all_day(job):
    add_to_lengths(job.rows, 0.0344)
    return "prism_constant", None


def prism_at_one_station(job):
    add_to_lengths(job.at(station := job.any_station()), -0.030)
    return "prism_constant", station


def prism_changed_at_noon(job):
    add_to_lengths(job.rows[len(job.rows) // 7 * 4 :], 0.0175)
    return "prism_constant", None


def wrong_atmosphere(job):
    for row in job.rows:
        row.value *= 1 + 150e-6 * row.type.endswith("distance")
    return "scale_misfit", None


def index_error(job):
    add(job.rows, 20 * MGON, "zenith")
    return "index_error", None


def tripod_bumped(job):
    station = job.any_station()
    add(joined(job.sights(station)[job.rng.integers(2, 9) :]), job.either_way(0.03, 2) * GON, "direction")
    return "circle_moved", station


def set_up_not_marked(job):
    station = job.any_station()
    job.point("w", *(job.truth[station] + [12, 9, 0.5]), off=None)
    job.orientations[station, ""] += job.rng.uniform(0.5, 5.5)
    hi, count = job.at(station)[0].hi, len(job.rows)
    job.set_up(station, [job.sights(station)[0][0].target, "w"])
    for row in job.rows[count:]:  # the height was not entered anew either
        before, row.hi = true_value(row, job.truth), hi
        row.value += true_value(row, job.truth) - before
    end = job.index(job.at(station)[0]) + 11 * len(job.kinds)
    job.rows[end:] = [*job.rows[count:], *job.rows[end:count]]
    return "circle_moved", station


def off_centre(job):
    station, turn = job.any_station(), job.rng.uniform(0, 6.28)
    job.measure_from(
        job.at(station), {station: job.rng.uniform(0.02, 0.4) * np.array([math.sin(turn), math.cos(turn), 0])}
    )
    return "eccentric_station", station


def swapped_targets(job):
    sights = job.sights(job.any_station())
    first, second = (sights[place] for place in (job.rng.choice([0, 2, 3]), job.rng.choice([5, 7, 10])))
    names = first[0].target, second[0].target
    for row in (*first, *second):
        row.target = names[row.target == names[0]]
    return "swapped_targets", names[0]


def wrong_target(job):
    number = int(job.rng.integers(7))
    sight = job.sights(job.stations[number])[job.rng.choice([0, 1, 2, 9])]
    for row in sight:
        row.target = f"{job.rng.choice(list('TKA'))}{(number + 3) % 7 + 1}" if row is sight[0] else sight[0].target
    return "wrong_target", sight[0].target


def wrong_station(job):
    number = int(job.rng.integers(7))
    name = f"K{(number + 3) % 7 + 1}"
    for row in job.at(job.stations[number]):
        row.station = name
    return "wrong_station", name


def station_name_left_standing(job):
    number = int(job.rng.integers(1, 7))
    for row in job.at(job.stations[number]):
        row.station = job.stations[number - 1]
    return "wrong_station", job.stations[number - 1]


def name_reused(job):
    for row in job.rows:
        row.target = "y2" if row.target == "x5" else row.target
    job.truth["y2"] = np.full(3, np.inf)  # neither place may be offered
    return "name_reused", "y2"


def slipped_decimal(job):
    row = job.sights(job.any_station())[job.rng.choice([0, 1, 2, 8])][-1]
    row.value *= job.rng.choice([0.1, 10])
    return "blunder", row.target


def other_face(job):
    row = job.sights(job.any_station())[job.rng.choice([0, 1, 2, 8, 10])][0]
    row.value += math.pi
    return "blunder", row.target


def control_mistyped(job):
    name = f"K{job.rng.integers(1, 8)}"
    job.given[name] = job.given[name] + np.eye(3)[job.rng.integers(2)] * job.rng.choice([0.09, -1, 10, -90])
    return "control_moved", name


IN_PLANE = [
    *(prism_all_day, prism_at_one_station, prism_changed_at_noon, wrong_atmosphere, tripod_bumped, set_up_not_marked),
    *(off_centre, swapped_targets, wrong_target, wrong_station, station_name_left_standing, name_reused),
    *(slipped_decimal, other_face, control_mistyped),
]
IN_SPACE = [instrument_height, target_height, pole_left_extended, index_error, *IN_PLANE]


# Mistakes that no cause describes.
def feet_at_one_station(job):
    for row in job.at(job.any_station()):
        row.value /= 0.3048 if row.type.endswith("distance") else 1


def level_lengths_as_slopes(job):
    for row in job.at(job.any_station()):
        row.value = (
            math.dist(job.truth[row.station][:2], job.truth[row.target][:2])
            if row.type == "slope_distance"
            else row.value
        )


def circle_runs_backwards(job):
    for row in job.at(job.any_station()):
        row.value = -row.value if row.type == "direction" else row.value


def tripod_creeps(job):
    for number, sight in enumerate(job.sights(job.any_station())):
        add(sight, number * 4 * MGON, "direction")


def not_levelled(job):
    for sight in job.sights(job.any_station()):
        add(sight, 40 * MGON * math.sin(sight[0].value), "zenith")


def tape_target_for_a_while(job):
    add_to_lengths(joined(job.sights(job.any_station())[3:7]), 0.0344)


def pole_extended_for_a_while(job):
    for row in joined(job.sights(job.any_station())[4:8]):
        job.measure_from([row], {row.target: [0, 0, 0.05]})


def control_from_another_survey(job):
    for name in ("K1", "K2", "K3"):
        job.given[name] = job.given[name] + [0.06, -0.04, 0.03]


def mark_knocked_between_visits(job):
    job.measure_from([row for row in job.at("T3") if row.target == "A2"], {"A2": [0.05, 0.03, -0.04]})


def names_slip_by_one(job):
    sights = job.sights(job.any_station())[4:9]
    names = [sight[0].target for sight in sights]
    for sight, name in zip(sights, [*names[1:], names[0]]):
        for row in sight:
            row.target = name


UNNAMED = [
    *(feet_at_one_station, level_lengths_as_slopes, circle_runs_backwards, tripod_creeps, not_levelled),
    *(tape_target_for_a_while, pole_extended_for_a_while, control_from_another_survey, mark_knocked_between_visits),
    names_slip_by_one,
]


def levelling(seed):
    """A grid of twelve benchmarks. From three of them, one backsight serves two benchmarks and a spot height."""
    job = Survey(seed)
    for number in range(12):
        job.point(f"H{number}", height=job.rng.uniform(50, 56), role="fixed" if number in (0, 11) else "new", off=None)
    for number in range(12):
        for other in (number + 1, number + 4):
            if other < 12 and (other % 4 or other == number + 4):
                job.observe("height_difference", f"H{number}", f"H{other}", sigma=0.0008)
        if number in (1, 5, 6):
            job.point(f"s{number}", height=job.rng.uniform(50, 56), off=None)
            job.observe("height_difference", f"H{number}", f"s{number}", sigma=0.0008)
    return job


def tape_survey(seed):
    """House corners by chainage and offset from one line, tied to each other and to a third control point."""
    job = Survey(seed)
    for name, east, north in (("A", 0, 0), ("B", 60, 0), ("C", 30, 35)):
        job.point(name, 500 + east, 900 + north, role="fixed")
    names = [f"E{number}" for number in range(5)]
    for number, name in enumerate(names):
        job.point(name, 508 + 11 * number, 900 + job.rng.uniform(2, 9) * (-1) ** number, off=None)
        for kind in ("chainage", "offset"):
            job.observe(kind, "A", name, "B", sigma=0.01)
        job.observe("tape", "C", name, sigma=0.01)
    job.observe("tape", "E0", "E2", sigma=0.01)
    return job


def gnss_sessions(seed):
    """Vectors between all receivers of each of four sessions."""
    job = Survey(seed)
    for number in range(6):
        place = job.rng.uniform(0, 900, 2) + np.array([3000, 8000])
        job.point(f"G{number}", *place, job.rng.uniform(20, 60), "fixed" if number < 2 else "new", off=None)
    for session, points in enumerate(("0234", "1345", "0125", "2345")):
        antenna = dict(zip(points, job.rng.uniform(1.2, 1.9, 4).round(3)))
        for one, other in (points[:2], points[1:3], points[2:], points[::2]):
            heights = {"hi": antenna[one], "ht": antenna[other], "set": f"day {session}"}
            job.components("vector", f"G{one}", f"G{other}", (0.004, 0.004, 0.008), **heights)
    return job


def as_field_book(job, folder):
    """Write one sight on each line, without standard deviations or sets, and read that."""
    columns = {"direction": ("hz", GON), "zenith": ("v", GON), "slope_distance": ("sd", 1), "distance": ("hd", 1)}
    size = len(job.kinds)
    with (folder / "book.csv").open("w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(
            ["station", "target", *(columns[kind][0] for kind in job.kinds), *["hi", "ht"][: 2 * job.space]]
        )
        for start in range(0, len(job.rows), size):
            first, *_ = sight = job.rows[start : start + size]
            values = [f"{row.value / columns[row.type][1] % (400 if row is first else math.inf):.4f}" for row in sight]
            writer.writerow([first.station, first.target, *values, *[first.hi, first.ht][: 2 * job.space]])
    return read_files([_write_control(job, folder), folder / "book.csv"])


def as_gsi(job, folder, faces=1):
    """Write Leica GSI-16, with a code block wherever the station's name or height changes, and read that."""

    def word(index, value):
        return f"{index}{'-' if str(value).startswith('-') else '+'}{str(value).lstrip('-'):0>16}"

    lines, before = [], None
    for start in range(0, len(job.rows), 3):
        direction, zenith, slope = job.rows[start : start + 3]
        if before != (before := (direction.station, direction.hi)):
            lines.append(
                [word("410000", 2), word("42....", direction.station), word("43..10", round(direction.hi * 1e3))]
            )
        for face in range(faces):
            angles = (direction.value / GON + 200 * face) % 400, abs(400 * face - zenith.value / GON)
            lines.append(
                [
                    word("110000", direction.target),
                    *(word(index, round(angle * 1e5)) for index, angle in zip(("21.322", "22.322"), angles)),
                    word("31..06", round(slope.value * 1e4)),
                    word("87..10", round(direction.ht * 1e3)),
                ]
            )
    (folder / "job.gsi").write_text("".join(f"*{' '.join(words)} \n" for words in lines))
    return read_files([_write_control(job, folder), folder / "job.gsi"])


def _write_control(job, folder):
    rows = [
        [name, *("" if math.isnan(value) else f"{value:.4f}" for value in job.given[name]), role]
        for name, role in job.roles.items()
        if role == "fixed"
    ]
    with (folder / "control.csv").open("w", newline="") as file:
        csv.writer(file).writerows([["id", "east", "north", "height", "role"], *rows])
    return folder / "control.csv"


def wrong_points(job, result):
    """Return the points that are offered as good, and lie more than 10 mm and six σ from the truth."""

    def is_wrong(point, axis, true):
        return point[axis] is not None and abs(point[axis] - true) * 1e3 > max(10, 6 * (point[f"s_{axis}"] or 0))

    offered = (point for point in result.points.rows() if point["status"] not in NOT_OFFERED)
    axes = ("east", "north", "height")
    return [it["id"] for it in offered if any(is_wrong(it, *pair) for pair in zip(axes, job.truth.get(it["id"], ())))]


def share_offered(result):
    return np.mean([status not in NOT_OFFERED for status in result.points["status"]])


def has_passed(result):
    return str(result.verdict[0]).startswith("PASSED")


def names(result, code, point):
    codes = (code, "rejected") if code == "blunder" else (code,)
    return any(it.code in codes and it.severity != "info" and point in (None, *it.points) for it in result.findings)
