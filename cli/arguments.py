"""The flags that describe a proposal and its inputs, and the values that they become."""

from __future__ import annotations

import argparse
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ..core.base.folders import default_cache_dir
from ..core.base.wording import listed
from ..core.errors import InputError
from ..core.formats.overwriting import refuse_overwriting
from ..core.formats.pattern_file import read_elevation_pattern, read_pattern
from ..core.formats.stations import read_stations
from ..core.formats.text import typed
from ..core.geography.nadcon import nad27_to_nad83
from ..core.http_fetcher import HttpFetcher
from ..core.inputs import EDITIONS, Inputs
from ..core.proposal import CLASSES, HEIGHT_FIELDS, Proposal
from ..core.station import Station
from ..core.station_set import StationSet
from ..core.study.neighbors import is_same_facility
from ..core.terrain.model import Terrain
from ..core.terrain.sources import open_terrain
from .census_arguments import CENSUS, community_from, population_from

SEVERAL: dict[str, Any] = {"nargs": "+", "action": "extend", "default": []}
_REQUIRED = {"lat": "--lat", "lon": "--lon", "channel": "--channel", "erp_kw": "--erp"}
# The flag, the proposal's field, and how its text is read.
_TYPED: tuple[tuple[str, str, Callable[[str], Any]], ...] = (
    ("lat", "lat", typed.parse_latitude),
    ("lon", "lon", typed.parse_longitude),
    ("channel", "channel", typed.parse_channel),
    ("erp", "erp_kw", typed.parse_erp_kw),
    ("rcamsl", "rcamsl_m", typed.parse_height_m),
    ("agl", "agl_m", typed.parse_height_m),
    ("haat", "haat_m", typed.parse_height_m),
    ("pattern", "pattern", read_pattern),
    ("elevation-pattern", "elevation_pattern", read_elevation_pattern),
    ("polarization", "shares", typed.parse_polarization),
)


def add_proposal(parser: argparse.ArgumentParser) -> None:
    """Add the flags that describe the facility."""
    group = parser.add_argument_group("the proposal")
    group.add_argument(
        "--call",
        metavar="SIGN",
        help="an existing station's call sign, facility ID or file number; other flags change it",
    )
    group.add_argument("--lat", help="decimal degrees, or as in 37-03-36.0N")
    group.add_argument("--lon", help="west is negative, or as in 120-51-00W")
    group.add_argument(
        "--datum", type=str.upper, choices=("NAD83", "NAD27"), default="NAD83", help="of --lat and --lon"
    )
    group.add_argument("--channel", help="200-220, or MHz")
    group.add_argument("--erp", metavar="KW", help="kW, or as in 250W")
    height = group.add_mutually_exclusive_group()
    height.add_argument(
        "--rcamsl", metavar="M", help="radiation center above sea level: meters, or as in 440ft"
    )
    height.add_argument("--agl", metavar="M", help="above ground")
    height.add_argument("--haat", metavar="M", help="above average terrain")
    group.add_argument(
        "--class", dest="station_class", type=str.upper, choices=CLASSES, help="derived if not given"
    )
    group.add_argument("--pattern", metavar="FILE", help="a directional pattern")
    group.add_argument("--rotation", metavar="DEG", type=float, help="turns the pattern clockwise")
    polarization = (
        "for TV channel 6: circular (the default), horizontal, vertical, or the two ERPs, as in 0.1:4"
    )
    group.add_argument("--polarization", metavar="H:V", help=polarization)
    kinds = ("station", "translator")
    group.add_argument(
        "--kind", type=str.lower, choices=kinds, help="a station, unless --call names a translator"
    )
    group = parser.add_argument_group("a translator")
    group.add_argument("--primary", metavar="SIGN", help="the station that it repeats")
    group.add_argument(
        "--fill-in", action="store_true", help="it serves an area inside its primary's contour"
    )
    group.add_argument(
        "--elevation-pattern", metavar="FILE", help="relative field by angle below the horizon"
    )


def add_margin(parser: argparse.ArgumentParser) -> None:
    """Add --margin."""
    purpose = "the clearance that a maximum power or a search must keep (default 0)"
    parser.add_argument("--margin", type=float, metavar="KM", help=purpose)


def protect_inputs(args: argparse.Namespace, *other_inputs: Path) -> None:
    """Raises `FileError` if an output would replace a file that a flag names, or one of `other_inputs`."""
    flags = vars(args)
    inputs = [*flags.get("stations", ()), *args.terrain, *other_inputs]
    inputs += [flags.get(name) for name in ("pattern", "elevation_pattern", "population", "places")]
    refuse_overwriting([flags.get(name) for name in ("export", "save", "out")], inputs)


