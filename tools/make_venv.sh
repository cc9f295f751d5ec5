#!/bin/bash
# Makes a venv with this project on its path: make_venv.sh PYTHON FOLDER REQUIREMENTS [OPTION OF VENV...]
set -euo pipefail
cd "$(dirname "$0")/.."
python=$1 venv=$2 requirements=$3
shift 3

# A venv holds absolute paths, so one that was moved or whose Python changed is made anew.
stamp="$PWD $("$python" --version) $(cksum <"$requirements")"
[[ $(cat "$venv"/stamp 2>/dev/null) != "$stamp" ]] || exit 0

echo "Making $venv"
"$python" -m venv --clear "$@" "$venv"
"$venv"/bin/python -m pip install --quiet --ignore-installed --requirement "$requirements"
# The checkout is the package, whatever its folder is called.
mkdir "$venv"/link
ln -s ../.. "$venv"/link/nce_contours
echo "$PWD/$venv/link" >"$("$venv"/bin/python -c 'import sysconfig; print(sysconfig.get_path("purelib"))')/nce_contours.pth"
echo "$stamp" >"$venv"/stamp
