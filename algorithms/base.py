"""What every algorithm shares: its names, its help, and how the engine's errors reach the user."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
)
from qgis.PyQt.QtGui import QIcon

from ..core.errors import NceError
from ..ui.support.dependencies import missing_packages_message
from ..ui.support.icons import icon

if TYPE_CHECKING:
    from ..core.formats.saved.edits import StationEdits
    from .algorithm_run import AlgorithmRun


class NceAlgorithm(QgsProcessingAlgorithm):
    """One of our algorithms. A subclass sets the class attributes, and writes `initAlgorithm` and `work`."""

    NAME = ""
    TITLE = ""
    SUMMARY = ""
    HELP: tuple[str, ...] = ()
    # The dock's changes to the station data, or why they cannot be read.
    edits_in_dock: StationEdits | NceError | None = None

    def work(self, run: AlgorithmRun) -> dict[str, Any]:
        """Do the algorithm's work, and give its outputs by name."""
        raise NotImplementedError

    def add(self, *parameters: Any) -> None:
        """Add parameters, in the dialog's order."""
        for parameter in parameters:
            self.addParameter(parameter)

    def name(self) -> str:
        return self.NAME

    def displayName(self) -> str:
        return self.TITLE

    def shortDescription(self) -> str:
        return self.SUMMARY

    def shortHelpString(self) -> str:
        return "\n\n".join((self.SUMMARY, *self.HELP))

    def tags(self) -> list[str]:
        return ["fm", "fcc", "radio", "broadcast", "noncommercial", "contour"]

    def icon(self) -> QIcon:
        return icon("plugin")

    def createInstance(self) -> NceAlgorithm:
        return type(self)()

    def prepareAlgorithm(self, _parameters: Any, context: QgsProcessingContext, _feedback: Any) -> bool:
        # Only this step runs on the main thread, which the project belongs to.
        if self.parameterDefinition("USE_EDITS") is not None and not missing_packages_message():
            from ..ui.state.shared_edits import dock_edits

            try:
                self.edits_in_dock = dock_edits(context.project())
            except NceError as error:
                self.edits_in_dock = error
        return True

    def processAlgorithm(
        self, parameters: dict[str, Any], context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> dict[str, Any]:
        if problem := missing_packages_message():
            raise QgsProcessingException(problem)
        from ..ui.support.tasks import as_nce_error
        from .algorithm_run import AlgorithmRun
        from .overwrite_guard import protect_inputs

        run = AlgorithmRun(self, parameters, context, feedback)
        try:
            protect_inputs(run)
            return self.work(run)
        except QgsProcessingException as error:
            message = str(error)
        except Exception as error:
            message = str(as_nce_error(error))
        # Raised out here, so that it carries no chain of causes for QGIS to print.
        raise QgsProcessingException(message)
