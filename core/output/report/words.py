"""What a report calls the fixed words in a result's cells, and its narrow columns."""

from __future__ import annotations

from ...model.findings import Message
from ...observations.catalogue import KINDS, PARAMETERS
from .document import BAD, CAUTION, FAINT

TYPES = {
    **{kind.name: kind.label for kind in KINDS},
    "vector": Message("vector"),
    "position": Message("position"),
    "local_offset": Message("local offset"),
    "area": Message("area"),
    "rest": Message("all others"),
}
STATUSES = {
    "ok": Message("ok"),
    "fixed": Message("fixed"),
    "suspect": Message("suspect"),
    "rejected": Message("rejected"),
    "released": Message("released"),
    "imprecise": Message("imprecise"),
    "uncontrolled": Message("uncontrolled"),
    "undetermined": Message("undetermined"),
    "unused": Message("unused"),
    "disabled": Message("disabled"),
    "located": Message("located"),
    "exceeded": Message("exceeded"),
    "passed": Message("passed"),
    "failed": Message("failed"),
    "none": Message("not possible"),
    "optimistic": Message("optimistic"),
    "pessimistic": Message("pessimistic"),
    "applied": Message("applied"),
    "datum_dependent": Message("depends on the datum"),
    "dependent": Message("dependent"),
    "proposed": Message("proposed"),
    "spare": Message("spare"),
    "significant": Message("significant"),
    "insignificant": Message("insignificant"),
}
MODELS = {"rigid": Message("three-parameter"), "helmert": Message("Helmert"), "affine": Message("affine")}
WORDS = {
    "type": TYPES,
    "status": STATUSES,
    "global": STATUSES,
    "model": MODELS,
    "role": {
        "new": Message("new"),
        "fixed": Message("fixed"),
        "weighted": Message("weighted"),
        "datum": Message("datum"),
        "released": Message("released"),
        "common": Message("common"),
    },
    "component": {
        **dict.fromkeys(("east", "de"), Message("east")),
        **dict.fromkeys(("north", "dn"), Message("north")),
        **dict.fromkeys(("height", "dh"), Message("height")),
        "plane": Message("plane"),
    },
    "kind": {
        **{parameter.name: parameter.label for parameter in PARAMETERS},
        "levelling_loop": Message("levelling loop"),
        "levelling_line": Message("levelling line"),
        "traverse_angle": Message("traverse, angles"),
        "traverse_position": Message("traverse, position"),
    },
    "verdict": {
        "essential": Message("essential"),
        "relevant": Message("relevant"),
        "weak": Message("weak"),
        "independent": Message("independent"),
    },
    "severity": {"error": Message("Error"), "warning": Message("Warning"), "info": Message("Note")},
}
UNITS = {"m2": "m²", "ft2": "ft²", "us-ft2": "us-ft²"}
TONES = {
    **dict.fromkeys(("suspect", "failed", "exceeded", "error"), BAD),
    **dict.fromkeys(("rejected", "released", "imprecise", "undetermined", "optimistic", "warning"), CAUTION),
    **dict.fromkeys(("disabled", "unused", "spare"), FAINT),
}
