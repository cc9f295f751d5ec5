"""Who holds or asks for what in LMS, and which of those filings are still in force."""

from __future__ import annotations

import datetime
import sys
from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

from ....base.channels import FIRST_CHANNEL, LAST_CHANNEL, TV_CHANNEL
from ....station import ALLOTMENT_SERVICES, FM_SERVICES, LICENSED, PENDING, TEMPORARY
from .engineering import Transmitter, filings_with_a_site
from .tables import Tables

COLUMNS = {
    "facility": "facility_id callsign facility_status service_code channel community_served_city "
    "community_served_state license_filing_id latest_filing_version_id active_ind",
    "license_filing_version": "filing_version_id license_filing_id active_ind auth_type_code current_status_code "
    "purpose_code original_purpose_code service_code status_date ref_filing_version_id last_update_ts",
    "application_facility": "afac_application_id afac_facility_id afac_channel station_class_code country_code "
    "afac_community_city afac_community_state_code licensee_name active_ind",
    "application": "aapp_application_id aapp_callsign aapp_file_num",
}
_EXPIRY = "aapp_expiration_date"
# A filing for one of these must have a site. One for any other purpose is kept if it has one.
_ENGINEERING_PURPOSES = ("CP", "NCECP", "NCECPA", "L2C", "MOD", "RUL", "STA")
# LMS writes 1753-01-01 for no date.
_FIRST_REAL_DAY = "1900-01-01"
_FM_CHANNELS = frozenset(map(str, range(FIRST_CHANNEL, LAST_CHANNEL + 1)))
_CHANNELS = _FM_CHANNELS | {str(TV_CHANNEL)}
_GRANTED = "GRA"
_PENDING = ("PEN", "SUB", "REC", "REV")
_CLOSED = ("SAV", "DIS", "WIT", "DEN", "RET", "CAN")
_VOID = "FVOID"
_CANCELED = (_VOID, "LICAN", "PRCAN")
# A permit not yet on the air. It is a code of CDBS that no LMS sample confirms, and it can only add a bad row.
_PERMITTED = "CPOFF"


class FacilityRow(NamedTuple):
    """A row of the facility table. `filing_id` and `version_id` name its license."""

    line: int
    call: str = ""
    status: str = ""
    service: str = ""
    channel: str = ""
    city: str = ""
    state: str = ""
    filing_id: str = ""
    version_id: str = ""

    @property
    def is_licensed(self) -> bool:
        """Whether LMS lists the facility as licensed."""
        return _is_licensed(self.status)

    @property
    def fm_service(self) -> str:
        """A key of `FM_SERVICES`, or "". On an FM channel, a code that we do not know gets the most protection."""
        if self.service in FM_SERVICES:
            return self.service
        return "FM" if self.channel in _FM_CHANNELS else ""

    @property
    def is_permitted(self) -> bool:
        """Whether LMS lists the facility as holding only a permit."""
        return self.status == _PERMITTED


class Version(NamedTuple):
    """A row of license_filing_version. `purpose` is that of the original where this one amends it."""

    line: int
    filing_id: str
    service: str
    authority: str
    state: str
    purpose: str
    is_active: bool
    date: str
    refers_to: str


@dataclass(eq=False)
class Filing:
    """A version with its application_facility row (`party`), which is empty where there is none."""

    id: str
    version: Version
    party: dict[str, str] = field(default_factory=dict)
    facility_id: str = ""
    facility: FacilityRow = FacilityRow(0)  # noqa: RUF009
    call: str = ""
    file_number: str = ""
    expiry: str = ""
    transmitters: list[Transmitter] = field(default_factory=list)

    @property
    def is_granted(self) -> bool:
        """Whether the FCC has granted the filing."""
        return self.version.state == _GRANTED

    @property
    def is_license(self) -> bool:
        """Whether it is a granted license, and not a temporary authority."""
        return self.is_granted and self.version.authority == "L" and self.version.purpose != "STA"

    @property
    def has_power(self) -> bool:
        """Whether any of its transmitters has an ERP."""
        return any(transmitter.erp_kw for transmitter in self.transmitters)

    @property
    def is_foreign(self) -> bool:
        """Whether it names a country other than the United States."""
        return self.party.get("country_code", "").upper() not in ("", "US", "USA")

    @property
    def channel(self) -> str:
        """The filing's own channel, or else its facility's."""
        return _channel_code(self.party.get("afac_channel", "")) or self.facility.channel

    @property
    def service(self) -> str:
        """A key of `FM_SERVICES`, or LMS's code for a TV service."""
        # A rulemaking filed under FM reserves a channel, and has no antenna.
        if self.version.service == "FM" and self.version.purpose == "RUL":
            return "FA" if self.is_granted else "FR"
        if self.version.service not in FM_SERVICES and self.channel in _FM_CHANNELS:
            # A code that we do not know gets its facility's protection, or else the most.
            return self.facility.fm_service or "FM"
        return self.version.service

    @property
    def status(self) -> str:
        """FM Query's code, or "" where LMS's codes are not known."""
        version = self.version
        if version.authority == "S" or version.purpose == "STA":
            return TEMPORARY
        if self.is_granted and self.service in ALLOTMENT_SERVICES:
            return "USE" if self.facility.is_licensed else "VAC"
        if self.is_license:
            return LICENSED
        if self.is_granted and version.authority == "C":
            return "CP MOD" if version.purpose == "MOD" else "CP"
        if version.state in _PENDING:
            return PENDING
        if self.is_foreign:
            return "-"
        # A grant of a kind that we do not know is protected, but authorizes nothing.
        return PENDING if self.is_granted else ""


