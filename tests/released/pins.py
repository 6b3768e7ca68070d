"""Compares what NetAdjust offers now with what was released.

Each file in surface/ is a description that a test of this folder makes. When releasing, add what is new to them with
`NETADJUST_RECORD=1 pytest tests/released`. A description that breaks its file is not recorded.

The files in samples/ were written by release 0.1.0, or are the input for those. They are never renewed: a new format
gets a sample beside them.
"""

import json
import os
from pathlib import Path

SURFACE, SAMPLES = Path(__file__).with_name("surface"), Path(__file__).with_name("samples")


def hold(name, offered):
    """Fail unless `offered`, a dictionary of entries, keeps all that surface/<name>.json records."""
    path, recording = SURFACE / f"{name}.json", os.environ.get("NETADJUST_RECORD") == "1"
    released = {} if recording and not path.exists() else json.loads(path.read_text(encoding="utf-8"))
    broken = list(breaches(released, offered, name))
    assert not broken, "\n".join(broken)
    if recording:
        lines = [f"{_text(key)}: {_text(offered[key])}" for key in sorted(offered)]
        path.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


def breaches(released, offered, place="", key=""):
    """Yield what a user would miss.

    Dictionaries and sets may grow, and lists at their end. A set is stored as its words. `min` and `max` may widen,
    and what is `required` may only shrink. All else keeps its value and its type.
    """
    if isinstance(released, dict) and isinstance(offered, dict):
        for name, value in released.items():
            if name in offered:
                yield from breaches(value, offered[name], f"{place} > {name}", name)
            else:
                yield f"{place} > {name} is gone"
    elif isinstance(offered, set):
        before = set(released.split())
        for name in sorted(offered - before if key == "required" else before - offered):
            yield f"{place} > {name} is {'new' if key == 'required' else 'gone'}"
    elif not _keeps(released, offered, key):
        yield f"{place} was {_text(released)}, and is {_text(offered)}"


def grouped(kinds):
    """Turn pairs of name and type into the names of each type."""
    groups = {}
    for name, kind in kinds:
        groups.setdefault(kind, set()).add(name)
    return dict(sorted(groups.items()))


def _keeps(released, offered, key):
    if key in ("min", "max"):  # None is no limit
        return offered is None or (
            released is not None and (offered <= released if key == "min" else offered >= released)
        )
    if isinstance(released, list) and isinstance(offered, list):
        offered = offered[: len(released)]
    return _text(released) == _text(offered)


def _text(value):
    return json.dumps(value, ensure_ascii=False, default=lambda words: " ".join(sorted(words)))
