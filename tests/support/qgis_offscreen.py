import os

# Without a display, Qt aborts without a word.
os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
