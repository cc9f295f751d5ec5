"""nce:importstations"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qgis.core import QgsProcessingOutputString, QgsProcessingParameterFileDestination

from ..core.errors import InputError
from . import parameters
from .base import NceAlgorithm

if TYPE_CHECKING:
    from .algorithm_run import AlgorithmRun


class ImportStationsAlgorithm(NceAlgorithm):
    """Builds a station database from files."""

    NAME = "importstations"
    TITLE = "Import station data"
    SUMMARY = "Reads FCC station files into one station database, which opens quickly."
    HELP = (
        "Use the database as station data here, in the NCE Contours dock or on the command line. An existing "
        "database is replaced only once the new one is whole. The report counts the records, and those skipped.",
    )

    def initAlgorithm(self, _configuration: Any = None) -> None:
        files = parameters.LAYERS("INPUT", "Station files", parameters.FILES, optional=True)
        folder = parameters.FILE("FOLDER", "LMS folder", parameters.FOLDER, optional=True)
        self.add(
            parameters.described(files, "FM Query, TV Query, the FCC's contour file, LMS ZIPs or tables."),
            parameters.described(folder, "A folder of LMS tables."),
            QgsProcessingParameterFileDestination(
                "OUTPUT", "Station database", "Station databases (*.sqlite)"
            ),
        )
        self.addOutput(QgsProcessingOutputString("REPORT", "Report"))

    def work(self, run: AlgorithmRun) -> dict[str, Any]:
        from ..core.database import import_stations

        paths = [*run.paths("INPUT"), *filter(None, [run.path("FOLDER")])]
        if not paths:
            raise InputError("Give the station files (INPUT) or an LMS FOLDER.")
        database_path = run.required_output_path("OUTPUT")
        report = str(import_stations(paths, database_path, run.progress))
        run.say(report)
        return {"OUTPUT": str(database_path), "REPORT": report}
