"""What the words of one heading in a station table say.

A heading is a name, such as ERP, with qualifiers, such as vertical and watts. Every word must be accounted for before
the heading is trusted. One that mentions a field among other words is marked, and `checks` judges it.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from ...text.delimited import header_words
from ...text.typed import HEIGHT_UNITS, POWER_UNITS

AXES = ("lat", "lon")
HEIGHTS = ("rcamsl", "haat")
# The decibels above one kilowatt at which each scale has its zero.
DECIBEL_POWERS = {"dbk": 0.0, "dbkw": 0.0, "dbw": -30.0, "dbm": -60.0}
UNITS = {"erp": (*POWER_UNITS, *DECIBEL_POWERS), **dict.fromkeys(HEIGHTS, tuple(HEIGHT_UNITS))}
MEASURES = (*AXES, *UNITS)

# A field's names, the best first, with no blanks. Those after the bar can also mean something else.
_NAMES = {
    "call": "call callsign callletters calls stationcall stationcallsign faccallsign | station stationname name",
    "channel": "channel ch chan chnl",
    "frequency": "frequency freq mhz",
    "lat": "lat latitude | y nl",
    "lon": "lon longitude long lng | x wl",
    "erp": "erp effectiveradiatedpower effectiveerp effradpower | power",
    "rcamsl": "rcamsl coramsl amsl rcmsl rcasl abovesealevel abovemeansealevel msl asl",
    "haat": "haat ehaat overallhaat aboveaverageterrain aboveavgterrain",
    "class": "class stationclass fmclass cls cl",
    "service": "service servicecode servicetype svc",
    "status": "status licensestatus licencestatus fmstatus recordstatus",
    "country": "country countrycode ctry cntry nation",
    "city": "city community communityoflicense communityoflicence cityoflicense cityoflicence",
    "state": "state st province stateprovince stateabbr",
    "facility_id": "facilityid facid facility idfacility facilitynumber facilityno facilityidnumber fin",
    "file_number": "filenumber fileno filenum | file",
    "application_id": "applicationid appid cdbsapplicationid idapplication",
    "lms_application_id": "lmsapplicationid lmsappid lmsid",
    "licensee": "licensee licenseepermittee permittee owner",
    "da": "da directional dand ndda directionalantenna isdirectional | antennatype antenna pattern",
    "pattern_file": "patternfile antennapatternfile patternfilename patternpath",
    "rotation": "rotation rot",
    "datum": "datum nad crs srs srid epsg coordinatesystem coordsys spatialreference",
}
_SYNONYMS = {
    synonym: word
    for word, synonyms in {
        "h": "hor horiz horz horizontal hpol hp",
        "v": "ver vert vertical vpol vp",
        "max": "maximum peak tilt tilted bt",
        "deg": "degree degrees degs",
        "min": "minute minutes mins mm",
        "sec": "second seconds secs ss",
        "dms": "ddmmss dddmmss",
        "n": "north",
        "e": "east",
        "w": "west",
        "hemisphere": "hem hemi dir direction ns ew",
        "unit": "units uom",
        "m": "mtr",
        "power": "pwr",
        "nad27": "nad1927",
        "nad83": "nad1983",
    }.items()
    for synonym in synonyms.split()
}
_POLARIZED = ("h", "v", "unit")
_OF_ANGLES = ("deg", "d", "min", "m", "sec", "s", "dms", "hemisphere", "nad27", "nad83", "wgs84")
QUALIFIERS = {
    "lat": (*_OF_ANGLES, "n", "south"),
    "lon": (*_OF_ANGLES, "e", "w"),
    "erp": (*UNITS["erp"], *_POLARIZED, "max"),
    **dict.fromkeys(HEIGHTS, (*HEIGHT_UNITS, *_POLARIZED)),
}
# Words that change nothing.
_OF_SITES = (
    "in of the site tower transmitter tx xmtr antenna ant station dd ddd decimal dec positive coordinate coord "
    "gps point fcc"
)
_OF_ANTENNAS = (
    "in of and the antenna ant station licensed authorized current fcc value pol polarization "
    "polarisation polarized"
)
_FILLERS = {
    **dict.fromkeys(AXES, _OF_SITES),
    "erp": f"{_OF_ANTENNAS} with beam analog total",
    **dict.fromkeys(HEIGHTS, f"{_OF_ANTENNAS} height ht radiation center centre rc cor"),
    "channel": "fm fac station number no num",
    "frequency": "in mhz fm station",
    "rotation": "in deg pattern antenna ant angle cw clockwise true",
}
# A word that matches one of these brings a field to mind. The first field that is mentioned counts.
_MENTIONS = {
    "datum": r"datum|nad\d*|epsg|crs",
    "country": r"country",
    "erp": r"(?!interp).{0,5}erp|erp.*|eirp|radiated",
    "haat": r".*haat.*",
    "rcamsl": r".*amsl.*",
    "lat": r"lat(itude)?\d*",
    "lon": r"(lon|long|lng|longitude)\d*",
    "channel": r"(ch|chan|channel|freq|frequency)\d*",
    "rotation": r"rotn?|rotat\w+|orient\w*|azi?m?|azimuth|bearing|heading|offset|skew|lobe|boresight|aim\w*|boom"
    r"|angle|true|point(ed|ing)|facing|turn(ed)?",
    "da": r"da|directional\w*|pattern|antenna|ant|hemisphere",
    "service": r"service|svc",
    "status": r"status",
    "class": r"class",
}
# A heading with one of these words is about something other than the station's own value.
_ELSEWHERE = """
    date year source note notes comment comments remark remarks method accuracy error precision tolerance verified
    checked diff difference delta margin limit allowed distance dist area contour population
    studio office mailing contact licensee owner city community input receive receiver primary parent virtual
    adjacent hd iboc digital tpo output
