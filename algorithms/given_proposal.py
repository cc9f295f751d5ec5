"""The proposal that an algorithm's parameters describe."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from qgis.core import QgsCoordinateReferenceSystem, QgsFeature, QgsFields

from ..core.errors import InputError
from ..core.formats.pattern_file import read_elevation_pattern, read_pattern
from ..core.formats.text.typed import (
    parse_channel,
    parse_coordinates,
    parse_erp_kw,
    parse_height_m,
    parse_polarization,
)
from ..core.proposal import Proposal
from ..core.station_set import StationSet
from ..ui.support.layer_inputs import NAD83, ToNad83, attribute_text
from .algorithm_run import AlgorithmRun
from .parameters import CLASS_CHOICES, HEIGHT_KINDS, KIND_CHOICES

SITE_PARAMETERS = ("SITE", "COORDINATES", "CALL")


def given_proposal(run: AlgorithmRun, stations: StationSet, **fixed: Any) -> Proposal:
    """The proposal at one site. `fixed` are the values of `Proposal` that this algorithm does not ask for."""
    values = {**_typed_values(run), **_antenna_values(run), **kind_values(run, stations), **fixed}
    if run.is_given("SITE") and run.is_given("COORDINATES"):
        raise InputError("Give the site as a point (SITE) or as typed COORDINATES, not both.")
    if run.is_given("SITE"):
        values["lat"], values["lon"] = _point(run)
    elif run.text("COORDINATES"):
        values["lat"], values["lon"] = parse_coordinates(run.text("COORDINATES"))
    if run.text("CALL"):
        return Proposal.of_station(stations.find(run.text("CALL")), **values)
    if "lat" not in values:
        raise InputError("Give a site: a point (SITE), its COORDINATES, or an existing station (CALL).")
    for name, (key, _) in _typed_parameters(run).items():
        if key not in values:
            raise InputError(f"Give a value for {name}.")
    return Proposal(**values)


class PointProposals:
    """A proposal for each feature of INPUT. Faults in the parameters are raised at once, a feature's by `of`."""

    def __init__(self, run: AlgorithmRun, source: Any, **fixed: Any) -> None:
        self._to_nad83 = ToNad83(source.sourceCrs(), source.sourceName())
        self._shared = {**_typed_values(run), **_antenna_values(run), **fixed}
        self._fields = []
        for name, (key, parse) in _typed_parameters(run).items():
            field = run.text(f"{name}_FIELD")
            if field:
                self._fields.append((_checked_field(source.fields(), field, name), key, parse))
            elif key not in self._shared:
                raise InputError(f"Give a value for {name}, or a field for {name}_FIELD.")

    def of(self, feature: QgsFeature) -> Proposal:
        """The proposal at one feature."""
        values = dict(self._shared)
        values["lat"], values["lon"] = self._to_nad83.point(feature.geometry())
        for field, key, parse in self._fields:
            text = attribute_text(feature.attribute(field))
            if text:
                values[key] = parse(text)
            elif key not in values:
                raise InputError(f"Its {field} is empty.")
        return Proposal(**values)


def kind_values(run: AlgorithmRun, stations: StationSet) -> dict[str, Any]:
    """The fields of `Proposal` that the parameters of `parameters.kind` give."""
    values: dict[str, Any] = {}
    if kind := run.choice("KIND", list(KIND_CHOICES)):
        values["kind"] = kind
    if run.text("PRIMARY"):
        values["primary"] = stations.find(run.text("PRIMARY"))
    if run.is_on("FILL_IN"):
        values["fill_in"] = True
    if path := run.path("ELEVATION_PATTERN"):
        values["elevation_pattern"] = read_elevation_pattern(path)
    if run.text("POLARIZATION"):
        values["horizontal_share"], values["vertical_share"] = parse_polarization(run.text("POLARIZATION"))
    return values


def given_crs(crs: QgsCoordinateReferenceSystem) -> QgsCoordinateReferenceSystem:
    """The CRS, or NAD83 where none was given."""
    return crs if crs.isValid() else QgsCoordinateReferenceSystem(NAD83)


def _typed_parameters(run: AlgorithmRun) -> dict[str, tuple[str, Callable[[str], Any]]]:
    """Those that this algorithm has, each with the field of `Proposal` that it fills and its reader."""
    every: dict[str, tuple[str, Callable[[str], Any]]] = {
        "CHANNEL": ("channel", parse_channel),
        "ERP": ("erp_kw", parse_erp_kw),
        "HEIGHT": (run.choice("HEIGHT_KIND", list(HEIGHT_KINDS)), parse_height_m),
    }
    return {name: each for name, each in every.items() if run.algorithm.parameterDefinition(name) is not None}


def _typed_values(run: AlgorithmRun) -> dict[str, Any]:
    typed = _typed_parameters(run).items()
    return {key: parse(run.text(name)) for name, (key, parse) in typed if run.text(name)}


def _antenna_values(run: AlgorithmRun) -> dict[str, Any]:
    path = run.path("PATTERN")
    values = {
        "station_class": run.choice("CLASS", CLASS_CHOICES) or None,
        "pattern": read_pattern(path) if path else None,
        "rotation_deg": run.number("ROTATION"),
    }
    return {key: value for key, value in values.items() if value is not None}


def _point(run: AlgorithmRun) -> tuple[float, float]:
    point, crs = run.read("Point", "SITE"), given_crs(run.read("PointCrs", "SITE"))
    if point.isEmpty():
        raise InputError(f"SITE: {run.text('SITE')!r} is not a point such as -120.85,37.06 [EPSG:4269].")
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
