"""Every column and note is used, harmless, or refused by name."""

from dataclasses import replace

import pytest

from nce_contours.core.errors import FileError
from nce_contours.core.formats.stations import read_stations
from nce_contours.core.station import Station
from support.station_files import saved, workbook

STATION = Station("KZZA", 205, 37.175, -104.5, 3.0, haat_m=152.4)
PLACE, POWER, HEIGHT = ("lat,lon", "37.175,-104.5"), ("erp", "3"), ("haat", "152.4")
AZIMUTHS = ",".join(map(str, range(0, 360, 30)))


def table(place=PLACE, power=POWER, height=HEIGHT, more=None, above="", between="", below=""):
    """A table of one station. Each part is its headings and its cells."""
    headings, cells = zip(("call,ch", "KZZA,205"), place, power, height, *filter(None, [more]))
    return "\n".join(filter(None, [above, ",".join(headings), between, ",".join(cells), below])) + "\n"


def read(folder, content):
    return read_stations([saved(folder, content, "table.csv")])


def only_station(folder, content):
    records = read(folder, content)
    assert records.bad_rows == ()
    (station,) = records.stations
    return station


DMS, WEST_DMS = "37,10,30,-104,30,0", "37,10,30,104,30,0"
SAME_STATION = [
    table(("Lat Deg,Lat Min,Lat Sec,Lon Deg,Lon Min,Lon Sec", DMS)),
    table(("lat_d,lat_m,lat_s,lon_d,lon_m,lon_s", WEST_DMS)),
    table(("dlat,mlat,slat,dlon,mlon,slon", WEST_DMS)),
    table(("LATDEG,LATMIN,LATSEC,LONGDEG,LONGMIN,LONGSEC", "37.0,10.0,30.0,104,30,")),
    table(("Latitude,Minutes,Seconds,Longitude,Minutes,Seconds", DMS)),
    table(("Lat,Min,Sec,Long,Min.1,Sec.1", DMS)),
    table(("Lat (°),Lat ('),Lat (″),Lon (°),Lon ('),Lon (″)", DMS)),
    table(("Lat Deg,Lon Deg,Lat Min,Lon Min", "37,-104,10.5,30")),
    table(("N/S,Lat D,M,S,E/W,Lon D,M,S", "N,37,10,30,W,104,30,0")),
    table(("lat,lat_dir,lon,lon_dir", "37.175,N,104.5,W")),
    table(("lat,,lon,", "37.175,N,104.5,W")),
    table(("lat,lon,Hemisphere", "37.175,104.5,West")),
    table(
        ("Latitude,Longitude,Lat Deg,Lat Min,Lat Sec,Lon Deg,Lon Min,Lon Sec", f"37.175,-104.5,{WEST_DMS}")
    ),
    table(
        (
            "degrees,minutes,seconds,latitude,degrees,minutes,seconds,longitude",
            "37,10,30,37.175,104,30,0,-104.5",
        )
    ),
    table(("Lat (DDMMSS),Lon (DDDMMSS)", "371030,1043000")),
    table(("Tower Latitude,Tower Longitude", PLACE[1])),
    table(("Latitude,,,Longitude,,", DMS), between=",,Deg,Min,Sec,Deg,Min,Sec,kW,m"),
    table(("Deg,Min,Sec,Deg,Min,Sec", DMS), above=",,Latitude,,,Longitude,,,,"),
    *(
        table(power=(headings, "0.001,3"))
        for headings in (
            *("ERP,ERPV", "erph,erpv", "HERP,VERP", "ERP,ERP V-Pol", "ERP (kW),Vertical", "H kW,V kW"),
            *(
                "horiz_erp,vert_erp",
                "ERP,Max ERP",
                "ERP,Vertical Power",
                "ERP,ERP_VERTICAL_KW",
                "ERP,Beam tilt ERP",
                "ERP,ERP w/ beam tilt",
                "hpwr,vpwr",
                "Analog ERP,Power with tilt",
            ),
        )
    ),
    table(power=("hpower,City,vpower", "0.001,,3")),
    table(power=("ERP,City,Pwr V", "0.001,,3")),
    table(power=("ERP,", "0.001,3"), between=",,,,H,V,"),
    table(power=("ERP (kW),ERP (W)", ",3000")),
    table(power=("ERP,ERP unit", "3000,W")),
    table(power=("ERP,", "3000,W")),
    table(power=("Power,Power units", "3000,watts")),
    table(power=("ERP,Units", "3000,W"), height=("HAAT,Units", "500,ft")),
    table(power=("Watts", "3000")),
    table(power=("ERPW", "3000"), height=("haatft", "500")),
    table(power=("ERP (dBk)", "4.771212547196624")),
    table(power=("erp", "3000"), above="ERP in watts"),
    table(power=("erp", "3000"), height=("haat", "500"), below="Note: power in W, heights in feet."),
    table(power=("erp", "3000"), more=("Notes", "ERP in watts")),
    table(power=("erp", "3000"), above=",,,,W,m"),
    table(height=("HAAT,HAATV", "20,152.4")),
    table(height=("HAAT,Height unit", "500,ft")),
    table(height=("HAAT", "500"), more=("City,Units", ",imperial")),
    table(height=("HAAT", "500"), above="Units:,feet"),
    table(height=("HAAT,AGL (ft)", "500,200"), above="Heights in feet"),
    table(height=("HAAT", "500"), above="# All heights are in feet"),
    table(
        height=("HAAT", "500"), between="(letters),(number),(decimal degrees),(decimal degrees),(kW),(feet)"
    ),
    table(height=("haat_m", "152.4"), above="Tower heights (AGL) in feet"),
    table(above="Stations over 100 watts near the Canadian border, New Mexico excluded"),
    table(below="Total,205,,,3,152.4"),
    table(("Lat Deg,Lat Min,Lat Sec,Lon Deg,Lon Min,Lon Sec", "37°,10',3E+01,-104,30 min,0")),
    table(below="Source: FCC FM Query, 2026"),
    table(between="Co-channel", below="Average,,,,3,152.4\nPrinted 2026-12-01\nDRAFT"),
    table(below="ERP is the larger of horizontal and vertical"),
    table(("Xmtr Lat,Xmtr Lon", PLACE[1]), ("Authorized ERP", "3"), ("Height above avg terrain", "152.4")),
    *(
        table(more=column)
        for column in {
            "Distance (km),Bearing,Units": "12.5,270,km",
            "Format,Slogan,Website,Phone": "Country,Power 89,example.org,555-0100",
            "Ground elevation AMSL,Tower height (ft),AGL": "1800,300,90",
            "Studio latitude,Studio longitude,Status date": "37.1,-104.2,2026-01-01",
            "Transmitter power,TPO (W),Input channel": "1.5,1500,210",
            "Notes,Long name": "300 ft tower; ask about the ERP,Example Radio",
            "Antenna,Bays,Polarization": "ERI LPX-2E,2,C",
            "Service area,Vertical datum,Drive minutes": "Trinidad,NAVD88,45",
            "Dir,Zone,Lease status,Rank,X,Y": "NE,II,signed,3,544000,4114000",
            "AGL,AGL unit,Remark": "300,ft,tower height (feet)",
            "record_file,record_offset_m,record_datum": "a,5,NAD27",
            "comm_state,Also runs,Has translator": "FL,translator,Y",
            "Proposed ERP": "",
            "County,Nearest town,Address,Notes": "Imperial,Watts,12000 W Colfax Ave,Ft. Worth",
            "Notes,Remarks": "Sister station KZZB is 100 kW,ERP verified 2024",
            "Backup type,Other service,Last filing,Previous status": "Aux,LPFM,STA,STA",
            "Notes,Comments,ERP updated": "5 kW generator,ERP was 6 kW until 2019,12/1/2026",
            "Power bill,Beam tilt (deg),ERP class max": "1200,0.5,6",
        }.items()
    ),
]


