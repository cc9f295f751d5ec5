"""The demo: fictional stations on real Colorado terrain."""

from __future__ import annotations

from dataclasses import replace

from ..base.resources import RESOURCES
from ..formats.stations import read_stations
from ..inputs import Inputs
from ..proposal import Proposal
from ..terrain.sources import open_terrain

DEMO_STATIONS = RESOURCES / "demo" / "demo_stations.csv"
DEMO_TERRAIN = RESOURCES / "demo" / "dem3s_colorado_trinidad.tif"
# The second site lies beyond the demo's terrain, so it also shows how estimates look.
DEMO_SITES = {
    "Colorado": Proposal(37.64, -104.85, 219, 3.0, agl_m=60.0),
    "Mexican border": Proposal(32.27, -107.76, 205, 6.0, haat_m=100.0),
}


def demo_inputs() -> Inputs:
    stations = read_stations([DEMO_STATIONS])
    sources = tuple(replace(source, name="Fictional demo stations", date=None) for source in stations.sources)
    return Inputs(replace(stations, sources=sources), open_terrain([DEMO_TERRAIN]))
