"""Asking for files. Each dialog opens where the last one ended."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QFileDialog, QMessageBox, QWidget

from ...support.settings import Settings

PATTERN_FILES = "Patterns (*.csv *.txt *.tsv *.xlsx *.pat *.az *.msi *.pln *.ant)"
STATION_FILES = "Station data (*.txt *.csv *.tsv *.xlsx *.zip *.gz *.dat *.sqlite)"
_ANY = "All files (*)"


def open_files(parent: QWidget, title: str, kinds: str) -> tuple[Path, ...]:
    """Any number of files. `kinds` is a filter such as `PATTERN_FILES`."""
    dialog = QFileDialog(parent, title, str(Settings().last_folder), f"{kinds};;{_ANY}")
    dialog.setFileMode(QFileDialog.FileMode.ExistingFiles)
    return _chosen(dialog)


def open_file(parent: QWidget, title: str, kinds: str) -> Path | None:
    """One file, or None if the user cancels."""
    dialog = QFileDialog(parent, title, str(Settings().last_folder), f"{kinds};;{_ANY}")
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    return next(iter(_chosen(dialog)), None)


def open_folder(parent: QWidget, title: str) -> tuple[Path, ...]:
    """One folder, or none if the user cancels."""
    dialog = QFileDialog(parent, title, str(Settings().last_folder))
    dialog.setFileMode(QFileDialog.FileMode.Directory)
    dialog.setOption(QFileDialog.Option.ShowDirsOnly)
    return _chosen(dialog)


def save_file(parent: QWidget, title: str, stem: str, kinds: Mapping[str, str]) -> Path | None:
    """A file to write, or None if the user cancels.

    `kinds` maps suffixes to names. A name typed without one of them gets that of the kind selected.
    """
    filters = {f"{name} (*{suffix})": suffix for suffix, name in kinds.items()}
    dialog = QFileDialog(parent, title, str(Settings().last_folder), ";;".join(filters))
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.selectFile("".join(letter if letter.isalnum() or letter in "-_" else "_" for letter in stem))
    for path in _chosen(dialog):
        if path.suffix.lower() in kinds:
            return path
        path = path.with_name(path.name + filters.get(dialog.selectedNameFilter(), next(iter(kinds))))
        if not path.exists() or _may_replace(parent, title, path):
            return path
    return None


def _may_replace(parent: QWidget, title: str, path: Path) -> bool:
    answers = QMessageBox.StandardButton
    question = f"{path.name} already exists. Replace it?"
    box = QMessageBox(QMessageBox.Icon.Question, title, question, answers.Yes | answers.No, parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    return bool(box.exec() == answers.Yes)


def _chosen(dialog: QFileDialog) -> tuple[Path, ...]:
    paths = tuple(map(Path, dialog.selectedFiles())) if dialog.exec() else ()
    dialog.deleteLater()
    if paths:
        Settings().last_folder = paths[0].parent
    return paths
