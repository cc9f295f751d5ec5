"""The command line, as scripts use it."""

import json
import subprocess
import sys
from shlex import split

import pytest

from nce_contours.core.data.demo import DEMO_STATIONS, DEMO_TERRAIN
from support.shared import CALIFORNIA_DEM, NATIONAL_2016, shared

DATA = ["--stations", DEMO_STATIONS, "--terrain", DEMO_TERRAIN]
SITE = ["--lat", 37.64, "--lon", -104.85, "--agl", 60]
ASKED = [*SITE, "--channel", 219, "--erp", 3]


def test_the_study_has_every_promised_key(run):
    answer = run("study", *DATA, *ASKED, "--json")
    assert (answer["format"], answer["verdict"]) == (1, "fail")
    assert answer["proposal"].keys() >= {"lat", "lon", "channel", "erp_kw", "haat_m", "class", "zone"}
    assert set(answer["borders"]["mexico"]) == set(answer["borders"]["canada"]) == {"distance_km", "in_zone"}
    station = {"call", "facility_id", "file_number", "channel", "distance_km", "verdict", "rule"}
    assert answer["overlaps"][0].keys() >= station | {"direction", "clearance_km", "area_km2"}
    assert answer["separations"][0].keys() >= station | {"country", "required_km", "margin_km"}
    assert answer["checks"][0].keys() >= {"rule", "verdict", "message"}
    assert answer["inputs"].keys() >= {"stations", "terrain", "edition", "version"}


def test_the_named_click_on_real_data(run):
    data = ["--stations", shared(NATIONAL_2016), "--terrain", shared(CALIFORNIA_DEM)]
    answer = run(
        "study", *data, *split("--lat 37.06 --lon -120.85 --channel 202 --erp 6 --rcamsl 135 --json")
    )
    received = {row["call"]: row for row in answer["overlaps"] if row["direction"] == "received"}
    assert received["KLVN"]["verdict"] == "fail"
    assert 0 < received["KFCF"]["clearance_km"] < 5


def test_values_as_engineers_type_them(run):
    typed = split("--lat 37-38-24N --lon -104-51-00 --channel 91.7 --erp 3000W --agl 196.850394ft")
    assert run("study", *DATA, *typed) == run("study", *DATA, *ASKED)


def test_the_maximum_power_passes(run):
    erp_kw = run("study", *DATA, *ASKED, "--json")["max_power"]["max_erp_kw"]
    assert run("study", *DATA, *SITE, "--channel", 219, "--erp", erp_kw).startswith("PASS")


def test_an_existing_station_and_a_change_to_it(run):
    licensed = run("study", *DATA, "--call", "demo-a", "--json")
    assert (licensed["verdict"], licensed["proposal"]["erp_kw"]) == ("pass", 2.5)
    assert run("study", *DATA, "--call", "900001", "--channel", 203, "--json")["verdict"] == "fail"


def test_leaving_a_station_out(run):
    answer = run("study", *DATA, *ASKED, "--exclude", "DEMO-A", "--json")
    assert answer["verdict"] == "pass"
    assert "DEMO-A" in [row["call"] for row in answer["left_out"]]


def test_a_file_number_picks_one_record_to_study_or_to_leave_out(run, tmp_path):
    table = tmp_path / "two.csv"
    table.write_text(
        "call,channel,lat,lon,erp_kw,rcamsl_m,status,facility_id,file_number\n"
        "KTWO,219,37.5,-104.6,1,2100,LIC,7,BLED-1\nKTWO,219,37.5,-104.6,2,2100,CP,7,BPED-2\n"
    )
    data = ["--stations", table, "--terrain", DEMO_TERRAIN, "--json"]
    assert run("study", *data, "--call", "KTWO")["proposal"]["erp_kw"] == 1
    assert run("study", *data, "--call", "BPED-2")["proposal"]["erp_kw"] == 2
    for excluded, remaining in (("BPED-2", {"BLED-1"}), ("ktwo", set())):
        overlaps = run("study", *data, *ASKED, "--exclude", excluded)["overlaps"]
        assert {row["file_number"] for row in overlaps} == remaining


