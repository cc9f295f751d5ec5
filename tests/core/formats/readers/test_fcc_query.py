import csv
import datetime
import gzip
import io
import re
from collections import Counter
from dataclasses import replace

import pytest

from nce_contours.core.database import import_stations
from nce_contours.core.engine import run_study
from nce_contours.core.errors import FileError
from nce_contours.core.formats.saved.station_json import station_from_json, station_to_json
from nce_contours.core.formats.stations import read_and_count, read_stations
from nce_contours.core.geography.geodesy import fcc_distance_km
from nce_contours.core.geography.nadcon import nad27_to_nad83
from nce_contours.core.inputs import Inputs
from nce_contours.core.proposal import Proposal
from nce_contours.core.station import AUTHORIZED_STATUSES
from support.shared import NATIONAL_2016, PLAINS_2025, shared
from support.station_files import SITE, fm_query_line, saved, workbook
from support.synthetic import FlatTerrain

TV_ROW = (
    "KZZT-LD  KML/Text  6  LPD  LIC  N  EXAMPLEVILLE  CA US  0000000001  900001  3.0 kW  DA  0. m  1184.1 m  30. m  "
    "N 37 6 38.9  W 121 50 40.8  EXAMPLE TV\n"
)


def read(folder, text, **options):
    return read_stations([saved(folder, text, **options)])


@pytest.mark.parametrize(
    ("name", "count"),
    [
        ("fmq/fmq_2014-01_ak_al_ga.txt", 745),
        ("fmq/fmq_2014-02_al_fl_ga.txt", 1033),
        ("fmq/fmq_2016-06_national_ch200-207_list4.txt", 2497),
        ("fmq/fmq_2016-12_florida.txt", 1384),
        ("fmq/fmq_2025-10_ne_ks_sd.txt", 507),
        ("fmq/fmq_2026_seattle_100km.txt", 66),
        ("fmq/fmq_2026_single_rows.txt", 6),
        ("tvq/tvq_2013-06_channel6_licensed.txt", 136),
        ("tvq/tvq_2026-01_channel6_atsc3_screen.txt", 11),
    ],
)
def test_no_real_record_is_lost(name, count):
    records = read_stations([shared(f"stations/{name}")])
    assert (len(records), records.bad_rows) == (count, ())


def test_the_national_file():
    records = read_stations([shared(NATIONAL_2016)])
    assert Counter(s.country for s in records.stations) == {"US": 2231, "CA": 206, "MX": 59, "VI": 1}
    assert sum(s.lacks_pattern for s in records.stations) == 803
    assert records.sources[0].date == datetime.date(2016, 6, 3)
    assert [s.status for s in records.stations if s.call == "KSFH"] == ["LIC", "STA"]
    assert records.find("KDDF").rcamsl_m == -48
    assert records.find("KHMG").lon > 144
    assert records.find("KGIF").lat < -14
    assert all(s.facility_id is None or s.facility_id > 0 for s in records.stations)


def test_fixed_width_equals_pipes_even_without_line_ends(tmp_path):
    fixed = shared(NATIONAL_2016.replace("list4", "list3")).read_text()
    expected = read_stations([shared(NATIONAL_2016)]).stations
    trimmed = "\n".join(line.strip() for line in fixed.splitlines())
    for text in (fixed, fixed.replace("\n", ""), trimmed):
        records = read(tmp_path, text)
        assert (records.stations, records.bad_rows) == (expected, ())


def test_positions_give_the_distances_that_the_fcc_printed():
    path = shared("stations/fmq/fmq_2026_seattle_100km.txt")
    printed = [float(line.split("|")[28].split()[0]) for line in path.read_text().splitlines() if line]
    center = (47 + 36 / 60 + 36 / 3600, -(122 + 19 / 60 + 48 / 3600))
    distances = [float(fcc_distance_km(*center, s.lat, s.lon)) for s in read_stations([path]).stations]
    assert distances == pytest.approx(printed, abs=0.006)


