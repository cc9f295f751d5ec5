"""The spellings of a station's status, service, country, antenna, class and datum that a table may use."""

from __future__ import annotations

import re
from collections.abc import Mapping
from functools import lru_cache

from ....errors import InputError
from ....station import FULL_POWER_TV
from ...text.numerals import quoted, tidy
from ..records import LOW_POWER_TV_CODES, tv_service

# What a spreadsheet or a database writes in a cell that has no value.
ABSENT = frozenset(("", "-", "--", "–", "—", "NULL", "NONE", "N/A", "NA", "NAN", "#N/A"))


def _codes(**spellings: str) -> dict[str, str]:
    return {word: code for code, words in spellings.items() for word in (code, *words.split("|")) if word}


STATUSES = {
    **{code: code for code in ("MOD", "AMD", "USE", "RSV", "ADD", "DEL", "OPER", "SOPER", "PROPN", "PROPM")},
    **dict.fromkeys(("CP MOD", "CPMOD"), "CP MOD"),
    **_codes(
        LIC="LICENSED|LICENSE|LICENCE|LICENCED|LICEN|LICENSED AND SILENT|SILENT|ON AIR|ACTIVE|OPERATING",
        CP="PERMIT|GRANTED CP|CP GRANTED|CP OFF AIR|CONSTRUCTION PERMIT|NCECP|NCECPA",
        APP="APPLICATION|PENDING",
        STA="TEMPORARY",
        VAC="VACANT",
    ),
}
SERVICES = _codes(
    FM="FULL SERVICE|FULL POWER|NCE|NCE FM|EDUCATIONAL|COMMERCIAL|NONCOMMERCIAL|NON COMMERCIAL",
    FX="TRANSLATOR|FM TRANSLATOR",
    FL="LPFM|LOW POWER FM",
    FB="BOOSTER|FM BOOSTER",
    FS="AUXILIARY|AUX",
    FA="ALLOTMENT",
    FR="RULEMAKING|RULEMAKING PROPOSAL",
)
TV_SERVICES = {code: tv_service(code) for code in (FULL_POWER_TV, "DT", "DTV", "DTS", *LOW_POWER_TV_CODES)}
COUNTRIES = _codes(
    US="USA|U S|U S A|UNITED STATES|UNITED STATES OF AMERICA|PR|GU|AS|MP",
    CA="CAN|CANADA|CANADIAN",
    MX="MEX|MEXICO|MÉXICO|MEXICAN",
)
ANTENNAS = _codes(
    DA="Y|YES|T|TRUE|1|X|D|DIR|DRL|DIRECTIONAL",
    ND="N|NO|F|FALSE|0|NDA|NON D|NON DA|OMNI|OMNIDIRECTIONAL|NON DIRECTIONAL|NONDIRECTIONAL",
)
CLASSES = {
    code: code for code in ("A", "A1", "AA", "B", "B1", "C", "C0", "C1", "C2", "C3", "D", "L1", "LP1", "LP")
}
DATUMS = _codes(
    NAD27="NAD 27|NAD27 CONUS|NORTH AMERICAN DATUM 1927|NAD1927|NAD 1927|27|1927|4267|EPSG 4267",
    NAD83="NAD 83|NORTH AMERICAN DATUM 1983|NAD1983|NAD 1983|83|1983|4269|EPSG 4269|NAD83 2011|NAD83 1986",
    WGS84="WGS 84|WGS1984|WGS 1984|84|4326|EPSG 4326",
)


@lru_cache(maxsize=1024)
def spelling(text: str) -> str:
    """A code as the tables above have it: in capitals, with blanks for its punctuation."""
    return " ".join(re.sub(r"[-_.:()]", " ", tidy(text).upper()).split()).removeprefix("CLASS ")


def parse_code(text: str, codes: Mapping[str, str]) -> str:
    """The code that a cell spells. An unknown one raises `InputError`."""
    word = spelling(text)
    if word in codes:
        return codes[word]
    # As in "C.P." and "Full Power FM".
    for plainer in (word.replace(" ", ""), word.removeprefix("FM ").removesuffix(" FM")):
        if plainer in codes:
            return codes[plainer]
    raise InputError(f"{quoted(text)} is not one of {', '.join(dict.fromkeys(codes.values()))}.")


def parse_country(text: str) -> str:
    """A country's two-letter code."""
    word = spelling(text)
    if word not in COUNTRIES and not (len(word) == 2 and word.isalpha()):
        raise InputError(f"{quoted(text)} is not US, CA, MX or another two-letter country code.")
    return COUNTRIES.get(word, word)
