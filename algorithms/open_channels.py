"""nce:openchannels"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qgis.core import (
    QgsProcessing,
    QgsProcessingOutputNumber,
    QgsProcessingOutputString,
    QgsProcessingParameterFeatureSink,
)

from . import parameters
from .base import NceAlgorithm

if TYPE_CHECKING:
    from ..core.formats.gis.feature_model import Attribute
    from ..core.search.results import OpenChannel
    from .algorithm_run import AlgorithmRun


class OpenChannelsAlgorithm(NceAlgorithm):
    """Finds the maximum power on each reserved channel."""

    NAME = "openchannels"
    TITLE = "Find open channels"
    SUMMARY = "Gives the greatest ERP that fits at one site on each of channels 201 to 220."
    HELP = (
        "Each row has the maximum ERP, its class, what limits it, and the land and people served. The verdict is the "
        "study's at that power, and fail where nothing fits. The best channel is the one with the most power.",
        parameters.SITE_HELP,
        parameters.DATA_HELP,
    )

    def initAlgorithm(self, _configuration: Any = None) -> None:
        self.add(
            *parameters.site(),
            *parameters.facility("HEIGHT"),
            parameters.station_class(),
            *parameters.kind(),
            *parameters.antenna(),
            *parameters.study_data(),
            *parameters.population(),
            QgsProcessingParameterFeatureSink("OUTPUT", "Open channels", QgsProcessing.SourceType.TypeVector),
        )
        self.addOutput(QgsProcessingOutputNumber("BEST_CHANNEL", "Best channel"))
        self.addOutput(QgsProcessingOutputNumber("MAX_ERP_KW", "Its maximum ERP (kW)"))
        self.addOutput(QgsProcessingOutputString("VERDICT", "Its verdict"))

    def work(self, run: AlgorithmRun) -> dict[str, Any]:
        from ..core.base.channels import NCE_CHANNELS
        from ..core.engine import run_study
        from ..core.formats.report.marks import change_mark
        from ..core.formats.report.provenance import Provenance
        from ..core.search.open_channels import open_channels
        from ..core.study.findings import Verdict
        from .given_inputs import given_inputs
        from .given_proposal import given_proposal
        from .outputs import Record, as_fields, write_layer

        inputs = given_inputs(run, run.progress.part(0, 0.2))
        unasked = {} if run.text("CALL") else {"channel": NCE_CHANNELS[0], "erp_kw": 1.0}
        proposal = given_proposal(run, inputs.stations, **unasked)
        channels = open_channels(proposal, inputs, run.progress.part(0.2, 0.95))
        # Only a study knows which terrain its contours used.
        used = Provenance.of(run_study(proposal, inputs, run.progress.part(0.95, 1), with_max_power=False))
        records = [
            Record(None, [*_values(each), *used.labeled().values(), change_mark(each.is_minor)])
            for each in channels
        ]
        output = write_layer(run, "OUTPUT", as_fields(_fields()), "NoGeometry", records)
        usable = [each for each in channels if each.max_power.erp_kw and each.verdict is not Verdict.FAIL]
        if not usable:
            run.warn("No channel is open at this site.")
            return {"OUTPUT": output, "BEST_CHANNEL": None, "MAX_ERP_KW": 0.0, "VERDICT": Verdict.FAIL.value}
        best = max(usable, key=lambda each: (each.max_power.erp_kw, -each.verdict.severity))
        run.say(f"Channel {best.channel} is best ({best.verdict.value}). {best.max_power.reason}")
        return {
            "OUTPUT": output,
            "BEST_CHANNEL": best.channel,
            "MAX_ERP_KW": float(best.max_power.erp_kw),
            "VERDICT": best.verdict.value,
        }


def _fields() -> list[Attribute]:
    from ..core.formats.gis.feature_model import FIELDS, Attribute

    own = {
        "max_erp_kw": Attribute("max_erp_kw", float, "Maximum ERP (kW)"),
        "limited_by": Attribute("limited_by", str, "Limited by"),
        "reason": Attribute("reason", str, "Reason"),
        "change": Attribute("change", str, "Minor or major change"),
    }
    names = "channel freq_mhz max_erp_kw class verdict limited_by rule land_km2 population reason estimate"
    return [
        own.get(name) or FIELDS[name] for name in f"{names} stn_data terrain edition made_by change".split()
    ]


def _values(each: OpenChannel) -> list[Any]:
    from ..core.formats.tables import channel_cells

    cells = {**channel_cells(each), "verdict": each.verdict.value}
    if cells["land_area_km2"] is not None:
        cells["land_area_km2"] = round(float(each.land_area_km2), 1)
    keys = "channel frequency_mhz max_erp_kw class verdict limited_by rule land_area_km2 population reason estimate"
    return [cells[key] for key in keys.split()]
