from collections import Counter

import pytest

from nce_contours.core.errors import FileError
from nce_contours.core.formats.readers.station_table import stations_from_rows
from nce_contours.core.formats.stations import read_stations
from nce_contours.core.station import Station
from support.lms_dump import zipped
from support.shared import LIST_2026, shared
from support.station_files import saved, workbook

HEADER = "call,channel,lat,lon,erp_kw,rcamsl_m,city"
TABLE = f"{HEADER}\nKZZA,205,37.175,-104.5,1.125,2100,Cañon\nKZZB,207,37.5,-104.25,0.25,1524,Raton\n"
ROWS = [
    HEADER.split(","),
    ["KZZA", 205, 37.175, -104.5, 1.125, 2100, "Cañon"],
    ["KZZB", 207, 37.5, -104.25, 0.25, 1524, "Raton"],
]
STATIONS = (
    Station("KZZA", 205, 37.175, -104.5, 1.125, 2100, city="Cañon"),
    Station("KZZB", 207, 37.5, -104.25, 0.25, 1524, city="Raton"),
)
FORMS = {
    "plain": TABLE,
    **{codec: TABLE.encode(codec) for codec in ("utf-8-sig", "utf-16", "utf-16-le", "utf-32", "latin-1")},
    "crlf": TABLE.replace("\n", "\r\n"),
    "tabs": TABLE.replace(",", "\t"),
    "pipes": TABLE.replace(",", "|"),
    "blanks": TABLE.replace(",", " , "),
    "decimal commas": TABLE.replace(",", ";").replace(".", ","),
    "grouped with points": TABLE.replace(",", ";").replace(".", ",").replace("2100", "2.100"),
    "grouped with commas": TABLE.replace("2100", '"2,100"'),
    "title": f'sep=,\n"Stations, by call and channel"\n,,,\n{TABLE}',
    "empty rows": TABLE.replace("\n", "\n\n,,,,,,\n"),
    "trailing separators": TABLE.replace("\n", ",,\n"),
    "two exports joined": TABLE.replace("KZZB", f"{HEADER}\nKZZB"),
    "lower case": TABLE.replace("KZZ", "kzz").replace(HEADER, HEADER.upper()),
    "synonyms": TABLE.replace(HEADER, "Call Sign,Ch.,Latitude (N),Longitude,ERP (kW),COR AMSL [m],Community"),
    "frequency": TABLE.replace("channel", "Freq (MHz)").replace("205", "88.9").replace("207", "89.3"),
    "units in headings": TABLE.replace("erp_kw", "ERP (W)").replace("1.125", "1125").replace("0.25", "250"),
    "units below": TABLE.replace("rcamsl_m,city", "rcamsl,city\n,,deg,deg,(kW),m,"),
    "watts below": TABLE.replace("erp_kw,rcamsl_m,city", "erp,rcamsl_m,city\n,,,,W,,")
    .replace("1.125", "1125")
    .replace("0.25", "250"),
    "exponents": TABLE.replace("37.175", "3.7175E+01"),
    "rules": TABLE.replace("city\n", "city\n---,---\n") + "# a note\n",
    "a stray byte": TABLE.encode() + b"# caf\xe9\n",
    "units in cells": TABLE.replace("0.25", "250 W").replace("1524", "5000 ft"),
    "sexagesimal": TABLE.replace("37.175,-104.5", "37-10-30 N,104°30′00″W"),
    "west positive": TABLE.replace("lon", "Lon (W)").replace("-104", "104"),
    "zipped": zipped({"a/stations.csv": TABLE, "README.txt": "Notes", "__MACOSX/a/._stations.csv": b"\0"}),
    "workbook": workbook(Notes=[["Made for a test"]], Stations=[["Stations"], [], *ROWS]),
    "two sheets": workbook(One=ROWS[:2], Two=[ROWS[0], ROWS[2]]),
}


def read(folder, content):
    return read_stations([saved(folder, content, "table.csv")])


@pytest.mark.parametrize("form", FORMS)
def test_however_it_was_saved(tmp_path, form):
    records = read(tmp_path, FORMS[form])
    assert (records.stations, records.bad_rows) == (STATIONS, ())


def test_a_workbook_written_by_gdal(tmp_path):
    gdal = pytest.importorskip("osgeo.gdal")
    source = gdal.OpenEx(str(saved(tmp_path, TABLE, "table.csv")), open_options=["AUTODETECT_TYPE=YES"])
    gdal.VectorTranslate(str(tmp_path / "table.xlsx"), source, format="XLSX")
    assert read_stations([tmp_path / "table.xlsx"]).stations == STATIONS


