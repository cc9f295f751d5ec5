"""The command line as pip installs it, with the newest libraries and neither QGIS nor GDAL's bindings."""

import json
import re
import shutil
import sys
import zipfile

import pytest

from nce_contours import __version__
from support.programs import clean_venv, run
from support.shared import SHARED


@pytest.fixture(scope="module")
def wheel(repository, tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    run("git", "clone", repository, folder / "source")
    run(
        sys.executable, "-m", "pip", "wheel", "--quiet", "--no-deps", "--wheel-dir", folder, folder / "source"
    )
    return folder / f"nce_contours-{__version__}-py3-none-any.whl"


@pytest.fixture(scope="module")
def installed(wheel, tmp_path_factory):
    folder = tmp_path_factory.mktemp("venv")
    yield clean_venv(folder, wheel)
    shutil.rmtree(folder)


def check_demo(programs, folder):
    answer = json.loads(run(programs / "nce-contours", "demo", "--json", "--export", "demo.shp", cwd=folder))
    assert answer["format"] == 1 and answer["separations"]
    assert {overlap["verdict"] for overlap in answer["overlaps"]} >= {"pass", "fail"}
    assert (folder / "demo.shp").stat().st_size > 5000
    assert __version__ in run(programs / "python", "-m", "nce_contours", "--version", cwd=folder)


def test_the_wheel_holds_the_whole_engine(wheel, repository):
    tracked = run("git", "ls-files", "core", "cli", "resources", "__init__.py", "__main__.py", cwd=repository)
    with zipfile.ZipFile(wheel) as archive:
        assert {f"nce_contours/{name}" for name in tracked.splitlines()} <= set(archive.namelist())


def test_the_wheel_gives_a_working_command(installed, tmp_path):
    check_demo(installed, tmp_path)


def test_a_git_url_gives_a_working_command(repository, tmp_path):
    check_demo(clean_venv(tmp_path / "venv", f"git+{repository.as_uri()}"), tmp_path)
    shutil.rmtree(tmp_path / "venv")


def test_the_engines_tests_pass_with_the_newest_libraries(installed, repository, tmp_path):
    run(
        installed / "pip",
        "install",
        "--quiet",
        "--constraint",
        "tools/requirements.txt",
        "pytest",
        "hypothesis",
        cwd=repository,
    )
    facts = (
        "import importlib.util as u, nce_contours, numpy, shapely;"
        "print(nce_contours.__file__, numpy.__version__, shapely.__version__, *map(u.find_spec, ['osgeo', 'qgis']))"
    )
    where, numpy, shapely, *absent = run(installed / "python", "-c", facts, cwd=tmp_path).split()
    assert where.startswith(str(installed.parent)) and absent == ["None", "None"]
    assert int(numpy.split(".")[0]) >= 2 and int(shapely.split(".")[0]) >= 2
    run("git", "clone", repository, tmp_path / "clone")
    command = (installed / "pytest", "--quiet", "--tb=short", "tests/core", "tests/cli")
    report = run(*command, cwd=tmp_path / "clone", NCE_SHARED=SHARED.resolve())
    assert int(re.findall(r"(\d+) passed", report)[-1]) > 300
