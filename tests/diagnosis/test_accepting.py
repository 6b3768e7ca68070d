"""A remedy is a guess until a person accepts it, and then a decision like any other."""

import json

import field_work as work
import numpy as np
import pytest
from field_work import RingTraverse, has_passed, wrong_points
from survey import found

from netadjust.__main__ import main
from netadjust.api import Decisions, NetAdjustError, Review, Settings, adjust, export_gama, read_files, write_report

SURE = [
    *(work.instrument_height, work.target_height, work.prism_all_day, work.off_centre, work.swapped_targets),
    *(work.wrong_target, work.wrong_station, work.control_mistyped, work.other_face),
]


def accepted(network, settings):
    review = Review(network, settings)
    return review.accept(next(finding for finding in review.result.findings if finding.remedy))


@pytest.mark.parametrize("method", ["report", "snoop"])
@pytest.mark.parametrize("mistake", SURE, ids=lambda mistake: mistake.__name__)
def test_once_accepted_it_passes_and_repeats(mistake, method):
    job, settings = RingTraverse(30), Settings(outliers=method)
    mistake(job)
    review = accepted(job.network(), settings)
    assert has_passed(review.result)
    assert not wrong_points(job, review.result)
    stored = Decisions.from_json(json.loads(review.decisions.as_text()))
    again = adjust(job.network(), settings, decisions=stored)
    assert has_passed(again)
    np.testing.assert_allclose(again.points["east"], review.result.points["east"], rtol=0, atol=1e-5)


def test_the_input_is_not_changed():
    job = RingTraverse(31)
    work.wrong_station(job)
    work.name_reused(job)
    network = job.network()
    adjust(network, Settings(outliers="snoop"))
    fresh = job.network()
    assert network.points.ids == fresh.points.ids
    for name in ("station", "target", "set", "value"):
        assert np.array_equal(getattr(network.observations, name), getattr(fresh.observations, name))


def test_accepting_leaves_doubtful_side_shots_suspect():
    job = RingTraverse(32)
    work.add(work.joined(job.sights("T3")[5:]), 0.004, "direction")
    review = accepted(job.network(), Settings())
    assert [set(each.points) for each in found(review.result, "suspect_points")] == [{"x3", "y3", "z3"}]
    assert not has_passed(review.result)
    rows = np.flatnonzero(np.isin(review.result.observations["target"], ["x3", "y3", "z3"]))
    assert has_passed(review.switch_off(*rows.tolist()).result)


def test_a_remedy_finds_its_rows_after_others_are_inserted():
    job = RingTraverse(33)
    work.instrument_height(job)
    decisions = accepted(job.network(), Settings()).decisions
    job.rows.insert(0, job.observe("slope_distance", "K1", "K2"))
    job.rows.pop()
    result = adjust(job.network(), decisions=decisions)
    assert has_passed(result)
    assert len(found(result, "remedy_accepted")) == 1


@pytest.mark.parametrize("change", ["first row gone", "middle row gone", "name corrected", "unknown cause"])
def test_a_remedy_lapses_with_its_rows(change):
    job, right = RingTraverse(34), RingTraverse(34)
    _, name = work.wrong_station(job)
    decisions = accepted(job.network(), Settings()).decisions
    if change == "unknown cause":
        job, decisions = right, Decisions(accepted=(decisions.accepted[0]._replace(cause="gremlins"),))
    elif change == "name corrected":
        job = right
    else:
        del job.rows[job.index(job.at(name)[0 if "first" in change else 9])]
    result = adjust(job.network(), Settings(outliers="snoop"), decisions=decisions)
    assert found(result, "decision_lapsed")
    assert not found(result, "remedy_accepted")
    assert str(result.verdict[0]).startswith("CHECK")


def test_a_remedy_whose_evidence_is_switched_off_does_not_pass():
    job = RingTraverse(35)
    _, station = work.instrument_height(job)
    review = accepted(job.network(), Settings())
    table = review.result.observations
    result = review.switch_off(
        *np.flatnonzero((table["target"] == station) & (table["type"] != "direction")).tolist()
    ).result
    assert not (has_passed(result) and wrong_points(job, result))


def test_a_finding_without_a_remedy_cannot_be_accepted():
    job = RingTraverse(36)
    work.prism_all_day(job)
    review = Review(job.network())
    with pytest.raises(NetAdjustError, match="no remedy"):
        review.accept(*found(review.result, "global_test_failed"))


def test_the_report_lists_it_among_the_decisions(tmp_path):
    job = RingTraverse(37)
    _, station = work.instrument_height(job)
    write_report(accepted(job.network(), Settings()).result, tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert f"The instrument height at {station}" in page[page.index("Decisions of the review") :]


@pytest.mark.parametrize("mistake", [work.instrument_height, work.off_centre, work.wrong_station])
def test_an_export_has_the_corrected_values(tmp_path, mistake):
    job = RingTraverse(38)
    mistake(job)
    review = accepted(job.network(), Settings())
    export_gama(job.network(), tmp_path / "job.gkf", decisions=review.decisions)
    again = adjust(read_files([tmp_path / "job.gkf"]))
    assert has_passed(again)
    assert not wrong_points(job, again)


def test_on_the_command_line(tmp_path, capsys):
    job = RingTraverse(39)
    _, station = work.instrument_height(job)
    work.as_field_book(job, tmp_path)
    command = ["adjust", str(tmp_path / "control.csv"), str(tmp_path / "book.csv")]
    assert main(command) == 0
    assert f"--accept instrument_height:{station}" in capsys.readouterr().out
    assert main([*command, "--accept", "instrument_height:K1"]) == 1
    assert "No finding proposes" in capsys.readouterr().err
    assert main([*command, "--accept", f"instrument_height:{station}", "--json", str(tmp_path / "first.json")]) == 0
    assert main([*command, "--decisions", str(tmp_path / "first.json"), "--json", str(tmp_path / "second.json")]) == 0
    first, second = (
        json.loads((tmp_path / f"{name}.json").read_text(encoding="utf-8")) for name in ("first", "second")
    )
    assert first["verdict"][0].startswith("PASSED")
    assert (second["verdict"], second["decisions"]) == (first["verdict"], first["decisions"])
