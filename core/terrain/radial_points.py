"""The 360 × 51 points around a site, within a centimeter of the geodesics at a thirtieth of their cost."""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from ..geography.geodesy import destination
from .model import AZIMUTHS_DEG, SAMPLE_DISTANCES_KM

# Along a radial, latitude and longitude follow a cubic through the site and three exact points.
_KNOTS_KM = np.array([5.0, 11.0, 15.5])
_POWERS = np.arange(1, 4)[:, None]
_WEIGHTS = np.linalg.solve(_KNOTS_KM**_POWERS, SAMPLE_DISTANCES_KM**_POWERS)


@lru_cache(maxsize=8)
def radial_offsets_deg(lat: float) -> tuple[np.ndarray, np.ndarray]:
    """Degrees north and east of any site at this latitude, with a row for each radial."""
    lats, east = destination(lat, 0.0, AZIMUTHS_DEG[:181, None], _KNOTS_KM)
    north = lats - lat
    # The western radials mirror the eastern.
    return np.vstack([north, north[179:0:-1]]) @ _WEIGHTS, np.vstack([east, -east[179:0:-1]]) @ _WEIGHTS