def test_every_search_keeps_the_margin(run, tmp_path):
    def tightest_km(*facility):
        overlaps = run("study", *DATA, *SITE, "--channel", 219, *facility, "--json")["overlaps"]
        return min(row["clearance_km"] for row in overlaps)

    asked = [*DATA, *ASKED, "--margin", 2, "--json"]
    answer = run("study", *asked, "--save", tmp_path / "s.json")
    erp_kw = answer["max_power"]["max_erp_kw"]
    assert answer["inputs"]["margin_km"] == 2 <= tightest_km("--erp", erp_kw) < 3
    assert run("demo", "--margin", 2, "--json")["max_power"] == answer["max_power"]
    assert run("open", tmp_path / "s.json", "--json")["max_power"] == answer["max_power"]
    assert run("open", tmp_path / "s.json", "--margin", 0, "--json")["max_power"]["max_erp_kw"] > erp_kw
    assert {row["channel"]: row["max_erp_kw"] for row in run("channels", *asked)["channels"]}[219] == erp_kw
    designed_kw = run("design", *asked, "--out", tmp_path / "p.csv")["erp_kw"]
    assert tightest_km("--erp", designed_kw, "--pattern", tmp_path / "p.csv") >= 2
    grid = ["--radius", 5, "--cells", 8, "--out", tmp_path / "s.tif"]
    with_margin, without = (run("sites", *asked, *grid, "--margin", km)["places_that_fit"] for km in (2, 0))
    assert with_margin < without


@pytest.mark.parametrize(("typed", "erps_kw"), [("vertical", (0, 3)), ("0.3:3", (0.3, 3)), ("H", (3, 0))])
def test_polarization(run, typed, erps_kw):
    asked = run("study", *DATA, *ASKED, "--polarization", typed, "--json")["proposal"]
    assert (asked["horizontal_erp_kw"], asked["vertical_erp_kw"]) == erps_kw


@pytest.mark.parametrize(("field", "curve", "distance_km"), [(60, 50, 28.2949), (40, 10, 86.6637)])
def test_a_contour_from_haat_alone(run, field, curve, distance_km):
    facility = split("--lat 38.5 --lon -98 --channel 210 --erp 6 --haat 100")
    answer = run("contour", *facility, "--field", field, "--curve", curve, "--json")
    assert [row["azimuth_deg"] for row in answer["radials"]] == list(range(360))
    assert [row["distance_km"] for row in answer["radials"]] == pytest.approx([distance_km] * 360, abs=0.005)
    assert answer["estimate"] == "no terrain"


def test_channels(run):
    rows = {row["channel"]: row for row in run("channels", *DATA, *SITE, "--json")["channels"]}
    assert list(rows) == list(range(201, 221))
    assert (rows[207]["max_erp_kw"], rows[207]["verdict"], rows[207]["limited_by"]) == (0, "fail", "DEMO-G")
    assert rows[219]["max_erp_kw"] == run("study", *DATA, *ASKED, "--json")["max_power"]["max_erp_kw"]


def test_a_designed_pattern_passes_from_its_file(run, tmp_path):
    erp_kw = run("design", *DATA, *SITE, "--channel", 219, "--out", tmp_path / "p.csv", "--json")["erp_kw"]
    assert erp_kw > 3
    assert run(
        "study", *DATA, *SITE, "--channel", 219, "--erp", erp_kw, "--pattern", tmp_path / "p.csv"
    ).startswith("PASS")


def test_no_design_writes_no_file(run, tmp_path):
    assert "DEMO-G" in run("design", *DATA, *SITE, "--channel", 207, "--out", tmp_path / "p.csv")
    assert not (tmp_path / "p.csv").exists()


def test_sites(run, tmp_path):
    answer = run("sites", *DATA, *ASKED, "--radius", 10, "--cells", 12, "--out", tmp_path / "s.tif", "--json")
    assert 0 < answer["places_that_fit"] < answer["places"]
    assert (tmp_path / "s.tif").stat().st_size


def test_the_searches_mark_what_stays_a_minor_change(run, tmp_path):
    """73.3573: a move of up to three channels is minor, as is one that still serves part of the old area."""
    rows = run("channels", *DATA, "--call", "DEMO-A", "--json")["channels"]
    assert [row["channel"] for row in rows if row["minor"]] == list(range(215, 221))
    assert "major" in run("channels", *DATA, "--call", "DEMO-A")
    assert {row["minor"] for row in run("channels", *DATA, *SITE, "--json")["channels"]} == {None}
    grid = ["--radius", 5, "--cells", 4, "--out", tmp_path / "s.tif", "--json"]
    moved = run("sites", *DATA, "--call", "DEMO-A", "--agl", 50, *grid)
    assert moved["minor_places_that_fit"] == moved["places_that_fit"] > 0
    assert run("sites", *DATA, *ASKED, *grid)["minor_places_that_fit"] is None


