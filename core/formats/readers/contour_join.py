"""Gives each record the FCC's published contour of that same filing.

A wrong contour could hide an overlap, so a record is matched only by its IDs, and gets none where they leave doubt.
Whether the contour then fits the record's power and height is for the study to judge.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import replace

from ...base.wording import counted
from ...geography.geodesy import fcc_distance_km
from ...published import PublishedContour
from ...station import Station
from ...station_set import Source, file_key
from .contour_file import ContourFile, ListedContour

# Enough for a site left in NAD27, which is up to 0.5 km away in Hawaii.
_SAME_SITE_KM = 0.6


def join_contours(stations: Sequence[Station], file: ContourFile) -> tuple[list[Station], Source]:
    """The records with their contours, and the file's source with a note of how many were joined."""
    index = _Index(file.contours)
    joined, count = [], 0
    for station in stations:
        contour = None if station.is_tv or station.published else index.contour_of(station)
        joined.append(replace(station, published=contour) if contour else station)
        count += contour is not None
    notes = [f"{counted(count, 'record')} took a published contour from {file.source.name}."]
    if not any(s.application_id or s.lms_application_id for s in stations) and not count:
        notes.append("The records carry no application IDs to join by: import FM Query or LMS again.")
    return joined, replace(file.source, notes=(*file.source.notes, *notes))


class _Index:
    def __init__(self, contours: Sequence[ListedContour]) -> None:
        self._by_lms_id: dict[Hashable, list[ListedContour]] = defaultdict(list)
        self._by_number: dict[Hashable, list[ListedContour]] = defaultdict(list)
        for listed in contours:
            if listed.lms_application_id:
                self._by_lms_id[listed.lms_application_id].append(listed)
            for number in filter(None, (listed.application_id, file_key(listed.file_number))):
                self._by_number[listed.service, number].append(listed)

    def contour_of(self, station: Station) -> PublishedContour | None:
        if found := self._by_lms_id.get(station.lms_application_id.lower()):
            return _only(found) or _only([listed for listed in found if _is_at(listed, station)])
        number = station.application_id or file_key(station.file_number)
        found = self._by_number.get((station.service, number), [])
        if station.lms_application_id:
            found = [listed for listed in found if not listed.lms_application_id]
        # Since LMS the application ID is a cut-down file number that stations share, so the site must agree too.
        has_true_ids = not station.lms_application_id and not any(each.lms_application_id for each in found)
        return (_only(found) if has_true_ids else None) or _only(
            [each for each in found if _is_at(each, station)]
        )


def _only(found: Sequence[ListedContour]) -> PublishedContour | None:
    distinct = {listed.contour for listed in found}
    return distinct.pop() if len(distinct) == 1 else None


def _is_at(listed: ListedContour, station: Station) -> bool:
    apart_km = fcc_distance_km(listed.contour.lat, listed.contour.lon, station.lat, station.lon)
    return bool(apart_km <= _SAME_SITE_KM)
