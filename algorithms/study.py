"""nce:study"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qgis.core import (
    QgsProcessingOutputNumber,
    QgsProcessingOutputString,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterFileDestination,
)

from . import parameters
from .base import NceAlgorithm

if TYPE_CHECKING:
    from ..core.progress import Progress
    from ..core.study.study import Study
    from .algorithm_run import AlgorithmRun

_LAYERS = (
    ("CONTOURS", "Contours", parameters.POLYGONS),
    ("OVERLAPS", "Overlaps", parameters.POLYGONS),
    ("SEPARATIONS", "Separations", parameters.POLYGONS),
    ("SITES", "Sites", parameters.POINTS),
    ("FINDINGS", "Findings", parameters.POINTS),
    ("RANGES", "Ranges of uncertain contours", parameters.POLYGONS),
    ("SHOWINGS", "Areas of the other showings", parameters.POLYGONS),
)
_TEXTS = {
    "VERDICT": "Verdict",
    "REASON": "Reason",
    "ANSWER": "What was found",
    "DOUBT": "What is in doubt",
    "STATION_CLASS": "Class",
}


class StudyAlgorithm(NceAlgorithm):
    """Studies one facility."""

    NAME = "study"
    TITLE = "Study a site"
    SUMMARY = "Tests a noncommercial FM facility against its neighbors and the FCC's rules."
    HELP = (
        "The verdict is pass, review or fail: the worst of the findings. The Findings layer holds them all, and "
        "what was not checked. The other layers draw the conflicts and near misses.",
        parameters.SITE_HELP,
        parameters.DATA_HELP,
    )

    def initAlgorithm(self, _configuration: Any = None) -> None:
        everything = QgsProcessingParameterBoolean("EVERYTHING", "Draw every neighbor", False)
        self.add(
            *parameters.whole_study(),
            parameters.described(everything, "Not only the conflicts and near misses.", advanced=True),
            *(QgsProcessingParameterFeatureSink(*layer, optional=True) for layer in _LAYERS),
            QgsProcessingParameterFileDestination(
                "SAVED_STUDY", "Saved study", parameters.SAVED_STUDIES, optional=True, createByDefault=False
            ),
        )
        for name, title in _TEXTS.items():
            self.addOutput(QgsProcessingOutputString(name, title))
        self.addOutput(QgsProcessingOutputNumber("HAAT_M", "HAAT (m)"))
        self.addOutput(QgsProcessingOutputNumber("MAX_ERP_KW", "Maximum ERP (kW)"))
        self.addOutput(QgsProcessingOutputNumber("WAIVER_ERP_KW", "A translator's ERP with a waiver (kW)"))
        self.addOutput(QgsProcessingOutputString("LIMITED_BY", "Limited by"))

    def work(self, run: AlgorithmRun) -> dict[str, Any]:
        from ..core.formats.gis.features import study_features
        from ..core.formats.saved_study import save_study
        from .given_inputs import given_edits
        from .outputs import write_features

        study = given_study(run, run.progress.part(0, 0.9))
        tables = study_features(study, run.is_on("EVERYTHING"))
        run.progress.report(0.95)
        results: dict[str, Any] = {
            name: write_features(run, name, tables[name.lower()]) for name, *_ in _LAYERS
        }
        if path := run.output_path("SAVED_STUDY"):
            save_study(study, path, edits=given_edits(run) or None)
            results["SAVED_STUDY"] = str(path)
        return {
            **{name: written for name, written in results.items() if written},
            "VERDICT": study.verdict.value,
            "REASON": study.reason,
            "ANSWER": study.answer,
            "DOUBT": study.doubt,
            "STATION_CLASS": study.station_class,
            "HAAT_M": round(float(study.facility.haat_m), 1),
            "MAX_ERP_KW": float(study.max_power.erp_kw) if study.max_power else None,
            "WAIVER_ERP_KW": float(study.max_power.waiver_erp_kw) if study.max_power else None,
            "LIMITED_BY": study.max_power.limited_by if study.max_power else "",
        }


def given_study(run: AlgorithmRun, progress: Progress) -> Study:
    """The study that the parameters of `parameters.whole_study` describe. Its verdict goes to the log."""
    from ..core.engine import run_study
    from ..core.study.findings import Verdict
    from .given_inputs import given_inputs
    from .given_proposal import given_proposal

    inputs = given_inputs(run, progress.part(0, 0.4))
    study = run_study(given_proposal(run, inputs.stations), inputs, progress.part(0.4, 1))
    run.say(f"Verdict: {study.verdict.value}. {study.reason}")
    for finding in study.findings:
        if finding.verdict is not Verdict.PASS:
            run.warn(
                f"§{finding.rule}, {finding.verdict.value}: {' '.join((finding.message, *finding.details.notes))}"
            )
    for skipped in study.not_checked:
        run.say(f"§{skipped.rule}, not checked: {skipped.message}")
    return study
