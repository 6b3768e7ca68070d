"""Bring the catalogues in i18n/ up to date: add new texts with an empty translation, and drop those no longer used."""

from __future__ import annotations

import ast
import json
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
SOURCES = ("*.py", "cli/*.py", "core/**/*.py", "plugin/**/*.py", "ui/**/*.py")


def message_calls() -> list[tuple[Path, ast.Call]]:
    return [
        (path, node)
        for pattern in SOURCES
        for path in sorted(ROOT.glob(pattern))
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Call) and getattr(node.func, "id", None) == "Message"
    ]


def templates() -> list[str]:
    """Return the text of every Message, file by file, so that a translator has its neighbours for context."""
    calls = sorted(message_calls(), key=lambda call: (call[0], call[1].lineno, call[1].col_offset))
    literals = (node.args[0] for _, node in calls)
    return list(dict.fromkeys(str(literal.value) for literal in literals if isinstance(literal, ast.Constant)))


def main() -> None:
    used = templates()
    for path in sorted((ROOT / "i18n").glob("*.json")):
        known = json.loads(path.read_text(encoding="utf-8"))
        catalogue = {template: known.get(template, "") for template in used}
        path.write_text(json.dumps(catalogue, ensure_ascii=False, indent=1) + "\n", encoding="utf-8")
        print(f"{path.name}: {list(catalogue.values()).count('')} of {len(used)} texts lack a translation")


if __name__ == "__main__":
    main()
