"""The QGIS plugin: its Processing provider, and the way between layers and the core."""
