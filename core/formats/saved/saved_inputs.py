"""A proposal, and as much of its inputs as one study needs, to and from JSON values."""

from __future__ import annotations

import base64
import dataclasses
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
from shapely import wkb
from shapely.errors import ShapelyError

from ...base.channels import TV_CHANNEL, related_channels
from ...census import Community, Population
from ...errors import InputError
from ...geography.geometry import LonLatBox
from ...inputs import Inputs
from ...pattern import ElevationPattern
from ...proposal import HEIGHT_FIELDS, Proposal
from ...station import Station
from ...station_set import StationSet
from ...study.context import Context
from ...study.neighbors import SEARCH_RADIUS_KM
from .saved_terrain import SavedTerrain
from .saved_values import NUMBER, Damaged, get, get_all, pack, unpack
from .source_json import bad_row_from_json, source_from_json, source_to_json
from .station_json import (
    FORMAT_1_LMS_NAME,
    from_format_1_lms,
    pattern_from_json,
    pattern_to_json,
    station_from_json,
    station_to_json,
)

if TYPE_CHECKING:
    from ...study.study import Study

_DEFAULTS = {field.name: field.default for field in dataclasses.fields(Station)}
_PROPOSAL_NUMBERS = ("lat", "lon", "erp_kw", "rotation_deg", "horizontal_share", "vertical_share")
_PROPOSAL_SINCE_FORMAT_2 = {
    "kind": "station",
    "primary": None,
    "fill_in": False,
    "elevation_pattern": None,
    "horizontal_share": 1.0,
    "vertical_share": 1.0,
}
_ELEVATION_FIELDS = ("depressions_deg", "relative_fields")
_POPULATION_MARGIN_DEG = 0.02
_SAME_SITE_DEG = 0.001


@dataclass(frozen=True, eq=False)
class _OneStudysStations(StationSet):
    """Its sources describe the whole database, so elsewhere the missing records would look like open air."""

    proposal: Proposal | None = None

    def near(self, lat: float, lon: float, radius_km: float, channels: Iterable[int]) -> list[Station]:
        wanted, own = set(channels), self.proposal
        elsewhere = own is not None and max(abs(lat - own.lat), abs(lon - own.lon)) > _SAME_SITE_DEG
        if own is None or elsewhere or radius_km > SEARCH_RADIUS_KM or not wanted <= _channels(own):
            raise InputError(
                "A saved study holds only the neighbors of its own site and channel. Choose station data to "
                "study another."
            )
        return super().near(lat, lon, radius_km, wanted)


def _channels(proposal: Proposal) -> set[int]:
    return {*related_channels(proposal.channel), TV_CHANNEL}


def proposal_to_json(proposal: Proposal) -> dict[str, Any]:
    """A proposal as JSON values, with the record that it changes and its primary station."""
    numbers = {name: getattr(proposal, name) for name in (*_PROPOSAL_NUMBERS, *HEIGHT_FIELDS)}
    elevation = proposal.elevation_pattern
    return {
        "channel": int(proposal.channel),
        **{name: None if value is None else float(value) for name, value in numbers.items()},
        "class": proposal.station_class,
        "pattern": pattern_to_json(proposal.pattern),
        "existing": _record_to_json(proposal.existing) if proposal.existing else None,
        "kind": proposal.kind,
        "primary": _record_to_json(proposal.primary) if proposal.primary else None,
        "fill_in": bool(proposal.fill_in),
        "elevation_pattern": elevation
        and {name: list(map(float, getattr(elevation, name))) for name in _ELEVATION_FIELDS},
    }


def proposal_from_json(stored: Any) -> Proposal:
    """The reverse of `proposal_to_json`."""
    stored = {**_PROPOSAL_SINCE_FORMAT_2, **stored}
    existing, primary, elevation = (
        get(stored, key, dict, optional=True) for key in ("existing", "primary", "elevation_pattern")
    )
    return Proposal(
        channel=get(stored, "channel", int),
        **{name: get(stored, name, NUMBER) for name in _PROPOSAL_NUMBERS},
        **{name: get(stored, name, NUMBER, optional=True) for name in HEIGHT_FIELDS},
        station_class=get(stored, "class", str),
        pattern=pattern_from_json(get(stored, "pattern", list, optional=True)),
        existing=None if existing is None else station_from_json(existing),
        kind=get(stored, "kind", str),
        primary=None if primary is None else station_from_json(primary),
        fill_in=get(stored, "fill_in", bool),
        elevation_pattern=elevation
        and ElevationPattern(*(get_all(elevation, key, NUMBER) for key in _ELEVATION_FIELDS)),
    )


def inputs_to_json(study: Study, terrain: SavedTerrain | None) -> dict[str, Any]:
    """As much of a study's inputs as it takes to run it again."""
    inputs = study.inputs
    return {
        "edition": inputs.edition,
        "margin_km": float(inputs.margin_km),
        "sources": [source_to_json(source) for source in inputs.stations.sources],
        "records": [_record_to_json(station) for station in study.records],
        "bad_rows": [dataclasses.asdict(row) for row in inputs.stations.bad_rows],
        "excluded": sorted(inputs.excluded),
        "community": _community_to_json(inputs.community) if inputs.community else None,
        "population": _population_to_json(inputs.population, study) if inputs.population else None,
        "terrain": terrain.to_json() if terrain else None,
    }


