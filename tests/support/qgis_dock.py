"""Works the dock inside the real application, through its widgets, and reads what it shows."""

from qgis.PyQt.QtCore import QMimeData, QPointF, Qt, QTimer, QUrl
from qgis.PyQt.QtGui import QDragEnterEvent, QDropEvent
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QAbstractButton, QApplication, QDialog, QFileDialog, QLabel, QLineEdit

from .qgis_driver import LEFT, NO_KEYS, pause, type_into, wait_until

HEIGHTS = {"above ground": "agl_m", "above sea level": "rcamsl_m", "HAAT": "haat_m"}


def when_modal(kind, answer):
    """Answers the next modal dialog of this kind, whenever it opens."""
    dialog = QApplication.activeModalWidget()
    if isinstance(dialog, kind):
        answer(dialog)
    else:
        QTimer.singleShot(20, lambda: when_modal(kind, answer))


def plain(label):
    """A label's words, with ordinary blanks for those that keep a figure with its unit."""
    return label.text().replace("\N{NO-BREAK SPACE}", " ")


class Engineer:
    def __init__(self, app):
        self.app = app
        self.clicks = 0
        plugin = app.load_plugin()
        if plugin.workbench is None:
            plugin.action.trigger()
        self.workbench = plugin.workbench
        self.dock, self.state = self.workbench.dock, self.workbench.state
        self.wait()

    def wait(self):
        pause(0.02)
        wait_until(lambda: not self.state.tasks.is_busy() and not self.workbench.view.layers.is_filling)
        pause(0.02)

    def press(self, words, within=None):
        """Clicks the one visible button whose caption starts with these words."""
        buttons = (within or self.dock).findChildren(QAbstractButton)
        (found,) = (each for each in buttons if each.isVisible() and each.text().startswith(words))
        QTest.mouseClick(found, LEFT)
        self.clicks += 1
        self.wait()

    def choose(self, button, *path):
        """Picks from a button's menu; `path` is the start of each item's words."""
        menu = button.menu()
        menu.aboutToShow.emit()
        for words in path:
            (item,) = (each for each in menu.actions() if each.text().startswith(words))
            menu = item.menu()
        if not item.isEnabled():
            raise RuntimeError(f"{item.text()} is disabled")
        item.trigger()
        self.wait()

    def choose_data(self, kind, *path):
        self.choose(self.dock.data.menus[kind], *path)

    def will_pick_file(self, path):
        """Types the path into the next file dialog."""

        def answer(dialog):
            dialog.findChild(QLineEdit, "fileNameEdit").setText(str(path))
            dialog.setOption(QFileDialog.Option.DontConfirmOverwrite)
            dialog.accept()

        QApplication.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
        when_modal(QFileDialog, answer)

    def dialog(self, title):
        """The one open window whose title starts with these words."""
        dialogs = self.app.window.findChildren(QDialog)
        (found,) = (each for each in dialogs if each.isVisible() and each.windowTitle().startswith(title))
        return found

    def drop(self, *paths):
        """Drops files on the dock, as from a file manager that would rather move them. Gives what it is told to do."""
        files, actions = QMimeData(), Qt.DropAction.MoveAction | Qt.DropAction.CopyAction
        files.setUrls([QUrl.fromLocalFile(str(path)) for path in paths])
        at = self.dock.card.geometry().center()
        QApplication.sendEvent(self.dock, QDragEnterEvent(at, actions, files, LEFT, NO_KEYS))
        drop = QDropEvent(QPointF(at), actions, files, LEFT, NO_KEYS)
        drop.setDropAction(Qt.DropAction.MoveAction)
        QApplication.sendEvent(self.dock, drop)
        self.wait()
        return "copy" if drop.dropAction() == Qt.DropAction.CopyAction else "move"

    def open_data(self, stations, terrain):
        self.will_pick_file(stations)
        self.choose_data("stations", "Open files")
        self.will_pick_file(terrain)
        self.choose_data("terrain", "Files")

    def pick(self, box, words):
        box.setCurrentIndex(box.findText(words))
        box.activated.emit(box.currentIndex())
        self.wait()

    def enter(self, kind=None, **texts):
        """Fills in the proposal's form. `kind` says which height is typed; without it, the one last given."""
        form = self.dock.form
        for name, text in texts.items():
            type_into(
                form.heights.fields[HEIGHTS[kind]] if name == "height" and kind else form.fields[name], text
            )
        self.wait()

    def find(self, words):
        type_into(self.dock.find_box, words)
        self.wait()

    def click_map(self, lat, lon, span_deg=0.3):
        self.app.look_at(lat, lon, span_deg)
        self.app.click_map(lat, lon)
        self.wait()

    def show_tab(self, tab):
        self.dock.tabs.setCurrentWidget(tab)
        self.wait()

    def click_row(self, view, number):
        cell = view.visualRect(view.model().index(number, 1))
        QTest.mouseClick(view.viewport(), LEFT, NO_KEYS, cell.center())
        self.wait()

    @property
    def verdict(self):
        return self.dock.card.title.text()

    @property
    def message(self):
        """The words of everything in the message bar that is the plugin's."""
        shown = self.app.iface.messageBar().items()
        return "\n".join(
            label.text() for item in shown for label in item.findChildren(QLabel) if label.wordWrap()
        )

    def reading(self):
        """The study as the dock and the map show it."""
        dock = self.dock
        return {
            **{
                name: self.rows(getattr(dock.findings, name).view)
                for name in ("overlaps", "separations", "site")
            },
            "verdict": self.verdict,
            "reason": plain(dock.card.reason),
            "doubt": plain(dock.card.doubt),
            "note": dock.card.note.text() if dock.card.note.isVisible() else "",
            "form": {name: field.text() for name, field in dock.form.fields.items()},
            "contours": self.features("contours"),
        }

    def words(self, within):
        """The text of every visible label and button in a part of the dock."""
        shown = (each for each in within.findChildren((QLabel, QAbstractButton)) if each.isVisible())
        return [plain(each) for each in shown if each.text()]

    def rich_labels(self):
        """Any words in the dock that Qt might take for HTML."""
        labels = self.dock.findChildren(QLabel)
        return [
            each.text() for each in labels if each.text() and each.textFormat() != Qt.TextFormat.PlainText
        ]

    def rows(self, view):
        """A table as it reads on screen, a dict for each row."""
        model, roles = view.model(), Qt.ItemDataRole
        columns = range(model.columnCount())
        titles = [
            " ".join(model.headerData(at, Qt.Orientation.Horizontal).strip("▴▾").split()) or str(at)
            for at in columns
        ]
        return [
            {
                titles[at]: (
                    model.index(row, at).data() or model.index(row, at).data(roles.AccessibleTextRole)
                ).strip()
                for at in columns
            }
            for row in range(model.rowCount())
        ]

    def features(self, kind, field="label"):
        layer = self.workbench.view.layers.layer(kind)
        return [] if layer is None else [feature[field] for feature in layer.getFeatures()]
