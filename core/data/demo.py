"""The demo: fictional stations on real Colorado terrain."""

from __future__ import annotations

import math
from dataclasses import replace

from ..base.resources import RESOURCES
from ..formats.stations import read_stations
from ..inputs import Inputs
from ..pattern import ElevationPattern
from ..proposal import Proposal
from ..terrain.sources import open_terrain

DEMO_STATIONS = RESOURCES / "demo" / "demo_stations.csv"
DEMO_TERRAIN = RESOURCES / "demo" / "dem3s_colorado_trinidad.tif"
# Two dipoles half a wave apart, which send little power downward.
_TWO_BAYS = ElevationPattern.from_points(
    (angle, round(math.cos(math.radians(angle)) * math.cos(math.pi / 2 * math.sin(math.radians(angle))), 3))
    for angle in range(0, 91, 5)
)
# The second site lies beyond the demo's terrain, so it also shows how estimates look. The translator is
# inside the service area of a station two channels away, and so needs the ratio showing.
DEMO_SITES = {
    "Colorado": Proposal(37.64, -104.85, 219, 3.0, agl_m=60.0),
    "Mexican border": Proposal(32.27, -107.76, 205, 6.0, haat_m=100.0),
    "Translator": Proposal(
        37.62, -104.86, 209, 0.05, agl_m=60.0, kind="translator", elevation_pattern=_TWO_BAYS
    ),
}


def demo_inputs() -> Inputs:
    """The demo's stations and terrain."""
    stations = read_stations([DEMO_STATIONS])
    sources = tuple(replace(source, name="Fictional demo stations", date=None) for source in stations.sources)
    return Inputs(replace(stations, sources=sources), open_terrain([DEMO_TERRAIN]))
