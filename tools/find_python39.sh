#!/bin/bash
# Prints the path of a Python 3.9: OLD_PYTHON, one on the PATH, or pyenv's, which is built if need be.
set -euo pipefail
pyenv_root=${PYENV_ROOT:-$HOME/.pyenv}

print_if_found() {
    for python in "${OLD_PYTHON:-}" python3.9 "$pyenv_root"/versions/3.9*/bin/python; do
        if "$python" -c 'import sys; assert sys.version_info[:2] == (3, 9); print(sys.executable)' 2>/dev/null; then
            exit 0
        fi
    done
}

print_if_found
if pyenv=$(PATH=$PATH:$pyenv_root/bin command -v pyenv); then
    "$(dirname "$0")/install.sh" python >&2
    "$pyenv" install --skip-existing 3.9 >&2
    print_if_found
fi
echo "Python 3.9 was not found. Install it or pyenv, or set OLD_PYTHON to its path." >&2
exit 1
