"""Features as plain values, and the fields that they may have."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Union

Value = Union[str, int, float, None]

POINT = "Point"
POLYGON = "MultiPolygon"
# Every exported layer has this field, which tells it from a layer of the user's with the same name.
SIGNATURE_FIELD = "stn_data"


@dataclass(frozen=True)
class Field:
    """`name` fits a Shapefile's ten characters, and has one meaning. `type` is str, int or float."""

    name: str
    type: type
    alias: str
    decimals: int = 0


@dataclass(frozen=True)
class Feature:
    """Geometry in NAD83 longitude and latitude, cut at the antimeridian, and a value for each field."""

    wkb: bytes
    values: tuple[Value, ...]


@dataclass(frozen=True)
class FeatureTable:
    """`geometry` is `POINT` or `POLYGON`."""

    name: str
    geometry: str
    fields: tuple[Field, ...]
    features: tuple[Feature, ...]

    def records(self) -> list[dict[str, Value]]:
        names = [field.name for field in self.fields]
        return [dict(zip(names, feature.values)) for feature in self.features]


FIELDS = {
    field.name: field
    for field in (
        Field("label", str, "Label"),
        Field("role", str, "Role"),
        Field("kind", str, "Kind"),
        Field("verdict", str, "Verdict"),
        Field("rule", str, "Rule (47 CFR)"),
        Field("topic", str, "Topic"),
        Field("message", str, "Finding"),
        Field("call", str, "Call sign"),
        Field("channel", int, "Channel"),
        Field("freq_mhz", float, "Frequency (MHz)", 1),
        Field("class", str, "Class"),
        Field("service", str, "Service"),
        Field("status", str, "Status"),
        Field("city", str, "Community"),
        Field("state", str, "State"),
        Field("country", str, "Country"),
        Field("fac_id", int, "Facility ID"),
        Field("file_no", str, "File number"),
        Field("licensee", str, "Licensee"),
        Field("lat", float, "Latitude", 6),
        Field("lon", float, "Longitude", 6),
        Field("erp_kw", float, "ERP (kW)", 6),
        Field("haat_m", float, "HAAT (m)", 1),
        Field("rcamsl_m", float, "Radiation center above sea level (m)", 1),
        Field("antenna", str, "Antenna"),
        Field("field_dbu", float, "Field (dBu)", 1),
        Field("curve", str, "Curve"),
        Field("direction", str, "Overlap caused or received"),
        Field("own_dbu", float, "Proposal's contour (dBu)", 1),
        Field("other_dbu", float, "Neighbor's contour (dBu)", 1),
        Field("dist_km", float, "Distance (km)", 3),
        Field("bearing", float, "Bearing (°)", 1),
        Field("clear_km", float, "Clearance (km)", 3),
        Field("margin_db", float, "ERP margin (dB)", 2),
        Field("area_km2", float, "Area (km²)", 3),
        Field("land_km2", float, "Land area (km²)", 3),
        Field("before_km2", float, "Area before the change (km²)", 3),
        Field("population", int, "Population"),
        Field("req_km", int, "Required (km)"),
        Field("margin_km", int, "Margin (km)"),
        Field("existing", int, "Already licensed"),
        Field("estimated", int, "Is an estimate"),
        Field("estimate", str, "What the estimate lacks"),
        Field("census", str, "Census data"),
        Field("stn_data", str, "Station data"),
        Field("terrain", str, "Terrain"),
        Field("edition", str, "Rule edition"),
        Field("made_by", str, "Made by"),
    )
}
