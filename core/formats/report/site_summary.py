"""The few figures that sum up a site search."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...search.results import SiteGrid


class SiteSummary(NamedTuple):
    """How many places were studied, at how many the wanted ERP fits, and the place that allows the most ERP."""

    places: int
    places_that_fit: int
    lat: float
    lon: float
    erp_kw: float

    @classmethod
    def of(cls, grid: SiteGrid) -> SiteSummary:
        """The summary of a grid."""
        erps_kw = grid.max_erps_kw
        fits = erps_kw >= np.float32(grid.wanted_erp_kw)
        best = np.unravel_index(np.nanargmax(erps_kw), erps_kw.shape)
        lat, lon = grid.center(*best)
        return cls(int(np.isfinite(erps_kw).sum()), int(fits.sum()), lat, lon, float(erps_kw[best]))
