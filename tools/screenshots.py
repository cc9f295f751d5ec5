"""Makes the pictures in docs/images from the demo, in the real QGIS application."""

import os
import runpy
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def run(app, folder):
    """Runs inside QGIS, starting as `make run` does."""
    import qgis.utils
    from qgis.core import QgsApplication

    from support.qgis_dock import Engineer
    from support.qgis_driver import pause, wait_until

    os.environ.update(NCE_STATIONS="", NCE_TERRAIN="")
    runpy.run_path(str(ROOT / "tools" / "open_in_qgis.py"))
    wait_until(lambda: getattr(qgis.utils.plugins.get("nce_contours"), "workbench", None))
    engineer = Engineer(app)
    dock = engineer.dock

    def take(name, widget=None):
        pause(0.5)
        wait_until(
            lambda: not engineer.workbench.view.relief.is_busy and not QgsApplication.taskManager().count()
        )
        app.iface.messageBar().clearWidgets()
        app.canvas.setFocus()
        app.screenshot(f"{folder}/{name}.png", widget)

    take("study")
    engineer.show_tab(dock.channels)
    take("channels", dock)
    engineer.show_tab(dock.pattern)
    engineer.press("Design")
    take("pattern")
    engineer.press("Undo")
    engineer.show_tab(dock.sites)
    dock.sites.radius.setValue(20)
    engineer.press("Find sites")
    engineer.workbench.view.places.zoom_around(*engineer.state.current.draft.site, 32)
    take("sites")
    engineer.press("Remove from the map")
    engineer.show_tab(dock.findings)
    engineer.choose(dock.more, "Demo: Translator")
    engineer.click_row(dock.findings.overlaps.view, 0)
    engineer.workbench.view.places.zoom_around(*engineer.state.current.draft.site, 18)
    take("translator")


def shrink(source, target):
    """A palette makes the file a third of the size. The commonest colors stay exact, so flat areas take no tinge."""
    import numpy as np
    from PIL import Image
    from scipy.spatial import cKDTree

    with Image.open(source) as opened:
        image = opened.convert("RGB")
    pixels = np.asarray(image).reshape(-1, 3)
    colors, places, counts = np.unique(pixels, axis=0, return_inverse=True, return_counts=True)
    spread = np.reshape(image.quantize(160, method=1).getpalette()[: 3 * 160], (-1, 3))
    palette = np.vstack([colors[np.argsort(-counts)[:96]], spread]).astype(np.uint8)
    indexes = cKDTree(palette).query(colors)[1].astype(np.uint8)[places.ravel()]
    small = Image.frombytes("P", image.size, indexes.tobytes())
    small.putpalette(palette.tobytes())
    small.save(target, optimize=True)


def main():
    sys.path.insert(0, str(ROOT / "tests"))
    from support.qgis_launcher import run_scenario

    target = ROOT / "docs" / "images"
    target.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as folder:
        run_scenario(Path(__file__).resolve(), folder, {"folder": folder})
        for path in sorted(Path(folder).glob("*.png")):
            shrink(path, target / path.name)
            print(target / path.name)


if __name__ == "__main__":
    main()
