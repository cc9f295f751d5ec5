"""What each part of the source may import."""

import ast
import sys
from collections import Counter

import pytest

from support.programs import run
from support.shared import ROOT

QT_AND_QGIS = {"qgis", "PyQt5", "PyQt6", "PySide2", "PySide6", "sip", "processing"}

# The parts of core/, lowest first. A part may import only from those before it.
ORDER = """
    errors progress base curves pattern published geography station extent station_set census net http_fetcher terrain
    cfr proposal inputs contours contour facility study findings rules power engine search
    formats.text formats.readers.patterns formats.pattern_file formats.readers formats.report formats.tables
    formats.table_csv formats.study_json formats.study_changes formats.gis formats.gis_export formats.saved
    formats.saved_study formats.overwriting formats.stations database data
""".split()  # noqa: SIM905
MOST_MODULES_IN_A_FOLDER = 20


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


def part_of(module):
    """The most specific entry of ORDER that holds a module of core/."""
    holding = [part for part in ORDER if f"{module}.".startswith(f"{part}.")]
    assert holding, f"Give core.{module} a place in ORDER."
    return max(holding, key=len)


def imports_within_core():
    """Each module of core/, with each one that it imports, even if only for annotations."""
    for path in (ROOT / "core").rglob("*.py"):
        parts = path.relative_to(ROOT / "core").with_suffix("").parts
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.ImportFrom) and 0 < node.level <= len(parts):
                package = [*parts[: len(parts) - node.level], *filter(None, [node.module])]
                yield from ((".".join(parts), ".".join([*package, alias.name])) for alias in node.names)


def test_the_engines_imports_run_one_way():
    found = list(imports_within_core())
    assert len(found) > 500
    upward = [
        (module, imported)
        for module, imported in found
        if ORDER.index(part_of(imported)) > ORDER.index(part_of(module))
    ]
    assert upward == []


def test_a_folder_fits_in_a_glance():
    folders = {
        path.parent for top in ("core", "ui", "cli", "algorithms") for path in (ROOT / top).rglob("*.py")
    }
    sizes = {
        folder: len([path for path in folder.glob("*.py") if path.stem != "__init__"]) for folder in folders
    }
    assert {folder: size for folder, size in sizes.items() if size > MOST_MODULES_IN_A_FOLDER} == {}


def test_a_class_name_means_one_thing():
    names = Counter(
        node.name
        for top in ("core", "ui", "cli", "algorithms")
        for path in (ROOT / top).rglob("*.py")
        for node in ast.parse(path.read_text()).body
        if isinstance(node, ast.ClassDef) and not node.name.startswith("_")
    )
    assert len(names) > 100 and [name for name, count in names.items() if count > 1] == []