def test_television(tmp_path):
    old = read_stations([shared("stations/tvq/tvq_2013-06_channel6_licensed.txt")])
    assert Counter(s.service for s in old.stations) == {"LPTV": 127, "TV": 9}
    assert (old.stations[0].erp_kw, old.stations[0].rcamsl_m, old.stations[0].haat_m) == (0.003, 529, None)
    screen = read_stations([shared("stations/tvq/tvq_2026-01_channel6_atsc3_screen.txt")]).stations[4]
    assert (screen.call, screen.status, screen.city, screen.rcamsl_m) == ("WEYS-LD", "CP", "MIAMI", 246.5)
    other = shared("stations/tvq/tvq_2026-09_single_row.txt").read_text()
    records, skipped = read_and_count([saved(tmp_path, other + other.replace("|2   |", "|6   |"))])
    assert [(s.lat, s.erp_kw) for s in records.stations] == [(pytest.approx(40.75225), 0.5)]
    assert skipped == {"not FM or TV channel 6": 1}


@pytest.mark.parametrize("separator", "| ")
def test_only_the_older_layout_is_shifted(tmp_path, separator):
    new, old = read(tmp_path, (fm_query_line() + fm_query_line(new=False)).replace("|", separator)).stations
    assert (new.lat, new.lon) == pytest.approx(SITE, abs=1e-9)
    assert (old.lat, old.lon) == pytest.approx(tuple(map(float, nad27_to_nad83(*SITE))), abs=1e-9)
    assert abs(old.lon - new.lon) > 1e-4


def test_zero_is_absent_and_never_beats_a_negative_height(tmp_path):
    line = fm_query_line(
        f14="-      kW", f15=".91    kW", f16="0.0", f17="-63.0", f31="0.     m", f32="0.0    m"
    )
    station = read(tmp_path, line).stations[0]
    assert (station.erp_kw, station.haat_m, station.rcamsl_m) == (0.91, -63, None)


@pytest.mark.parametrize(
    "change",
    [
        lambda text: text.encode("utf-16"),
        lambda text: text.encode("utf-16-be"),
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.encode("latin-1"),
        lambda text: gzip.compress(text.encode()),
        lambda text: text.replace("\n", "\r\n\r\n"),
        lambda text: text.replace("\n", "\r"),
        lambda text: text.replace("\n", ""),
        lambda text: text.replace(" ", "\xa0"),
        lambda text: text.replace("\n", "|\n"),
        lambda text: "".join('"' + line.replace("|", '"|"') + '"\n' for line in text.splitlines()),
        lambda text: f"FM Query, 88.1 MHz, 1 kW and up\n\n{text}",
        lambda text: f"<html><body><pre>{text}</pre></body></html>",
        lambda text: "".join(f'"{line}",,\n' for line in text.splitlines()),
    ],
)
def test_however_it_was_saved(tmp_path, change):
    text = fm_query_line(f10="CAÑON CITY") + fm_query_line("KZZB", 207)
    records = read(tmp_path, change(text))
    assert (records.stations, records.bad_rows) == (read(tmp_path, text).stations, ())
    assert records.stations[0].city == "CAÑON CITY"


@pytest.mark.parametrize(
    ("line", "words", "channel", "located"),
    [
        (fm_query_line(f14="six    kW"), "ERP", 205, True),
        (fm_query_line(f16="nan"), "HAAT", 205, True),
        (fm_query_line(f14="5000.  kW", f15="-"), "outside", 205, True),
        (fm_query_line(f3="ZZ"), "Service", 205, True),
        (fm_query_line(f21="75"), "latitude", 205, False),
        (fm_query_line(f23="E"), "outside North America", 205, False),
        (fm_query_line(f4="206"), "Channel 206 is not", None, False),
        (fm_query_line()[:330] + "\n", "cut short", 205, True),
        (fm_query_line().replace("|", " ")[:330] + "\n", "cut short", 205, True),
        (fm_query_line()[:60] + "\n", "cut short", 205, False),
        (fm_query_line(f27="A|B"), "more fields", 205, True),
        (fm_query_line()[:330] + fm_query_line().replace("MHz", ""), "run together", None, False),
        ("Database error\n", "not an FM Query", None, False),
    ],
    ids=lambda value: str(value)[:12],
)
def test_a_bad_row_keeps_its_line_and_what_is_known(tmp_path, line, words, channel, located):
    records = read(tmp_path, f"\n{fm_query_line()}{line}{fm_query_line()}")
    (row,) = records.bad_rows
    assert (len(records), row.line, row.channel, row.lat is not None) == (2, 3, channel, located)
    assert words in row.reason


