"""The half of qgis_strict.py that runs inside QGIS, before any plugin is loaded."""


def note_deprecations():
    import json
    import os
    import warnings
    from pathlib import Path

    import qgis.utils

    kinds = (DeprecationWarning, PendingDeprecationWarning, FutureWarning)
    show = warnings.showwarning

    def note(message, category, file, line, *more):
        kind = next((each for each in kinds if issubclass(category, each)), None)
        if kind is None:
            show(message, category, file, line, *more)
            return
        with Path(os.environ["NETADJUST_DEPRECATIONS"]).open("a", encoding="utf-8") as log:
            log.write(json.dumps([str(message), kind.__name__, file, line]) + "\n")

    warnings.showwarning = note
    qgis.utils.showWarning = note  # which the desktop installs next


note_deprecations()
