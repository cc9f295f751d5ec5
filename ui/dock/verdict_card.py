"""The one verdict and its reason, or what is needed before there can be one."""

from __future__ import annotations

import datetime
import textwrap
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from qgis.PyQt.QtCore import QTimer, pyqtSignal
from qgis.PyQt.QtGui import QCursor
from qgis.PyQt.QtWidgets import QWIDGETSIZE_MAX, QFrame, QGraphicsOpacityEffect, QLabel, QMenu

from ...core.base.wording import power_text
from ...core.data.parts import STANDARD_PARTS, size_text
from ...core.errors import Cancelled
from ...core.study.findings import Verdict
from ...core.study.study import MaxPower, Study
from ..state.searches import usable_kw
from ..support.figures import with_units_kept
from ..support.icons import icon
from ..widgets.controls import Action, add_item, boxed, button, column, link, menu_link, refill, row
from ..widgets.text import COLORS, label, set_tip, show_text, tint
from .commands.data_commands import DataCommands
from .commands.remedies import Remedies
from .commands.station_commands import StationCommands
from .context import DockContext
from .form.margin_link import margin_link
from .form.proposal_form import is_shown_at_field
from .tabs.data_tab import age_warning

_TITLES = {"pass": "Pass", "review": "Needs review", "fail": "Fail"}  # nosec B105
_CLOSE = "Pass, but close"
# About four lines. The rest is behind Details, and the tabs keep their room on a small screen.
_MOST_CHARACTERS = 210
# A study that comes quicker than this replaces the last without a flicker.
_FADE_AFTER_MS = 200


@dataclass(frozen=True)
class _Prompt:
    title: str
    text: str
    offers: Mapping[str, Callable[[], object]] = field(default_factory=dict)


