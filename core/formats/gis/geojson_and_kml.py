"""Layers as one GeoJSON or KML file. Both take NAD83 for WGS 84, from which it differs by 1 to 2 m."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from html import escape
from pathlib import Path

import numpy as np
from shapely import wkb as shapely_wkb

from ...base.files import replacing
from ...geography.geometry import polygons, rings
from . import colors
from .feature_model import POINT, Feature, FeatureTable, Value

_DECIMALS = 7
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_KML_TYPES = {str: "string", int: "int", float: "double"}
# KML has no dashed lines, so width tells the kinds of contour apart: color, width, opacity of the fill.
_KML_STYLES = {
    **{
        f"{role}-{kind}": (color, 3.5 if kind == "protected" else 1.5, 0.0)
        for (role, kind), color in colors.CONTOURS.items()
    },
    **{f"overlaps-{verdict}": (color, 1.0, 0.45) for verdict, color in colors.VERDICTS.items()},
    **{f"separations-{verdict}": (color, 1.5, 0.0) for verdict, color in colors.VERDICTS.items()},
    **{f"ranges-{role}-{kind}": (color, 0.5, 0.15) for (role, kind), color in colors.CONTOURS.items()},
    **{
        f"showings-{kind}": (color, 2.0, 0.0 if kind in ("protected", "interfering") else 0.35)
        for kind, color in colors.SHOWINGS.items()
    },
    "overlaps-gained": (colors.INK, 1.0, 0.35),
    "overlaps-lost": (colors.SKY, 1.0, 0.45),
    "point": (colors.WHITE, 1.0, 0.0),
}


def write_geojson(tables: Sequence[FeatureTable], path: Path) -> list[Path]:
    """One collection. Each feature's `layer` property names its layer."""
    features = [
        {
            "type": "Feature",
            "properties": {"layer": table.name, **record},
            "geometry": _geometry(table, feature),
        }
        for table in tables
        for feature, record in zip(table.features, table.records())
    ]
    lines = [
        json.dumps(each, ensure_ascii=False, allow_nan=False, separators=(",", ":")) for each in features
    ]
    return _write('{"type":"FeatureCollection","features":[\n' + ",\n".join(lines) + "\n]}\n", path)


def write_kml(tables: Sequence[FeatureTable], path: Path) -> list[Path]:
    """A folder for each layer."""
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        '<kml xmlns="http://www.opengis.net/kml/2.2"><Document>',
    ]
    lines.append(f"<name>{_xml(path.stem)}</name>")
    lines += [_kml_style(name, *style) for name, style in _KML_STYLES.items()]
    for table in tables:
        fields = "".join(f'<SimpleField name="{f.name}" type="{_KML_TYPES[f.type]}"/>' for f in table.fields)
        lines.append(f'<Schema name="{table.name}" id="{table.name}">{fields}</Schema>')
    for table in tables:
        lines += [f"<Folder><name>{table.name}</name>", *_placemarks(table), "</Folder>"]
    return _write("\n".join([*lines, "</Document></kml>\n"]), path)


def _write(text: str, path: Path) -> list[Path]:
    with replacing(path) as scratch:
        scratch.write_bytes(text.encode())
    return [path]


def _geometry(table: FeatureTable, feature: Feature) -> dict:
    shape = shapely_wkb.loads(feature.wkb)
    if table.geometry == POINT:
        return {"type": POINT, "coordinates": [round(shape.x, _DECIMALS), round(shape.y, _DECIMALS)]}
    parts = [[np.round(ring, _DECIMALS).tolist() for ring in rings(polygon)] for polygon in polygons(shape)]
    return {"type": table.geometry, "coordinates": parts}


def _placemarks(table: FeatureTable) -> Iterator[str]:
    # Findings lie on top of the sites, so they start switched off.
    hidden = "<visibility>0</visibility>" if table.name == "findings" else ""
    for feature, record in zip(table.features, table.records()):
        data = "".join(
            f'<SimpleData name="{name}">{_xml(value)}</SimpleData>'
            for name, value in record.items()
            if value not in (None, "")
        )
        yield (
            f"<Placemark><name>{_xml(record['label'])}</name>{hidden}"
            f"<description>{_xml(_balloon(table, record))}</description>"
            f"<styleUrl>#{_style_name(table, record)}</styleUrl>"
            f'<ExtendedData><SchemaData schemaUrl="#{table.name}">{data}</SchemaData></ExtendedData>'
            f"{_kml_geometry(_geometry(table, feature))}</Placemark>"
        )


def _balloon(table: FeatureTable, record: Mapping[str, Value]) -> str:
    """Viewers read a balloon as HTML, so its text is escaped once for that and once more for the file."""
    filled = (field for field in table.fields if record[field.name] not in (None, ""))
    return "<br>".join(f"{field.alias}: {_xml(record[field.name])}" for field in filled)


def _style_name(table: FeatureTable, record: Mapping[str, Value]) -> str:
    if table.geometry == POINT:
        return "point"
    if table.name == "contours":
        return f"{record['role']}-{record['kind']}"
    if table.name == "ranges":
        return f"ranges-{record['role']}-{record['kind']}"
    if table.name == "showings":
        return f"showings-{record['kind']}"
    return f"{table.name}-{record['kind'] if record.get('kind') in ('gained', 'lost') else record['verdict']}"


def _kml_style(name: str, color: str, width: float, opacity: float) -> str:
    blue_green_red = bytes.fromhex(color.lstrip("#"))[::-1].hex()
    return (
        f'<Style id="{name}"><LineStyle><color>ff{blue_green_red}</color><width>{width}</width></LineStyle>'
        f"<PolyStyle><color>{round(255 * opacity):02x}{blue_green_red}</color><fill>{int(opacity > 0)}</fill>"
        "</PolyStyle><BalloonStyle><text>$[description]</text></BalloonStyle></Style>"
    )


def _kml_geometry(geometry: dict) -> str:
    if geometry["type"] == POINT:
        return f"<Point>{_kml_coordinates([geometry['coordinates']])}</Point>"
    parts = []
    for shell, *holes in geometry["coordinates"]:
        sides = [("outerBoundaryIs", shell), *(("innerBoundaryIs", hole) for hole in holes)]
        edges = "".join(
            f"<{side}><LinearRing>{_kml_coordinates(ring)}</LinearRing></{side}>" for side, ring in sides
        )
        parts.append(f"<Polygon><tessellate>1</tessellate>{edges}</Polygon>")
    return f"<MultiGeometry>{''.join(parts)}</MultiGeometry>"


def _kml_coordinates(points: Sequence[Sequence[float]]) -> str:
    return "<coordinates>" + " ".join(f"{lon:.7f},{lat:.7f}" for lon, lat in points) + "</coordinates>"


def _xml(value: Value) -> str:
    return escape(_NOT_XML.sub(" ", str(value)).encode(errors="replace").decode(), quote=False)
