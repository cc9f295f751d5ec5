"""Station records, with where they came from and what could not be read."""

from __future__ import annotations

import datetime
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum
from functools import cached_property
from operator import attrgetter
from pathlib import Path
from typing import Any

import numpy as np

from .base.channels import frequency_mhz
from .errors import InputError
from .extent import Extent
from .geography.geodesy import earth_centered_km
from .geography.tiles import tiles
from .station import AUTHORIZED_STATUSES, PENDING, TEMPORARY, Station

# From these lengths on, a list is taken for an extract of the FCC's data: one in the FCC's own layout, a table
# that names states, and any other table.
_PICKED_ROWS, _TABLE_ROWS_WITH_STATES, _TABLE_ROWS = 10, 50, 200


class SourceKind(str, Enum):
    """The kind of file that a source was read from. `TABLE` is anything that is not in a layout of the FCC's."""

    TABLE = "table"
    FM_QUERY = "fmq"
    TV_QUERY = "tvq"
    LMS = "lms"
    CONTOURS = "contours"


def _states_of(stations: Sequence[Station]) -> list[str]:
    """A long table with no column of states may still have been cut by state, which its sites show."""
    states = [station.state for station in stations]
    if any(states) or len(stations) < _TABLE_ROWS or stations[0].is_tv:
        return states
    return list(map(str, tiles("states").names_at([s.lat for s in stations], [s.lon for s in stations])))


@dataclass(frozen=True)
class Source:
    """One file or import, and the channels and area that its FM records span. Build one with `spanning`.

    `date` is the day on which the data was current, as far as is known. `bounds` is south, west, north, east.
    `states` are the US states with a record, and `countries` likewise. `notes` are sentences for the user about
    how it was read. `paths` are the files that were read, and are not stored. `extent` describes the FM
    records and `tv_extent` those on channel 6; a study saved by release 1.0.0 has neither.
    """

    name: str
    date: datetime.date | None = None
    fm_count: int = 0
    tv_count: int = 0
    channels: tuple[int, int] | None = None
    bounds: tuple[float, float, float, float] | None = None
    states: tuple[str, ...] = ()
    countries: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    paths: tuple[Path, ...] = field(default=(), compare=False)
    origin: SourceKind = SourceKind.TABLE
    contour_count: int = 0
    extent: Extent | None = None
    tv_extent: Extent | None = None

    @classmethod
    def spanning(cls, name: str, date: datetime.date | None, stations: Sequence[Station]) -> Source:
        """The source that holds these records."""
        fm = [station for station in stations if not station.is_tv]
        tv = [station for station in stations if station.is_tv]
        tv_extent = Extent.of(tv, _states_of(tv)) if tv else None
        if not fm:
            return cls(name, date, tv_count=len(tv), tv_extent=tv_extent)
        channels, lats, lons = [s.channel for s in fm], [s.lat for s in fm], [s.lon for s in fm]
        return cls(
            name,
            date,
            fm_count=len(fm),
            tv_count=len(tv),
            channels=(min(channels), max(channels)),
            bounds=(min(lats), min(lons), max(lats), max(lons)),
            states=tuple(sorted({s.state for s in fm if s.country == "US" and s.state})),
            countries=tuple(sorted({s.country for s in fm})),
            extent=Extent.of(fm, _states_of(fm)),
            tv_extent=tv_extent,
        )

    @property
    def is_own_table(self) -> bool:
        """Whether this is a short table that the user made."""
        return self.origin is SourceKind.TABLE and self.is_short

    @property
    def is_short(self) -> bool:
        """Whether it has so few FM records that they were made up or picked, and never claimed to be complete."""
        if self.origin is not SourceKind.TABLE:
            return self.fm_count < _PICKED_ROWS
        return self.fm_count < (_TABLE_ROWS_WITH_STATES if self.states else _TABLE_ROWS)

    def __str__(self) -> str:
        holds_records = self.channels is not None or self.tv_count
        return f"{self.name} ({self.date or 'undated'})" if self.date or holds_records else self.name


@dataclass(frozen=True)
class BadRow:
    """A record that could not be read. What is known of it decides which studies it could affect."""

    source: str
    line: int
    reason: str
    channel: int | None = None
    lat: float | None = None
    lon: float | None = None
    service: str = ""
    facility_id: int | None = None

    def __str__(self) -> str:
        return f"{self.source}, line {self.line}: {self.reason}"


