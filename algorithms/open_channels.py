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
    from ..core.formats.report.provenance import Provenance
    from ..core.search.results import OpenChannel
    from .algorithm_run import AlgorithmRun

_FIELD_NAMES = (
    "channel freq_mhz max_erp_kw class verdict limited_by rule land_km2 population reason estimate "
    "stn_data terrain edition made_by change waiver_kw"
)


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
        records = [Record(None, _values(each, used)) for each in channels]
        output = write_layer(run, "OUTPUT", as_fields(_fields()), "NoGeometry", records)
        usable = [each for each in channels if each.max_power.erp_kw and each.verdict is not Verdict.FAIL]
        if waivable := [str(each.channel) for each in channels if each.max_power.waiver_erp_kw]:
            run.say(f"A waiver would allow more on these channels: {', '.join(waivable)}.")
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

    own = (
        Attribute("max_erp_kw", float, "Maximum ERP (kW)"),
        Attribute("limited_by", str, "Limited by"),
        Attribute("reason", str, "Reason"),
        Attribute("change", str, "Minor or major change"),
        Attribute("waiver_kw", float, "Maximum ERP with a waiver (kW)"),
    )
    known = {**FIELDS, **{field.name: field for field in own}}
    return [known[name] for name in _FIELD_NAMES.split()]


def _values(each: OpenChannel, used: Provenance) -> list[Any]:
    from ..core.formats.tables import channel_cells

    cells = channel_cells(each)
    cells.update(
        zip(("stn_data", "terrain", "edition", "made_by"), used.labeled().values()),
        verdict=each.verdict.value,
        freq_mhz=cells["frequency_mhz"],
        land_km2=cells["land_area_km2"] and round(float(each.land_area_km2), 1),
        waiver_kw=cells["waiver_erp_kw"],
    )
    return [cells[name] for name in _FIELD_NAMES.split()]
