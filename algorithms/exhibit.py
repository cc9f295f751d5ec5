"""nce:exhibit"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qgis.core import (
    QgsProcessingOutputString,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterFileDestination,
)

from ..core.errors import InputError
from . import parameters
from .base import NceAlgorithm
from .study import given_study

if TYPE_CHECKING:
    from ..core.study.study import Study
    from .algorithm_run import AlgorithmRun


class ExhibitAlgorithm(NceAlgorithm):
    """Prints a study as a PDF."""

    NAME = "exhibit"
    TITLE = "Engineering exhibit (PDF)"
    SUMMARY = "Prints a study as a US Letter exhibit for an FCC application."
    HELP = (
        "It holds the facility and verdict, the channel study, every other finding, maps, the radials, the pattern, "
        "and the field along the protected contour of each tight pair.",
        "Give a saved study alone, or describe the facility as for Study a site.",
        parameters.SITE_HELP,
        parameters.DATA_HELP,
    )

    def initAlgorithm(self, _configuration: Any = None) -> None:
        saved = parameters.FILE(
            "SAVED_STUDY", "Saved study", optional=True, fileFilter=parameters.SAVED_STUDIES
        )
        keep = QgsProcessingParameterBoolean("KEEP_LAYOUT", "Keep the print layout in the project", False)
        self.add(
            parameters.described(saved, "Printed as it was saved, in place of the values below."),
            *parameters.whole_study(),
            parameters.described(keep, "To adjust it, open it from Project > Layouts."),
            QgsProcessingParameterFileDestination("OUTPUT", "Exhibit", "PDF files (*.pdf)"),
        )
        self.addOutput(QgsProcessingOutputString("VERDICT", "Verdict"))
        self.addOutput(QgsProcessingOutputString("LAYOUT", "Name of the layout kept"))

    def work(self, run: AlgorithmRun) -> dict[str, Any]:
        from ..ui.exhibit import build_layout, write_exhibit

        path, project = run.required_output_path("OUTPUT"), run.context.project()
        keeps_layout = run.is_on("KEEP_LAYOUT")
        if keeps_layout and project is None:
            raise InputError("KEEP_LAYOUT: there is no project to keep the layout in.")
        study = _saved_study(run) or given_study(run, run.progress.part(0, 0.3))
        # Both take their steps on the main thread, and draw on this one.
        write_exhibit(study, path, run.progress.part(0.3, 0.8 if keeps_layout else 1))
        layout_name = build_layout(study, project, run.progress.part(0.8, 1)).name() if keeps_layout else ""
        return {"OUTPUT": str(path), "VERDICT": study.verdict.value, "LAYOUT": layout_name}


def _saved_study(run: AlgorithmRun) -> Study | None:
    from ..core.formats.saved_study import open_study

    path = run.path("SAVED_STUDY")
    if path is None:
        return None
    ignored = [each.name() for each in parameters.whole_study() if _is_set(run, each)]
    if ignored:
        raise InputError(f"A saved study is printed as it was saved: leave out {', '.join(ignored)}.")
    return open_study(path)


def _is_set(run: AlgorithmRun, parameter: Any) -> bool:
    """A choice or a check box is always sent, so only one that differs from its default counts."""
    if parameter.type() == "enum":
        return bool(run.number(parameter.name()))
    return run.is_on(parameter.name()) if parameter.type() == "boolean" else run.is_given(parameter.name())
