#!/usr/bin/env bash
# Installs what is missing of QGIS and the development tools, on Debian or Ubuntu. Usage: setup.sh [VENV [PACKAGE...]]
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
venv=${1:-.venv}

mapfile -t packages < <(grep -v '^#' tools/packages.txt)
packages+=("${@:2}")

if ! command -v apt-get >/dev/null; then
    echo "This set-up needs Debian or Ubuntu. For other systems, see docs/development.md." >&2
    exit 1
fi

missing=()
for package in "${packages[@]}"; do
    [[ $(dpkg-query -W -f='${db:Status-Status}' "$package" 2>/dev/null) == installed ]] || missing+=("$package")
done
if ((${#missing[@]})); then
    echo "Installing ${missing[*]}"
    as_root=(env DEBIAN_FRONTEND=noninteractive)
    ((EUID == 0)) || as_root=(sudo "${as_root[@]}")
    if [[ ${missing[*]} == *postgresql* ]]; then
        # The tests start a server of their own, so the package need not leave one running.
        no_server=/etc/postgresql-common/createcluster.d/netadjust.conf
        trap '"${as_root[@]}" rm -f "$no_server"' EXIT
        "${as_root[@]}" mkdir -p "${no_server%/*}"
        echo "create_main_cluster = false" | "${as_root[@]}" tee "$no_server" >/dev/null
    fi
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" apt-get install -y -qq --no-install-recommends "${missing[@]}"
fi

# PyQGIS belongs to the system's Python, which need not be the first on PATH.
"$venv/bin/python" -m pip --version &>/dev/null || /usr/bin/python3 -m venv --system-site-packages "$venv"

# The stamp holds this checkout's path, so a venv that served another checkout is pointed here again.
stamp=$(pwd -P; cat pyproject.toml tools/requirements.txt | sha256sum)
if [[ $(cat "$venv/netadjust.stamp" 2>/dev/null) != "$stamp" ]]; then
    pip=("$venv/bin/python" -m pip install --quiet --disable-pip-version-check)
    "${pip[@]}" --requirement tools/requirements.txt
    "${pip[@]}" --no-deps --no-build-isolation --editable .
    echo "$stamp" >"$venv/netadjust.stamp"
fi
