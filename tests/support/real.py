"""Real records and terrain, loaded once."""

import random
from dataclasses import replace
from functools import cache

from nce_contours.core.formats.stations import read_stations
from nce_contours.core.geography import land
from nce_contours.core.inputs import Inputs
from nce_contours.core.proposal import Proposal
from nce_contours.core.terrain.sources import open_terrain

from .shared import CALIFORNIA_DEM, shared


@cache
def real_stations(name):
    return read_stations([shared(name)])


@cache
def california_terrain():
    return open_terrain([shared(CALIFORNIA_DEM)])


def california(name, every=1, **fields):
    """With `every`, a thinner market, in which more proposals fit."""
    stations = real_stations(name)
    if every > 1:
        stations = replace(stations, stations=stations.stations[::every])
    return Inputs(stations, california_terrain(), **fields)


def random_proposals(seed, count, channels=range(201, 221), lats=(36.3, 39.7), lons=(-123.0, -114.5)):
    """On land, well inside the California and Nevada terrain."""
    chance, proposals = random.Random(seed), []
    while len(proposals) < count:
        lat, lon = chance.uniform(*lats), chance.uniform(*lons)
        if land.kind_at(lat, lon)[0] == land.US:
            erp_kw = round(10 ** chance.uniform(-1, 1.3), 1)
            proposals.append(
                Proposal(lat, lon, chance.choice(channels), erp_kw, agl_m=chance.choice([15, 40, 120]))
            )
    return proposals
