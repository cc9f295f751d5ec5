"""What the engineer asks about."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Any

from .cfr.kind import Kind
from .cfr.kinds import CLASS_D, KIND_NAMES, TRANSLATOR, kind_named, kind_of_record
from .errors import InputError
from .geography.geodesy import fcc_distance_km
from .pattern import ElevationPattern, Pattern
from .station import Station

CLASSES = ("A", "B1", "B", "C3", "C2", "C1", "C0", "C", "D")
MIN_ERP_KW = 1e-6
MAX_ERP_KW = 1000.0
_REBROADCAST_SERVICES = ("FM", "FL", "FX", "FB")
_SAME_SITE_KM = 0.005
HEIGHT_FIELDS = ("rcamsl_m", "agl_m", "haat_m")
_HEIGHT_RANGES_M = {
    "rcamsl_m": ("above sea level", -100, 7000),
    "agl_m": ("above ground", 0, 1000),
    "haat_m": ("above average terrain", -2000, 4000),
}


@dataclass(frozen=True)
class Proposal:
    """A facility at a NAD83 site, with one of the three heights. Bad values raise `InputError`.

    An empty `station_class` is derived. `existing` is the record that this proposal changes: see `of_station`.
    `erp_kw` is that of the larger polarization. `horizontal_share` and `vertical_share` give each polarization's
    share of it, so both are 1 for a circular antenna.

    `kind` is "station" or "translator". Only a translator has a `primary`, the station that it rebroadcasts, and can
    be a `fill_in`, which stays inside its primary's service contour and belongs to the same licensee.
    """

    lat: float
    lon: float
    channel: int
    erp_kw: float
    rcamsl_m: float | None = None
    agl_m: float | None = None
    haat_m: float | None = None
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

    def __post_init__(self) -> None:
        if not (-90 <= self.lat <= 90 and -180 <= self.lon <= 180):
            swapped = abs(self.lat) <= 180 and abs(self.lon) <= 90
            hint = " Latitude comes first." if swapped else ""
            raise InputError(f"{self.lat:g}, {self.lon:g} is not a latitude and longitude.{hint}", "site")
        if self.station_class and self.station_class not in CLASSES:
            raise InputError(f"Class {self.station_class} is not one of {', '.join(CLASSES)}.", "class")
        self._check_kind()
        kind = self.station_kind
        if self.channel not in kind.channels:
            raise InputError(
                f"Channel {self.channel} is outside {kind.band}: use {kind.channels[0]}-{kind.channels[-1]}.",
                "channel",
            )
        if not MIN_ERP_KW <= self.erp_kw <= MAX_ERP_KW:
            hint = " Was it given in watts?" if MAX_ERP_KW < self.erp_kw < math.inf else ""
            raise InputError(
                f"An ERP of {self.erp_kw:g} kW is not possible: give more than 0 and at most {MAX_ERP_KW:g} kW.{hint}",
                "erp",
            )
        if not -360 <= self.rotation_deg <= 360:
            raise InputError(f"A rotation of {self.rotation_deg:g}° is not within one turn.", "pattern")
        shares = self.polarization
        if not (min(shares) >= 0 and max(shares) == 1 and math.isfinite(sum(shares))):
            raise InputError(
                "One polarization must have the whole ERP, and the other no more than that.", "erp"
            )
        self._check_height()

    def _check_kind(self) -> None:
        if self.kind not in KIND_NAMES:
            raise InputError(f"The kind {self.kind!r} is not one of {', '.join(KIND_NAMES)}.", "kind")
        if self.station_kind is not TRANSLATOR:
            if self.primary is not None or self.fill_in:
                raise InputError("Only a translator has a primary station or can be a fill-in.", "kind")
        elif self.station_class not in ("", TRANSLATOR.fixed_class):
            raise InputError(f"A translator cannot be Class {self.station_class}: give no class.", "class")
        elif self.primary is not None:
            self._check_primary(self.primary)
        elif self.fill_in:
            raise InputError("A fill-in translator needs its primary station.", "primary")

    def _check_primary(self, primary: Station) -> None:
        if primary.is_tv or primary.service not in _REBROADCAST_SERVICES:
            raise InputError(f"{primary.name} is not a station that a translator can rebroadcast.", "primary")
        if self.existing is not None and primary.key == self.existing.key:
            raise InputError(f"{primary.name} cannot be its own primary station.", "primary")
        if self.fill_in and (primary.service, primary.country) != ("FM", "US"):
            raise InputError(
                f"{primary.name} is not a US FM broadcast station, so it can have no fill-in translator.",
                "primary",
            )

    def _check_height(self) -> None:
        given = [name for name in HEIGHT_FIELDS if getattr(self, name) is not None]
        if len(given) != 1:
            raise InputError("Give one antenna height: above sea level, ground or average terrain.", "height")
        height_m = getattr(self, given[0])
        words, low_m, high_m = _HEIGHT_RANGES_M[given[0]]
        if given == ["agl_m"] and height_m < 0:
            raise InputError(f"The antenna is {-height_m:g} m below ground.", "height")
        if not low_m <= height_m <= high_m:
            raise InputError(
                f"A height of {height_m:g} m {words} is outside {low_m} to {high_m} m.", "height"
            )

    @classmethod
    def of_station(cls, station: Station, **changes: Any) -> Proposal:
        """An existing station as its record has it, or with `changes` to any field.

        A translator's record gives a translator, unless `changes` asks for a class or for the kind "station".
        """
        is_translator = kind_of_record(station) is TRANSLATOR and not changes.get("station_class")
        kind = changes.get("kind", "translator" if is_translator else "station")
        values: dict[str, Any] = {
            "lat": station.lat,
            "lon": station.lon,
            "channel": station.channel,
            "erp_kw": station.erp_kw,
            "kind": kind,
            "station_class": kind_named(kind, station.station_class).fixed_class if kind == "station" else "",
            "pattern": station.pattern,
            "rotation_deg": 0.0 if changes.get("pattern") else station.rotation_deg,
        }
        if station.polarization and not changes.keys() & {"horizontal_share", "vertical_share"}:
            values["horizontal_share"], values["vertical_share"] = station.polarization
        if not any(changes.get(name) is not None for name in HEIGHT_FIELDS):
            name = "rcamsl_m" if station.rcamsl_m is not None else "haat_m"
            if getattr(station, name) is None:
                raise InputError(f"The record of {station.name} has no antenna height: give one.", "height")
            changes = {**changes, name: getattr(station, name)}
        values.update(changes)
        if values["erp_kw"] is None or (not station.erp_kw and "erp_kw" not in changes):
            raise InputError(f"The record of {station.name} has no ERP: give one.", "erp")
        return cls(existing=station, **values)

    def changed(self, **changes: Any) -> Proposal:
        """A copy with `changes`. A new height takes the place of the old, whatever its kind."""
        if any(name in changes for name in HEIGHT_FIELDS):
            changes = {**dict.fromkeys(HEIGHT_FIELDS), **changes}
        return replace(self, **changes)

    def is_at(self, station: Station) -> bool:
        """At the record's site, to within the rounding of typed coordinates."""
        return bool(fcc_distance_km(self.lat, self.lon, station.lat, station.lon) <= _SAME_SITE_KM)

    @property
    def polarization(self) -> tuple[float, float]:
        """The horizontal and the vertical share of the ERP."""
        return self.horizontal_share, self.vertical_share

    @property
    def lacks_pattern(self) -> bool:
        """Whether it keeps a directional antenna whose pattern is not in the data."""
        return self.pattern is None and self.existing is not None and self.existing.lacks_pattern

    @property
    def station_kind(self) -> Kind:
        """The kind of station, which says what rules apply."""
        return kind_named(self.kind, self.station_class)

    @property
    def is_class_d(self) -> bool:
        """For scripts. The engine asks `station_kind` what applies instead."""
        return self.station_kind is CLASS_D

    @property
    def name(self) -> str:
        """The existing station's name, or "Proposal"."""
        return "Proposal" if self.existing is None else self.existing.name
