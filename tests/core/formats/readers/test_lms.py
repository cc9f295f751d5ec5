import datetime

import pytest

from nce_contours.core.errors import FileError
from nce_contours.core.formats.readers.lms import engineering, filings, tables
from nce_contours.core.formats.stations import read_and_count, read_stations
from nce_contours.core.pattern import Pattern
from nce_contours.core.station import Station
from support.lms_columns import COLUMNS
from support.lms_dump import CARDIOID, Dump, small_dump, zipped
from support.shared import shared
from support.station_files import saved

ELSEWHERE = (37, 20, 0, 104, 0, 0)


@pytest.fixture
def read(tmp_path):
    return lambda dump: read_stations([dump.folder(tmp_path / "lms")])


def held(records):
    return sorted((s.file_number, s.status) for s in records.stations)


def test_the_fixtures_have_the_real_headers():
    paths = sorted(shared("stations/lms").glob("*.dat"))
    assert len(paths) == 6
    for path in paths:
        assert path.read_text().partition("|^|")[0].split("|") == COLUMNS[path.stem]


def test_the_real_joined_license(tmp_path):
    """The one real record is a TV station's, so it is moved to channel 6."""
    folder = Dump().folder(tmp_path)
    for path in shared("stations/lms").glob("*.dat"):
        (folder / path.name).write_bytes(path.read_bytes().replace(b"|20|", b"|6|"))
    (station,) = read_stations([folder]).stations
    assert (station.call, station.service, station.status, station.facility_id) == (
        "KREM",
        "TV",
        "LIC",
        34868,
    )
    assert (station.lat, station.lon) == pytest.approx((47.594722, -117.299167), abs=1e-6)
    assert (station.erp_kw, station.rcamsl_m, station.haat_m, station.lacks_pattern) == (
        810,
        1375.1,
        675.1,
        True,
    )


def test_stations_with_their_patterns_and_rotation(read):
    records = read(small_dump())
    plain, directional, television = records.stations
    assert plain == Station(
        "KZZA", 205, 37 + 10 / 60 + 30 / 3600, -(104 + 30 / 60 + 15.5 / 3600), 3, 2100, 100, "A", city="TRINIDAD",
        state="CO", facility_id=1, file_number="lic1", licensee="EXAMPLE COLLEGE",
    )  # fmt: skip
    assert directional.pattern.field_at([90, 270], directional.rotation_deg).tolist() == [1, 0.2]
    assert (television.service, television.channel, television.erp_kw) == ("LPTV", 6, 3)
    assert (records.sources[0].date, records.bad_rows) == (datetime.date(2026, 9, 7), ())


def test_every_packaging_gives_the_same(tmp_path, read):
    dump = small_dump()
    each = {name.replace(".dat", ".zip"): zipped({name: content}) for name, content in dump.files().items()}
    (tmp_path / "zips").mkdir()
    zips = [saved(tmp_path / "zips", content, name) for name, content in each.items()]
    unneeded = saved(tmp_path, zipped({"contact.dat": "a|b|^|\n"}), "contact.zip")
    shouting = zipped({f"dump/{name.upper()}": content for name, content in dump.files().items()})
    expected = read(dump).stations
    for paths in (
        [saved(tmp_path, dump.zipped(), "dump.zip")],
        [saved(tmp_path, zipped(each), "nested.zip")],
        [saved(tmp_path, shouting, "upper.zip")],
        [*zips, unneeded],
        [tmp_path / "zips"],
        sorted((tmp_path / "lms").iterdir()),
    ):
        assert read_stations(paths).stations == expected


def test_columns_are_read_by_name_and_line_breaks_fall_anywhere(tmp_path, read, monkeypatch):
    dump = small_dump().station(4, "KZZD", licensee_name="COLEGIO DE\r\n AÑASCO")
    expected = read(dump).stations
    assert read(dump).find("KZZD").licensee == "COLEGIO DE AÑASCO"
    dump.columns = {table: ["added", *reversed(columns)] for table, columns in dump.columns.items()}
    files = {
        name: text.decode().replace("|^|", "|^\r\n|").encode("latin-1") for name, text in dump.files().items()
    }
    monkeypatch.setattr(tables, "_CHUNK_BYTES", 7)
    assert read_stations([saved(tmp_path, zipped(files), "dump.zip")]).stations == expected


