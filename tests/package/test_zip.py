"""The QGIS plugin repository's rules."""

import configparser
import re
import sys
import zipfile
from pathlib import Path, PurePosixPath

import pytest

from nce_contours import __version__
from support.programs import run
from support.shared import ROOT

REQUIRED = (
    "name",
    "description",
    "about",
    "version",
    "qgisMinimumVersion",
    "author",
    "email",
    "repository",
    "tracker",
)
PROGRAM_ENDINGS = {".pyc", ".pyd", ".so", ".dll", ".dylib", ".exe", ".sh", ".bat", ".whl", ".zip"}


@pytest.fixture(scope="module")
def archive(plugin_zip):
    with zipfile.ZipFile(plugin_zip) as opened:
        yield opened


def test_one_top_folder_under_the_size_limit(plugin_zip, archive):
    assert plugin_zip.name == f"nce_contours-{__version__}.zip"
    assert plugin_zip.stat().st_size < 25_000_000 and archive.testzip() is None
    assert {name.split("/")[0] for name in archive.namelist()} == {"nce_contours"}


def test_no_programs_caches_or_hidden_files(archive):
    for member in archive.infolist():
        path = PurePosixPath(member.filename)
        assert not any(
            part.startswith(".") or part in ("__pycache__", "tests", "tools") for part in path.parts
        ), path
        assert path.suffix not in PROGRAM_ENDINGS and not member.external_attr >> 16 & 0o111, path
        assert not archive.read(member).startswith((b"\x7fELF", b"MZ\x90")), path


def test_all_of_the_source_and_its_data_is_there(archive, repository):
    tracked = run("git", "ls-files", cwd=repository).splitlines()
    for_developers = ("tests/", "tools/", ".", "Makefile", "pyproject.toml")
    shipped = {f"nce_contours/{name}" for name in tracked if not name.startswith(for_developers)}
    assert shipped == set(archive.namelist())


def test_metadata(archive):
    parser = configparser.ConfigParser()
    parser.read_string(archive.read("nce_contours/metadata.txt").decode())
    general = parser["general"]
    assert [key for key in REQUIRED if not general.get(key)] == []
    assert (general["version"], general["qgisMaximumVersion"]) == (__version__, "4.99")
    assert f"nce_contours/{general['icon']}" in archive.namelist()
    assert general["license"] == "GPL-2.0-or-later"
    assert re.search(r"GNU GENERAL PUBLIC LICENSE\s+Version 2", archive.read("nce_contours/LICENSE").decode())


def test_all_data_is_credited(archive):
    credits = archive.read("nce_contours/CREDITS.md").decode()
    for name in archive.namelist():
        path = PurePosixPath(name).relative_to("nce_contours")
        if path.parts[0] == "resources":
            assert f"{path.name}`" in credits or f"`{path.parts[1]}/`" in credits, path


def test_the_same_files_give_the_same_bytes(plugin_zip, tmp_path):
    again = Path(run(sys.executable, ROOT / "tools" / "build_zip.py", tmp_path).strip())
    assert again.read_bytes() == plugin_zip.read_bytes()
