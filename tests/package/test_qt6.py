"""QGIS 4 runs on PyQt6 and cannot be installed here, so the code's Qt names are looked up in PyQt6 itself."""

import ast
import enum
import importlib
import json
import math
import shutil
import sys
from pathlib import Path

import pytest

from support.programs import clean_venv, run
from support.shared import ROOT

LOOK_UP = Path(__file__).with_name("look_up_qt_names.py")
SOURCES = [ROOT / "plugin.py", *(ROOT / "ui").rglob("*.py"), *(ROOT / "algorithms").rglob("*.py")]
# ui/support/compat.py reaches for this only where QtGui has no QAction.
QT5_FALLBACKS = {"QtWidgets.QAction"}
QT5_ONLY = """
from qgis.core import QgsTask
from qgis.PyQt import QtGui
from qgis.PyQt.QtCore import QRegExp, Qt as Q
dialog.exec_(Q.AlignLeft, Q.AlignmentFlag.AlignLeft, QtGui.QFont.Bold, QgsTask.CanCancel, QgsTask.Flag.CanCancel)
"""


@pytest.fixture(scope="module")
def qt6_python(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pyqt6")
    yield clean_venv(folder, "PyQt6") / "python"
    shutil.rmtree(folder)


@pytest.fixture(scope="module")
def trees():
    return [ast.parse(path.read_text()) for path in SOURCES]


def dotted_names(trees, package):
    """Everything reached from an import of `package`, such as QtCore.Qt.AlignmentFlag.AlignLeft."""
    names = set()
    for tree in trees:
        imported = {
            alias.asname or alias.name: f"{node.module}.{alias.name}"[len(package) + 1 :]
            for node in ast.walk(tree)
            if isinstance(node, ast.ImportFrom) and f"{node.module}.".startswith(f"{package}.")
            for alias in node.names
        }
        # A short name for an enum, as in `errors = QNetworkReply.NetworkError`, is followed too.
        for node in ast.walk(tree):
            if isinstance(node, ast.Assign) and isinstance(node.value, ast.Attribute):
                first, _, rest = ast.unparse(node.value).partition(".")
                if first in imported and isinstance(node.targets[0], ast.Name) and rest.isidentifier():
                    imported.setdefault(node.targets[0].id, f"{imported[first]}.{rest}")
        names.update(imported.values())
        for node in ast.walk(tree):
            if isinstance(node, ast.Attribute):
                first, *rest = ast.unparse(node).split(".")
                if first in imported and all(map(str.isidentifier, rest)):
                    names.add(".".join([imported[first], *rest]))
    return names


def look_up(python, binding, names=()):
    return json.loads(run(python, LOOK_UP, binding, stdin=json.dumps(sorted(names))))


def qgis_modules():
    return {name: importlib.import_module(f"qgis.{name}") for name in ("core", "gui")}


def dropped_methods(trees, qt6_python):
    """Called names that some Qt 5 class has, and that no class of Qt 6, QGIS, Python's or ours does."""
    nodes = [node for tree in trees for node in ast.walk(tree)]
    called = {
        node.func.attr
        for node in nodes
        if isinstance(node, ast.Call) and isinstance(node.func, ast.Attribute)
    }
    ours = {node.name for node in nodes if isinstance(node, ast.FunctionDef)}
    classes = [
        each for module in qgis_modules().values() for each in vars(module).values() if isinstance(each, type)
    ]
    others = {name for each in (*classes, str, list, dict, set, Path, math) for name in vars(each)}
    # QGIS's own dialogs lose `exec_` with Qt's; a class's name is looked up by the other check.
    others = others - {"exec_", "print_"} | {name for name in called if name.startswith("Q")}
    qt5, qt6 = (
        set(look_up(*given)["members"]) for given in ((sys.executable, "PyQt5"), (qt6_python, "PyQt6"))
    )
    return called & qt5 - qt6 - others - ours


def unscoped_qgis_enums(trees):
    found = set()
    for name in dotted_names(trees, "qgis"):
        module, *parts = name.split(".")
        if module in ("core", "gui") and len(parts) == 2:
            value = getattr(getattr(qgis_modules()[module], parts[0], None), parts[1], None)
            if isinstance(value, (int, enum.Enum)) and type(value) not in (int, bool):
                found.add(name)
    return found


def test_every_qt_name_exists_in_pyqt6(trees, qt6_python):
    names = dotted_names(trees, "qgis.PyQt") - QT5_FALLBACKS
    assert len(names) > 100
    assert look_up(qt6_python, "PyQt6", names)["missing"] == []


def test_no_method_that_qt6_dropped_is_called(trees, qt6_python):
    assert dropped_methods(trees, qt6_python) == set()


def test_qgis_enums_are_scoped(trees):
    assert unscoped_qgis_enums(trees) == set()


def test_these_checks_catch_qt5_code(qt6_python):
    trees = [ast.parse(QT5_ONLY)]
    missing = look_up(qt6_python, "PyQt6", dotted_names(trees, "qgis.PyQt"))["missing"]
    assert missing == ["QtCore.QRegExp", "QtCore.Qt.AlignLeft", "QtGui.QFont.Bold"]
    assert dropped_methods(trees, qt6_python) == {"exec_"}
    assert unscoped_qgis_enums(trees) == {"core.QgsTask.CanCancel"}