def test_a_damaged_first_record_is_no_title(tmp_path):
    assert [row.line for row in read(tmp_path, fm_query_line()[140:] + fm_query_line()).bad_rows] == [1]


@pytest.mark.parametrize(
    ("name", "date"),
    [
        ("fmq_2025-10-29.txt", "2025-10-29"),
        ("fmq20251029.txt", "2025-10-29"),
        ("10-29-2025.txt", "2025-10-29"),
        ("fmq_2025-10.txt", "2025-10-01"),
        ("fmq_2099-10.txt", "None"),
        ("fmq.txt", "None"),
    ],
)
def test_the_date_comes_from_the_name(tmp_path, name, date):
    assert str(read(tmp_path, fm_query_line(f13="BLED-20080715ADJ"), name=name).sources[0].date) == date


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "is empty"),
        (b"<!DOCTYPE html><html>Down for maintenance</html>", "web page"),
        (bytes(range(256)) * 4, "not a text file"),
        (b"Dear reader,\nthis is a letter.\n", "not station data"),
        (b"\xd0\xcf\x11\xe0" + bytes(99), "Excel"),
        (b"PK\x03\x04 and no more", "damaged"),
        (gzip.compress(fm_query_line().encode())[:-12], "cut short"),
        (fm_query_line(f21="75").encode(), "No row .* Line 1"),
    ],
    ids=range(8),
)
def test_unusable_files_are_named(tmp_path, content, words):
    with pytest.raises(FileError, match=words) as caught:
        read(tmp_path, content)
    assert "stations.txt" in str(caught.value)


def test_a_missing_file_and_a_wrong_folder(tmp_path):
    with pytest.raises(FileError, match="does not exist"):
        read_stations([tmp_path / "none.txt"])
    with pytest.raises(FileError, match="no LMS tables"):
        read_stations([tmp_path])


def test_the_layout_of_2023():
    records = read_stations([shared("stations/fmq/fmq_2023-08_ny_pa.txt")])
    assert (len(records), Counter(row.service for row in records.bad_rows)) == (1930, {"FA": 475, "FR": 3})
    wxba = records.find("WXBA")
    assert (wxba.lat, wxba.lon) == pytest.approx(
        (40 + 46 / 60 + 19.3 / 3600, -(73 + 15 / 60 + 17.4 / 3600)), abs=1e-9
    )
    assert (wxba.application_id, wxba.lms_application_id) == (121993, "3b7ac2d7fb2f4bfca782c1b6063ebeb7")
    buffalo = records.bad_rows[0]
    assert (buffalo.lat, buffalo.lon) == pytest.approx((43.004, -78.765), abs=1 / 60)


def test_a_stray_pipe_never_turns_the_oldest_layout_into_that_of_2023(tmp_path):
    records = read(tmp_path, fm_query_line() + fm_query_line(new=False, f27="A|B"))
    assert (len(records), len(records.bad_rows)) == (1, 1)


@pytest.mark.parametrize("status", ["CP", "MOD", "AMD", "NCECP", "NCECPA"])
def test_a_granted_permit_comes_before_an_application(tmp_path, status):
    found = read(tmp_path, fm_query_line(f9="APP") + fm_query_line(f9=status)).find("KZZA")
    assert found.status == status and status in AUTHORIZED_STATUSES


@pytest.mark.parametrize(("status", "is_excused"), [("MOD", True), ("NCECP", True), ("APP", False)])
def test_a_granted_permit_keeps_the_overlap_that_it_was_granted_with(tmp_path, status, is_excused):
    records = read(tmp_path, fm_query_line(f9=status) + fm_query_line("KZZB", lat=(37, 40, 0), f18=2))
    result = run_study(Proposal.of_station(records.find("KZZA")), Inputs(records, FlatTerrain(2000.0)))
    assert {overlap.verdict.value for overlap in result.overlaps} == {"pass" if is_excused else "fail"}


