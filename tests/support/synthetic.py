"""Made-up terrain and stations whose answers can be worked out by hand."""

import datetime

import numpy as np

from nce_contours.core.engine import run_study
from nce_contours.core.geography.geodesy import destination
from nce_contours.core.inputs import Inputs
from nce_contours.core.proposal import Proposal
from nce_contours.core.station import Station
from nce_contours.core.station_set import StationSet
from nce_contours.core.terrain.model import AZIMUTHS_DEG, SAMPLE_DISTANCES_KM, Radials

KANSAS = (38.5, -98.0)


class ShapedTerrain:
    """Elevation from a function of latitude and longitude."""

    name = "test terrain"

    def __init__(self, elevation, resolution_arcsec=3.0):
        self._elevation, self._resolution_arcsec = elevation, resolution_arcsec

    def elevations_m(self, lats, lons, progress=None):
        return self._elevation(np.asarray(lats), np.asarray(lons)) + np.zeros(np.shape(lats))

    def means_m(self, lat, lon):
        return self.elevations_m(*destination(lat, lon, AZIMUTHS_DEG[:, None], SAMPLE_DISTANCES_KM)).mean(
            axis=1
        )

    def radials(self, lat, lon, progress=None):
        return Radials(
            self.means_m(lat, lon), float(self.elevations_m(lat, lon)), self.name, self._resolution_arcsec
        )

    def radial_means_m(self, lats, lons, wanted, progress=None):
        return np.where(wanted, [self.means_m(lat, lon) for lat, lon in zip(lats, lons)], np.nan)


class FlatTerrain(ShapedTerrain):
    def __init__(self, elevation_m=0.0, resolution_arcsec=3.0):
        super().__init__(lambda lats, lons: elevation_m, resolution_arcsec)

    def means_m(self, lat, lon):
        return np.full(360, self._elevation(lat, lon), dtype=float)


FLAT = FlatTerrain()
# Far from everything, so that the data spans every channel and country and only the test's own stations matter.
CORNERS = (
    Station("SOUTHWEST", 201, -20.0, -179.0, 1.0, haat_m=30.0, country="MX"),
    Station("NORTHEAST", 300, 80.0, 179.0, 1.0, haat_m=30.0, country="CA"),
)


def away(km, bearing_deg=90.0, origin=KANSAS):
    lats, lons = destination(*origin, bearing_deg, km)
    return float(lats[0]), float(lons[0])


def station(at, channel=210, erp_kw=6.0, call="KTST", **fields):
    return Station(call, channel, *at, erp_kw, **{"rcamsl_m": 100.0, "haat_m": 100.0, **fields})


def proposal(at=KANSAS, channel=210, erp_kw=6.0, **fields):
    height = {} if {"rcamsl_m", "agl_m", "haat_m"} & set(fields) else {"haat_m": 100.0}
    return Proposal(*at, channel, erp_kw, **height, **fields)


def inputs(*stations, terrain=FLAT, **fields):
    return Inputs(
        StationSet.of([*stations, *CORNERS], "test stations", datetime.date(2026, 1, 1)), terrain, **fields
    )


def study(asked, *stations, **fields):
    return run_study(asked, inputs(*stations, **fields))


def verdicts(result, rule):
    """The verdicts of the checks whose citation begins with `rule`."""
    return [finding.verdict.value for finding in result.checks if finding.rule.startswith(rule)]
