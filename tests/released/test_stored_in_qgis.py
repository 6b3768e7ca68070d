"""What release 0.1.0 wrote still opens whole in QGIS, and means the same."""

import pytest
from pytest import approx
from qgis.core import QgsProcessingModelAlgorithm, QgsSettings
from qgis_layers import SCRATCH, Recorder, by_id, memory_layer, rows, run
from shared_data import ROOT

from netadjust import api
from netadjust.plugin.instruments.dialog import InstrumentDialog
from netadjust.plugin.instruments.store import save_models, saved_models
from netadjust.tests.released.inputs import FIELD_FILE, NETWORK, OBSERVATIONS, POINTS
from netadjust.tests.released.pins import SAMPLES
from netadjust.tests.released.test_stored import AXES, COARSE, sample

INSTRUMENTS_KEY = "netadjust/instrument_models"


def decided(parameters):
    result = run(**NETWORK, **parameters, ADJUSTED_POINTS=SCRATCH, RESIDUALS=SCRATCH, FINDINGS=SCRATCH)
    names = ("type", "component", "station", "target", "backsight")
    disabled = [row for row in rows(result["RESIDUALS"]) if row["status"] == "disabled"]
    codes = [row["code"] for row in rows(result["FINDINGS"])]
    return {
        "redundancy": result["REDUNDANCY"],
        "sigma0_ratio": round(result["SIGMA0_RATIO"], 7),
        "disabled": sorted(" ".join(row[name] for name in names if row[name]) for row in disabled),
        "findings": sorted(code for code in codes if code.startswith(("switched_", "released", "decision_"))),
        **{
            name: [row[axis] and round(row[axis], 7) for axis in AXES]
            for name, row in by_id(result["ADJUSTED_POINTS"]).items()
            if name in ("C", "W", "N1", "N2")
        },
    }


@pytest.mark.parametrize("case", sample("decisions-1.json"))
def test_decisions_of_format_1_give_the_same_result(provider, case):
    expected = sample("decisions-1.json")[case]
    result = decided(expected.pop("parameters"))
    # A derived row and its source are one measurement, so the source now shows as switched off too.
    sources = {"derived in the plane": ["slope_distance N1 A"], "derived height difference": ["zenith N1 W"]}
    expected["disabled"] = sorted(expected["disabled"] + sources.get(case, []))
    for key, value in expected.items():
        assert result[key] == approx(value, abs=COARSE), key


@pytest.mark.parametrize("change", [("N2", "B"), ("distance", "tape")])
def test_a_decision_of_format_1_on_another_observation_lapses(provider, change):
    text = sample("decisions-1.json")["ordinary row"]["parameters"]["DECISIONS"]
    result = decided({"DECISIONS": text.replace(*change)})
    assert (result["findings"], result["disabled"]) == (["decision_lapsed"], ["distance A N2"])


@pytest.fixture
def settings():
    QgsSettings().remove(INSTRUMENTS_KEY)
    yield QgsSettings()
    QgsSettings().remove(INSTRUMENTS_KEY)


def released_instruments():
    return {name: api.Instrument(**values) for name, values in sample("instruments-1.json")["models"].items()}


def test_instrument_models_of_format_1_are_read_from_the_profile_and_survive_saving(settings):
    settings.setValue(INSTRUMENTS_KEY, (SAMPLES / "instruments-1.json").read_text(encoding="utf-8"))
    assert saved_models() == released_instruments()
    save_models(saved_models())
    assert saved_models() == released_instruments()


def test_instrument_models_of_format_1_are_imported(settings):
    dialog = InstrumentDialog()
    dialog.import_from(SAMPLES / "instruments-1.json")
    dialog.accept()
    assert saved_models() == released_instruments()


def test_an_instrument_model_of_format_1_weights_a_run(provider, settings):
    settings.setValue(INSTRUMENTS_KEY, '{"format": 1, "models": {"Level": {"levelling_mm_per_root_km": 0.3}}}')
    sections = [("height_difference", "A", "B", 3.0, 4000.0), ("height_difference", "B", "C", -5.001, None)]
    levelled = memory_layer("type station target value length", [*sections, ("height_difference", "C", "N1", 4.0, 1e3)])
    result = run(POINTS=POINTS, OBSERVATIONS=levelled, INSTRUMENT="Level", RESIDUALS=SCRATCH)
    assert [row["sigma"] for row in rows(result["RESIDUALS"])][:3] == approx([0.6, 2, 0.3])


def run_model(path, **given):
    import processing

    model = QgsProcessingModelAlgorithm()
    assert model.fromFile(str(path))
    wanted = {each.name(): SCRATCH for each in model.destinationParameterDefinitions()}
    result = processing.run(model, {**given, **wanted}, feedback=Recorder())
    assert all(result[name] is not None for name in wanted)
    return by_id(result["adjust:ADJUSTED_POINTS"])


def field_control():
    return memory_layer("id role", [("S1", "fixed", "POINT(1000 2000)"), ("S2", "fixed", "POINT(1000 2100)")], "Point")


def test_a_saved_model_runs(provider):
    new = run_model(SAMPLES / "fieldtoreport.model3", FIELD_FILE=FIELD_FILE, POINTS=field_control())["P1"]
    assert (new["east"], new["north"]) == approx((1050, 2050), abs=0.001)


def test_the_larger_shipped_model_runs_from_its_file(provider):
    given = {"POINTS": POINTS, "OBSERVATIONS": OBSERVATIONS[0]}
    direct = by_id(run(**given, ADJUSTED_POINTS=SCRATCH)["ADJUSTED_POINTS"])["N2"]
    new = run_model(ROOT / "models" / "freetoconstrained.model3", **given)["N2"]
    assert [new[axis] for axis in AXES] == approx([direct[axis] for axis in AXES], abs=COARSE)


def test_imported_observations_serve_as_input(provider):
    """They were imported in degrees, which the table says itself."""
    imported = str(SAMPLES / "written" / "imported_observations.csv")
    result = run(POINTS=field_control(), OBSERVATIONS=imported, ADJUSTED_POINTS=SCRATCH, RESIDUALS=SCRATCH)
    new = by_id(result["ADJUSTED_POINTS"])["P1"]
    assert (new["east"], new["north"]) == approx((1050, 2050), abs=0.001)
    assert len(rows(result["RESIDUALS"])) == len(rows(imported))
