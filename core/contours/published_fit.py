"""What the FCC's published contour says about a record: whether it is that record's, and its pattern.

On each degree, the distance and our height give the ERP that would reach so far. Against the record's ERP that is
a gain in dB. It is noisy, because the FCC used other terrain, so the pattern is known only within a range.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import maximum_filter1d, minimum_filter1d, uniform_filter1d

from .. import curves
from ..cfr.classes import service_level
from ..geography.geodesy import bearing_and_distance, bearings_and_distances, destination
from ..published import PublishedContour
from ..station import Station
from ..terrain.model import AZIMUTHS_DEG

# Each degree takes the extremes within 5° of it, and 1 dB more. docs/method.md gives the error that remains.
_WINDOW_DEG = 11
_SLACK_DB = 1.0
# The peak of a real directional station's contour comes out at -0.3 to 3 dB. A lower one may be an auxiliary's.
_PEAK_RANGE_DB = (-_SLACK_DB, 3.5)
# With a known antenna, the middle gain of nineteen real contours in twenty is within this of the record's.
_AGREEING_DB = 1.0
_SAME_SITE_KM = 0.5
_DEEPEST_DB = -60.0


@dataclass(frozen=True, eq=False)
class PublishedFit:
    """A published contour set against its record.

    `distances_km` are measured from the record's site, which is `site_gap_km` from the file's. `gains_db` is the
    ERP that each distance implies, relative to the record's. `offset_db` is how much stronger the contour is than
    the record explains. Only a contour that `fits` may be used.
    """

    distances_km: np.ndarray
    gains_db: np.ndarray
    site_gap_km: float
    offset_db: float
    fits: bool

    @property
    def is_at_site(self) -> bool:
        """Whether the file and the record name the same site."""
        return self.site_gap_km <= _SAME_SITE_KM

    def relative_fields(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The least, the likeliest and the greatest relative field toward each degree."""
        least_db = minimum_filter1d(self.gains_db, _WINDOW_DEG, mode="wrap") - _SLACK_DB
        greatest_db = maximum_filter1d(self.gains_db, _WINDOW_DEG, mode="wrap") + _SLACK_DB
        # No bearing can have more than the record's ERP.
        least, best, greatest = 10 ** (np.minimum([least_db, self.gains_db, greatest_db], 0) / 20)
        return least, best, greatest


def fit_published(
    station: Station, published: PublishedContour, erp_kw: float, haats_m: np.ndarray, fields: np.ndarray
) -> PublishedFit:
    """`haats_m` and `fields` are the record's height and relative field on each degree, as far as they are known."""
    site_gap_km = bearing_and_distance(station.lat, station.lon, published.lat, published.lon)[1]
    distances_km = published.distances_km
    if 0.001 < site_gap_km <= _SAME_SITE_KM:
        points = destination(published.lat, published.lon, AZIMUTHS_DEG, distances_km)
        distances_km = np.interp(
            AZIMUTHS_DEG, *bearings_and_distances(station.lat, station.lon, *points), period=360
        )
    implied_dbk = curves.erp_reaching_dbk(distances_km, haats_m, *service_level(station))
    gains_db = np.clip(implied_dbk - 10 * np.log10(erp_kw), _DEEPEST_DB, -_DEEPEST_DB)
    if station.lacks_pattern:
        offset_db = float(uniform_filter1d(gains_db, _WINDOW_DEG, mode="wrap").max())
        is_explained = _PEAK_RANGE_DB[0] <= offset_db <= _PEAK_RANGE_DB[1]
    else:
        differences_db = gains_db - np.maximum(20 * np.log10(np.maximum(fields, 1e-9)), _DEEPEST_DB)
        offset_db = float(np.median(differences_db))
        is_explained = abs(offset_db) <= _AGREEING_DB
        # A wrong or turned pattern can agree in the middle and still be far out over a whole sector.
        sectors_db = uniform_filter1d(differences_db, 3 * _WINDOW_DEG, mode="wrap")
        if is_explained and np.abs(sectors_db).max() > _PEAK_RANGE_DB[1]:
            offset_db, is_explained = float(sectors_db[np.abs(sectors_db).argmax()]), False
    return PublishedFit(
        distances_km, gains_db, site_gap_km, offset_db, is_explained and site_gap_km <= _SAME_SITE_KM
    )
