"""A translator through each command."""

from shlex import split

import pytest

from nce_contours.core.data.demo import DEMO_STATIONS, DEMO_TERRAIN

DATA = ["--stations", DEMO_STATIONS, "--terrain", DEMO_TERRAIN]
# Inside the service area of DEMO-G, two channels away.
ASKED = split("--kind translator --lat 37.62 --lon -104.86 --agl 45 --channel 209 --erp 50W")


def worksheet_keys(answer):
    findings = [*answer["overlaps"], *answer["checks"]]
    return {worksheet["key"] for finding in findings for worksheet in finding["worksheets"]}


def test_the_demo_needs_a_waiver(run):
    answer = run("demo", "--site", "translator", "--json")
    assert (answer["verdict"], answer["proposal"]["kind"]) == ("review", "translator")
    assert answer["max_power"]["max_erp_kw"] == 0 < answer["max_power"]["waiver_erp_kw"]
    text = run("demo", "--site", "translator")
    assert "nothing fits without a waiver" in text and "Ratio showing for DEMO-G" in text


def test_an_elevation_pattern_adds_to_the_showing_and_is_saved(run, tmp_path):
    pattern, saved = tmp_path / "elevation.csv", tmp_path / "s.json"
    pattern.write_text(
        "angle,field\n" + "".join(f"{angle},{1 - angle / 100}\n" for angle in range(0, 91, 10))
    )
    answer = run("study", *DATA, *ASKED, "--elevation-pattern", pattern, "--save", saved, "--json")
    assert worksheet_keys(answer) > worksheet_keys(run("study", *DATA, *ASKED, "--json"))
    assert run("open", saved, "--json")["overlaps"] == answer["overlaps"]


def test_a_fill_in_names_its_primary(run):
    fill_in = [*DATA, *ASKED, "--primary", "demo-g", "--fill-in"]
    asked = run("study", *fill_in, "--json")["proposal"]
    assert (asked["primary"]["call"], asked["fill_in"]) == ("DEMO-G", True)
    assert "translator filling in DEMO-G" in run("study", *fill_in)
    assert "needs its primary" in run("study", *DATA, *ASKED, "--fill-in", status=2)


@pytest.mark.parametrize(("flags", "kind"), [([], "translator"), (["--kind", "station"], "station")])
def test_a_translators_record_is_studied_as_one_unless_told_otherwise(run, tmp_path, flags, kind):
    table = tmp_path / "own.csv"
    table.write_text("call,service,channel,lat,lon,erp_kw,rcamsl_m\nK212AA,FX,212,37.62,-104.86,0.1,2020\n")
    assert (
        run("study", *DATA, "--stations", table, "--call", "K212AA", *flags, "--json")["proposal"]["kind"]
        == kind
    )


def test_the_searches_say_what_a_waiver_would_allow(run, tmp_path):
    waiver_kw = run("study", *DATA, *ASKED, "--json")["max_power"]["waiver_erp_kw"]
    rows = {row["channel"]: row for row in run("channels", *DATA, *ASKED, "--json")["channels"]}
    assert (rows[209]["max_erp_kw"], rows[209]["waiver_erp_kw"], rows[209]["verdict"]) == (
        0,
        waiver_kw,
        "review",
    )
    sites = run("sites", *DATA, *ASKED, "--radius", 1, "--cells", 4, "--out", tmp_path / "s.tif", "--json")
    assert sites["places_that_fit"] == 0 < sites["places_with_waiver"]
