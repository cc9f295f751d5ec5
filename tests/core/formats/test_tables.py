import csv
import io
import math
from dataclasses import replace

import pytest

from nce_contours.core.errors import FileError
from nce_contours.core.formats import tables
from nce_contours.core.formats.report.detail_tables import agreement_table
from nce_contours.core.formats.report.table_model import Column, Table, make_row, sort_key
from nce_contours.core.formats.table_csv import clipboard_text, write_table
from nce_contours.core.pattern import Pattern
from nce_contours.core.search.open_channels import open_channels
from nce_contours.core.study.findings import Agreement, Direction, Verdict
from support.mapped import HOSTILE, crowded, moved
from support.synthetic import away, inputs, proposal, station, study

STUDY_TABLES = [
    tables.overlap_table,
    tables.separation_table,
    tables.check_table,
    tables.site_table,
    tables.left_out_table,
    tables.radial_table,
    tables.pattern_table,
]


def one_column(*cells, column=Column("a", "A", decimals=1)):  # noqa: B008
    return Table("Test", (column,), tuple(make_row([column], [cell]) for cell in cells))


def csv_rows(table, tmp_path):
    write_table(table, tmp_path / "table.csv")
    with (tmp_path / "table.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


@pytest.mark.parametrize("build", STUDY_TABLES)
@pytest.mark.parametrize("case", [crowded, moved])
def test_every_row_has_a_cell_for_each_column(build, case):
    table = build(case())
    assert len({column.key for column in table.columns}) == len(table.columns)
    assert all(len(row.cells) == len(row.texts) == len(table.columns) for row in table.rows)


def test_overlap_rows_carry_their_findings_worst_first():
    table = tables.overlap_table(crowded())
    assert [row.finding for row in table.rows] == list(crowded().overlaps)
    assert table.values("clearance_km") == [overlap.clearance_km for overlap in crowded().overlaps]
    assert (table.values("station")[0], table.values("verdict")[0]) == ("KOVR", Verdict.FAIL)
    assert table.values("relation")[0] == "co-channel"


def test_a_change_shows_areas_before_and_after():
    table = tables.overlap_table(moved())
    after, before, gained, lost = (
        table.values(f"{k}_km2")[0] for k in ("area", "area_before", "gained", "lost")
    )
    assert gained > 0 and lost > 0
    assert after == pytest.approx(before + gained - lost)


def test_a_separation_row_has_the_distance_required_and_the_margin():
    table = tables.separation_table(crowded())
    assert [table.values(key)[0] for key in ("station", "required_km", "margin_km")] == ["KIF", 10, -4]


def test_what_was_not_checked_is_listed_but_is_no_finding():
    row = next(row for row in tables.check_table(crowded()).rows if row.cells[1] == "73.515")
    assert (row.texts[0], row.finding) == ("not checked", None)


def test_left_out_records_say_why():
    table = tables.left_out_table(study(proposal(), station(away(20), service="FX", call="K210AA")))
    assert table.values("station") == ["K210AA"]
    assert "translator" in table.values("reason")[0]


def test_radials_hold_the_eight_that_make_the_haat():
    table = tables.radial_table(crowded())
    assert {0, 45, 135, 225, 315, 350} <= set(table.values("azimuth_deg"))
    # Class A's reference facility reaches 28 km (47 CFR 73.211(b)).
    assert {round(km) for km in table.values("km_60_dbu")} == {28}


def test_missing_terrain_is_an_empty_cell():
    table = tables.radial_table(study(proposal(), terrain=None))
    assert set(table.values("terrain_m")) == {None}
    assert "no terrain" in table.notes[-1]


def test_the_pattern_is_tabulated_on_true_bearings_with_its_extremes():
    pattern = Pattern.from_points([(0, 1.0), (90, 0.75), (180, 0.5), (270, 0.75)])
    table = tables.pattern_table(study(proposal(pattern=pattern, rotation_deg=25)))
    by_azimuth = {row.cells[0]: row.cells[1:] for row in table.rows}
    assert len(by_azimuth) == 38
    assert by_azimuth[25] == pytest.approx((1, 6, 7.78), abs=0.005)
    assert by_azimuth[205] == pytest.approx((0.5, 1.5, 1.76), abs=0.005)


def test_the_steps_of_a_staircase_are_no_extremes():
    fields = {1: 1.0, 3: 1.0, 61: 0.8, 63: 0.8, 121: 0.6, 123: 0.6, 181: 0.5, 271: 0.7, 273: 0.7}
    table = tables.pattern_table(study(proposal(pattern=Pattern.from_points(fields.items()))))
    assert [azimuth for azimuth in table.values("azimuth_deg") if azimuth % 10] == [1, 3, 181]


def test_a_channel_where_nothing_fits_serves_nothing():
    table = tables.channel_table(open_channels(proposal(), inputs(station(away(10)))))
    rows = {row.subject.channel: dict(zip((c.key for c in table.columns), row.cells)) for row in table.rows}
    assert (rows[210]["max_erp_kw"], rows[210]["limited_by"], rows[210]["land_area_km2"]) == (0, "KTST", None)
    assert rows[201]["max_erp_kw"] > 0 and rows[201]["land_area_km2"] > 0


@pytest.mark.parametrize("distance_km", [90, 110, 120, 140])
@pytest.mark.parametrize("direction", list(Direction))
def test_the_staff_check_agrees_with_the_contours(distance_km, direction):
    result = study(proposal(), station(away(distance_km, 0), erp_kw=5.0))
    overlap = next(each for each in result.overlaps if each.direction is direction)
    table = tables.staff_check_table(result, overlap)
    middle = dict(zip((column.key for column in table.columns), table.rows[10].cells))
    assert middle["azimuth_deg"] == (180 if direction is Direction.CAUSED else 0)
    assert (middle["erp_kw"], middle["limit_dbu"]) == (6 if direction is Direction.CAUSED else 5, 40)
    assert middle["distance_km"] + middle["contour_km"] == pytest.approx(distance_km, abs=0.01)
    assert middle["margin_db"] == min(table.values("margin_db"))
    assert (middle["margin_db"] < 0) == (overlap.clearance_km < 0)


def test_the_staff_check_owns_up_to_a_contour_wholly_inside_another():
    result = study(proposal(), station(away(5), 212, erp_kw=0.1))
    overlap = next(each for each in result.overlaps if each.direction is Direction.RECEIVED)
    table = tables.staff_check_table(result, overlap)
    assert min(table.values("margin_db")) > 0
    assert "yet the contours overlap" in table.notes[1]


@pytest.mark.parametrize("text", ["=1+1", "+1", "-2+3", "@SUM(A1)", "\t=1", "\r\n=1", " =1", "＝1"])
def test_text_that_looks_like_a_formula_stays_text(text, tmp_path):
    assert csv_rows(one_column(text), tmp_path)[1][0].startswith("'")
    assert clipboard_text(one_column(text)).splitlines()[1].startswith("'")


def test_pasted_text_cannot_start_a_new_cell_or_hide_behind_a_quote():
    pasted = list(csv.reader(io.StringIO(clipboard_text(one_column("a\t=1\n=2", '"=1"'))), "excel-tab"))
    assert pasted[1:] == [["a =1 =2"], ['"=1"']]


def test_negative_numbers_stay_numbers(tmp_path):
    rows = csv_rows(one_column(-3.26, -4, -math.inf, math.nan), tmp_path)
    assert [row[0] for row in rows[1:]] == ["-3.3", "-4.0", "no power clears", ""]
    site = {row[0]: row[1] for row in csv_rows(tables.site_table(crowded()), tmp_path)}
    assert site["Longitude (NAD83)"] == "-98.000000"


def test_a_tiny_power_is_not_shown_as_zero():
    assert Column("erp", "ERP", "kW", 3).text(0.00012) == "0.00012"


def test_a_csv_file_names_the_inputs_on_every_row(tmp_path):
    header, *rows = csv_rows(tables.overlap_table(crowded()), tmp_path)
    first = dict(zip(header, rows[0]))
    assert (first["Licensee"], first["Community"]) == (f"'{HOSTILE}", "Cañon")
    assert {tuple(row[-4:-1]) for row in rows} == {("test stations (2026-01-01)", "test terrain", "current")}


def test_a_csv_file_that_cannot_be_written_is_named(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(FileError, match=r"table\.csv could not be written"):
        write_table(one_column(1), tmp_path / "file" / "table.csv")


def test_cells_sort_by_meaning():
    cells = [None, "b", 10, Verdict.PASS, "A", -2.5, Verdict.FAIL]
    assert sorted(cells, key=sort_key) == [Verdict.FAIL, Verdict.PASS, -2.5, 10, "A", "b", None]


def test_an_agreement_too_small_to_show_has_no_sign():
    agreement = Agreement(
        station(away(50)), mean_km=-0.004, rms_km=0.1, offset_db=-0.04, agrees=True, is_used=False
    )
    (row,) = agreement_table(replace(study(proposal()), agreements=(agreement,))).rows
    assert row.texts[2:5] == ("0.00", "0.10", "0.0")
