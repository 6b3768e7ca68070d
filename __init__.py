"""NetAdjust: least-squares adjustment of survey networks. The public Python API is `netadjust.api`."""

from __future__ import annotations

from typing import Any


def classFactory(iface: Any) -> Any:  # noqa: N802 (the name QGIS looks for)
    """Return the plugin. The import is late, so that the command line needs no QGIS."""
    from .plugin.main import NetAdjustPlugin

    return NetAdjustPlugin(iface)
