"""Write docs/findings.md from the declarations of the findings."""

from __future__ import annotations

from itertools import groupby
from pathlib import Path

from ..core.model.codes import DECLARED

PAGE = Path(__file__).resolve().parents[1] / "docs" / "findings.md"
INTRODUCTION = """# Findings

Every finding has a `code`, which never changes, and a `severity`. An error means that there is no result, or that it
must not be used. A note (`info`) leaves the verdict alone. The last column says what a warning does to the verdict of a
network: with "None" it is counted, as in "PASSED, with warnings to read".

`make findings` writes this page from `core/model/codes.py`.
"""


def page_text() -> str:
    lines = [INTRODUCTION]
    for area, members in groupby(DECLARED.values(), lambda declared: declared.area):
        lines += [f"## {area}", "", "| Code | Meaning | Effect |", "|---|---|---|"]
        lines += [f"| `{each.code}` | {each.meaning} | {each.effect.value} |" for each in members]
        lines.append("")
    return "\n".join(lines)


if __name__ == "__main__":
    PAGE.write_text(page_text(), encoding="utf-8")
