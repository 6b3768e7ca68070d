#!/usr/bin/env bash
# Style, types, import direction and security. Runs every check, and fails if one does. Usage: lint.sh [VENV]
set -uo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
root=$PWD
python=$(cd "${1:-.venv}" && pwd)/bin/python

# mypy and import-linter know a package by its folder's name, and the checkout may have any.
link=$(mktemp -d)
trap 'rm -rf "$link"' EXIT
ln -s "$root" "$link/netadjust"

status=0
"$python" -m ruff check . || status=1
"$python" -m ruff format --check . || status=1
# The QGIS plugin repository runs bandit on what is uploaded.
"$python" tools/make_zip.py --list | grep '\.py$' | xargs "$python" -m bandit --quiet --format custom || status=1

cd "$link"
ln -s "$root/pyproject.toml" .
"$python" -m mypy --cache-dir "$root/.mypy_cache" -p netadjust || status=1
"$python" -c 'from importlinter.cli import lint_imports_command; lint_imports_command()' --no-cache --no-logo || status=1
exit $status
