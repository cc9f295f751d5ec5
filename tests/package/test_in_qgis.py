"""Each way of getting the plugin into the real QGIS application."""

import os
from pathlib import Path

import pytest

from nce_contours.core.data.demo import DEMO_SITES, demo_inputs
from nce_contours.core.engine import run_study
from support.programs import run
from support.qgis_launcher import run_scenario
from support.shared import ROOT

SCENARIO = Path(__file__).with_name("installed_study.py")
PLUGINS = "profiles/default/python/plugins"


@pytest.fixture(scope="module")
def demo():
    return run_study(next(iter(DEMO_SITES.values())), demo_inputs())


def check(seen, demo, folder):
    assert (seen["verdict"], seen["reason"]) == (demo.verdict.value, demo.reason)
    assert seen["layers"] >= 4 and seen["algorithms"] >= 7
    assert os.path.realpath(seen["folder"]) == str(folder)


def test_the_zip_in_an_empty_profile(plugin_zip, demo, tmp_path):
    seen = run_scenario(SCENARIO, tmp_path, {"name": "nce_contours", "zip_path": plugin_zip}, plugin=None)
    assert not seen["had_plugin"]
    check(seen, demo, tmp_path / PLUGINS / "nce_contours")


@pytest.mark.parametrize("name", ["nce_contours", "nce-contours-main"])
def test_a_clone_in_the_plugins_folder(repository, demo, tmp_path, name):
    run("git", "clone", repository, tmp_path / PLUGINS / name)
    check(run_scenario(SCENARIO, tmp_path, {"name": name}, plugin=None), demo, tmp_path / PLUGINS / name)


def test_make_run_with_no_display(demo, tmp_path):
    folders = {"NCE_PROFILES": tmp_path / "qgis", "NCE_OUTPUT": tmp_path}
    printed = run("make", "run", cwd=ROOT, DISPLAY=None, WAYLAND_DISPLAY=None, **folders)
    assert demo.reason in " ".join(printed.split())
    assert all((tmp_path / f"demo.{ending}").stat().st_size for ending in ("shp", "dbf", "prj", "cpg"))
    assert (tmp_path / "demo_map.png").stat().st_size > 50_000
