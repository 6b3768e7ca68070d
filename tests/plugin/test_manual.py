"""The figures in the manual's worked examples."""

import subprocess
import sys

import pytest
from qgis_layers import SCRATCH, TOWN, Recorder, rows, run

EXAMPLES = TOWN.parent


def files(folder, **names):
    names = {"POINTS": "points", "OBSERVATIONS": "observations", **names}
    return {parameter: str(EXAMPLES / folder / f"{name}.csv") for parameter, name in names.items()}


def says(page, *texts):
    manual = " ".join((EXAMPLES.parent / "docs" / f"{page}.md").read_text(encoding="utf-8").split())
    assert [text for text in texts if text not in manual] == []


def test_the_small_examples_are_what_their_script_writes(tmp_path):
    subprocess.run([sys.executable, EXAMPLES / "simulate_small.py", tmp_path], check=True)
    written = list(tmp_path.glob("*/*.csv"))
    assert len(written) == 4
    assert all(path.read_text() == (EXAMPLES / path.relative_to(tmp_path)).read_text() for path in written)


def test_independent_stations():
    abstract = [row for row in rows(run(**files("stations"), ABSTRACT=SCRATCH)["ABSTRACT"]) if row["id"] == "12"]
    assert len(abstract) == 3
    line = "| {station} | {orient:.4f} | {length:.3f} | {v_along:.1f} | {v_across:.1f} |"
    says("independent-stations", *(line.format(**row) for row in abstract))


def test_cadastral_ties():
    log = Recorder()
    before, after = run(**files("ties"), feedback=log), run(**files("ties"), OUTLIERS=1)
    assert any("G2 → H3 is off by about +71.5 mm" in line for line in log.lines)
    says("cadastral-ties", f"ratio of {before['SIGMA0_RATIO']:.2f}", f"falls to {after['SIGMA0_RATIO']:.2f}", "71.5 mm")


def test_influence(example, project):
    result = run("influence", **example, OUTLIERS=1, QUANTITIES=str(TOWN / "quantities.csv"), INFLUENCE=SCRATCH)
    line = "| {type} | {station} | {target} | {share:.2f} | {loss:.2f} | {verdict} |"
    says("influence", *(line.format(**row) for row in rows(result["INFLUENCE"])[:5]))
    says("influence", "{VALUE:.3f} m with σ = {SIGMA:.2f} mm".format(**result))
    result = run("influence", **example, OUTLIERS=1, PARCELS=project.mapLayersByName("Parcels")[0])
    says("influence", "17/1 has {VALUE:.2f} ± {SIGMA:.2f} m²".format(**result))


def test_planning():
    given = files("plan", OBSERVATIONS="sights", QUANTITIES="quantities")
    (before,) = rows(run("plan", **given, RESULTS=SCRATCH)["RESULTS"])
    candidates = str(EXAMPLES / "plan" / "candidates.csv")
    result = run("plan", **given, CANDIDATES=candidates, RESULTS=SCRATCH, RANKED_CANDIDATES=SCRATCH)
    (after,), ranked = rows(result["RESULTS"]), rows(result["RANKED_CANDIDATES"])
    assert (result["REQUIREMENTS_MET"], result["UNCONTROLLED"]) == (True, 0)
    assert ranked[0]["s_before"] == pytest.approx(before["sigma"])
    sectors = run("bestsights", **given, POINT_ID="West", SIGHT=1)
    says(
        "planning",
        f"known to {after['permitted']:.1f} mm",
        f"gives {before['sigma']:.1f} mm",
        f"proposes {result['PROPOSED']} of the {len(ranked)} candidates",
        f"σ = {after['sigma']:.2f} mm",
        f"{ranked[0]['station']} → {ranked[0]['target']}, lowers σ by {100 * ranked[0]['gain']:.0f} %",
        f"{sectors['BEST_BEARING']:.1f} gon",
        f"variance by {100 * sectors['BEST_GAIN']:.0f} %",
    )
