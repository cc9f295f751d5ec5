"""nce:designpattern"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qgis.core import (
    QgsProcessingOutputNumber,
    QgsProcessingOutputString,
    QgsProcessingParameterFileDestination,
)

from ..core.errors import InputError
from . import parameters
from .base import NceAlgorithm

if TYPE_CHECKING:
    from .algorithm_run import AlgorithmRun

_GOALS = {"area": "The most area", "population": "The most people", "bearing": "One bearing"}


class DesignPatternAlgorithm(NceAlgorithm):
    """Designs a directional pattern that clears."""

    NAME = "designpattern"
    TITLE = "Design a directional pattern"
    SUMMARY = "Finds the pattern and ERP that serve the most while clearing every neighbor."
    HELP = (
        "The pattern is tabulated every 10 degrees from true north, within 15 dB and 2 dB per 10 degrees. Give it and "
        "its ERP to Study a site. Where no legal pattern clears, the ERP is 0, no file is written, and the reason "
        "names the station in the way.",
        parameters.SITE_HELP,
        parameters.DATA_HELP,
    )

    def initAlgorithm(self, _configuration: Any = None) -> None:
        needs = "People need population data, and a bearing the value below."
        circle = {"minValue": 0, "maxValue": 360, "optional": True}
        bearing = parameters.NUMBER("BEARING", "Bearing to favor (degrees)", parameters.DOUBLE, **circle)
        self.add(
            *parameters.site(),
            *parameters.facility("CHANNEL", "HEIGHT"),
            parameters.choice("GOAL", "Serve", _GOALS.values(), needs),
            parameters.described(bearing, "Clockwise from true north."),
            parameters.station_class(),
            *parameters.kind(),
            *parameters.study_data(),
            *parameters.population(),
            QgsProcessingParameterFileDestination("OUTPUT", "Pattern", "CSV files (*.csv)"),
        )
        self.addOutput(QgsProcessingOutputNumber("ERP_KW", "Peak ERP (kW)"))
        self.addOutput(QgsProcessingOutputNumber("AREA_KM2", "Area served (km²)"))
        self.addOutput(QgsProcessingOutputNumber("OMNI_ERP_KW", "Greatest non-directional ERP (kW)"))
        self.addOutput(QgsProcessingOutputString("REASON", "Reason"))
        self.addOutput(QgsProcessingOutputString("ESTIMATE", "What the answer lacks"))

    def work(self, run: AlgorithmRun) -> dict[str, Any]:
        from ..core.formats.pattern_file import write_pattern
        from ..core.search.design import design_pattern
        from ..core.search.results import Goal
        from .given_inputs import given_inputs
        from .given_proposal import given_proposal

        path = run.required_output_path("OUTPUT")
        goal, bearing_deg = Goal(run.choice("GOAL", list(_GOALS))), run.number("BEARING")
        if (goal is Goal.BEARING) != (bearing_deg is not None):
            raise InputError(
                "To favor a bearing, choose that GOAL and give the BEARING: each needs the other."
            )
        inputs = given_inputs(run, run.progress.part(0, 0.3))
        proposal = given_proposal(run, inputs.stations, **({} if run.text("CALL") else {"erp_kw": 1.0}))
        design = design_pattern(proposal, inputs, goal, bearing_deg, run.progress.part(0.3, 1))
        if design.estimate:
            run.warn(f"Estimate: {design.estimate}")
        if design.pattern is None:
            run.warn(design.reason)
        else:
            run.say(design.reason)
            write_pattern(design.pattern, path)
        return {
            "OUTPUT": None if design.pattern is None else str(path),
            "ERP_KW": float(design.erp_kw),
            "AREA_KM2": round(float(design.area_km2), 1),
            "OMNI_ERP_KW": float(design.omni.erp_kw),
            "REASON": design.reason,
            "ESTIMATE": design.estimate,
        }
