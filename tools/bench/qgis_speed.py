"""The plugin's speed in the real QGIS application. Prints lines of "work | target | measured"."""

import os
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

# Site and channel. The first overlaps a dozen stations.
CROWDED_SITES = {"San Jose": ((37.35, -121.9), 210), "Los Banos": ((37.06, -120.85), 202)}
DRAG_SECONDS = 6
POINTER_MOVES_A_SECOND = 60


def run(app, stations=None, terrain=None):
    """Runs inside QGIS."""
    import qgis.utils

    from support.qgis_dock import Engineer
    from support.qgis_driver import pause, wait_until

    pause(1)
    qgis.utils.updateAvailablePlugins()
    start = time.perf_counter()
    qgis.utils.loadPlugin("nce_contours")
    qgis.utils.startPlugin("nce_contours")
    figures = {"start_ms": 1000 * (time.perf_counter() - start)}
    start = time.perf_counter()
    qgis.utils.plugins["nce_contours"].action.trigger()
    figures["open_ms"] = 1000 * (time.perf_counter() - start)

    if stations is None:
        return None
    engineer = Engineer(app)
    origins = sys.modules["nce_contours.ui.state.origins"]

    def load_and_study():
        for kind, path in (("stations", stations), ("terrain", terrain)):
            engineer.state.data.choose(kind, origins.Origin((Path(path),)))
        engineer.enter(erp="3", height="60", site="37.35, -121.9")
        wait_until(lambda: not app.canvas.isDrawing())

    figures["stall_ms"] = _longest_stall_ms(load_and_study)
    pause(3)
    figures["exhibit_stall_ms"], figures["exhibit_s"] = _exhibit(app, engineer)
    for name, (site, channel) in CROWDED_SITES.items():
        engineer.enter(channel=str(channel), site="{}, {}".format(*site))
        app.look_at(*site, span_deg=2)
        pause(3)
        figures[name] = _drag(app, engineer, app.pixel(*site))
    return figures


def _longest_stall_ms(work):
    """The longest that QGIS's event loop stands still during some work."""
    from qgis.PyQt.QtCore import QTimer

    ticks = [time.perf_counter()]
    clock = QTimer(interval=5, timeout=lambda: ticks.append(time.perf_counter()))
    clock.start()
    work()
    clock.stop()
    ticks.append(time.perf_counter())
    return 1000 * max(later - sooner for sooner, later in zip(ticks, ticks[1:]))


def _exhibit(app, engineer):
    """The longest stall in ms while the first exhibit is made, and the seconds that it takes."""
    path, start = app.folder / "exhibit.pdf", time.perf_counter()
    engineer.will_pick_file(path)
    stall_ms = _longest_stall_ms(lambda: engineer.choose(engineer.dock.export, "Exhibit as PDF"))
    assert path.exists(), engineer.message
    return stall_ms, time.perf_counter() - start


def _drag(app, engineer, site):
    """Counts the times that the canvas is painted with a study of a new site."""
    from qgis.PyQt.QtCore import QEvent, QObject, QPoint, QTimer

    from support.qgis_driver import pause

    current, painted = engineer.state.current, set()

    class Watcher(QObject):
        def eventFilter(self, _watched, event):  # noqa: N802 - Qt's name
            if event.type() == QEvent.Type.Paint and current.study is not None:
                painted.add((current.study.proposal.lat, current.study.proposal.lon))
            return False

    watcher = Watcher()
    app.canvas.viewport().installEventFilter(watcher)
    start = time.perf_counter()

    def pointer():
        """Never the same pixel twice, so that no terrain is cached."""
        seconds = time.perf_counter() - start
        return site + QPoint(10 + round(30 * seconds), -round(20 * seconds + 0.5))

    mover = QTimer(interval=1000 // POINTER_MOVES_A_SECOND, timeout=lambda: app.drag_to(pointer()))
    app.press(site)
    mover.start()
    pause(DRAG_SECONDS)
    mover.stop()
    redraws = (len(painted) - 1) / (time.perf_counter() - start)
    app.release(pointer())
    engineer.wait()
    return redraws


def _redraws_of_release(shared):
    """By site, from release 1.0.0's own copy of this script."""
    from beside_release import release_path

    script = release_path() / "nce_contours" / "tools" / "bench" / "qgis_speed.py"
    environment = {**os.environ, "NCE_SHARED": str(shared)}
    printed = subprocess.check_output([sys.executable, script], env=environment, text=True)
    return {
        name: float(re.search(rf"from {name},.*\| ([\d.]+) a second", printed)[1]) for name in CROWDED_SITES
    }


def main():
    """Starts QGIS, and prints what was measured in it."""
    sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "tests"))
    from support.qgis_launcher import run_scenario
    from support.shared import CALIFORNIA_DEM, LIST_2026, SHARED

    arguments = {"stations": SHARED / LIST_2026, "terrain": SHARED / CALIFORNIA_DEM}
    with tempfile.TemporaryDirectory() as folder:
        # The first start compiles the plugin, as it does once for a user.
        run_scenario(Path(__file__).resolve(), folder)
        figures = run_scenario(Path(__file__).resolve(), folder, arguments)
    print(f"Added to QGIS's start-up | 50 ms | {figures['start_ms']:.0f} ms")
    for name, then in _redraws_of_release(SHARED).items():
        print(
            f"Redraw while dragging from {name}, in real QGIS | 20 a second | {figures[name]:.1f} a second, "
            f"{figures[name] / then:.1f} times 1.0.0's {then:.1f}"
        )
    print(
        f"Longest that the window waits while an exhibit is made | 300 ms | {figures['exhibit_stall_ms']:.0f} ms, "
        f"of {figures['exhibit_s']:.1f} s"
    )
    print(f"Opening the dock for the first time | none | {figures['open_ms'] / 1000:.1f} s")
    print(f"Longest that the window waits while loading and studying | none | {figures['stall_ms']:.0f} ms")


if __name__ == "__main__":
    main()
