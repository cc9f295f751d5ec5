"""Merges LMS with FM Query and TV Query, which list the same filings.

A filing that both have becomes one record: FM Query's, with the pattern from LMS. Where their figures differ, the
record takes the reading that protects it more. Two that differ in site or channel are both kept.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace

from ....base.wording import counted, listed, power_text
from ....geography.geodesy import fcc_distance_km
from ....station import AUTHORIZED_STATUSES, LICENSED, PENDING, TEMPORARY, Station
from ....station_set import file_key
from ..records import larger

# Less than these is rounding, or the shift from NAD27.
_SAME_SITE_KM = 0.1
_SAME_SITE_DEG = 0.0005
_SAME_HEIGHT_M = 1.0
_SAME_ERP_SHARE = 0.01
_SHOWN = 10


def merge_lms(lms: Sequence[Station], query: Sequence[Station]) -> tuple[list[Station], list[str]]:
    """The records of both without doubles, and sentences on how the two differ."""
    index: dict[Hashable, list[Station]] = defaultdict(list)
    for station in lms:
        for key in (*_filing_keys(station), _facility_key(station)):
            index[key].append(station)
    merged, only_query, differences, matched = [], [], [], set()
    for station in query:
        twin = _twin(station, index)
        if twin is None:
            only_query.append(station)
        elif found := list(_differences(twin, station)):
            differences.append(f"{station.name} {station.file_number}".strip() + f": {'; '.join(found)}.")
        if twin is not None and _is_in_place(twin, station):
            matched.add(id(twin))
            station = _combined(twin, station)
        merged.append(station)
    only_lms = [station for station in lms if id(station) not in matched]
    return [*merged, *only_lms], list(_notes(len(matched), only_lms, only_query, differences))


def _filing_keys(station: Station) -> list[Hashable]:
    numbers = (station.lms_application_id.lower(), file_key(station.file_number))
    return [(station.facility_id, station.service, number) for number in numbers if number]


def _facility_key(station: Station) -> Hashable:
    return station.country, station.service, station.facility_id, station.channel, station.status == LICENSED


def _twin(station: Station, index: dict[Hashable, list[Station]]) -> Station | None:
    """The same filing in LMS, or else a record of the same facility that says just the same."""
    for key in _filing_keys(station):
        if key in index:
            return min(
                index[key],
                key=lambda twin: (not _is_in_place(twin, station), len([*_differences(twin, station)])),
            )
    alike = (twin for twin in index.get(_facility_key(station), ()) if not any(_differences(twin, station)))
    # A later filing can change nothing but the pattern, so another filing's pattern is never taken.
    return next(
        (twin for twin in alike if not (twin.pattern and twin.file_number and station.file_number)), None
    )


def _apart_km(lms: Station, query: Station) -> float:
    if abs(lms.lat - query.lat) + abs(lms.lon - query.lon) < _SAME_SITE_DEG:
        return 0.0  # the usual case, and much quicker
    return float(fcc_distance_km(lms.lat, lms.lon, query.lat, query.lon))


def _is_in_place(lms: Station, query: Station) -> bool:
    return lms.channel == query.channel and _apart_km(lms, query) <= _SAME_SITE_KM


def _erps_differ(lms: Station, query: Station) -> bool:
    return bool(lms.erp_kw and query.erp_kw and abs(lms.erp_kw / query.erp_kw - 1) > _SAME_ERP_SHARE)


def _heights_differ(lms_m: float | None, query_m: float | None) -> bool:
    return lms_m is not None and query_m is not None and abs(lms_m - query_m) > _SAME_HEIGHT_M


def _differences(lms: Station, query: Station) -> Iterator[str]:
    def both(what: str, in_lms: object, in_query: object) -> str:
        return f"{what} {in_lms} in LMS, {in_query} in FM Query"

    if lms.channel != query.channel:
        yield both("channel", lms.channel, query.channel)
    if (apart_km := _apart_km(lms, query)) > _SAME_SITE_KM:
        yield f"sites {apart_km:.1f} km apart"
    if _erps_differ(lms, query):
        yield both("ERP", power_text(lms.erp_kw or 0), power_text(query.erp_kw or 0))
    for what, *heights_m in (("RCAMSL", lms.rcamsl_m, query.rcamsl_m), ("HAAT", lms.haat_m, query.haat_m)):
        if _heights_differ(*heights_m):
            yield both(what, *(f"{height_m:g} m" for height_m in heights_m))
    if lms.station_class and query.station_class and lms.station_class != query.station_class:
        yield both("class", lms.station_class, query.station_class)
    if lms.directional != query.directional:
        yield both("antenna", *("directional" if s.directional else "non-directional" for s in (lms, query)))
    if lms.country == "US" and (lms.status in AUTHORIZED_STATUSES) != (query.status in AUTHORIZED_STATUSES):
        yield both("status", lms.status, query.status)


def _combined(lms: Station, query: Station) -> Station:
    def height_m(lms_m: float | None, query_m: float | None) -> float | None:
        return larger(lms_m, query_m) if query_m is None or _heights_differ(lms_m, query_m) else query_m

    # A pending filing is protected, but authorizes nothing.
    is_in_doubt = lms.status == PENDING or (query.status == TEMPORARY and lms.status != TEMPORARY)
    antenna = lms if query.directional and lms.pattern else query
    return replace(
        query,
        erp_kw=larger(lms.erp_kw, query.erp_kw) if _erps_differ(lms, query) else query.erp_kw or lms.erp_kw,
        rcamsl_m=height_m(lms.rcamsl_m, query.rcamsl_m),
        haat_m=height_m(lms.haat_m, query.haat_m),
        station_class=query.station_class or lms.station_class,
        status=PENDING if is_in_doubt else query.status,
        pattern=antenna.pattern,
        rotation_deg=antenna.rotation_deg,
        lms_application_id=query.lms_application_id or lms.lms_application_id,
    )


def _notes(
    shared: int, only_lms: list[Station], only_query: list[Station], differences: list[str]
) -> Iterator[str]:
    yield f"LMS and FM Query have {counted(shared, 'record')} in common, each kept once."
    for name, records in (("LMS", only_lms), ("FM Query", only_query)):
        if records:
            names = dict.fromkeys(s.name for s in sorted(records, key=lambda s: s.service != "FM"))
            yield f"Kept from {name} alone: {counted(len(records), 'record')} ({listed(list(names), _SHOWN)})."
    if differences:
        yield (
            f"LMS and FM Query differ on {counted(len(differences), 'record')}. The greater ERP and height are used, "
            "and where the site or channel differs, both records."
        )
        yield from differences[:_SHOWN]
    if differences[_SHOWN:]:
        yield f"The other {len(differences) - _SHOWN:,} are not listed."