@dataclass(frozen=True, eq=False)
class StationSet:
    """Station records from one or more sources, with the rows that could not be read."""

    stations: tuple[Station, ...] = ()
    sources: tuple[Source, ...] = ()
    bad_rows: tuple[BadRow, ...] = ()

    @classmethod
    def of(
        cls,
        stations: Iterable[Station],
        name: str,
        date: datetime.date | None = None,
        bad_rows: Iterable[BadRow] = (),
        notes: Iterable[str] = (),
        paths: Iterable[Path] = (),
        origin: SourceKind = SourceKind.TABLE,
    ) -> StationSet:
        """The records of one source."""
        records = tuple(stations)
        source = Source.spanning(name, date, records)
        source = replace(source, notes=tuple(notes), paths=tuple(paths), origin=origin)
        return cls(records, (source,), tuple(bad_rows))

    @classmethod
    def merged(cls, sets: Sequence[StationSet]) -> StationSet:
        """The records of several sets, side by side."""
        return cls(
            tuple(station for each in sets for station in each.stations),
            tuple(source for each in sets for source in each.sources),
            tuple(row for each in sets for row in each.bad_rows),
        )

    @property
    def paths(self) -> tuple[Path, ...]:
        """Every file that was read, none of which an output may replace."""
        return tuple(dict.fromkeys(path for source in self.sources for path in source.paths))

    def __len__(self) -> int:
        return len(self.stations)

    def near(self, lat: float, lon: float, radius_km: float, channels: Iterable[int]) -> list[Station]:
        """Records on these channels within a chord of `radius_km`, without repeats, in a fixed order."""
        on_channels = [self._index[channel] for channel in set(channels) & self._index.keys()]
        if not on_channels:
            return []
        rows, centered_km = map(np.concatenate, zip(*on_channels))
        offsets_km = centered_km - earth_centered_km(lat, lon)
        rows = np.sort(rows[np.einsum("ij,ij->i", offsets_km, offsets_km) <= radius_km**2])
        return [self._in_order[row] for row in rows.tolist()]

    def find(self, call: str) -> Station:
        """The license, or else the best record, of a call sign (with or without -FM) or a facility ID.

        A file number picks that one record.
        """
        wanted = call.strip().upper()
        fm = [s for s in self.stations if not s.is_tv]
        matches = (
            [s for s in fm if wanted in (s.call.upper(), str(s.facility_id))]
            or [s for s in fm if s.call.upper().removesuffix("-FM") == wanted.removesuffix("-FM")]
            or [s for s in fm if s.file_number and file_key(s.file_number) == file_key(wanted)]
        )
        if not matches:
            raise InputError(f"No station {call.strip()!r} is in the station data.", "call")
        best_rank = min(map(_rank, matches))
        best = sorted({s for s in matches if _rank(s) == best_rank}, key=lambda s: s.key)
        if len({s.facility_id or s.key for s in best}) > 1:
            choices = "; ".join(
                f"{s.facility_id or s.call} ({s.city.title()} {frequency_mhz(s.channel)} MHz)"
                for s in best[:5]
            )
            raise InputError(f"{wanted} names {len(best)} stations. Give a facility ID: {choices}.", "call")
        return best[-1]

    @cached_property
    def _in_order(self) -> list[Station]:
        """The records without repeats, in an order that does not depend on the file's."""
        # Comparing whole records is slow, so only those that sort alike are compared.
        alike: dict[tuple[Any, ...], list[Station]] = {}
        for station in self.stations:
            others = alike.setdefault(_place_in_order(station), [])
            if station not in others:
                others.append(station)
        return [station for place in sorted(alike) for station in alike[place]]

    @cached_property
    def _index(self) -> dict[int, tuple[np.ndarray, np.ndarray]]:
        """For each channel, its records' places in `_in_order` and their earth-centered positions."""
        lats, lons, channels = np.array([(s.lat, s.lon, s.channel) for s in self._in_order]).reshape(-1, 3).T
        centered_km = earth_centered_km(lats, lons)
        rows = {int(channel): np.flatnonzero(channels == channel) for channel in np.unique(channels)}
        return {channel: (each, centered_km[each]) for channel, each in rows.items()}


_place_in_order = attrgetter("channel", "lat", "lon", "call", "status", "file_number", "service")


def file_key(file_number: str) -> str:
    """A file number without the blanks, hyphen and leading zeros in which its spellings differ."""
    return "".join(file_number.upper().replace("-", " ").split()).lstrip("0")


def _rank(station: Station) -> tuple[bool, bool, int]:
    order = (*AUTHORIZED_STATUSES, PENDING, TEMPORARY)
    status_rank = order.index(station.status) if station.status in order else len(order)
    return station.service != "FM", station.country != "US", status_rank
