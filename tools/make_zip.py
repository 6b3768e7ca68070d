"""Write the zip that QGIS installs. Needs nothing but Python."""

from __future__ import annotations

import argparse
import configparser
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
SHIPPED = (
    *("*.py", "LICENSE", "README.md", "metadata.txt"),
    *("cli/**/*", "core/**/*", "plugin/**/*", "ui/**/*", "i18n/**/*", "models/**/*", "examples/*/*"),
)


def shipped_files() -> list[Path]:
    """Return the plugin's files, relative to the root."""
    found = {path.relative_to(ROOT) for pattern in SHIPPED for path in ROOT.glob(pattern) if path.is_file()}
    return sorted(path for path in found if not any(part.startswith((".", "__pycache__")) for part in path.parts))


def write_zip(folder: Path) -> Path:
    metadata = configparser.ConfigParser()
    metadata.read(ROOT / "metadata.txt", encoding="utf-8")
    folder.mkdir(parents=True, exist_ok=True)
    target = folder / f"netadjust-{metadata['general']['version']}.zip"
    with zipfile.ZipFile(target, "w") as archive:
        for path in shipped_files():
            # No dates or local permissions, so that the same source gives the same zip.
            entry = zipfile.ZipInfo(f"netadjust/{path.as_posix()}")
            entry.external_attr = 0o100644 << 16
            archive.writestr(entry, (ROOT / path).read_bytes(), zipfile.ZIP_DEFLATED)
    return target


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, nargs="?", default=ROOT / "dist")
    parser.add_argument("--list", action="store_true", help="only list the files that the zip would hold")
    arguments = parser.parse_args()
    print(*(shipped_files() if arguments.list else [write_zip(arguments.folder)]), sep="\n")


if __name__ == "__main__":
    main()
