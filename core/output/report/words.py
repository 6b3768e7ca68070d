"""What a report calls the fixed words in a result's cells, and its narrow columns."""

from __future__ import annotations

from ...model.findings import Message
from ...observations import KINDS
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
        "orientation": Message("orientation"),
        "scale": Message("scale"),
        "constant": Message("additive constant"),
        "refraction": Message("refraction"),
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
# These head their columns. A key below the table gives the full titles.
SYMBOLS = {
    "residual": Message("v"),
    "redundancy": Message("r"),
    "nv": Message("NV"),
    "sv": Message("SV"),
    "mdb": Message("MDB"),
    "effect": Message("EP"),
    "weight": Message("w"),
    "ell_a": Message("a"),
    "ell_b": Message("b"),
    "ell_dir": Message("θ"),
    "conf_a": Message("A"),
    "conf_b": Message("B"),
    "v_along": Message("v along"),
    "v_across": Message("v across"),
    "v_y": Message("v y"),
    "v_x": Message("v x"),
}
# For fields that no layer has.
FURTHER_TITLES = {
    "computed": Message("Computed"),
    "expected": Message("Expected"),
    "readings": Message("Readings"),
    "face_1": Message("Face I"),
    "face_2": Message("Face II"),
    "rounds": Message("Rounds"),
    "s_reading": Message("σ reading"),
    "collim": Message("Collimation"),
    "index": Message("Index error"),
    "omega": Message("[pvv]"),
}