@pytest.mark.parametrize("content", SAME_STATION, ids=lambda text: text.replace("call,ch,", "")[:70])
def test_the_same_station_however_its_columns_are_cut(tmp_path, content):
    station = only_station(tmp_path, content)
    assert replace(station, erp_kw=round(station.erp_kw, 9)) == STATION


@pytest.mark.parametrize(
    "content",
    [
        table(more=("Horizontal Datum", "NAD 27")),
        table(more=("Ref", "NAD27")),
        table(more=("Reference", "North American 1927")),
        table(more=("EPSG", "4267")),
        table(more=("Source datum", "NAD27")),
        table(more=("Ellipsoid", "Clarke 1866")),
        table(more=("NAD", "27")),
        table(more=("Comment", "nad27")),
        table(("lat27,lon27", PLACE[1])),
        table(above="Colorado stations (NAD27)"),
        table(below="Coordinates are NAD 1927"),
        table(between=",,NAD27,NAD27,,"),
    ],
)
def test_the_datum_wherever_it_is_given(tmp_path, content):
    moved = only_station(tmp_path, table(more=("datum", "NAD27")))
    assert only_station(tmp_path, content) == moved != STATION


@pytest.mark.parametrize(
    ("column", "field", "value"),
    [
        (("Station Country", "Canada"), "country", "CA"),
        (("Admin", "MX"), "country", "MX"),
        (("Type", "Translator"), "service", "FX"),
        (("asd_service", "FL"), "service", "FL"),
        (("Authorization", "CP"), "status", "CP"),
        (("Facility Status", "Pending"), "status", "APP"),
        (("Antenna Mode", "DA"), "directional", True),
        (("Dir", "Y"), "directional", True),
        (("Antenna", "6810-2R-DA"), "directional", True),
        (("FCC class", "A"), "station_class", "A"),
        (("Class", "C-3"), "station_class", "C3"),
        (("Status", "C.P."), "status", "CP"),
        (("Service", "Full Power FM"), "service", "FM"),
        (("Application ID", "1234567"), "application_id", 1234567),
        (("lms_application_id", "a" * 32), "lms_application_id", "a" * 32),
    ],
)
def test_codes_under_other_headings(tmp_path, column, field, value):
    assert getattr(only_station(tmp_path, table(more=column)), field) == value