def test_sites_says_why_nothing_fits(run, tmp_path):
    grid = ["--radius", 2, "--cells", 4, "--out", tmp_path / "s.tif"]
    assert "DEMO-G" in run("sites", *DATA, *SITE, "--channel", 207, *grid)


@pytest.mark.parametrize(
    ("site", "verdict"), [("colorado", "FAIL"), ("border", "FAIL"), ("translator", "REVIEW")]
)
def test_the_demo_exports(run, tmp_path, site, verdict):
    assert run("demo", "--site", site, "--export", tmp_path / "d.shp").startswith(verdict)
    assert (tmp_path / "d.prj").exists()


def test_a_saved_study_opens_alone_and_shows_what_newer_data_changes(run, tmp_path):
    saved, newer = tmp_path / "s.json", tmp_path / "newer.csv"
    first = run("study", *DATA, *ASKED, "--save", saved, "--json")
    again = run("open", saved, "--json")
    assert (again["overlaps"], again["changes"]) == (first["overlaps"], [])
    newer.write_text(DEMO_STATIONS.read_text().replace("-104.32,2.5", "-104.32,0.5"))
    assert any(
        "DEMO-A" in change
        for change in run("open", saved, "--stations", newer, "--terrain", DEMO_TERRAIN, "--json")["changes"]
    )


def test_a_community_and_population_from_files(run, tmp_path):
    ring = [[-104.86, 37.63], [-104.84, 37.63], [-104.84, 37.65], [-104.86, 37.63]]
    feature = {
        "type": "Feature",
        "properties": {"NAME": "Notown"},
        "geometry": {"type": "Polygon", "coordinates": [ring]},
    }
    (tmp_path / "places.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": [feature]}))
    (tmp_path / "people.csv").write_text("lat,lon,population\n37.635,-104.845,120\n39,-104,999\n")
    census = ["--places", tmp_path / "places.geojson", "--population", tmp_path / "people.csv"]
    service = run("study", *DATA, *ASKED, *census, "--community", "notown", "--json")["service"]
    assert (
        service["population"],
        service["community_area_share"],
        service["community_population_share"],
    ) == (120, 1, 1)
    assert "no place is named" in run("study", *DATA, *ASKED, *census, "--community", "Elsewhere", status=2)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--lon", 104.85], "did you mean 37.64, -104.85"),
        (["--channel", 230], "200-220"),
        (["--erp", 0], "ERP"),
        (["--erp", "lots"], "--erp"),
        (["--agl", -5], "below ground"),
        (["--lat", 40], "does not cover"),
        (["--stations", "absent.csv"], "absent.csv"),
        (["--terrain", "absent.tif"], "absent.tif"),
        (["--pattern", DEMO_TERRAIN], DEMO_TERRAIN.name),
        (["--rotation", 10], "--pattern"),
        (["--call", "KNONE"], "KNONE"),
        (["--primary", "KNONE"], "--primary: No station 'KNONE'"),
        (["--margin", -1], "margin of -1 km"),
        (["--margin", "nan"], "margin of nan km"),
        (["--polarization", "sideways"], "--polarization"),
        (["--elevation-pattern", "absent.csv"], "absent.csv"),
        (["--export", "out.docx"], "out.docx"),
        (["--population", "census"], "--offline"),
    ],
)
def test_bad_input_is_one_message_and_status_2(run, words, message):
    assert message in run("study", *DATA, *ASKED, *words, status=2)


def test_what_is_missing_is_named(run):
    assert "--erp and a height" in run(
        "study", *DATA, "--lat", 37.6, "--lon", -104.8, "--channel", 210, status=2
    )


def test_it_runs_as_a_module(tmp_path):
    done = subprocess.run(
        [sys.executable, "-m", "nce_contours", "demo", "--json"],
        capture_output=True,
        cwd=tmp_path,
        check=True,
    )
    assert json.loads(done.stdout)["verdict"] == "fail"
    assert not done.stderr
