"""The dock's state, with no window: above all, that an old answer never stands for a new question."""

import datetime
import os
import sys
import threading
from dataclasses import replace

import pytest
from qgis.core import QgsApplication, QgsTaskManager
from qgis.PyQt.QtXml import QDomDocument

from nce_contours.core.errors import Cancelled, FileError
from nce_contours.core.formats.saved.edits import StationEdits
from nce_contours.core.proposal import Proposal
from nce_contours.core.station import Station
from nce_contours.core.station_set import StationSet
from nce_contours.ui.dock.tabs.data_tab import age_warning
from nce_contours.ui.state import current_study, drag_studies
from nce_contours.ui.state.dock_state import DockState
from nce_contours.ui.state.draft import Draft
from nce_contours.ui.state.heights import SiteLevels
from nce_contours.ui.state.origins import DEMO, STATIONS, TERRAIN, Origin
from nce_contours.ui.state.project_store import ProjectStore
from nce_contours.ui.state.shared_edits import dock_edits
from nce_contours.ui.support import dependencies
from nce_contours.ui.support.fault_guard import FaultGuard
from nce_contours.ui.support.tasks import Tasks
from nce_contours.ui.widgets.controls import button
from nce_contours.ui.widgets.text import tooltip
from support.qgis_driver import pause, wait_until


def finish_all():
    wait_until(lambda: not QgsApplication.taskManager().countActiveTasks())
    pause(0.02)


class Gate:
    """Work that ignores Cancel, and ends only when told to."""

    def __init__(self):
        self.entered, self.opened = threading.Event(), threading.Event()

    def hold(self):
        self.entered.set()
        self.opened.wait(60)


@pytest.fixture
def gate():
    gate = Gate()
    yield gate
    gate.opened.set()


@pytest.fixture
def tasks(qgis_application):
    tasks = Tasks()
    tasks.failures = []
    tasks.failed.connect(tasks.failures.append)
    return tasks


@pytest.fixture
def state(project):
    state = DockState()
    state.start_demo()
    wait_until(lambda: state.current.settled)
    yield state
    state.stop()
    finish_all()
    state.data.settings.station_paths = ()


@pytest.fixture
def slow_at_five_kw(monkeypatch, gate):
    def slowed(study_of):
        def slow(proposal, *rest):
            study = study_of(proposal, *rest)
            if proposal.erp_kw == 5:
                gate.hold()
            return study

        return slow

    monkeypatch.setattr(current_study, "run_study", slowed(current_study.run_study))
    monkeypatch.setattr(drag_studies, "sketch_study", slowed(drag_studies.sketch_study))


def test_older_work_that_ends_later_is_never_heard(tasks, gate):
    heard = []
    tasks.run("lane", "Old", lambda _: gate.hold() or "old", heard.append)
    wait_until(gate.entered.is_set)
    tasks.run("lane", "New", lambda _: "new", heard.append)
    wait_until(lambda: heard)
    gate.opened.set()
    finish_all()
    assert heard == ["new"]


def test_work_runs_off_the_main_thread_reports_progress_and_stops_on_cancel(tasks):
    threads, heard = set(), []

    def endless(progress):
        threads.add(threading.current_thread())
        while True:
            progress.report(0.4)

    tasks.run("lane", "Endless", endless, heard.append, heard.append)
    wait_until(lambda: tasks.oldest() == ("lane", "Endless", 0.4))
    tasks.cancel("lane")
    wait_until(lambda: heard)
    assert isinstance(heard[0], Cancelled)
    assert threading.main_thread() not in threads
    assert tasks.failures == []


def test_any_failure_becomes_one_sentence(tasks):
    tasks.run("work", "Faulty", lambda _: 1 / 0, print)
    tasks.run("callback", "Fine", lambda _: None, lambda _: [][0])
    wait_until(lambda: len(tasks.failures) == 2)
    assert all("fault in NCE Contours" in str(each) and "\n" not in str(each) for each in tasks.failures)


def test_the_guard_takes_our_faults_and_no_others(qgis_application, monkeypatch):
    ours, theirs = [], []
    monkeypatch.setattr(sys, "excepthook", lambda _, error, __: theirs.append(error))
    guard = FaultGuard(ours.append)
    own_button, other_button = button("Ours", lambda: 1 / 0), button("Theirs", list)
    other_button.clicked.connect(lambda: [][0])
    own_button.click()
    other_button.click()
    guard.unload()
    assert [type(error) for error in (*ours, *theirs)] == [ZeroDivisionError, IndexError]
    assert len(ours) == 1 and sys.excepthook is not guard


def test_a_slow_study_never_replaces_a_newer_one(state, gate, slow_at_five_kw):
    state.current.edit(erp_kw=5.0)
    wait_until(gate.entered.is_set)
    assert state.current.settled is None
    state.current.edit(erp_kw=1.0)
    wait_until(lambda: state.current.settled)
    gate.opened.set()
    finish_all()
    assert state.current.settled.proposal.erp_kw == 1