def test_only_what_is_in_force_is_kept(tmp_path):
    dump = Dump().station(1, "KZZA", ref_filing_version_id="built")
    permit = {"authority": "C", "purpose": "CP", "site": ELSEWHERE}
    dump.filing("archived", 1, active="N").filing("earlier", 1, date="2010-01-01", site=ELSEWHERE)
    dump.filing("built", 1, **permit, date="2019-01-01").filing("same", 1, "C", "CP", date="2018-01-01")
    dump.filing("lapsed", 1, **permit, date="2005-01-01", aapp_expiration_date="2008-01-01")
    dump.filing("unbuilt", 1, **permit, date="2019-06-01").filing("permit", 1, **permit, date="2025-01-01")
    dump.filing("pending", 1, **permit, state="PEN").filing("dismissed", 1, **permit, state="DIS")
    dump.filing("amended", 1, "C", "AMD", "PEN", original_purpose_code="MOD").filing("sta", 1, "S", "STA")
    dump.filing("renewal", 1, purpose="REN", date="2024-01-01", site=None).filing("spare", 1, service="FS")
    dump.facility(2, "DKZZB", "LICAN", license="gone").filing("gone", 2)
    dump.station(3, "KZZC", service="AM", channel="").station(4, "KZZD-TV", service="DTV", channel=20)
    records, skipped = read_and_count([dump.folder(tmp_path)])
    assert held(records) == [
        ("amended", "APP"), ("lic1", "LIC"), ("pending", "APP"), ("permit", "CP"), ("spare", "LIC"), ("sta", "STA"),
        ("unbuilt", "CP"),
    ]  # fmt: skip
    assert skipped == {
        "archived": 1,
        "license replaced by a later one": 1,
        "permit covered by a license": 3,
        "dismissed, withdrawn or never filed": 1,
        "no engineering in the filing": 1,
        "facility void or canceled": 1,
        "not FM or TV channel 6": 2,
    }
    assert records.bad_rows == ()


@pytest.mark.parametrize("active", "YN")
def test_a_renewal_does_not_hide_the_license(read, active):
    dump = Dump().facility(1, "KZZA", "LICSL", license="renewal")
    dump.filing("renewal", 1, purpose="REN", date="2024-01-01", site=None)
    assert held(read(dump.filing("license", 1, active=active, license_filing_id="Frenewal"))) == [
        ("license", "LIC")
    ]


def test_an_older_license_does_not_hide_a_new_one_without_a_site(read):
    records = read(Dump().station(1, "KZZA", site=None).filing("older", 1, date="2010-01-01"))
    assert [row.reason for row in records.bad_rows] == ["KZZA lic1: app_location has no site for it."]


def test_allotments_and_foreign_records(read):
    allot = {
        f"allot_{a}_{p}": v
        for a, values in (("lat", (32, 30, 0, "N")), ("long", (115, 30, 0, "W")))
        for p, v in zip(("deg", "mm", "ss", "dir"), values)
    }
    dump = small_dump().filing(
        "mx", 7, "", "RUL", service="FA", site=[""] * 6, erp=("", ""), country_code="MX", **allot
    )
    records = read(dump.filing("ca", 8, "", "CP", "XYZ", country_code="CA"))
    mexican, canadian = records.find("7"), records.find("8")
    assert (mexican.country, mexican.service, mexican.lat, mexican.lon) == ("MX", "FA", 32.5, -115.5)
    assert (canadian.country, canadian.call) == ("CA", "NEW")


def test_the_larger_polarization(read):
    (station,) = read(Dump().station(1, "KZZA", erp=("", 0.5), amsl=(0, 1850), haat=(0, -63))).stations
    assert (station.erp_kw, station.rcamsl_m, station.haat_m) == (0.5, 1850, -63)


def test_a_catalog_pattern(read):
    dump = Dump().station(1, "KZZA", antenna="DOTS", aant_antenna_id="77")
    dump.rows["lkp_antenna"].append({"rant_antenna_id": "77", "rant_antenna_record_id": "r"})
    dump.rows["lkp_antenna_field_value"] += [
        {"rafv_antenna_record_id": "r", "rafv_azimuth": a, "rafv_field_value": f} for a, f in CARDIOID
    ]
    assert read(dump).stations[0].pattern == Pattern.from_points(CARDIOID)


