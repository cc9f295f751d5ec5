#!/bin/bash
# Installs the Debian or Ubuntu packages that are missing for a job: install.sh run|test|chroot|python
set -euo pipefail

run=(qgis python3-qgis python3-gdal python3-numpy python3-scipy python3-shapely python3-pyproj python3-matplotlib
    fonts-dejavu-core)
# In a venv, Debian's pyproj finds its data only by way of proj-bin.
test=("${run[@]}" proj-bin gdal-bin python3-venv git xvfb xauth xdotool openbox poppler-utils ca-certificates
    curl)
chroot=(debootstrap debian-archive-keyring util-linux git)
python=(build-essential curl libbz2-dev libffi-dev liblzma-dev libsqlite3-dev libssl-dev zlib1g-dev)
declare -n wanted=$1

if ! command -v apt-get >/dev/null; then
    echo "This is not Debian or Ubuntu, so nothing was installed. Needed: ${wanted[*]}" >&2
    exit 0
fi

missing=()
for package in "${wanted[@]}"; do
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] || missing+=("$package")
done
((${#missing[@]})) || exit 0

echo "Installing ${missing[*]}"
as_root=()
((EUID == 0)) || as_root=(sudo)
apt=("${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300 -o Acquire::Retries=3)
# One unreachable third-party source fails the update, though the lists that matter have come.
"${apt[@]}" update || echo "Some package lists could not be updated; going on with the rest." >&2
"${apt[@]}" install -y --no-install-recommends -o Dpkg::Use-Pty=0 "${missing[@]}" >/dev/null
