"""The proposal as far as the user has filled it in."""

from __future__ import annotations

from dataclasses import dataclass, fields, replace

from ...core.cfr.kinds import TRANSLATOR, kind_of_record
from ...core.errors import InputError
from ...core.pattern import ElevationPattern, Pattern
from ...core.proposal import HEIGHT_FIELDS, Proposal
from ...core.station import Station


@dataclass(frozen=True)
class Draft:
    """The form's values. Unlike a `Proposal`, it may lack some or hold wrong ones.

    `site` is a NAD83 latitude and longitude. `height_kind` is one of `HEIGHT_FIELDS`.
    """

    site: tuple[float, float] | None = None
    channel: int = 201
    erp_kw: float | None = 1.0
    height_kind: str = "agl_m"
    height_m: float | None = 60.0
    station_class: str = ""
    pattern: Pattern | None = None
    rotation_deg: float = 0.0
    existing: Station | None = None
    kind: str = "station"
    primary: Station | None = None
    fill_in: bool = False
    elevation_pattern: ElevationPattern | None = None
    horizontal_share: float = 1.0
    vertical_share: float = 1.0

    @classmethod
    def of(cls, proposal: Proposal) -> Draft:
        """The draft that gives this proposal."""
        kind = next(name for name in HEIGHT_FIELDS if getattr(proposal, name) is not None)
        shared = {name: getattr(proposal, name) for name in _SHARED}
        site = proposal.lat, proposal.lon
        return cls(site=site, height_kind=kind, height_m=getattr(proposal, kind), **shared)

    @classmethod
    def of_station(cls, station: Station) -> Draft:
        """As its record has it. What the record lacks is left for the user to give."""
        kind = "rcamsl_m" if station.rcamsl_m is not None else "haat_m"
        is_translator = kind_of_record(station) is TRANSLATOR
        horizontal_share, vertical_share = station.polarization or (1.0, 1.0)
        return cls(
            site=(station.lat, station.lon),
            channel=station.channel,
            erp_kw=station.erp_kw,
            height_kind=kind,
            height_m=getattr(station, kind),
            station_class="" if is_translator else kind_of_record(station).fixed_class,
            kind="translator" if is_translator else "station",
            pattern=station.pattern,
            rotation_deg=station.rotation_deg,
            existing=station,
            horizontal_share=horizontal_share,
            vertical_share=vertical_share,
        )

    @property
    def is_as_licensed(self) -> bool:
        """Whether it is an existing station with nothing changed."""
        return self.existing is not None and self == Draft.of_station(self.existing)

    def proposal(self) -> Proposal:
        """The proposal to study. Raises `InputError`, naming the field."""
        if self.site is None:
            raise InputError("Click a site on the map first, or type its coordinates.", "site")
        if self.erp_kw is None:
            raise InputError("The record has no ERP: give one.", "erp")
        if self.height_m is None:
            raise InputError("The record has no antenna height: give one.", "height")
        values = {name: getattr(self, name) for name in _SHARED}
        values[self.height_kind] = self.height_m
        return Proposal(*self.site, **values)

    def check(self) -> None:
        """Raises for a wrong value, even before there is a site."""
        replace(self, site=self.site or (0.0, 0.0)).proposal()


# The fields that a draft and a proposal hold alike.
_SHARED = {each.name for each in fields(Draft)} & {each.name for each in fields(Proposal)}