def test_a_layers_values():
    records = stations_from_rows(
        ROWS[0], [*ROWS[1:], ["KZZC", 205.0, None, None, 1.0, float("nan"), None]], "layer"
    )
    assert records.stations == STATIONS
    assert [(row.line, row.channel, row.lat) for row in records.bad_rows] == [(3, 205, None)]


@pytest.mark.slow
def test_the_2026_list():
    records = read_stations([shared(LIST_2026)])
    assert Counter(s.service for s in records.stations) == {"FM": 11781, "FX": 6478, "FL": 1832}
    assert (records.stations[2].rcamsl_m, records.stations[2].haat_m, records.bad_rows) == (None, -136, ())


def test_the_optional_columns(tmp_path):
    saved(tmp_path, "0,1\n120,0.5\n240,0.5\n", "a.csv")
    first, second, third = read(
        tmp_path,
        "call,channel,lat,lon,ERP H,ERP V,HAAT (ft),class,service,status,country,"
        "facility_id,da,datum,pattern_file,rotation\n"
        "KZZA,205,47.62,-122.35,1,2,-100,class c3,translator,Permit,USA,12.0,yes,NAD27,,\n"
        "XZZB,205,32.5,-115.5,-,,,AA,FA,vac,México,-1,ND,,,\n"
        "KZZC,6,37,-104,3,,0,,LPD,,,,,,a.csv,90\n",
    ).stations
    assert (first.erp_kw, first.haat_m, first.station_class, first.service) == (2, -30.48, "C3", "FX")
    assert (first.status, first.country, first.facility_id, first.lacks_pattern) == ("CP", "US", 12, True)
    assert first.lon == pytest.approx(-122.3512383, abs=1e-7)
    assert (second.erp_kw, second.country, second.status, second.facility_id) == (None, "MX", "VAC", None)
    assert (third.service, third.haat_m, third.pattern.field_at(90, third.rotation_deg)) == ("LPTV", None, 1)


@pytest.mark.parametrize(
    ("row", "words", "channel", "lat"),
    [
        ("KZZC,205,37,-104,lots,2100,", 'Column "erp_kw"', 205, 37),
        ("KZZC,205,37,-104,-1,2100,", "ERP -1 kW", 205, 37),
        ("KZZC,205,37,-104,1,99999,", "RCAMSL", 205, 37),
        ("KZZC,205,37,104,1,2100,", "West longitudes are negative", 205, None),
        ("KZZC,205,-104,37,1,2100,", "swapped", 205, None),
        ("KZZC,205,,,1,2100,", "latitude is missing", 205, None),
        ("KZZC,999,37,-104,1,2100,", "not an FM channel", None, 37),
        ("KZZC,205,37,-104,1,2,100,Raton", "more cells", None, None),
        ("KZZC,205,37,-10", "outside North America", 205, None),
    ],
)
def test_a_bad_row_keeps_its_line_and_what_is_known(tmp_path, row, words, channel, lat):
    records = read(tmp_path, f"Title\n{TABLE}\n{row}\n")
    (bad,) = records.bad_rows
    assert (records.stations, bad.line, bad.channel, bad.lat) == (STATIONS, 6, channel, lat)
    assert words in bad.reason


@pytest.mark.parametrize(
    ("column", "value"), [("service", "AM"), ("status", "maybe"), ("da", "?"), ("class", "Z")]
)
def test_an_unknown_code_is_not_guessed(tmp_path, column, value):
    (row,) = read(
        tmp_path, TABLE.replace("city", column).replace("Cañon", "").replace("Raton", value)
    ).bad_rows
    assert f'Column "{column}": "{value}" is not one of' in row.reason


def test_a_doubtful_number_is_not_guessed(tmp_path):
    (row,) = read(tmp_path, "call;ch;lat;lon;erp;haat\nA;205;37;-104;1;100\nB;205;37;-104;1;1,200\n").bad_rows
    assert "1200 or 1.200" in row.reason


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (TABLE.replace("erp_kw", "notes"), "no column for erp_kw"),
        (TABLE.replace("rcamsl_m", "height"), "no column for rcamsl_m or haat_m"),
        (TABLE.replace("erp_kw", "ERP (MW)"), r'"ERP \(MW\)" could change'),
        (TABLE.replace("city", "LAT"), "two columns"),
        (TABLE.replace("Cañon", '"Cañon'), "line 2: a quotation mark"),
        (HEADER, "no FM or TV"),
        (workbook(One=ROWS, Two=[row[:4] for row in ROWS]), r"\[Two\] has no column"),
        (zipped({"xl/workbook.xml": "<workbook"}), "damaged workbook"),
    ],
    ids=range(8),
)
def test_an_unusable_table_is_refused_with_its_cause(tmp_path, content, words):
    with pytest.raises(FileError, match=words):
        read(tmp_path, content)
