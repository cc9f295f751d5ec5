"""Running other programs, and Pythons that know nothing of the checkout."""

import os
import subprocess
import sys

_NOT_INHERITED = (
    "PYTHONPATH",
    "PYTHONHOME",
    "VIRTUAL_ENV",
    "PYTEST_ADDOPTS",
    "MAKEFLAGS",
    "MAKELEVEL",
    "GIT_DIR",
)


def run(*command, cwd=None, stdin="", **variables):
    """What the program prints. It must succeed. A variable that is None is taken out of its environment."""
    given = {**os.environ, **dict.fromkeys(_NOT_INHERITED), **variables}
    environment = {name: str(value) for name, value in given.items() if value is not None}
    done = subprocess.run(
        list(map(str, command)),
        cwd=cwd,
        env=environment,
        input=stdin,
        text=True,
        capture_output=True,
        timeout=3000,
    )
    assert done.returncode == 0, (
        f"{command} gave {done.returncode}:\n{done.stdout[-9000:]}\n{done.stderr[-3000:]}"
    )
    return done.stdout


def clean_venv(folder, *requirements):
    """The `bin` folder of a new venv that has only these."""
    run(sys.executable, "-m", "venv", folder)
    run(folder / "bin" / "pip", "install", "--quiet", "--no-compile", *requirements, cwd=folder)
    return folder / "bin"