@pytest.mark.parametrize(
    "points",
    [
        [],
        CARDIOID[:20],
        [(a, f / 2) for a, f in CARDIOID],
        [*CARDIOID, (5, "x")],
        [*CARDIOID, (10, 0.1)],
        [*CARDIOID, (5, "1|1")],
    ],
    ids=["none", "part", "no peak", "text", "two values", "damaged"],
)
def test_a_doubtful_pattern_is_no_pattern(read, points):
    assert read(Dump().station(1, "KZZA", antenna="DRL", pattern=points)).stations[0].lacks_pattern


def test_a_pattern_on_a_non_directional_antenna_is_ignored(read):
    station = read(Dump().station(1, "KZZA", pattern=CARDIOID)).stations[0]
    assert (station.directional, station.pattern) == (False, None)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"site": (37, 99, 0, 104, 0, 0)}, "not a latitude"),
        ({"site": None}, "no license with a site"),
        ({"erp": ("lots", "")}, "aafq_horiz_erp_kw"),
        ({"licensee_name": "A|B"}, "application_facility"),
        ({"state": "XYZ"}, "XYZ"),
    ],
)
def test_a_station_that_cannot_be_read_is_a_located_bad_row(read, change, words):
    records = read(small_dump().station(9, "KZZI", channel=210, **change))
    row = records.bad_rows[0]
    assert (len(records), row.channel) == (3, 210)
    assert (row.lat, row.lon) == pytest.approx((37.17, -104.5), abs=0.05)
    assert "KZZI" in row.reason
    assert words in row.reason


def test_an_unreadable_translator_is_a_bad_row_of_its_service(read):
    records = read(small_dump().station(9, "K205ZZ", service="FX", erp=("x", "")))
    assert [row.service for row in records.bad_rows] == ["FX"]


@pytest.mark.parametrize(
    ("filing", "status"),
    [
        ({"authority": "C", "purpose": "NCECP"}, "CP"),
        ({"authority": "C", "purpose": "NEWKIND"}, "CP"),
        ({"authority": "C", "purpose": "AMD", "original_purpose_code": "NEWKIND"}, "CP"),
        ({"authority": "C", "purpose": "NEWKIND", "state": "PEN"}, "APP"),
        ({"authority": "L", "purpose": "NEWKIND"}, "LIC"),
        ({"authority": "", "purpose": "NEWKIND"}, "APP"),
        ({"authority": "C", "purpose": "CP", "service": "NEWSERVICE"}, "CP"),
    ],
)
def test_a_live_filing_with_a_site_is_kept_whatever_its_codes(read, filing, status):
    records = read(small_dump().facility(9, "KZZN", "CPAPP").filing("new", 9, **filing))
    assert (records.find("KZZN").status, records.find("KZZN").service, records.bad_rows) == (status, "FM", ())


@pytest.mark.parametrize("state", ["GRA", "PEN"])
@pytest.mark.parametrize("power", [{}, {"erp": ("", ""), "amsl": ("", ""), "haat": ("", "")}])
def test_a_renewal_that_copies_the_site_adds_no_record_and_hides_none(read, state, power):
    records = read(
        Dump().station(1, "KZZA").filing("renewal", 1, purpose="REN", state=state, date="2025-01-01", **power)
    )
    assert (held(records), records.bad_rows) == ([("lic1", "LIC")], ())


def test_an_unknown_service_on_an_fm_channel_is_not_lost(read):
    dump = small_dump().facility(8, "KZZY", service="ED").facility(9, "KZZZ", "CPAPP", service="ED")
    records = read(dump.filing("new", 9, authority="C", purpose="CP", service="ED", afac_channel=""))
    assert (records.find("KZZZ").service, records.find("KZZZ").channel) == ("FM", 205)
    assert [(row.facility_id, row.service) for row in records.bad_rows] == [(8, "FM")]


def test_the_erp_of_each_polarization_is_kept(read):
    assert read(small_dump().station(9, "KZZV", erp=("", 2))).find("KZZV").polarization == (0, 1)


@pytest.mark.parametrize("channel", ["205.0", "0205"])
def test_an_unknown_service_is_kept_however_its_channel_is_written(read, channel):
    records = read(small_dump().filing("new", 9, authority="C", purpose="CP", service="ED", channel=channel))
    assert (records.find("NEW").service, records.find("NEW").channel) == ("FM", 205)


@pytest.mark.parametrize("date", ["2020-01-01", "1753-01-01"])
def test_another_license_that_is_not_known_to_be_older_is_kept(read, date):
    records = read(small_dump().filing("other", 1, date=date, erp=(6, 6)))
    assert sorted(s.erp_kw for s in records.stations if s.call == "KZZA") == [3, 6]


