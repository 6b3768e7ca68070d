"""The zip in a fresh profile, in the real QGIS desktop."""

import os
import re
from pathlib import Path

import pytest
from qgis_desktop import needs_desktop, run_desktop


@pytest.fixture(autouse=True)
def small_pictures():
    """Give the manual's pictures a palette, which makes them a third of the size."""
    yield
    if folder := os.environ.get("NETADJUST_SCREENSHOTS"):
        from PIL import Image

        for path in Path(folder).glob("*.png"):
            picture = Image.open(path)
            if picture.mode != "P":
                picture.convert("RGB").quantize(256, Image.FASTOCTREE, dither=Image.NONE).save(path, optimize=True)


@needs_desktop
def test_the_worked_examples(profile, tmp_path):
    logs = run_desktop(profile, Path(__file__).with_name("worked_examples.py"), tmp_path, (1200, 720))
    for example, verdict in {
        "stations": "PASSED",
        "ties": "tape measure G2 → H3",
        "influence": "It rests most on",
        "parcels": "Area of 17/1",
        "plan": "PLAN IS SOUND",
        "sectors": "From West, the best sight",
    }.items():
        assert verdict in logs[example]


@needs_desktop
def test_first_use(profile, tmp_path):
    seen = run_desktop(profile, Path(__file__).with_name("first_use.py"), tmp_path)
    assert seen["plugin"].startswith(str(profile.plugins))
    assert "distance 103 → 106" in seen["log"]
    assert seen["layers"] == [
        "Adjusted points",
        "Ellipses",
        "Residuals",
        "Findings",
        "Points",
        "Observations",
        "Parcels",
    ]
    assert re.fullmatch(r"Magnified [\d,]+ ×, 95 % confidence", seen["legend"][0])
    assert seen["local grid"] == [False, False, False]


@needs_desktop
def test_office_work(profile, tmp_path):
    seen = run_desktop(profile, Path(__file__).with_name("office_work.py"), tmp_path, (1200, 720))
    assert seen["not in the menu"] == []
    assert seen["drawn"] == [True, "slope_distance", "A", "B", 50.01234, 1, "gon"]
    assert "Instrument model “Total station 1″”" in seen["model"]
    assert "σ of a zenith angle [mgon] = 0.5" in seen["model"]
    assert "MOVED. No feature has become invalid." in seen["apply"]
    assert seen["further"][0] == seen["further"][1]
    assert seen["layers"].index("Changes") < seen["layers"].index("Parcels (moved)") < seen["layers"].index("Parcels")
