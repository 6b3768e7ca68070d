"""Every field of the table of sets, against the reduction of rounds in two faces as it is done on a form."""

import math

import numpy as np
import pytest
from notation import DEGREES_AND_FEET, MM, PLAIN
from survey import GON, MGON
from survey_files import read_options, source, write_table
from table_match import assert_table

from netadjust.api import Settings, adjust, read_files

TARGETS = {"A": (130.0, 45.0, 31.0), "B": (-20.0, -95.0, -12.0), "C": (-160.0, 70.0, 58.0), "P": (-35.0, 110.0, -24.0)}
COLUMNS = {"direction": "hz", "zenith": "v", "slope_distance": "sd"}
ZEROS = np.array([17.0, 83.6, 150.3]) * GON
COLLIMATION, INDEX = 2.1 * MGON, -3.4 * MGON
SIGMAS = {"direction": 0.5 * MGON, "zenith": 0.8 * MGON, "slope_distance": 0.7 * MM}
FACE = np.array([1, -1])[None, :, None]
ROUNDS, READINGS = len(ZEROS), 2 * len(ZEROS)
KEY = ("target", "type")


def readings(seed=71):
    """Return each kind's values as they would read in face I, by round, face and target."""
    rng, (east, north, up) = np.random.default_rng(seed), np.array(list(TARGETS.values())).T
    zenith, shape = np.arctan2(np.hypot(east, north), up), (ROUNDS, 2, len(TARGETS))
    exact = {
        "direction": np.arctan2(east, north) - ZEROS[:, None, None] + FACE * COLLIMATION / np.sin(zenith),
        "zenith": zenith + FACE * INDEX,
        "slope_distance": np.sqrt(east**2 + north**2 + up**2),
    }
    return {kind: values + SIGMAS[kind] * rng.normal(size=shape) for kind, values in exact.items()}


def line_of(round_, face, target):
    return 2 + (2 * round_ + face) * len(TARGETS) + target


def adjusted(folder, values, notation=PLAIN, factors=(1.0, 1.0, 1.0), without=()):
    """`factors` are on the standard deviations that each round states. `without` holds lines to leave blank."""
    book = []
    for round_, face, target in np.ndindex(ROUNDS, 2, len(TARGETS)):
        direction, zenith, slope = (values[kind][round_, face, target] for kind in COLUMNS)
        line = {"station": "S", "target": list(TARGETS)[target], "set": "morning"}
        line.update(hz=notation.bearing(direction + face * math.pi), v=notation.bearing(-zenith if face else zenith))
        line["sd"] = slope / notation.length
        line.update({f"s_{COLUMNS[kind]}": SIGMAS[kind] * factors[round_] / notation.fine(kind) for kind in COLUMNS})
        book.append({} if line_of(round_, face, target) in without else line)
    points = [
        {"id": name, "role": "fixed", **dict(zip(("east", "north", "height"), np.add(place, 500) / notation.length))}
        for name, place in TARGETS.items()
    ]
    files = [write_table(folder / "points.csv", points), write_table(folder / "observations.csv", book)]
    settings = Settings(angles=notation.angles, length_unit=notation.length_unit)
    return adjust(read_files(files, read_options(notation)), settings)


def corrected(values):
    """Return the readings free of the instrument's errors and on the first round's zero, and those errors."""
    index = np.mean(FACE * values["zenith"])
    zenith = values["zenith"] - FACE * index
    lever = FACE / np.sin(zenith)
    collimation = np.mean(np.diff(values["direction"], axis=1) / np.diff(lever, axis=1))
    direction = values["direction"] - collimation * lever
    zeros = direction.mean(axis=(1, 2), keepdims=True)
    return {**values, "direction": direction - zeros + zeros[0], "zenith": zenith}, collimation, index


def in_unit(kind, value, notation):
    return value / notation.length if kind == "slope_distance" else notation.bearing(value)


def expected_sets(values, notation):
    clean, collimation, index = corrected(values)
    surplus = (READINGS - 1) * len(TARGETS)
    fitted = {"direction": 1 + ROUNDS - 1, "zenith": 1, "slope_distance": 0}  # the instrument's error, and the zeros
    for kind in COLUMNS:
        for target, name in enumerate(TARGETS):
            own = clean[kind][:, :, target]
            scatter = own.std(ddof=1) * math.sqrt(surplus / (surplus - fitted[kind])) / notation.fine(kind)
            yield {
                **{"station": "S", "set": "morning", "target": name, "type": kind},
                **{"readings": READINGS, "face_1": ROUNDS, "face_2": ROUNDS, "rejected": 0, "rounds": ROUNDS},
                "mean": in_unit(kind, own.mean(), notation),
                "s_reading": scatter,
                "s_mean": scatter / math.sqrt(READINGS),
                "unit": notation.fine_name(kind),
                "collim": collimation / notation.fine_angle,
                "index": index / notation.fine_angle,
                "source": source(line_of(0, 0, target)),
                "lines": " ".join(str(line_of(*sight, target)) for sight in np.ndindex(ROUNDS, 2)),
            }


