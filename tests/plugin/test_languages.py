"""The plugin speaks the language of QGIS."""

from pathlib import Path

from qgis_desktop import needs_desktop, run_desktop


@needs_desktop
def test_a_german_qgis_gets_a_german_plugin(profile, tmp_path):
    for settings in profile.folder.glob("profiles/default/QGIS/*.ini"):
        with settings.open("a", encoding="utf-8") as file:
            file.write("\n[locale]\noverrideFlag=true\nuserLocale=de\nglobalLocale=de_DE\n")
    seen = run_desktop(profile, Path(__file__).with_name("in_german.py"), tmp_path)
    assert seen["menu"] == "Netz ausgleichen…"
    assert "Strecke 103 → 106 weicht um etwa" in seen["log"]
    assert seen["layers"][:4] == ["Ausgeglichene Punkte", "Ellipsen", "Verbesserungen", "Befunde"]
    assert "Verdächtig" in seen["legend"]
    assert (seen["aliases"]["nv"], seen["aliases"]["redundancy"]) == ("Normierte Verbesserung", "Redundanzanteil")
    assert seen["room after status"] >= 0
    assert seen["button"] == "Deaktivieren"
    assert seen["verdicts"] == ["NICHT BESTANDEN", "BESTANDEN"]
