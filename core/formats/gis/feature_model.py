"""Features as plain values, and the fields that they may have."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Union

Value = Union[str, int, float, None]

POINT = "Point"
LINE = "MultiLineString"
POLYGON = "MultiPolygon"
# Every exported layer has this field, which tells it from a layer of the user's with the same name.
SIGNATURE_FIELD = "stn_data"


@dataclass(frozen=True)
class Attribute:
    """A layer's column. `name` fits a Shapefile's ten characters, and has one meaning. `type` is str, int or float."""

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
    """A layer's features, with their fields and their kind of geometry."""

    name: str
    geometry: str
    fields: tuple[Attribute, ...]
    features: tuple[Feature, ...]

    def records(self) -> list[dict[str, Value]]:
        """Each feature's values by field name."""
        names = [field.name for field in self.fields]
        return [dict(zip(names, feature.values)) for feature in self.features]


FIELDS = {
    field.name: field
    for field in (
        Attribute("label", str, "Label"),
        Attribute("role", str, "Role"),
        Attribute("kind", str, "Kind"),
        Attribute("verdict", str, "Verdict"),
        Attribute("rule", str, "Rule (47 CFR)"),
        Attribute("topic", str, "Topic"),
        Attribute("message", str, "Finding"),
        Attribute("call", str, "Call sign"),
        Attribute("channel", int, "Channel"),
        Attribute("freq_mhz", float, "Frequency (MHz)", 1),
        Attribute("class", str, "Class"),
        Attribute("service", str, "Service"),
        Attribute("status", str, "Status"),
        Attribute("city", str, "Community"),
        Attribute("state", str, "State"),
        Attribute("country", str, "Country"),
        Attribute("fac_id", int, "Facility ID"),
        Attribute("file_no", str, "File number"),
        Attribute("licensee", str, "Licensee"),
        Attribute("lat", float, "Latitude", 6),
        Attribute("lon", float, "Longitude", 6),
        Attribute("erp_kw", float, "ERP (kW)", 6),
        Attribute("haat_m", float, "HAAT (m)", 1),
        Attribute("rcamsl_m", float, "Radiation center above sea level (m)", 1),
        Attribute("antenna", str, "Antenna"),
        Attribute("field_dbu", float, "Field (dBu)", 1),
        Attribute("curve", str, "Curve"),
        Attribute("direction", str, "Overlap caused or received"),
        Attribute("own_dbu", float, "Proposal's contour (dBu)", 1),
        Attribute("other_dbu", float, "Neighbor's contour (dBu)", 1),
        Attribute("dist_km", float, "Distance (km)", 3),
        Attribute("bearing", float, "Bearing (°)", 1),
        Attribute("clear_km", float, "Clearance (km)", 3),
        Attribute("clear_min", float, "Least clearance (km)", 3),
        Attribute("clear_max", float, "Greatest clearance (km)", 3),
        Attribute("close_call", int, "Passes narrowly"),
        Attribute("margin_db", float, "ERP margin (dB)", 2),
        Attribute("area_km2", float, "Area (km²)", 3),
        Attribute("land_km2", float, "Land area (km²)", 3),
        Attribute("before_km2", float, "Area before the change (km²)", 3),
        Attribute("population", int, "Population"),
        Attribute("req_km", int, "Required (km)"),
        Attribute("margin_km", int, "Margin (km)"),
        Attribute("existing", int, "Already licensed"),
        Attribute("estimated", int, "Is an estimate"),
        Attribute("estimate", str, "What the estimate lacks"),
        Attribute("assumes", str, "What the least contour assumes"),
        Attribute("prim_call", str, "Primary station"),
        Attribute("fill_in", int, "Is a fill-in translator"),
        Attribute("census", str, "Census data"),
        Attribute("stn_data", str, "Station data"),
        Attribute("terrain", str, "Terrain"),
        Attribute("edition", str, "Rule edition"),
        Attribute("made_by", str, "Made by"),
    )
}
# The fields of a layer whose features have only a name.
LABEL = (FIELDS["label"],)