def test_a_slow_study_never_appears_beside_a_mistyped_value(state, gate, slow_at_five_kw):
    state.current.edit(erp_kw=5.0)
    wait_until(gate.entered.is_set)
    state.current.mistype("height", "That is no height.")
    gate.opened.set()
    finish_all()
    state.current.edit(channel=201)
    finish_all()
    assert state.current.study is None
    assert state.current.error.field == "height"


def test_a_drag_skips_to_the_latest_place_and_settles_only_when_dropped(state, gate, slow_at_five_kw):
    current, shown = state.current, []
    current.draft = replace(current.draft, erp_kw=5.0)
    current.drag_to(37.60, -104.85)
    wait_until(gate.entered.is_set)
    current.changed.connect(lambda: shown.append(current.study.proposal.lat))
    for lat in (37.61, 37.62, 37.63):
        current.drag_to(lat, -104.85)
    gate.opened.set()
    wait_until(lambda: not state.tasks.is_busy())
    assert shown in ([37.60, 37.63], [37.63])  # the first is dropped if the second comes before it is drawn
    assert current.settled is None
    current.edit(site=(37.63, -104.85))
    wait_until(lambda: current.settled)
    assert current.settled.max_power is not None


def test_a_study_of_a_drag_that_has_ended_is_never_shown(state, gate, slow_at_five_kw):
    current = state.current
    current.draft = replace(current.draft, erp_kw=5.0)
    current.drag_to(37.60, -104.85)
    wait_until(gate.entered.is_set)
    current.edit(site=(37.63, -104.85), erp_kw=1.0)
    wait_until(lambda: current.settled)
    gate.opened.set()
    finish_all()
    assert current.settled.proposal.lat == 37.63


def test_a_drag_goes_on_after_a_place_that_cannot_be_studied_and_after_a_rest(state):
    current = state.current
    current.drag_to(10.0, -140.0)
    wait_until(lambda: not state.tasks.is_busy())
    assert current.study is None and current.error is not None
    current.drag_to(37.60, -104.85)
    wait_until(lambda: current.study)
    assert (current.study.proposal.lat, current.error) == (37.60, None)


def test_a_search_is_dropped_when_its_question_changes(state, gate):
    search = state.searches.channels
    search.ask(lambda *_: gate.hold() or "for the old height")
    wait_until(gate.entered.is_set)
    state.current.edit(height_m=90.0)
    gate.opened.set()
    finish_all()
    assert search.answer is None and not search.is_running


def test_an_answer_outlives_only_the_changes_that_it_ignores(state):
    search = state.searches.channels
    search.ask(lambda *_: "twenty channels")
    wait_until(lambda: search.answer)
    state.current.edit(channel=205, erp_kw=2.0)
    assert search.answer == "twenty channels"
    state.data.set_edits(state.data.edits.with_excluded("any"))
    assert search.answer is None


def test_real_stations_end_the_demos_terrain(state, tmp_path):
    path = tmp_path / "own.csv"
    path.write_text("call,channel,lat,lon,erp_kw,haat_m\nKOWN,201,40,-100,1,50\n")
    state.data.choose(STATIONS, Origin((path,)))
    assert state.current.settled is None
    wait_until(lambda: not state.tasks.is_busy())
    assert not state.data.is_demo
    assert state.data.origins[TERRAIN] != DEMO[TERRAIN]
    assert state.data.settings.station_paths == (path,)


def test_a_station_file_that_changed_is_read_again_before_the_next_study(state, tmp_path):
    path = tmp_path / "own.csv"
    path.write_text("call,channel,lat,lon,erp_kw,haat_m\nKOWN,201,40,-100,1,50\n")
    state.data.load(STATIONS, Origin((path,)))
    wait_until(lambda: state.current.settled)
    path.write_text(path.read_text() + "KLATE,219,37.6,-104.8,1,50\n")
    state.current.edit(erp_kw=1.0)
    wait_until(lambda: state.current.settled)
    assert "KLATE" in state.current.settled.reason


def test_data_that_fails_to_load_is_neither_used_nor_remembered(state, tmp_path):
    failures, stations = [], state.data.stations
    state.tasks.failed.connect(failures.append)
    state.data.choose(STATIONS, Origin((tmp_path / "gone.csv",)))
    wait_until(lambda: state.current.settled)
    assert isinstance(failures[0], FileError) and "gone.csv" in str(failures[0])
    assert state.data.stations is stations
    assert state.data.settings.station_paths == ()


@pytest.mark.parametrize(
    "fields", [{"rcamsl_m": 900.0, "haat_m": 80.0}, {"haat_m": 80.0, "vertical_erp_kw": 0.01}]
)
@pytest.mark.parametrize(("service", "station_class"), [("FM", "B"), ("FM", "D"), ("FX", "D")])
def test_a_station_in_the_form_is_the_engines_station_as_licensed(fields, service, station_class):
    station = Station(
        "KOWN", 205, 40.123456, -100.654321, 0.01, service=service, station_class=station_class, **fields
    )
    assert Draft.of_station(station).proposal() == Proposal.of_station(station)
    assert Draft.of(Proposal.of_station(station)).is_as_licensed


