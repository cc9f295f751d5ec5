"""Made-up studies with something in every layer, and a reader for exported files."""

import importlib.util
import math
from dataclasses import replace
from functools import cache

from shapely import wkb
from shapely.geometry import Polygon

from nce_contours.core.formats.gis.gis_geometry import circle_lonlat
from nce_contours.core.proposal import Proposal
from nce_contours.core.study.details import Details, Drawing, Role
from nce_contours.core.study.findings import DetailedFinding, Verdict
from support.synthetic import KANSAS, away, proposal, station, study

HOSTILE = '=HYPERLINK("x")<b>&amp;]]>'


@cache
def crowded():
    """An overlap both ways, an estimate, a near miss, a far pair, and a separation failed and one met."""
    return study(
        proposal(),
        station(away(100), call="KOVR", facility_id=1, city="Cañon", licensee=HOSTILE),
        station(away(62, 180), 211, call=HOSTILE, facility_id=2, directional=True),
        station(away(78, 0), 209, call="KNEAR", facility_id=3),
        station(away(150, 270), call="KFAR", facility_id=4),
        station(away(6, 300), 263, call="KIF", facility_id=5, station_class="A"),
        station(away(45, 320), 264, call="KROOM", facility_id=6, station_class="A"),
    )


@cache
def moved():
    """A licensed station moves sideways past one that it overlaps, so overlap is both gained and lost."""
    license = station(KANSAS, call="KOWN", facility_id=9)
    lat, lon = away(15, 0)
    other = station(away(100), call="KOVR", facility_id=1)
    return study(Proposal.of_station(license, lat=lat, lon=lon), license, other)


@cache
def aleutian():
    """On Semisopochnoi, 27 km from the antimeridian, with a neighbor on its other side."""
    site = (51.95, 179.6)
    return study(proposal(site), station((51.79, -178.97), call="KEAST"))


@cache
def with_showings():
    """A clear study with a made-up review that brings a drawing of each role, and a pass that brings a contour."""
    plain = study(proposal())

    def drawing(role, km, bearing_deg, radius_km, population=None):
        area = Polygon(circle_lonlat(*away(km, bearing_deg), radius_km))
        return Drawing(role, f"Made-up {role.value}", area.wkb, math.pi * radius_km**2, population)

    doubted = (
        drawing(Role.INTERFERENCE, 12, 200, 0.3, population=1234),
        drawing(Role.GAINED, 20, 45, 8, population=1),
        drawing(Role.LOST, 20, 300, 8),
        drawing(Role.INTERFERING, 40, 120, 30),
    )
    passed = (drawing(Role.PROTECTED, 90, 270, 60),)
    checks = (
        DetailedFinding("99.1", "Made-up doubt", Verdict.REVIEW, "In doubt.", Details(drawings=doubted)),
        DetailedFinding("99.2", "Made-up pass", Verdict.PASS, "Clear.", Details(drawings=passed)),
    )
    return replace(plain, checks=(*checks, *plain.checks))


def read_layer(path, name=None):
    """A file's features as dictionaries, with shapely geometry under "geometry" and None for empty text."""
    if importlib.util.find_spec("osgeo"):
        from osgeo import ogr

        dataset = ogr.Open(str(path))
        layer = dataset.GetLayerByName(name) if name else dataset.GetLayer(0)
        rows = [(f.items(), bytes(f.GetGeometryRef().ExportToWkb())) for f in layer]
    else:
        from pyogrio.raw import read

        meta, _, shapes, columns = read(path, layer=name)
        rows = [(dict(zip(meta["fields"], values)), shape) for shape, *values in zip(shapes, *columns)]
    return [
        {**{k: None if v == "" or v != v else v for k, v in values.items()}, "geometry": wkb.loads(shape)}
        for values, shape in rows
    ]
