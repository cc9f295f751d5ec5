"""What a title, a footnote or a remark in a station table says about its numbers.

A plain statement, such as "Heights in feet" or "Datum: NAD27", is understood. A clause that brings up a unit, a
datum or a country in any other way is kept as a doubt, for the reader to refuse if the columns leave it open.
"""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

from .headings import HEIGHTS, heading_words

_CLAUSE_END = re.compile(r"[;,\n]|\.(?!\d)| - ")
# "(ERP in watts)" stands by itself, but the "(ft)" of "Tower height (ft)" does not.
_PARENTHESIS = re.compile(
    r"[(\[]([^()\[\]]*(?:nad|wgs|erp|power|haat|amsl|heights)[^()\[\]]*)[)\]]", re.IGNORECASE
)
_STATEMENTS = {
    **dict.fromkeys(("ft", "feet", "imperial"), (HEIGHTS, "ft")),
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
    height heights antenna powers station stations fm list only service status country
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
        "erp": r"\b(erp|power)\b.*\b(db|decibels|mw|(mega|milli)watts|tpo|transmitter output)\b",
        "vertical": r"(?=.*\d ?(kw|w|watts)\b).*\b(v|vert|vertical|v-?pol)\b",
        "rotation": r"\b(rotat|orient|skew)\w*\D{0,20}[1-9]|[1-9]\d* ?(°|deg\w*) rotat",
        "position": r"d\.m|mmss|\bdms\b|\bdeg\w*\W+(and )?min",
    }.items()
}
_WORTH_READING = re.compile(
    r"nad|wgs|1927|f(ee)?t|watt|kw|\d ?w\b|db[kw]|met[er]|imperial|rotat|orient|skew", re.IGNORECASE
)


@dataclass(frozen=True)
class Remark:
    """What a note says. `stated` gives a unit or a datum by field, and `doubts` the words that unsettle a subject."""

    stated: Mapping[str, str]
    doubts: Mapping[str, str]


def may_state_something(text: str) -> bool:
    """A quick test that spares most cells from `read_remark`."""
    return _WORTH_READING.search(text) is not None


@lru_cache(maxsize=4096)
def read_remark(text: str) -> Remark:
    """The units and the datum that a note states, and the fields that it puts in doubt."""
    stated: dict[str, str] = {}
    doubts = {subject: text for subject, words in _UNSETTLING.items() if words.search(text[:500])}
    for clause in _CLAUSE_END.split(_PARENTHESIS.sub(r";\1;", text[:500])):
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
                    doubts[field] = clause.strip()
        if _COUNTRY.search(clause):
            doubts["country"] = clause.strip()
        for field, kinds in _KINDS.items():
            if strange and all(re.fullmatch(kinds, word) for word in strange):
                doubts[field] = clause.strip()
    return Remark(stated, doubts)