class VerdictCard(QFrame):
    """The card under the form. It shows a study's verdict, or else asks for what a study needs."""

    data_asked = pyqtSignal()
    details_asked = pyqtSignal()

    def __init__(
        self, context: DockContext, commands: DataCommands, stations: StationCommands, remedies: Remedies
    ) -> None:
        super().__init__(objectName="nceVerdict")
        self._context, self._commands, self._current = context, commands, context.state.current
        self._tone: str | None = None
        self._shows_study = self._is_typing = False
        self._mark = QLabel()
        self.title, self.facts = label(bold=True, wrap=False), label(tone="quiet", wrap=False)
        self.facts.setMinimumWidth(1)
        font = self.title.font()
        font.setPointSizeF(font.pointSizeF() * 1.25)
        self.title.setFont(font)
        self.reason = label(tone="plain", selectable=True)
        self.maximum, self.not_checked = label(tone="plain"), label(tone="quiet")
        self.apply = link("Use it", self._apply_maximum, "Set the ERP to this maximum.")
        self.margin = margin_link(context)
        self._maximum_row = boxed(row((self.maximum, 1), self.apply, self.margin, gap=10))
        self._stations, self._remedies = stations, remedies
        self.doubt = label(tone="review", selectable=True)
        self.remedies = boxed(row(gap=10))
        self.note = label(tone="review")
        self.rerun = link(
            "Re-run", self._current.rerun, "Study it again on the data now loaded, and list what changed."
        )
        self._to_data = link("Data", self.data_asked.emit, "Show the Data tab.")
        self._leave_demo = link("End demo", context.state.start_afresh, "Go back to your own data.")
        self._note_row = boxed(row((self.note, 1), self.rerun, self._leave_demo, self._to_data))
        self._offers = boxed(row())
        self.details = link(
            "Details", self.details_asked.emit, "Show the whole finding, and what can be done."
        )
        heading = row(self._mark, self.title, self.details, None, self.facts)
        lines = (
            heading,
            self.reason,
            self.doubt,
            self.remedies,
            self._maximum_row,
            self.not_checked,
            self._note_row,
            self._offers,
        )
        self.setLayout(column(*lines, None, margin=6, gap=3))
        self._fade = QGraphicsOpacityEffect(self, opacity=0.45, enabled=False)
        self.setGraphicsEffect(self._fade)
        self._fade_timer = QTimer(self, singleShot=True, interval=_FADE_AFTER_MS)
        self._fade_timer.timeout.connect(lambda: self._fade.setEnabled(True))
        self._current.words_changed.connect(self._show)
        commands.downloads.changed.connect(self._show)
        self._show()

    def wait_for_enter(self, is_typing: bool) -> None:
        """A verdict must not seem to belong to a value that is typed but not yet entered."""
        self._is_typing = is_typing
        self._show()

    def _show(self) -> None:
        current, prompt = self._current, self._prompt()
        if prompt is not None or not current.is_pending or current.is_dragging:
            self._fade_timer.stop()
            self._fade.setEnabled(False)
        # The tabs must not jump about under the pointer as the reason grows and shrinks.
        is_steady = current.is_dragging or (prompt is None and self._shows_study and self._is_pointer_below())
        self.setMinimumHeight(self.height() if is_steady else 0)
        self.setMaximumHeight(self.height() if current.is_dragging else QWIDGETSIZE_MAX)
        self._shows_study = prompt is None
        if prompt is not None:
            self._show_prompt(prompt)
        elif current.is_pending and not current.is_dragging:
            self.apply.setEnabled(False)
            if not self._fade_timer.isActive():
                self._fade_timer.start()
        elif current.study is not None:
            self._show_study(current.study)
        if self._is_typing and prompt is None:
            self._fade.setEnabled(True)
            self.title.setText("Press Enter to study")

    def _is_pointer_below(self) -> bool:
        at = self.mapFromGlobal(QCursor.pos())
        return bool(0 <= at.x() <= self.width() and at.y() > self.height())

    def _prompt(self) -> _Prompt | None:
        current, data, commands = self._current, self._context.state.data, self._commands
        if current.is_pending and data.needs_consent:
            return _Prompt(
                "Terrain is needed",
                "May NCE Contours download it as studies need it? It comes from the USGS and Copernicus, and is "
                "kept on this computer. You are asked only once.",
                {
                    "Download": lambda: data.allow_downloads(True),
                    "Use my files…": commands.open_terrain_files,
                    "No": lambda: data.allow_downloads(False),
                },
            )
        if isinstance(current.error, Cancelled):
            return _Prompt("No study", "It was canceled.", {"Study again": current.refresh})
        if is_shown_at_field(current.error):
            return _Prompt(
                "No study", str(current.error) if current.is_dragging else "Correct the value marked above."
            )
        if current.error is not None:
            return _Prompt("No study", str(current.error))
        if current.study is not None:
            return None
        if current.is_pending or data.is_loading:
            return _Prompt("Reading the data…" if data.is_loading else "Studying…", "")
        if not data.records and commands.downloads.is_busy:
            return _Prompt("Getting the data…", "The FCC can take a few minutes to answer.")
        if not data.records:
            return _Prompt(
                "Does a station fit here?",
                f"A study needs the FCC's station records. Download them ({size_text(STANDARD_PARTS)}), "
                "open your own, or look around with fictional ones first.",
                {
                    "Get FCC data…": commands.downloads.offer,
                    "Open file…": commands.open_station_files,
                    "Try the demo": commands.start_demo,
                },
            )
        return _Prompt("Pick a site", "With Pick site on, click the map or a station. Or type coordinates.")

    def _show_prompt(self, prompt: _Prompt) -> None:
        self._show_heading("", prompt.title, "", prompt.text)
        for part in (
            self.details,
            self.doubt,
            self.remedies,
            self._maximum_row,
            self.not_checked,
            self._note_row,
        ):
            part.hide()
        set_tip(self.reason, "")
        self._show_offers(prompt.offers)

    def _show_study(self, study: Study) -> None:
        verdict = study.verdict.value
        is_close = study.verdict is Verdict.PASS and any(each.is_close for each in study.overlaps)
        self._show_heading(
            verdict, _CLOSE if is_close else _TITLES[verdict], _facts(study), _brief(study.answer)
        )
        # The only doubt about a pass is a short list of stations, and the demo says that in its own words.
        is_demos_pass = (
            study.verdict is Verdict.PASS and self._context.state.data.is_demo and not self._current.is_saved
        )
        show_text(self.doubt, "" if is_demos_pass else _brief(study.doubt))
        for words in (self.reason, self.doubt):
            set_tip(words, study.reason)
        self.details.setVisible(study.verdict is not Verdict.PASS)
        self._show_offers({})
        if self._current.is_dragging:
            self._maximum_row.hide()
            self.remedies.hide()
            return  # the rest cannot be clicked in a drag, and would slow it
        # No data can save a study that fails, so there the remedies stay with their own findings.
        self._show_remedies(self._remedies.actions(study.remedies if study.verdict is Verdict.REVIEW else ()))
        self._show_maximum(study)
        self._show_note(study)
        topics = ", ".join(dict.fromkeys(each.topic for each in study.not_checked))
        show_text(self.not_checked, f"Not checked: {topics}" if topics else "")
        set_tip(self.not_checked, "\n".join(f"§{each.rule}: {each.message}" for each in study.not_checked))

    def _show_remedies(self, actions: Mapping[str, Action]) -> None:
        """The first is in view, and the others are in a menu."""

        def fill(menu: QMenu) -> None:
            for title, action in others:
                add_item(menu, title, action)

        first, others = list(actions.items())[:1], list(actions.items())[1:]
        buttons = [button(title, action, "This could settle the review.") for title, action in first]
        refill(self.remedies.layout(), *buttons, None, *([menu_link("More", fill)] if others else []))
        self.remedies.setVisible(bool(actions))

    def _show_maximum(self, study: Study) -> None:
        power = study.max_power
        self._maximum_row.setVisible(power is not None)
        if power is None:
            return
        self.maximum.setText(_maximum_words(power))
        set_tip(self.maximum, "\n".join(filter(None, [power.reason, power.estimate])))
        self.apply.setVisible(usable_kw(power) not in (0, study.proposal.erp_kw))
        self.apply.setEnabled(True)

    def _show_note(self, study: Study) -> None:
        """What about the data the reader of a verdict must not miss."""
        data, is_saved = self._context.state.data, self._current.is_saved
        if is_saved:
            notes = [
                "As it was saved." if data.records else "As it was saved. To re-run it, choose station data."
            ]
        else:
            age = (
                "Demo: the stations are fictional."
                if data.is_demo
                else age_warning(data.records, datetime.date.today())
            )
            edits = f"{self._stations.summary()}." if data.edits else ""
            notes = [age, edits, "2010 rules." if study.inputs.edition == "2010" else ""]
        self.note.setText(" ".join(filter(None, notes)))
        self.rerun.setVisible(is_saved and bool(data.records))
        self._leave_demo.setVisible(data.is_demo and not is_saved)
        self._to_data.setVisible(self.rerun.isHidden() and self._leave_demo.isHidden())
        self._note_row.setVisible(any(notes))

    def _show_heading(self, tone: str, title: str, facts: str, text: str) -> None:
        if tone != self._tone:
            self._tone = tone
            self.setStyleSheet(
                f"#nceVerdict {{ background: {tint(tone or 'accent', 32)}; border: none; border-radius: 3px;"
                f" border-left: 4px solid {COLORS[tone or 'accent']}; }}"
                "#nceVerdict QLabel, #nceVerdict .QWidget { background: transparent; }"
            )
            self._mark.setPixmap(icon(tone or "plugin").pixmap(20, 20))
        self.title.setText(title)
        self.facts.setText(facts)
        show_text(self.reason, text)

    def _show_offers(self, offers: Mapping[str, Callable[[], object]]) -> None:
        refill(self._offers.layout(), *(button(title, action) for title, action in offers.items()))
        self._offers.setVisible(bool(offers))

    def _apply_maximum(self) -> None:
        study = self._current.settled
        if study is not None and study.max_power is not None:
            self._current.edit(erp_kw=usable_kw(study.max_power))