class Register:
    """The FM and channel 6 filings that may be in force. `skipped` counts the rest by reason."""

    def __init__(self, tables: Tables, skipped: Counter[str]) -> None:
        self._tables, self._skipped = tables, skipped
        self.updated = ""
        self.damaged_lines: list[int] = []
        self.facilities = self._read_facilities()
        self.filings = self._read_parties(self._read_versions())
        columns = [*COLUMNS["application"].split(), _EXPIRY]
        for _, row in tables.records("application", columns, self.filings):
            filing = self.filings[row["aapp_application_id"]]
            filing.call, filing.file_number = row["aapp_callsign"], row["aapp_file_num"]
            filing.expiry = _day(row[_EXPIRY])

    def current(self) -> dict[str, list[Filing]]:
        """By facility, once their transmitters are read. In doubt a filing stays, so that it is protected."""
        groups: dict[tuple[str, str], list[Filing]] = {}
        for filing in self.filings.values():
            groups.setdefault((filing.facility_id or filing.id, filing.service), []).append(filing)
        current: dict[str, list[Filing]] = {}
        for (facility_id, _), filings in groups.items():
            licenses = _licenses_in_force(filings)
            for filing in filings:
                if reason := self._why_ended(filing, filings, licenses):
                    self._skipped[reason] += 1
                else:
                    current.setdefault(facility_id, []).append(filing)
        return current

    def _why_ended(self, filing: Filing, filings: list[Filing], licenses: list[Filing]) -> str:
        version, expired = filing.version, bool(filing.expiry) and filing.expiry < self.updated
        ended_grant = (
            filing.is_granted
            and filing.service not in ALLOTMENT_SERVICES
            and filing.facility.status in _CANCELED
        )
        if filing.facility.status == _VOID or ended_grant:
            return "facility void or canceled"
        if filing in licenses:
            return ""
        if not version.is_active:
            return "archived"
        # Newly built facilities whose site is lost are a fault to report, which an older license must not hide.
        is_newest = bool(licenses) and all(license.version.date < version.date for license in licenses)
        if filing.is_license and version.purpose == "L2C" and is_newest:
            return ""
        if not filing.transmitters and (filing.is_license or version.purpose not in _ENGINEERING_PURPOSES):
            return "no engineering in the filing"
        if version.purpose not in _ENGINEERING_PURPOSES and any(_repeats(filing, each) for each in licenses):
            return "no engineering in the filing"
        if filing.is_foreign or filing.service in (*ALLOTMENT_SERVICES, "FS"):
            return ""
        if filing.is_license and licenses:
            return "license replaced by a later one"
        if filing.status == TEMPORARY:
            return "temporary authority expired" if expired else ""
        if filing.is_granted and version.authority == "C":
            if any(other.is_license and other.version.refers_to == filing.id for other in filings):
                return "permit covered by a license"
            later = [license for license in licenses if license.version.date >= version.date]
            if any(expired or _same_facilities(filing, license) for license in later):
                return "permit covered by a license"
        return ""

    def _read_facilities(self) -> dict[str, FacilityRow]:
        facilities: dict[str, FacilityRow] = {}
        for line, row in self._tables.records("facility", COLUMNS["facility"].split()):
            is_active, status = row["active_ind"] != "N", row["facility_status"].upper()
            if row["service_code"] != "AM" and (is_active or row["facility_id"] not in facilities):
                facilities[row["facility_id"]] = FacilityRow(
                    line=line,
                    call=row["callsign"],
                    status=sys.intern(status) if is_active or not _is_licensed(status) else "",
                    service=sys.intern(row["service_code"]),
                    channel=_channel_code(row["channel"]),
                    city=sys.intern(row["community_served_city"]),
                    state=sys.intern(row["community_served_state"]),
                    filing_id=row["license_filing_id"],
                    version_id=row["latest_filing_version_id"],
                )
        return facilities

    def _read_versions(self) -> dict[str, Version]:
        named = {key for each in self.facilities.values() for key in (each.filing_id, each.version_id) if key}
        sited, today = filings_with_a_site(self._tables), datetime.date.today().isoformat()
        versions = {}
        columns = COLUMNS["license_filing_version"].split()
        for line, row in self._tables.records("license_filing_version", columns, None, self._note_damage):
            if self.updated < (updated := _day(row["last_update_ts"])) <= today:
                self.updated = updated
            key, version = row["filing_version_id"], _version(line, row)
            is_named = key in named or version.filing_id in named
            if reason := _why_passed_over(version, is_named, has_site=key in sited):
                self._skipped[reason] += 1
            else:
                versions[key] = version
        return versions

    def _note_damage(self, line: int, fields: list[str]) -> None:
        if "FM" in fields or len(fields) < len(COLUMNS["license_filing_version"].split()):
            self.damaged_lines.append(line)

    def _read_parties(self, versions: dict[str, Version]) -> dict[str, Filing]:
        filings = {
            key: Filing(key, version) for key, version in versions.items() if version.service in FM_SERVICES
        }
        columns = COLUMNS["application_facility"].split()
        for _, row in self._tables.records("application_facility", columns, versions):
            key = row["afac_application_id"]
            holder = self.facilities.get(row["afac_facility_id"], FacilityRow(0))
            if key not in filings and (_channel_code(row["afac_channel"]) or holder.channel) in _CHANNELS:
                filings[key] = Filing(key, versions[key])
            filing = filings.get(key)
            if filing is not None and (not filing.party or filing.party["active_ind"] == "N"):
                filing.party = {column: sys.intern(row[column]) for column in columns[1:]}
                number = row["afac_facility_id"]
                filing.facility_id = number.lstrip("0") if number.isdecimal() else ""
        holders = {each.filing_id: key for key, each in self.facilities.items() if each.filing_id}
        for filing in filings.values():
            if not filing.party:
                filing.facility_id = holders.get(filing.version.filing_id, "")
            filing.facility = self.facilities.get(filing.facility_id, filing.facility)
        self._skipped["not FM or TV channel 6"] += len(versions) - len(filings)
        return filings


