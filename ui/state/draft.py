"""The proposal as far as the user has filled it in."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

from ...core.errors import InputError
from ...core.pattern import Pattern
from ...core.proposal import HEIGHT_FIELDS, Proposal
from ...core.station import Station


@dataclass(frozen=True)
class Draft:
    """Unlike a `Proposal`, it may lack values or hold wrong ones. `height_kind` is one of `HEIGHT_FIELDS`."""

    site: tuple[float, float] | None = None
    channel: int = 201
    erp_kw: float | None = 1.0
    height_kind: str = "agl_m"
    height_m: float | None = 60.0
    station_class: str = ""
    pattern: Pattern | None = None
    rotation_deg: float = 0.0
    existing: Station | None = None

    @classmethod
    def of(cls, proposal: Proposal) -> Draft:
        kind = next(name for name in HEIGHT_FIELDS if getattr(proposal, name) is not None)
        return cls(
            (proposal.lat, proposal.lon), proposal.channel, proposal.erp_kw, kind, getattr(proposal, kind),
            proposal.station_class, proposal.pattern, proposal.rotation_deg, proposal.existing,
        )  # fmt: skip

    @classmethod
    def of_station(cls, station: Station) -> Draft:
        """As its record has it. What the record lacks is left for the user to give."""
        kind = "rcamsl_m" if station.rcamsl_m is not None else "haat_m"
        return cls(
            (station.lat, station.lon), station.channel, station.erp_kw, kind, getattr(station, kind),
            "D" if station.station_class == "D" else "", station.pattern, station.rotation_deg, station,
        )  # fmt: skip

    @property
    def is_as_licensed(self) -> bool:
        return self.existing is not None and self == Draft.of_station(self.existing)

    def proposal(self) -> Proposal:
        """Raises `InputError`, naming the field."""
        if self.site is None:
            raise InputError("Click a site on the map first, or type its coordinates.", "site")
        if self.erp_kw is None:
            raise InputError("The record has no ERP: give one.", "erp")
        if self.height_m is None:
            raise InputError("The record has no antenna height: give one.", "height")
        height: dict[str, Any] = {self.height_kind: self.height_m}
        return Proposal(
            *self.site, self.channel, self.erp_kw, station_class=self.station_class, pattern=self.pattern,
            rotation_deg=self.rotation_deg, existing=self.existing, **height,
        )  # fmt: skip

    def check(self) -> None:
        """Raises for a wrong value, even before there is a site."""
        replace(self, site=self.site or (0.0, 0.0)).proposal()
