"""The styles that depend on the magnification, and the one that is stored with a file."""

from __future__ import annotations

from qgis.core import QgsVectorLayer

from ..layers.crs import Crs
from ..layers.presentation import RANK, Presentation
from ..layers.write import Output

MAGNIFIED = ("ELLIPSES", "RELATIVE_ELLIPSES", "ERROR_FIGURE")


def renew_stored_style(layer: QgsVectorLayer, source: str, output: Output, crs: Crs, run: str) -> None:
    """The style in a file must not state the old magnification to whoever opens it next."""
    if output.style and layer.providerType() == "ogr":
        rank = int(layer.customProperty(RANK, 0))
        Presentation(output.style, output.table.fields, crs, run, rank).store_with_file(source)