def _is_licensed(status: str) -> bool:
    """The known codes are LICEN, LICRP, LICSL and LICSU."""
    return status.startswith("LIC") and status not in _CANCELED


def _channel_code(text: str) -> str:
    """A channel in its one spelling, since it decides whether a filing of an unknown service is kept."""
    return sys.intern(text.removesuffix(".0").lstrip("0"))


def _day(timestamp: str) -> str:
    """As YYYY-MM-DD, or empty where there is none."""
    day = timestamp[: len(_FIRST_REAL_DAY)]
    return day if day > _FIRST_REAL_DAY and day[0].isdecimal() else ""


def _version(line: int, row: dict[str, str]) -> Version:
    amends = row["purpose_code"] == "AMD"
    return Version(
        line=line,
        filing_id=row["license_filing_id"],
        service=sys.intern(row["service_code"]),
        authority=sys.intern(row["auth_type_code"]),
        state=sys.intern(row["current_status_code"]),
        purpose=sys.intern((row["original_purpose_code"] or "MOD") if amends else row["purpose_code"]),
        is_active=row["active_ind"] != "N",
        date=_day(row["status_date"]),
        refers_to=row["ref_filing_version_id"],
    )


def _why_passed_over(version: Version, is_named: bool, has_site: bool) -> str:
    """`is_named` is whether a facility names it as its license."""
    if version.service == "AM":
        return "not FM or TV channel 6"
    if version.state in _CLOSED:
        return "dismissed, withdrawn or never filed"
    if not version.is_active and not (is_named and version.state == _GRANTED and version.authority == "L"):
        return "archived"
    if not (
        has_site
        or is_named
        or version.purpose in _ENGINEERING_PURPOSES
        or version.service in ALLOTMENT_SERVICES
    ):
        return "no engineering in the filing"
    return ""


def _licenses_in_force(filings: list[Filing]) -> list[Filing]:
    """The license that the facility names, or else the latest, with any other that is not known to be older.

    A renewal has no engineering and can archive the version that has, so that one is the last resort.
    """
    licenses = [filing for filing in filings if filing.is_license and filing.transmitters]
    # A renewal or an assignment can carry a copy of the site and nothing more, and must not take a license's place.
    powered = [filing for filing in licenses if filing.has_power]
    licenses = [f for f in licenses if f.has_power or not any(_repeats(f, other) for other in powered)]
    active = [filing for filing in licenses if filing.version.is_active]
    if not active:
        return [max(licenses, key=_order)] if licenses and licenses[0].facility.is_licensed else []
    named = [filing for filing in active if filing.version.filing_id == filing.facility.filing_id]
    chosen = max(named or active, key=_order)
    not_older = [f for f in active if f.version.date >= chosen.version.date or not f.version.date]
    return [chosen, *(filing for filing in not_older if not _repeats(filing, chosen))]


def _order(filing: Filing) -> tuple[str, bool, int]:
    return filing.version.date, filing.id == filing.facility.version_id, filing.version.line


def _repeats(filing: Filing, license: Filing) -> bool:
    """Whether a filing says nothing that a license does not: the same facilities, or only the same site."""
    sites = {transmitter.position for transmitter in license.transmitters}
    has_only_the_site = not filing.has_power and all(
        t.position in sites and not t.fault for t in filing.transmitters
    )
    return _same_facilities(filing, license) or (has_only_the_site and filing.channel == license.channel)


def _same_facilities(permit: Filing, license: Filing) -> bool:
    return permit.channel == license.channel and all(t in license.transmitters for t in permit.transmitters)
