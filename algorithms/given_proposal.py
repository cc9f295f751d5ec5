"""The proposal that an algorithm's parameters describe."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from qgis.core import QgsCoordinateReferenceSystem, QgsFeature, QgsFields

from ..core.errors import InputError
from ..core.formats.pattern_file import read_pattern
from ..core.formats.text.typed import parse_channel, parse_coordinates, parse_erp_kw, parse_height_m
from ..core.proposal import Proposal
from ..core.station_set import StationSet
from ..ui.support.layer_inputs import NAD83, ToNad83, attribute_text
from .job import Job
from .parameters import CLASS_CHOICES, HEIGHT_KINDS

SITE_PARAMETERS = ("SITE", "COORDINATES", "CALL")


def given_proposal(job: Job, stations: StationSet, **fixed: Any) -> Proposal:
    """`fixed` are the values of `Proposal` that this algorithm does not ask for."""
    values = {**_typed_values(job), **_antenna_values(job), **fixed}
    if job.is_given("SITE") and job.is_given("COORDINATES"):
        raise InputError("Give the site as a point (SITE) or as typed COORDINATES, not both.")
    if job.is_given("SITE"):
        values["lat"], values["lon"] = _point(job)
    elif job.text("COORDINATES"):
        values["lat"], values["lon"] = parse_coordinates(job.text("COORDINATES"))
    if job.text("CALL"):
        return Proposal.of_station(stations.find(job.text("CALL")), **values)
    if "lat" not in values:
        raise InputError("Give a site: a point (SITE), its COORDINATES, or an existing station (CALL).")
    for name, (key, _) in _typed_parameters(job).items():
        if key not in values:
            raise InputError(f"Give a value for {name}.")
    return Proposal(**values)


class PointProposals:
    """A proposal for each feature of INPUT. Faults in the parameters are raised at once, a feature's by `of`."""

    def __init__(self, job: Job, source: Any, **fixed: Any) -> None:
        self._to_nad83 = ToNad83(source.sourceCrs(), source.sourceName())
        self._shared = {**_typed_values(job), **_antenna_values(job), **fixed}
        self._fields = []
        for name, (key, parse) in _typed_parameters(job).items():
            field = job.text(f"{name}_FIELD")
            if field:
                self._fields.append((_checked_field(source.fields(), field, name), key, parse))
            elif key not in self._shared:
                raise InputError(f"Give a value for {name}, or a field for {name}_FIELD.")

    def of(self, feature: QgsFeature) -> Proposal:
        values = dict(self._shared)
        values["lat"], values["lon"] = self._to_nad83.point(feature.geometry())
        for field, key, parse in self._fields:
            text = attribute_text(feature.attribute(field))
            if text:
                values[key] = parse(text)
            elif key not in values:
                raise InputError(f"Its {field} is empty.")
        return Proposal(**values)


def given_crs(crs: QgsCoordinateReferenceSystem) -> QgsCoordinateReferenceSystem:
    return crs if crs.isValid() else QgsCoordinateReferenceSystem(NAD83)


def _typed_parameters(job: Job) -> dict[str, tuple[str, Callable[[str], Any]]]:
    """Those that this algorithm has, each with the field of `Proposal` that it fills and its reader."""
    every: dict[str, tuple[str, Callable[[str], Any]]] = {
        "CHANNEL": ("channel", parse_channel),
        "ERP": ("erp_kw", parse_erp_kw),
        "HEIGHT": (job.choice("HEIGHT_KIND", list(HEIGHT_KINDS)), parse_height_m),
    }
    return {name: each for name, each in every.items() if job.algorithm.parameterDefinition(name) is not None}


def _typed_values(job: Job) -> dict[str, Any]:
    typed = _typed_parameters(job).items()
    return {key: parse(job.text(name)) for name, (key, parse) in typed if job.text(name)}


def _antenna_values(job: Job) -> dict[str, Any]:
    path = job.path("PATTERN")
    values = {
        "station_class": job.choice("CLASS", CLASS_CHOICES) or None,
        "pattern": read_pattern(path) if path else None,
        "rotation_deg": job.number("ROTATION"),
    }
    return {key: value for key, value in values.items() if value is not None}


def _point(job: Job) -> tuple[float, float]:
    point, crs = job.read("Point", "SITE"), given_crs(job.read("PointCrs", "SITE"))
    if point.isEmpty():
        raise InputError(f"SITE: {job.text('SITE')!r} is not a point such as -120.85,37.06 [EPSG:4269].")
    if crs.isGeographic() and not (abs(point.y()) <= 90 and abs(point.x()) <= 180):
        raise InputError(
            f"SITE: {point.x():g},{point.y():g} is not a longitude and latitude. A point gives x first, "
            "then y and its CRS: -120.85,37.06 [EPSG:4269]."
        )
    return ToNad83(crs, "SITE").lat_lon(point)


def _checked_field(fields: QgsFields, field: str, name: str) -> str:
    index = fields.lookupField(field)
    if index < 0:
        raise InputError(
            f"{name}_FIELD: the layer has no field {field!r}. It has: {', '.join(fields.names())}."
        )
    return str(fields.at(index).name())
