"""Instrument models saved by name."""

import json
from dataclasses import asdict
from pathlib import Path

import pytest
from qgis.core import QgsApplication, QgsProcessingException, QgsSettings
from qgis_layers import Recorder, run

from netadjust.core.model.findings import NetAdjustError
from netadjust.core.model.settings import Instrument
from netadjust.plugin.instruments.dialog import InstrumentDialog
from netadjust.plugin.instruments.store import KEY, save_models, saved_models

RELEASED = Path(__file__).with_name("samples") / "instruments-format-1.json"  # never change this file
NAME, MODEL = "Tachymeter 1″ / <Büro>", Instrument(0.3, 0.4, 0.2, 1, 1.5, 0.6, 0.7, 8, 15, 5, 6)


@pytest.fixture(autouse=True)
def no_saved_models():
    QgsSettings().remove(KEY)
    yield
    QgsSettings().remove(KEY)


def test_the_released_format_is_read_and_written_as_the_present_one():
    QgsSettings().setValue("netadjust/instrument_models", RELEASED.read_text(encoding="utf-8"))
    assert saved_models() == {NAME: MODEL}
    save_models(saved_models())
    released = json.loads(RELEASED.read_bytes())["models"][NAME]
    assert json.loads(QgsSettings().value(KEY)) == {"format": 2, "models": {NAME: {**released, "height_mm": 0}}}


@pytest.mark.parametrize(
    "text",
    [
        '{"format": 3, "models": {}}',
        '{"format": 1, "models": {"a": {"distance_mm": -1}}}',
        '{"format": 1, "models": {"a": {"distance_mm": NaN}}}',
        '{"format": 1, "models": {"a": {"distance": 1}}}',
        '{"format": 1, "models": ["a"]}',
        "[]",
        '{"format": 1, "mod',
    ],
)
def test_what_cannot_be_read_is_kept_and_stops_only_runs_that_need_it(example, text):
    QgsSettings().setValue(KEY, text)
    with pytest.raises(NetAdjustError):
        save_models({})
    assert QgsSettings().value(KEY) == text
    with pytest.raises(QgsProcessingException):
        run(**example, INSTRUMENT="a")
    assert run(**example)["OUTLIERS"] == 1


def test_a_name_stands_for_its_values(example):
    save_models({"Another": Instrument(), NAME: MODEL})
    log, entered = Recorder(), {name.upper(): value for name, value in asdict(MODEL).items()}
    by_name = run(**example, INSTRUMENT=NAME, TAPE_MM=3, feedback=log)
    assert by_name["SIGMA0_RATIO"] == run(**example, **entered)["SIGMA0_RATIO"] != run(**example)["SIGMA0_RATIO"]
    assert log.lines[0].startswith(f"Instrument model “{NAME}”: σ of a direction [mgon] = 0.3, ")
    assert "replaces what was entered for: σ of a tape measure" in log.lines[1]
    with pytest.raises(QgsProcessingException, match=r"saved as “Level”\. Saved are: Another, Tachymeter"):
        run(**example, INSTRUMENT="Level")


@pytest.mark.parametrize("name", ["adjust", "check", "plan", "importfield", "fieldtoreport", "freetoconstrained"])
def test_dialogs_offer_the_names(name):
    save_models({NAME: MODEL})
    algorithm = QgsApplication.processingRegistry().createAlgorithmById(f"netadjust:{name}")
    assert algorithm.parameterDefinition("INSTRUMENT").metadata()["widget_wrapper"]["value_hints"] == [NAME]


def test_the_dialog(tmp_path):
    save_models({"Old": Instrument(), "Precise": Instrument(direction_mgon=0.15432)})
    dialog = InstrumentDialog()
    dialog.delete_model()
    dialog.import_from(RELEASED)
    dialog.import_from(RELEASED)
    dialog.add_model()
    dialog.values["distance_mm"].setValue(0.6)
    dialog.name.textEdited.emit("Precise")
    dialog.accept()
    assert (dialog.notice.text(), list(saved_models())) == ("Give each model a name of its own.", ["Old", "Precise"])
    dialog.name.textEdited.emit(" Short sights ")
    dialog.accept()
    assert saved_models() == {
        "Precise": Instrument(direction_mgon=0.15432),
        "Short sights": Instrument(**{**asdict(MODEL), "distance_mm": 0.6}),
        NAME: MODEL,
    }
    dialog.export_to(tmp_path / "shared.json")
    assert len(json.loads((tmp_path / "shared.json").read_bytes())["models"]) == 3