@pytest.mark.parametrize("notation", [PLAIN, DEGREES_AND_FEET], ids=["metres", "feet"])
def test_complete_rounds(tmp_path, notation):
    result, expected = adjusted(tmp_path, readings(), notation), list(expected_sets(readings(), notation))
    assert_table(result.sets, expected, KEY, but=["mean"])
    observations = {(row["target"], row["type"]): row for row in result.observations.rows()}
    assert len(result.observations) == len(expected)
    for mean in expected:
        row, kind = observations[mean["target"], mean["type"]], mean["type"]
        assert row["value"] == pytest.approx(mean["mean"], abs=1e-7)
        assert row["sigma"] == pytest.approx(SIGMAS[kind] / math.sqrt(READINGS) / notation.fine(kind))


@pytest.mark.parametrize(
    ("kind", "notation"),
    [
        *((kind, PLAIN) for kind in COLUMNS),
        *((kind, DEGREES_AND_FEET) for kind in ("direction", "zenith")),
        ("slope_distance", DEGREES_AND_FEET),
    ],
)
def test_the_means(tmp_path, kind, notation):
    sets = adjusted(tmp_path, readings(), notation).sets
    expected = [row for row in expected_sets(readings(), notation) if row["type"] == kind]
    assert_table(sets.take(sets["type"] == kind), expected, KEY, only=["mean"])


def test_the_simulated_errors_of_the_instrument_are_found(tmp_path):
    sets = adjusted(tmp_path, readings()).sets
    count = READINGS * len(TARGETS)
    assert sets["collim"][0] * MGON == pytest.approx(COLLIMATION, abs=3 * SIGMAS["direction"] / math.sqrt(count))
    assert sets["index"][0] * MGON == pytest.approx(INDEX, abs=3 * SIGMAS["zenith"] / math.sqrt(count))


def test_a_wrong_reading_is_left_out(tmp_path):
    values = readings()
    values["slope_distance"][0, 0, 1] += 0.2
    sets = adjusted(tmp_path, values).sets
    expected = list(expected_sets(values, PLAIN))
    row = next(row for row in expected if (row["target"], row["type"]) == ("B", "slope_distance"))
    rest = values["slope_distance"][:, :, 1].ravel()[1:]
    row.update(readings=5, face_1=2, rejected=1, mean=rest.mean(), lines=row["lines"].partition(" ")[2])
    row.update(s_reading=rest.std(ddof=1) / MM, s_mean=rest.std(ddof=1) / MM / 5**0.5, source=source(line_of(0, 1, 1)))
    assert_table(sets, expected, KEY)


def test_both_faces_weigh_the_same_however_often_each_was_read(tmp_path):
    values = readings()
    result = adjusted(tmp_path, values, without=[line_of(2, 1, 3)])
    first, second = values["zenith"][:, 0, 3], values["zenith"][:2, 1, 3]
    mean, row = (
        next(row for row in table.rows() if (row["target"], row["type"]) == ("P", "zenith"))
        for table in (result.sets, result.observations)
    )
    assert (mean["face_1"], mean["face_2"]) == (3, 2)
    assert mean["mean"] == pytest.approx((first.mean() + second.mean()) / 2 / GON, abs=1e-7)
    assert row["sigma"] == pytest.approx(SIGMAS["zenith"] / MGON * math.sqrt(1 / 3 + 1 / 2) / 2)


@pytest.mark.parametrize("kind", COLUMNS)
def test_readings_weigh_by_their_given_standard_deviations(tmp_path, kind):
    values, factors = readings(), np.array([1.0, 3.0, 1.5])
    result = adjusted(tmp_path, values, factors=factors)
    means = np.average(corrected(values)[0][kind].mean(axis=1), axis=0, weights=factors**-2)
    sigma = SIGMAS[kind] / math.sqrt(2 * np.sum(factors**-2)) / PLAIN.fine(kind)
    sets, observations = (table.take(table["type"] == kind) for table in (result.sets, result.observations))
    assert list(sets["mean"]) == pytest.approx([in_unit(kind, mean, PLAIN) for mean in means], abs=1e-7)
    assert list(observations["value"]) == pytest.approx(list(sets["mean"]), abs=1e-7)
    assert list(observations["sigma"]) == pytest.approx([sigma] * len(TARGETS))