"""
_ELSEWHERE_FOR = {
    "datum": "v height elevation",
    "rcamsl": "ground site tower structure overall total tip top base terrain average",
    "haat": "max min reference",
    "erp": "reference min class",
    **dict.fromkeys(("service", "status"), "former previous prior old last other"),
}
# For each field: its names, the vague ones among them, and the words that may go with them.
_VOCABULARY = {
    field: (
        names.replace("|", "").split(),
        names.partition("|")[2].split(),
        {*QUALIFIERS.get(field, ()), *_FILLERS.get(field, "").split()},
    )
    for field, names in _NAMES.items()
}
_MENTIONED = {field: re.compile(pattern) for field, pattern in _MENTIONS.items()}
_PRIME = re.compile(r"(?<![\w.])['′’](?!\w)")
_DOUBLE_PRIME = re.compile(r"""(?<![\w.])(["″”]|'')(?!\w)""")
_UNNAMED = re.compile(r"(unnamed|field|column|col|f)\d+")


@dataclass(frozen=True)
class HeadingWords:
    """A heading taken apart.

    `field` is the one that it names or mentions, if any. `is_name` says that every word is understood, and then
    `rank` orders the field's names and `is_vague` marks one like "Power". `words` holds all but a name's own words.
    """

    field: str = ""
    words: frozenset[str] = frozenset()
    is_name: bool = False
    rank: int = 0
    is_vague: bool = False

    @property
    def is_about_something_else(self) -> bool:
        """Whether it is like "Studio latitude" or "Status date"."""
        return not self.words.isdisjoint(f"{_ELSEWHERE} {_ELSEWHERE_FOR.get(self.field, '')}".split())

    def only_qualifies(self, field: str) -> bool:
        """Whether it is like "Min" or "V (kW)", which go on with the column of that field to their left."""
        # A second column of one name is often numbered.
        words = {word for word in self.words if not word.isdigit()} - set(_FILLERS[field].split())
        return not self.is_name and bool(words) and words <= set(QUALIFIERS[field])


@lru_cache(maxsize=4096)
def read_heading(heading: str) -> HeadingWords:
    """The meaning of a heading, whatever its letter case, punctuation and order of qualifiers."""
    words = heading_words(heading)
    if _UNNAMED.fullmatch("".join(words)):
        return HeadingWords()
    for field, (names, vague, extra) in _VOCABULARY.items():
        name = "".join(words) if "".join(words) in names else "".join(w for w in words if w not in extra)
        if name in names and not (name in vague and field in AXES and {"antenna", "ant"} & set(words)):
            return HeadingWords(field, frozenset(extra & set(words)), True, names.index(name), name in vague)
    mentioned = (field for field, word in _MENTIONED.items() if any(map(word.fullmatch, words)))
    return HeadingWords(next(mentioned, ""), frozenset(words))


def heading_words(text: str) -> list[str]:
    """The words of a heading or a note, each in its one spelling. ERPV gives erp, v."""
    text = re.sub(r"(?i)north[ _]american( datum)?( of)?(?=[ _]19)", "NAD", text)
    text = re.sub(r"(?i)clarke[ _]1866|(?<!nad.)1927 datum", "NAD27", text)
    # The W of "ERP w/ beam tilt" is not watts.
    text = re.sub(r"(?i)\bw/(?!e\b|kw\b)(o\b)?", lambda short: " without " if short[1] else " with ", text)
    text = re.sub(
        r"(?i)(NAD|WGS)[ _-]?(?:19)?(27|83|84)", lambda datum: f" {datum[1].lower()}{datum[2]} ", text
    )
    # A prime that stands alone means minutes, or feet after a height.
    text = _DOUBLE_PRIME.sub(" sec ", text)
    text = _PRIME.sub(" ft " if re.search("(?i)haat|msl|height", text) else " min ", text)
    words = (piece for word in header_words(text) for piece in _unglued(word))
    return [_SYNONYMS.get(word, word) for word in words]


def header_score(cells: Sequence[str]) -> int:
    """How many of a station's fields these headings name."""
    worded = (cell for cell in cells[:1000] if len(cell) < 100 and not cell.lstrip("-")[:1].isdigit())
    return len({heading.field for heading in map(read_heading, worded) if heading.is_name})


def is_position(heading: str) -> bool:
    """Whether a column holds a station's coordinates, a part of them, or their datum."""
    meaning = read_heading(heading)
    return meaning.field in (*AXES, "datum") or any(
        meaning.only_qualifies(axis) and meaning.words & {"deg", "min", "sec", "n", "e"} for axis in AXES
    )


def _glue(field: str) -> re.Pattern[str]:
    spellings = [word for word, meaning in _SYNONYMS.items() if meaning in QUALIFIERS[field]]
    qualifier = "|".join(sorted([*QUALIFIERS[field], *spellings, "dd", "dec"], key=len, reverse=True))
    names = [*re.findall(r"\w{3,}", _NAMES[field]), *(["pwr"] if field == "erp" else [])]
    name = "|".join(sorted(names, key=len, reverse=True))
    return re.compile(f"({qualifier})??({qualifier})??({name})({qualifier})?({qualifier}|27|83)?")


_GLUED = [_glue(field) for field in MEASURES]


def _unglued(word: str) -> list[str]:
    for pattern in _GLUED:
        if match := pattern.fullmatch(word):
            return [f"nad{piece}" if piece.isdigit() else piece for piece in match.groups() if piece]
    return [word]
