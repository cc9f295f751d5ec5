"""One FCC record: a license, permit, application or allotment."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from .base.channels import TV_CHANNEL
from .pattern import Pattern
from .published import PublishedContour

FM_SERVICES = {
    "FM": "full service",
    "FX": "translator",
    "FL": "low-power FM",
    "FB": "booster",
    "FS": "auxiliary",
    "FA": "allotment",
    "FR": "rulemaking proposal",
}
ALLOTMENT_SERVICES = ("FA", "FR")
FULL_POWER_TV = "TV"
LOW_POWER_TV = "LPTV"
LICENSED = "LIC"
PENDING = "APP"
TEMPORARY = "STA"
# Since LMS, FM Query lists a granted permit under its purpose, and anything pending as APP.
PERMIT_STATUSES = ("CP", "CP MOD", "NCECP", "NCECPA", "MOD", "AMD")
AUTHORIZED_STATUSES = (LICENSED, *PERMIT_STATUSES)
AUTHORISED_STATUSES = AUTHORIZED_STATUSES  # the spelling of release 1.0.0
_CHANGE_IN_KEY = re.compile(r"(?<=[^|]\|)(MOD|AMD)(?=(\|[^|]*){3}$)")


def current_key(stored: str) -> str:
    """A `Station.key` of any release, as it is spelled now.

    Release 1.0.0 gave a pending LMS filing the status MOD or AMD, which is now APP. So that the user's edits still
    find it, a key with a file number spells all three as APP.
    """
    return _CHANGE_IN_KEY.sub(PENDING, stored) if "|MOD|" in stored or "|AMD|" in stored else stored


@dataclass(frozen=True)
class Station:
    """One record of a station or an allotment.

    Coordinates are NAD83, east positive. ERP and heights are the larger polarization; None is "not recorded".

    `service` is a key of `FM_SERVICES`, or `TV` or `LPTV` on channel 6. `status` is FM Query's code, and is
    `STA` for all temporary authority, asked for or granted. `country` is US, CA, MX or another two-letter code.
    `directional` without a `pattern` means that the pattern is unknown. `published` is the FCC's own service
    contour of the record, where that file is loaded. The two application IDs are the FCC's keys to that file.
    Where the ERP of either polarization is given, None for the other means that the station has none of it.
    """

    call: str
    channel: int
    lat: float
    lon: float
    erp_kw: float | None = None
    rcamsl_m: float | None = None
    haat_m: float | None = None
    station_class: str = ""
    service: str = "FM"
    status: str = LICENSED
    country: str = "US"
    city: str = ""
    state: str = ""
    facility_id: int | None = None
    file_number: str = ""
    licensee: str = ""
    directional: bool = False
    pattern: Pattern | None = None
    rotation_deg: float = 0.0
    published: PublishedContour | None = None
    application_id: int | None = field(default=None, compare=False)
    lms_application_id: str = field(default="", compare=False)
    horizontal_erp_kw: float | None = field(default=None, compare=False)
    vertical_erp_kw: float | None = field(default=None, compare=False)

    @property
    def key(self) -> str:
        """Names this record across files and imports. Saved studies and the user's edits store it."""
        file_number = "".join(self.file_number.split())
        return current_key(
            f"{self.country}|{self.service}|{self.facility_id or self.call}|{file_number}|{self.status}"
            f"|{self.channel}|{self.lat:.4f}|{self.lon:.4f}"
        )

    @property
    def name(self) -> str:
        """The call sign, or the community where there is none, with the status unless licensed."""
        name = self.call
        if name in ("", "-", "NEW"):
            kind = "allotment" if self.service in ALLOTMENT_SERVICES else "NEW"
            name = f"{self.city.title() or 'Unnamed'} {kind}"
        plain = self.status in (LICENSED, "", "-") or self.country != "US"
        return name if plain else f"{name} ({self.status})"

    @property
    def polarization(self) -> tuple[float, float] | None:
        """The horizontal and the vertical share of the ERP, the larger being 1; None where the record does not say."""
        horizontal_kw, vertical_kw = (
            max(kw or 0.0, 0.0) for kw in (self.horizontal_erp_kw, self.vertical_erp_kw)
        )
        larger_kw = max(horizontal_kw, vertical_kw)
        return (horizontal_kw / larger_kw, vertical_kw / larger_kw) if larger_kw else None

    @property
    def is_tv(self) -> bool:
        """Whether this is a TV channel 6 record."""
        return self.channel == TV_CHANNEL

    @property
    def lacks_pattern(self) -> bool:
        """Whether it is directional, with no pattern known."""
        return self.directional and self.pattern is None