def add_inputs(parser: argparse.ArgumentParser, stations_required: bool = True) -> None:
    """Add the flags that name the data to study it against."""
    group = parser.add_argument_group("the data")
    kinds = "FM Query, TV Query, the FCC's contour file, station tables, LMS data or the station database"
    group.add_argument("--stations", **SEVERAL, required=stations_required, metavar="FILE", help=kinds)
    group.add_argument("--edition", choices=EDITIONS, default="current", help="of the rules")
    group.add_argument("--exclude", **SEVERAL, metavar="SIGN", help="stations to leave out")
    group.add_argument("--population", metavar="FILE", help=f"census points, or '{CENSUS}' to download them")
    group.add_argument(
        "--places", metavar="FILE", help=f"place boundaries, or '{CENSUS}' to download the site's state"
    )
    group.add_argument("--community", metavar="NAME", help="the community of license, from --places")


def read_request(args: argparse.Namespace, **unneeded: Any) -> tuple[Proposal, Inputs]:
    """The proposal and inputs that the flags describe.

    `unneeded` gives stand-in values for the fields that a command finds for itself.
    """
    protect_inputs(args)
    values = _typed_values(args)
    stations = read_stations(args.stations) if args.stations else StationSet()
    protect_inputs(args, *stations.paths)
    if args.primary is not None:
        values["primary"] = _record("--primary", args.primary, stations)
    proposal = _proposal(args, values, stations, unneeded)
    fetcher = None if args.offline else HttpFetcher()
    return proposal, Inputs(
        stations=stations,
        terrain=terrain_from(args),
        edition=args.edition,
        population=population_from(args, fetcher),
        community=community_from(args, proposal, fetcher),
        excluded=_excluded(args, stations),
        margin_km=vars(args).get("margin") or 0.0,
    )


def terrain_from(args: argparse.Namespace) -> Terrain:
    """The files of --terrain, or else terrain that is downloaded as needed, unless --offline forbids it."""
    fetcher = None if args.terrain or args.offline else HttpFetcher()
    return open_terrain(args.terrain, fetcher, default_cache_dir())


def _typed_values(args: argparse.Namespace) -> dict[str, Any]:
    values = {}
    for flag, field, parse in _TYPED:
        if (text := getattr(args, flag.replace("-", "_"))) is not None:
            try:
                values[field] = parse(text)
            except InputError as error:
                raise InputError(f"--{flag}: {error}", error.field) from error
    if "shares" in values:
        values["horizontal_share"], values["vertical_share"] = values.pop("shares")
    values.update(
        {name: getattr(args, name) for name in ("station_class", "kind", "fill_in") if getattr(args, name)}
    )
    if args.rotation is not None:
        values["rotation_deg"] = args.rotation
    if args.datum == "NAD27":
        if "lat" not in values or "lon" not in values:
            raise InputError("--datum NAD27 needs both --lat and --lon.", "site")
        lats, lons = nad27_to_nad83([values["lat"]], [values["lon"]])
        values.update(lat=float(lats[0]), lon=float(lons[0]))
    return values


def _proposal(
    args: argparse.Namespace, values: dict[str, Any], stations: StationSet, unneeded: dict[str, Any]
) -> Proposal:
    if args.call is not None:
        record = _record("--call", args.call, stations)
        stand_ins = {} if record.erp_kw else {name: unneeded[name] for name in unneeded.keys() & {"erp_kw"}}
        proposal = Proposal.of_station(record, **{**stand_ins, **values})
    else:
        values = {**unneeded, **values}
        missing = [flag for field, flag in _REQUIRED.items() if field not in values]
        if not values.keys() & set(HEIGHT_FIELDS):
            missing.append("a height (--rcamsl, --agl or --haat)")
        if missing:
            raise InputError(f"Give {listed(missing)}, or --call for an existing station.")
        proposal = Proposal(**values)
    if args.rotation and proposal.pattern is None:
        raise InputError("--rotation needs a pattern to turn: give --pattern.", "pattern")
    return proposal


def _record(flag: str, name: str, stations: StationSet) -> Station:
    if not stations.sources:
        raise InputError(f"{flag} needs --stations, to find the record.", "call")
    try:
        return stations.find(name)
    except InputError as error:
        raise InputError(f"{flag}: {error}", error.field) from error


def _excluded(args: argparse.Namespace, stations: StationSet) -> frozenset[str]:
    """A call sign or facility ID leaves out all of a station's records, and a file number only its own."""
    keys = set()
    for name in args.exclude:
        record = _record("--exclude", name, stations)
        spellings = (record.call.upper().removesuffix("-FM"), str(record.facility_id))
        if name.strip().upper().removesuffix("-FM") in spellings:
            keys |= {each.key for each in stations.stations if is_same_facility(each, record)}
        keys.add(record.key)
    return frozenset(keys)
