"""What each part of the source may import."""

import ast
import sys

import pytest

from support.programs import run
from support.shared import ROOT

QT_AND_QGIS = {"qgis", "PyQt5", "PyQt6", "PySide2", "PySide6", "sip", "processing"}


def imports(folder):
    """Each file, with the top-level package or the project's folder that it imports from."""
    for path in (ROOT / folder).rglob("*.py"):
        package = path.relative_to(ROOT).parts[:-1]
        for node in ast.walk(ast.parse(path.read_text(), feature_version=(3, 9))):
            if isinstance(node, ast.Import):
                yield from ((path, alias.name.split(".")[0]) for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                base = package[: len(package) - node.level + 1] if node.level else ()
                for alias in node.names:
                    yield path, [*base, *(node.module or alias.name).split(".")][0]


@pytest.mark.parametrize(
    ("folder", "forbidden"),
    [
        ("core", {*QT_AND_QGIS, "ui", "algorithms", "cli", "plugin"}),
        ("cli", {*QT_AND_QGIS, "ui", "algorithms", "plugin"}),
        ("ui", {"PyQt5", "PyQt6", "sip", "rasterio", "pyogrio", "cli"}),
        ("algorithms", {"PyQt5", "PyQt6", "sip", "rasterio", "pyogrio", "cli"}),
    ],
)
def test_imports(folder, forbidden):
    """The package's own name is forbidden too: a clone in the plugins folder may have another."""
    found = set(imports(folder))
    assert "core" in {name for _, name in found}
    assert [(str(path), name) for path, name in found if name in {*forbidden, "nce_contours"}] == []


def test_loading_the_whole_engine_loads_no_qt():
    script = (
        "import importlib, pkgutil, sys, nce_contours.core as core\n"
        "for module in pkgutil.walk_packages(core.__path__, 'nce_contours.core.'):\n"
        "    importlib.import_module(module.name)\n"
        "print(*{name.split('.')[0] for name in sys.modules})"
    )
    loaded = set(run(sys.executable, "-c", script).split())
    assert "shapely" in loaded and not loaded & QT_AND_QGIS