def _maximum_words(power: MaxPower) -> str:
    """The maximum, and after a dot what sets it."""
    most = f"Maximum {power_text(power.erp_kw)}" if power.erp_kw else "No power fits"
    if power.waiver_erp_kw:
        waived = f"{power_text(power.waiver_erp_kw)} with a waiver"
        most = f"{most}, or {waived}" if power.erp_kw else waived
    # That a waiver is in doubt goes without saying.
    is_in_doubt = power.estimate and (power.erp_kw or not power.waiver_erp_kw)
    return f"{most}{' (in doubt)' if is_in_doubt else ''} · {power.limited_by}"


def _brief(text: str) -> str:
    return with_units_kept(textwrap.shorten(text, _MOST_CHARACTERS, placeholder=" …"))


def _facts(study: Study) -> str:
    proposal = study.proposal
    kind = f"Class {study.station_class}" if proposal.kind == "station" else proposal.kind.capitalize()
    facts = [kind, "directional"] if proposal.pattern or proposal.lacks_pattern else [kind]
    # It is set on another tab, or comes with a record, and can decide the verdict.
    if proposal.horizontal_share != proposal.vertical_share:
        stronger = "horizontal" if proposal.horizontal_share == 1 else "vertical"
        facts.append(f"mostly {stronger}" if min(proposal.polarization) else stronger)
    return " · ".join(facts)
