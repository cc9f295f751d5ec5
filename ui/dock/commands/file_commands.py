"""Asking for a file, and reading or writing it in the background."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from qgis.PyQt.QtCore import QUrl
from qgis.PyQt.QtGui import QDesktopServices

from ....core.base.wording import listed
from ....core.errors import FileError
from ....core.formats.overwriting import refuse_overwriting
from ...support.tasks import Work
from ..context import DockContext
from ..dialogs import file_dialogs


def read_file(
    context: DockContext, title: str, kinds: str, read: Callable[[Path], Any], use: Callable[[Any], object]
) -> None:
    """Asks for one file, and hands `use` what `read` makes of it on another thread."""
    path = file_dialogs.open_file(context.window, title, kinds)
    if path is not None:
        context.state.data.other_inputs.add(path)
        context.state.tasks.run(title, "Reading the file", lambda _: read(path), use)


def ask_output(context: DockContext, title: str, stem: str, kinds: Mapping[str, str]) -> Path | None:
    """Asks where to write, and refuses a file that the study reads. `kinds` maps suffixes to their names."""
    path = file_dialogs.save_file(context.window, title, stem, kinds)
    try:
        refuse_overwriting([path], context.state.data.input_files())
    except FileError as error:
        context.messages.error(error)
        return None
    return path


def write_file(
    context: DockContext, path: Path, write: Work, note: str = "", title: str = "Saving the file"
) -> None:
    """Runs `write` on another thread, under this title. Where that makes several files, it returns a list of them."""

    def done(written: object) -> None:
        _announce(context, written if isinstance(written, list) else [path], note)

    context.state.tasks.run(f"write {path}", title, write, done)


def _announce(context: DockContext, paths: Sequence[Path], note: str = "") -> None:
    """Says what was saved and where, with a button to go there."""
    first = paths[0]
    places = {"Open it": first} if first.suffix.lower() == ".pdf" else {}
    places["Show the folder"] = first.parent
    offers = {
        title: partial(QDesktopServices.openUrl, QUrl.fromLocalFile(str(place)))
        for title, place in places.items()
    }
    names = listed([path.name for path in paths])
    context.messages.news(f"Saved {names} in {first.parent}. {note}".strip(), offers)