@pytest.mark.parametrize(
    ("power", "shares"),
    [
        (("ERP H,ERP V", ",3"), (0, 1)),
        (("ERP H,ERP V", "3,"), (1, 0)),
        (("ERP,ERP V (W)", "0.75,3000"), (0.25, 1)),
        (("ERP,ERP V", "3,"), None),
        (POWER, None),
    ],
)
def test_the_polarization_is_known_from_a_column_for_each(tmp_path, power, shares):
    assert only_station(tmp_path, table(power=power)).polarization == shares


def test_hemispheres_place_guam_and_samoa(tmp_path):
    headings = "Lat D,Lat M,Lat Dir,Lon D,Lon M,Lon Dir"
    guam = only_station(tmp_path, table((headings, "13,30,N,144,45,E")))
    samoa = only_station(tmp_path, table((headings, "14,15,S,170,45,W")))
    assert (guam.lat, guam.lon, samoa.lat, samoa.lon) == (13.5, 144.75, -14.25, -170.75)


def test_a_province_is_in_canada(tmp_path):
    assert only_station(tmp_path, table(("lat,lon", "49.5,-100"), more=("Province", "MB"))).country == "CA"


@pytest.mark.parametrize(
    ("call", "site", "country"),
    [("XHZZ-FM", "31.2,-106.3", "MX"), ("CKZZ-FM", "49.5,-100", "CA"), ("KZZA", "49.5,-100", "US")],
)
def test_with_no_country_the_site_and_call_sign_tell_it(tmp_path, call, site, country):
    assert only_station(tmp_path, table(("lat,lon", site)).replace("KZZA", call)).country == country


@pytest.mark.parametrize(
    ("cell", "status"), [("BESTA-20150101AAA", "STA"), ("stations.xlsx", "LIC"), ("see status", "LIC")]
)
def test_only_a_real_prefix_makes_a_record_temporary(tmp_path, cell, status):
    assert only_station(tmp_path, table(more=("File number", cell))).status == status


