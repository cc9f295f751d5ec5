import math

import pytest

from nce_contours.core.errors import FileError, InputError
from nce_contours.core.formats.pattern_file import parse_elevation_pattern, read_elevation_pattern
from nce_contours.core.pattern import ElevationPattern
from support.shared import shared
from support.station_files import saved

DOWN = range(0, 91, 10)
BOTH = range(-90, 91, 10)


def field(depression_deg):
    """Not symmetric about the horizon, so that an inverted reading shows."""
    return 1 - depression_deg / 100 if depression_deg >= 0 else 0.5


def lines(depressions, form="{down},{f}"):
    return "".join(
        form.format(
            down=d,
            up=-d,
            round=d % 360,
            f=field(d),
            db=20 * math.log10(field(d)),
            loss=abs(20 * math.log10(field(d))),
        )
        + "\n"
        for d in depressions
    )


@pytest.mark.parametrize(
    "text",
    [
        lines(DOWN),
        lines(DOWN, "{up}\t{db}"),
        "Degrees,Rel. field\n" + lines(range(-10, 91, 10)),
        "Elevation,Field\n" + lines(range(-10, 91, 10), "{up},{f}"),
        "Depression angle,Field\n" + lines(BOTH),
        "Elevation,Field,dB\n" + lines(BOTH, "{up},{f},{db}"),
        "NAME A\nHORIZONTAL 1\n0 0\nVERTICAL 19\n" + lines(BOTH, "{round} {loss}"),
    ],
    ids=range(7),
)
def test_every_form_gives_the_field_below_the_horizon(tmp_path, text):
    pattern = read_elevation_pattern(saved(tmp_path, text))
    assert pattern.depressions_deg == tuple(DOWN)
    assert pattern.field_at([0, 45, 90]) == pytest.approx([1, 0.55, 0.1])


def test_a_makers_file():
    pattern = read_elevation_pattern(shared("stations/patterns/SV460-SF2SNM_0890_00T.msi"))
    assert (len(pattern.depressions_deg), pattern.relative_fields[0]) == (91, pytest.approx(1, abs=0.02))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Angle,Field\n" + lines(BOTH), "Either sign"),
        ("Elevation,Field\n" + lines(DOWN), "above the horizon"),
        ("Angle from nadir,Field\n" + lines(DOWN), "from the horizon"),
        (lines(range(0, 61, 10)), "not from 0° to 60°"),
        (lines([0, 10, 20, 70, 80, 90]), "jump from 20° to 70°"),
        ("0,1\n120,0.5\n240,0.5\n", "line 2: 120°"),
        ("NAME A\nHORIZONTAL 1\n0 0\n", "no VERTICAL"),
    ],
    ids=range(7),
)
def test_what_is_ambiguous_or_incomplete_is_refused(tmp_path, text, words):
    with pytest.raises(InputError, match=words):
        parse_elevation_pattern(text)
    with pytest.raises(FileError, match=r"a\.csv"):
        read_elevation_pattern(saved(tmp_path, text, "a.csv"))


@pytest.mark.parametrize(
    "points", [[], [(0, 1), (90, 2)], [(0, 0), (90, 0)], [(0, 1), (0, 0.5), (90, 0)], [(0, 1), (91, 0)]]
)
def test_the_constructor_checks_its_points(points):
    with pytest.raises(InputError):
        ElevationPattern.from_points(points)
