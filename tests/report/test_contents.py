import csv
import hashlib
import json
import re
import sys

import pytest
from report_page import Page
from shared_data import ROOT
from survey import mesh

from netadjust import api
from netadjust.__main__ import main
from netadjust.core.output.report import composer
from netadjust.core.output.report.number_texts import dms, fixed
from netadjust.core.workflows.adjust import Adjustment

TOWN = [ROOT / "examples" / "town" / name for name in ("points.csv", "observations.csv")]
AWKWARD = ["<script>x</script>", "\"a\" & 'b'", "=1+1", "{{7*7}}{0}", "</svg><b>"]
LOCAL = {"A": (0, 0), "B": (100, 0), "C": (100, 80), "D": (0, 90), "N": (30, 40)}
KNOWN = {"A": (1000.002, 2000), "B": (1000, 1900.003), "C": (1079.999, 1900), "D": (1090, 2000.001)}


@pytest.fixture(scope="module")
def town():
    network = api.read_files(TOWN)
    quantities = api.read_quantities(TOWN[0].with_name("quantities.csv"), network)
    return api.adjust(network, api.Settings(abstracts=True, tolerance_mm=20), quantities=quantities)


def every_kind(town):
    network = api.read_files(TOWN)
    return [
        town,
        api.check(network),
        api.plan(network),
        api.transform(LOCAL, KNOWN, "affine", sigma=3),
        api.series({"1": [1.001, 1.002, 1.004]}),
        api.pairs({"1": (1.203, 1.204), "2": (0.517, 0.519), "3": (2, 2.001)}, sigma=1),
        api.conditions({"1": 60.002, "2": 70.001, "3": 70.0}, '"1" + "2" + "3" = 200', '"1"', unit="gon", sigma=1),
    ]


def test_the_town_has_every_section_with_the_numbers_of_the_result(town):
    page = Page.of(town)
    assert list(page.texts)[1:] == [
        *("settings", "datum", "reductions", "checks", "control", "variance", "coordinates", "precision", "relative"),
        *("parameters", "observations", "quantities", "abstracts", "findings", "excluded", "record"),
    ]
    assert page.facts()["Global test"] == "failed"
    assert page.facts()["[pvv] / its limit (χ²)"].endswith("/ 89.39")  # tables of χ²: 95 %, 69 degrees of freedom
    assert page.facts("settings")["Tolerance for confidence ellipses [mm]"] == "20"
    for printed, point in zip(page.rows("coordinates"), town.points.rows()):
        assert printed["Point"] == point["id"]
        assert [float(printed["East"]), float(printed["North"])] == pytest.approx(
            [point["east"], point["north"]], abs=5e-5
        )
    rows = page.rows("observations")
    assert len(rows) == len(TOWN[1].read_text().splitlines()) - 1
    (suspect,) = [row for row in rows if row["Status"] == "suspect"]
    line = TOWN[1].read_text().splitlines()[int(suspect["Source"].removeprefix("[2] ")) - 1]
    assert line.startswith("distance,103,106,")
    assert float(suspect["Value"]) == float(line.split(",")[3])


def test_checksums_are_those_of_the_files(town):
    listed = {row["Input"]: row["SHA-256"] for row in Page.of(town).rows("record")}
    files = [*TOWN, TOWN[0].with_name("quantities.csv")]
    assert listed == {file.name: hashlib.sha256(file.read_bytes()).hexdigest() for file in files}


def test_no_report_needs_anything_else(town):
    for page in map(Page.of, every_kind(town)):
        assert not page.tags & {"script", "link", "img", "iframe", "object", "image"}
        assert all(value.startswith("#") for name, value in page.attributes if name in ("href", "src"))
        assert not re.search(r"url\(|@import|\bnan\b|\bNone\b(?! is)", page.html)
        assert page.shapes("path")
        assert re.search("[0-9a-f]{64}", page.text("record"))


def test_every_word_goes_through_the_translation(town):
    def blanked(template):
        return " ".join(re.findall(r"\{[^}]*\}", template)) or "§"

    allowed = {
        "csv",
        "points",
        "observations",
        "quantities",
        "source",
        "target",
        "values",
        "pairs",
        "mgon",
        "gon",
        "ppm",
    }
    allowed |= {"Street", "width", "Front", "Corner", "SHA"}
    for result in every_kind(town):
        page = Page.of(result, blanked)
        texts = " ".join(page.text(name) for name in page.texts if name != "findings")
        assert set(re.findall(r"\b[A-Za-z_]{3,}\b", texts)) <= allowed


def test_names_stay_text(tmp_path):
    renamed = dict(zip(("101", "103", "106", "TP1", "215"), AWKWARD))
    markup = "&amp;" if sys.platform == "win32" else "<i>"  # Windows allows no < in the name of a file
    for file in TOWN:
        with file.open() as given, (tmp_path / f"{markup}{file.name}").open("w", encoding="utf-8", newline="") as copy:
            csv.writer(copy).writerows([renamed.get(cell, cell) for cell in row] for row in csv.reader(given))
    page = Page.of(api.adjust(api.read_files(sorted(tmp_path.iterdir())), api.Settings(abstracts=True)))
    assert not page.tags & {"script", "b", "i"}
    assert set(AWKWARD) <= {row["Point"] for row in page.rows("coordinates")}
    assert set(AWKWARD[1:]) <= {label.text for label in page.shapes("text")}
    assert f"{AWKWARD[1]} → {AWKWARD[2]}" in page.text()


