"""Simulated meshes and chains: neither blunders nor size may spoil the starts."""

import numpy as np
import pytest
from scipy.spatial import cKDTree
from simulated_survey import Survey

from netadjust.core.approximate.differences import Links, solve
from netadjust.core.model.progress import SILENT, CancelledError, Progress
from netadjust.core.model.units import GON


def mesh(kind, seed, side=20, fixed=5, blunders=0, scale=1.0):
    random, count = np.random.default_rng(seed), side * side
    truth = np.column_stack(np.divmod(np.arange(count), side)) * 120.0 + random.uniform(-35, 35, (count, 2))
    sights = 8
    station = np.repeat(np.arange(count), sights)
    target = cKDTree(truth).query(truth, sights + 1)[1][:, 1:].ravel()
    if kind == "free stations":
        places = truth + random.uniform(40, 70, truth.shape)
        station, target = station + count, cKDTree(truth).query(places, sights)[1].ravel()
        truth = np.vstack([truth, places])
    survey = Survey(truth, random.choice(count, fixed, replace=False), seed, scale=scale)

    def errors(size):
        return size * (random.permutation(len(station)) < blunders)

    if kind != "distances":
        survey.direction(station, target, errors(100 * GON))
    if kind != "directions":
        survey.distance(station, target, errors(10.0))
    return survey


KINDS = ["polar", "free stations", "directions", "distances"]


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("kind", KINDS)
def test_blunders_move_no_point(kind, seed):
    survey = mesh(kind, seed, fixed=[5, 20][seed % 2], blunders=8)
    assert survey.errors(survey.located()).max() < 0.2


@pytest.mark.parametrize("seed", [87, 292])
def test_two_equal_blunders_that_close_a_loop_turn_no_region(seed):
    survey = mesh("directions", seed, blunders=8)
    assert survey.errors(survey.located()).max() < 0.2


@pytest.mark.parametrize("kind", KINDS)
def test_errors_do_not_grow_across_a_large_mesh(kind):
    survey = mesh(kind, 7, side=60, fixed=4)
    assert survey.errors(survey.located()).max() < 0.3


@pytest.mark.parametrize("kind", KINDS)
def test_ground_lengths_fit_the_grid(kind):
    survey = mesh(kind, 3, scale=1.001)
    assert survey.errors(survey.located()).max() < 0.5


def test_wrong_control_point_does_not_drag_its_neighbours():
    survey = mesh("polar", 1, fixed=8)
    known = survey.network().points.coordinates.copy()
    known[survey.fixed[0], 0] += 50
    assert np.sort(survey.errors(survey.located(known=known)))[-2] < 0.1


def chain(count, seed=0):
    random = np.random.default_rng(seed)
    legs = 100 * np.exp(1j * np.cumsum(random.uniform(-0.5, 0.5, count)))
    return np.column_stack([np.cumsum(legs).real, np.cumsum(legs).imag])


def traverse(count, closed=False, wrong_angle=None, wrong_length=None):
    circle = np.linspace(0, 2 * np.pi, count, endpoint=False)
    truth = chain(count) / 20 + 300 * np.column_stack([np.sin(circle), np.cos(circle)]) if closed else chain(count)
    survey = Survey(truth, [0, 1] if closed else [0, 1, count - 2, count - 1])
    at = np.arange(1, count + 1 if closed else count - 1)
    survey.angle(at % count, at - 1, (at + 1) % count, 100 * GON * (at == wrong_angle))
    at = at if closed else at[:-1]
    return survey.distance(at % count, (at + 1) % count, 10.0 * (at == wrong_length))


def test_chain_of_ten_kilometres():
    survey = traverse(103)
    assert survey.errors(survey.located()).max() < 0.3


@pytest.mark.parametrize("closed", [False, True])
@pytest.mark.parametrize("blunder", [{"wrong_angle": 4}, {"wrong_angle": 9}, {"wrong_length": 5}])
def test_blunder_in_a_traverse_stays_where_it_was_made(blunder, closed):
    survey = traverse(15, closed, **blunder)
    assert survey.errors(survey.located()).max() < 0.2


def test_wrong_backsight_is_outvoted():
    survey = Survey(chain(6), range(4)).direction(0, [1, 2, 3], np.array([0, 0, 30 * GON])).polar(0, [4, 5])
    assert survey.errors(survey.located()).max() < 0.05


@pytest.mark.parametrize("seed", range(3))
def test_levelling_blunders_move_no_height(seed):
    random, grid = np.random.default_rng(seed), np.arange(400).reshape(20, 20)
    start, end = np.append(grid[:-1], grid[:, :-1]), np.append(grid[1:], grid[:, 1:])
    inner = np.isin(start, grid[1:-1, 1:-1])
    error = inner * (random.random(len(start)) < 0.02) * random.uniform(1, 10, len(start))
    survey = Survey(random.uniform(0, 50, (400, 3)), [0, 399], seed).level(start, end, error)
    heights = survey.located(plane=False, heights=True).coordinates[:, 2]
    assert np.abs(heights - survey.truth[:, 2]).max() < 0.01


def test_it_can_be_cancelled():
    with pytest.raises(CancelledError):
        mesh("polar", 0).located(progress=Progress(cancelled=lambda: True))


def test_two_equal_blunders_do_not_vouch_for_each_other():
    """Two chains are joined by seven rungs. The two most precise are wrong alike, so their loop closes."""
    side = np.arange(7)
    start, end = np.concatenate([side, side[:-1], side[:-1] + 7]), np.concatenate([side + 7, side[1:], side[1:] + 7])
    wrong = np.isin(np.arange(len(start)), [3, 4])
    links = Links(start, end, (end - start) + 10.0 * wrong, np.where((end - start == 7) & ~wrong, 0.2, 0.01))
    assert solve(14, links, SILENT).values == pytest.approx(np.arange(14) - 13)


@pytest.mark.parametrize("seed", range(40))
def test_random_figures_are_located_rightly_or_not_at_all(seed):
    random = np.random.default_rng(seed)
    survey = Survey(random.uniform(0, 1000, (8, 2)), range(3), seed, noise=0)
    for _ in range(random.integers(10, 20)):
        station, back, target = random.choice(8, 3, replace=False)
        kind = random.choice(["direction", "distance", "polar", "angle"])
        getattr(survey, kind)(*((station, back, target) if kind == "angle" else (station, target)))
    result = survey.located()
    errors = np.linalg.norm((result.coordinates - survey.truth)[:, :2], axis=1)
    assert np.nanmax(errors[~result.local[:, 0]]) < 0.01