@pytest.mark.parametrize("footer", ["1 record found", "*** 1 Records Retrieved ***", "Return to TV Query"])
def test_a_footer_is_no_record(tmp_path, footer):
    records = read(tmp_path, f"TV Query\n{TV_ROW}{footer}\n" * 2)
    assert (len(records), records.bad_rows) == (2, ())


def test_a_footer_may_hold_a_distance(tmp_path):
    footer = "*** {} FM Records within 100.00 km of 47 36 36.0 N ***"
    assert read(tmp_path, fm_query_line() + footer.format(1)).bad_rows == ()
    assert "lists 2 records" in read(tmp_path, fm_query_line() + footer.format(2)).bad_rows[0].reason


def test_a_footer_that_counts_more_shows_that_records_were_lost(tmp_path):
    assert [row.channel for row in read(tmp_path, f"{TV_ROW}1,002 records found").bad_rows] == [6]


def test_a_tv_list_with_nothing_on_channel_6_stops_nothing(tmp_path):
    paths = [saved(tmp_path, fm_query_line()), saved(tmp_path, TV_ROW.replace(" 6 ", " 7 ", 1), "tv.txt")]
    records = read_stations(paths)
    assert (len(records), records.sources[1].notes) == (1, ("tv.txt lists no station on TV channel 6.",))


def cells_of(text):
    """As a spreadsheet holds them: trimmed, with numbers as numbers."""
    rows = [[cell.strip() for cell in line.split("|")] for line in text.splitlines() if line]
    return [
        [f"{float(c):.12g}" if re.fullmatch(r"-?[\d.]*\d\.?", c) and len(c) < 12 else c for c in row]
        for row in rows
    ]


@pytest.mark.parametrize(
    "name",
    [PLAINS_2025, "stations/fmq/fmq_2016-12_florida.txt", "stations/tvq/tvq_2013-06_channel6_licensed.txt"],
)
@pytest.mark.parametrize(("separator", "mark", "first"), [("\t", ".", 0), (",", ".", 1), (";", ",", 0)])
def test_saved_from_a_spreadsheet(tmp_path, name, separator, mark, first):
    text = io.StringIO()
    writer = csv.writer(text, delimiter=separator)
    writer.writerow(["", "Call", "Frequency", "Service", "Ch."][first:])
    for row in cells_of(shared(name).read_text()):
        writer.writerow(
            [c.replace(".", mark) if re.fullmatch(r"-?\d+\.\d+", c) else c for c in row[first:-1]]
        )
    records, expected = read(tmp_path, text.getvalue()), read_stations(shared(name))
    assert records.bad_rows == ()
    assert [replace(s, licensee="") for s in records.stations] == [
        replace(s, licensee="") for s in expected.stations
    ]


def test_a_spreadsheets_own_number_formats(tmp_path):
    (cells,) = cells_of(fm_query_line(f38="a", f39="b"))
    cells[4], cells[16], cells[18] = "205.0", "1,050", "900,001"
    (station,) = read(tmp_path, "\t".join(cells)).stations
    assert (station.channel, station.haat_m, station.facility_id) == (205, 1050, 900001)


def test_saved_as_a_workbook(tmp_path):
    text = fm_query_line(f38="a", f39="b") + fm_query_line("KZZB", 207, new=False)
    assert read(tmp_path, workbook(Sheet1=cells_of(text))).stations == read(tmp_path, text).stations


def test_the_erp_of_each_polarization_is_kept(tmp_path):
    import_stations([shared(PLAINS_2025)], tmp_path / "stations.sqlite")
    for path in (shared(PLAINS_2025), tmp_path / "stations.sqlite"):
        record = read_stations([path]).find("KJYS")
        assert (record.erp_kw, record.polarization) == (0.5, (0, 1))
        assert station_from_json(station_to_json(record)).polarization == (0, 1)
