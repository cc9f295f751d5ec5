"""A pattern's unit comes from its whole heading and its values, and a hole in it is refused."""

import math

import pytest

from nce_contours.core.errors import InputError
from nce_contours.core.formats.pattern_file import parse_pattern, read_pattern
from support.lms_dump import zipped
from support.station_files import saved

FIELDS = {azimuth: 0.625 + 0.375 * math.sin(math.radians(azimuth)) for azimuth in range(0, 360, 10)}


def lines(form="{a},{f:.4f}", leave_out=()):
    return "".join(
        form.format(
            a=a,
            f=f,
            p=f * f,
            pp=100 * f * f,
            w=3000 * f * f,
            db=20 * math.log10(f),
            dbw=10 * math.log10(3000 * f * f),
            mv=250 * f,
        )
        + "\n"
        for a, f in FIELDS.items()
        if a not in leave_out
    )


SAME_PATTERN = [
    *(
        f"Azimuth,{heading}\n" + lines("{a},{dbw:.3f}")
        for heading in ("ERP (dBW)", "ERP dBm", "dBkW", "Field (dBµV/m)")
    ),
    *(
        f"Azimuth,{heading}\n" + lines("{a},{p:.5f}")
        for heading in ("Power ratio", "Field²", "Rel. pwr", "RF power", "relpower", "E^2", "P/P0")
    ),
    "Azimuth,dB re 1 kW\n" + "".join(f"{a},{20 * math.log10(f) - 3}\n" for a, f in FIELDS.items()),
    "Azimuth,mV/m at 1 km\n" + lines("{a},{mv:.2f}"),
    "Azimuth,Power\n(degrees),(ratio)\n" + lines("{a},{p:.5f}"),
    "Azimuth,Relative\n,Power\n" + lines("{a},{p:.5f}"),
    ",Power\nAzimuth,Ratio\n" + lines("{a},{p:.5f}"),
    "Azimuth   ERP\n      (dBW)\n" + lines("{a}   {dbw:.3f}"),
    "Azimuth,ERP,Relative\n(deg),(dBW),Field\n" + lines("{a},{dbw:.3f},{f:.4f}"),
    "Values are relative power\nAzimuth,Value\n" + lines("{a},{p:.5f}"),
    "Azimuth,Value\n" + lines("{a},{p:.5f}") + "Note: relative power\n",
    "Azimuth,% of max ERP\n" + lines("{a},{pp:.3f}"),
    "Azimuth,Power\n" + lines("{a},{pp:.3f}%"),
    "Azimuth,Relative Field\n" + lines("{a},{f:.2%}"),
    "Azimuth,Field strength (mV/m)\n" + lines("{a},{mv:.2f}"),
    "Azimuth\tERP (W)\n" + lines("{a}\t{w:,.0f}"),
    "Azimuth\tERP (W)\n" + lines("{a}\t{w:,.0f}").replace(",", "."),
    "Azimuth\tERP (W)\n" + lines("{a}\t{w:,.1f}"),
    "Azimuth,Watts\n" + lines('{a},"{w:,.0f}"'),
    "Azimuth;ERP (kW)\n" + lines("{a};{pp:.3f}").replace(".", ","),
    lines("{a}\t{w:.0f} W"),
    "High power antenna, 4 bays\nERP: 3 kW\nRotation: none, model 2\nAzimuth,Field\n" + lines(),
    "Main lobe at 90°\nFor Turner Broadcasting, 91.5\nAzimuth,Field\n" + lines("{a}°T,{f:.4f}"),
    "Azimuth,H field,V field\n" + lines("{a},{f:.4f},{f:.2f}"),
    f"Azimuth,{','.join(map(str, FIELDS))}\nField,{','.join(map(str, FIELDS.values()))}\n",
    "Relative field pattern\n" + lines("{a},{db:.3f}"),
    "Azimuth,Field,HAAT (m),Elevation (m),Distance (km)\n" + lines("{a},{f:.4f},{pp:.0f},{w:.0f},{mv:.1f}"),
    "Az,Field\n" + lines(leave_out=range(180, 360)) + "Az,Field\n" + lines(leave_out=range(180)),
]


