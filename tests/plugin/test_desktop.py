"""The zip in a fresh profile, in the real QGIS desktop."""

import re
from pathlib import Path

from qgis_desktop import needs_desktop, run_desktop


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
