"""The user's changes to the station data. They are kept apart from it, and so outlive an update."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from ...base.wording import counted
from ...errors import FileError, InputError
from ...pattern import Pattern
from ...station import Station, current_key
from ...station_set import Source, StationSet
from ..readers.records import check_record
from .station_json import pattern_from_json, pattern_to_json, station_from_json, station_to_json

FORMAT = 1


@dataclass(frozen=True)
class StationEdits:
    """`patterns` maps a `Station.key` to a pattern and its rotation in degrees. `excluded` holds keys too."""

    added: tuple[Station, ...] = ()
    patterns: Mapping[str, tuple[Pattern, float]] = field(default_factory=dict)
    excluded: frozenset[str] = frozenset()

    def __bool__(self) -> bool:
        return bool(self.added or self.patterns or self.excluded)

    def with_station(self, station: Station) -> StationEdits:
        """Raises `InputError` if the station cannot be right. It takes the place of one added under its key."""
        check_record(vars(station))
        return replace(self, added=(*(s for s in self.added if s.key != station.key), station))

    def with_pattern(self, key: str, pattern: Pattern | None, rotation_deg: float = 0.0) -> StationEdits:
        """None gives the station back its recorded antenna."""
        if not -360 <= rotation_deg <= 360:
            raise InputError(f"A rotation of {rotation_deg:g}° is not within one turn.", "pattern")
        others = {other: value for other, value in self.patterns.items() if other != key}
        return replace(self, patterns=others if pattern is None else {**others, key: (pattern, rotation_deg)})

    def with_excluded(self, key: str, excluded: bool = True) -> StationEdits:
        """With this station left out of studies, or taken back in."""
        return replace(self, excluded=self.excluded | {key} if excluded else self.excluded - {key})

    def without(self, key: str) -> StationEdits:
        """With every edit to this station undone, its adding included."""
        edits = self.with_pattern(key, None).with_excluded(key, False)
        return replace(edits, added=tuple(station for station in self.added if station.key != key))

    def apply(self, records: StationSet) -> StationSet:
        """The records with stations added and patterns attached, and a source that says so.

        Excluded stations stay, so that a study can name them: give `excluded` to `Inputs`.
        """
        stations, patterned = [*records.stations, *self.added], {}
        for index, station in enumerate(stations if self.patterns else ()):
            if station.key in self.patterns:
                pattern, rotation_deg = self.patterns[station.key]
                stations[index] = replace(
                    station, directional=True, pattern=pattern, rotation_deg=rotation_deg
                )
                patterned[station.key] = station
        parts = [f"{len(self.added)} added"] if self.added else []
        parts += [counted(len(patterned), "pattern")] if patterned else []
        if not parts:
            return records
        tv_count = sum(station.is_tv for station in self.added)
        # No channels or bounds: one added station says nothing of who else is around it.
        source = Source(
            f"Your edits: {', '.join(parts)}", fm_count=len(self.added) - tv_count, tv_count=tv_count
        )
        return StationSet(tuple(stations), (*records.sources, source), records.bad_rows)

    def to_json(self) -> dict[str, Any]:
        """Plain JSON values, with their format version."""
        return {
            "format": FORMAT,
            "added": [station_to_json(station) for station in self.added],
            "patterns": {
                key: {"pattern": pattern_to_json(pattern), "rotation_deg": rotation_deg}
                for key, (pattern, rotation_deg) in self.patterns.items()
            },
            "excluded": sorted(self.excluded),
        }

    @classmethod
    def from_json(cls, stored: Any) -> StationEdits:
        """The reverse of `to_json`. Raises `FileError` if the values are damaged or too new."""
        try:
            if stored["format"] > FORMAT:
                raise FileError("These station edits were saved by a newer NCE Contours: update the plugin.")
            edits = cls(tuple(map(station_from_json, stored["added"])))
            for key, value in stored["patterns"].items():
                edits = edits.with_pattern(
                    current_key(key), pattern_from_json(value["pattern"]), value["rotation_deg"]
                )
            return replace(edits, excluded=frozenset(current_key(str(key)) for key in stored["excluded"]))
        except (AttributeError, InputError, KeyError, TypeError) as error:
            raise FileError("The saved station edits are damaged.") from error
