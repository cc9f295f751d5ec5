"""The FCC's own answers, and a separate calculation on real records."""

from dataclasses import replace
from itertools import groupby

import numpy as np
import pytest

from nce_contours.core.cfr.classes import derive_class
from nce_contours.core.engine import facility_of, run_study
from nce_contours.core.geography.geodesy import fcc_distance_km
from nce_contours.core.geography.tiles import tiles
from nce_contours.core.geography.zones import zones_at
from nce_contours.core.inputs import Inputs
from nce_contours.core.proposal import Proposal
from support.real import california, california_terrain, real_stations
from support.shared import NATIONAL_2016, PLAINS_2025, shared, shared_rows
from support.synthetic import inputs


def _proposal(row, **fields):
    height = {name: float(row[name]) for name in ("rcamsl_m", "haat_m") if name in row}
    return Proposal(
        float(row["lat"]), float(row["lon"]), int(row["channel"]), float(row["erp_kw"]), **height, **fields
    )


def _cases(name):
    cases = [list(rows) for _, rows in groupby(shared_rows(name), key=lambda row: row["case"])]
    assert cases
    return cases


def test_the_fcc_published_contours():
    rows = shared_rows("cases/fcc_contours.csv")
    assert len(rows) == 6
    for row in rows:
        errors_km = facility_of(_proposal(row), california_terrain()).protected_contour.distances_km - [
            float(row[f"km_{degree:03d}"]) for degree in range(360)
        ]
        assert np.sqrt(np.mean(errors_km**2)) < 0.5, row["call"]
        assert abs(errors_km.mean()) < 0.25, row["call"]


def test_overlap_on_real_records_and_terrain():
    for rows in _cases("cases/overlap.csv"):
        study = run_study(_proposal(rows[0]), california(NATIONAL_2016))
        found = {("".join(o.station.file_number.split()), o.direction.value): o for o in study.overlaps}
        for row in rows:
            overlap = found["".join(row["file_number"].split()), row["direction"]]
            clearance_km, area_km2 = float(row["clearance_km"]), float(row["area_km2"])
            assert overlap.distance_km == pytest.approx(float(row["distance_km"]), abs=0.01), row
            assert overlap.clearance_km == pytest.approx(
                clearance_km, abs=0.15 if clearance_km > 0 else 0.5
            ), row
            assert overlap.area_km2 == pytest.approx(area_km2, rel=0.01, abs=1), row
            if overlap.rule == "73.509(a)":
                assert overlap.verdict.value == _verdict(row, overlap), row


def _verdict(row, overlap):
    if float(row["clearance_km"]) > 0:
        return "pass"
    if overlap.station.station_class == "D":
        return "review"
    if row["antenna"] != "DA":
        return "fail"
    # A directional neighbor has no pattern in this file, so it fails only if it would 15 dB down all round.
    own = overlap.own_contour
    weakest = replace(overlap.station, directional=False, erp_kw=overlap.station.erp_kw / 10**1.5)
    asked = Proposal(own.lat, own.lon, own.channel, own.erps_kw[0], rcamsl_m=_proposal(row).rcamsl_m)
    again = run_study(asked, inputs(weakest, terrain=california_terrain()), with_max_power=False).overlaps
    return "fail" if any(o.direction is overlap.direction and o.clearance_km < 0 for o in again) else "review"


@pytest.mark.parametrize("declared", [True, False])
def test_separations_on_real_records(declared):
    for rows in _cases("cases/separations.csv"):
        first = rows[0]
        proposal = _proposal(first, station_class=first["class"] if declared else "")
        study = run_study(proposal, Inputs(real_stations(f"stations/fmq/{first['stations']}")))
        assert study.station_class == first["class"]
        for row in rows:
            assert any(
                (str(s.station.facility_id), s.required_km, s.margin_km)
                == (row["facility_id"], int(row["required_km"]), int(row["margin_km"]))
                and abs(s.distance_km - float(row["distance_km"])) <= 0.02
                for s in study.separations
            ), row


def test_the_distances_that_fm_query_prints():
    name = "stations/fmq/fmq_2026_seattle_100km.txt"
    lines = [
        line.split("|") for line in shared(name).read_text("latin-1").splitlines() if line.startswith("|")
    ]
    stations = real_stations(name).stations
    assert len(lines) == len(stations) == 66
    for cells, station in zip(lines, stations):
        printed_km = float(cells[28].split()[0])
        assert fcc_distance_km(47.61, -122.33, station.lat, station.lon) == pytest.approx(
            printed_km, abs=0.0051
        )


def test_licensed_classes_agree_with_the_zone_map():
    # That file's header swaps the names of its first two columns.
    rows = [
        row
        for row in shared_rows("stations/derived/fcc_lowpowerfm_2012-10.csv.gz")
        if (row["service_type"], row["country"]) == ("FM", "US")
        and row["channel"][:1] in ("B", "C")
        and row["stateabbr"] not in ("AS", "GU", "MP")
    ]
    lats, lons = (np.array([float(row[name]) for row in rows]) for name in ("latitude", "longitude"))
    agrees = (zones_at(lats, lons) == "II") == np.array([row["channel"][0] == "C" for row in rows])
    on_land = tiles("states").names_at(lats, lons) != ""
    assert on_land.sum() > 7200
    assert agrees[on_land].mean() >= 7187 / 7214


@pytest.mark.parametrize(("name", "agreeing", "of"), [(NATIONAL_2016, 1305, 1325), (PLAINS_2025, 184, 188)])
def test_derived_classes_agree_with_the_licenses(name, agreeing, of):
    licenses = [
        s
        for s in real_stations(name).stations
        if (s.service, s.status, s.country) == ("FM", "LIC", "US")
        and s.channel <= 220 and s.station_class != "D" and s.state not in ("PR", "VI")
    ]  # fmt: skip
    same = sum(
        derive_class(s.erp_kw, s.haat_m or 0, "II")
        == {"B1": "C3", "B": "C2"}.get(s.station_class, s.station_class)
        for s in licenses
    )
    assert same / len(licenses) >= agreeing / of
