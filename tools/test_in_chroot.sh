#!/usr/bin/env bash
# Runs the tests on the QGIS of another Debian release, in a chroot that is kept for the next run.
# Usage: test_in_chroot.sh VENV SUITE FOLDER "FURTHER PACKAGES" [PYTEST ARGUMENT...]
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
python=$1/bin/python suite=$2 root=$(realpath -m "$3")
read -ra packages <<<"$(grep -v '^#' tools/packages.txt | xargs) $4"
shift 4

as_root=(env)
((EUID == 0)) || as_root=(sudo)
# Mounts and processes live in namespaces of their own, so they end with the command, however it ends.
isolated=("${as_root[@]}" unshare --mount --pid --fork --kill-child)

inside() {
    "${isolated[@]}" bash -ec '
        mount --bind "$0" "$0"
        mount -t proc proc "$0/proc"
        mount --rbind /dev "$0/dev"
        exec chroot "$0" env -i HOME=/root LANG=C.UTF-8 PATH=/usr/sbin:/usr/bin DEBIAN_FRONTEND=noninteractive "$@"
    ' "$root" "$@"
}

if [[ ! -e $root/netadjust.chroot ]]; then
    if [[ -n $(ls -A "$root" 2>/dev/null) ]]; then
        echo "$root is not a finished chroot of this script. Remove it, or name another folder with CHROOT=." >&2
        exit 1
    fi
    mirror=${MIRROR:-$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | sed -n 1p)}
    if [[ -z $mirror ]]; then
        echo "apt knows no Debian mirror. Run apt-get update, or name one with MIRROR=." >&2
        exit 1
    fi
    "${isolated[@]}" --mount-proc debootstrap --variant=minbase "$suite" "$root" "$mirror"
    "${as_root[@]}" touch "$root/netadjust.chroot"
fi

if ! inside dpkg --status "${packages[@]}" &>/dev/null; then
    inside sh -c 'printf "#!/bin/sh\nexit 101\n" | install /dev/stdin /usr/sbin/policy-rc.d' # start no services
    # The mirror is reached as this system reaches it, such as through a proxy.
    apt-config dump | { grep -E '^Acquire::(https?::|Check-|Retries)' || true; } |
        inside sh -c 'cat >/etc/apt/apt.conf.d/99host'
    inside apt-get update -qq
    inside apt-get install -y -qq --no-install-recommends -o Dpkg::Options::=--force-unsafe-io "${packages[@]}"
fi

# The test tools are pure Python. They are fetched out here, where pip has the user's own configuration.
wheels=$(mktemp -d)
trap 'rm -rf "$wheels"' EXIT
mapfile -t tools < <(grep -E '^(pytest|build|setuptools|wheel)' tools/requirements.txt)
"$python" -m pip download --quiet --disable-pip-version-check --dest "$wheels" "${tools[@]}"

inside sh -c 'rm -rf /netadjust /shared /wheels && mkdir /netadjust /wheels'
tar -C "$wheels" -c . | inside tar -x --no-same-owner -C /wheels
git ls-files -z --cached --others --exclude-standard | tar -c --null --ignore-failed-read -T - |
    inside tar -x --no-same-owner -C /netadjust

shared=${NETADJUST_SHARED:-../shared}
if [[ -d $shared ]]; then
    inside mkdir /shared
    tar -C "$shared" -c . | inside tar -x --no-same-owner -C /shared
fi

inside bash -ec '
    cd /netadjust
    python3 -m venv --system-site-packages /venv
    /venv/bin/pip install --quiet --no-index --no-deps /wheels/*.whl
    /venv/bin/pip install --quiet --no-index --no-deps --no-build-isolation --editable .
    dpkg-query --show qgis python3 python3-numpy python3-scipy python3-pyqt6
    /venv/bin/python -m pytest "$@"
' pytest "$@"
