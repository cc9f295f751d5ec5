import gzip
import json

import numpy as np
import pytest
from shapely import wkb
from shapely.geometry import MultiPolygon, Point, Polygon, box

from nce_contours.core.errors import InputError
from nce_contours.core.geography import land, layers
from nce_contours.core.geography.borders import border_distances_km
from nce_contours.core.geography.geodesy import GEOD, Plane, destination, earth_centered_km, fcc_distance_km
from nce_contours.core.geography.geometry import area_km2
from nce_contours.core.geography.states import state_at, state_fips, states_near
from nce_contours.core.geography.zones import zones_at
from nce_contours.core.study.site import require_united_states, site_at
from support.shared import shared, shared_rows


def test_zones_and_border_distances_of_the_reference_sites():
    rows = shared_rows("cases/sites.csv")
    assert rows
    for row in rows:
        site = site_at(float(row["lat"]), float(row["lon"]))
        assert site.zone == row["zone"], row
        for country, column in (("MX", "mexico_km"), ("CA", "canada_km")):
            if row[column]:
                assert site.borders[country].distance_km == pytest.approx(float(row[column]), abs=1), row
            else:
                assert site.borders[country].distance_km > 449, row


@pytest.mark.parametrize(
    ("lat", "lon", "zone"),
    [
        (39.99, -122.0, "I-A"), (40.01, -122.0, "II"), (39.5, -119.9, "II"), (18.2, -66.5, "I-A"),
        (43.49, -89.0, "I"), (43.51, -89.0, "II"), (43.0, -89.99, "I"), (43.0, -90.01, "II"), (43.49, -74.0, "I"),
        (43.51, -74.0, "II"), (44.99, -68.0, "I"), (45.01, -68.0, "II"), (37.2, -89.2, "I"), (38.2, -85.7, "II"),
        (37.54, -77.44, "I"), (37.27, -79.94, "II"), (61.2, -149.9, "II"), (40.0, -80.0, "I"),
    ],
)  # fmt: skip
def test_each_side_of_the_zone_lines(lat, lon, zone):
    assert zones_at(lat, lon)[0] == zone


def test_the_plane_is_within_3_m_of_the_geodesic():
    random = np.random.default_rng(2)
    for lat, lon in ((18, -66), (38, -98), (65, -150), (52, 179.5)):
        azimuths_deg, distances_km = random.uniform(0, 360, 500), random.uniform(0, 500, 500)
        placed_km = Plane(lat, lon).points_km(
            earth_centered_km(*destination(lat, lon, azimuths_deg, distances_km))
        )
        exact_km = distances_km[:, None] * np.column_stack(
            [np.sin(np.radians(azimuths_deg)), np.cos(np.radians(azimuths_deg))]
        )
        assert np.hypot(*(placed_km - exact_km).T).max() < 0.003


def test_area_agrees_with_the_geodesic_area():
    lats, lons = destination(44, -100, np.arange(360), 60)
    assert area_km2(Polygon(np.column_stack([lons, lats]))) == pytest.approx(
        -GEOD.polygon_area_perimeter(lons, lats)[0] / 1e6, rel=1e-5
    )


def test_the_distance_formula_crosses_the_antimeridian():
    assert fcc_distance_km(52, 179.9, 52, -179.9) == pytest.approx(13.7, abs=0.1)


def test_an_area_adds_its_parts_and_loses_its_holes():
    outer, hole, island = box(-100, 40, -99, 41), box(-99.8, 40.2, -99.5, 40.6), box(-98, 45, -97.9, 45.1)
    whole = MultiPolygon([outer.difference(hole), island])
    assert area_km2(whole) == pytest.approx(area_km2(outer) - area_km2(hole) + area_km2(island), rel=1e-12)
    assert area_km2(Polygon()) == 0


def test_the_mexican_border_lies_on_the_official_line():
    official = json.loads(gzip.decompress(shared("geo/test_only/ref_borders.geojson.gz").read_bytes()))
    (line,) = (each["geometry"] for each in official["features"] if each["properties"]["name"] == "US-Mexico")
    lons, lats = np.array(line["coordinates"])[::10, :2].T
    errors_km = border_distances_km("MX", lats, lons)
    assert np.percentile(errors_km, 95) < 0.1 and errors_km.max() < 2  # as docs/method.md states


def test_the_canadian_border_lies_on_the_official_monuments():
    rows = shared_rows("geo/test_only/ref_us_canada_points_nad83.csv.gz")
    lats, lons = (
        [float(value) for row in rows for name, value in row.items() if name.lower().startswith(axis)]
        for axis in ("lat", "lon")
    )
    assert np.percentile(border_distances_km("CA", lats, lons), 95) < 0.05


@pytest.mark.parametrize(
    ("lat", "lon", "kind", "sea"),
    [
        (38.0, -98.0, "US", False), (36.23, -116.77, "US", False), (33.3, -115.8, "", False), (36.0, -124.0, "", True),
        (43.5, -87.0, "", False), (43.6, -78.0, "", False), (47.7, -87.5, "", False), (50.5, -96.7, "", False),
        (37.7, -122.3, "", True), (49.3, -123.7, "", True), (31.2, -114.4, "", True), (54.0, -100.0, "unknown", False),
        (32.4, -115.5, "foreign", False), (25.0, -77.4, "unknown", False), (52.9, 173.0, "US", False),
    ],
)  # fmt: skip
def test_land_lake_and_sea(lat, lon, kind, sea):
    assert land.kind_at(lat, lon)[0] == kind
    assert land.is_open_sea(lat, lon)[0] == sea


def test_states():
    assert state_at(37.06, -120.85) == "CA"
    assert state_at(41.891, -87.595) == "IL", "a pier"
    assert state_at(32.53, -117.03) == "", "Tijuana"
    assert states_near(37.05, -104.5, 20) == ["CO", "NM"]
    assert [state_fips(code) for code in ("AL", "ca", "DC", "NY", "WY", "PR")] == [
        "01",
        "06",
        "11",
        "36",
        "56",
        "72",
    ]


@pytest.mark.parametrize(
    ("lat", "lon", "hint"),
    [
        (37.06, 120.85, "did you mean 37.06, -120.85"),
        (-75.5, 40.3, "did you mean 40.3, -75.5"),
        (49.28, -123.1, "United States.$"),
    ],
)
def test_a_site_abroad_is_refused_with_the_likely_slip(lat, lon, hint):
    with pytest.raises(InputError, match=hint) as raised:
        require_united_states(site_at(lat, lon))
    assert raised.value.field == "site"


@pytest.mark.slow
def test_the_map_layers_show_what_the_rules_use():
    zones = {name: wkb.loads(shape) for name, shape in layers.zone_outlines()}
    belts = {name: wkb.loads(shape) for name, shape in layers.border_zones()}
    random = np.random.default_rng(3)
    for lat, lon in zip(random.uniform(26, 49, 300), random.uniform(-124, -68, 300)):
        if land.kind_at(lat, lon)[0] == land.US:
            site = site_at(lat, lon)
            assert zones[site.zone].contains(Point(lon, lat))
            assert all(
                belts[border.name].contains(Point(lon, lat)) == border.in_zone
                for border in site.borders.values()
            )