def test_a_control_character_leaves_the_drawing_readable():
    page = Page.of(api.transform({**LOCAL, "x\x07y": (60, 20)}, KNOWN))
    assert "x\ufffdy" in {label.text for label in page.shapes("text")}


def test_decisions_and_what_was_left_out_are_listed():
    first = Adjustment.of(api.read_files(TOWN), api.Settings())
    blunder = list(first.result().observations["status"]).index("suspect")
    page = Page.of(first.again(first.switch([blunder], on=False).releasing("TP2")).result())
    assert "103 → 106 was switched off in the review" in page.text("excluded")
    assert "TP2 was released in the review" in page.text("excluded")
    assert [row["Target"] for row in page.rows("excluded") if row.get("Status") == "disabled"] == ["106"]
    assert len(page.rows("record")) == 2


def test_control_of_a_free_network_is_not_called_fixed():
    page = Page.of(mesh().adjust(free=True))
    assert {row["Role"] for row in page.rows("datum")} == {"released"}
    assert "shift east, shift north, rotation" in page.text("datum")


def test_long_tables_are_cut_to_their_worst_rows_and_say_so(town, monkeypatch):
    monkeypatch.setattr(composer, "COMPLETE_UP_TO", 30)
    monkeypatch.setattr(composer, "ROWS_OF_A_CUT", 10)
    page = Page.of(town)
    assert "the worst 10 of 141 rows" in page.text("observations")
    assert "The other 131" in page.text("observations")
    assert len(page.rows("observations")) == 10
    assert page.rows("observations")[0]["Status"] == "suspect"
    assert page.rows("coordinates")[0]["Point"] == "215"


@pytest.mark.parametrize(
    ("degrees", "text"),
    [(12.5824, "12°34'56.64\""), (29.9999999, "30°00'00.00\""), (-0.5, "-0°30'00.00\""), (-1e-9, "0°00'00.00\"")],
)
def test_degrees_minutes_and_seconds(degrees, text):
    assert dms(degrees) == text


def test_angles_follow_the_chosen_unit_and_zero_has_no_sign():
    page = Page.of(mesh().adjust(angles="dms", abstracts=True))
    for section, title in (("observations", "Value"), ("parameters", "Value"), ("abstracts", "Bearing")):
        assert re.fullmatch(r"\d+°\d\d'\d\d\.\d\d\"", next(row[title] for row in page.rows(section) if title in row))
    assert Page.of(api.series({"a": ["12-30-00"] * 2}, unit="dms")).rows("means")[0]["Mean"] == "12°30'00.00\""
    assert fixed(-0.001, 2) == "0.00"


def test_printed_parameters_repeat_the_transformation():
    far = {name: (east + 4_500_000, north + 5_900_000) for name, (east, north) in LOCAL.items()}
    page = Page.of(api.transform(far, KNOWN))
    value = {row["Name"].split("(")[-1].rstrip(")"): float(row["Value"]) for row in page.rows("parameters")}
    east = value["east_0"] + value["m11"] * far["N"][0] + value["m12"] * far["N"][1]
    assert east == pytest.approx(float(page.rows("coordinates")[-1]["East"]), abs=1e-4)


@pytest.mark.parametrize(
    ("command", "title"),
    [(["adjust"], "Network adjustment"), (["adjust", "--plan"], "Network plan"), (["check"], "Network check")],
)
def test_the_command_line_writes_it(tmp_path, command, title):
    report, data = tmp_path / "report.html", tmp_path / "result.json"
    assert main([*command, *map(str, TOWN), "--report", str(report), "--json", str(data)]) == 0
    page = Page(report.read_text(encoding="utf-8"))
    assert title in page.text()
    assert ("abstracts" in page.tables) == (command == ["adjust"])
    assert not json.loads(data.read_bytes())["abstract"]


def test_the_command_line_writes_all_or_nothing(tmp_path):
    points = tmp_path / "points.csv"
    points.write_bytes(TOWN[0].read_bytes())
    arguments = ["adjust", str(points), str(TOWN[1]), "--out", str(tmp_path / "out"), "--report"]
    for report in (points, points / "report.html", tmp_path / "out" / "summary.json"):
        assert main([*arguments, str(report)]) == 1
    assert main([*arguments, str(tmp_path / "report.pdf")]) == 2
    assert list(tmp_path.iterdir()) == [points]
    assert points.read_bytes() == TOWN[0].read_bytes()


def test_the_api_writes_it(town, tmp_path):
    api.write_report(town, tmp_path / "report.html")
    assert str(town.verdict[0]) in Page((tmp_path / "report.html").read_text(encoding="utf-8")).text()