def test_a_neighbors_pattern_filled_with_zeros_is_refused(tmp_path):
    saved(tmp_path, "".join(f"{a},{0 if 30 < a < 200 else 1}\n" for a in range(0, 360, 10)), "a.csv")
    with pytest.raises(FileError, match="between 1 and 0 at 40°"):
        read(tmp_path, table(more=("pattern_file", "a.csv")))


def test_thousands_in_a_table_that_shows_no_decimal_mark(tmp_path):
    with pytest.raises(FileError, match=r"could be 2100 or 2\.1"):
        read(tmp_path, table(("lat,lon", "37,-104"), height=("rcamsl", "2.100")))


def test_a_pattern_along_the_row_or_in_a_file(tmp_path):
    station = only_station(tmp_path, table(more=(f"Rot,{AZIMUTHS}", "90,1" + ",0.5" * 11)))
    assert station.pattern.field_at([90, 120], station.rotation_deg).tolist() == [1, 0.5]
    path = saved(tmp_path, "0,1\n120,0.5\n240,0.5\n", "a.csv")
    records = read(tmp_path, table(more=("Pattern,Antenna rotation (deg)", "a.csv,45")))
    assert (records.stations[0].rotation_deg, path in records.paths) == (45, True)


def test_a_pattern_file_that_only_a_bad_row_names_is_still_an_input(tmp_path):
    path = saved(tmp_path, "0,1\n120,0.5\n240,0.5\n", "a.csv")
    assert path in read(tmp_path, table(more=("pattern_file", "")) + "KZZB,999,37,-104,1,100,a.csv\n").paths


def test_a_pattern_file_with_a_hole_stops_the_reading(tmp_path):
    saved(tmp_path, "0,1\n10,1\n20,1\n30,1\n200,1\n", "a.csv")
    with pytest.raises(FileError, match=r"KZZA: a\.csv: The azimuths jump from 30° to 200°"):
        read(tmp_path, table(more=("pattern_file", "a.csv")) + "KZZB,207,37,-104,1,100,\n")


