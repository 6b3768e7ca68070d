"""Translations: one JSON file for each language in i18n/, from English templates to translated ones."""

from __future__ import annotations

import json
from functools import cache
from pathlib import Path
from typing import Callable

CATALOGUES = Path(__file__).resolve().parents[2] / "i18n"
LANGUAGES = ("en", "de", "fr")


@cache
def translator(language: str) -> Callable[[str], str]:
    """Take a code such as "de" or "fr_CH". A language or a text without a translation stays English."""
    code = language[:2].lower()
    if code not in LANGUAGES[1:]:
        return str
    catalogue: dict[str, str] = json.loads((CATALOGUES / f"{code}.json").read_text(encoding="utf-8"))
    return lambda template: catalogue.get(template) or template