def inputs_from_json(stored: Any, proposal: Proposal) -> Inputs:
    """Saved inputs, which serve only for the site and channel of `proposal`."""
    stations = _OneStudysStations(
        records_from_json(stored),
        tuple(map(source_from_json, get_all(stored, "sources", dict))),
        tuple(map(bad_row_from_json, get_all(stored, "bad_rows", dict))),
        proposal,
    )
    terrain, population, community = (
        get(stored, key, dict, optional=True) for key in ("terrain", "population", "community")
    )
    return Inputs(
        stations=stations,
        terrain=None if terrain is None else SavedTerrain.from_json(terrain),
        edition=get(stored, "edition", str),
        population=None if population is None else _population_from_json(population),
        community=None if community is None else _community_from_json(community),
        excluded=frozenset(get_all(stored, "excluded", str)),
        margin_km=get(stored, "margin_km", NUMBER) if stored["format"] > 1 else 0.0,
    )


def records_from_json(stored: Any) -> tuple[Station, ...]:
    """The station records of a saved study."""
    return tuple(map(station_from_json, get_all(stored, "records", dict)))


def _record_to_json(station: Station) -> dict[str, Any]:
    return {name: value for name, value in station_to_json(station).items() if value != _DEFAULTS[name]}


def _community_to_json(community: Community) -> dict[str, str]:
    return {
        "name": community.name,
        "source": community.source,
        "wkb": base64.b64encode(community.wkb).decode(),
    }


def _community_from_json(stored: Any) -> Community:
    try:
        boundary = base64.b64decode(get(stored, "wkb", str), validate=True)
        wkb.loads(boundary)
    except (ValueError, ShapelyError) as error:
        raise Damaged("the community's boundary cannot be read") from error
    return Community(get(stored, "name", str), boundary, get(stored, "source", str))


def _population_to_json(population: Population, study: Study) -> dict[str, Any]:
    """Only the points in and around the areas in which people were counted, and the boxes that hold them."""
    boxes = population.known_bounds
    if boxes is None:
        boxes = tuple(dict.fromkeys(map(_widened, study.counted_bounds)))
    kept = np.zeros(len(population.lats), dtype=bool)
    for west, south, east, north in boxes:
        across = (population.lons - west) % 360 <= east - west
        kept |= across & (population.lats >= south) & (population.lats <= north)
    if population.known_bounds is not None:  # it was saved before, and has no point to spare
        kept[:] = True
    return {
        "name": population.name,
        **{key: pack(getattr(population, key)[kept]) for key in ("lats", "lons", "people")},
        "known_bounds": [list(box) for box in boxes],
    }


def _widened(box: Sequence[float], margin_deg: float = _POPULATION_MARGIN_DEG) -> LonLatBox:
    west, south, east, north = map(float, box)
    return west - margin_deg, south - margin_deg, east + margin_deg, north + margin_deg


def _population_from_json(stored: Any) -> Population:
    lats = unpack(stored, "lats")
    boxes = get_all({"known_bounds": [], **stored}, "known_bounds", list)
    return Population(
        name=get(stored, "name", str),
        lats=lats,
        lons=unpack(stored, "lons", len(lats)),
        people=unpack(stored, "people", len(lats)),
        known_bounds=tuple(get_all({"box": box}, "box", NUMBER, length=4) for box in boxes),
    )


def from_format_1(proposal: Proposal, inputs: Inputs) -> tuple[Proposal, Inputs]:
    """What a study of format 1 holds, with the meaning that it had then."""
    if any(source.name == FORMAT_1_LMS_NAME for source in inputs.stations.sources):
        proposal, inputs = _with_pending_filings(proposal, inputs)
    if inputs.population is None:
        return proposal, inputs
    # It does not say where it kept census points, but it is sure to have those around the service contour. Only half
    # of its margin is counted on, in case this version draws that contour a little differently.
    ring = Context.prepare(proposal, inputs).facility.protected_contour.lonlat
    box = _widened((*ring.min(axis=0), *ring.max(axis=0)), _POPULATION_MARGIN_DEG / 2)
    return proposal, replace(inputs, population=replace(inputs.population, known_bounds=(box,)))


def _with_pending_filings(proposal: Proposal, inputs: Inputs) -> tuple[Proposal, Inputs]:
    records = inputs.stations.stations
    excluded = {from_format_1_lms(station).key for station in records if station.key in inputs.excluded}
    stations = replace(inputs.stations, stations=tuple(map(from_format_1_lms, records)))
    return (
        replace(proposal, existing=proposal.existing and from_format_1_lms(proposal.existing)),
        replace(inputs, stations=stations, excluded=inputs.excluded | excluded),
    )
