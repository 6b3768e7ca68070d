"""The whole loop, with the zip in a fresh profile of the real QGIS desktop."""

import os
import re
from pathlib import Path

from qgis_desktop import needs_desktop, run_desktop

from netadjust.tools.make_zip import write_zip
from netadjust.tools.qgis_profile import Profile


@needs_desktop
def test_the_whole_loop(tmp_path):
    seen = run_desktop(
        Profile(tmp_path / "qgis", write_zip(tmp_path)), Path(__file__).with_name("whole_loop.py"), tmp_path
    )
    assert seen["first verdict"].startswith("FAILED")
    assert seen["worst"] == ["distance", "103", "106"]  # what examples/simulate_town.py planted
    assert (seen["selected"], seen["zoomed"]) == ([["103", "106"]], True)
    assert seen["second verdict"].startswith("PASSED")
    assert (seen["before"][0], seen["now"][0]) == ("failed", "passed")
    assert (seen["same layers"], seen["input"]) == (True, [1])
    assert "Switched off" in seen["legend"]
    assert seen["abstract"] == ["Point 103", 4]
    assert seen["lit"] == 11
    assert re.fullmatch(r"Magnified 5,?000 ×, 95 % confidence", seen["ellipses"][0])
    assert "PASSED" in seen["report"]
    assert "The distance 103 → 106 was switched off in the review." in seen["report"]
    assert seen["repeated"] == [True, True, True]
    assert seen["left over"] == [0, 0]
    assert seen["reloaded"] == [True, seen["second verdict"], ""]
    assert seen["undone"] == seen["first verdict"]
    assert seen["cleared"] == [True, False]
    tutorial = " ".join((Path(__file__).parents[2] / "docs" / "tutorial.md").read_text(encoding="utf-8").split())
    for figure in (seen["before"][1], seen["now"][1], seen["distance"].splitlines()[0].partition(": ")[2]):
        assert figure in tutorial
    if folder := os.environ.get("NETADJUST_SCREENSHOTS"):
        from PIL import Image

        for path in Path(folder).glob("review*.png"):
            Image.open(path).convert("RGB").quantize(256, Image.FASTOCTREE, dither=Image.NONE).save(path, optimize=True)
