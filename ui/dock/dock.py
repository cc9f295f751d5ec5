"""The dock: the proposal, its verdict, and tabs for the rest."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

from qgis.core import QgsProject
from qgis.gui import QgsDockWidget
from qgis.PyQt.QtCore import QSize, Qt
from qgis.PyQt.QtGui import QIcon
from qgis.PyQt.QtWidgets import QMenu, QTabWidget, QToolButton

from ...core.data.demo import DEMO_SITES
from ...core.formats.saved_study import read_snapshot
from ..state.saved import open_saved
from ..support.icons import icon
from ..widgets.controls import add_item, boxed, column, icon_button, live_menu, menu_button, row
from .commands.data_commands import DataCommands
from .commands.dropped_files import local_files, use_files
from .commands.outputs import Outputs
from .commands.remedies import Remedies
from .commands.station_commands import StationCommands
from .context import DockContext
from .dialogs import file_dialogs
from .find_box import FindBox
from .form.proposal_form import ProposalForm
from .progress_row import ProgressRow
from .tabs.channels_tab import ChannelsTab
from .tabs.data_tab import DataTab
from .tabs.findings_tab import FindingsTab
from .tabs.pattern_tab import PatternTab
from .tabs.sites_tab import SitesTab
from .verdict_card import VerdictCard

WIDTH = 420


class Dock(QgsDockWidget):
    """From the top: the buttons and the find box, the form, the card, the tabs and the progress bar."""

    def __init__(self, context: DockContext) -> None:
        super().__init__("NCE Contours", context.window)
        self.setObjectName("nceContoursDock")
        self._context = context
        self.commands = DataCommands(context)
        self.stations = StationCommands(context)
        self.outputs = Outputs(context)
        remedies = Remedies(context, self.commands, self.commands.downloads, self.stations)
        self.find_box = FindBox(context)
        self.form = ProposalForm(context, self.find_box.go_to)
        self.card = VerdictCard(context, self.commands, self.stations, remedies)
        self.findings, self.channels = FindingsTab(context, self.stations, remedies), ChannelsTab(context)
        self.pattern, self.sites = PatternTab(context, self.stations), SitesTab(context)
        self.data = DataTab(context, self.commands, self.stations, self._add_files)
        self.progress = ProgressRow(context.state)
        self.tabs = QTabWidget(documentMode=True)
        self.tabs.tabBar().setExpanding(True)
        self.tabs.setIconSize(QSize(12, 12))
        for title, tab, tip in (
            ("Findings", self.findings, "What each rule finds"),
            ("Channels", self.channels, "Which channels are open here"),
            ("Pattern", self.pattern, "A directional antenna: your own, or one designed to fit"),
            ("Sites", self.sites, "Where this channel would fit"),
            ("Data", self.data, "Stations, terrain, population, community and rule edition"),
        ):
            self.tabs.setTabToolTip(self.tabs.addTab(tab, title), tip)
        parts = self._top_row(), self.form, self.card, (self.tabs, 1), self.progress
        self.setWidget(boxed(column(*parts, margin=4, gap=5)))
        self.tabs.currentChanged.connect(lambda _: self.findings.deselect())
        self.card.data_asked.connect(lambda: self.tabs.setCurrentWidget(self.data))
        self.card.details_asked.connect(self._explain)
        self.form.typing.connect(self.card.wait_for_enter)
        self.pattern.rotation.typing.connect(self.card.wait_for_enter)
        context.state.current.draft_changed.connect(self._mark_pattern)
        self.commands.downloads.changed.connect(self._show_missing)
        self.setAcceptDrops(True)

    def dragEnterEvent(self, event: Any) -> None:  # noqa: N802 - Qt's name
        event.setAccepted(bool(local_files(event.mimeData())))

    def dropEvent(self, event: Any) -> None:  # noqa: N802 - Qt's name
        # Were the drop taken as a move, the file manager would delete the files.
        event.setDropAction(Qt.DropAction.CopyAction)
        event.accept()
        self._use_files(local_files(event.mimeData()))

    def _use_files(self, paths: Sequence[Path]) -> None:
        use_files(self._context, self.commands.downloads, self._open_study, paths)

    def _add_files(self) -> None:
        self._use_files(
            file_dialogs.open_files(self._context.window, "Add saved files", file_dialogs.STATION_FILES)
        )

    def _ask_for_study(self) -> None:
        path = file_dialogs.open_file(self._context.window, "Open study", "Saved study (*.json)")
        if path is not None:
            self._open_study(path)

    def _open_study(self, path: Path) -> None:
        context = self._context
        context.state.data.other_inputs.add(path)
        open_saved(context.state, partial(read_snapshot, path), str(path), context.view.zoom_when_studied)

    def _explain(self) -> None:
        self.tabs.setCurrentWidget(self.findings)
        self.findings.explain()

    def _show_missing(self) -> None:
        if self.commands.downloads.failed:
            self.tabs.setCurrentWidget(self.data)

    def _top_row(self) -> object:
        self.pick = QToolButton(toolButtonStyle=Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.pick.setDefaultAction(self._context.picker.action)
        self.export = menu_button(
            "Export", self._fill_export_menu, "The exhibit, and the contours as GIS files."
        )
        self.more = icon_button("menu", "Open, save, map layers and the demo")
        self.more.setMenu(live_menu(self.more, self._fill_more_menu))
        self.more.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self.zoom = icon_button("mActionZoomToLayer", "Zoom to the study")
        view = self._context.view
        self.zoom.clicked.connect(lambda: view.zoom_to())
        self.streets = icon_button("streets", "OpenStreetMap as the backdrop. It needs the internet.")
        self.streets.setCheckable(True)
        self.streets.clicked.connect(view.show_streets)
        # The layer can also come with a project, or be removed by hand.
        for signal in (QgsProject.instance().layersAdded, QgsProject.instance().layersRemoved):
            signal.connect(self._mark_streets)
        return row(self.pick, self.zoom, self.streets, (self.find_box, 1), self.export, self.more, gap=3)

    def _mark_streets(self) -> None:
        self.streets.setChecked(self._context.view.shows_streets)

    def _fill_export_menu(self, menu: QMenu) -> None:
        self.form.commit()
        self.outputs.fill_menu(menu)

    def _fill_more_menu(self, menu: QMenu) -> None:
        self.form.commit()
        view, current = self._context.view, self._context.state.current
        has_study = current.study is not None
        add_item(menu, "New study", self._context.state.start_study)
        add_item(menu, "Study again", current.rerun, current.draft.site is not None)
        add_item(menu, "Open study…", self._ask_for_study)
        add_item(menu, "Save study…", self.outputs.save_study, has_study)
        menu.addSeparator()
        everything, reference = view.shows_everything, view.shows_reference
        add_item(
            menu, "Draw every neighbor", lambda: view.show_everything(not everything), checked=everything
        )
        add_item(
            menu,
            "Draw FM zones and border zones",
            lambda: view.layers.show_reference(not reference),
            checked=reference,
        )
        add_item(
            menu, "Add the offline backdrop", view.layers.add_backdrop, view.layers.layer("states") is None
        )
        menu.addSeparator()
        for site in DEMO_SITES:
            add_item(menu, f"Demo: {site}", partial(self.commands.start_demo, site))

    def _mark_pattern(self) -> None:
        """What is wrong on a tab out of view is marked on the tab."""
        is_wrong = bool({"pattern", "rotation"} & set(self._context.state.current.typos))
        self.tabs.setTabIcon(self.tabs.indexOf(self.pattern), icon("fail") if is_wrong else QIcon())
