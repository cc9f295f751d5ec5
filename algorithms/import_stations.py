"""nce:importstations"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qgis.core import (
    QgsProcessingOutputString,
    QgsProcessingParameterFile,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterMultipleLayers,
)

from ..core.errors import InputError
from . import parameters
from .base import NceAlgorithm

if TYPE_CHECKING:
    from .job import Job


class ImportStationsAlgorithm(NceAlgorithm):
    NAME = "importstations"
    TITLE = "Import station data"
    SUMMARY = "Reads FCC station files into one station database, which opens quickly."
    HELP = (
        "Use the database as station data here, in the NCE Contours panel or on the command line. An existing "
        "database is replaced only once the new one is whole. The report counts the records, and those skipped.",
    )

    def initAlgorithm(self, _configuration: Any = None) -> None:
        files = QgsProcessingParameterMultipleLayers(
            "INPUT", "Station files", parameters.FILES, optional=True
        )
        folder = QgsProcessingParameterFile(
            "FOLDER", "LMS folder", QgsProcessingParameterFile.Behavior.Folder, optional=True
        )
        self.add(
            parameters.described(files, "LMS ZIP files, FM Query or TV Query files, or station tables."),
            parameters.described(folder, "A folder of LMS tables."),
            QgsProcessingParameterFileDestination(
                "OUTPUT", "Station database", "Station databases (*.sqlite)"
            ),
        )
        self.addOutput(QgsProcessingOutputString("REPORT", "Report"))

    def work(self, job: Job) -> dict[str, Any]:
        from ..core.database import import_stations

        paths = [*job.paths("INPUT"), *filter(None, [job.path("FOLDER")])]
        if not paths:
            raise InputError("Give the station files (INPUT) or an LMS FOLDER.")
        database_path = job.required_output_path("OUTPUT")
        report = str(import_stations(paths, database_path, job.progress))
        job.say(report)
        return {"OUTPUT": str(database_path), "REPORT": report}
