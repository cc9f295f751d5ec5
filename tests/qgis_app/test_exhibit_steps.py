"""The exhibit made from a worker thread, while the main thread goes on with its events."""

import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from qgis.core import QgsMapRendererCustomPainterJob, QgsProject
from qgis.PyQt.QtCore import QEventLoop, QTimer
from qgis.PyQt.QtGui import QImage

from nce_contours.core.data.demo import DEMO_SITES, demo_inputs
from nce_contours.core.engine import run_study
from nce_contours.core.errors import Cancelled, FileError
from nce_contours.core.progress import SILENT, Progress
from nce_contours.ui.exhibit import build_layout, export_pdf, write_exhibit
from nce_contours.ui.exhibit.steps import aside, run_steps, to_the_end
from nce_contours.ui.support.main_thread import call_on_main_thread, is_main_thread
from support.pdf_pages import pages_of
from support.programs import run

pytestmark = pytest.mark.usefixtures("qgis_application")


@pytest.fixture(scope="module")
def study():
    return run_study(DEMO_SITES["Colorado"].changed(erp_kw=0.1), demo_inputs())


def on_worker(work, *arguments):
    loop = QEventLoop()
    with ThreadPoolExecutor(1) as pool:
        future = pool.submit(work, *arguments)
        watch = QTimer(interval=5, timeout=lambda: future.done() and loop.quit())
        watch.start()
        loop.exec()
        watch.stop()
    return future.result()


def canceled_at(share):
    shares = [0]
    return Progress(shares.append, lambda: shares[-1] >= share)


def grays(path, page):
    run("pdftoppm", "-r", 50, "-f", page, "-l", page, "-singlefile", "-png", path, path.with_suffix(""))
    image = QImage(str(path.with_suffix(".png"))).convertToFormat(QImage.Format.Format_Grayscale8)
    rows = np.frombuffer(image.constBits().asstring(image.sizeInBytes()), np.uint8).reshape(
        image.height(), -1
    )
    return rows[:, : image.width()].astype(int)


def test_steps_run_on_the_main_thread_and_chores_on_the_callers():
    def work():
        return is_main_thread(), (yield from aside(is_main_thread)), is_main_thread()

    assert on_worker(run_steps, work(), SILENT) == (True, False, True)
    assert run_steps(work(), SILENT) == (True, True, True)


def test_a_chores_error_is_raised_in_the_work_which_tidies_up_in_full():
    tidied = []

    def tidy():
        for step in range(3):
            yield None
            tidied.append(step)

    def work():
        try:
            yield lambda: 1 / 0
        finally:
            yield from to_the_end(tidy())

    with pytest.raises(ZeroDivisionError):
        on_worker(run_steps, work(), SILENT)
    assert tidied == [0, 1, 2]


def test_a_canceled_worker_ends_though_the_main_thread_is_waiting_for_it(monkeypatch):
    """As when QGIS quits."""
    monkeypatch.setattr("nce_contours.ui.exhibit.steps._PATIENCE_S", 0.01)
    tidied = []

    def work():
        try:
            yield lambda: None
        finally:
            tidied.append(is_main_thread())

    with ThreadPoolExecutor(1) as pool, pytest.raises(Cancelled):
        pool.submit(run_steps, work(), canceled_at(0)).result(timeout=30)
    assert not tidied
    on_worker(lambda: None)
    assert tidied == [True]


def test_a_worker_draws_the_maps_and_prints_what_qgis_would(project, study, tmp_path, monkeypatch):
    drawn_on, shares = set(), []

    class Watched(QgsMapRendererCustomPainterJob):
        def renderPrepared(self):  # noqa: N802
            drawn_on.add(threading.current_thread())
            super().renderPrepared()

    monkeypatch.setattr("nce_contours.ui.exhibit.pdf.QgsMapRendererCustomPainterJob", Watched)
    stepped, whole = tmp_path / "stepped.pdf", tmp_path / "whole.pdf"
    on_worker(write_exhibit, study, stepped, Progress(shares.append))
    assert drawn_on and threading.main_thread() not in drawn_on
    assert shares == sorted(shares) and shares[-1] == 1 and max(np.diff([0, *shares])) < 0.25
    assert not project.mapLayers() and not project.layoutManager().layouts()

    export_pdf(on_worker(build_layout, study, project), whole)
    assert len(pages_of(stepped)) == len(pages_of(whole)) > 4
    for page in range(1, len(pages_of(whole)) + 1):
        differences = np.abs(grays(stepped, page) - grays(whole, page))
        assert (differences > 60).mean() < 0.005, f"page {page}"


@pytest.mark.parametrize("share", [0, 0.04, 0.25, 0.5, 0.7])
def test_canceling_a_pdf_leaves_the_old_file_and_nothing_else(study, tmp_path, share):
    (tmp_path / "old.pdf").write_text("old")
    with pytest.raises(Cancelled):
        on_worker(write_exhibit, study, tmp_path / "old.pdf", canceled_at(share))
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize("when", ["at once", "among the maps", "with its layers half published"])
def test_canceling_a_layout_leaves_the_project_as_it_was(project, study, when):
    files, added = project.attachedFiles(), []
    project.layersAdded.connect(added.append)
    progress = {"at once": canceled_at(0), "among the maps": canceled_at(0.3)}.get(
        when, Progress(is_cancelled=lambda: bool(added))
    )
    with pytest.raises(Cancelled):
        on_worker(build_layout, study, project, progress)
    project.layersAdded.disconnect(added.append)
    assert bool(added) == (when == "with its layers half published")
    assert not project.mapLayers() and not project.layerTreeRoot().children()
    assert not project.layoutManager().layouts() and project.attachedFiles() == files


def test_closing_the_project_meanwhile_puts_nothing_in_the_next(project, study):
    def close_once(share):
        if share >= 0.3 and not closed:
            closed.append(call_on_main_thread(QgsProject.instance().clear))

    closed = []
    with pytest.raises(Cancelled):
        on_worker(build_layout, study, project, Progress(close_once))
    assert not project.mapLayers() and not project.layerTreeRoot().children()
    assert not project.layoutManager().layouts()


def test_a_folder_that_cannot_be_written_is_named_before_any_work(study, tmp_path):
    (tmp_path / "file").write_text("")
    shares = []
    with pytest.raises(FileError, match=r"x\.pdf could not be written"):
        on_worker(write_exhibit, study, tmp_path / "file" / "x.pdf", Progress(shares.append))
    assert not shares
