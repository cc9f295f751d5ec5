"""Getting the FCC's records and the census: by download, or from files fetched in a browser."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from qgis.PyQt.QtCore import QObject, pyqtSignal

from ....core.base.wording import counted
from ....core.data.parts import FCC_PARTS, STANDARD_PARTS, Part
from ....core.data.update import update_data
from ....core.data.update_report import PartReport, UpdateReport
from ....core.database import ImportReport, import_stations, update_database
from ....core.errors import NceError
from ....core.formats.readers.parts import sources_of
from ....core.formats.stations import read_parts
from ....core.progress import Progress
from ....core.station_set import Source
from ...state.origins import POPULATION, STATIONS, Origin
from ...support.main_thread import call_on_main_thread
from ...support.messages import Offers
from ...support.network import QgisFetcher
from ...support.tasks import Work
from ..context import DockContext
from ..dialogs import file_dialogs
from ..dialogs.download_dialog import DownloadDialog
from ..dialogs.list_dialog import ListDialog

LANE = "import"


class DownloadCommands(QObject):
    """All that fills the station database. `failed` holds the parts that the last download did not bring."""

    changed = pyqtSignal()

    def __init__(self, context: DockContext) -> None:
        super().__init__()
        self._context, self._data, self._tasks = context, context.state.data, context.state.tasks
        self.failed: Sequence[PartReport] = ()

    @property
    def is_busy(self) -> bool:
        """Whether a download or an import is under way."""
        return self._tasks.is_busy(LANE)

    def offer(self, parts: Collection[Part] = STANDARD_PARTS) -> None:
        """Says what would be downloaded and how large it is, with these parts checked, and asks about terrain."""
        if self._refuses_as_busy():
            return
        has_no_terrain = not self._data.settings.terrain_paths and not self._data.settings.terrain_consent
        DownloadDialog(self._context.window, parts, has_no_terrain, self.download).open()

    def download(self, parts: Sequence[Part], terrain_consent: bool | None = None) -> None:
        """Fetches these parts under one progress bar. `terrain_consent` is None where it was not asked for."""
        settings, fetcher = self._data.settings, QgisFetcher()
        database, cache_dir, base_url = settings.database_path, settings.cache_dir, settings.mirror_url

        def name_part(part: Part) -> None:
            call_on_main_thread(partial(self._tasks.retitle, LANE, part.title))

        def work(progress: Progress) -> UpdateReport:
            return update_data(parts, database, cache_dir, fetcher, progress, base_url, on_part=name_part)

        if terrain_consent is not None and self._data.is_demo:
            settings.terrain_consent = (
                terrain_consent  # the demo keeps its own terrain until real records come
            )
        elif terrain_consent is not None:
            self._data.allow_downloads(terrain_consent)
        self._run("Downloading", work, self._use_download)

    def try_again(self) -> None:
        """Downloads what is missing."""
        if not self._refuses_as_busy():
            self.download([each.part for each in self.failed])

    def add(self, paths: Sequence[Path]) -> None:
        """Uses these station files beside what is there.

        Each of the FCC's goes into the database, in place of the older one of its kind. A table stays a file.
        """
        database = self._data.settings.database_path

        def work(progress: Progress) -> tuple[list[Source], ImportReport | None]:
            contents, skipped = read_parts(paths, progress.part(0, 0.85))
            fcc = [each for each in contents if _parts_in(sources_of(each))]
            report = update_database(database, fcc, skipped, progress.part(0.85, 1)) if fcc else None
            return [source for each in contents for source in sources_of(each)], report

        def done(found: tuple[list[Source], ImportReport | None]) -> None:
            sources, report = found
            tables = [source.paths[0] for source in sources if not _parts_in([source])]
            self.settle(_parts_in(sources))
            self._use(report, _parts_in(sources), tables)
            if report is not None:
                self._announce(report)

        self._import(paths, work, done)

    def import_files(self, folder: bool = False) -> None:
        """Asks for files, or a folder, whose records replace the whole database."""
        window = self._context.window
        if folder:
            paths = file_dialogs.open_folder(window, "Import a folder of LMS tables")
        else:
            paths = file_dialogs.open_files(window, "Import station data", file_dialogs.STATION_FILES)
        database = self._data.settings.database_path

        def done(report: ImportReport) -> None:
            self._use(report, [Part.FM_QUERY])
            self.settle(FCC_PARTS)
            self._announce(report)

        self._import(paths, partial(import_stations, paths, database), done)

    def settle(self, parts: Collection[Part]) -> None:
        """These parts are no longer missing, or no longer wanted."""
        self.failed = [each for each in self.failed if each.part not in parts]
        self.changed.emit()

    def _import(self, paths: Sequence[Path], work: Work, done: Callable[[Any], object]) -> None:
        if paths and not self._refuses_as_busy():
            self._data.other_inputs.update(paths)
            self._run("Importing stations", work, done)

    def _run(self, title: str, work: Work, done: Callable[[Any], object]) -> None:
        def failed(error: NceError) -> None:
            self._tasks.report(error)
            self.changed.emit()

        self._context.messages.clear()
        self._tasks.run(LANE, title, work, done, failed)
        self.changed.emit()

    def _refuses_as_busy(self) -> bool:
        """New work in the lane would cancel the old."""
        if self.is_busy:
            self._context.messages.news("Station data is still on its way. Try again when it is here.")
        return self.is_busy

    def _use_download(self, report: UpdateReport) -> None:
        asked = [each.part for each in report.parts]
        self.failed = [*(each for each in self.failed if each.part not in asked), *report.failed]
        self._use(report.imported, [each.part for each in report.parts if not each.problem])
        if report.population is not None:
            self._data.choose(POPULATION, Origin(), report.population)
        self.changed.emit()
        show = self._context.messages.error if report.failed else self._context.messages.news
        show(report.summary, self._whole(report))

    def _use(self, report: ImportReport | None, parts: Collection[Part], tables: Sequence[Path] = ()) -> None:
        """New FM records take the place of the user's station files. Other parts, and tables, join them."""
        database = self._data.settings.database_path
        paths = list(self._data.remembered(STATIONS).paths)
        if database not in paths and (Part.FM_QUERY in parts or Part.LMS in parts):
            paths = []
        if report is not None and (paths or tables or report.stations):
            paths.append(database)
        if tables or (paths and report is not None):
            self._data.choose(STATIONS, Origin(tuple(dict.fromkeys([*paths, *tables]))))

    def _announce(self, report: ImportReport) -> None:
        records = report.stations
        sentences = [f"The station database has {counted(len(records), 'record')}."]
        if records.bad_rows:
            sentences.append(f"{counted(len(records.bad_rows), 'row')} could not be read.")
        self._context.messages.news(" ".join(sentences), self._whole(report))

    def _whole(self, report: object) -> Offers:
        lines = str(report).splitlines()
        return {"Whole report…": lambda: ListDialog(self._context.window, "Station data", lines).show()}


def _parts_in(sources: Iterable[Source]) -> list[Part]:
    """Which of the FCC's files these sources were read from."""
    origins = {source.origin.value for source in sources}
    return [part for part in Part if part.value in origins]
