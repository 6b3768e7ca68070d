"""Keeps instrument models in the user's QGIS profile, as one JSON text that docs/instruments.md describes."""

from __future__ import annotations

import json
from collections.abc import Mapping
from dataclasses import asdict

from qgis.core import QgsSettings

from ...core.model.codes import Code
from ...core.model.findings import Message, NetAdjustError, failure
from ...core.model.settings import INSTRUMENT_FORMAT, Instrument

KEY = "netadjust/instrument_models"


def saved_models() -> dict[str, Instrument]:
    text = QgsSettings().value(KEY)
    return from_json(str(text), KEY) if text else {}


def save_models(models: Mapping[str, Instrument]) -> None:
    saved_models()  # what this release cannot read, it must not replace
    QgsSettings().setValue(KEY, as_json(models))


def saved_names() -> list[str]:
    """For a list to choose from. Whoever then asks for a model learns what is wrong."""
    try:
        return list(saved_models())
    except NetAdjustError:
        return []


def model_named(name: str) -> Instrument:
    models = saved_models()
    if name not in models:
        message = Message(
            "No instrument model is saved as “{name}”. Saved are: {names}. Create or import it under Vector › "
            "NetAdjust › Instrument Models.",
            name=name,
            names=list(models) or Message("none"),
        )
        raise failure(Code.UNKNOWN_INSTRUMENT, message)
    return models[name]


def as_json(models: Mapping[str, Instrument]) -> str:
    named = {name: asdict(model) for name, model in models.items()}
    return json.dumps({"format": INSTRUMENT_FORMAT, "models": named}, ensure_ascii=False, indent=1)


def from_json(text: str | bytes, source: str) -> dict[str, Instrument]:
    """Return the models in the order of their names. A value that is left out has its default."""
    try:
        stored = json.loads(text)
        if stored["format"] > INSTRUMENT_FORMAT:
            message = Message("These instrument models were saved by a later NetAdjust. Update the plugin.")
            raise failure(Code.BAD_INSTRUMENTS, message, source=source)
        names = sorted(stored["models"], key=str.casefold)
        return {name.strip(): _model(stored["models"][name]) for name in names}
    except (ValueError, TypeError, LookupError, AttributeError, OverflowError, RecursionError):
        message = Message("This does not hold instrument models as NetAdjust saves them. Restore or remove it.")
        raise failure(Code.BAD_INSTRUMENTS, message, source=source) from None


def _model(values: Mapping[str, float]) -> Instrument:
    return Instrument(**{name: float(value) for name, value in values.items()})
