import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from nce_contours.core.errors import InputError
from nce_contours.core.formats.text import typed


@pytest.mark.parametrize(
    "text",
    [
        "37.06, -120.85", "37.06,-120.85", "37.06 -120.85", "37.06\t−120.85", "(37.06, -120.85)",
        "37,06; -120,85", "37,06 -120,85", "37,06, -120,85", "37.06 N 120.85 W", "37.06°N, 120.85°W",
        "120.85W 37.06N", "37-03-36.0 N 120-51-00.0 W", "37-03-36 NL 120-51-00 WL", "37°03′36″N 120°51′00″W",
        "37º 03' 36\" n, 120º 51' 00\" w", "37°03’36”N 120°51’00”W", "37 3 36 120 51 0", "37 3 36, -120 51 0",
        "37 3 36 -120 51 0", "N 37 03 36 W 120 51 00", "37:03:36N / 120:51:00W", "37 03.6 N 120 51.0 W",
        "370336N 1205100W", "37d03m36sN 120d51m00sW", "Lat: 37.06 Long: -120.85", "37 3 36,0 N 120 51 0,0 W",
        "37 deg 3 min 36 sec North, 120 deg 51 min West", "37.06, -120.85 (NAD83)", "37-03-36-N 120-51-00-W",
    ],
)  # fmt: skip
def test_coordinates_as_they_are_typed(text):
    assert typed.parse_coordinates(text) == pytest.approx((37.06, -120.85), abs=1e-9)


def test_signs_and_letters_are_kept():
    assert typed.parse_coordinates("37.06, 120.85") == (37.06, 120.85)
    assert typed.parse_coordinates("13 30 N 144 45 E") == (13.5, 144.75)
    assert typed.parse_coordinates("14-15-00 S 170-45-00 W") == (-14.25, -170.75)
    assert typed.parse_latitude("-0 30") == -0.5


def test_nad27_is_shifted_once():
    expected = pytest.approx((47.6198204, -122.3512383), abs=1e-7)
    assert typed.parse_coordinates("47.62 -122.35", "NAD27") == expected
    assert typed.parse_coordinates("47.62 -122.35 NAD 27", "NAD27") == expected
    assert typed.parse_coordinates("47.62 -122.35 NAD83", "NAD27") == (47.62, -122.35)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "Give"), ("Trinidad", "not a latitude"), ("37 3 36", "not a latitude"), ("37.06", "not a latitude"),
        ("-120.85, 37.06", "Latitude comes first"), ("37 61 0 N 120 51 0 W", "under 60"), ("nan, nan", "not a"),
        ("37 N 120 N", "E or W"), ("-37 N 120 W", "minus sign"), ("37, -120 NAD45", "datum"), ("1" * 10**6, "not a"),
    ],
    ids=lambda text: text[:20],
)  # fmt: skip
def test_bad_coordinates(text, words):
    with pytest.raises(InputError, match=words) as caught:
        typed.parse_coordinates(text)
    assert caught.value.field == "site"


def test_seconds_round_up_into_minutes():
    assert typed.format_coordinates(37.06, -120.999999) == "37-03-36.0 N, 121-00-00.0 W"


@settings(derandomize=True, deadline=None)
@given(st.floats(-90, 90), st.floats(-180, 180))
def test_formatted_coordinates_read_back(lat, lon):
    assert typed.parse_coordinates(typed.format_coordinates(lat, lon)) == pytest.approx(
        (lat, lon), abs=1.4e-5
    )


@pytest.mark.parametrize(
    ("parse", "text", "value"),
    [
        *((typed.parse_height_m, *case) for case in (
            ("100", 100), ("-12.5 m", -12.5), ("1000 ft", 304.8), ("100'", 30.48), ("12,5 metres", 12.5),
            ("1,200.5", 1200.5), ("1 200 m", 1200), ("1e2", 100),
        )),
        *((typed.parse_erp_kw, *case) for case in (
            ("6", 6), ("6kW", 6), ("250 W", 0.25), ("0,250 KW", 0.25), ("1.250", 1.25), (".5", 0.5), ("6. kW", 6),
        )),
        *((typed.parse_channel, *case) for case in (
            ("202", 202), ("88.3", 202), ("88,3 MHz", 202), ("87.9", 200), ("107.9 FM", 300), ("ch. 202", 202),
            ("202C3", 202), ("202 (88.3 MHz)", 202), ("202.0", 202),
        )),
    ],
)  # fmt: skip
def test_values_and_units(parse, text, value):
    assert parse(text) == value


@pytest.mark.parametrize(
    ("parse", "text", "field", "words"),
    [
        (typed.parse_height_m, "1,200", "height", "1200 or 1.200"),
        (typed.parse_height_m, "10 km", "height", "unit"),
        (typed.parse_height_m, "", "height", "Give a height"),
        (typed.parse_erp_kw, "inf", "erp", "not a number"),
        (typed.parse_erp_kw, "1e999", "erp", "not a number"),
        (typed.parse_erp_kw, "5 MW", "erp", "unit"),
        (typed.parse_channel, "88.4", "channel", "88.3 or 88.5"),
        (typed.parse_channel, "199", "channel", "not an FM channel"),
        (typed.parse_channel, "202 (88.5)", "channel", "88.3 MHz"),
    ],
)
def test_bad_values(parse, text, field, words):
    with pytest.raises(InputError, match=words) as caught:
        parse(text)
    assert caught.value.field == field


@settings(derandomize=True, deadline=None, max_examples=300)
@given(st.text("0123456789.,-+ NSEWdmk'°e²٣;", max_size=20))
def test_any_text_gives_a_value_or_a_message(text):
    for parse in (typed.parse_coordinates, typed.parse_height_m, typed.parse_erp_kw, typed.parse_channel):
        try:
            assert "nan" not in str(parse(text))
        except InputError as error:
            assert error.field


@pytest.mark.parametrize(
    ("text", "shares"), [("Circular", (1, 1)), ("h", (1, 0)), ("V", (0, 1)), ("100 W : 4 kW", (0.025, 1))]
)
def test_polarization(text, shares):
    assert typed.parse_polarization(text) == shares


@pytest.mark.parametrize("text", ["", "slant", "0:0", "-1:2", "1:2:3", "1:"])
def test_what_is_no_polarization(text):
    with pytest.raises(InputError, match="Give circular"):
        typed.parse_polarization(text)
