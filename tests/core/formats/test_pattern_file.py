import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from nce_contours.core.errors import FileError, InputError
from nce_contours.core.formats.pattern_file import parse_pattern, read_pattern, write_pattern
from nce_contours.core.pattern import Pattern
from support.shared import shared
from support.station_files import saved, workbook

# Not symmetric, so that a mirrored or turned reading shows.
POINTS = [(0, 1.0), (45, 0.9), (90, 0.75), (135, 0.5), (180, 0.25), (225, 0.2), (270, 0.3), (315, 0.6)]
AZIMUTHS, FIELDS = zip(*POINTS)


def lines(form, turn=0):
    return "".join(
        form.format(
            a=(a - turn) % 360,
            s=(a + 180) % 360 - 180,
            f=f,
            db=20 * math.log10(f),
            loss=-20 * math.log10(f) + 0,
            pc=f * 100,
            kw=6 * f * f,
            dbd=20 * math.log10(f) + 4,
        )
        + "\n"
        for a, f in POINTS
    )


FORMS = {
    "plain": "azimuth_deg,relative_field\n" + lines("{a},{f}"),
    "no header": lines("{a},{f}"),
    "blanks": "Azimuth (deg)   Relative Field\n" + lines("  {a}   {f}"),
    "pasted": "Bearing\tField\r\n" + lines("{a}°\t{f}\r"),
    "decimal commas": lines("{a};{f}").replace(".", ","),
    "decimal commas and blanks": lines("{a} {f}").replace(".", ","),
    "title": "4 bay antenna, model 1\nRotation: 0\n\nAz,Field\n" + lines("{a},{f}\n,") + "Made for a test\n",
    "closed": lines("{a},{f}") + "360,1.0\n",
    "signed": lines("{s},{f}"),
    "flipped": "field,azimuth\n" + lines("{f},{a}"),
    "dB": lines("{a},{db:.6f}"),
    "dB headed": "Azimuth,Relative field (dB)\n" + lines("{a},{db:.6f}"),
    "dB in cells": lines("{a} {db:.6f} dB"),
    "attenuation": "Azimuth,Attenuation (dB)\n" + lines("{a},{loss:.6f}"),
    "gain": "Azimuth,Gain (dBd)\n" + lines("{a},{dbd:.6f}"),
    "percent": "Azimuth,Field %\n" + lines("{a},{pc}"),
    "power": "Azimuth,ERP (kW)\n" + lines("{a},{kw}"),
    "many columns": "Azimuth,ERP (kW),dB,Relative field\n" + lines("{a},{kw},{db},{f}"),
    "many columns and blanks": "Azimuth    ERP (kW)    Relative field\n" + lines("{a}    {kw}    {f}"),
    "side by side": "".join(f"{a} {f} {b} {g}\n" for (a, f), (b, g) in zip(POINTS[:4], POINTS[4:])),
    "side by side, headed": "Az,Field,Az,Field\n"
    + "".join(f"{a},{f},{b},{g}\n" for (a, f), (b, g) in zip(POINTS[:4], POINTS[4:])),
    "two rows": "\n".join("\t".join(map(str, row)) for row in (("Azimuth", *AZIMUTHS), ("Field", *FIELDS))),
    "SPLAT!": "45.0\n" + lines("{a}\t{f}", turn=45),
    "SPLAT! with comments": "45.0 ; rotation\n" + lines("{a}\t{f} ; a note", turn=45),
    "EDX field": "'Test, 2 bay', 3.5, 1\n" + lines("{a}, {f}") + "999\n1, 2\n0\n10, 0.5\n0, 1\n",
    "EDX dB": "'Test' 3.5 2\n" + lines("{s} {dbd:.6f}") + "999\n0 0\n",
    "MSI": "NAME Test\nGAIN 3 dBd\nHORIZONTAL 8\n" + lines("{a} {loss:.6f}") + "VERTICAL 2\n0 0\n180 30\n",
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_pattern(form):
    pattern = parse_pattern(FORMS[form])
    assert pattern.azimuths_deg == AZIMUTHS
    assert pattern.relative_fields == pytest.approx(FIELDS, abs=1e-6)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "latin-1"])
def test_encodings(tmp_path, encoding):
    assert read_pattern(saved(tmp_path, FORMS["pasted"], encoding=encoding)) == Pattern.from_points(POINTS)


