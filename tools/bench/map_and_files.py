"""Drawing, exporting and saving a study in a crowded market. Needs QGIS and the reference data."""

from __future__ import annotations

import json
import os
import statistics
import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from qgis.core import QgsApplication, QgsProject

from nce_contours.core.engine import run_study
from nce_contours.core.formats.gis_export import EXPORT_FORMATS, export_study
from nce_contours.core.formats.saved_study import restore, snapshot
from nce_contours.core.formats.stations import read_stations
from nce_contours.core.inputs import Inputs
from nce_contours.core.proposal import Proposal
from nce_contours.core.terrain.sources import open_terrain
from nce_contours.ui.map.study_layers import StudyLayers

SHARED = Path(os.environ.get("NCE_SHARED", Path(__file__).resolve().parents[3] / "shared"))
RECORDS = 30_000


def took_ms(work: Callable[[], object]) -> float:
    """How long a call takes."""
    start = time.perf_counter()
    work()
    return 1000 * (time.perf_counter() - start)


def pauses_ms(layers: StudyLayers, start: Callable[[], object]) -> list[float]:
    """Each stretch for which the window would not answer."""
    pauses = [took_ms(start)]
    while layers.is_filling:
        pauses.append(took_ms(QgsApplication.processEvents))
    return pauses


def main(folder: Path) -> None:
    """Prints lines of work, target and measure. Exports go in `folder`."""
    stations = read_stations([SHARED / "stations/derived/fm_list_2026-01_ch201-274.csv.gz"])
    terrain = open_terrain([SHARED / "geo/test_only/dem3s_california_nevada.tif"])
    study = run_study(Proposal(37.9, -121.9, 210, 3.0, agl_m=50.0), Inputs(stations, terrain))
    layers = StudyLayers(QgsProject.instance())
    drawn_ms = statistics.median(took_ms(lambda: layers.show_study(study)) for _ in range(21))
    print(f"Put a study of {len(study.overlaps)} pairs in the map's layers | 100 ms | {drawn_ms:.0f} ms")
    many = replace(stations, stations=(stations.stations * 2)[:RECORDS])
    for name, start in (
        (f"{RECORDS:,} stations", lambda: layers.show_stations(many)),
        ("the backdrop", layers.add_backdrop),
    ):
        pauses = pauses_ms(layers, start)
        print(
            f"Put {name} on the map: in all / longest pause | none | {sum(pauses):.0f} ms / {max(pauses):.0f} ms"
        )
    layers.unload()
    for suffix, name in EXPORT_FORMATS.items():
        exported_ms = took_ms(partial(export_study, study, folder / f"x{suffix}"))
        print(f"Export as {name} | none | {exported_ms:.0f} ms")
    data = snapshot(study)
    times = f"{took_ms(lambda: snapshot(study)):.0f} ms / {took_ms(lambda: restore(data)):.0f} ms"
    print(f"Save / open that study | none | {times}, {len(json.dumps(data)) / 1000:.0f} kB")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        os.environ.update(QT_QPA_PLATFORM="offscreen", NCE_CONTOURS_HOME=scratch)
        application = QgsApplication([], True, scratch)
        application.initQgis()
        main(Path(scratch))
        application.exitQgis()