@pytest.mark.parametrize("text", SAME_PATTERN, ids=lambda text: text[:50])
def test_the_same_pattern_in_any_unit(text):
    pattern = parse_pattern(text)
    assert dict(zip(pattern.azimuths_deg, pattern.relative_fields)) == pytest.approx(FIELDS, abs=0.001)


@pytest.mark.parametrize(
    "more", ["Additional Azimuths\nDegree\tValue\n95\t0.999\n", "Additional azimuths:\t95\t0.999\n"]
)
def test_additional_azimuths(more):
    pattern = parse_pattern("Degree\tValue\n" + lines("{a}\t{f}") + more)
    assert (len(pattern.azimuths_deg), pattern.field_at(95)) == (37, 0.999)


@pytest.mark.parametrize("count", [360, 540, 541, 720])
def test_radio_mobile(count):
    levels_db = [-20 if azimuth == 90 else 0 for azimuth in range(360)] + [-30] * (count - 360)
    pattern = parse_pattern("\n".join(map(str, levels_db)))
    assert pattern.field_at([0, 90, 270]) == pytest.approx([1, 0.1, 1])


@pytest.mark.parametrize(
    "azimuths",
    [
        [0, 30, 45, 60, 90, 180, 270],
        [*range(0, 180, 10), *range(180, 360, 30)],
        [*range(0, 360, 10), *range(41, 100)],
        [0, 90, 180, 270],
    ],
)
def test_uneven_steps_that_are_meant(azimuths):
    assert set(parse_pattern("".join(f"{a},1\n" for a in azimuths)).azimuths_deg) == set(azimuths)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (lines(leave_out=range(40, 200)), "jump from 30° to 200°"),
        (lines(leave_out=[90]), "jump from 80° to 100°"),
        (lines(leave_out=[0, 350]), "only from 10° to 340°"),
        ("azimuth_deg,relative_field\n" + lines(leave_out=range(40, 360)), "only from 0° to 30°"),
        ("'Test', 0, 1\n" + lines(leave_out=range(40, 200)) + "999\n", "jump from"),
        ("Azimuth,Field (%)\n" + lines(), "says percent, but"),
        ("Azimuth,Attenuation (dB)\n" + lines(), "like relative field"),
        ("Azimuth,ERP (dBk)\n" + lines(), "like relative field"),
        ("Azimuth,Field (kW)\n" + lines(), "more than one unit"),
        ("Azimuth,dB\n" + lines("{a},{f:.0%}"), "more than one unit"),
        ("Azimuth,ERP (log W)\n" + lines("{a},{dbw}"), "not known"),
        ("Azimuth,Gain\n" + lines(), "field, power or dB"),
        ("Azimuth,Directivity\n" + lines(), "field, power or dB"),
        ("Azimuth,ERP (dB)\n0,-3\n120,-6\n240,-9\n", "greatest relative field would be 0.708"),
        ("ERP kW by azimuth\n" + lines("{a},{p}"), "field or power"),
        (lines("{a},{p}") + "Values are ERP/ERPmax\n", "field or power"),
        ("Bearing (°M),Field\n" + lines(), "true north"),
        ("Relative azimuth,Field\n" + lines(), "true north"),
        ("Azimuth,Level (Np)\n" + lines(), "not known"),
        ("Azimuth,ERP (kW)\n" + lines("{a},{db}"), "cannot be power"),
        ("Azimuth,Field\n" + lines("{a},{f:.3f}e-1"), "greatest relative field would be 0.1"),
        ("Values are relative power\nAzimuth,Field\n" + lines(), "field or power"),
        ("Measured power pattern of the Acme 2\n" + lines(), "field or power"),
        ("Azimuth,Field,V-pol\n" + lines("{a},{f},{p}"), "different patterns"),
        ("Azimuth,Field,Rotation\n" + lines("{a},{f},120"), '"Rotation"'),
        ("Azimuth (magnetic),Field\n" + lines(), "true north"),
        ("Angles run counter-clockwise\n" + lines(), "true north"),
        *(
            (f"{note}\nAzimuth,Field\n" + lines(), "rotation of 120")
            for note in (
                "Rotation (deg): 120",
                "Orientation,120",
                "# rotated by 120",
                "Azimuth: 120°",
                "With 120° rotation",
                "Antenna direction: N120E",
                "Mounted at 120° true",
                "Add 120 degrees to all azimuths",
                "Here 0 degrees = 120 degrees true",
            )
        ),
        (lines() + "Pattern to be rotated to 120 degrees true\n", "line 37: .* rotation of 120"),
        (
            "Azimuth,Field\n"
            + lines(leave_out=range(180, 360))
            + "Azimuth,Power\n"
            + lines(leave_out=range(180)),
            "line 20",
        ),
        ("0.5\n" * 720, "Radio Mobile"),
        *((f"Azimuth,{heading}\n" + lines("{a},{p}"), "field, power or dB") for heading in ("P", "G/Gmax")),
        ("Azimuth,Gain %\n" + lines("{a},{pp}"), "field, power or dB"),
        ("ERP by azimuth\n" + lines("{a},{p}"), "field or power"),
        ("0,0.75\n120,0.2\n240,0.2\n", "greatest relative field would be 0.75"),
        ("Azimuth,Field,Composite\n" + lines("{a},{p},{f}"), "different patterns"),
        ("Azimuth,Field,V\n" + lines("{a},{f},1"), "different patterns"),
        ("Angle,True,Field\n" + "".join(f"{a},{(a + 40) % 360},{f}\n" for a, f in FIELDS.items()), '"True"'),
        ("Azimuth,Field,Notes\n" + lines().replace("\n", ",rotate 40 deg\n", 1), "rotation of 40"),
        ("Aimed SW\n" + lines(), "rotation of SW"),
        ("Main lobe at 225°\n" + lines(), "main lobe at 225"),
        ("Angle off boresight,Field\n" + lines(), "true north"),
        ("Elevation,Field\n" + lines(), "elevation pattern"),
        (lines(leave_out=[250, 260, 270]) + "250,0\n260,0\n270,0\n", "values seem to be missing"),
    ],
    ids=lambda value: value[:30],
)
def test_a_hole_or_a_doubtful_unit_is_refused(text, words):
    with pytest.raises(InputError, match=words):
        parse_pattern(text)


def test_a_workbook_is_read_with_the_units_that_its_formats_show(tmp_path):
    def read(format_id, values):
        rows = "".join(
            f'<row><c><v>{azimuth}</v></c><c s="1"><v>{value}</v></c></row>'
            for azimuth, value in zip((0, 120, 240), values)
        )
        parts = {
            "xl/workbook.xml": '<workbook><sheet name="A" id="r1"/></workbook>',
            "xl/_rels/workbook.xml.rels": '<r><Relationship Id="r1" Target="a.xml"/></r>',
            "xl/a.xml": f"<worksheet>{rows}</worksheet>",
            "xl/styles.xml": '<s><numFmt numFmtId="164" formatCode="0.00&quot; kW&quot;"/>'
            f'<cellStyleXfs><xf/></cellStyleXfs><cellXfs><xf/><xf numFmtId="{format_id}"/></cellXfs></s>',
        }
        return read_pattern(saved(tmp_path, zipped(parts), "a.xlsx")).relative_fields

    assert read(10, (1, 0.5, 0.01)) == (1, 0.5, 0.01)
    assert read(164, (1, 0.25, 0.01)) == (1, 0.5, 0.1)