def test_a_second_table_has_its_own_headings(tmp_path):
    records = read(tmp_path, table() + table(("lon,lat", "-104.5,37.175"), ("ERP (W)", "3000")))
    assert (records.stations, records.bad_rows) == ((STATION, STATION), ())


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (table(more=("Proposed ERP", "6")), '"Proposed ERP" could change each station\'s ERP'),
        (table(more=("AGL,Units", "300,ft")), 'only of "AGL"'),
        (table(("Lat Deg,Lat Min,Lon Deg,Lon Min", "37,,-104,30")), "minutes are missing"),
        (table(more=("Is translator", "yes")), "station's service"),
        (table(more=("Canadian", "X")), "station's country"),
        (table(more=("City,Second polarization", "Raton,6")), "station's ERP"),
        (table(more=("ERP2", "6")), '"ERP2"'),
        (table(more=("City,V-Pol", "Raton,6")), '"V-Pol"'),
        (table(more=("HAAT (yd)", "600")), r'"HAAT \(yd\)"'),
        (table(more=("New latitude", "37.3")), '"New latitude"'),
        (table(more=("CP channel", "207")), '"CP channel"'),
        (table(more=("NAD27", "Y")), '"NAD27" could change each station\'s datum'),
        (table(more=("pattern_file,Orientation", "a.csv,120")), '"Orientation"'),
        (table(more=("pattern_file,Rotation (CCW)", "a.csv,120")), "rotation"),
        (table(more=("pattern_file,Rotation,CCW", "a.csv,120,Y")), "direction of rotation"),
        (table(more=("Circular", "6")), "station's ERP"),
        (table(("lat,,,lon,,", DMS)), r"number 4 \(no heading\)"),
        (table(("lat,a,b,lon,c,d", DMS)), '"a" could change each station\'s position'),
        (table(("lat,lat min,lon", "37,10,-104")), "do not pair up"),
        (table(("Lat (DMS),Lon (DMS)", "37.1030,-104.3000")), "could be decimal degrees"),
        (table(power=("erp_kw", "3"), between=",,,,W,m"), "two units"),
        (table(power=("erp_kw,ERP unit", "3,W")), "heading says kw, but the row says w"),
        (table(power=("ERP,ERP unit", "3,hp")), '"hp", is not known'),
        (table(power=("ERP (kW),ERP (W)", "3,30")), "disagree"),
        (table(power=("erp_kw", "3"), above="ERP in watts"), "line 1: .* contradicts"),
        (table(above="Some heights were measured in feet"), "line 1: the note"),
        (table(above="Converted from NAD27"), "add a datum column"),
        (table(more=("Notes", "probably NAD27")), "add a datum column"),
        (table(more=("Datum", "Old Hawaiian")), "is not one of NAD27"),
        (table(power=("Power,Antenna gain", "1,3")), '"Antenna gain" could change each station\'s ERP'),
        (table(more=("Notes", "6 kW vertical")), "that greater ERP"),
        (table(above="ERP in dB above 1 kW"), "put the unit in the heading"),
        (table(below="Note: coordinates are DD.MMSS"), "write the coordinates as"),
        (table(more=(f"{AZIMUTHS},Skew", "1," * 12 + "90")), '"Skew"'),
        (table(more=(f"{AZIMUTHS},Notes", "1," * 12 + "rotated 90 deg")), "add a rotation column"),
        (table(more=(AZIMUTHS, ",".join("1" * 12)), above="All patterns are rotated 90°"), "add a rotation"),
        (table(above="Canadian stations"), "add a country column"),
        (table(between="Translators\nKZZB,207,37,-104,1,100"), "add a service column"),
        *((table(more=("State/Country", code)), "site are in the US") for code in ("CO", "CA")),
        *((table(more=(text, "6")), f'"{text}"') for text in ("Vertical", "Vertical plane", "Updated ERP")),
        *((table(more=("Notes", text)), "that greater ERP") for text in ("ERP V = 6", "CP for 6000 W")),
        *(
            (table(more=(f"{AZIMUTHS},{text}", "1," * 12 + "SW")), f'"{text}"')
            for text in ("Direction", "Facing")
        ),
        (table(more=(f"{AZIMUTHS},Antenna azimuth,Distance", "1," * 12 + "225,40")), '"Antenna azimuth"'),
        (table(more=(f"{AZIMUTHS},Notes", "1," * 12 + "main lobe at 225°")), "add a rotation"),
        (table(power=("Power,Power type", "1,TPO")), "greatest ERP"),
        (table(below="ERP is horizontal only"), "greatest ERP"),
        (table(above="Heights are above ground"), "above sea level"),
        (table(more=("Height type", "AGL")), "above sea level"),
        (table(height=("AMSL,AGL", "1840,60")), "height of the ground"),
        (table(height=("HAAT (ft),RCAMSL", "500,6200")), '"RCAMSL" names no unit'),
        (table(more=("Metric?", "N")), "station's units"),
        (table(more=("Omni", "No")), "station's pattern"),
        (table(more=("Format", "DD.MMSS")), "write the coordinates as"),
        (table(more=(AZIMUTHS, "0.6" + ",0.3" * 11)), "would be 0.6"),
        (table(above="FM translators"), "add a service column"),
        (table(below="Heights in feet\nKZZB,207,37,-104,1,100"), "line 3: the note"),
        (workbook(Canada=[row.split(",") for row in table().split()]), "sheet's name"),
    ],
    ids=lambda value: value[:40] if isinstance(value, str) else "workbook",
)
def test_what_could_change_the_meaning_is_refused_by_name(tmp_path, content, words):
    with pytest.raises(FileError, match=words):
        read(tmp_path, content)


def test_the_user_is_told_what_was_used(tmp_path):
    (source,) = read(tmp_path, table(more=("Format,Phone", "Jazz,"), above="ERP in kW")).sources
    assert source.notes == (
        'Columns used: "call", "ch", "lat", "lon", "erp", "haat".',
        'Columns not used: "Format" and "Phone".',
        'The note "ERP in kW" was applied.',
    )
