"""nce:contours"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qgis.core import QgsFeature, QgsProcessingOutputNumber, QgsProcessingParameterFeatureSink

from ..core.errors import InputError
from . import parameters
from .base import NceAlgorithm

if TYPE_CHECKING:
    from ..core.contours.contour import Contour
    from ..core.contours.facility import Facility
    from ..core.formats.gis.feature_model import Attribute
    from ..core.progress import Progress
    from .algorithm_run import AlgorithmRun

_CURVES = ("F(50,50), service", "F(50,10), interference")
_DEFAULT_DBU, _LEAST_DBU, _MOST_DBU = 60.0, 20.0, 140.0


class ContoursAlgorithm(NceAlgorithm):
    """Draws one contour around each point of a layer."""

    NAME = "contours"
    TITLE = "Contours for points"
    SUMMARY = (
        "Draws a predicted field-strength contour around each point, from the FCC's curves and the terrain."
    )
    HELP = (
        "Each contour has 360 radials, and keeps its point's fields. Where terrain is missing it is drawn from the "
        "HAAT and marked as an estimate. A point that cannot be drawn stays as a row with no shape and its error.",
        parameters.ROWS_HELP,
        "With no terrain given, that chosen in the NCE Contours dock is used. It is downloaded only if you say so.",
    )

    def initAlgorithm(self, _configuration: Any = None) -> None:
        points = parameters.SOURCE("INPUT", "Transmitters", [parameters.POINTS])
        limits = {"minValue": _LEAST_DBU, "maxValue": _MOST_DBU}
        field = parameters.NUMBER("FIELD_DBU", "Field (dBu)", parameters.DOUBLE, _DEFAULT_DBU, **limits)
        curves = "F(50,50) for a protected contour, F(50,10) for an interfering one."
        self.add(
            parameters.described(points, "Points in any CRS."),
            parameters.described(field, "60 dBu is a noncommercial station's protected contour."),
            parameters.choice("CURVE", "Curve", _CURVES, curves),
            *parameters.facility("ERP", "HEIGHT", from_fields=True),
            *parameters.antenna(),
            *parameters.terrain(),
            QgsProcessingParameterFeatureSink("OUTPUT", "Contours", parameters.POLYGONS),
        )
        self.addOutput(QgsProcessingOutputNumber("ERRORS", "Points with no contour"))

    def work(self, run: AlgorithmRun) -> dict[str, Any]:
        from ..core.base.channels import NCE_CHANNELS
        from ..core.curves import Curve
        from ..core.engine import facility_of
        from ..core.formats.gis.feature_model import POLYGON
        from ..core.formats.gis.gis_geometry import ring_wkb
        from .each_point import each_point, point_source
        from .given_inputs import given_terrain
        from .given_proposal import PointProposals
        from .outputs import Record, as_fields, beside, geometry_of, write_layer

        field_dbu, curve = run.number("FIELD_DBU"), run.choice("CURVE", (Curve.F50_50, Curve.F50_10))
        field_dbu = _DEFAULT_DBU if field_dbu is None else field_dbu
        if not _LEAST_DBU <= field_dbu <= _MOST_DBU:
            raise InputError(f"FIELD_DBU: {field_dbu:g} is outside {_LEAST_DBU:g} to {_MOST_DBU:g} dBu.")
        source, terrain = point_source(run), given_terrain(run)
        # The curves are the same on every FM channel.
        proposals = PointProposals(run, source, channel=NCE_CHANNELS[0])

        def facility_at(feature: QgsFeature, progress: Progress) -> Facility:
            return facility_of(proposals.of(feature), terrain, progress)

        fields, records = _fields(), []
        for feature, facility, problem in each_point(run, source, facility_at, run.progress):
            geometry, values = None, {"error": problem}
            if facility is not None:
                contour = facility.contour(field_dbu, curve)
                geometry, values = geometry_of(ring_wkb(contour.lonlat)), _values(facility, contour)
            records.append(Record(geometry, [*feature.attributes(), *(values.get(f.name) for f in fields)]))
        all_fields = beside(source.fields(), as_fields(fields))
        return {
            "OUTPUT": write_layer(run, "OUTPUT", all_fields, POLYGON, records, "contours"),
            "ERRORS": sum(record.geometry is None for record in records),
        }


def _fields() -> list[Attribute]:
    from ..core.formats.gis.feature_model import FIELDS, Attribute

    names = "label role kind field_dbu curve erp_kw haat_m area_km2 estimated estimate terrain made_by"
    return [*(FIELDS[name] for name in names.split()), Attribute("error", str, "Error")]


def _values(facility: Facility, contour: Contour) -> dict[str, Any]:
    from ..core.formats.gis.features import contour_features
    from ..core.formats.report.provenance import Provenance

    values = contour_features([(contour, facility)], Provenance("", "", "")).records()[0]
    label = f"{contour.field_dbu:g} dBu"
    return {**values, "role": "proposal", "label": f"{label} (est.)" if contour.estimate else label}
