"""The few figures that sum up a site search."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...search.results import SiteGrid


class SiteSummary(NamedTuple):
    """How many places were studied, at how many the wanted ERP fits, and the place that allows the most ERP.

    `minor_places_that_fit`, and `is_minor` for the best place, are None unless an existing station is being moved.
    `places_with_waiver` are those where the wanted ERP fits only with a waiver.
    """

    places: int
    places_that_fit: int
    lat: float
    lon: float
    erp_kw: float
    minor_places_that_fit: int | None
    is_minor: bool | None
    places_with_waiver: int

    @classmethod
    def of(cls, grid: SiteGrid) -> SiteSummary:
        """The summary of a grid."""
        erps_kw = grid.max_erps_kw
        fits = erps_kw >= np.float32(grid.wanted_erp_kw)
        waived_kw = erps_kw if grid.waiver_erps_kw is None else grid.waiver_erps_kw
        fits_with_waiver = waived_kw >= np.float32(grid.wanted_erp_kw)
        best = np.unravel_index(np.nanargmax(erps_kw), erps_kw.shape)
        lat, lon = grid.center(*best)
        return cls(
            places=int(np.isfinite(erps_kw).sum()),
            places_that_fit=int(fits.sum()),
            lat=lat,
            lon=lon,
            erp_kw=float(erps_kw[best]),
            minor_places_that_fit=None if grid.minor is None else int((fits & grid.minor).sum()),
            is_minor=None if grid.minor is None else bool(grid.minor[best]),
            places_with_waiver=int((fits_with_waiver & ~fits).sum()),
        )
