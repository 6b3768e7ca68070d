"""The one package that some QGIS installers leave out."""

from __future__ import annotations

from importlib.util import find_spec

from ..core.model.findings import Message


def missing_package() -> Message | None:
    """Return what to install, or None if nothing is missing."""
    if find_spec("scipy"):
        return None
    return Message(
        "NetAdjust needs the Python package scipy, which this QGIS lacks. On Windows, run the OSGeo4W Setup and add "
        "python3-scipy. On Linux, install your system's package python3-scipy. On macOS, install QGIS from qgis.org. "
        "Then start QGIS again."
    )
