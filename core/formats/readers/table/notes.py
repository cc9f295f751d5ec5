"""What a title, a footnote or a remark in a station table says about its numbers.

A plain statement, such as "Heights in feet" or "Datum: NAD27", is understood. A clause that brings up a unit, a
datum or a country in any other way is kept as a doubt, for the reader to refuse if the columns leave it open.
"""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

from ...text.typed import POWER_UNITS
from ..patterns.notes import peak_bearing_in, rotation_in
from .headings import HEIGHTS, heading_words

# Each subject that a note can put in doubt, with what would settle it.
REMEDIES = {
    "erp": 'put the unit in the heading, as in "ERP (W)"',
    **dict.fromkeys(HEIGHTS, 'put the unit in each height\'s heading, as in "HAAT (ft)"'),
    **{name: f"add a {name} column" for name in ("datum", "country", "service", "status", "rotation")},
    "vertical": "add a column for the vertical ERP",
    "radiation": "give the greatest ERP that each antenna radiates",
    "reference": "give each antenna's height above sea level or average terrain",
    "position": "write the coordinates as 37.24 or as 37 14 24",
}
_CLAUSE_END = re.compile(r"[;,\n]|\.(?!\d)| - ")
_FORT = re.compile(r"\bFt\.? (?=[A-Z][a-z])")
# "(ERP in watts)" stands by itself, but the "(ft)" of "Tower height (ft)" does not.
_PARENTHESIS = re.compile(
    r"[(\[]([^()\[\]]*(?:nad|wgs|erp|power|haat|amsl|heights)[^()\[\]]*)[)\]]", re.IGNORECASE
)
_STATEMENTS = {
    **dict.fromkeys(("ft", "feet", "imperial", "customary"), (HEIGHTS, "ft")),
    **dict.fromkeys(("meters", "metres", "metric"), (HEIGHTS, "m")),
    **dict.fromkeys(("kw", "kilowatts"), (("erp",), "kw")),
    "watts": (("erp",), "w"),
    **{unit: (("erp",), unit) for unit in ("dbk", "dbw")},
    **{datum: (("datum",), datum.upper()) for datum in ("nad27", "nad83", "wgs84")},
}
_DEFAULTS = ("m", "kw", "NAD83", "WGS84")
_SUBJECTS = {"erp": "erp", "power": "erp", "haat": "haat", "rcamsl": "rcamsl", "amsl": "rcamsl"}
_PLAIN_WORDS = """
    all are is in on the of and note notes given shown listed expressed use uses value values unit datum h
    coordinates coordinate coords position positions site sites lat lon long latitude longitude latitudes longitudes
    height heights antenna powers station stations fm list only service status country us
"""
_COUNTRY = re.compile(r"(?<!new )\b(canad(a|ian)|m[eé]xic(o|an))\b(?!.*\bborder)", re.IGNORECASE)
_KINDS = {
    "service": r"translators?|boosters?|lpfms?|allotments?|auxiliaries|fx|fl|fb",
    "status": r"applications?|permits?|construction|pending|cps?|app|sta",
}
# Ways to unsettle a subject that no plain statement covers.
_UNSETTLING = {
    subject: re.compile(pattern, re.IGNORECASE)
    for subject, pattern in {
        "erp": r"\b(erp|power)\b.*\b(db|decibels|mw|(mega|milli)watts|thousands|hundreds)\b"
        r"|\b(erp|power) ?[x×*] ?10|multipl.*\b(erp|power)\b|^\W*mw\W*$",
        # The figure is not the greatest that the antenna radiates.
        "radiation": r"^\W*(tpo|transmitter output)\W*$|\breduced power"
        r"|^(?!.*\b(larger|greater|max))(?=.*\b(erp|power)\b)"
        r".*\b((is|are|as|=) (the )?(tpo|transmitter)|per bay"
        r"|(h|horizontal|h-?pol) only|at the horizon|(?<=erp )toward)\b",
        # The height is not the antenna's, or is counted from another level.
        "reference": r"(^|\b(?<!tower )(heights?|rcamsl|amsl|haat) (is|are|=|in) (\w+ )?)\W*"
        r"(agl|above ground|(ground|site) (elevation|level))\W*($|;)",
        "vertical": r"(?=.*\d ?(kw|w|watts)\b).*\b(v|vert|vertical|v-?pol)\b",
        **dict.fromkeys(HEIGHTS, r"\benglish units|\bnot metric"),
        "position": r"d\.m|mmss|\bdms\b|\bdeg\w*\W+(and )?min",
    }.items()
}
_WORTH_READING = re.compile(
    r"nad|wgs|1927|1866|f(ee)?t|watt|kw|\d ?w\b|db[kw]|met[er]|imperial|rotat|orient|skew|aim|point|lobe|facing"
    r"|erp|tpo|agl|ground|mmss|dms|^mw$",
    re.IGNORECASE,
)
_POWER_FIGURE = re.compile(
    r"(?<![\d.,/-])(?P<figure>\d[\d,]*\.?\d*) ?(?P<unit>kw|watts|w)\b(?! ?(transmitter|tx|tpo|generator|amp|rated))"
    r"|\berp\b[^\d;,]{0,12}(?P<bare>\d{1,3}(?:\.\d+)?)(?![\d.,/%-]| ?[a-z])",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Remark:
    """What a note says. `stated` gives a unit or a datum by field, and `doubts` are keys of `REMEDIES`."""

    stated: Mapping[str, str]
    doubts: tuple[str, ...]


def may_state_something(text: str) -> bool:
    """A quick test that spares most cells from `read_remark`."""
    return _WORTH_READING.search(text) is not None


@lru_cache(maxsize=4096)
def greatest_power_kw(text: str) -> float:
    """The greatest ERP that a remark gives a figure for, or 0."""
    if re.search(r"(?i)\b(was|former\w*|previous\w*|down from|tpo)\b", text):
        return 0.0
    return max(
        (
            float((match["figure"] or match["bare"]).replace(",", ""))
            * POWER_UNITS[(match["unit"] or "kw").lower()]
            for match in _POWER_FIGURE.finditer(text[:500])
        ),
        default=0.0,
    )


@lru_cache(maxsize=4096)
def read_remark(text: str) -> Remark:
    """The units and the datum that a note states, and the fields that it puts in doubt."""
    stated: dict[str, str] = {}
    doubts = [subject for subject, words in _UNSETTLING.items() if words.search(text[:500])]
    if rotation_in(text[:500]) or peak_bearing_in(text[:500]):
        doubts.append("rotation")
    for clause in _CLAUSE_END.split(_PARENTHESIS.sub(r";\1;", _FORT.sub("Fort ", text[:500]))):
        # A unit after a number, as in "a 300 ft tower", belongs to that number.
        words = heading_words(re.sub(r"(?i)\d[ -]*(f(ee)?t|watts|kw|met(er|re)s)\b", "0", clause))
        words = ["watts" if pair == ("in", "w") else pair[1] for pair in zip(["", *words], words)]
        strange = set(words) - {*_STATEMENTS, *_SUBJECTS, *_PLAIN_WORDS.split()}
        named = {_SUBJECTS[word] for word in words if word in _SUBJECTS}
        for fields, value in (_STATEMENTS[word] for word in words if word in _STATEMENTS):
            for field in named.intersection(fields) or fields:
                if strange and value in _DEFAULTS:
                    continue
                if strange or stated.setdefault(field, value) != value:
                    doubts.append(field)
        if _COUNTRY.search(clause):
            doubts.append("country")
        for field, kinds in _KINDS.items():
            if strange and all(re.fullmatch(kinds, word) for word in strange):
                doubts.append(field)
    return Remark(stated, tuple(doubts))