@pytest.mark.parametrize(
    ("days", "words"), [(30, ""), (31, "31 days"), (200, "6 months"), (3700, "10 years")]
)
def test_old_station_data_is_flagged(days, words):
    today = datetime.date(2026, 6, 1)
    stations = StationSet.of([Station("KOWN", 205, 40, -100)], "data", today - datetime.timedelta(days))
    assert age_warning(stations, today) == (words and f"The station data is {words} old.")


@pytest.mark.parametrize(
    ("platform", "advice"),
    [("linux", "apt install python3-scipy"), ("win32", "OSGeo4W"), ("darwin", "pip install scipy")],
)
def test_a_missing_package_is_named_with_how_to_install_it(monkeypatch, platform, advice):
    assert dependencies.missing_packages_message() == ""
    monkeypatch.setitem(sys.modules, "scipy", None)
    monkeypatch.setattr(sys, "platform", platform)
    message = dependencies.missing_packages_message()
    assert "lacks scipy," in message and advice in message


def test_a_tooltip_shows_markup_as_it_is(qgis_application):
    from qgis.PyQt.QtGui import QTextDocumentFragment

    text = "<b>K&A</b> <img src=x>\nsecond line"
    assert QTextDocumentFragment.fromHtml(tooltip(text)).toPlainText() == text


def test_work_that_qgis_loses_is_queued_again(tasks, monkeypatch):
    lost, answers = [], []
    with monkeypatch.context() as patch:
        patch.setattr(QgsTaskManager, "addTask", lambda _, task: lost.append(task))
        tasks.run("lane", "Lost", lambda _: answers.append("worked") or 7, answers.append)
    wait_until(lambda: not tasks.is_busy())
    assert not lost[0].run(), "should it turn up after all"
    assert (answers, tasks.failures) == (["worked", 7], [])
    lost[0].finished(False)


def test_work_that_waits_long_for_a_thread_is_done_once(tasks, gate):
    done, lanes = [], [f"lane {number}" for number in range(os.cpu_count() + 3)]
    for lane in lanes:
        tasks.run(lane, lane, lambda _, lane=lane: (gate.hold(), done.append(lane)), lambda _: None)
    pause(1.6)
    gate.opened.set()
    wait_until(lambda: not tasks.is_busy())
    assert (sorted(done), tasks.failures) == (sorted(lanes), [])


def test_processing_gets_the_docks_edits_and_without_a_dock_those_saved(state, project):
    store = ProjectStore(state, lambda: None)
    state.data.set_edits(StationEdits().with_excluded("saved"))
    wait_until(lambda: state.current.settled)
    project.writeProject.emit(QDomDocument())
    state.data.set_edits(StationEdits().with_excluded("newer"))
    assert dock_edits(project).excluded == {"newer"}
    store.unload()
    assert dock_edits(project).excluded == {"saved"}
    project.clear()
    assert not dock_edits(project)


VALLEY = (37.66, -104.60)


@pytest.mark.parametrize("kind", ["rcamsl_m", "haat_m"])
@pytest.mark.parametrize("move", ["click", "drag"])
def test_a_moved_site_keeps_its_height_above_ground(state, kind, move):
    current, before = state.current, state.current.settled.facility
    current.edit(height_kind=kind, height_m=getattr(before, kind) + 15)
    if move == "drag":  # before that height has been studied, as when a click on the map ends the typing
        current.drag_to(*VALLEY)
    current.edit(site=VALLEY)
    wait_until(lambda: current.settled)
    after = current.settled.facility
    assert after.ground_m < before.ground_m - 50
    assert after.rcamsl_m - after.ground_m == pytest.approx(75, abs=0.05)


def test_a_height_given_before_there_is_a_site_stays_as_given(state):
    state.start_study()
    state.current.edit(height_kind="rcamsl_m", height_m=2100.0)
    state.current.edit(site=VALLEY)
    assert state.current.draft.proposal().rcamsl_m == 2100


def test_an_antenna_below_the_terrains_ground_gives_no_height_to_keep():
    draft = Draft(site=VALLEY, height_kind="rcamsl_m", height_m=990.0)
    levels = SiteLevels(VALLEY, ground_m=1000.0, average_terrain_m=700.0)
    assert levels.heights_m(draft) == {"agl_m": -10, "rcamsl_m": 990, "haat_m": 290}
    assert levels.from_ground(draft) == draft


def test_the_margin_starts_at_200_m_lowers_the_maximum_and_is_kept_in_the_project(state, project):
    store, current = ProjectStore(state, lambda: None), state.current
    assert current.settled.inputs.margin_km == 0.2
    usual_kw = current.settled.max_power.erp_kw
    state.data.set_choices(margin_km=1.0)
    wait_until(lambda: current.settled)
    assert current.settled.max_power.erp_kw < usual_kw
    project.writeProject.emit(QDomDocument())
    state.start_afresh()
    assert state.data.inputs.margin_km == 0.2
    store.read()
    wait_until(lambda: current.is_saved)
    store.unload()
    assert (state.data.inputs.margin_km, current.differences) == (1.0, None)
