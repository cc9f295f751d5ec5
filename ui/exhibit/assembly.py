"""Puts the exhibit's sections in order."""

from __future__ import annotations

from functools import partial
from itertools import count
from pathlib import Path

from qgis.core import QgsLayoutItem, QgsLayoutItemPage, QgsPrintLayout, QgsProject
from qgis.PyQt import sip

from ...core.base.files import replacing
from ...core.base.wording import listed
from ...core.formats.report.provenance import PRODUCT
from ...core.progress import SILENT, Progress
from ...core.study.study import Study
from .cover import Contents, add_cover, subject
from .document import Document
from .facility_pages import add_pattern, add_radials
from .findings_pages import add_channel_study, add_other_rules
from .layer_store import LayerStore
from .map_pages import MapPages
from .map_views import tight_pairs
from .method import add_method
from .pdf import preset_export, print_pages
from .record_pages import add_records, has_records
from .showing_pages import add_showings, showings
from .steps import Steps, run_steps, to_the_end

# Those that come before the contents: the facility.
_SECTIONS_ON_THE_COVER = 1


def build_layout(study: Study, project: QgsProject, progress: Progress = SILENT) -> QgsPrintLayout:
    """Add the exhibit to the project's layouts, with layers of its own. A failure or Cancel adds nothing."""
    return run_steps(_kept_layout(study, project, progress), progress)


def write_exhibit(study: Study, path: Path | str, progress: Progress = SILENT) -> None:
    """The PDF alone, made in a project of its own. A failure or Cancel leaves the old file as it was."""
    with replacing(Path(path)) as scratch:
        run_steps(_printed_layout(study, scratch, progress), progress)
        progress.report(1)


def _kept_layout(study: Study, project: QgsProject, progress: Progress) -> Steps[QgsPrintLayout]:
    layout, store = QgsPrintLayout(project), LayerStore(project)
    try:
        yield from _fill(layout, study, store, progress.part(0, 0.95))
        layout.setName(_unused_name(study, project))
        yield from store.publish(layout.name())
        yield partial(progress.report, 1)
        store.check_project()
    except Exception:
        yield from to_the_end(_take_apart(layout, store))
        raise
    layout.undoStack().blockCommands(False)
    project.layoutManager().addLayout(layout)
    return layout


def _printed_layout(study: Study, path: Path, progress: Progress) -> Steps[None]:
    project = QgsProject()
    layout, store = QgsPrintLayout(project), LayerStore(project)
    try:
        yield from _fill(layout, study, store, progress.part(0, 0.5))
        yield from print_pages(layout, path, _title(study), progress.part(0.5, 0.98))
    finally:
        yield from to_the_end(_take_apart(layout, store))
        sip.delete(project)


def _fill(layout: QgsPrintLayout, study: Study, store: LayerStore, progress: Progress) -> Steps[None]:
    preset_export(layout)
    layout.undoStack().blockCommands(True)
    yield None
    document = Document(layout, _title(study), _footer(study))
    maps = MapPages(document, study, store, progress)
    sections = [
        add_method(document, study),
        add_channel_study(document, study),
        add_other_rules(document, study),
        maps.add_overview(),
    ]
    if tight_pairs(study):
        sections.append(maps.add_tight_pairs())
    if showings(study):
        sections.append(add_showings(document, study, maps))
    sections.append(add_radials(document, study))
    if study.proposal.pattern:
        sections.append(add_pattern(document, study, study.proposal.pattern))
    if has_records(study):
        sections.append(add_records(document, study))
    yield None
    yield from add_cover(document, study)
    contents = Contents(document, _SECTIONS_ON_THE_COVER + len(sections))
    for section in sections:
        yield from section
    contents.fill(document)


def _take_apart(layout: QgsPrintLayout, store: LayerStore) -> Steps[None]:
    """Piece by piece, since destroying a long layout at once is itself a freeze."""
    for table in layout.multiFrames():
        layout.removeMultiFrame(table)
        sip.delete(table)
        yield None
    for item in layout.items():
        if isinstance(item, QgsLayoutItem) and not isinstance(item, QgsLayoutItemPage):
            layout.removeLayoutItem(item)
            yield None
    sip.delete(layout)
    yield from store.discard()


def _title(study: Study) -> str:
    return f"Engineering Exhibit: {subject(study)}"


def _footer(study: Study) -> str:
    facilities = (study.facility, *(overlap.other_facility for overlap in study.overlaps))
    others = [name for name in dict.fromkeys(f.terrain_source for f in facilities) if name]
    others = [name for name in others if name != study.terrain_name]
    terrain = study.terrain_name + (f"; for other stations also {listed(others, 3)}" if others else "")
    return (
        f"Station data: {study.station_data}\n"
        f"Terrain: {terrain}  ·  Rules: 47 CFR, {study.inputs.edition} edition  ·  {PRODUCT} {study.version}"
    )


def _unused_name(study: Study, project: QgsProject) -> str:
    first = f"Exhibit, {study.proposal.name}, channel {study.proposal.channel}"
    names = (first if number == 1 else f"{first} ({number})" for number in count(1))
    return next(name for name in names if project.layoutManager().layoutByName(name) is None)
