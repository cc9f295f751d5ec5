"""Station data as it was read, a part for each file, and how the parts become one set of records."""

from __future__ import annotations

import datetime
from collections.abc import Sequence
from dataclasses import replace
from typing import Union

from ...station import AUTHORIZED_STATUSES
from ...station_set import Source, SourceKind, StationSet
from .contour_file import ContourFile
from .contour_join import join_contours
from .lms.merge import merge_lms

Contents = Union[StationSet, ContourFile]
_QUERIES = {SourceKind.FM_QUERY, SourceKind.TV_QUERY}


def sources_of(part: Contents) -> tuple[Source, ...]:
    """A part has one source, unless it was put together before it was stored."""
    return (part.source,) if isinstance(part, ContourFile) else part.sources


def origins_of(part: Contents) -> set[SourceKind]:
    """The kinds of file that a part was read from."""
    return {source.origin for source in sources_of(part)}


def assemble(parts: Sequence[Contents]) -> StationSet:
    """All the records, with LMS and FM Query merged, and each record's published contour joined to it."""
    records = _merged([part for part in parts if isinstance(part, StationSet)])
    files = [part for part in parts if isinstance(part, ContourFile)]
    # A record keeps the first contour that it is given.
    for file in sorted(files, key=lambda file: file.source.date or datetime.date.max, reverse=True):
        stations, source = join_contours(records.stations, file)
        records = StationSet(tuple(stations), (*records.sources, source), records.bad_rows)
    return records


def _merged(sets: list[StationSet]) -> StationSet:
    everything = StationSet.merged(sets)
    lms = [each for each in sets if origins_of(each) == {SourceKind.LMS}]
    queries = [each for each in sets if each.stations and origins_of(each) <= _QUERIES]
    if not lms or not queries:
        return everything
    stations, notes = merge_lms(StationSet.merged(lms).stations, StationSet.merged(queries).stations)
    others = StationSet.merged([each for each in sets if each not in (*lms, *queries)])
    noted = lms[0].sources[0]
    sources = (replace(s, notes=(*s.notes, *notes)) if s is noted else s for s in everything.sources)
    # A station that LMS has lost is not missing if FM Query has it.
    held = {
        (s.facility_id, s.channel)
        for each in queries
        for s in each.stations
        if s.status in AUTHORIZED_STATUSES
    }
    found = {
        row
        for each in lms
        for row in each.bad_rows
        if row.facility_id and (row.facility_id, row.channel) in held
    }
    bad_rows = tuple(row for row in everything.bad_rows if row not in found)
    return StationSet((*stations, *others.stations), tuple(sources), bad_rows)
