#!/bin/bash
# Makes .venv: the system's Python, which sees QGIS, with the development tools and this project on its path.
set -euo pipefail
cd "$(dirname "$0")/.."
python=${1:-/usr/bin/python3}

# A venv holds absolute paths, so one that was moved or whose Python changed is made anew.
stamp="$PWD $("$python" --version) $(cksum <tools/requirements.txt)"
[[ $(cat .venv/stamp 2>/dev/null) != "$stamp" ]] || exit 0

echo "Making .venv"
"$python" -m venv --clear --system-site-packages .venv
.venv/bin/python -m pip install --quiet --ignore-installed --requirement tools/requirements.txt
# The checkout is the package, whatever its folder is called.
mkdir .venv/link
ln -s ../.. .venv/link/nce_contours
echo "$PWD/.venv/link" >"$(.venv/bin/python -c 'import sysconfig; print(sysconfig.get_path("purelib"))')/nce_contours.pth"
echo "$stamp" >.venv/stamp
