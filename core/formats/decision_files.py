"""The decisions of a review, as text or as a file."""

from __future__ import annotations

import json
import os
from pathlib import Path

from ..model.codes import Code
from ..model.decisions import FORMAT, Decisions
from ..model.findings import Message, failure
from .decoding import load


def read_decisions(path: str | os.PathLike[str]) -> Decisions:
    """Read the file with a review's decisions, or the JSON of a result that was computed with them."""
    file = load(Path(path), None, Path(path).name)
    return parse_decisions(file.text, file.name)


def parse_decisions(text: str, source: str = "") -> Decisions:
    if not text.strip():
        return Decisions()
    try:
        stored = json.loads(text)
        if stored["format"] > FORMAT:
            message = Message("These decisions were made with a later NetAdjust. Update it.")
            raise failure(Code.BAD_DECISIONS, message, source=source)
        if "summary" in stored:  # a result
            return Decisions.from_json(stored["decisions"]) if "decisions" in stored else Decisions()
        return Decisions.from_json(stored)
    except (ValueError, TypeError, LookupError, RecursionError):
        message = Message(
            "The decisions cannot be read. Give the whole text from More › Copy Decisions in the review, unchanged."
        )
        raise failure(Code.BAD_DECISIONS, message, source=source) from None