@pytest.mark.parametrize(("status", "service"), [("CPOFF", "FM"), ("LICEN", "FX"), ("LICXX", "FM")])
def test_a_facility_that_should_have_a_record_is_a_bad_row(read, status, service):
    (row,) = read(small_dump().facility(9, "KZZN", status, service, channel=210)).bad_rows
    assert (row.channel, row.service, round(row.lat)) == (210, service, 37)


@pytest.mark.parametrize("table", [*filings.COLUMNS, *engineering.COLUMNS])
def test_repeated_rows_change_nothing(read, table):
    dump = small_dump()
    dump.rows[table] *= 2
    records = read(dump)
    assert (records.stations, records.bad_rows) == (read(small_dump()).stations, ())


@pytest.mark.parametrize(
    ("table", "column"), [("app_location", "aloc_lat_mm"), ("app_antenna", "aant_horiz_rc_amsl")]
)
def test_a_repeat_that_disagrees_is_a_bad_row(read, table, column):
    dump = small_dump()
    dump.rows[table].append({**dump.rows[table][0], column: 50 if "lat" in column else 2500})
    assert [row.reason for row in read(dump).bad_rows] == [
        f"KZZA lic1: {table} has it twice, with different values."
    ]


@pytest.mark.parametrize("expiry", ["", "null", "1753-01-01 00:00:00.0", "0001-01-01", "1900-01-01 00:00:00"])
def test_a_placeholder_is_no_date_of_expiry(read, expiry):
    dump = Dump().station(1, "KZZA", date="2025-06-01")
    dump.filing("permit", 1, "C", "MOD", date="2025-01-01", site=ELSEWHERE, aapp_expiration_date=expiry)
    assert held(read(dump)) == [("lic1", "LIC"), ("permit", "CP MOD")]


@pytest.mark.parametrize("column", ["aafq_horiz_max_erp_kw", "aafq_vert_max_erp_kw", "aafq_max_erp_kw"])
def test_a_tilted_beam_counts_at_its_greatest_erp(read, column):
    assert read(Dump().station(1, "KZZA", erp=(50, 50), **{column: 100})).stations[0].erp_kw == 100


def test_blank_seconds_are_zero_and_blank_hemispheres_north_and_west(read):
    dump = Dump().station(1, "KZZA", site=(37, 30, "", 104, 15, ""), aloc_lat_dir="", aloc_long_dir="")
    assert [(s.lat, s.lon) for s in read(dump).stations] == [(37.5, -104.25)]


@pytest.mark.parametrize("table", {**filings.COLUMNS, **engineering.COLUMNS})
def test_a_missing_column_is_named_with_its_table(read, table):
    for column in {**filings.COLUMNS, **engineering.COLUMNS}[table].split():
        dump = small_dump()
        dump.columns[table].remove(column)
        with pytest.raises(FileError, match=f"table {table} has no column {column}\\."):
            read(dump)


@pytest.mark.parametrize("table", tables.REQUIRED)
def test_a_missing_or_cut_table_is_named(tmp_path, table):
    path = small_dump().folder(tmp_path) / f"{table}.dat"
    path.write_bytes(path.read_bytes()[:-9])
    with pytest.raises(FileError, match=f"table {table} is cut short"):
        read_stations([tmp_path])
    path.unlink()
    with pytest.raises(FileError, match=f"lacks the LMS table {table}\\."):
        read_stations([tmp_path])


@pytest.mark.parametrize(
    ("table", "column"),
    [
        ("license_filing_version", "service_code"),
        ("application_facility", "afac_application_id"),
        ("application_facility", "afac_channel"),
        ("application", "aapp_file_num"),
        ("app_location", "aloc_aapp_application_id"),
        ("app_antenna", "aant_antenna_type_code"),
        ("app_antenna_frequency", "aafq_horiz_erp_kw"),
        ("app_antenna_field_value", "aafv_field_value"),
    ],
)
def test_a_column_gone_hollow_stops_the_import(read, table, column):
    dump = Dump()
    for number in range(1, 61):
        dump.station(
            number,
            f"K{number}",
            erp=(1, ""),
            **({} if number % 3 else {"antenna": "DRL", "pattern": CARDIOID}),
        )
    assert len(read(dump)) == 60
    for row in dump.rows[table]:
        row[column] = ""
    with pytest.raises(FileError, match=f"table {table}.* {column}"):
        read(dump)
