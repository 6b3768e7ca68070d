import json

import numpy as np
import pytest
from dense import dense_adjustment
from simulated_coverage import allowance
from survey import MGON, found, mesh

from netadjust.api import NetAdjustError, Review, Settings
from netadjust.core.model.decisions import Decisions
from netadjust.core.workflows.adjust import Adjustment


def assert_same(result, expected):
    assert result.summary["redundancy"] == expected.summary["redundancy"]
    for table, fields in (("points", ("east", "ell_a")), ("observations", ("residual", "redundancy", "nv"))):
        for field in fields:
            np.testing.assert_allclose(
                getattr(result, table)[field], getattr(expected, table)[field], atol=1e-4, rtol=0
            )
        assert list(getattr(result, table)["status"]) == list(getattr(expected, table)["status"])


@pytest.mark.parametrize("free", [False, True])
@pytest.mark.parametrize(("row", "quick"), [(21, True), (5, True), (-1, False)])
def test_switching_off_equals_disabling_in_the_input(row, quick, free):
    survey = mesh(1)
    survey.correlate(survey.rows[4:8])
    survey.rows[21].value += 0.05
    survey.point("X", 900, 1900)
    survey.sight("P0-0", "X")
    row %= len(survey.rows)
    first = Adjustment.of(survey.network(), Settings(free=free))
    off = first.again(first.switch([row], on=False))
    assert (off.outcome.solution.system is first.outcome.solution.system) == quick
    assert_same(off.again(off.switch([row], on=True)).result(), first.result())
    survey.rows[row].enabled = False
    assert_same(off.result(), survey.adjust(free=free))
    assert found(off.result(), "switched_off")[0].source == f"observations, line {row + 2}"


def test_releasing_control_and_switching_on():
    survey = mesh(2, fixed=4)
    survey.rows[3].enabled = False
    first = Adjustment.of(survey.network(), Settings())
    decisions = first.switch([3], on=True).releasing("P0-0")
    stored = Decisions.from_json(json.loads(json.dumps(decisions.as_json())))
    survey.rows[3].enabled, survey.roles["P0-0"] = True, "new"
    assert_same(first.again(stored).result(), survey.adjust())


def test_switching_a_disabled_row_on_and_off_again_leaves_no_decision():
    survey = mesh(2, 3)
    survey.rows[3].enabled = False
    on = Review(survey.network()).switch_on(3)
    back = on.switch_off(3)
    assert [step.result.observations["status"][3] for step in (on, back)] == ["ok", "disabled"]
    assert (len(on.decisions), len(back.decisions), found(back.result, "switched_off")) == (1, 0, [])


def test_a_step_estimates_the_variance_components_anew():
    """With the σ that it shows, less the allowance, each type's share of vᵀ P v is its share of the redundancy."""
    survey = mesh(6, 3)
    for row in survey.rows:
        row.sigma *= {"direction": 0.6, "distance": 2.0}[row.type]
    result = Review(survey.network(), Settings(apply_variance_components=True)).switch_off(5).result
    survey.rows[5].enabled = False
    for row, sigma in zip(survey.rows, result.observations["sigma"]):
        row.sigma = sigma * {"direction": MGON, "distance": 0.001}[row.type]
    dense = dense_adjustment(survey)
    for kind in ("direction", "distance"):
        own = np.array([row.type == kind for row in dense.rows])
        squares = np.sum((dense.residuals / dense.sigma)[own] ** 2)
        redundancy = dense.redundancy_numbers[own].sum()
        assert squares * allowance(redundancy) ** 2 == pytest.approx(redundancy, rel=3e-3)


def test_a_decision_lapses_when_its_row_is_gone():
    survey = mesh(3)
    decisions = Adjustment.of(survey.network(), Settings()).switch([3], on=False)
    del survey.rows[3]
    result = Adjustment.of(survey.network(), Settings(), decisions=decisions.releasing("P1-1")).result()
    assert "disabled" not in result.observations["status"]
    assert (len(found(result, "decision_lapsed")), found(result, "released")) == (2, [])
    assert json.loads(result.record.decisions)["released"] == ["P1-1"]


@pytest.mark.parametrize("stored", [None, {}, {"format": 2}, {"format": 1, "switched_off": [{}]}])
def test_unreadable_decisions(stored):
    with pytest.raises(ValueError, match=r"\w"):
        Decisions.from_json(stored)


def test_questions_to_a_kept_solution():
    survey = mesh(4, 3)
    adjustment = Adjustment.of(survey.network(), Settings())
    result, everything = adjustment.result(), survey.adjust(abstracts=True)
    abstract, figure = adjustment.abstracts(4)
    assert list(abstract.rows()) == [row for row in everything.abstract.rows() if row["id"] == "P1-1"]
    assert list(figure.rows()) == [row for row in everything.error_figure.rows() if row["id"] == "P1-1"]
    derived = adjustment.between(4, 5, result, leading=5)
    pair = next(row for row in result.relative_ellipses.rows() if (row["station"], row["target"]) == ("P1-1", "P1-2"))
    assert (derived.quantities["value"][0], derived.quantities["s_post"][0]) == pytest.approx(
        (pair["length"], pair["s_along"])
    )
    assert len(derived.influence) == 6


def test_a_job_that_will_not_fit_is_refused_with_the_estimate():
    with pytest.raises(NetAdjustError, match=r"needs about 0\.0\d GB"):
        mesh(5, 30).adjust(memory_limit_gb=0.001)
