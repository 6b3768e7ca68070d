"""The arithmetic checks notice a spoilt computation, and each finding does to the verdict what it declares."""

from dataclasses import replace

import pytest
from survey import found, mesh

from netadjust.api import Finding, Settings, adjust
from netadjust.core.model.findings import Message
from netadjust.core.workflows.adjust import Adjustment


def move_a_point(solution, _monkeypatch):
    solution.state.coordinates[4, 0] += 0.0001


def spoil_a_redundancy_number(solution, _monkeypatch):
    solution.statistics.redundancy[0] += 0.01


def spoil_the_back_substitution(solution, monkeypatch):
    backward = solution.factor.backward
    monkeypatch.setattr(solution.factor, "backward", lambda right: 1.001 * backward(right))


def spoil_the_sum_of_squares(solution, _monkeypatch):
    vars(solution)["omega"] = 1.05 * solution.omega


@pytest.mark.parametrize(
    ("spoil", "name"),
    [
        (move_a_point, "final_check"),
        (spoil_a_redundancy_number, "redundancy_sum"),
        (spoil_the_back_substitution, "sigma_both_ways"),
        (spoil_the_sum_of_squares, "sum_of_squares"),
    ],
)
def test_each_arithmetic_check_can_fail(spoil, name, monkeypatch):
    adjustment = Adjustment.of(mesh(1, 3).network(), Settings())
    assert set(adjustment.result().checks["status"]) == {"passed"}
    spoil(adjustment.outcome.solution, monkeypatch)
    result = adjustment.result()
    assert [row["name"] for row in result.checks.rows() if row["status"] == "failed"] == [name]
    assert [finding.severity for finding in found(result, "check_failed")] == ["error"]
    assert str(result.verdict[0]).startswith("DO NOT USE")


@pytest.mark.parametrize(
    ("code", "severity", "verdict"),
    [
        ("similar_ids", "warning", "PASSED, with warnings to read: 1."),
        ("tolerance_exceeded", "warning", "PASSED, with warnings to read: 1."),
        ("blunder", "warning", "CHECK: the global test passed"),
        ("steep_sights", "warning", "CHECK: the observations fit"),
        ("steep_sights", "info", "PASSED:"),
        ("bad_value", "warning", "CHECK: the observations fit"),
        ("not_yet_declared", "warning", "CHECK: the observations fit"),
    ],
)
def test_a_finding_acts_on_the_verdict_as_declared(code, severity, verdict):
    network = replace(mesh(1, 3).network(), findings=(Finding(code, severity, Message("Something.")),))
    assert str(adjust(network).verdict[0]).startswith(verdict)
