"""What --population, --places and --community name."""

from __future__ import annotations

import argparse
from pathlib import Path

from ..core.base.folders import default_cache_dir
from ..core.base.wording import listed
from ..core.census import Community, Population
from ..core.data import census_data
from ..core.errors import InputError
from ..core.formats.readers.places_file import read_places
from ..core.formats.readers.population_file import read_population
from ..core.geography.geodesy import fcc_distance_km
from ..core.net.reply_checks import ReplyFetcher
from ..core.progress import SILENT
from ..core.proposal import Proposal
from ..core.study.holdings import community_shape
from ..core.study.site import require_united_states, site_at

CENSUS = "census"


def population_from(args: argparse.Namespace, fetcher: ReplyFetcher | None) -> Population | None:
    """The census points of --population, or None if it is not given."""
    if args.population != CENSUS:
        return None if args.population is None else read_population(Path(args.population))
    cached = census_data.cached_population(default_cache_dir())
    return cached or census_data.fetch_population(_online(fetcher, "population"), default_cache_dir(), SILENT)


def community_from(
    args: argparse.Namespace, proposal: Proposal, fetcher: ReplyFetcher | None
) -> Community | None:
    """The community of license, or None if none is given. Of several with one name, the nearest."""
    if args.places is None and args.community is None:
        return None
    if args.places in (None, CENSUS):
        site = site_at(proposal.lat, proposal.lon)
        require_united_states(site)
        places = census_data.cached_places(site.state, default_cache_dir()) or census_data.fetch_places(
            site.state, _online(fetcher, "places"), default_cache_dir(), SILENT
        )
    else:
        places = read_places(Path(args.places))
    if args.community is None:
        if len(places) != 1:
            raise InputError(f"--places holds {len(places)} boundaries: name one with --community.")
        return places[0]
    wanted = args.community.strip().casefold()
    named = [place for place in places if wanted in _spellings(place)]
    if not named:
        like = [place.name for place in places if wanted in place.name.casefold()]
        hint = f" There is {listed(like)}." if like else ""
        raise InputError(f"--community: no place is named {args.community!r}.{hint}")
    return min(named, key=lambda place: _distance_km(place, proposal))


def _spellings(place: Community) -> tuple[str, str]:
    """Its name with and without the state."""
    return place.name.casefold(), place.name.casefold().rsplit(",", 1)[0]


def _distance_km(place: Community, proposal: Proposal) -> float:
    center = community_shape(place, proposal.lon).centroid
    return float(fcc_distance_km(proposal.lat, proposal.lon, center.y, center.x))


def _online(fetcher: ReplyFetcher | None, flag: str) -> ReplyFetcher:
    if fetcher is None:
        raise InputError(f"--{flag}: that census data is not cached, and --offline forbids downloading it.")
    return fetcher
