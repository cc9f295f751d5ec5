"""nce:batchstudy"""

from __future__ import annotations

from collections import Counter
from typing import TYPE_CHECKING, Any

from qgis.core import QgsProcessingOutputNumber, QgsProcessingParameterFeatureSink, QgsWkbTypes

from . import parameters
from .base import NceAlgorithm

if TYPE_CHECKING:
    from ..core.formats.gis.feature_model import Attribute
    from ..core.study.study import Study
    from .algorithm_run import AlgorithmRun

ERROR = "error"
_COUNTS = {"PASSED": "pass", "TO_REVIEW": "review", "FAILED": "fail", "ERRORS": ERROR}


class BatchStudyAlgorithm(NceAlgorithm):
    """Studies each point of a layer."""

    NAME = "batchstudy"
    TITLE = "Study a list of towers"
    SUMMARY = "Studies each point of a layer, and adds its verdict, maximum power and limiting station."
    HELP = (
        "The verdict is for the ERP that you give. max_erp_kw is the most that fits at that tower, or 0 where "
        "nothing does. A tower that cannot be studied gets the verdict error and the reason, and the rest go on.",
        parameters.ROWS_HELP,
        parameters.DATA_HELP,
    )

    def initAlgorithm(self, _configuration: Any = None) -> None:
        towers = parameters.SOURCE("INPUT", "Towers", [parameters.POINTS])
        self.add(
            parameters.described(towers, "Points in any CRS."),
            *parameters.facility("CHANNEL", "ERP", "HEIGHT", from_fields=True),
            parameters.station_class(),
            *parameters.kind(),
            *parameters.antenna(),
            *parameters.study_data(),
            *parameters.population(),
            *parameters.community(),
            QgsProcessingParameterFeatureSink("OUTPUT", "Studied towers", parameters.POINTS),
        )
        for name, verdict in _COUNTS.items():
            self.addOutput(QgsProcessingOutputNumber(name, f"Towers whose verdict is {verdict}"))

    def work(self, run: AlgorithmRun) -> dict[str, Any]:
        from ..core.engine import run_study
        from .each_point import each_point, point_source
        from .given_inputs import given_inputs
        from .given_proposal import PointProposals, kind_values
        from .outputs import Record, as_fields, beside, write_layer

        source = point_source(run)
        inputs = given_inputs(run, run.progress.part(0, 0.1))
        proposals = PointProposals(run, source, **kind_values(run, inputs.stations))
        fields, records, verdicts = _fields(), [], []
        for feature, values, problem in each_point(
            run,
            source,
            lambda feature, progress: _values(run_study(proposals.of(feature), inputs, progress)),
            run.progress.part(0.1, 1),
        ):
            values = values or {"verdict": ERROR, "reason": problem}
            verdicts.append(values["verdict"])
            records.append(
                Record(feature.geometry(), [*feature.attributes(), *(values.get(f.name) for f in fields)])
            )
        geometry = QgsWkbTypes.displayString(source.wkbType())
        all_fields = beside(source.fields(), as_fields(fields))
        output = write_layer(
            run, "OUTPUT", all_fields, geometry, records, style="towers", crs=source.sourceCrs()
        )
        counts = Counter(verdicts)
        run.say(", ".join(f"{counts[verdict]} {verdict}" for verdict in _COUNTS.values()))
        return {"OUTPUT": output, **{name: counts[verdict] for name, verdict in _COUNTS.items()}}


def _fields() -> list[Attribute]:
    from ..core.formats.gis.feature_model import FIELDS, Attribute

    return [
        FIELDS["verdict"],
        Attribute("max_erp_kw", float, "Maximum ERP (kW)"),
        Attribute("limited_by", str, "Limited by"),
        Attribute("max_class", str, "Class at the maximum"),
        Attribute("reason", str, "Reason"),
        *(
            FIELDS[name]
            for name in ("channel", "erp_kw", "haat_m", "class", "land_km2", "population", "estimate")
        ),
        Attribute("unchecked", str, "Not checked"),
        *(FIELDS[name] for name in ("stn_data", "terrain", "edition", "made_by")),
        Attribute("waiver_kw", float, "Maximum ERP with a waiver (kW)"),
    ]


def _values(study: Study) -> dict[str, Any]:
    from ..core.formats.report.provenance import PRODUCT

    values = {
        "verdict": study.verdict.value,
        "reason": study.reason,
        "channel": study.proposal.channel,
        "erp_kw": study.proposal.erp_kw,
        "haat_m": round(float(study.facility.haat_m), 1),
        "class": study.station_class,
        "land_km2": round(float(study.service.land_area_km2), 1),
        "population": study.service.population,
        "estimate": study.facility.estimate,
        "unchecked": "; ".join(skipped.topic for skipped in study.not_checked),
        "stn_data": study.station_data,
        "terrain": study.terrain_name,
        "edition": study.inputs.edition,
        "made_by": f"{PRODUCT} {study.version}",
    }
    if power := study.max_power:
        values["max_erp_kw"], values["limited_by"] = float(power.erp_kw), power.limited_by
        values["waiver_kw"] = float(power.waiver_erp_kw) or None
        values["max_class"] = power.station_class if power.erp_kw else ""
        values["estimate"] = power.estimate or study.facility.estimate
    return values
