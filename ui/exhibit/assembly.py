"""Puts the exhibit's sections in order."""

from __future__ import annotations

from itertools import count
from pathlib import Path

from qgis.core import QgsPrintLayout, QgsProject

from ...core.base.wording import listed
from ...core.formats.report.provenance import PRODUCT
from ...core.progress import SILENT, Progress
from ...core.study.study import Study
from .cover import Contents, add_cover, subject
from .document import Document
from .facility_pages import add_method, add_pattern, add_radials
from .findings_pages import add_channel_study, add_other_rules, add_records, has_records
from .layer_store import LayerStore
from .map_pages import MapPages, tight_pairs
from .pdf import export_pdf, preset_export

_SECTIONS_IN_EVERY_EXHIBIT = 6


def build_layout(study: Study, project: QgsProject, progress: Progress = SILENT) -> QgsPrintLayout:
    """Add the exhibit to the project's layouts, with layers of its own. A failure adds nothing."""
    name = _unused_name(study, project)
    store, layout = LayerStore(project, name), QgsPrintLayout(project)
    layout.setName(name)
    preset_export(layout)
    layout.undoStack().blockCommands(True)
    try:
        _fill(layout, study, store, progress)
    except Exception:
        store.discard()
        raise
    layout.undoStack().blockCommands(False)
    project.layoutManager().addLayout(layout)
    return layout


def write_exhibit(study: Study, path: Path | str, progress: Progress = SILENT) -> None:
    """The PDF alone, made in a project of its own."""
    project = QgsProject()
    try:
        layout = build_layout(study, project, progress.part(0, 0.5))
        progress.check()
        export_pdf(layout, path)
    finally:
        project.clear()


def _fill(layout: QgsPrintLayout, study: Study, store: LayerStore, progress: Progress) -> None:
    document = Document(layout, f"Engineering Exhibit: {subject(study)}", _footer(study))
    pairs = tight_pairs(study)
    add_cover(document, study)
    add_method(document)
    optional = (pairs, study.proposal.pattern, has_records(study))
    contents = Contents(document, _SECTIONS_IN_EVERY_EXHIBIT + sum(map(bool, optional)))
    document.need(document.page_room / 2)
    add_channel_study(document, study)
    add_other_rules(document, study)
    progress.report(0.15)
    maps = MapPages(document, study, store)
    maps.add_overview()
    for index, pair in enumerate(pairs):
        progress.report(0.3 + 0.6 * index / len(pairs))
        document.new_page()
        if index == 0:
            document.heading("Tight pairs: close-ups and field checks")
        maps.add_pair(pair)
    add_radials(document, study)
    add_pattern(document, study)
    add_records(document, study)
    contents.fill(document)
    progress.report(1)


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
