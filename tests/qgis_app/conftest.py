"""Tests here need QGIS. Without it they are skipped, or fail under CI."""

import importlib.util
import os

import pytest

from support.qgis_launcher import run_scenario

HAS_QGIS = importlib.util.find_spec("qgis") is not None
if not HAS_QGIS and os.environ.get("CI") != "true":
    collect_ignore_glob = ["*.py"]

_applications = []  # QGIS crashes if its application is collected before its layers are


@pytest.fixture(scope="session")
def qgis_application(tmp_path_factory):
    """An offscreen QgsApplication in a profile of its own."""
    from qgis.core import QgsApplication
    from qgis.PyQt.QtCore import QSettings

    profile = str(tmp_path_factory.mktemp("profile"))
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("QT_QPA_PLATFORM", "offscreen")
        patch.setenv("QGIS_CUSTOM_CONFIG_PATH", profile)
        QSettings.setDefaultFormat(QSettings.Format.IniFormat)
        QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, profile)
        QgsApplication.setOrganizationName("QGIS")
        QgsApplication.setApplicationName("tests")
        application = QgsApplication([], True, profile)
        application.initQgis()
    _applications.append(application)
    yield application
    application.taskManager().cancelAll()


@pytest.fixture
def project(qgis_application):
    """The current project, empty before and after."""
    from qgis.core import QgsProject

    QgsProject.instance().clear()
    yield QgsProject.instance()
    QgsProject.instance().clear()


@pytest.fixture
def in_real_qgis(tmp_path):
    """`in_real_qgis(script, **arguments)` gives what the script's `run` returns: see `run_scenario`."""
    return lambda script, **arguments: run_scenario(script, tmp_path, arguments)
