"""The engine. It imports neither QGIS nor Qt; lengths are metres and angles radians throughout."""
