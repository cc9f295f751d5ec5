"""Files that release 1.0.0 misread or refused, each with its right answer, through the command line."""

import pytest

from nce_contours.core.formats.pattern_file import read_pattern
from support.dems import COLORADO
from support.shared import PLAINS_2025, shared
from support.station_files import saved

FOOTHILLS = "--lat 37.64 --lon -104.85 --channel 219 --erp 3 --agl 60"
FAR = "files/far_stations.csv"


@pytest.fixture
def study(run, monkeypatch):
    """Runs a study in the folder of these files, and gives its text on one line."""
    monkeypatch.chdir(shared("faults"))

    def study(stations, flags=FOOTHILLS, terrain=COLORADO, status=0):
        words = ["study", "--stations", *stations.split(), *flags.split(), "--terrain", terrain]
        return " ".join(run(*words, status=status).split())

    return study


@pytest.mark.parametrize(
    ("stations", "verdict", "words"),
    [
        ("files/dms_columns.csv", "FAIL", "by 15.5 km"),
        ("files/erpv.csv", "FAIL", "by 10.5 km"),
        ("files/neighbor_watts.csv", "FAIL", "by 2.9 km"),
        ("files/unit_column.csv", "PASS", "18.4 km clear"),
        (FAR, "PASS", "only a short list of 2 records"),
        (f"{FAR} files/tv_page.txt", "PASS", "only a short list"),
        (f"{FAR} files/tv_no_channel6.txt", "PASS", "only a short list"),
    ],
)
def test_station_tables(study, stations, verdict, words):
    text = study(stations)
    assert text.startswith(verdict) and words in text


def test_a_new_noncommercial_permit_is_protected(study):
    flags = "--lat 37.2 --lon -104.55 --channel 205 --erp 1 --agl 30"
    text = study("lms/permit_ncecp.zip", flags)
    assert text.startswith("FAIL") and text == study("lms/permit_cp.zip", flags)


def test_a_tilted_beam_counts_at_its_greatest_power(study):
    flags = "--lat 38.5 --lon -98.5 --channel 210 --erp 1 --agl 60"
    text = study("lms/beam_tilt.zip rules/empty.csv", flags, "rules/flat_ks_500m.tif")
    assert text.startswith("FAIL") and "by 8.4 km" in text


def test_repeated_rows_make_no_station(study):
    flags = "--lat 37.7 --lon -104.55 --channel 205 --erp 0.1 --agl 30"
    assert "Maximum ERP: 295 W" in study("lms/rows_twice.zip", flags)


def test_a_granted_modification_is_a_permit(study):
    assert "allowing for 1 existing overlap" in study("lms/fmq_own_MOD.txt", "--call KZZP")


@pytest.mark.parametrize(
    ("name", "records", "unread"),
    [("faults/lms/date_1753.zip", 6, 0), ("stations/fmq/fmq_2023-08_ny_pa.txt", 1930, 478)],
)
def test_imports(run, tmp_path, name, records, unread):
    report = run("import", shared(name), "--database", tmp_path / "a.sqlite", "--json")
    assert (report["records"], len(report["bad_rows"])) == (records, unread)


def test_one_state_of_three_does_not_pass(study, tmp_path):
    rows = [line for line in shared(PLAINS_2025).read_text().splitlines(True) if "|NE |" in line]
    flags = "--lat 42.1 --lon -102 --channel 211 --erp 0.1 --agl 30"
    terrain = shared("geo/test_only/dem30s_contiguous_us.tif")
    assert study(str(saved(tmp_path, "".join(rows))), flags, terrain).startswith("REVIEW")
    assert study(f"../{PLAINS_2025}", flags, terrain).startswith("FAIL")


@pytest.mark.parametrize(
    ("name", "least"),
    [
        ("dbw.csv", 0.25),
        ("two_row_heading.csv", 0.25),
        ("percent_cells.csv", 0.25),
        ("additional_azimuths.txt", 0.25),
        ("radio_mobile.ant", 10 ** (-12 / 20)),
    ],
)
def test_patterns(name, least):
    assert min(read_pattern(shared(f"faults/files/{name}")).relative_fields) == pytest.approx(
        least, abs=0.002
    )


def test_a_doubtful_pattern_is_refused(study):
    assert "rows seem to be missing" in study("files/neighbor_rows_missing.csv", status=2)
    assert "rotation of 120°" in study(FAR, f"{FOOTHILLS} --pattern files/rotation_note.csv", status=2)


@pytest.mark.parametrize(
    ("name", "verdict", "words"),
    [
        ("dem_right.tif", "PASS", "at 67 m HAAT"),
        ("copernicus", "PASS", "at 67 m HAAT"),
        ("merged_3_of_4.tif", "REVIEW", "no terrain on 73 radials"),
        ("dem_feet.tif", "REVIEW", "Is it in feet?"),
    ],
)
def test_terrain(study, name, verdict, words):
    text = study(FAR, terrain=f"files/{name}")
    assert text.startswith(verdict) and words in text


def test_a_town_in_two_parts_is_measured_whole(study):
    flags = f"{FOOTHILLS} --places files/town_two_parts.geojson --community Town"
    assert "covers 1.0% of the area" in study(FAR, flags)
