"""Stations from the LMS public database."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from ....base.channels import TV_CHANNEL
from ....errors import FileError, InputError
from ....geography.gazetteer import locate
from ....progress import Progress
from ....station import ALLOTMENT_SERVICES, FM_SERVICES, TEMPORARY
from ....station_set import BadRow, SourceKind, StationSet
from ...text.data_date import date_in_name, newest_date
from ...text.numerals import quoted
from ..records import Records, check_channel, facility_id, tv_service
from . import engineering, filings
from .engineering import Transmitter, read_transmitters
from .filings import FacilityRow, Filing, Register
from .tables import Tables

_STATIONS = ("FM", "FX", "FL", "FB")
_COUNTRIES = {"": "US", "USA": "US", "CAN": "CA", "MEX": "MX"}
# Among this many, a column that is never filled has changed its meaning. A third of all records are directional.
_TELLING_COUNT, _TELLING_ANTENNAS = 3, 50


def read_lms(paths: Sequence[Path], progress: Progress) -> tuple[StationSet, Counter[str]]:
    """The records in force, and a count of the other filings by reason."""
    given = paths[0].absolute() if len(paths) == 1 else paths[0].absolute().parent
    tables = Tables(paths, given.name, progress.part(0, 0.95))
    for table, columns in {**filings.COLUMNS, **engineering.COLUMNS}.items():
        if table in tables:
            tables.check_columns(table, columns.split())
    skipped: Counter[str] = Counter()
    register = Register(tables, skipped)
    for filing_id, transmitters in read_transmitters(tables, register.filings).items():
        register.filings[filing_id].transmitters = transmitters
    _check_joins(list(register.filings.values()))
    records = Records("FCC LMS")
    current = register.current()
    for group in current.values():
        progress.check()
        for filing in group:
            _add(filing, group, records, skipped)
    for key, facility in register.facilities.items():
        _check_has_record(key, facility, current.get(key, []), records)
    for line in register.damaged_lines:
        records.bad_rows.append(
            BadRow("LMS license_filing_version", line, "The record's fields are out of place.")
        )
    skipped.update({f"damaged record in {table}": count for table, count in tables.damaged.items()})
    date = newest_date([register.updated.replace("-", "")]) or date_in_name(given.name)
    return records.station_set(date, paths=paths, origin=SourceKind.LMS), +skipped


def _check_joins(found: list[Filing]) -> None:
    """Stops where a column is there but no longer holds what it did, which would leave a hollow result."""
    if not found:
        raise FileError(
            "No FM or TV channel 6 filing is in force by the LMS table license_filing_version: see its columns "
            "service_code, current_status_code, purpose_code and active_ind."
        )
    sites = [site for filing in found for site in filing.transmitters]
    real = [site for f in found if f.service not in ALLOTMENT_SERVICES for site in f.transmitters]
    directional = [site for site in sites if site.directional]
    channels = [filing.party.get("afac_channel") for filing in found]
    checks: list[tuple[list[Any], int, str, str]] = [
        ([f.version.service for f in found], 1, "license_filing_version", "service_code"),
        ([f.party for f in found], 1, "application_facility", "afac_application_id"),
        (channels, _TELLING_COUNT, "application_facility", "afac_channel"),
        ([f.transmitters for f in found], 1, "app_location", "aloc_aapp_application_id"),
        ([f.file_number for f in found if not f.is_foreign], _TELLING_COUNT, "application", "aapp_file_num"),
        ([s.rcamsl_m or s.haat_m for s in real], _TELLING_COUNT, "app_antenna", "aant_horiz_rc_amsl"),
        ([s.erp_kw for s in real], _TELLING_COUNT, "app_antenna_frequency", "aafq_horiz_erp_kw"),
        ([s.directional for s in real], _TELLING_ANTENNAS, "app_antenna", "aant_antenna_type_code"),
        ([s.pattern for s in directional], _TELLING_COUNT, "app_antenna_field_value", "aafv_field_value"),
    ]
    for values, least, table, column in checks:
        if len(values) >= least and not any(values):
            raise FileError(
                f"The LMS table {table} gives no usable {column} for any of {len(values):,} FM records. "
                "The table may be of another day, or the FCC may have changed it."
            )


def _add(filing: Filing, siblings: list[Filing], records: Records, skipped: Counter[str]) -> None:
    for transmitter in filing.transmitters or [Transmitter(0, fault="app_location has no site for it.")]:
        values: dict[str, Any] = {"call": (filing.facility.call or filing.call or "NEW").upper()}
        try:
            _fill(values, filing, transmitter)
            records.add(values)
        except InputError as error:
            if filing.service == "FS" or filing.status == TEMPORARY:
                skipped["unreadable, but of a kind that is not protected"] += 1
                continue
            lat, lon = transmitter.position or _whereabouts(filing.facility, [filing, *siblings])
            row = BadRow(
                source="LMS license_filing_version",
                line=filing.version.line,
                reason=f"{values['call']} {filing.file_number}".strip() + f": {error}",
                channel=values.get("channel"),
                lat=lat,
                lon=lon,
                service=filing.service if filing.service in FM_SERVICES else "",
            )
            records.bad_rows.append(row)


def _fill(values: dict[str, Any], filing: Filing, transmitter: Transmitter) -> None:
    values["channel"] = _channel(filing.channel)
    if not filing.party:
        raise InputError("application_facility has no readable record for it.")
    if transmitter.fault or transmitter.position is None:
        raise InputError(transmitter.fault)
    if not filing.status:
        codes = f"{filing.version.state}/{filing.version.authority}"
        raise InputError(f"The current_status_code and auth_type_code {quoted(codes)} are not known.")
    party, is_fm = filing.party, filing.service in FM_SERVICES
    country = party["country_code"].upper()
    values["lat"], values["lon"] = transmitter.position
    values.update(
        erp_kw=transmitter.erp_kw,
        horizontal_erp_kw=transmitter.horizontal_erp_kw,
        vertical_erp_kw=transmitter.vertical_erp_kw,
        rcamsl_m=transmitter.rcamsl_m,
        haat_m=transmitter.haat_m,
        station_class=party["station_class_code"].upper() if is_fm else "",
        service=filing.service if is_fm else tv_service(filing.service),
        status=filing.status,
        country=_COUNTRIES.get(country, country),
        city=party["afac_community_city"] or filing.facility.city,
        state=(party["afac_community_state_code"] or filing.facility.state).upper(),
        facility_id=facility_id(float(filing.facility_id or 0)),
        file_number=filing.file_number,
        lms_application_id=filing.id.lower(),
        licensee=party["licensee_name"],
        directional=transmitter.directional,
        pattern=transmitter.pattern,
        rotation_deg=transmitter.rotation_deg,
    )


def _channel(text: str) -> int:
    try:
        return check_channel(float(text))
    except ValueError:
        raise InputError(f"The channel is {quoted(text) if text else 'missing'}.") from None


def _check_has_record(key: str, facility: FacilityRow, current: list[Filing], records: Records) -> None:
    """A station whose license or permit was not found must not vanish from the studies around it."""
    is_tv_6 = facility.channel == str(TV_CHANNEL) and facility.service not in FM_SERVICES
    if not (facility.is_licensed or facility.is_permitted) or not (
        facility.fm_service in _STATIONS or is_tv_6
    ):
        return
    own = [f for f in current if f.service not in (*ALLOTMENT_SERVICES, "FS") and f.status != TEMPORARY]
    if any(f.is_license or f.is_foreign or (facility.is_permitted and f.is_granted) for f in own):
        return
    try:
        channel = _channel(facility.channel)
    except InputError:
        channel = None
    holds, kind = ("is licensed", "license") if facility.is_licensed else ("holds a permit", "permit")
    reason = f"{facility.call or 'A station'} {holds}, but no {kind} with a site was found for it."
    lat, lon = _whereabouts(facility, current)
    row = BadRow(
        "LMS facility", facility.line, reason, channel=channel, lat=lat, lon=lon, service=facility.fm_service
    )
    records.bad_rows.append(replace(row, facility_id=int(key) if key.isdecimal() and len(key) < 10 else None))


def _whereabouts(facility: FacilityRow, related: list[Filing]) -> tuple[float, float] | tuple[None, None]:
    """Roughly where a station is, so that its unread record troubles only the studies in its region."""
    for filing in related:
        for transmitter in filing.transmitters:
            if transmitter.position:
                return transmitter.position
    named = [
        (f.party["afac_community_city"], f.party["afac_community_state_code"]) for f in related if f.party
    ]
    towns = (locate(city, state) for city, state in (*named, (facility.city, facility.state)))
    return next(((town.lat, town.lon) for town in towns if town), (None, None))
