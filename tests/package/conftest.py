import shutil
import sys
from pathlib import Path

import pytest

from support.programs import run
from support.shared import ROOT


@pytest.fixture(scope="session")
def repository(tmp_path_factory):
    """A git repository of the work tree as it stands, committed or not."""
    folder = tmp_path_factory.mktemp("some-other-name")
    names = run("git", "ls-files", "-z", "--cached", "--others", "--exclude-standard", cwd=ROOT).split("\0")
    for name in names:
        if (ROOT / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, folder / name)
    author = ("-c", "user.name=Test", "-c", "user.email=test@example.org", "-c", "commit.gpgsign=false")
    for command in (("init",), ("add", "."), (*author, "commit", "-m", "The work tree")):
        run("git", *command, cwd=folder)
    return folder


@pytest.fixture(scope="session")
def plugin_zip(tmp_path_factory):
    return Path(run(sys.executable, ROOT / "tools" / "build_zip.py", tmp_path_factory.mktemp("dist")).strip())
