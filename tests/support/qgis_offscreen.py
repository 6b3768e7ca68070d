"""Without a display, Qt aborts without a word. pytest-qgis starts it before any conftest.py, so this is a plugin."""

import os

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
