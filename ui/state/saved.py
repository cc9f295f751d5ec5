"""Opening a study that was saved."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from ...core.formats.saved.edits import StationEdits
from ...core.formats.saved_study import changes_since_saved, restore
from ...core.progress import Progress
from .dock_state import OPENING, DockState


def open_saved(state: DockState, read: Callable[[], Any], name: str, then: Callable[[], object]) -> None:
    """`read` gives the snapshot, on another thread. Its edition, community, margin and edits hold for any re-run."""

    def work(progress: Progress) -> tuple[Any, ...]:
        stored = read()
        study = restore(stored, progress, name)
        edits = StationEdits(excluded=study.inputs.excluded)
        if stored.get("edits") is not None:
            edits = StationEdits.from_json(stored["edits"])
        return study, edits, changes_since_saved(stored, study)

    def done(answer: tuple[Any, ...]) -> None:
        study, edits, differences = answer
        then()
        state.current.show_saved(study, differences)
        saved = study.inputs
        state.data.set_edits(
            edits, edition=saved.edition, community=saved.community, margin_km=saved.margin_km
        )

    state.tasks.run(OPENING, "Opening the study", work, done)