def test_a_workbook(tmp_path):
    content = workbook(
        Notes=[["Test"]], Pattern=[[None, "Azimuth", "Field"], *([None, *point] for point in POINTS)]
    )
    assert read_pattern(saved(tmp_path, content, "a.xlsx")) == Pattern.from_points(POINTS)


def test_one_column_runs_from_north():
    assert parse_pattern("\n".join(["1"] * 9 + ["0.5"] + ["1"] * 26)).field_at([80, 90]).tolist() == [1, 0.5]


def test_real_files():
    splat = read_pattern(shared("stations/patterns/wnju-dt.az"))
    assert (len(splat.azimuths_deg), splat.relative_fields[:3]) == (360, (0.49, 0.5, 0.51))
    msi = read_pattern(shared("stations/patterns/SV460-SF2SNM_0890_00T.msi"))
    assert (len(msi.azimuths_deg), msi.relative_fields[5]) == (360, pytest.approx(10 ** (-1.3 / 20)))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "No pattern"),
        ("0,1\n180,0.5", "at least 3"),
        ("0,1\n120,half\n240,0.5", 'line 2: "half"'),
        ("0,1\n120,\n240,0.5", "line 2"),
        (",1\n90,1\n120,1\n240,0.5", "line 1: a cell is empty"),
        ("8\n" + lines("{a} {f}"), "rotation or the number of rows"),
        ("0,1\n120,0.5\n240,0.5\n3OO,0.5", 'line 4: "3OO"'),
        ("O,1\n120,0.5\n240,0.5\n300,0.5", 'line 1: "O"'),
        ("0,1\n120,0.5\n400,0.5", "line 3: azimuth 400"),
        ("0,1\n120,0.5\n240,0.5\n360,0.9", "line 4: .* another value on line 1"),
        (lines("{a},{pc}"), "line 1: 100 is not a relative field.*percent"),
        ("az,dB\n" + lines("{a},{loss}"), "gain or loss"),
        (lines("{a},{f},{db}"), "need headings"),
        (lines("{a},{f},{db},{kw}"), "no headings"),
        ("az,H field,V field\n" + lines("{a},{f},1"), "different patterns"),
        ("Rotation: 90\n" + FORMS["plain"], "rotation of 90"),
        (
            "azimuth_deg,relative_field\n" + "".join(f"{a},1\n" for a in range(0, 180, 10)),
            "only from 0° to 170°",
        ),
        (FORMS["MSI"].replace("HORIZONTAL 8", "HORIZONTAL 360"), "360 values are announced, but 8"),
        (FORMS["EDX field"].partition("999")[0], "cut short"),
        (FORMS["EDX field"].replace("3.5, 1", "3.5, 3"), "key is 3"),
    ],
    ids=lambda value: value[:14],
)
def test_what_is_wrong_or_ambiguous_is_refused(tmp_path, text, words):
    with pytest.raises(InputError, match=words) as caught:
        parse_pattern(text)
    assert caught.value.field == "pattern"
    with pytest.raises(FileError, match=r"a\.pat"):
        read_pattern(saved(tmp_path, text, "a.pat"))


@settings(derandomize=True, deadline=None, max_examples=50)
@given(st.lists(st.floats(1e-9, 1), min_size=3, max_size=40), st.floats(0, 5))
def test_a_written_pattern_reads_back_exactly(tmp_path_factory, fields, start_deg):
    pattern = Pattern.from_points((start_deg + 360 * at / len(fields), f) for at, f in enumerate(fields))
    path = tmp_path_factory.getbasetemp() / "written.csv"
    write_pattern(pattern, path)
    assert read_pattern(path) == pattern


@settings(derandomize=True, deadline=None, max_examples=300)
@given(
    st.lists(
        st.sampled_from([*"\n\n\n,,; \t\"'#-%", "0", "1", "0.5", "90", "999", "az", "dB", "HORIZONTAL 3"])
    )
)
def test_any_text_gives_a_pattern_or_a_message(pieces):
    try:
        assert max(parse_pattern("".join(pieces)).relative_fields) <= 1
    except InputError as error:
        assert str(error).startswith("pasted table")


def test_a_column_of_azimuths_alone_is_called_that():
    with pytest.raises(InputError, match="only azimuths"):
        parse_pattern("azimuth_deg,relative_field\n" + "".join(f"{a},\n" for a in range(0, 360, 10)))
